"""Classical tables: Harter's of the range, and those that books and programs reprint wrongly."""

import dataclasses
import math
from decimal import Decimal
from functools import partial
from typing import Any

from cvtables.families import FAMILIES
from cvtables.families.normal import studentized_range
from cvtables.families.normal.conventions import CLASSICAL_ROWS
from cvtables.papers.entry import Erratum, Paper, errata_table
from cvtables.results import CriticalValue
from cvtables.tables import (
    Cell,
    Column,
    Notation,
    Number,
    Panel,
    Table,
    exactly,
    family_table,
    fixed,
)

_STEEL_ALPHA = 0.05
_STEEL_SIZES = range(4, 11)
_STEEL_MISPRINTED = {4: "11", 5: "18"}  # the rank sum, by n
_DIXON_MISPRINTED = {
    (0.1, 6): "0.560", (0.05, 6): "0.625", (0.01, 4): "0.926", (0.01, 5): "0.821",
    (0.01, 6): "0.740", (0.01, 7): "0.680", (0.01, 9): "0.598", (0.01, 10): "0.568",
}  # fmt: skip


def _reprinted(
    family: str,
    source: str,
    axes: dict[str, Any],
    misprinted: dict[str, dict[str, Any]],
    note: str,
) -> Paper:
    """A family's table over `axes`. `misprinted` gives the arguments of each wrong value."""

    def errata() -> Table:
        found = []
        for printed, where in misprinted.items():
            result = FAMILIES[family].critical(**where)
            found.append(Erratum(where, printed, result.value, result))
        return errata_table(family, source, found, 4, [note])

    description = source[0].upper() + source[1:]
    build = partial(family_table, FAMILIES[family], axes)
    return Paper(family, description, build, errata, families=(family,))


def _steel(n: int) -> tuple[int, CriticalValue]:
    """The largest rank sum of a treatment that rejects, and the lookup of its z."""
    z = FAMILIES["steel"].critical(_STEEL_ALPHA, sizes=(n, n, n), sides=1)
    return round(n * (2 * n + 1) / 2 - z.value * math.sqrt(n * n * (2 * n + 1) / 12)), z


def _steel_rank_sums() -> Table:
    found = {n: _steel(n) for n in _STEEL_SIZES}
    rows: list[list[Cell]] = [
        [exactly(n), exactly(rank_sum), fixed(z.size, 4)] for n, (rank_sum, z) in found.items()
    ]
    note = (
        "Each treatment is ranked together with the control. Reject when its rank sum is at most "
        "the tabled value. The size is exact, and assumes no ties."
    )
    return Table(
        title=Notation("Critical rank sums of Steel's test, for a control and two treatments of n"),
        subtitle=Notation(f"α = {_STEEL_ALPHA}, one-sided"),
        panels=[
            Panel([Column(Notation("n"), stub=True), Column("rank sum"), Column("size")], rows)
        ],
        notes=[note],
        records=[
            {"alpha": _STEEL_ALPHA, "k": 3, "n": n, "rank_sum": rank_sum, "size": z.size}
            for n, (rank_sum, z) in found.items()
        ],
    )


def _steel_errata() -> Table:
    found, sizes = [], []
    for n, printed in _STEEL_MISPRINTED.items():
        rank_sum, z = _steel(n)
        assert z.below is not None  # it belongs to the next rank sum up, which is the printed one
        found.append(Erratum({"treatments": 2, "n": n}, printed, rank_sum, z))
        sizes.append(f"{z.below.size:.6f} for n = {n}")
    note = "The EPA's rank sums exceed their one-sided level of 0.05: the size is "
    note += f"{' and '.join(sizes)}. The printed rank sums are inferred from those sizes, "
    note += "and were not seen in print."
    return errata_table("steel", "the EPA's table for Steel's test", found, 0, [note])


CLASSICAL = (
    _reprinted(
        "hartley",
        "Hartley's table of the maximum F ratio",
        {"alpha": (0.05, 0.01)},
        {"184": {"alpha": 0.01, "k": 6, "df": 3}, "361": {"alpha": 0.01, "k": 12, "df": 3}},
        "Textbooks reprint Hartley's table with values that are too small at α = 0.01 and df = 3.",
    ),
    _reprinted(
        "one-sided-range",
        "Hayter's table of the one-sided studentized range",
        {"alpha": 0.05},
        {"3.872": {"alpha": 0.05, "k": 3, "df": 5}},
        "Hayter's table, as the package PMCMRplus holds it, is off by up to 0.003. One cell is "
        "listed.",
    ),
    _reprinted(
        "max-modulus",
        "the table of the studentized maximum modulus",
        {"alpha": 0.05, "comparisons": "2..10"},
        {"8.83": {"alpha": 0.05, "comparisons": 9, "df": 2}},
        "The package WRS2 has two digits of one maximum modulus interchanged.",
    ),
    _reprinted(
        "dixon",
        "the table of Dixon's Q",
        {"alpha": (0.1, 0.05, 0.01), "n": "3..10"},
        {printed: {"alpha": alpha, "n": n} for (alpha, n), printed in _DIXON_MISPRINTED.items()},
        "Dixon's r10 for two sides, as it is commonly reprinted for n = 3 to 10. The cells that "
        "are off by more than 0.001 are listed.",
    ),
    Paper(
        "steel",
        "The EPA's table of rank sums for Steel's test",
        _steel_rank_sums,
        _steel_errata,
        families=("steel",),
    ),
)


_AXES = {
    "alpha": "0.1,0.05,0.025,0.01,0.005,0.001",
    "k": "2..20,22,24,26,28,30,32,34,36,38,40,50,60,70,80,90,100",
    "df": CLASSICAL_ROWS,
}
_SIGNIFICANT_DIGITS = 4


def percentage_points() -> Table:
    table = family_table(studentized_range.FAMILY, _AXES)

    def rounded(cell: Cell) -> Cell:
        """Round to significant digits from the full value, so that nothing is rounded twice."""
        if not isinstance(cell, Number) or cell.record is None:
            return cell
        value = Decimal(f"{table.records[cell.record]['value']:.{_SIGNIFICANT_DIGITS - 1}e}")
        return dataclasses.replace(cell, text=f"{value:f}")

    return dataclasses.replace(
        table,
        title=Notation("Upper percentage points of the studentized range q, after Harter"),
        panels=[
            dataclasses.replace(panel, rows=[list(map(rounded, row)) for row in panel.rows])
            for panel in table.panels
        ],
    )
