"""Cochran's (1941) C, the largest of k variances over their sum; and Mandel's k, for a given one.

Each variance has `df` degrees of freedom. At an infinite df they are all equal.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats
from cvtables_generators.outliers.shares import Shares, largest_share


def tail(c: ArrayLike, k: int, df: ArrayLike) -> tuple[Floats, Floats]:
    """The chance of `c` or more, and its error. `c` and `df` broadcast."""
    return _each_df(c, k, df, lambda x, shares: largest_share(shares).tail(x), is_tail=True)


def quantile(alpha: ArrayLike, k: int, df: ArrayLike) -> tuple[Floats, Floats]:
    """The C whose tail is `alpha`, and its error."""
    return _each_df(alpha, k, df, lambda level, shares: largest_share(shares).quantile(level))


def mandel_tail(value: ArrayLike, k: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """The chance that one given s over the pooled s is `value` or more, and its error."""
    share = np.maximum(value, 0.0) ** 2 / k
    return _each_df(share, k, df, lambda x, shares: shares.one_tail(x), is_tail=True)


def mandel_quantile(alpha: ArrayLike, k: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """The inverse of `mandel_tail`."""
    share, errors = _each_df(alpha, k, df, lambda level, shares: shares.one_quantile(level))
    values = np.sqrt(np.multiply(k, share))
    return values, values * errors / share


def _each_df(
    given: ArrayLike,
    k: ArrayLike,
    df: ArrayLike,
    find: Callable[[Floats, Shares], tuple[Floats, Floats]],
    is_tail: bool = False,
) -> tuple[Floats, Floats]:
    """`find` tails or quantiles for each design among those that are `given`."""
    given, k, df = np.broadcast_arrays(np.asarray(given, float), k, np.asarray(df, float))
    values = np.array(given <= 1 / k if is_tail else 1 / k, float)
    errors = np.array(np.zeros(given.shape) if is_tail else np.spacing(values))
    for count, degrees in set(zip(k.ravel().tolist(), df.ravel().tolist(), strict=True)):
        if degrees < math.inf:
            own = (k == count) & (df == degrees)
            values[own], errors[own] = find(given[own], Shares(count, degrees))
    return values, errors
