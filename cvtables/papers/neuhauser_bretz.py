"""Neuhäuser and Bretz (2001), Table 1: the constants of the Steel-Dwass tests with W and with B."""

import math

from cvtables.families.family import Family
from cvtables.families.grid import grid
from cvtables.families.ranks.pairwise import BWS, STEEL_DWASS
from cvtables.papers.entry import Erratum, errata_table, recomputed
from cvtables.results import CriticalValue
from cvtables.tables import Cell, Column, Notation, Table, exactly
from cvtables.tables.layouts import panel_of, result_fields, value_columns
from cvtables.tables.values import attainable, rank_notes

_ALPHAS = (0.1, 0.05, 0.025, 0.01)
_GROUPS = range(3, 9)
_SIZES = (5, 10)
_TESTS = {"SDW": STEEL_DWASS, "SDB": BWS}
_DECIMALS = 3

# The printed w where it is wrong, by (k, n, alpha).
_MISPRINTED = {(5, 10, 0.025): "4.169"}

Row = tuple[int, int, float]
"""k, n and alpha."""


def constants() -> Table:
    """Rounded to the nearest, as the paper's are, so that the two can be read side by side."""
    results = {name: _results(family) for name, family in _TESTS.items()}
    rows = [row for row, result in results["SDW"].items() if math.isfinite(result.value)]
    columns: list[tuple[Column, list[Cell]]] = [
        (Column(Notation(name), stub=True), [exactly(row[place]) for row in rows])
        for place, name in enumerate(("k", "n", "α"))
    ]
    printed = []
    for name, family in _TESTS.items():
        column = [attainable(results[name][row], row[2], _DECIMALS, "nearest") for row in rows]
        columns += value_columns(Notation(family.symbol), (name,), column)
        printed += column
    gaps = frozenset(n for n in range(1, len(rows)) if rows[n][:2] != rows[n - 1][:2])
    notes = (
        "SDW rejects for a pair whose |W| is at least w, and SDB for one whose B is at least b. "
        "As in the paper, a level that no outcome is rare enough for has no row.",
        *rank_notes(printed, "conservative"),
        *(
            f"For k = {k}, n = {n} and α = {alpha}, the draws favour w = {w:.{_DECIMALS}f}, but "
            f"do not rule out an attainable value {w.error:.{_DECIMALS}f} away."
            for (k, n, alpha), w in results["SDW"].items()
            if 0 < w.error < math.inf
        ),
    )
    return Table(
        title=Notation(
            "Critical values w and b for k groups of n, after Neuhäuser and Bretz (2001)"
        ),
        panels=[panel_of(columns, "", gaps)],
        notes=[*map(Notation, notes), recomputed("Table 1")],
        records=[
            {"family": family.name, "k": k, "n": n, "alpha": alpha}
            | result_fields(family, results[name][k, n, alpha])
            for k, n, alpha in rows
            for name, family in _TESTS.items()
        ],
    )


def errata() -> Table:
    found = []
    for (k, n, alpha), printed in _MISPRINTED.items():
        result = STEEL_DWASS.critical(alpha, sizes=(n,) * k)
        where: dict[str, float | str] = {"k": k, "n": n, "alpha": alpha, "quantity": "w"}
        found.append(Erratum(where, printed, result.value, result))
    notes = (
        "Neuhäuser and Bretz made 50,000 draws. Their w counts as differing if it is surely "
        "another attainable value. For k = 7, n = 10 and α = 0.1, the size of 3.742 is so near 0.1 "
        "that the printed 3.849 may well be right.",
        "The attainable values of b lie close together. Their b, or their size, counts as "
        "differing if its true size is more than 3.3 standard errors of that simulation from the "
        "printed one. None is.",
    )
    source = "Table 1 of Neuhäuser and Bretz (2001)"
    return errata_table("neuhauser-bretz-1", source, found, _DECIMALS, notes)


def _results(family: Family) -> dict[Row, CriticalValue]:
    solved = grid(family, {"alpha": _ALPHAS, "k": _GROUPS, "n": _SIZES}).solve()
    return {(k, n, a): solved[a, k, n] for n in _SIZES for k in _GROUPS for a in _ALPHAS}
