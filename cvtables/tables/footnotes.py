"""What a table says about its values: how they were found, and how to read them."""

import math
from collections.abc import Iterator, Mapping, Sequence

from cvtables.families.grid import Grid, Key
from cvtables.results import CriticalValue
from cvtables.tables.cells import DASH, Number
from cvtables.tables.interpolation import interpolation_advice
from cvtables.tables.notation import Notation
from cvtables.tables.rounding import ASYMPTOTIC, CROWDED, SIMULATED, PrintedValue, size_margin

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
        method = f"{which} are exact, from a count of every arrangement." * ("exact" in methods)
        yield f"{chosen} {_DISCRETE} {method}".rstrip()
    yield from sorted({_ROUNDINGS[value.rounding] for value in printed if value.rounding})
    if any(math.isinf(value.result.value) for value in printed):
        yield (
            f"{DASH} No outcome is rare enough to reject. "
            "The smallest size that can be reached is in parentheses."
        )
    if "permutation" in methods:
        yield simulation_note([value.result for value in printed])
    margins = [value.margin.text for value in printed if isinstance(value.margin, Number)]
    if margins:
        yield (
            "± The draws do not settle this value: its 99.9% interval extends this far, and its "
            "last digit is uncertain. A statistic within that margin is borderline."
        ) + " A margin of ∞ leaves open whether any outcome is rare enough." * ("∞" in margins)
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
    return f"Reject when {statistic} statistic is at least the tabled value."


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
