"""The mean of a function of s, where df s^2 is chi-square on df degrees of freedom.

A statistic that is divided by an estimated standard deviation s has as its tail the mean over s
of its tail at a known variance. The mean is taken by the trapezoid rule in log s, which converges
geometrically, and the step is halved until the sum settles.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.root_f import UNDERFLOW

Integrand = Callable[[Floats, Integers], Floats]
"""Takes log s, with one row for each mean that is wanted, and the places of those means."""

_DEPTH = 50.0
"""The rule ends where the density has fallen by e^-50 = 2e-22."""

_AGREEMENT = 1e-11
"""Rules of one step and of twice that step must agree this well, relatively."""

_STRETCH = math.exp(-4)
"""To the left the density falls only as s^df, so from about log s = -4 the nodes spread out."""

_FIRST_NODES, _MOST_NODES = 128, 2**14

_BLOCK = 2**13
"""Integrand values taken at a time, which keeps the work arrays in the cache."""

STIRLING_SERIES = (1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)


def mean_over_s(
    integrand: Integrand, centre: Floats, df: Floats, noise: float
) -> tuple[Floats, Floats]:
    """Average probabilities over the distribution of s.

    Parameters
    ----------
    integrand
        The function of log s whose mean is a probability.
    centre
        For each mean, the log s near which the density times the integrand peaks. About that
        point the product must fall at least as fast as the density does about 0.
    df
        For each mean, the degrees of freedom, finite and at least 1.
    noise
        The integrand's relative error, below which two rules cannot be asked to agree.

    Returns
    -------
    means, errors
        The errors are those of the rule alone, and do not include the integrand's.
    """
    below, above = log_s_bounds(_DEPTH, df)
    first = np.maximum(below, -np.log1p(-below / _STRETCH))
    span = above - first
    log_constant = _log_density_at_zero(df)

    def average(rows: Integers, fractions: Floats) -> Floats:
        """The rule on the even and on the odd ones of these nodes, in two columns."""
        sums = np.empty((len(rows), 2))
        most_rows = max(1, _BLOCK // len(fractions))
        for start in range(0, len(rows), most_rows):
            block = rows[start : start + most_rows]
            nodes = first[block, None] + span[block, None] * fractions
            spread = _STRETCH * np.expm1(-nodes)
            log_s = centre[block, None] + (nodes - spread)
            log_density = log_constant[block, None] - df[block, None] / 2 * exp_excess(2 * log_s)
            terms = np.exp(log_density) * (1 + _STRETCH + spread) * integrand(log_s, block)
            for parity in (0, 1):
                sums[start : start + most_rows, parity] = terms[:, parity::2].sum(axis=1)
        return np.asarray(sums * (2 * span[rows, None] / len(fractions)))

    rows, count = np.arange(len(df)), _FIRST_NODES
    with np.errstate(over="ignore"):
        even, odd = average(rows, np.arange(count) / count).T
        means, gaps = (even + odd) / 2, np.abs(even - odd) / 2
        while True:
            # Near 1 a quantile depends on the distance from 1, so more is asked there.
            allowed = means * (_AGREEMENT * np.maximum(1.001 - means, 0.001) + noise) + UNDERFLOW
            rows = np.flatnonzero(~(gaps <= allowed))
            if not len(rows):
                return means, gaps + UNDERFLOW
            if count >= _MOST_NODES:
                raise ArithmeticError(f"the mean over s at df = {df[rows[0]]:g} does not settle")
            change = (
                average(rows, (np.arange(count) + 0.5) / count).mean(axis=1) - means[rows]
            ) / 2
            means[rows] += change
            gaps[rows] = np.abs(change)
            count *= 2


def log_s_bounds(depth: float | Floats, df: Floats) -> tuple[Floats, Floats]:
    """Points beyond which each tail of log s, and its relative density, is below e^-depth."""
    width = np.sqrt(depth / df)
    return -(width + width**2), np.log1p(2 * (width + width**2)) / 2


def exp_excess(x: Floats) -> Floats:
    """e^x - 1 - x, without the cancellation near 0 that a large df would magnify."""
    excess = np.expm1(x) - x
    near = np.abs(x) < 0.25
    small = x[near]
    series = np.ones(small.shape)
    for order in range(13, 2, -1):
        series = 1 + series * small / order
    excess[near] = series * small**2 / 2
    return np.asarray(excess)


def _log_density_at_zero(df: Floats) -> Floats:
    """The log density of log s at zero. Stirling's series is used where log gamma would cancel."""
    small, large = np.minimum(df / 2, 10.0), np.maximum(df / 2, 10.0)
    direct = math.log(2) + small * np.log(small) - small - special.gammaln(small)
    series = np.log(df / math.pi) / 2 - np.polyval(STIRLING_SERIES, large**-2.0) / large
    return np.asarray(np.where(df < 20, direct, series))
