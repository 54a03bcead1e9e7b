"""Scheffé, Bonferroni and Šidák.

Every function broadcasts over all its arguments. Quantiles and adjusted tails come with their
absolute errors.
"""

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import root_f
from cvtables_generators.normal.root_f import EPSILON, UNDERFLOW


def scheffe_quantile(alpha: ArrayLike, k: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """sqrt((k - 1) F), where F is the upper `alpha` point on k - 1 and `df` degrees of freedom."""
    alpha, k, df = _floats(alpha, k, df)
    return root_f.quantile(alpha, 1 - alpha, k - 1, df)


def scheffe_tail(t: ArrayLike, k: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """The chance that some contrast of `k` means has a t ratio of abs(`t`) or more."""
    t, k, df = _floats(t, k, df)
    tails = root_f.probability(np.abs(t), k - 1, df)
    return tails, np.asarray(tails * root_f.relative_error(tails, k - 1, df) + UNDERFLOW)


def bonferroni_quantile(
    alpha: ArrayLike, comparisons: ArrayLike, df: ArrayLike, sides: ArrayLike
) -> tuple[Floats, Floats]:
    """Student's t at the level alpha / comparisons."""
    alpha, comparisons, df, sides = _floats(alpha, comparisons, df, sides)
    return _student_quantile(alpha / comparisons, (comparisons - alpha) / comparisons, df, sides)


def bonferroni_tail(
    t: ArrayLike, comparisons: ArrayLike, df: ArrayLike, sides: ArrayLike
) -> tuple[Floats, Floats]:
    """The p-value of one comparison times their number, or 1 if that is less."""
    t, comparisons, df, sides = _floats(t, comparisons, df, sides)
    single, relative = _student_tail(t, df, sides)
    tails = np.asarray(np.minimum(comparisons * single, 1.0))
    return tails, np.asarray(tails * relative + comparisons * UNDERFLOW)


def sidak_quantile(
    alpha: ArrayLike, comparisons: ArrayLike, df: ArrayLike, sides: ArrayLike
) -> tuple[Floats, Floats]:
    """Student's t at the level 1 - (1 - alpha)^(1 / comparisons)."""
    alpha, comparisons, df, sides = _floats(alpha, comparisons, df, sides)
    log_confidence = np.log1p(-alpha) / comparisons
    return _student_quantile(-np.expm1(log_confidence), np.exp(log_confidence), df, sides)


def sidak_tail(
    t: ArrayLike, comparisons: ArrayLike, df: ArrayLike, sides: ArrayLike
) -> tuple[Floats, Floats]:
    """1 - (1 - p)^comparisons, where p is the p-value of one comparison."""
    t, comparisons, df, sides = _floats(t, comparisons, df, sides)
    single, relative = _student_tail(t, df, sides)
    with np.errstate(divide="ignore"):
        tails = np.asarray(-np.expm1(comparisons * np.log1p(-single)))
    return tails, np.asarray(tails * relative + comparisons * UNDERFLOW)


def _floats(*arguments: ArrayLike) -> tuple[Floats, ...]:
    return tuple(np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in arguments)))


def _student_tail(t: Floats, df: Floats, sides: Floats) -> tuple[Floats, Floats]:
    """The p-value of one comparison, and its relative error."""
    one = np.ones(t.shape)
    both = root_f.probability(np.abs(t), one, df)
    tails = np.where(sides == 2, both, np.where(t < 0, 1 - both / 2, both / 2))
    return tails, root_f.relative_error(tails, one, df)


def _student_quantile(
    level: Floats, confidence: Floats, df: Floats, sides: Floats
) -> tuple[Floats, Floats]:
    """Student's t for one comparison; `confidence` is 1 - `level`, without its cancellation."""
    two_sided = sides == 2
    upper = np.where(two_sided, level, 2 * np.minimum(level, confidence))
    lower = np.where(two_sided, confidence, np.abs(confidence - level))
    values, errors = root_f.quantile(upper, lower, np.ones(level.shape), df)
    negative = ~two_sided & (level > confidence)
    # Near a one-sided level of 1/2, t is near 0 and the level's own rounding is what remains.
    rounding = np.where(two_sided, 0.0, 8 * EPSILON)
    return np.where(negative, -values, values), np.asarray(errors + rounding)
