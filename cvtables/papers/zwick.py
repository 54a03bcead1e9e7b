"""Zwick (1991): the critical values of Table 3, and the others that her example uses."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from cvtables.families.family import Family
from cvtables.families.normal import closed_forms, studentized_range
from cvtables.papers.entry import Erratum, errata_table
from cvtables.results import CriticalValue
from cvtables.tables import Cell, Column, Notation, Panel, Table, exactly, fixed
from cvtables.tables.layouts import result_fields

_ALPHA = 0.05
_ERROR_DF = 36  # four groups of ten
_DECIMALS = 2


@dataclass(frozen=True)
class _Entry:
    """One critical value in the paper.

    `count` is the family's k, or its number of comparisons. `misprint` is the printed value, where
    that is wrong.
    """

    procedure: str
    family: Family
    count: int
    df: float
    misprint: str | None = None

    @property
    def arguments(self) -> dict[str, Any]:
        return {self.family.design[0].name: self.count, "df": self.df}

    @property
    def formula(self) -> str:
        if self.family is _BONFERRONI:
            return "t" if self.count == 1 else f"t at α/{self.count}"
        return f"q/√2, {self.count} means" if self.family is _Q else "√((k − 1)F)"

    def result(self) -> CriticalValue:
        """On the scale of t."""
        result = self.family.critical(_ALPHA, **self.arguments)
        scale = math.sqrt(2) if self.family is _Q else 1.0
        return dataclasses.replace(result, value=result.value / scale, error=result.error / scale)


_Q, _SCHEFFE, _BONFERRONI = studentized_range.FAMILY, closed_forms.SCHEFFE, closed_forms.BONFERRONI

_TABLE_3 = (
    _Entry("Scheffé", _SCHEFFE, 4, _ERROR_DF),
    _Entry("Tukey HSD", _Q, 4, _ERROR_DF, "2.70"),
    _Entry("Dunn-Bonferroni", _BONFERRONI, 6, _ERROR_DF, "2.80"),
    _Entry("Protected t", _BONFERRONI, 1, _ERROR_DF),
    _Entry("Newman-Keuls", _Q, 4, _ERROR_DF, "2.70"),
    _Entry("Newman-Keuls", _Q, 3, _ERROR_DF, "2.45"),
    _Entry("Newman-Keuls", _Q, 2, _ERROR_DF),
)
_TEXT = (
    _Entry("Bonferroni, three pairs", _BONFERRONI, 3, _ERROR_DF, "2.52"),
    _Entry("Bonferroni, Welch's t", _BONFERRONI, 6, 18, "2.97"),
    _Entry("Bonferroni, paired t", _BONFERRONI, 6, 9, "3.40"),
    _Entry("Ranks, Scheffé type", _SCHEFFE, 4, math.inf, "2.79"),
    _Entry("Ranks, Bonferroni type", _BONFERRONI, 6, math.inf),
    _Entry("Ranks, Tukey type", _Q, 4, math.inf),
)


def critical_values() -> Table:
    notes = (
        "All are on the scale of t, a difference of means over the standard error of that "
        "difference, and are two-sided. The protected t follows a significant F. Newman and Keuls "
        "use the value for the number of means in a stretch.",
        "The values are computed at each df, and not interpolated in a table.",
    )
    return Table(
        title="Critical values of five procedures, after Zwick (1991)",
        subtitle=Notation(f"N = 40, k = 4, α = {_ALPHA}"),
        panels=[_across(_TABLE_3), _down(_TEXT)],
        notes=list(map(Notation, notes)),
        records=[
            {"procedure": entry.procedure, "family": entry.family.name, "alpha": _ALPHA}
            | {"k": None, "comparisons": None}
            | entry.arguments
            | result_fields(entry.family, entry.result())
            for entry in (*_TABLE_3, *_TEXT)
        ],
    )


def errata() -> Table:
    found = []
    for entry in (*_TABLE_3, *_TEXT):
        if entry.misprint:
            result = entry.result()
            where: dict[str, float | str] = {
                "procedure": entry.procedure,
                "quantity": entry.formula,
                "df": entry.df,
            }
            found.append(Erratum(where, entry.misprint, result.value, result))
    note = (
        "Zwick interpolated in coarse tables, and worked on from rounded values. A value is listed "
        "if the true one rounds to other digits. None of these changes a verdict in her example."
    )
    return errata_table("zwick-3", "Table 3 and the text of Zwick (1991)", found, 3, [note])


def _across(entries: tuple[_Entry, ...]) -> Panel:
    """The procedures side by side, as the paper has them. Stretches of means are the rows."""
    procedures = list(dict.fromkeys(entry.procedure for entry in entries))
    stretches = {
        (entry.procedure, entry.count if entry.family is _Q else 4): entry for entry in entries
    }
    rows = [
        [
            exactly(means),
            *(
                fixed(stretches[name, means].result().value, _DECIMALS)
                if (name, means) in stretches
                else ""
                for name in procedures
            ),
        ]
        for means in (4, 3, 2)
    ]
    columns = [Column("means", stub=True), *(Column(Notation(name)) for name in procedures)]
    return Panel(columns, rows, f"In the paper's Table 3, at df = {_ERROR_DF}")


def _down(entries: tuple[_Entry, ...]) -> Panel:
    columns = [Column("procedure", stub=True), Column("quantity"), Column("df"), Column("value")]
    rows: list[list[Cell]] = [
        [
            Notation(entry.procedure),
            Notation(entry.formula),
            exactly(entry.df),
            fixed(entry.result().value, _DECIMALS),
        ]
        for entry in entries
    ]
    return Panel(columns, rows, "In the paper's text")
