"""A critical value as cells, with no digit that its error does not support; and its footnotes."""

import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from cvtables.families.continuous.table import is_linear
from cvtables.families.family import Family
from cvtables.families.grid import Grid, Key
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.tables.cells import DASH, Cell, Notation, Number, fixed, probability
from cvtables.wording import rounded_down, supported_decimals

SIMULATED = "*"
ASYMPTOTIC = "†"
FAR = "§"
CROWDED = "‡"
"""The mark of a value that rounds to the same digits as the attainable value below it."""

_MARKS = {"permutation": SIMULATED, "asymptotic": ASYMPTOTIC, "splitting": FAR, "bound": FAR}

_ASYMPTOTIC_DECIMALS = 2  # for a statistic whose attainable values are whole numbers
_ATTAINABLE_DIGITS = 10  # significant ones: `rounded_down` works from twelve
STANDARD_ERRORS = 3.3  # in half the width of a 99.9% interval
_PRINTED_ROW_ERROR = 1e-10  # relative, of the rows between which the linear rule interpolates

Rounding = Literal["down", "nearest"]


_METHODS = {
    "integration": "Values come from numerical integration, and are rounded once.",
    "closed-form": "Values are computed from the t, F or χ² distribution, and are rounded once.",
}
_RULES = {
    "conservative": "Each value is the {extreme} attainable one whose size, the probability of "
    "{outcomes}, is at most α (the conservative rule).",
    "nearest": "Each value is the attainable one whose size, the probability of {outcomes}, is "
    "nearest to α, and may exceed it (the nearest rule).",
}
_DISCRETE = "The table assumes no ties, and is not for interpolation."
_ROUNDINGS = {
    "down": "Attainable values are rounded down, so that each still rejects its own outcome. "
    "Sizes belong to the unrounded values.",
    "nearest": "Values are rounded to the nearest, so a statistic must be rounded to as many "
    "decimals before it is compared with them. Sizes belong to the unrounded values.",
}
_SYMBOLS = {"df": "df", "df1": "df₁", "df2": "df₂"}
_GOOD_ENOUGH = 0.005  # the relative error of a value that is interpolated from its neighbours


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
    if result.is_attainable:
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
    mark = _MARKS.get(result.method, "")
    return PrintedValue(result, fixed(result.value, decimals, mark), "", "", shortened, linear)


def size_cell(size: float, alpha: float, draws: int | None) -> Number:
    """Four decimals, or three digits at a small level. A simulated size may have fewer."""
    decimals = max(4, 2 - _magnitude(alpha))
    if draws is not None:
        decimals = _decimals_to(size_margin(size, draws), decimals)
    return probability(size, decimals)


def size_margin(size: float, draws: int) -> float:
    """About half the width of a simulated size's 99.9% interval."""
    return STANDARD_ERRORS * math.sqrt(max(size * (1 - size), 1 / draws) / draws)


def attainable(
    result: CriticalValue, alpha: float, wanted: int, rounding: Rounding = "down"
) -> PrintedValue:
    """A discrete critical value with its size, or a dash with the least size that there is."""
    mark = _MARKS.get(result.method, "")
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


def family_notes(grid: Grid, printed: Mapping[Key, PrintedValue]) -> list[str]:
    """The notes of a family's table. The last one names the source."""
    family, values = grid.family, list(printed.values())
    notes = [f"{_rejection(grid)} The scale is {family.scale}."]
    if family.discrete:
        notes += rank_notes(values, grid.options["rule"])
    else:
        methods = dict.fromkeys(_METHODS[value.result.method] for value in values)
        notes.append(" ".join([*methods, *_interpolation(grid, printed)]))
    if any(value.shortened for value in values):
        notes.append("A value has fewer decimals where its numerical error supports no more.")
    return [*map(Notation, notes), f"The statistic follows {family.reference}."]


def rank_notes(printed: Sequence[PrintedValue], rule: str) -> Iterator[str]:
    """The notes on discrete values: the `rule` that chose them, and each mark that they bear."""
    methods = {value.result.method for value in printed}
    if methods != {"asymptotic"}:
        lower = any(value.result.lower is not None for value in printed)
        chosen = _RULES[rule].format(
            extreme="largest" if lower else "smallest",
            outcomes=f"that value or {'less' if lower else 'more'}",
        )
        which = "Values" if methods == {"exact"} else "Unmarked values"
        note = f"{chosen} {_DISCRETE}"
        if "exact" in methods:
            note += f" {which} are exact, from a count of every arrangement."
        yield note
    yield from sorted({_ROUNDINGS[value.rounding] for value in printed if value.rounding})
    if any(math.isinf(value.result.value) for value in printed):
        yield (
            f"{DASH} No outcome is rare enough to reject. "
            "The smallest size that can be reached is in parentheses."
        )
    if "permutation" in methods:
        yield simulation_note([value.result for value in printed])
    if methods & {"splitting", "bound"}:
        yield (
            f"{FAR} Too far out for permutations. The size is estimated by splitting, or bounded "
            "by the sum of the pairs' tails, and is good to a factor of about 1.5."
        )
    margins = [value.margin.text for value in printed if isinstance(value.margin, Number)]
    if margins:
        note = (
            "± The draws do not settle this value: its 99.9% interval extends this far, and its "
            "last digit is uncertain. A statistic within that margin is borderline."
        )
        if "∞" in margins:
            note += " A margin of ∞ leaves open whether any outcome is rare enough."
        yield note
    if "asymptotic" in methods:
        yield (
            f"{ASYMPTOTIC} From the asymptotic distribution, so the size is only about α. The "
            "digits are those of the approximation, and do not allow for its bias."
        )
    if any(CROWDED in value.value.mark for value in printed):
        yield (
            f"{CROWDED} A smaller attainable value rounds to the same digits, so a statistic with "
            "these digits must be compared with the unrounded value."
        )


def simulation_note(results: Sequence[CriticalValue], sizes: bool = True) -> str:
    """Explain the mark on the results that were simulated, and how good their `sizes` are."""
    draws = sorted({result.draws for result in results if result.draws is not None})
    seeds = ", ".join(sorted({str(r.seed) for r in results if r.draws is not None}))
    count = f"{draws[0]:,}" if len(draws) == 1 else f"{draws[0]:,} to {draws[-1]:,}"
    margin = max(
        size_margin(result.size or (result.below.size if result.below else 0.0), result.draws)
        for result in results
        if result.draws is not None
    )
    note = f"{SIMULATED} Simulated, from {count} random permutations (seed {seeds})."
    bound = f" These sizes are good to about {margin:.2g} or better, with 99.9% confidence."
    return Notation(note + bound if sizes else note)


def _rejection(grid: Grid) -> str:
    """How to use a tabled value, for the sides that the table has."""
    family, sides = grid.family, set(grid.axes.get("sides", ()))
    side = "most" if family.small_rejects else "least"
    if family.splits_alpha and 2 in sides:
        return (
            f"Reject when the statistic is at {side} the tabled value. A two-sided test takes each "
            "side at α/2, so its size can be a little under α."
        )
    if family.centre is not None:
        uses = {
            2: f"A two-sided test takes the smaller of the two {family.symbol}, and its size "
            "counts both tails.",
            1: f"A one-sided test takes the {family.symbol} that the alternative makes small.",
        }
        advice = (text for side, text in uses.items() if side in sides)
        return " ".join(["Reject when the statistic is at most the tabled value.", *advice])
    if family.signed and sides == {1, 2}:
        return (
            "Reject when the statistic, or for two sides its absolute value, is at least the "
            "tabled value."
        )
    statistic = "the absolute value of the" if family.signed and sides != {1} else "the"
    return f"Reject when {statistic} statistic is at {side} the tabled value."


def _interpolation(grid: Grid, printed: Mapping[Key, PrintedValue]) -> Iterator[str]:
    distances = [value.result.error for value in printed.values() if value.linear]
    if distances:
        yield (
            "Where df is not one of 1 to 20, 24, 30, 40, 60, 120 and ∞, they are interpolated "
            "linearly in 1/df between those rows, as the papers do. The digits shown are that "
            f"rule's, and differ from the true values by up to {max(distances):.2g}."
        )
        return
    if any(value.result.source == "interpolated" for value in printed.values()):
        yield "Some are interpolated in 1/df by a high-order rule, good to 9 digits."
    yield from interpolation_advice(grid.axes, {k: v.result.value for k, v in printed.items()})


def interpolation_advice(
    axes: Mapping[str, Sequence[Any]], values: Mapping[tuple[Any, ...], float]
) -> Iterator[str]:
    """A sentence for each axis of df along which the rule works. A key holds each axis's value."""
    for place, (name, tabled) in enumerate(axes.items()):
        if name not in _SYMBOLS or math.inf not in tabled:
            continue
        dfs, least, worst = sorted(set(tabled)), None, 0.0
        for low, middle, high in reversed(list(zip(dfs, dfs[1:], dfs[2:], strict=False))):
            error = _largest_error(values, place, low, middle, high)
            if not error <= _GOOD_ENOUGH:
                break
            least, worst = low, max(worst, error)
        if least is not None:
            df, percent = _SYMBOLS[name], max(1, math.ceil(1000 * worst)) / 10
            yield (
                f"From {df} = {least:g} on, interpolate linearly in 1/{df}: that gives each of "
                f"those values from its two neighbours to within {percent:g}%."
            )


def _largest_error(
    values: Mapping[tuple[Any, ...], float], place: int, low: float, middle: float, high: float
) -> float:
    """The largest relative error at the `middle` df, if interpolated between `low` and `high`."""
    share = (1 / low - 1 / middle) / (1 / low - 1 / high)
    errors = [0.0]
    for key, value in values.items():
        if key[place] == middle:
            left, right = (values[*key[:place], df, *key[place + 1 :]] for df in (low, high))
            error = abs(left + share * (right - left) - value) / abs(value) if value else math.inf
            errors.append(math.inf if math.isnan(error) else error)
    return max(errors)
