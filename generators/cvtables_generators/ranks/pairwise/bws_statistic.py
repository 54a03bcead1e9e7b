"""The Baumgartner-Weiss-Schindler statistic B of two groups, and its null moments.

For groups of n and m, the r-th smallest of the n, with rank R in the pair, adds a multiple of
(n R - (n + m) r)^2 / (r (n + 1 - r)) to B. The other group adds its terms in the same way.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.engines.combinatorics import log_factorials_to

# An arrangement is a path through the points (i, j), where i and j observations of the two groups
# have been passed. It strays more than so many standard deviations from the diagonal with a
# probability below rounding. The margin is for the two ends, where that distance is geometric and
# not yet normal.
_BAND_DEVIATIONS = 10
_BAND_MARGIN = 60
# From this standard deviation on, a sum over the band is so smooth that a few points to each
# standard deviation give it to rounding.
_SMOOTH_DEVIATION = 12
_POINTS_PER_DEVIATION = 2
_ROWS_AT_ONCE = 256


def statistic(first_ranks: ArrayLike, second_ranks: ArrayLike) -> Floats:
    """B from each group's ascending midranks within the pair, which lie along the last axis."""
    first, second = np.asarray(first_ranks, float), np.asarray(second_ranks, float)
    return np.asarray(_share(first, second.shape[-1]) + _share(second, first.shape[-1]))


def standardized(b: ArrayLike, n: int, m: int) -> Floats:
    """`b` in null standard deviations from its null mean; 0 for two single observations."""
    mean, deviation = null_moments(n, m)
    return np.asarray((np.asarray(b, float) - mean) / deviation if deviation else np.zeros_like(b))


def pair_moments(sizes: Sequence[int], n: int, m: int) -> tuple[float, float]:
    """What a pair's B is standardized by, among groups of these `sizes`; 0 and 1 if equal."""
    return (0.0, 1.0) if min(sizes) == max(sizes) else null_moments(n, m)


@functools.lru_cache(maxsize=4096)
def null_moments(n: int, m: int) -> tuple[float, float]:
    """The exact null mean and standard deviation of B for two untied groups, in O(n + m).

    The deviation is 0 for n = m = 1, where B is constant.
    """
    if n < m:
        return null_moments(m, n)
    first, second = _Terms(n, m), _Terms(m, n)
    start = np.zeros(1, np.int64)
    mean = float(first.ahead(start, start)[0] + second.ahead(start, start)[0])
    if n == 1:
        return mean, 0.0
    log_factorials = log_factorials_to(n + m)
    square = math.fsum(
        _square_in_rows(first, second, log_factorials, np.arange(i, min(i + _ROWS_AT_ONCE, n + 1)))
        for i in range(0, n + 1, _ROWS_AT_ONCE)
    )
    return mean, math.sqrt(square - mean**2)


def tie_inflation(sizes: tuple[int, ...], runs: Integers) -> float:
    """About how much ties add to the null mean of a pair's B, which is 1 without them.

    The `runs` are those of all the groups together. Within a run of L values of the pair, midranks
    stray by a variance of (L^2 - 1) / 12.
    """
    lengths, ordered = runs.astype(float), sorted(sizes)
    total, pair = sum(ordered), ordered[-1] + ordered[-2]
    middles = (np.cumsum(lengths) - lengths / 2) / total
    strays = (lengths**2 - 1) / 12 * (pair / total) ** 2
    imbalance = (ordered[-1] / ordered[0] + ordered[0] / ordered[-1]) / 2
    return float(imbalance * (lengths / total * strays / (pair * middles * (1 - middles))).sum())


def _weights(n: int, m: int) -> Floats:
    r = np.arange(1.0, n + 1)
    return np.asarray((n + 1) ** 2 / (2 * n**2 * m * (n + m)) / (r * (n + 1 - r)))


def _share(ranks: Floats, m: int) -> Floats:
    """One group's part of B, from its ascending `ranks` in a pair whose other group has m."""
    n = ranks.shape[-1]
    return np.asarray((n * ranks - (n + m) * np.arange(1, n + 1)) ** 2 @ _weights(n, m))


class _Terms:
    """The terms of a group of n against one of m, once i and j of them have been passed."""

    def __init__(self, n: int, m: int) -> None:
        self.n, self.m = n, m
        weights = _weights(n, m)
        self.weights = np.append(weights, 0.0)
        places = np.arange(1.0, n + 1)
        self.sums = [np.append(0.0, np.cumsum(weights * places**power)) for power in range(3)]

    def following(self, i: Integers, j: Integers) -> Floats:
        """The term of this group's next observation, if that comes now."""
        return np.asarray(self.weights[i] * (self.n * j - self.m * (i + 1.0)) ** 2)

    def ahead(self, i: Integers, j: Integers) -> Floats:
        """The expected sum of this group's remaining terms.

        The number of others above its q-th largest is beta-binomial, so each expected term is a
        quadratic in q times a weight.
        """
        n, m = float(self.n), float(self.m)
        plain, linear, quadratic = (sums[self.n - i] for sums in self.sums)
        gaps, others = n + 1 - i, m - j
        drift = m - n * others / gaps
        spread = n**2 * others * (gaps + others) / (gaps**2 * (gaps + 1))
        centre = m**2 * plain - 2 * m * drift * linear + drift**2 * quadratic
        return np.asarray(centre + spread * (gaps * linear - quadratic))


def _square_in_rows(first: _Terms, second: _Terms, log_factorials: Floats, rows: Integers) -> float:
    """The part of E B^2 from the steps that leave the given rows of the lattice of paths.

    Each step gives its probability times term * (term + 2 * expected sum of the later terms).
    """
    n, m = first.n, first.m
    i = rows[:, None]
    j, stride = _band(n, m, i)
    inside = (j >= 0) & (j <= m)
    j = j.clip(0, m)

    def log_paths(a: Integers | int, b: Integers | int) -> Floats:
        return np.asarray(log_factorials[a + b] - log_factorials[a] - log_factorials[b])

    visit = np.exp(log_paths(i, j) + log_paths(n - i, m - j) - log_paths(n, m))
    weight = inside * stride * visit / np.maximum(n + m - i - j, 1)
    total = 0.0
    for own, other, a, b in (first, second, i, j), (second, first, j, i):
        term, after = own.following(a, b), np.minimum(a + 1, own.n)
        later = own.ahead(after, b) + other.ahead(b, after)
        total += float(np.sum(weight * (own.n - a) * term * (term + 2 * later)))
    return total


def _band(n: int, m: int, i: Integers) -> tuple[Integers, Integers]:
    """The columns at which to sum each row i, for n >= m, and their spacing."""
    if m <= 2 * _BAND_MARGIN:
        return np.arange(m + 1)[None, :], np.ones_like(i)
    share = (i + 0.5) / (n + 1)
    deviation = np.sqrt(m * share * (1 - share) * (n + m) / n)
    stride = np.where(deviation < _SMOOTH_DEVIATION, 1, deviation // _POINTS_PER_DEVIATION)
    stride = stride.astype(np.int64)
    half_width = math.ceil(np.max((_BAND_DEVIATIONS * deviation + _BAND_MARGIN) / stride))
    return (m * share).astype(np.int64) + stride * np.arange(-half_width, half_width + 1), stride
