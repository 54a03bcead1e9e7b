"""Grubbs's (1950) G, the largest deviation from the mean over s; and Mandel's h, for a given value.

A design is the number of values and of sides. With two, each side is tested at half the level.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.closed_forms import bonferroni_quantile, bonferroni_tail
from cvtables_generators.outliers.shares import Shares, largest_share


def tail(g: ArrayLike, design: tuple[int, int]) -> tuple[Floats, Floats]:
    """The chance of `g` or more on one side, times the sides; and its error."""
    n, sides = design
    share = np.clip(np.atleast_1d(g) / _largest(n), 0.0, 1.0) ** 2
    tails, errors = largest_share(Shares(n, deviations=True)).tail(share)
    return np.minimum(sides * tails, 1.0), sides * errors


def quantile(alpha: Floats, design: tuple[int, int]) -> tuple[Floats, Floats]:
    """The inverse of `tail`."""
    n, sides = design
    share, errors = largest_share(Shares(n, deviations=True)).quantile(alpha / sides)
    values = _largest(n) * np.sqrt(share)
    return values, values * errors / share


def mandel_tail(h: ArrayLike, k: ArrayLike) -> tuple[Floats, Floats]:
    """The chance that one given value's deviation over s is as large as `h` on either side."""
    part = np.clip(np.divide(h, _largest(k)), 0.0, 1.0)
    with np.errstate(divide="ignore"):
        t = part * np.sqrt(np.subtract(k, 2) / ((1 - part) * (1 + part)))
    return bonferroni_tail(t, 1, np.subtract(k, 2), 2)


def mandel_quantile(alpha: ArrayLike, k: ArrayLike) -> tuple[Floats, Floats]:
    """The inverse of `mandel_tail`."""
    t, errors = bonferroni_quantile(alpha, 1, np.subtract(k, 2), 2)
    values = _largest(k) * t / np.hypot(t, np.sqrt(np.subtract(k, 2)))
    return values, values * (errors / t + 2 * math.ulp(1.0))


def _largest(n: ArrayLike) -> Floats:
    """The largest deviation that n values can have, in units of their s."""
    return np.asarray(np.subtract(n, 1) / np.sqrt(n))
