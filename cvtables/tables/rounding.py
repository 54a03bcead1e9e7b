"""A critical value as cells: rounded once, with no digit that its error does not support."""

import dataclasses
import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from cvtables.families.continuous.table import is_linear
from cvtables.families.family import Family
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.tables.cells import DASH, Cell, Number, fixed, probability
from cvtables.wording import rounded_down, supported_decimals

SIMULATED = "*"
ASYMPTOTIC = "†"
CROWDED = "‡"
"""The mark of a value that rounds to the same digits as the attainable value below it."""

_ASYMPTOTIC_DECIMALS = 2  # for a statistic whose attainable values are whole numbers
_ATTAINABLE_DIGITS = 10  # significant ones: `rounded_down` works from twelve
_STANDARD_ERRORS = 3.3  # half the width of a 99.9% interval
_PRINTED_ROW_ERROR = 1e-10  # relative, of the rows between which the linear rule interpolates

Rounding = Literal["down", "nearest"]


@dataclass(frozen=True)
class PrintedValue:
    """A result and its cells.

    A discrete value has a `size`. One that the draws leave unsettled has a `margin` of error.

    `shortened` says that the error allowed fewer decimals than were asked for, `linear` that the
    papers' interpolation gave the value, and `rounding` how an attainable value lost digits.
    """

    result: CriticalValue
    value: Number
    margin: Cell = ""
    size: Cell = ""
    shortened: bool = False
    linear: bool = False
    rounding: Rounding | None = None

    def of_record(self, record: int) -> "PrintedValue":
        """The same, with its value linked to this record of the table."""
        return dataclasses.replace(self, value=dataclasses.replace(self.value, record=record))


def printed_value(
    family: Family, cell: Arguments, result: CriticalValue, digits: int | None = None
) -> PrintedValue:
    """`digits` are the decimals wanted; by default, those of the family's usual table.

    By default, too, a value of which those would leave one digit or none has three digits.
    """
    usual = family.layout.digits
    if result.lower is not None:  # textbooks print the value in the lower tail
        result = dataclasses.replace(result, value=result.lower)
    if result.method in ("exact", "permutation"):
        whole = usual == 0
        return attainable(result, cell["alpha"], usual if digits is None or whole else digits)
    wanted = (usual or _ASYMPTOTIC_DECIMALS) if digits is None else digits
    if digits is None and 0 < abs(result.value) < 10.0 ** (1 - wanted):  # a low point of chi-square
        wanted = 2 - _magnitude(result.value)
    linear = is_linear(cell)
    # The linear rule is asked for to reproduce a reader's arithmetic, so its digits are kept.
    error = result.value * _PRINTED_ROW_ERROR if linear else result.error
    decimals = supported_decimals(max(error, math.ulp(result.value)), wanted)
    shortened = decimals < wanted
    if decimals < 0:  # printed with a power of ten, and the decimals wanted
        decimals = min(decimals, wanted - _magnitude(result.value))
    mark = ASYMPTOTIC if result.method == "asymptotic" else ""
    return PrintedValue(result, fixed(result.value, decimals, mark), "", "", shortened, linear)


def size_cell(size: float, alpha: float, draws: int | None) -> Number:
    """Four decimals, or three digits at a small level. A simulated size may have fewer."""
    decimals = max(4, 2 - _magnitude(alpha))
    if draws is not None:
        decimals = _decimals_to(size_margin(size, draws), decimals)
    return probability(size, decimals)


def size_margin(size: float, draws: int) -> float:
    """About half the width of a simulated size's 99.9% interval."""
    return _STANDARD_ERRORS * math.sqrt(max(size * (1 - size), 1 / draws) / draws)


def attainable(
    result: CriticalValue, alpha: float, wanted: int, rounding: Rounding = "down"
) -> PrintedValue:
    """A discrete critical value with its size, or a dash with the least size that there is."""
    mark = "" if result.draws is None else SIMULATED
    if math.isinf(result.value):
        least = result.below and size_cell(result.below.size, alpha, result.draws)
        margin: Cell = fixed(math.inf, 0) if result.error else ""
        return PrintedValue(
            result, Number(DASH, mark), margin, Number(f"({least.text})") if least else ""
        )
    most = max(0, min(wanted, _ATTAINABLE_DIGITS - 1 - _magnitude(result.value)))
    decimals = _decimals_to(result.error, most)
    text = _rounded(result.value, decimals, rounding)
    margin = ""
    neighbour = result.below if result.lower is None else None  # it lies in the upper tail
    if result.error >= 10.0**-decimals:
        margin = _rounded_up(result.error + abs(result.value - float(text)), decimals)
    elif neighbour is not None and _rounded(neighbour.value, decimals, rounding) == text:
        mark += CROWDED
    changed = not math.isclose(float(text), result.value, rel_tol=1e-12)
    size = size_cell(result.size or 0.0, alpha, result.draws)
    return PrintedValue(
        result,
        Number(text, mark),
        margin,
        size,
        most < wanted,
        rounding=rounding if changed else None,
    )


def _decimals_to(margin: float, most: int) -> int:
    """An estimate that is printed with its margin ends at the margin's first digit."""
    return max(0, min(most, -_magnitude(margin))) if 0 < margin < math.inf else most


def _rounded(value: float, decimals: int, rounding: Rounding) -> str:
    if rounding == "nearest":
        return fixed(value, decimals).text
    return f"{Decimal(rounded_down(value, decimals)):z.{decimals}f}"


def _rounded_up(margin: float, decimals: int) -> Number:
    if math.isfinite(margin):
        margin = math.ceil(round(margin * 10**decimals, 6)) / 10**decimals
    return fixed(margin, decimals)


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0
