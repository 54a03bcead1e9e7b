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
"""The mark of a value that, once rounded, takes in the attainable value below it."""

_ASYMPTOTIC_DECIMALS = 2  # for a statistic whose attainable values are whole numbers
_ATTAINABLE_DIGITS = 10  # significant ones: `rounded_down` works from twelve
_STANDARD_ERRORS = 3.3  # the reach of a 99.9% interval
_PRINTED_ROW_ERROR = 1e-10  # relative, of the rows between which the linear rule interpolates

Rounding = Literal["down", "nearest"]


@dataclass(frozen=True)
class Readout:
    """A result and its cells. A discrete value has a `size`, and an unsettled one a `reach`.

    `shortened` says that the error allowed fewer decimals than were asked for, `linear` that the
    papers' interpolation gave the value, and `rounding` how an attainable value lost digits.
    """

    result: CriticalValue
    value: Number
    reach: Cell = ""
    size: Cell = ""
    shortened: bool = False
    linear: bool = False
    rounding: Rounding | None = None

    def of_record(self, record: int) -> "Readout":
        return dataclasses.replace(self, value=dataclasses.replace(self.value, record=record))


def read_out(
    family: Family, cell: Arguments, result: CriticalValue, digits: int | None = None
) -> Readout:
    """`digits` are the decimals wanted; by default, those of the family's usual table."""
    usual = family.layout.digits
    if result.lower is not None:  # textbooks print the value in the lower tail
        result = dataclasses.replace(result, value=result.lower)
    if result.method in ("exact", "permutation"):
        whole = usual == 0
        return attainable(result, cell["alpha"], usual if digits is None or whole else digits)
    wanted = (usual or _ASYMPTOTIC_DECIMALS) if digits is None else digits
    linear = is_linear(cell)
    # The linear rule is asked for to reproduce a reader's arithmetic, so its digits are kept.
    error = result.value * _PRINTED_ROW_ERROR if linear else result.error
    decimals = supported_decimals(max(error, math.ulp(result.value)), wanted)
    shortened = decimals < wanted
    if decimals < 0:  # printed with a power of ten, and the decimals wanted
        decimals = min(decimals, wanted - _magnitude(result.value))
    mark = ASYMPTOTIC if result.method == "asymptotic" else ""
    return Readout(result, fixed(result.value, decimals, mark), "", "", shortened, linear)


def size_cell(size: float, alpha: float, draws: int | None) -> Number:
    """Four decimals, or three digits at a small level. A simulated size may have fewer."""
    decimals = max(4, 2 - _magnitude(alpha))
    if draws is not None:
        decimals = _decimals_to(size_reach(size, draws), decimals)
    return probability(size, decimals)


def size_reach(size: float, draws: int) -> float:
    """About half the width of a simulated size's 99.9% interval."""
    return _STANDARD_ERRORS * math.sqrt(max(size * (1 - size), 1 / draws) / draws)


def attainable(
    result: CriticalValue, alpha: float, wanted: int, rounding: Rounding = "down"
) -> Readout:
    """A value of a discrete law, with its size. Where there is none, the least size instead."""
    mark = "" if result.draws is None else SIMULATED
    if math.isinf(result.value):
        least = result.below and size_cell(result.below.size, alpha, result.draws)
        reach: Cell = fixed(math.inf, 0) if result.error else ""
        return Readout(
            result, Number(DASH, mark), reach, Number(f"({least.text})") if least else ""
        )
    most = max(0, min(wanted, _ATTAINABLE_DIGITS - 1 - _magnitude(result.value)))
    decimals = _decimals_to(result.error, most)
    text = _rounded(result.value, decimals, rounding)
    reach = ""
    if result.error >= 10.0**-decimals:
        reach = _rounded_up(result.error + abs(result.value - float(text)), decimals)
    elif result.below is not None and _rounded(result.below.value, decimals, rounding) == text:
        mark += CROWDED
    changed = not math.isclose(float(text), result.value, rel_tol=1e-12)
    size = size_cell(result.size or 0.0, alpha, result.draws)
    return Readout(
        result,
        Number(text, mark),
        reach,
        size,
        most < wanted,
        rounding=rounding if changed else None,
    )


def _decimals_to(reach: float, most: int) -> int:
    """An estimate that is printed with its reach ends at the reach's first digit."""
    return max(0, min(most, -_magnitude(reach))) if 0 < reach < math.inf else most


def _rounded(value: float, decimals: int, rounding: Rounding) -> str:
    if rounding == "nearest":
        return fixed(value, decimals).text
    return f"{Decimal(rounded_down(value, decimals)):z.{decimals}f}"


def _rounded_up(reach: float, decimals: int) -> Number:
    if math.isfinite(reach):
        reach = math.ceil(round(reach * 10**decimals, 6)) / 10**decimals
    return fixed(reach, decimals)


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0
