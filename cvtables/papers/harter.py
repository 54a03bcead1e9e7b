"""The classical table of the studentized range, on Harter's grid."""

import dataclasses
from decimal import Decimal

from cvtables.families.continuous.conventions import CLASSICAL_ROWS
from cvtables.families.normal import studentized_range
from cvtables.tables import Cell, Notation, Number, Table, family_table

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
