"""Slow twins of the tails that no stored file needs: unequal ANOM, and the partitioned range."""

import itertools
import math

import numpy as np
from scipy import integrate, special

from cvtables_generators.normal import maxima_reference


def anom(h, sizes, df):
    """In real space, by halving the set of groups: quick for 3 or 4, and seconds for up to 8."""
    total = sum(sizes)

    def known_variance(c):
        groups = [(n / total, c * math.sqrt(n * (total - n)) / total) for n in sizes]
        return _outside(groups, 0.0, c)

    return maxima_reference.studentized(known_variance, h, df)


def _outside(groups, total, c):
    """The chance that one of these (variance, limit) normals is outside, given their total."""
    if abs(total) > sum(limit for _, limit in groups):
        return 1.0
    if len(groups) == 1:
        return 0.0
    left, right = groups[: len(groups) // 2], groups[len(groups) // 2 :]
    first, second = (sum(variance for variance, _ in part) for part in (left, right))
    mean, spread = total * first / (first + second), math.sqrt(first * second / (first + second))
    left_knots, right_knots = _knots(left), total + _knots(right)
    low, high = max(left_knots[0], right_knots[0]), min(left_knots[-1], right_knots[-1])
    chance = special.ndtr((low - mean) / spread) + special.ndtr((mean - high) / spread)
    if len(groups) == 2:
        return chance

    def integrand(x):
        a, b = _outside(left, x, c), _outside(right, total - x, c)
        return math.exp(-(((x - mean) / spread) ** 2) / 2) * (a + b - a * b)

    knots = np.unique(np.clip([*left_knots, *right_knots], low, high))
    least = 1e-14 * special.ndtr(-c) * spread
    inside = sum(
        integrate.quad(integrand, start, stop, epsabs=least, epsrel=1e-12, limit=200)[0]
        for start, stop in itertools.pairwise(knots)
        if stop - start > 1e-14 * (high - low)
    )
    return chance + inside / spread / math.sqrt(2 * math.pi)


def _knots(groups):
    return np.sort([sum(ends) for ends in itertools.product(*((-a, a) for _, a in groups))])


def partitioned_range(q, sizes, df):
    """Each range by a fine even grid for its least mean."""
    z = np.arange(-40, 9, 1 / 16)
    above = special.ndtr(-z)

    def known_variance(c):
        share = np.minimum(special.ndtr(-z - math.sqrt(2) * c) / above, 1)
        log_within = 0.0
        with np.errstate(divide="ignore"):
            for k in (size for size in sizes if size > 1):
                terms = (
                    np.exp(-(z**2) / 2) * above ** (k - 1) * np.expm1((k - 1) * np.log1p(-share))
                )
                log_within += np.log1p(max(k * terms.sum() / 16 / math.sqrt(2 * math.pi), -1))
        return -math.expm1(log_within)

    return maxima_reference.studentized(known_variance, q / math.sqrt(2), df)
