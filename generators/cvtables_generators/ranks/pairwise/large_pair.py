"""An approximation to the null distribution of a rank sum, which stays right under lopsided ties.

Where one value fills most of a pair, the rank sum is far from normal however large the groups are:
it is nearly a count of the few other values. So the number that the first group takes of each long
run is given its exact hypergeometric distribution. Given those numbers, the rest of the rank sum
gets the beta distribution that has its first four moments (Pearson's type I).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.engines.combinatorics import log_multinomial
from cvtables_generators.ranks.engines.saddlepoint import largest_subset

_LONG_RUN = 0.1
"""A run is long if it holds this share of the values that are not yet accounted for."""

_SMOOTH_VARIANCE = 400
"""A count with a larger variance takes steps too small to matter."""

_MOST_COMPONENTS = 1500
_MOST_CANDIDATES = 200_000
_NEGLIGIBLE = 1e-22
"""Less likely counts are dropped. A tail below 100 times this is read from the moments alone."""

_WIDEST_BETA = 1e6
"""The most that the two parameters of a beta add up to. It is then as good as a gamma or normal."""


@dataclass(frozen=True, eq=False)
class _Mixture:
    """Beta distributions with parameters `a` and `b` on the `widths` above their `lows`.

    A width of 0 is a single value. The others stand for sums whose values are a `step` apart.
    """

    weights: Floats
    lows: Floats
    widths: Floats
    a: Floats
    b: Floats
    step: float

    def tail(self, x: float, sides: int) -> float:
        spread = self.widths > 0
        edge = x - np.where(spread, self.step / 2, 1e-6)
        widths, total = np.where(spread, self.widths, 1e-300), 0.0
        above, below = self.lows + self.widths - edge, -edge - self.lows
        for a, b, room in ((self.b, self.a, above), (self.a, self.b, below))[:sides]:
            total += float(self.weights @ betainc(a, b, room.clip(0, widths) / widths))
        return total


class RankSumTail:
    """The upper tail of the first group's rank sum less its mean, or of its absolute value.

    `runs` are the lengths of the runs of equal values, of which the first group has `n`. `largest`
    is the greatest attainable value, and `least_tail` is its chance.
    """

    def __init__(self, n: int, runs: Integers, sides: int) -> None:
        total = int(runs.sum())
        scores = runs.cumsum() - (runs + total) / 2
        self._sides = sides
        self._whole = _with_moments(np.ones(1), np.array([n]), np.zeros(1), runs, scores)
        any_long = runs.max() >= _LONG_RUN * total
        self._mixture = _given_long_runs(n, runs, scores) if any_long else self._whole
        ends = largest_subset(n, runs, scores), largest_subset(n, runs[::-1], -scores[::-1])
        self.largest, self.least_tail = max(ends[:sides])
        self._least = max(math.exp(-float(log_multinomial(n, total - n))), 1e-300)

    def __call__(self, x: float) -> float:
        if x > self.largest * (1 + 1e-10) + 1e-6:
            return 0.0
        tail = self._mixture.tail(x, self._sides)
        if tail < 100 * _NEGLIGIBLE:
            tail = max(tail, min(self._whole.tail(x, self._sides), 100 * _NEGLIGIBLE))
        return min(max(tail, self._least), 1.0)


def _given_long_runs(n: int, runs: Integers, scores: Floats) -> _Mixture:
    """A component for each way to share the long runs. It has `left` values still to take."""
    weights, left, sums = np.ones(1), np.array([n]), np.zeros(1)
    while len(runs) > 1:
        longest, total = int(runs.argmax()), int(runs.sum())
        length = int(runs[longest])
        share = length / total
        variance = float((left * (1 - left / total)).max()) * share * (1 - share)
        half = min(math.ceil(10 * math.sqrt(variance)) + 20, length, int(left.max()))
        too_many = len(left) * (2 * half + 1) > _MOST_CANDIDATES
        if share < _LONG_RUN or variance > _SMOOTH_VARIANCE or too_many:
            break
        taken = np.rint(left * share).astype(np.int64)[:, None] + np.arange(-half, half + 1)
        rest = left[:, None] - taken
        ways = log_multinomial(taken, length - taken) + log_multinomial(rest, total - length - rest)
        chances = weights[:, None] * np.exp(ways - log_multinomial(left, total - left)[:, None])
        kept = chances > _NEGLIGIBLE
        if np.count_nonzero(kept) > _MOST_COMPONENTS:
            break
        weights, left = chances[kept], rest[kept]
        sums = (sums[:, None] + taken * scores[longest])[kept]
        runs, scores = np.delete(runs, longest), np.delete(scores, longest)
    return _with_moments(weights, left, sums, runs, scores)


def _with_moments(
    weights: Floats, left: Integers, sums: Floats, runs: Integers, scores: Floats
) -> _Mixture:
    """Add to the `sums` those of so many scores as are `left`, drawn without replacement."""
    total = float(runs.sum())
    mean = float(runs @ scores) / total
    centred = scores - mean
    squares = runs * centred * centred
    s2, s3, s4 = squares.sum(), squares @ centred, squares @ (centred * centred)
    # The products of 2, 3 and 4 falling factors, and the exact central moments.
    f2, f3, f4 = np.maximum(total - np.arange(4), 1).cumprod()[1:]
    both = left * (total - left)
    m2, m3 = s2 * both / f2, s3 * both * (total - 2 * left) / f3
    m4 = both * (s4 * (total * (total + 1) - 6 * both) + 3 * s2**2 * (both - total + 1)) / f4
    variance = np.where(m2 > 0, m2, 1.0)
    skewness, excess = m3 / variance**1.5, m4 / variance**2 - 3
    room = np.maximum(1.5 * skewness**2 - excess, 1e-12)
    size = (3 * (excess - skewness**2 + 2) / room).clip(0.1, _WIDEST_BETA)
    root = np.sqrt(((size + 2) * skewness) ** 2 + 16 * (size + 1))
    a = size / 2 * (1 - (size + 2) * skewness / root)
    widths = np.sqrt(m2) * root / 2
    step = float(np.gcd.reduce((2 * np.diff(scores)).astype(np.int64))) / 2
    return _Mixture(weights, sums + left * mean - a / size * widths, widths, a, size - a, step)
