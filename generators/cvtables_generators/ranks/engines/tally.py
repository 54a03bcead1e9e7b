"""The values drawn of a statistic, and the confidence intervals of what they estimate.

The values are kept in a fine histogram with fixed bins. Each bin records the least and the greatest
value that fell in it. So attainable values are kept exactly wherever they lie farther apart than
the bins, and memory does not grow with the draws.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainccinv, betaincinv

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import inlined, kernel
from cvtables_generators.ranks.law import Law, nearest_depth

# A bin is a float's exponent and its 14 leading bits, so its relative width is 3e-5 to 6e-5.
_DROPPED_BITS = 52 - 14
# Bins stop shrinking this close to the origin. The number is irrational so that no edge is a
# simple fraction, at which rounding could put equal values on both sides.
_FLOOR = math.pi / 50
# Far from 0 the floor grows with the origin, to stay well above the rounding of the values.
_FLOOR_DOUBLES_AT = 1000
_COUNT, _LOW, _HIGH = range(3)


@dataclass(frozen=True, eq=False)
class Tally:
    """The non-empty `bins`, ascending, with their `counts` and the extreme values drawn in each.

    Only tallies of the same statistic and design can be added.
    """

    bins: Integers
    counts: Integers
    lows: Floats
    highs: Floats

    @property
    def draws(self) -> int:
        return int(self.counts.sum())

    def __add__(self, other: "Tally") -> "Tally":
        bins = np.concatenate([self.bins, other.bins])
        order = np.argsort(bins, kind="stable")
        bins = bins[order]
        firsts = np.flatnonzero(np.diff(bins, prepend=bins[:1] - 1))
        return Tally(
            bins[firsts],
            np.add.reduceat(np.concatenate([self.counts, other.counts])[order], firsts),
            np.minimum.reduceat(np.concatenate([self.lows, other.lows])[order], firsts),
            np.maximum.reduceat(np.concatenate([self.highs, other.highs])[order], firsts),
        )

    def law(self) -> Law:
        """The empirical distribution: each bin's least value, and the share of draws from it up."""
        return Law(self.lows, np.cumsum(self.counts[::-1])[::-1] / self.draws)


class Histogram:
    """A tally being filled by one thread. Its bins are finest around `origin`."""

    def __init__(self, origin: float) -> None:
        self._origin = origin
        self._floor = _FLOOR * (1 + abs(origin) / _FLOOR_DOUBLES_AT)
        self._first = 0
        self._cells = np.zeros((0, 3))

    def add(self, values: Floats) -> None:
        while len(values):
            counted, outside = _count(values, self._origin, self._floor, self._first, self._cells)
            values = values[counted:]
            if len(values):
                self._widen(outside)

    def tally(self) -> Tally:
        places = np.flatnonzero(self._cells[:, _COUNT])
        counts, lows, highs = (self._cells[:, column][places] for column in range(3))
        return Tally(places + self._first, counts.astype(np.int64), lows, highs)

    def _widen(self, outside: int) -> None:
        """Widen the window of bins, by whole octaves, until it holds the bin `outside`."""
        octave = 1 << (52 - _DROPPED_BITS)
        held = self._first if len(self._cells) else outside
        first = min(held, outside - octave)
        cells = np.zeros((max(held + len(self._cells), outside + octave) - first, 3))
        cells[held - first :][: len(self._cells)] = self._cells
        self._first, self._cells = first, cells


@inlined
def _leading_bits(magnitude: float) -> int:
    return int(np.float64(magnitude).view(np.int64) >> _DROPPED_BITS)


@kernel
def _count(
    values: Floats, origin: float, floor: float, first: int, cells: Floats
) -> tuple[int, int]:
    """Count values until one falls outside `cells`. Give how many were counted, and its bin."""
    for i in range(len(values)):
        value = values[i]
        away = _leading_bits(abs(value - origin) + floor) - _leading_bits(floor)
        place = (away if value > origin else -away) - first
        if not 0 <= place < len(cells):
            return i, place + first
        fresh = cells[place, _COUNT] == 0
        cells[place, _COUNT] += 1
        cells[place, _LOW] = value if fresh else min(value, cells[place, _LOW])
        cells[place, _HIGH] = value if fresh else max(value, cells[place, _HIGH])
    return len(values), 0


MISS_RATE = 0.001
"""The chance that an interval misses the truth: the intervals have 99.9% confidence."""


def clopper_pearson(shares: ArrayLike, draws: int, miss_rate: float = MISS_RATE) -> Floats:
    """The Clopper-Pearson interval for each observed proportion. Its ends form a new last axis."""
    hits = np.round(np.asarray(shares) * draws)
    low = np.where(hits == 0, 0.0, betaincinv(hits, draws - hits + 1, miss_rate / 2))
    high = np.where(hits == draws, 1.0, betainccinv(hits + 1, draws - hits, miss_rate / 2))
    return np.stack([low, high], axis=-1)


def value_errors(tally: Tally, alphas: Sequence[float]) -> Floats:
    """How far the confidence interval of each critical value extends from that value.

    The result has a row for each alpha, and a column for each rule: conservative, then nearest. The
    interval holds every value that could be chosen if each size moved within its own interval. It
    shrinks to a single value once the intervals of the sizes on both sides of alpha exclude alpha.
    """
    law = tally.law()
    errors = np.zeros((len(alphas), 2))
    for row, alpha in zip(errors, alphas, strict=True):
        levels = (alpha, *_shares_that_could_be(alpha, tally.draws))
        brackets = law.brackets(levels)
        depths = [nearest_depth(*pair) for pair in zip(brackets, levels, strict=True)]
        for rule, values in enumerate((brackets[:, 0, 0], brackets[range(3), depths, 0])):
            row[rule] = max((abs(v - values[0]) for v in values if v != values[0]), default=0.0)
        # A bin that holds several values may hide a smaller one that is rare enough.
        below = np.searchsorted(tally.lows, brackets[0, 0, 0]) - 1
        if tally.highs[below] > tally.lows[below]:
            row += tally.lows[min(below + 1, len(tally.lows) - 1)] - tally.lows[below]
    return errors


def _shares_that_could_be(alpha: float, draws: int) -> tuple[float, float]:
    """The greatest proportions whose intervals lie wholly, and partly, at or below alpha."""

    def last_share(end: int) -> float:
        beyond = bisect.bisect(
            range(draws), alpha, key=lambda hits: clopper_pearson(hits / draws, draws)[end]
        )
        return max(beyond - 1, 0) / draws

    return last_share(1), last_share(0)
