"""Hartley's (1950) F-max: the largest of k independent variances over the smallest.

Each variance has `df` degrees of freedom. The tail is a mean over the smallest one: with S the
tail of a variance, it is the mean of k (S(v)^(k-1) - (S(v) - S(x v))^(k-1)) over v = s^2.
"""

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.inversion import invert, level_too_large
from cvtables_generators.normal.mean_over_s import mean_over_s
from cvtables_generators.normal.root_f import EPSILON
from cvtables_generators.normal.variance_tail import NOISE, relative_error, variance_tail

TARGET = 1e-9
"""The largest relative error of a critical value."""

_INFINITE_DF = 1e40
"""From here on the statistic is 1 to the last digit."""


def tail(ratio: ArrayLike, k: int, df: ArrayLike) -> tuple[Floats, Floats]:
    """The chance of `ratio` or more, and its absolute error. `ratio` and `df` broadcast."""
    ratio, df = np.broadcast_arrays(np.asarray(ratio, float), np.asarray(df, float))
    tails, errors = np.where(np.isnan(ratio), np.nan, ratio <= 1), np.zeros(ratio.shape)
    inside = (ratio > 1) & (ratio < np.inf) & (df < _INFINITE_DF)
    tails[inside], errors[inside] = _tails(np.log(ratio[inside]), k, df[inside])
    return np.minimum(tails, 1.0), errors


def quantile(alpha: ArrayLike, k: int, df: ArrayLike) -> tuple[Floats, Floats]:
    """The ratio whose tail is `alpha`, and its absolute error. At an infinite df it is 1."""
    alpha, df = np.broadcast_arrays(np.asarray(alpha, float), np.asarray(df, float))
    levels, dfs = alpha.ravel(), np.minimum(df.ravel(), _INFINITE_DF)
    # Chernoff's bound on the tail of one ratio of variances is cosh(log(ratio) / 2)^-df.
    depth = np.log(k * (k - 1) / levels) / dfs
    high = 2 * (depth + np.log1p(np.sqrt(-np.expm1(-2 * depth))))
    logs, errors = invert(
        lambda points, rows: _tails(points, k, dfs[rows]),
        levels,
        np.zeros(len(levels)),
        high,
        1e-5 / np.sqrt(dfs),
    )
    if not np.all(errors <= TARGET):
        raise level_too_large(float(levels[~(errors <= TARGET)][0]), TARGET)
    values = np.exp(logs)
    errors = values * (errors + EPSILON * (1 + logs))
    return values.reshape(alpha.shape), errors.reshape(alpha.shape)


def _tails(log_ratio: Floats, k: int, df: Floats) -> tuple[Floats, Floats]:
    def given_smallest(log_s: Floats, rows: Integers) -> Floats:
        above = variance_tail(2 * log_s, df[rows, None])
        far_above = variance_tail(2 * log_s + log_ratio[rows, None], df[rows, None])
        share = np.minimum(far_above / np.maximum(above, 1e-300), 1.0)
        with np.errstate(divide="ignore"):
            return np.asarray(-k * above ** (k - 1) * np.expm1((k - 1) * np.log1p(-share)))

    # The smaller of the likeliest two variances that are in this ratio is 2 / (1 + ratio).
    centre = -(log_ratio + np.log1p(np.expm1(-log_ratio) / 2)) / 2
    tails, errors = mean_over_s(given_smallest, centre, df, NOISE)
    return tails, errors + tails * (relative_error(tails) + 4 * k * EPSILON)
