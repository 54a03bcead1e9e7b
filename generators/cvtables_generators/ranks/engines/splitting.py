"""Far tails of a rank statistic, by multilevel splitting.

A run keeps many random arrangements. Their median statistic is the next threshold, and the share
above it estimates the chance of passing that threshold, given the one before. The others are
replaced by copies of those above. All then take a random walk that never falls back to the
threshold, until the copies have parted. The tail is the product of the shares.

The thresholds do not depend on the statistic that was observed, which only says where to stop. So
the estimates lie on one falling curve. Independent runs give its error.

References
----------
Au, S.-K. and Beck, J. L. (2001). Estimation of small failure probabilities in high dimensions by
subset simulation. Probabilistic Engineering Mechanics 16, 263-277.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.engines.arrangements import RandomStates, seed_draws
from cvtables_generators.ranks.law import Law, merge_equal_values
from cvtables_generators.work import Cost, Progress, unobserved

DEEPEST_TAIL = 1e-101
"""A smaller tail is not estimated."""

_RUNS, _ARRANGEMENTS, _MOST_ARRANGEMENTS, _SMALL_DESIGN = 8, 1500, 4000, 500
_SCOUTS, _SCOUTED_TAIL = 100, 1e-115  # of the small run that finds the `horizon`
_MARGIN = 100  # each run goes so many times past a tail, so that their mean passes it too

_EQUAL = 1e-11  # values this close, relatively, differ only by rounding
_VALUES_PER_LEVEL = 48  # kept of the curve, which then falls in steps of 1.5%
_FEW = 0.25  # a smaller share above a threshold is too few to copy
_MOST_SEARCHES = 100  # walks in search of a rare step upward
_STANDARD_ERRORS = 4.0

# The walks are tuned as they go.
_ACCEPTED = 0.3  # the share of swaps that should be accepted
_CORRELATION = 0.3  # what should be left of the correlation between the values before and after
_FEWEST_SWAPS, _MOST_SWAPS_PER_OBSERVATION = 16, 4

_SECONDS_PER_COPIED_BYTE = 1.5e-10

Arrangements = tuple[NDArray[Any], ...]
"""Arrays that describe some arrangements, each of which has a place on their first axis."""


@dataclass(frozen=True)
class Walk:
    """What a statistic supplies: a random walk over the arrangements of one design.

    Parameters
    ----------
    start : callable
        `start(states)` gives a random arrangement for each random generator.
    move : callable
        `move(arrangements, states, swaps, reach, bar)` proposes so many swaps of two observations
        to each arrangement, mostly within `reach` runs of ties of each other. It accepts those that
        leave the statistic above `bar`. It returns the statistics, and the share that it accepted.
    observations, runs : int
        The number of observations, and of runs that a swap may pass.
    swap_seconds, bytes : float
        The time of a swap, and the size of an arrangement.
    """

    start: Callable[[RandomStates], Arrangements]
    move: Callable[[Arrangements, RandomStates, int, int, float], tuple[Floats, float]]
    observations: int
    runs: int
    swap_seconds: float
    bytes: float

    @property
    def count(self) -> int:
        """The arrangements of a run. A small design with few runs has a lumpy tail, and more."""
        is_lumpy = 4 * self.runs < self.observations <= _SMALL_DESIGN
        return _MOST_ARRANGEMENTS if is_lumpy else _ARRANGEMENTS

    def cost(self) -> Cost:
        """That of a curve down to the `DEEPEST_TAIL`."""
        levels = -math.log2(DEEPEST_TAIL)
        swaps = _FEWEST_SWAPS * levels + 6 * self.observations
        seconds = swaps * self.swap_seconds + levels * self.bytes * _SECONDS_PER_COPIED_BYTE
        return Cost(_RUNS * self.count * seconds, 2 * self.count * self.bytes)


@dataclass(frozen=True, eq=False)
class Curve:
    """Estimated tails, and their `errors`. With `is_whole`, no larger value could be found."""

    law: Law
    errors: Floats
    is_whole: bool


def estimate(
    walk: Walk,
    key: RandomStates,
    value: float,
    tail: float,
    threads: int = 1,
    progress: Progress = unobserved,
) -> Curve:
    """The curve as far as `value`, or past `tail` if that comes first. `key` names the stream."""
    stopped = threading.Event()

    def run(number: int) -> tuple[Law, bool]:
        return _Run(walk, key, number, walk.count).climb(value, tail / _MARGIN, stopped)

    with ThreadPoolExecutor(threads) as pool:
        try:
            runs = [pool.submit(run, number) for number in range(_RUNS)]
            while unfinished := wait(runs, timeout=0.1).not_done:
                progress(1 - len(unfinished) / _RUNS)
        finally:
            stopped.set()
    return _averaged([finished.result() for finished in runs], walk.count)


def horizon(walk: Walk, key: RandomStates, value: float) -> float:
    """A value whose tail is far below the `DEEPEST_TAIL`, if `value` is beyond one; else inf.

    This takes a hundredth of the time of an estimate.
    """
    law, is_whole = _Run(walk, key, _RUNS, _SCOUTS).climb(value, _SCOUTED_TAIL, threading.Event())
    return math.inf if is_whole or law.tails[-1] > _SCOUTED_TAIL else float(law.values[-1])


class _Run:
    """So many random arrangements, with the random generators of the run that has this number."""

    def __init__(self, walk: Walk, key: RandomStates, number: int, count: int) -> None:
        self._walk, self._states = walk, np.empty(count, np.uint64)
        seed_draws(key, np.uint64(number * _MOST_ARRANGEMENTS), self._states)
        self._arrangements = walk.start(self._states)
        self._values, _ = walk.move(self._arrangements, self._states, 0, 1, -math.inf)
        self._swaps, self._reach = max(walk.observations / 3, _FEWEST_SWAPS), float(walk.runs)
        self._bar = -math.inf

    def climb(self, value: float, tail: float, stopped: threading.Event) -> tuple[Law, bool]:
        """The curve as far as `value` or `tail`, and whether it ended for want of larger values."""
        values, tails, chance, is_whole = [], [], 1.0, False
        while not (is_whole or stopped.is_set()):
            ascending = np.sort(self._values)
            bar = _next_bar(ascending)
            firsts = _spaced_firsts(ascending[: np.searchsorted(ascending, bar)])
            values.append(ascending[firsts])
            tails.append(chance * (1 - firsts / len(ascending)))
            if bar >= value or tails[-1][-1] <= tail:
                break
            share = self._pass(bar)
            chance, is_whole = chance * share, share == 0
        return Law(np.concatenate(values), np.concatenate(tails)), is_whole

    def _pass(self, bar: float) -> float:
        """Bring all the arrangements above the `bar`. Returns the share that was above it."""
        above = self._values > bar
        share = float(above.mean())
        if share >= _FEW:
            parents, places = np.flatnonzero(above), np.flatnonzero(~above)
            for part in (self._values, *self._arrangements):
                _copy_rows(part.reshape(len(part), -1).view(np.uint8), parents, places)
        else:
            share = self._search(bar)
        if share:
            self._bar = bar
            self._move()
        return share

    def _search(self, bar: float) -> float:
        """As `_pass`, where ties make the next step rare: the walk goes on to find more."""
        count, hits = len(self._values), 0
        found: list[Arrangements] = []
        while hits < _FEW * count and len(found) < _MOST_SEARCHES:
            self._move()
            above = self._values > bar
            found.append(tuple(part[above] for part in (self._values, *self._arrangements)))
            hits += int(above.sum())
        if hits:
            parents = np.arange(count) * hits // count
            self._values, *parts = (
                np.concatenate(each)[parents] for each in zip(*found, strict=True)
            )
            self._arrangements = tuple(parts)
        return hits / (count * len(found))

    def _move(self) -> None:
        """Let each arrangement walk, and tune the next walk by this one."""
        walk, before = self._walk, self._values
        self._values, accepted = walk.move(
            self._arrangements, self._states, round(self._swaps), round(self._reach), self._bar
        )
        self._reach *= 1.25 if accepted > _ACCEPTED else 0.8
        self._reach = min(max(self._reach, 1), walk.runs)
        before, after = before - before.mean(), self._values - self._values.mean()
        spread = math.sqrt((before**2).sum() * (after**2).sum())
        self._swaps *= 1.25 if (before * after).sum() >= _CORRELATION * spread else 0.8
        most = _MOST_SWAPS_PER_OBSERVATION * walk.observations
        self._swaps = max(min(self._swaps, most), _FEWEST_SWAPS)


@kernel
def _copy_rows(rows: NDArray[np.uint8], parents: Integers, places: Integers) -> None:
    """Fill the rows at these `places` with copies of the `parents`, as evenly as can be."""
    for i in range(len(places)):
        parent, copy = rows[parents[i * len(parents) // len(places)]], rows[places[i]]
        for j in range(len(copy)):
            copy[j] = parent[j]


def _next_bar(ascending: Floats) -> float:
    """Just above the median, or just below it where so many share it that few are above."""
    count, median = len(ascending), float(ascending[len(ascending) // 2])
    rounding = _EQUAL * max(abs(median), 1.0)
    below, reached = np.searchsorted(ascending, [median - rounding, median + rounding])
    return median - rounding if below and count - reached < _FEW * count else median + rounding


def _spaced_firsts(ascending: Floats) -> Integers:
    """The first place of each distinct value; or of some, the last among them, if they are many."""
    rises = np.diff(ascending, prepend=-math.inf) > _EQUAL * np.maximum(np.abs(ascending), 1.0)
    firsts = np.flatnonzero(rises)
    return firsts[:: -math.ceil(len(firsts) / _VALUES_PER_LEVEL)][::-1]


def _averaged(runs: list[tuple[Law, bool]], count: int) -> Curve:
    """The mean of the runs' curves, as far as all of them are known."""
    end = min((law.values[-1] for law, is_whole in runs if not is_whole), default=math.inf)
    values = np.concatenate([law.values for law, _ in runs])
    values, _ = merge_equal_values(values, np.ones(len(values)), rounding=_EQUAL)
    values = values[values <= end]
    each = np.array([np.append(law.tails, 0)[law.values.searchsorted(values)] for law, _ in runs])
    tails = each.mean(axis=0)
    # So few runs may agree by chance. Each halving adds at least the variance of a share.
    least = np.sqrt(-np.log2(tails) / count)
    deviation = np.maximum((each / tails).std(axis=0, ddof=1), least)
    relative = np.expm1(_STANDARD_ERRORS * deviation / math.sqrt(_RUNS)) + 1 / _VALUES_PER_LEVEL
    return Curve(Law(values, tails), relative * tails, end == math.inf)
