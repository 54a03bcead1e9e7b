"""Tallies statistics over a range of the numbered draws, on a pool of threads; and what that costs.

A statistic supplies a `SamplingKernel`, which computes it from random arrangements. Kernels use the
random numbers in different ways, so a change of kernel changes the results for a given seed.
"""

import functools
import math
import operator
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Design, Groups
from cvtables_generators.ranks.engines.arrangements import (
    LONG_RUN,
    RandomStates,
    Sampler,
    seed_draws,
    stream_key,
)
from cvtables_generators.ranks.engines.tally import Histogram, Tally
from cvtables_generators.work import Cost, Progress, stages, unobserved

MOST_OBSERVATIONS = 2**30
"""Counts and doubled ranks are 32-bit integers."""

NANOSECOND = 1e-9

_WORDS = 2**64
_PROGRESS_SECONDS = 0.1

# There are enough lanes to outweigh the start of each loop, and few enough to stay in the caches.
_MOST_LANES = 256
_BATCH_BYTES = 2**24
_BATCH_SECONDS = 0.25

# A task is long enough to outweigh Python's overhead, and short enough to be interrupted promptly.
_TASK_SECONDS = 0.02
_MOST_TASK_DRAWS = 2**16

# Nanoseconds, fitted to timings of one core with 512-bit vectors.
PER_PAIR_IN_LANES = 0.25
_TALLY = 6.0
_HYPERGEOMETRIC = 45.0
_SHUFFLE, _SHUFFLE_OUT_OF_CACHE, _ITEMS_IN_CACHE = 1.0, 2.4, 5000
_PER_DRAW, _PER_DRAW_AND_GROUP = 4.0, 2.0
_SETUP, _SETUP_PER_OBSERVATION = 2e6, 100.0

# A histogram of 24 octaves, the copy made to widen it, and the tally read from it.
_TALLY_BYTES = 24 * 2**14 * (24 + 24 + 32)


@dataclass(frozen=True)
class Pace:
    """The `nanoseconds` and working `bytes` of one draw, from which the sizes of batches follow.

    No result depends on how the draws are divided into batches.
    """

    nanoseconds: float
    bytes: float

    @property
    def seconds(self) -> float:
        return self.nanoseconds * NANOSECOND

    @property
    def lanes(self) -> int:
        """How many draws run side by side."""
        fitting = min(_MOST_LANES, _BATCH_BYTES / self.bytes, _BATCH_SECONDS / self.seconds)
        return 1 << int(math.log2(max(fitting, 1)))

    @property
    def task(self) -> int:
        """How many draws a thread takes at a time."""
        draws = min(_TASK_SECONDS / self.seconds, _MOST_TASK_DRAWS)
        return self.lanes * math.ceil(draws / self.lanes)


def usual_setup(design: Design) -> Cost:
    """The cost of making a sampler that needs only the design's scores."""
    nanoseconds = _SETUP + _SETUP_PER_OBSERVATION * design.observations
    return Cost(nanoseconds * NANOSECOND, 48 * design.observations)


@dataclass(frozen=True, eq=False)
class SamplingKernel:
    """Computes one statistic, or several at once, from each random arrangement.

    Each field is a function of the design. `setup` is the cost of making the `sampler`. The bins of
    a tally are finest around the `origin`, which should lie among the statistic's values.
    """

    sampler: Callable[[Any], Sampler]
    pace: Callable[[Any], Pace]
    origin: Callable[[Any], float] = lambda design: 0.0
    setup: Callable[[Any], Cost] = usual_setup


@dataclass(frozen=True)
class SamplingEngine:
    """A statistic that is the given `row` of the values that a `kernel` computes.

    `largest(design)` is its greatest attainable value, or None where that is not known. Draws can
    show that no outcome is rare enough to reject only if they include that value.
    """

    kernel: SamplingKernel
    largest: Callable[[Any], float | None]
    row: int = 0


def draw(
    engines: Sequence[SamplingEngine],
    design: Design,
    seed: int,
    start: int,
    stop: int,
    threads: int = 1,
    progress: Progress = unobserved,
) -> list[Tally]:
    """Tally each statistic over the draws `start` to `stop - 1` of the stream of `seed`.

    A draw's value depends on the statistic, the design, the seed and its own number alone.
    Statistics that share a kernel are computed from one pass.
    """
    if not 0 <= seed < _WORDS:
        raise ValueError(f"the seed must be from 0 to 2^64 - 1, not {seed}")
    if not 0 <= start < stop < _WORDS:
        raise ValueError(f"draws need 0 <= start < stop < 2^64, not {start} and {stop}")
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    if design.observations > MOST_OBSERVATIONS:
        raise ValueError(f"at most 2^30 observations can be permuted, not {design.observations:,}")
    kernels = dict.fromkeys(engine.kernel for engine in engines)
    tallies: dict[SamplingEngine, Tally] = {}
    for kernel, part in zip(kernels, stages(progress, [1] * len(kernels)), strict=True):
        part(0.0)
        served = [engine for engine in engines if engine.kernel is kernel]
        drawing = Drawing(
            kernel.sampler(design),
            stream_key(seed, design),
            kernel.pace(design),
            start,
            stop,
            [engine.row for engine in served],
            kernel.origin(design),
        )
        tallies.update(zip(served, drawing.run(threads, part), strict=True))
    return [tallies[engine] for engine in engines]


def cost(engines: Sequence[SamplingEngine], design: Design, draws: int) -> Cost:
    """What `draw` takes on one thread. Each further thread needs as much memory again at most."""
    if design.observations > MOST_OBSERVATIONS:
        return Cost(math.inf)
    seconds = memory = 0.0
    for kernel in dict.fromkeys(engine.kernel for engine in engines):
        pace, setup = kernel.pace(design), kernel.setup(design)
        seconds += setup.seconds + pace.seconds * draws
        memory = max(memory, setup.bytes + pace.bytes * pace.lanes)
    tallying = len(engines) * draws * _TALLY * NANOSECOND
    return Cost(seconds + tallying, memory + len(engines) * _TALLY_BYTES)


def is_dealt(design: Groups, most_groups: int) -> bool:
    """Whether dealing is quicker than shuffling, as it is for up to `most_groups` without ties.

    Dealing works on every group at every run of ties, but for many draws at once. Shuffling visits
    only the groups that occur in a run.
    """
    mean_run = design.observations / len(design.ties) if design.ties else 1
    return design.k <= most_groups * math.sqrt(mean_run)


def shuffling_nanoseconds(items: int) -> float:
    """The time to shuffle so many items."""
    return items * (_SHUFFLE if items <= _ITEMS_IN_CACHE else _SHUFFLE_OUT_OF_CACHE)


def dealing_nanoseconds(design: Groups, pick: float = 0.3, pick_per_group: float = 0.03) -> float:
    """The time to deal all the runs. One observation takes `pick`, and more for each group."""
    nanoseconds = 0.0
    for length, runs in design.run_counts().items():
        if length >= LONG_RUN:
            nanoseconds += runs * _HYPERGEOMETRIC * (design.k - 1)
        else:
            nanoseconds += runs * length * (pick + pick_per_group * design.k)
    return nanoseconds


def run_by_run_pace(design: Groups, per_group: float, per_tied_group: float) -> Pace:
    """The pace of a statistic that is updated after each `deal_next_run`.

    The update takes `per_group` nanoseconds for each group, or `per_tied_group` at a tie.
    """
    nanoseconds = _PER_DRAW + _PER_DRAW_AND_GROUP * design.k
    nanoseconds += dealing_nanoseconds(design, pick=0.5, pick_per_group=0.04)
    for length, runs in design.run_counts().items():
        nanoseconds += runs * design.k * (per_tied_group if length > 1 else per_group)
    return Pace(nanoseconds, 32 * design.k)


class Drawing:
    """The draws `start` to `stop - 1` of any sampler, which threads take a portion at a time.

    Each of the `rows` of the sampler's values is tallied, in bins that are finest at `origin`.
    """

    def __init__(
        self,
        sampler: Sampler,
        key: RandomStates,
        pace: Pace,
        start: int,
        stop: int,
        rows: Sequence[int],
        origin: float,
    ) -> None:
        self._sampler, self._key, self._pace = sampler, key, pace
        self._rows, self._origin = rows, origin
        self._start, self._next, self._stop = start, start, stop
        self._done = 0
        self._lock = threading.Lock()

    def run(self, threads: int, progress: Progress) -> list[Tally]:
        draws = self._stop - self._start
        threads = min(threads, -(-draws // self._pace.task))
        with ThreadPoolExecutor(threads) as pool:
            try:
                workers = [pool.submit(self._work) for _ in range(threads)]
                # One thread ends only once no task is left, or with an error that ends them all.
                while not wait(workers, _PROGRESS_SECONDS, FIRST_COMPLETED).done:
                    progress(self._done / draws)
            finally:
                with self._lock:
                    self._next = self._stop
        parts = zip(*(worker.result() for worker in workers), strict=True)
        tallies = [functools.reduce(operator.add, part) for part in parts]
        progress(1.0)
        return tallies

    def _work(self) -> list[Tally]:
        histograms = [Histogram(self._origin) for _ in self._rows]
        while task := self._take():
            values = drawn_values(self._sampler, self._key, task, self._pace.lanes)
            for row, histogram in zip(self._rows, histograms, strict=True):
                histogram.add(values[row])
            with self._lock:
                self._done += len(task)
        return [histogram.tally() for histogram in histograms]

    def _take(self) -> range:
        with self._lock:
            first, self._next = self._next, min(self._next + self._pace.task, self._stop)
            return range(first, self._next)


def drawn_values(sampler: Sampler, key: RandomStates, draws: range, lanes: int) -> Floats:
    """The sampler's statistics for these draws, one statistic in each row.

    The last batch is filled up with further draws, whose values are discarded.
    """
    lanes = min(lanes, len(draws))
    states = np.empty(-(-len(draws) // lanes) * lanes, np.uint64)
    seed_draws(key, np.uint64(draws.start), states)
    return sampler(states.reshape(-1, lanes)).reshape(-1, len(states))[:, : len(draws)]
