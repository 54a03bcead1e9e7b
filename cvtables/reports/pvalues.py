"""P-values as cells, each with no more digits than its error supports."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context

import numpy as np

from cvtables.tables.cells import SMALLEST_FIXED, Number, fixed, probability
from cvtables.tables.columnar import CellColumn
from cvtables.wording import supported_decimals

_DECIMALS = 4
_LEAST_P = 1e-280  # below this, tails underflow
_STANDARD_ERRORS = 3.3  # in the error of a simulated p-value, which is that of a 99.9% interval


def pvalue_cell(p: float | None, error: float | None = None, draws: int | None = None) -> Number:
    """A p-value whose last digit is no finer than its error, or its standard error if simulated.

    It is a bound, such as "<0.0008", where even its first digit is unknown. That is so if few or
    none of the `draws` reached the statistic.
    """
    if p is None or math.isnan(p):
        return probability(None)
    error = error or 0.0
    if p + error < _LEAST_P:
        return Number(f"<{_LEAST_P:g}")
    if draws and p <= 1 / draws:
        error = max(error, p)
    if error >= p:
        bound = min(1.0, float(Context(1, ROUND_CEILING).create_decimal(f"{p + error:.12g}")))
        return Number(f"<{bound:.0e}" if bound < SMALLEST_FIXED else f"<{bound:g}")
    first = -math.floor(math.log10(p))  # the decimal that holds the first digit
    supported = supported_decimals(error / _STANDARD_ERRORS if draws else error, first + _DECIMALS)
    if p < SMALLEST_FIXED:
        return Number(f"{p:.1e}" if supported > first else f"{p:.0e}")
    return fixed(p, min(_DECIMALS, max(supported, first, 1)))


def pvalue_column(
    pvalues: Sequence[float | None], errors: Sequence[float | None], draws: Sequence[int | None]
) -> CellColumn:
    """The `pvalue_cell` of each. Those that are good to all printed digits are rounded together."""
    p, error = np.array(pvalues, dtype=float), np.array(errors, dtype=float)
    with np.errstate(all="ignore"):
        decimals = np.where(p < SMALLEST_FIXED, 1 - np.floor(np.log10(p)), _DECIMALS)
        rough = (error > 10.0**-decimals) | (error >= p) | np.array(draws, dtype=bool)
    rough &= p + error >= _LEAST_P
    rows = np.flatnonzero(rough).tolist()
    others = CellColumn.showing(
        [(pvalues[n], errors[n], draws[n]) for n in rows], lambda given: pvalue_cell(*given)
    )
    precise = CellColumn.rounding(p[~rough], decimals[~rough], pvalue_cell)
    codes = np.empty(len(p), np.intp)
    codes[~rough], codes[rough] = precise.codes, others.codes + len(precise.distinct)
    return CellColumn([*precise.distinct, *others.distinct], codes)
