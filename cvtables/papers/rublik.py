"""Rublík (2001), Table 2: the constant c3, and its asymptotic approximation ca(n)."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from cvtables.families.normal import studentized_range
from cvtables.families.ranks import kruskal
from cvtables.papers.entry import Erratum, errata_table, recomputed
from cvtables.results import Attained, CriticalValue
from cvtables.tables import Cell, Column, Notation, Number, Panel, Table, exactly, fixed
from cvtables.tables.values import SIMULATED, simulation_note

_ALPHA = 0.05
_GROUPS = (3, 4, 5)
_SIZES = range(3, 10)
_CHOSEN = "•"

# The printed K1 where it is wrong, by (k, n).
_MISPRINTED = {(3, 8): "66", (4, 8): "94", (5, 6): "80"}

_NOTES = (
    "The three lines for each n hold a constant K; its size P, the probability that the largest "
    "difference of rank sums is at least K (the paper's P1, P2 and Pca); and the distance d of "
    "that size from α (d1, d2 and da). K1 and K2 are the neighbours whose sizes enclose α, and "
    "ca(n) = n·q·√(k(k·n + 1)/12), with q the studentized range at infinite df.",
    f"{_CHOSEN} Rublík's c3: the one of K1 and K2 whose size is nearer to α. K2 alone holds the "
    "level.",
    "Sizes without a mark are exact. The paper simulated all of its own, from 25,000 draws.",
)


@dataclass(frozen=True)
class _Design:
    """The entries of Table 2 for k groups of n.

    `lower` and `upper` are K1 and K2, the attainable values whose sizes enclose alpha. `chosen` is
    the one whose size is nearer. `approximate` is the asymptotic ca(n), with its true size.
    """

    k: int
    n: int
    lower: Attained
    upper: CriticalValue
    approximate: CriticalValue
    chosen: float

    def lines(self) -> list[list[Cell]]:
        constants = [
            Number(f"{value:.0f}", _CHOSEN * (value == self.chosen), bold=value == self.chosen)
            for value in (self.lower.value, self.upper.value)
        ]
        draws = (self.upper.draws, self.upper.draws, self.approximate.draws)
        marks = [SIMULATED if count else "" for count in draws]
        return [
            [*constants, fixed(self.approximate.value, 1)],
            [fixed(size, 4, mark) for size, mark in zip(self.sizes(), marks, strict=True)],
            [fixed(abs(size - _ALPHA), 4) for size in self.sizes()],
        ]

    def sizes(self) -> tuple[float, float, float]:
        return self.lower.size, self.upper.size or 0.0, self.approximate.size or 0.0

    def record(self) -> dict[str, Any]:
        return {
            **{"alpha": _ALPHA, "k": self.k, "n": self.n},
            **{"K1": self.lower.value, "K2": self.upper.value, "ca": self.approximate.value},
            **dict(zip(("P1", "P2", "Pca"), self.sizes(), strict=True)),
            **{d: abs(p - _ALPHA) for d, p in zip(("d1", "d2", "da"), self.sizes(), strict=True)},
            **{"c3": self.chosen, "method": self.upper.method, "draws": self.upper.draws},
            **{"Pca_method": self.approximate.method, "Pca_draws": self.approximate.draws},
        }


def constants() -> Table:
    designs = {(k, n): _design(k, n) for n in _SIZES for k in _GROUPS}
    columns = [Column(Notation("n"), stub=True), Column("", stub=True)]
    for k in _GROUPS:
        q = studentized_range.FAMILY.critical(_ALPHA, k=k, df=math.inf)
        spanner = Notation(f"k = {k}, q = {q:.3f}")
        columns += [
            Column(Notation(name), (spanner,), aligned=False) for name in ("K1", "K2", "ca(n)")
        ]
    rows = [
        [
            "" if line else exactly(n),
            Notation(label),
            *(cell for k in _GROUPS for cell in designs[k, n].lines()[line]),
        ]
        for n in _SIZES
        for line, label in enumerate("KPd")
    ]
    results = [result for d in designs.values() for result in (d.upper, d.approximate)]
    simulated = [simulation_note(results)] if any(result.draws for result in results) else []
    return Table(
        title=Notation("The constant c3 for k groups of n, after Rublík (2001)"),
        subtitle=Notation(f"α = {_ALPHA}"),
        panels=[Panel(columns, rows, gaps=frozenset(range(3, len(rows), 3)))],
        notes=[*map(Notation, _NOTES), *simulated, recomputed("Table 2")],
        records=[designs[design].record() for design in sorted(designs)],
    )


def errata() -> Table:
    found = []
    for (k, n), printed in _MISPRINTED.items():
        upper, lower = _bracket(k, n)
        found += [
            Erratum({"k": k, "n": n, "quantity": "K1"}, printed, lower.value, upper),
            Erratum({"k": k, "n": n, "quantity": "K2"}, str(int(printed) + 1), upper.value, upper),
        ]
    notes = (
        "Rublík simulated his sizes from 25,000 draws, which put these brackets off by one. His "
        "constant counts as differing if it is another whole number, and a size if it is more than "
        "3.3 standard errors of his simulation from the true size of its constant. No size is.",
    )
    return errata_table("rublik-2", "Table 2 of Rublík (2001)", found, 0, notes)


def _bracket(k: int, n: int) -> tuple[CriticalValue, Attained]:
    upper = kruskal.C3.critical(_ALPHA, sizes=(n,) * k)
    assert upper.below is not None  # every design here has smaller values
    return upper, upper.below


def _design(k: int, n: int) -> _Design:
    sizes = (n,) * k
    upper, lower = _bracket(k, n)
    ca = kruskal.C3.critical(_ALPHA, sizes=sizes, method="asymptotic").value
    approximate = dataclasses.replace(upper, value=ca)
    if math.ceil(ca) != upper.value:  # rank sums are whole numbers, so otherwise ca acts as K2
        tail = kruskal.C3.pvalue(ca, sizes=sizes)
        approximate = CriticalValue(
            ca, tail.method, tail.source, 0.0, tail.value, draws=tail.draws, seed=tail.seed
        )
    chosen = kruskal.C3.critical(_ALPHA, sizes=sizes, rule="nearest").value
    return _Design(k, n, lower, upper, approximate, chosen)
