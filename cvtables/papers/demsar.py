"""Demšar (2006), Table 5: the constants of the critical differences of mean ranks."""

import math

from cvtables.families import FAMILIES
from cvtables.papers.entry import Erratum, errata_table, recomputed
from cvtables.results import CriticalValue
from cvtables.tables import Cell, Column, Notation, Panel, Table, exactly, fixed

_CLASSIFIERS, _LEVELS = range(2, 11), (0.05, 0.1)
_TESTS = {"Nemenyi": "(a) Nemenyi's test", "Bonferroni-Dunn": "(b) The Bonferroni-Dunn test"}
_MISPRINTED = {
    ("Nemenyi", 0.05, 3): "2.343",
    ("Nemenyi", 0.05, 7): "2.949",
    ("Nemenyi", 0.1, 5): "2.459",
    ("Bonferroni-Dunn", 0.05, 9): "2.724",
}


def _constant(test: str, alpha: float, k: int) -> tuple[float, CriticalValue]:
    """The constant, and the lookup that it comes from."""
    if test == "Nemenyi":
        q = FAMILIES["studentized-range"].critical(alpha, k=k, df=math.inf)
        return q.value / math.sqrt(2), q
    z = FAMILIES["bonferroni"].critical(alpha, comparisons=k - 1, df=math.inf)
    return z.value, z


def constants() -> Table:
    columns = [
        Column(Notation("α"), stub=True),
        *(Column(str(k), ("classifiers",)) for k in _CLASSIFIERS),
    ]
    panels, records = [], []
    for test, title in _TESTS.items():
        rows: list[list[Cell]] = []
        for alpha in _LEVELS:
            values = {k: _constant(test, alpha, k)[0] for k in _CLASSIFIERS}
            rows.append([exactly(alpha), *(fixed(value, 3) for value in values.values())])
            records += [
                {"test": test, "alpha": alpha, "k": k, "value": x} for k, x in values.items()
            ]
        panels.append(Panel(columns, rows, title))
    note = (
        "Two of k classifiers differ if their mean ranks over N data sets are the constant times "
        "√(k(k + 1)/6N) apart. The tests are two-sided and asymptotic, and k counts the control."
    )
    return Table(
        title="Constants of the critical differences, after Demšar (2006)",
        panels=panels,
        notes=[Notation(note), recomputed("Table 5")],
        records=records,
    )


def errata() -> Table:
    found = [
        Erratum({"test": test, "alpha": alpha, "k": k}, printed, *_constant(test, alpha, k))
        for (test, alpha, k), printed in _MISPRINTED.items()
    ]
    note = "Table 5b has one wrong digit. Three values of Table 5a are rounded the wrong way."
    return errata_table("demsar-5", "Table 5 of Demšar (2006)", found, 4, [note])
