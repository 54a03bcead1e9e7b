"""A comparison as a table for print."""

import math
from collections.abc import Callable, Sequence

from cvtables.reports.findings import Findings, Group, Omnibus
from cvtables.tables import Cell, Column, Notation, Number, Panel, Table, fixed, probability
from cvtables.wording import describe_critical

CENTRE_NAMES = {"mean": "mean", "median": "median", "mean_rank": "mean rank"}

_STATISTIC_DECIMALS = 3
_DIGITS = 4  # significant, of a typical difference
_MOST_DECIMALS = 8  # smaller units are written with a power of ten
_LEAST_P = 1e-280  # below this, tails underflow


def comparison_table(result: Findings) -> Table:
    scale, in_units = result.scale, _in_units(result)
    panels = [_group_panel(result, in_units), _pair_panel(result, in_units)]
    if result.omnibus is not None:
        panels.insert(0, _omnibus_panel(result.omnibus))
    legend = f"a − b is the {scale.difference}, and {scale.symbol} is {scale.meaning}."
    notes = [legend, _provenance(result)]
    if result.groups[0].letters is not None:
        notes.append("Groups that share a letter are not declared different.")
    records = [pair.record() for pair in result.pairs]
    return Table(result.title, panels, [*notes, *result.notes], records, level(result))


def level(result: Findings) -> Notation:
    return Notation(f"α = {result.alpha:g}")


def ranked_groups(result: Findings) -> list[Group]:
    """From the highest down, as the letters run."""
    centre = result.scale.centre
    return sorted(result.groups, key=lambda g: (-getattr(g, centre), -g.mean, g.name))


def _omnibus_panel(test: Omnibus) -> Panel:
    headings = ("statistic", "critical", Notation("p"), "significant", "method")
    numbers = [fixed(x, _STATISTIC_DECIMALS) for x in (test.statistic, test.critical)]
    verdict = "yes" if test.significant else "no"
    row: list[Cell] = [test.name, *numbers, _pvalue(test.pvalue, test.method), verdict, test.method]
    return Panel([Column("overall test", stub=True), *map(Column, headings)], [row])


def _group_panel(result: Findings, in_units: Callable[[float | None], Number]) -> Panel:
    centre, groups = result.scale.centre, ranked_groups(result)
    columns: dict[str, Sequence[Cell]] = {}
    if groups[0].n is not None:
        columns[Notation("n")] = [Number(str(group.n)) for group in groups]
    shown = (lambda x: fixed(x, 2)) if centre == "mean_rank" else in_units
    columns[CENTRE_NAMES[centre]] = [shown(getattr(group, centre)) for group in groups]
    if groups[0].letters is not None:
        columns["letters"] = [group.letters or "" for group in groups]
    return _panel({"group": [group.name for group in groups]}, columns)


def _pair_panel(result: Findings, in_units: Callable[[float | None], Number]) -> Panel:
    pairs = result.pairs
    columns: dict[str, Sequence[Cell]] = {"a − b": [in_units(pair.difference) for pair in pairs]}
    if any(pair.low is not None for pair in pairs):
        columns["low"] = [in_units(pair.low) for pair in pairs]
        columns["high"] = [in_units(pair.high) for pair in pairs]
    columns[Notation(result.scale.symbol)] = [
        fixed(p.statistic, _STATISTIC_DECIMALS) for p in pairs
    ]
    columns["critical"] = [fixed(pair.critical, _STATISTIC_DECIMALS) for pair in pairs]
    if any(pair.pvalue is not None for pair in pairs):
        columns[Notation("p")] = [_pvalue(pair.pvalue, result.method) for pair in pairs]
    columns["differ"] = ["yes" if pair.significant else "no" for pair in pairs]
    return _panel({"a": [pair.a for pair in pairs], "b": [pair.b for pair in pairs]}, columns)


def _panel(stubs: dict[str, Sequence[Cell]], body: dict[str, Sequence[Cell]]) -> Panel:
    columns = [*(Column(heading, stub=True) for heading in stubs), *map(Column, body)]
    return Panel(columns, list(zip(*stubs.values(), *body.values(), strict=True)))


def _pvalue(p: float | None, method: str) -> Number:
    """Permutations support fewer digits, and do not resolve the far tail."""
    if p is not None and "permutation" in method:
        return Number("<0.0001") if p < 1e-4 else fixed(p, 4 if p < 0.01 else 3)
    return Number(f"<{_LEAST_P:g}") if p is not None and p < _LEAST_P else probability(p)


def _in_units(result: Findings) -> Callable[[float | None], Number]:
    """Rounds what is in the units of the differences, all to the same place."""
    sizes = [
        abs(x)
        for pair in result.pairs
        for x in (pair.difference, pair.low, pair.high)
        if x and math.isfinite(x)
    ]
    typical = sorted(sizes)[3 * len(sizes) // 4] if sizes else 1.0
    decimals = max(0, _DIGITS - 1 - math.floor(math.log10(typical)))

    def shown(value: float | None) -> Number:
        if value and math.isfinite(value) and (decimals > _MOST_DECIMALS or typical > 1e15):
            extra = max(0, math.floor(math.log10(abs(value) / typical)))
            return Number(f"{value:.{min(_DIGITS - 1 + extra, 15)}e}")
        return fixed(value, decimals if decimals <= _MOST_DECIMALS else 0)

    return shown


def _provenance(result: Findings) -> str:
    lookup = result.lookup
    if lookup is None:
        names = {"range": "asymptotic, by the studentized range"}
        return f"Critical values: {names.get(result.method, result.method)}."
    # The last line says how the value was found; for a discrete law, the second gives its size.
    lines = describe_critical(result.scale.symbol, lookup)
    unsettled = lookup.draws is not None and 0 < lookup.error < abs(lookup.value) < math.inf
    reach = f", and may be off by {lookup.error / abs(lookup.value):.2%}" if unsettled else ""
    return f"Critical value: {'; '.join([lines[-1] + reach, *lines[1:-1][:1]])}."
