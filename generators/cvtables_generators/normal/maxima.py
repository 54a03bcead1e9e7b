"""Tails and critical values of the largest of several comparisons over one estimate s.

Dunnett's t, the maximum modulus, the partitioned and one-sided ranges, Williams' t-bar and the
analysis of means differ only in their tail at a known variance. Each has a module whose
`known_variance_tail` fits that tail, and the two functions here do the rest.

Examples
--------
>>> from cvtables_generators.normal import max_modulus, maxima
>>> value, error = maxima.quantile(0.05, max_modulus.known_variance_tail(3, 2), 10)
>>> print(f"{value:.8f}")
2.82885523
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.closed_forms import bonferroni_quantile
from cvtables_generators.normal.fitted_tail import FittedTail
from cvtables_generators.normal.inversion import invert, level_too_large
from cvtables_generators.normal.mean_over_s import mean_over_s
from cvtables_generators.normal.root_f import EPSILON, UNDERFLOW

TARGET = 1e-9
"""The largest error of a critical value: absolute up to 1, and relative beyond."""

_INFINITE_DF = 1e22
"""From here on s = 1 to the last digit of any tail."""


def tail(statistic: ArrayLike, fit: FittedTail, df: ArrayLike) -> tuple[Floats, Floats]:
    """The chance of `statistic` or more.

    Parameters
    ----------
    statistic, df
        They broadcast. A two-sided statistic's sign is ignored.
    fit
        The tail at a known variance.

    Returns
    -------
    tails, errors
        The errors are absolute.
    """
    t, df = np.broadcast_arrays(np.asarray(statistic, float) / fit.scale, np.asarray(df, float))
    flat = np.abs(t.ravel()) if fit.sides == 2 else t.ravel()
    tails, errors = np.where(np.isnan(flat), np.nan, flat < 0), np.zeros(flat.shape)
    finite = np.isfinite(flat)
    tails[finite], errors[finite] = _tails(flat[finite], fit, df.ravel()[finite])
    return np.minimum(tails, 1.0).reshape(t.shape), errors.reshape(t.shape)


def quantile(alpha: ArrayLike, fit: FittedTail, df: ArrayLike) -> tuple[Floats, Floats]:
    """The value whose tail is `alpha`.

    Parameters
    ----------
    alpha, df
        They broadcast.
    fit
        The tail at a known variance.

    Returns
    -------
    values, errors
        The errors are absolute.

    Raises
    ------
    ArithmeticError
        If a level is so near 1 that the error would pass `TARGET`.
    """
    alpha, df = np.broadcast_arrays(np.asarray(alpha, float), np.asarray(df, float))
    if fit.comparisons == 1:
        values, errors = bonferroni_quantile(alpha, 1, df, fit.sides)
    else:
        values, errors = (x.reshape(alpha.shape) for x in _solve(alpha.ravel(), fit, df.ravel()))
    return values * fit.scale, (errors + 2 * EPSILON * np.abs(values)) * fit.scale


def _solve(alpha: Floats, fit: FittedTail, df: Floats) -> tuple[Floats, Floats]:
    """Search in asinh t, where the log tail is nearly straight, between Student and Bonferroni."""

    def tails_at(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        return _tails(np.sinh(points), fit, df[rows])

    bounds = np.arcsinh(bonferroni_quantile(alpha, [[1], [fit.comparisons]], df, fit.sides)[0])
    # Either bound may be the answer to the last digit, so both are widened.
    low = np.maximum(bounds[0] - 1e-6, 0.0 if fit.sides == 2 else -math.inf)
    points, errors = invert(tails_at, alpha, low, bounds[1] + 1e-6, np.full(len(alpha), 1e-6))
    values, errors = np.sinh(points), (errors + EPSILON * np.abs(points)) * np.cosh(points)
    missed = ~(errors * fit.scale <= TARGET * np.maximum(1.0, np.abs(values) * fit.scale))
    if missed.any():
        raise level_too_large(float(alpha[missed][0]), TARGET)
    return values, errors


def _tails(t: Floats, fit: FittedTail, df: Floats) -> tuple[Floats, Floats]:
    tails, errors = np.full((2, len(t)), UNDERFLOW)
    known = df >= _INFINITE_DF
    if known.any():
        tails[known] = fit.at(t[known])
    if not known.all():
        t, df = t[~known], df[~known]
        tails[~known], errors[~known] = mean_over_s(
            lambda log_s, rows: fit.at(t[rows, None] * np.exp(log_s)), _peak(t, df), df, fit.noise
        )
    # The fit's rounding grows as c^2, which is about twice this depth where the integrand peaks.
    depth = math.log(fit.comparisons) - np.log(tails + UNDERFLOW)
    return tails, errors + tails * (4 * fit.noise + 1e-14 * depth)


def _peak(t: Floats, df: Floats) -> Floats:
    """The log s at which the density times exp(-(t s)^2 / 2) peaks.

    About that point the product has the density's own shape, so one rule serves every t.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(-np.logaddexp(0.0, 2 * np.log(np.maximum(t, 0.0) / np.sqrt(df))) / 2)
