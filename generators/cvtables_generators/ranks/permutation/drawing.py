"""Computes a range of the numbered draws on a pool of threads, and tallies their statistics."""

import functools
import operator
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Design
from cvtables_generators.ranks.permutation.costs import MOST_OBSERVATIONS, Pace, pace_of
from cvtables_generators.ranks.permutation.kernels import SAMPLED, KernelChoice, kernel_for
from cvtables_generators.ranks.permutation.lanes import Sampler
from cvtables_generators.ranks.permutation.stream import States, seed_draws, stream_key
from cvtables_generators.ranks.permutation.tally import Histogram, Tally
from cvtables_generators.work import Progress, stages, unobserved

_WORDS = 2**64
_PROGRESS_SECONDS = 0.1
_PILOT_DRAWS = 4


def draw(
    statistics: tuple[str, ...],
    design: Design,
    seed: int,
    start: int,
    stop: int,
    threads: int = 1,
    progress: Progress = unobserved,
) -> dict[str, Tally]:
    """Tally each statistic over the draws `start` to `stop - 1` of the stream of `seed`.

    A draw's value depends on the statistic, the design, the seed and its own number alone.
    """
    if not 0 <= seed < _WORDS:
        raise ValueError(f"the seed must be from 0 to 2^64 - 1, not {seed}")
    if not 0 <= start < stop < _WORDS:
        raise ValueError(f"draws need 0 <= start < stop < 2^64, not {start} and {stop}")
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    if design.observations > MOST_OBSERVATIONS:
        raise ValueError(f"at most 2^30 observations can be permuted, not {design.observations:,}")
    by_kernel: dict[KernelChoice, list[str]] = {}
    for statistic in dict.fromkeys(statistics):
        by_kernel.setdefault(kernel_for(statistic, design), []).append(statistic)
    tallies: dict[str, Tally] = {}
    parts = stages(progress, [1] * len(by_kernel))
    for (choice, names), part in zip(by_kernel.items(), parts, strict=True):
        part(0.0)
        sampler, rows = choice.sampler(design), [SAMPLED[name].row for name in names]
        origin, key = _origin(choice, design, sampler), stream_key(seed, design)
        drawing = Drawing(sampler, key, pace_of(choice, design), start, stop, rows, origin)
        tallies.update(zip(names, drawing.run(threads, part), strict=True))
    return {statistic: tallies[statistic] for statistic in statistics}


class Drawing:
    """The draws `start` to `stop - 1` of any sampler, which threads take a portion at a time.

    Each of the `rows` of the sampler's values is tallied, in bins that are finest at `origin`.
    """

    def __init__(
        self,
        sampler: Sampler,
        key: States,
        pace: Pace,
        start: int,
        stop: int,
        rows: Sequence[int] = (0,),
        origin: float = 0.0,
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
            values = _values(self._sampler, self._key, task, self._pace.lanes)
            for row, histogram in zip(self._rows, histograms, strict=True):
                histogram.add(values[row])
            with self._lock:
                self._done += len(task)
        return [histogram.tally() for histogram in histograms]

    def _take(self) -> range:
        with self._lock:
            first, self._next = self._next, min(self._next + self._pace.task, self._stop)
            return range(first, self._next)


def _values(sampler: Sampler, key: States, draws: range, lanes: int) -> Floats:
    """The sampler's statistics for these draws, one statistic in each row.

    The last batch is filled up with further draws, whose values are discarded.
    """
    lanes = min(lanes, len(draws))
    states = np.empty(-(-len(draws) // lanes) * lanes, np.uint64)
    seed_draws(key, np.uint64(draws.start), states)
    return sampler(states.reshape(-1, lanes)).reshape(-1, len(states))[:, : len(draws)]


def _origin(choice: KernelChoice, design: Design, sampler: Sampler) -> float:
    """The value around which the histogram's bins are finest.

    It is 0, except that ties can move B far from 0. A few fixed draws then locate it.
    """
    if choice.kernels.need_null_moments and design.ties:
        return float(_values(sampler, stream_key(0, design), range(_PILOT_DRAWS), 1).min())
    return 0.0
