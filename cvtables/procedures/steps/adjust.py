"""Adjustments of p-values for the number of tests."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from cvtables.errors import InputError
from cvtables.messages import shown, unknown_name
from cvtables.reports.findings import ErrorRate
from cvtables.samples.formats.objects import is_frame
from cvtables_generators.arrays import Floats

AdjustmentName = Literal[
    "none", "bonferroni", "sidak", "holm", "holm-sidak", "hochberg", "hommel", "bh", "by", "shaffer"
]


@dataclass(frozen=True)
class Adjustment:
    """A way to allow for the number of tests.

    `of_ascending` adjusts p-values that ascend along the last axis. A single-step adjustment also
    has a `level(alpha, tests)` at which each test is made, and so can give intervals. One that is
    `of_all_pairs` rests on how the pairs of some groups are related.
    """

    title: str
    controls: ErrorRate
    of_ascending: Callable[[Floats], Floats]
    level: Callable[[float, int], float] | None = None
    of_all_pairs: bool = False

    def apply(self, pvalues: Floats) -> Floats:
        """The adjusted p-values, along the last axis and in the same order."""
        order = np.argsort(pvalues, axis=-1, kind="stable")
        adjusted = np.empty(pvalues.shape)
        ascending = self.of_ascending(np.take_along_axis(pvalues, order, axis=-1))
        np.put_along_axis(adjusted, order, np.minimum(ascending, 1.0), axis=-1)
        return adjusted


def _remaining(p: Floats) -> Floats:
    """How many tests have a p-value in this place or a later one."""
    return np.arange(p.shape[-1], 0.0, -1)


def _any_of(p: Floats, tests: Floats | float) -> Floats:
    """1 - (1 - p)^tests, with full accuracy for a small p."""
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(tests * np.log1p(-p)) + 0.0)


def _step_down(p: Floats) -> Floats:
    return np.maximum.accumulate(p, axis=-1)


def _step_up(p: Floats) -> Floats:
    return np.minimum.accumulate(p[..., ::-1], axis=-1)[..., ::-1]


def _benjamini_hochberg(p: Floats) -> Floats:
    return _step_up(p * p.shape[-1] / _remaining(p)[::-1])


def _hommel(p: Floats) -> Floats:
    """The largest Simes p-value of any set that holds the test.

    Among the sets of j tests, the largest has the j - 1 largest other p-values. That makes it the
    lesser of j p and the Simes p-value of the j largest. The first rises with j and the second
    falls, so the answer lies where they cross.
    """
    rows, sizes = p.reshape(-1, p.shape[-1]), _remaining(p)
    simes = _step_down(sizes * _least_slopes(rows))  # of the largest m, m - 1, ..., 1
    bounds = simes / sizes
    # Both the bounds and the p-values ascend, so one stable sort counts the bounds below each p.
    merged = np.argsort(np.concatenate([rows, bounds], axis=-1), axis=-1, kind="stable")
    below = np.nonzero(merged < len(sizes))[1].reshape(rows.shape) - np.arange(len(sizes))
    beyond = np.take_along_axis(np.pad(simes, ((0, 0), (1, 0))), below, axis=-1)
    return np.asarray(np.maximum((len(sizes) - below) * rows, beyond).reshape(p.shape))


def _least_slopes(rows: Floats) -> Floats:
    """For each start s, the least of p[t] / (t - s + 1) over t >= s.

    The best t never falls as s rises, so halving the starts takes m log m steps in place of m^2.
    """
    slopes, last = np.empty(rows.shape), rows.shape[-1] - 1
    pending = [(0, last, 0, last)]
    while pending:
        first, final, low, high = pending.pop()
        if first <= final:
            start = (first + final) // 2
            begin = max(low, start)
            ratios = rows[:, begin : high + 1] / np.arange(begin - start + 1, high - start + 2)
            best = begin + ratios.argmin(axis=-1)
            slopes[:, start] = ratios.min(axis=-1)
            pending += [(first, start - 1, low, best.max()), (start + 1, final, best.min(), high)]
    return slopes


def _shaffer(p: Floats) -> Floats:
    """Holm's method, with the most pairs that can still be equal in place of all that remain."""
    groups = _groups_with(p.shape[-1])
    if groups is None:
        raise InputError(
            f"shaffer is for all the pairs of some groups, and no number of groups has "
            f"{p.shape[-1]:,} pairs; use holm",
            "adjust",
        )
    possible = _possible_equal_pairs(groups)
    return _step_down(p * possible[np.searchsorted(possible, _remaining(p), "right") - 1])


def _groups_with(pairs: int) -> int | None:
    """The number of groups that have so many pairs, if any has."""
    groups = (1 + math.isqrt(1 + 8 * pairs)) // 2
    return groups if math.comb(groups, 2) == pairs else None


@functools.lru_cache(maxsize=8)
def _possible_equal_pairs(groups: int) -> Floats:
    """How many pairs can be equal, when the groups fall into sets of equal ones."""
    counts = [1]  # bit c of counts[k] is set if k groups can have c equal pairs
    for k in range(1, groups + 1):
        counts.append(0)
        for size in range(1, k + 1):
            counts[k] |= counts[k - size] << math.comb(size, 2)
    bits = np.frombuffer(f"{counts[groups]:b}"[::-1].encode(), np.uint8)
    return np.flatnonzero(bits == ord("1")).astype(float)


ADJUSTMENTS: dict[str, Adjustment] = {
    "none": Adjustment("no adjustment", "per comparison", lambda p: p, lambda alpha, tests: alpha),
    "bonferroni": Adjustment(
        "Bonferroni's bound",
        "familywise",
        lambda p: p * p.shape[-1],
        lambda alpha, tests: alpha / tests,
    ),
    "sidak": Adjustment(
        "Šidák's bound",
        "familywise",
        lambda p: _any_of(p, p.shape[-1]),
        lambda alpha, tests: -math.expm1(math.log1p(-alpha) / tests),
    ),
    "holm": Adjustment("Holm's adjustment", "familywise", lambda p: _step_down(p * _remaining(p))),
    "holm-sidak": Adjustment(
        "the Holm-Šidák adjustment", "familywise", lambda p: _step_down(_any_of(p, _remaining(p)))
    ),
    "hochberg": Adjustment(
        "Hochberg's adjustment", "familywise", lambda p: _step_up(p * _remaining(p))
    ),
    "hommel": Adjustment("Hommel's adjustment", "familywise", _hommel),
    "bh": Adjustment("the Benjamini-Hochberg adjustment", "false discovery", _benjamini_hochberg),
    "by": Adjustment(
        "the Benjamini-Yekutieli adjustment",
        "false discovery",
        lambda p: _benjamini_hochberg(p) * (1 / _remaining(p)).sum(),
    ),
    "shaffer": Adjustment("Shaffer's adjustment", "familywise", _shaffer, of_all_pairs=True),
}

_OTHER_NAMES = {"fdr": "bh", "fdr-bh": "bh", "fdr-by": "by", "simes-hochberg": "hochberg"}


def adjustment_name(given: object) -> str:
    """The key in `ADJUSTMENTS`. R's and statsmodels' names for them are understood too."""
    name = given.lower().replace("_", "-") if isinstance(given, str) else ""
    name = _OTHER_NAMES.get(name, name)
    if name not in ADJUSTMENTS:
        raise unknown_name("adjustment", given, ADJUSTMENTS, "adjust")
    return name


def adjust(pvalues: ArrayLike, method: AdjustmentName = "holm") -> Floats:
    """Adjust p-values for the number of tests.

    A test is significant at the level alpha where its adjusted p-value is at most alpha.

    Parameters
    ----------
    pvalues : array_like
        The unadjusted p-values of one family of tests, in any shape. A symmetric square with 1,
        0 or NaN on its diagonal, such as `Comparison.matrix` gives, holds each pair once. A NaN
        stays NaN, and does not count as a test; for "shaffer" it is a pair that was not tested.
    method : str, default "holm"
        These control the familywise error rate, however the tests depend on one another:
        "bonferroni", "holm", and "shaffer" (for all the pairs of some groups). These control it
        for independent or positively dependent tests: "sidak", "holm-sidak", "hochberg" and
        "hommel". The false discovery rate is controlled by "bh" for such tests, and by "by" for
        any. "none" changes nothing.

    Returns
    -------
    ndarray of float
        The adjusted p-values, in the same order and shape.

    References
    ----------
    Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal
    of Statistics 6, 65-70.

    Wright, S. P. (1992). Adjusted p-values for simultaneous inference. Biometrics 48, 1005-1013.

    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate. Journal of the
    Royal Statistical Society B 57, 289-300.

    Examples
    --------
    >>> import cvtables as cv
    >>> cv.adjust([0.01, 0.04, 0.03], "holm")
    array([0.03, 0.06, 0.06])
    """
    adjustment = ADJUSTMENTS[adjustment_name(method)]
    try:
        adjusted = np.array(pvalues, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"pvalues must be numbers; got {shown(pvalues)}", "pvalues") from None
    if (wrong := adjusted[(adjusted < 0) | (adjusted > 1)]).size:
        raise InputError(f"a p-value lies from 0 to 1; got {wrong[0]:g}", "pvalues")
    columns = _columns_by_row(pvalues, adjusted)
    if columns is None or not _is_square_of_pairs(square := adjusted[:, columns]):
        return _of_known(adjustment, adjusted)

    upper = np.triu_indices(len(square), 1)
    once = np.zeros(square.shape)
    once[upper] = _of_known(adjustment, np.fmin(square, square.T)[upper])
    is_pair = ~np.isnan(square) & ~np.eye(len(square), dtype=bool)
    adjusted[:, columns] = np.where(is_pair, once + once.T, square)
    return adjusted


def _columns_by_row(pvalues: Any, numbers: Floats) -> list[int] | None:
    """For a square, the column that stands for the same group as each row."""
    if numbers.ndim != 2 or not 1 < len(numbers) == numbers.shape[1]:
        return None
    if is_frame(pvalues):
        rows, columns = list(getattr(pvalues, "index", ())), list(pvalues.columns)
        if len(set(rows)) == len(numbers) and set(rows) == set(columns):
            return [columns.index(row) for row in rows]
    return list(range(len(numbers)))


def _is_square_of_pairs(square: Floats) -> bool:
    """Whether it is symmetric as far as it is filled, about a diagonal that holds no tests."""
    diagonal = np.nan_to_num(np.diag(square), nan=1.0)
    mirrored = np.isclose(square, square.T, rtol=1e-9, atol=0) | np.isnan(square + square.T)
    return bool(mirrored.all() and ((diagonal == 1).all() or (diagonal == 0).all()))


def _of_known(adjustment: Adjustment, pvalues: Floats) -> Floats:
    """Adjust those that are not NaN. Where all the pairs count, the others found nothing."""
    counted = ~np.isnan(pvalues)
    if adjustment.of_all_pairs and pvalues.ndim == 1 and _groups_with(len(pvalues)):
        counted = np.ones(len(pvalues), np.bool_)
    adjusted = pvalues.copy()
    if counted.any():
        adjusted[counted] = adjustment.apply(np.nan_to_num(pvalues[counted], nan=1.0))
    return np.where(np.isnan(pvalues), np.nan, adjusted)
