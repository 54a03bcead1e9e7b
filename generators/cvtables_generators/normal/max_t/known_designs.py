"""Recognizes, from the correlations alone, designs whose maximum has a known distribution.

The order of the statistics does not matter, nor do their signs where there are two sides.
"""

import dataclasses
import math
from collections import Counter

import numpy as np
from scipy import special
from scipy.sparse import csgraph

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import dunnett, max_modulus, one_sided_range, partitioned_range
from cvtables_generators.normal.fitted_tail import FittedTail, fit_tail
from cvtables_generators.normal.max_t.correlations import distinct_statistics, principal_loadings

_MATCH = 1e-12
"""Correlations this close to those of a known design are taken to be those, rounded."""

_LEAST_OWN_VARIANCE = 1e-7
"""In Dunnett's form. With less, the rounding of a correlation would show in the result."""

_OWEN_NOISE = 3e-13
"""The relative error of scipy's Owen's T."""


def known_variance_tail(correlation: Floats, sides: int) -> FittedTail | None:
    """The tail of the maximum of distinct statistics, or None if its distribution is not known.

    It is known if the statistics fall into independent sets, each of which is a single statistic,
    lies in a plane, has Dunnett's form, or compares all pairs of equally precise means.
    """
    linked = np.abs(correlation) > _MATCH
    if linked[linked[0]].any(axis=0).all():  # the usual case, which needs no search
        return _tail_of_set(correlation, sides)
    sets, labels = csgraph.connected_components(linked, directed=False)
    if sets == 1:
        return _tail_of_set(correlation, sides)
    members = (np.flatnonzero(labels == label) for label in range(sets))
    repeats = Counter(correlation[np.ix_(each, each)].tobytes() for each in members)
    parts = []
    for entries, count in repeats.items():
        block = np.frombuffer(entries).reshape(math.isqrt(len(entries) // 8), -1)
        if (fit := _tail_of_set(*distinct_statistics(block, sides))) is None:
            return None
        parts.append((fit, count))

    def tails_at(c: Floats) -> Floats:
        log_none = np.zeros(len(c))
        for fit, count in parts:
            tails = fit.at(np.maximum(c, 0.0) if fit.sides == 2 else c)
            with np.errstate(divide="ignore"):
                log_none += count * np.log1p(-np.minimum(tails, 1.0))
        return np.asarray(-np.expm1(log_none))

    noise = 4 * max(fit.noise for fit, _ in parts)
    return fit_tail(tails_at, len(correlation), sides, noise=noise)


def _tail_of_set(correlation: Floats, sides: int) -> FittedTail | None:
    if len(correlation) == 1:
        return max_modulus.known_variance_tail(1, sides)
    for recognize in (_all_pairs, _plane, _dunnett):
        if (fit := recognize(correlation, sides)) is not None:
            return dataclasses.replace(fit, scale=1.0)
    return None


def _all_pairs(correlation: Floats, sides: int) -> FittedTail | None:
    """The range, or with one side Hayter's one-sided range, if the pairs follow an order."""
    k = (1 + math.isqrt(1 + 8 * len(correlation))) // 2
    doubled = np.round(2 * correlation)
    if math.comb(k, 2) != len(correlation) or np.abs(correlation - doubled / 2).max() > _MATCH:
        return None
    # Call the first statistic A - B, and turn a neighbour to be A - C. The other comparisons of A
    # are then those that, suitably turned, have a correlation of 1/2 with both.
    turned = doubled * np.sign(doubled[0])[:, None]
    second = 1 + int(np.argmax(doubled[0, 1:] != 0))
    with_a = turned[turned[:, second] * doubled[0, second] > 0]
    if len(with_a) != k - 1:
        return None
    # Each statistic's coefficients on the k means, if the design is what it seems.
    coefficients = np.vstack([np.zeros(len(correlation)), -with_a])
    coefficients -= coefficients.mean(axis=0)
    pairs = np.round(coefficients)
    if np.abs(pairs - coefficients).max() > _MATCH or not np.array_equal(pairs.T @ pairs, doubled):
        return None
    if sides == 2:
        return partitioned_range.known_variance_tail((k,))
    wins = np.sort(np.sum(pairs > 0, axis=1))
    return one_sided_range.known_variance_tail(k) if np.array_equal(wins, np.arange(k)) else None


def _plane(correlation: Floats, sides: int) -> FittedTail | None:
    """Each gap between neighbouring directions adds two wedges, which are Owen's T function."""
    partner = int(np.argmin(np.abs(correlation[0])))
    rho = correlation[0, partner]
    # Most designs are ruled out at once: some statistic has a part outside the plane of these two.
    across = correlation[partner] - rho * correlation[0]
    outside = (1 - correlation[0] ** 2) * (1 - rho**2) - across**2
    if np.abs(outside).max() > 100 * _MATCH:
        return None
    loadings = principal_loadings(correlation)
    loadings = np.pad(loadings, ((0, 0), (0, 1)))
    angles = np.arctan2(loadings[:, 1], loadings[:, 0])
    angles = np.sort(angles if sides == 1 else np.append(angles % np.pi, angles % np.pi + np.pi))
    gaps = np.sort(np.diff(angles, append=angles[0] + 2 * np.pi))
    if np.sum(loadings[:, 2:] ** 2, axis=1).max() > _MATCH * min(1.0, 10 * gaps[0]):
        return None
    slopes = np.tan(np.minimum(gaps, np.pi) / 2)

    def tails_at(c: Floats) -> Floats:
        if c[0] >= 0:
            return np.asarray(2 * special.owens_t(c[:, None], slopes).sum(axis=1))
        if gaps[-1] <= np.pi:
            return np.ones(len(c))
        # All statistics are below a negative c just where the two outermost are.
        return np.asarray(special.ndtr(-c) + 2 * special.owens_t(c, math.tan(gaps[:-1].sum() / 2)))

    return fit_tail(tails_at, len(correlation), sides, noise=_OWEN_NOISE)


def _dunnett(correlation: Floats, sides: int) -> FittedTail | None:
    """Correlations a[i] a[j]: treatments of the sizes a^2 / (1 - a^2) against a control of 1."""
    count = len(correlation)
    if sides == 2:
        signs = np.sign(correlation[0])
        correlation = correlation * np.outer(signs, signs)
    if count < 3 or correlation.min() <= 0:
        return None
    logs = np.log(correlation).sum(axis=1)
    shared = np.exp((logs - logs.sum() / (2 * count - 2)) / (count - 2))
    product = np.outer(shared, shared)
    np.fill_diagonal(product, 1.0)
    if np.abs(product - correlation).max() > _MATCH or shared.max() ** 2 > 1 - _LEAST_OWN_VARIANCE:
        return None
    # Sizes that differ by rounding alone are made equal, so that they are integrated once.
    sizes = [float(f"{size:.13g}") for size in shared**2 / (1 - shared**2)]
    return dunnett.known_variance_tail([1.0, *sizes], sides)
