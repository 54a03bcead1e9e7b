"""A published table that cvtables can print from its own values, and the cells that differ."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cvtables.results import CriticalValue
from cvtables.tables import Cell, Column, Notation, Number, Panel, Table, exactly, fixed
from cvtables.tables.layouts import axis_symbol
from cvtables.tables.values import SIMULATED, simulation_note


@dataclass(frozen=True)
class Paper:
    """A published table that cvtables can print from its own values. `PAPERS` holds them all.

    Parameters
    ----------
    name : str
        The name that `paper` takes.
    description : str
        The source and the subject, in one line.
    build : callable
        Gives the table, in its paper's layout.
    errata : callable or None
        Gives the table of the cells where print differs. None if we hold no printed values.
    simulated : bool
        Whether the table is a simulation study. If so, `build` and `errata` take the optional
        keywords `trials` and `seed`. Otherwise they take nothing.
    families : tuple of str
        The families whose values the errata correct.

    Examples
    --------
    >>> from cvtables.papers import PAPERS
    >>> PAPERS["zwick-3"].description
    'Zwick (1991), Table 3: critical values of five procedures'
    """

    name: str
    description: str
    build: Callable[..., Table]
    errata: Callable[..., Table] | None = None
    simulated: bool = False
    families: tuple[str, ...] = ()


def recomputed(table: str) -> str:
    """The note that gives the number of the table in its paper.

    That number is kept out of the title, since a manuscript puts its own "Table 1:" before a title.
    """
    return f"Recomputed in the layout of the paper's {table}."


@dataclass(frozen=True)
class Erratum:
    """One wrong cell of a printed table.

    `where` gives its place on the table's axes, and `printed` its text. `true` is the right value,
    which was derived from the lookup `basis`.
    """

    where: Mapping[str, float | str]
    printed: str
    true: float
    basis: CriticalValue


def errata_table(
    paper: str, source: str, errata: Sequence[Erratum], decimals: int, notes: Sequence[str]
) -> Table:
    """A table of errata. `paper` is the name that `cv.paper` takes, and `source` the citation."""
    columns = [Column(axis_symbol(name), stub=True) for name in errata[0].where]
    rows = [
        [
            *map(_stub, erratum.where.values()),
            Number(erratum.printed),
            fixed(erratum.true, decimals, SIMULATED if erratum.basis.draws else ""),
        ]
        for erratum in errata
    ]
    bases = [erratum.basis for erratum in errata]
    simulated = [simulation_note(bases, sizes=False)] if any(b.draws for b in bases) else []
    return Table(
        title=f"Errata in {source}",
        panels=[Panel([*columns, Column("printed"), Column("true")], rows)],
        notes=[*map(Notation, notes), *simulated],
        records=[_record(paper, erratum) for erratum in errata],
    )


def _stub(value: float | str) -> Cell:
    return Notation(value) if isinstance(value, str) else exactly(value)


def _record(paper: str, erratum: Erratum) -> dict[str, Any]:
    values = {"printed": float(erratum.printed), "true": erratum.true}
    return {"paper": paper, **erratum.where, **values, "method": erratum.basis.method}
