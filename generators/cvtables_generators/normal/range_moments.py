"""Moments, entropy and other expectations of the studentized range Q = W / s.

The range W of k standard normals is independent of s, where df s^2 is chi-square. So

    E[Q^n] = E[W^n] (df/2)^(n/2) Gamma((df - n)/2) / Gamma(df/2)

for df > n, and E[Q^n] is infinite otherwise. Every function takes one valid k and df.
"""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval
from scipy.special import logsumexp

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import studentized_range
from cvtables_generators.normal.range_fit import PIECES, PIECES_PER_UNIT, fit_density

# w^n times the density peaks near sqrt(2n), and E[W^n] overflows before that reaches 24.
_WIDEST_RANGE = 36
_GAUSS_POINTS = 20
_SERIES_DF = 60  # from here on, the first term that the series for E[1/s] leaves out is below 1e-16
_NEGLIGIBLE_TAIL = 1e-20
_ENTROPY_POINTS = 2001  # at most 0.05 apart in log q; halving that moves no digit
_BREAK_LEVELS = (0.001, 0.05, 0.5, 0.95, 0.999)


def moment(order: int, k: int, df: float) -> float:
    """E[Q^order]. It is inf where it does not exist, or is too large for a float."""
    if df <= order:
        return math.inf
    log_widths, log_weights = _range_rule(k)
    log_range_moment = logsumexp(log_weights + order * log_widths)
    with np.errstate(over="ignore"):
        range_moment = float(np.exp(log_range_moment))
    return range_moment * _inverse_s_moment(order, df) if range_moment < math.inf else math.inf


def summary(k: int, df: float) -> tuple[float, float, float, float]:
    """The mean, variance, skewness and excess kurtosis.

    Each is inf where the moment that it needs is. The last two are ratios to a power of the
    variance, so they are NaN where that is infinite too.
    """
    mean = moment(1, k, df)
    if df <= 2:
        return mean, math.inf, math.nan, math.nan
    second, third, fourth = (moment(n, k, df) / mean**n - 1 for n in (2, 3, 4))
    skewness = (third - 3 * second) / second**1.5
    kurtosis = (fourth - 4 * third + 6 * second) / second**2 - 3 if df > 4 else math.inf
    return mean, second * mean**2, skewness, kurtosis


def entropy(k: int, df: float) -> float:
    """The differential entropy in nats, by the trapezoid rule in log q."""
    lowest = math.log(studentized_range.ppf(_NEGLIGIBLE_TAIL, k, df))
    highest = math.log(studentized_range.isf(_NEGLIGIBLE_TAIL, k, df))
    log_q = np.linspace(lowest, highest, _ENTROPY_POINTS)
    log_density = studentized_range.logpdf(np.exp(log_q), k, df)
    return -float(np.average(log_density, weights=np.exp(log_density + log_q)))


def probability_between(lower: float, upper: float, k: int, df: float) -> float:
    """P(lower < Q < upper), from the pair of tails that does not cancel."""
    above = studentized_range.sf([lower, upper], k, df)
    below = studentized_range.cdf([lower, upper], k, df)
    return float(above[0] - above[1] if above[0] < 0.5 else below[1] - below[0])


def integral(
    function: Callable[[float], float],
    lower: float,
    upper: float,
    k: int,
    df: float,
    points: Floats,
    **options: Any,
) -> float:
    """The integral of `function` times the density, for 0 <= lower <= upper <= inf.

    It is split at `points`, at some quantiles and at each power of ten, so that the adaptive rule
    overlooks neither a narrow peak nor a long tail. `options` go to `scipy.integrate.quad`.
    """
    from scipy.integrate import quad

    def weighted(ratio: float, unit: float) -> Any:
        density = float(studentized_range.pdf(ratio * unit, k, df))
        return function(ratio * unit) * density * unit if density else 0.0

    breaks = [*points, *studentized_range.ppf(_BREAK_LEVELS, k, df)]
    if 1 < upper < math.inf:
        breaks += [10.0**power for power in range(1, math.ceil(math.log10(upper)))]
    edges = [lower, *sorted({q for q in breaks if lower < q < upper}), upper]
    options = {
        "epsabs": 1e-12 * probability_between(lower, upper, k, df),
        "epsrel": 1e-10,
    } | options
    total = 0.0
    for start, end in itertools.pairwise(edges):
        # The rule for an infinite interval expects a function that falls on a scale of about 1.
        unit = start if end == math.inf else 1.0
        if start < end:
            total += quad(weighted, start / unit, end / unit, args=(unit,), **options)[0]
    return total


def _inverse_s_moment(order: int, df: float) -> float:
    """E[s^-order]. Two more in the order multiply it by df / (df - order)."""
    if df == math.inf:
        return 1.0
    steps = math.prod(df / (df - n) for n in range(order, 1, -2))
    if order % 2 == 0:
        return steps
    x = (df - 1) / 2
    if df < _SERIES_DF:
        return steps * math.sqrt(df / 2) * math.gamma(x) / math.gamma(df / 2)
    # Stirling's series for the ratio of the gamma functions, whose logarithms would cancel.
    series = float(polyval(1 / x, [0, 1 / 8, 0, -1 / 192, 0, 1 / 640, 0, -17 / 14336]))
    return steps * math.sqrt(df / (df - 1)) * math.exp(series)


@functools.lru_cache(maxsize=64)
def _range_rule(k: int) -> tuple[Floats, Floats]:
    """Values of W and their probabilities, as logarithms: Gauss's rule on each fitted piece."""
    local, weights = leggauss(_GAUSS_POINTS)
    pieces = np.arange(_WIDEST_RANGE * PIECES_PER_UNIT)
    widths = (pieces[:, None] + (1 + local) / 2) / PIECES_PER_UNIT
    # Past the fit, the densities of the pairs' differences simply add.
    log_density = math.log(k * (k - 1) / (2 * math.sqrt(math.pi))) - widths**2 / 4
    power_at_zero = (k - 2) * np.log(np.minimum(widths[:PIECES], 1))
    log_density[:PIECES] = polyval(local, fit_density(k).T) + power_at_zero
    log_weights = (log_density + np.log(weights)).ravel()
    return np.log(widths).ravel(), log_weights - logsumexp(log_weights)
