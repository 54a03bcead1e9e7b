"""A comparison as a table for print."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from typing import Any, Literal, get_args

import numpy as np

from cvtables.messages import unknown_name
from cvtables.reports.exports import group_records, verdict_records
from cvtables.reports.findings import Findings, Group, Omnibus, Pair
from cvtables.tables import Cell, Column, Notation, Number, Panel, Table, exactly, fixed
from cvtables.tables.cells import SMALLEST_FIXED, probability
from cvtables.tables.values import STANDARD_ERRORS
from cvtables.wording import describe_critical, supported_decimals
from cvtables_generators.arrays import Floats

Part = Literal["groups", "pairs"]
PARTS: tuple[str, ...] = get_args(Part)
"""What can be printed or exported by itself."""

CENTRE_NAMES = {"mean": "mean", "median": "median", "mean_rank": "mean rank"}

CONTROLS = {
    "familywise": "controls the familywise error rate",
    "approximate familywise": "controls the familywise error rate approximately",
    "weak familywise": "controls the familywise error rate only if no groups differ",
    "false discovery": "controls the false discovery rate",
    "per comparison": "controls the error rate of each comparison, and not the familywise rate",
    "joint coverage": "controls the joint coverage of the intervals, and not the familywise rate",
    "none": "does not control the familywise error rate",
}
_STATISTIC_DECIMALS = 3
_EFFECT_DECIMALS = 2
_DIGITS = 4  # significant, of a typical difference
_MOST_DECIMALS = 8  # smaller units are written with a power of ten


_P_DECIMALS = 4
_VAGUE = 100  # an interval so many times as wide as another does not choose the decimals
_LEAST_P = 1e-280  # below this, tails underflow


def comparison_table(result: Findings, part: str | None = None) -> Table:
    """The whole result, or one of its `PARTS`. The records are the pairs, or else the groups."""
    if part is not None and part not in PARTS:
        raise unknown_name("part of a result", part, PARTS, "part")
    units = _Units.of(_informative_estimates(result))
    panels, notes = [], []
    if result.omnibus is not None and part is None:
        panels.append(_omnibus_panel(result.omnibus))
    if part != "pairs":
        panels.append(_group_panel(result, units))
    if result.pairs and part != "groups":
        panels.append(_pair_panel(result, units))
        if result.scale.ratio:
            panels.append(_ratio_panel(result))
        notes.append(_legend(result))
        if any(pair.critical is not None for pair in result.pairs):
            notes.append(_provenance(result))
    if result.groups[0].letters is not None and part != "pairs":
        notes.append("Groups that share a letter are not declared different.")
    records = group_records(result) if part == "groups" else verdict_records(result)
    subtitle = level(result)
    if result.pairs:
        subtitle += f"; {CONTROLS[result.controls]}"
    notes += result.notes
    return Table(result.title, panels, notes, records, Notation(subtitle), result.source)


def level(result: Findings) -> str:
    second = "" if result.second_alpha is None else f", and {result.second_alpha:g} for the pairs"
    return f"α = {result.alpha:g}{second}"


def ranked_groups(result: Findings) -> list[Group]:
    """From the highest or the best, as the letters run. Without pairs, in their own order."""
    if not result.pairs:
        return list(result.groups)
    centre, sign = result.scale.centre, 1 if result.least_first else -1
    return sorted(result.groups, key=lambda g: (sign * getattr(g, centre), -g.mean, g.name))


@dataclass(frozen=True)
class _Units:
    """Rounds numbers in the units of the data to the decimals that suit a typical difference."""

    typical: float

    @classmethod
    def of(cls, differences: Floats) -> "_Units":
        sizes = np.abs(differences[(differences != 0) & np.isfinite(differences)])
        upper_quartile = 3 * len(sizes) // 4
        return cls(np.partition(sizes, upper_quartile).item(upper_quartile) if len(sizes) else 1.0)

    @functools.cached_property
    def decimals(self) -> int:
        return max(0, _DIGITS - 1 - math.floor(math.log10(self.typical)))

    @property
    def with_powers(self) -> bool:
        return self.decimals > _MOST_DECIMALS or self.typical > 1e15

    def cell(self, value: float | None) -> Number:
        if value and math.isfinite(value) and self.with_powers:
            extra = max(0, math.floor(math.log10(abs(value)) - math.log10(self.typical)))
            return Number(f"{value:.{min(_DIGITS - 1 + extra, 15)}e}")
        return fixed(value, self.decimals if self.decimals <= _MOST_DECIMALS else 0)


def _informative_estimates(result: Findings) -> Floats:
    """The pairs' differences and limits, but for those whose intervals say next to nothing."""
    estimates = [(pair.difference, pair.low, pair.high) for pair in result.pairs]
    numbers = np.array(estimates, dtype=float).reshape(-1, 3)
    with np.errstate(invalid="ignore"):
        margins = np.nan_to_num(np.abs(numbers - numbers[:, :1]), posinf=0.0).max(axis=1)
    return np.ravel(numbers[margins <= _VAGUE * margins[margins > 0].min(initial=np.inf)])


def _omnibus_panel(test: Omnibus) -> Panel:
    df = ", ".join(exactly(round(df, 2)).text for df in test.df)
    method = test.method
    if test.pvalue_method not in ("", method):
        method = Notation(f"{method}; p: {test.pvalue_method}")
    cells: dict[str, Cell] = {
        "statistic": fixed(test.statistic, _STATISTIC_DECIMALS),
        "critical": fixed(test.critical, _STATISTIC_DECIMALS),
        Notation("p"): pvalue_cell(test.pvalue, test.pvalue_error, test.pvalue_draws),
        "significant": _verdict(test.significant),
        "method": method,
    }
    ends_in_a_symbol = len(test.name.split()[-1]) == 1
    name = test.name
    if df:
        name += f"({df})" if ends_in_a_symbol else f", {df} df"
    body = {heading: [cell] for heading, cell in cells.items()}
    return _panel({"overall test": [Notation(name)]}, body)


def _group_panel(result: Findings, units: _Units) -> Panel:
    centre, groups = result.scale.centre, ranked_groups(result)
    columns: dict[str, Sequence[Cell]] = {}
    if groups[0].n is not None:
        columns[Notation("n")] = [Number(str(group.n)) for group in groups]
    if centre == "median":  # the pairs may then estimate something else, such as a chance
        medians = np.array([group.median for group in groups], dtype=float)
        units = _Units.of(medians - medians.min() if np.ptp(medians) else medians)
    shown = (lambda x: fixed(x, 2)) if centre == "mean_rank" else units.cell
    columns[CENTRE_NAMES[centre]] = [shown(getattr(group, centre)) for group in groups]
    if centre == "mean" and any(group.standard_error is not None for group in groups):
        columns["standard error"] = [shown(group.standard_error) for group in groups]
    if groups[0].letters is not None:
        columns["letters"] = [group.letters or "" for group in groups]
    return _panel({"group": [group.name for group in groups]}, columns)


def _pair_panel(result: Findings, units: _Units) -> Panel:
    """What is the same for every pair is said once, in the panel's title."""
    pairs, symbol, shared = result.pairs, result.scale.symbol, []
    columns: dict[str, Sequence[Cell]] = {}
    columns[Notation("a − b")] = [units.cell(pair.difference) for pair in pairs]
    if any(pair.low is not None for pair in pairs):
        columns["low"] = [units.cell(pair.low) for pair in pairs]
        columns["high"] = [units.cell(pair.high) for pair in pairs]
    if any(pair.effect_size is not None for pair in pairs):
        columns["effect"] = [fixed(pair.effect_size, _EFFECT_DECIMALS) for pair in pairs]
    columns[Notation(symbol)] = [fixed(pair.statistic, _STATISTIC_DECIMALS) for pair in pairs]
    criticals = [fixed(pair.critical, _STATISTIC_DECIMALS) for pair in pairs]
    if any(critical != criticals[0] for critical in criticals):
        columns["critical"] = criticals
    elif pairs[0].critical is not None:
        shared.append(f"critical {symbol} = {criticals[0].text}")
    if any(pair.pvalue is not None for pair in pairs):
        columns[Notation("p")] = [
            pvalue_cell(pair.pvalue, pair.pvalue_error, pair.pvalue_draws) for pair in pairs
        ]
        methods = {pair.pvalue_method for pair in pairs if pair.pvalue_method}
        if len(methods) > 1:
            columns[Notation("p by")] = [pair.pvalue_method or "" for pair in pairs]
        else:
            shared += [f"p-values: {method}" for method in methods]
        if draws := {pair.pvalue_draws for pair in pairs if pair.pvalue_draws}:
            fewest, most = min(draws), max(draws)
            shared.append(f"{fewest:,} to {most:,} draws" if fewest < most else f"{most:,} draws")
    columns["differ"] = [_verdict(pair.significant) for pair in pairs]
    return _panel(_pair_stubs(pairs), columns, Notation("; ".join(shared)))


def _ratio_panel(result: Findings) -> Panel:
    def cell(ratio: float | None) -> Number:
        if not ratio or math.isinf(ratio):
            return fixed(ratio, 0)
        return Number(f"{ratio:#.{_DIGITS}g}".removesuffix("."))

    pairs = result.pairs
    columns = {"ratio": [cell(pair.ratio) for pair in pairs]}
    if any(pair.ratio_low is not None for pair in pairs):
        columns["low"] = [cell(pair.ratio_low) for pair in pairs]
        columns["high"] = [cell(pair.ratio_high) for pair in pairs]
    return _panel(_pair_stubs(pairs), columns)


def _pair_stubs(pairs: Sequence[Pair]) -> dict[str, list[Cell]]:
    return {Notation("a"): [pair.a for pair in pairs], Notation("b"): [pair.b for pair in pairs]}


def _panel(
    stubs: Mapping[Any, Sequence[Cell]], body: Mapping[Any, Sequence[Cell]], title: str = ""
) -> Panel:
    """A panel from the cells below each heading."""
    columns = [*(Column(heading, stub=True) for heading in stubs), *map(Column, body)]
    rows = list(zip(*stubs.values(), *body.values(), strict=True))
    return Panel(columns, rows, title, divisible=False)


def _verdict(significant: bool) -> str:
    return "yes" if significant else "no"


def _legend(result: Findings) -> str:
    scale = result.scale
    legend = f"a − b is the {scale.difference}, and {scale.symbol} is {scale.meaning}."
    if any(pair.effect_size is not None for pair in result.pairs):
        legend += f" The effect size is {scale.effect}."
    if scale.ratio:
        legend += f" The last panel gives the {scale.ratio}, of the first group to the second."
    return Notation(legend)


def _provenance(result: Findings) -> str:
    lookup = result.lookup
    if lookup is None:
        names = {"range": "asymptotic, by the studentized range"}
        return f"Critical values: {names.get(result.method, result.method)}."
    # The last line says how the value was found. For a discrete one, the second gives its size.
    lines = describe_critical(result.scale.symbol, lookup)
    unsettled = lookup.draws is not None and 0 < lookup.error < abs(lookup.value) < math.inf
    margin = f", and may be off by {lookup.error / abs(lookup.value):.2%}" if unsettled else ""
    size = lines[1:2] if len(lines) > 2 and lookup.is_attainable else []
    return Notation(f"Critical value: {'; '.join([lines[-1] + margin, *size])}.")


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
    supported = supported_decimals(error / STANDARD_ERRORS if draws else error, first + _P_DECIMALS)
    if p < SMALLEST_FIXED:
        return Number(f"{p:.1e}" if supported > first else f"{p:.0e}")
    return fixed(p, min(_P_DECIMALS, max(supported, first, 1)))
