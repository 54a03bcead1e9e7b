"""The F and chi-square distributions, for any degrees of freedom from 1 to infinity.

Up to 10,000 degrees of freedom in the numerator they come from the incomplete beta and gamma
functions. Beyond that those lose digits, and the tail of the less precise variance is averaged
over the more precise one. Every function broadcasts, and gives absolute errors beside its values.
"""

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal import root_f
from cvtables_generators.normal.inversion import invert
from cvtables_generators.normal.mean_over_s import log_s_bounds, mean_over_s
from cvtables_generators.normal.root_f import EPSILON, UNDERFLOW
from cvtables_generators.normal.variance_tail import NOISE, relative_error, variance_tail

_MOST_BETA_DF = 10_000

_HUGE_DF = 1e200
"""As good as infinite, and small enough that nothing overflows."""


def f_quantile(alpha: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> tuple[Floats, Floats]:
    """The upper `alpha` point of F. With both df infinite it is the limit, 1."""
    alpha, df1, df2 = np.broadcast_arrays(*(np.asarray(x, float) for x in (alpha, df1, df2)))
    values, errors = np.empty(alpha.shape), np.empty(alpha.shape)
    beta = df1 <= _MOST_BETA_DF
    if beta.any():
        t, t_errors = root_f.quantile(alpha[beta], 1 - alpha[beta], df1[beta], df2[beta])
        values[beta], errors[beta] = t**2 / df1[beta], 2 * t * t_errors / df1[beta]
    if not beta.all():
        values[~beta], errors[~beta] = _solve(alpha[~beta], df1[~beta], df2[~beta])
    return values, np.asarray(errors + 2 * EPSILON * values)


def f_tail(f: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> tuple[Floats, Floats]:
    """P(F >= f)."""
    return _tail(f, 1.0, df1, df2)


def chi_square_quantile(alpha: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """The upper `alpha` point of chi-square, on a finite `df`."""
    values, errors = f_quantile(alpha, df, np.inf)
    return values * np.asarray(df), errors * np.asarray(df)


def chi_square_tail(x: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """P(chi-square >= x), on a finite `df`."""
    return _tail(x, df, df, np.inf)


def _tail(x: ArrayLike, unit: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> tuple[Floats, Floats]:
    """P(F >= x / unit). The ratio is not formed first, since a large df magnifies its rounding."""
    x, unit, df1, df2 = np.broadcast_arrays(*(np.asarray(a, float) for a in (x, unit, df1, df2)))
    tails, errors = np.where(np.isnan(x), np.nan, x <= unit), np.zeros(x.shape)
    inside = (x > 0) & (x < np.inf) & (np.minimum(df1, df2) < np.inf)
    beta = inside & (df1 <= _MOST_BETA_DF)
    t = np.sqrt(x[beta]) * np.sqrt(df1[beta] / unit[beta])
    tails[beta] = root_f.probability(t, df1[beta], df2[beta])
    errors[beta] = (
        tails[beta] * root_f.relative_error(tails[beta], df1[beta], df2[beta]) + UNDERFLOW
    )
    mean = inside & ~beta
    if mean.any():
        x, unit = x[mean], unit[mean]
        near = np.log1p(np.maximum((x - unit) / unit, -0.5))
        log_f = np.where(x > unit / 2, near, np.log(x) - np.log(unit))
        tails[mean], errors[mean] = _averaged_tails(log_f, df1[mean], df2[mean])
    return np.minimum(tails, 1.0), errors


def _averaged_tails(log_f: Floats, df1: Floats, df2: Floats) -> tuple[Floats, Floats]:
    df1, df2 = np.minimum(df1, _HUGE_DF), np.minimum(df2, _HUGE_DF)
    tails, errors = np.empty((2, len(log_f)))
    for upper, chosen in ((True, df1 <= df2), (False, df1 > df2)):
        if chosen.any():
            wide, narrow = np.sort([df1[chosen], df2[chosen]], axis=0)
            tails[chosen], errors[chosen] = _average(log_f[chosen], wide, narrow, upper)
    return tails, errors + tails * relative_error(tails)


def _average(log_f: Floats, wide: Floats, narrow: Floats, upper: bool) -> tuple[Floats, Floats]:
    """Over the s with `narrow` df, which is the denominator's if `upper`, and else the other."""
    sign = 1 if upper else -1
    # The likeliest pair of variances whose ratio is f.
    centre = -np.log1p(wide / (wide + narrow) * np.expm1(sign * np.clip(log_f, 0.0, 700.0))) / 2

    def other_tail(log_s: Floats, rows: Integers) -> Floats:
        return variance_tail(2 * log_s + sign * log_f[rows, None], wide[rows, None], upper=upper)

    return mean_over_s(other_tail, centre, narrow, NOISE)


def _solve(alpha: Floats, df1: Floats, df2: Floats) -> tuple[Floats, Floats]:
    """Search in log F. A level above 1/2 is the other tail of 1 / F, where it keeps its digits."""
    mirrored = alpha > 0.5
    level = np.where(mirrored, 1 - alpha, alpha)
    above, below = np.minimum(np.where(mirrored, [df2, df1], [df1, df2]), _HUGE_DF)
    depth = np.log(2 / level)
    high = 2 * (log_s_bounds(depth, above)[1] - log_s_bounds(depth, below)[0])
    spread = 1 / np.sqrt(np.minimum(above, below))
    log_f, errors = invert(
        lambda points, rows: _averaged_tails(points, above[rows], below[rows]),
        level,
        -2 * spread,
        high,
        1e-5 * spread,
    )
    if not np.all(errors < 1e-9):
        raise ArithmeticError("a critical value of F did not settle")
    values = np.exp(np.where(mirrored, -log_f, log_f))
    return values, values * (errors + EPSILON * np.abs(log_f))
