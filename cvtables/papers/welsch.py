"""Welsch (1972): the levels of Table I, and the critical values of Table II."""

import dataclasses
import math

from cvtables.families.grid import grid
from cvtables.families.normal import welsch
from cvtables.families.normal.conventions import CLASSICAL_ROWS_FROM_5
from cvtables.papers.entry import Erratum, errata_table, recomputed
from cvtables.tables import Cell, Column, Notation, Panel, Table, exactly, family_table, fixed

_ALPHA = 0.05
_MEANS = range(10, 1, -1)
_AXES = {"alpha": _ALPHA, "r": "2..10", "df": CLASSICAL_ROWS_FROM_5}
_RAISED = "*"

# The cells of Table II that are wrong in print, by (df, r, i).
# fmt: off
_MISPRINTED = {
    (5, 10, 5): "6.78", (6, 5, 5): "5.31", (7, 4, 3): "4.17", (7, 3, 3): "4.17",
    (8, 6, 2): "4.27", (9, 9, 9): "5.60", (10, 4, 2): "3.73", (12, 10, 10): "5.40",
    (14, 9, 2): "4.14", (17, 7, 7): "4.71", (17, 7, 6): "4.55", (17, 7, 5): "4.55",
    (17, 6, 2): "3.76", (18, 9, 3): "4.37", (20, 7, 2): "3.80", (20, 6, 2): "3.70",
    (60, 7, 6): "4.17", (60, 7, 5): "4.17", (120, 7, 5): "4.10", (math.inf, 8, 3): "3.83",
}
# fmt: on


def levels() -> Table:
    raised = _raised()
    cells = {(r, i): float(welsch.level(_ALPHA, r, i)) for r in _MEANS for i in range(r, 1, -1)}

    def cell(r: int, i: int) -> Cell:
        return fixed(cells[r, i], 4, _RAISED * ((r, i) in raised)) if i <= r else ""

    spanner = Notation("Total number of means (r)")
    columns = [Column(Notation("i"), stub=True), *(Column(str(r), (spanner,)) for r in _MEANS)]
    notes = (
        "A stretch of i among r means is tested at the level α·i/r, or at α for the two longest "
        "stretches. The paper writes k for i.",
        f"{_RAISED} At some df, the critical value is larger than this level requires, so that "
        "it is no smaller than the value for a shorter stretch.",
    )
    return Table(
        title="The level for each stretch of means, after Welsch (1972)",
        subtitle=Notation(f"α = {_ALPHA}"),
        panels=[Panel(columns, [[exactly(i), *(cell(r, i) for r in _MEANS)] for i in _MEANS])],
        notes=[*map(Notation, notes), recomputed("Table I")],
        records=[
            {"alpha": _ALPHA, "r": r, "i": i, "value": level, "raised": (r, i) in raised}
            for (r, i), level in cells.items()
        ],
    )


def critical_values() -> Table:
    table = family_table(welsch.FAMILY, _AXES)
    return dataclasses.replace(
        table,
        title=Notation("Critical values of B_i, after Welsch (1972)"),
        notes=[
            *table.notes[:-1],
            Notation(f"{recomputed('Table II')} It writes k for i, the size of the stretch."),
        ],
    )


def errata() -> Table:
    found = []
    for (df, r, i), printed in _MISPRINTED.items():
        result = welsch.FAMILY.critical(_ALPHA, r=r, i=i, df=df)
        found.append(Erratum({"df": df, "r": r, "i": i}, printed, result.value, result))
    note = (
        f"Welsch rounded to four digits and then to three, so these {len(found)} of his 990 "
        "values are one unit too high."
    )
    return errata_table("welsch-2", "Table II of Welsch (1972)", found, 5, [note])


def _raised() -> set[tuple[int, int]]:
    """The (r, i) whose value, at some df of Table II, is that of the next shorter stretch."""
    cells = grid(welsch.FAMILY, _AXES).cells.values()
    results = zip(cells, welsch.FAMILY.solve(list(cells)), strict=True)
    values = {(cell["r"], cell["i"], cell["df"]): result.value for cell, result in results}
    return {(r, i) for (r, i, df), value in values.items() if value == values.get((r, i - 1, df))}
