"""The published tables by name."""

import dataclasses
from typing import Any

from cvtables.errors import InputError
from cvtables.messages import option, unknown_name
from cvtables.papers import (
    classical,
    demsar,
    neuhauser_bretz,
    rublik,
    studies_conover_iman,
    studies_neuhauser_bretz,
    studies_rublik,
    welsch,
    zwick,
)
from cvtables.papers.classical import CLASSICAL
from cvtables.papers.entry import Paper
from cvtables.tables import Column, Panel, Table

STUDIES: tuple[Paper, ...] = tuple(
    study.paper()
    for study in (
        studies_rublik.PERFORMANCE,
        studies_neuhauser_bretz.ANY_PAIR,
        studies_neuhauser_bretz.ALL_PAIRS,
        studies_neuhauser_bretz.UNEQUAL_VARIANCES,
        studies_conover_iman.OVERALL,
        studies_conover_iman.PAIRS,
    )
)


_TABLES = (
    Paper("welsch-1", "Welsch (1972), Table I: the level for each stretch of means", welsch.levels),
    Paper(
        "welsch-2",
        "Welsch (1972), Table II: critical values of the step-down range test",
        welsch.critical_values,
        welsch.errata,
        families=("welsch",),
    ),
    Paper(
        "rublik-2",
        "Rublík (2001), Table 2: the constant c3 and its approximation",
        rublik.constants,
        rublik.errata,
        families=("kruskal-c3",),
    ),
    Paper(
        "neuhauser-bretz-1",
        "Neuhäuser and Bretz (2001), Table 1: the constants w and b",
        neuhauser_bretz.constants,
        neuhauser_bretz.errata,
        families=("steel-dwass",),
    ),
    Paper(
        "zwick-3",
        "Zwick (1991), Table 3: critical values of five procedures",
        zwick.critical_values,
        zwick.errata,
        families=("studentized-range", "bonferroni", "scheffe"),
    ),
    Paper(
        "demsar-5",
        "Demšar (2006), Tables 5a and 5b: constants of the critical differences",
        demsar.constants,
        demsar.errata,
        families=("studentized-range", "bonferroni"),
    ),
    Paper("harter", "The classical table of the studentized range", classical.percentage_points),
)

PAPERS: dict[str, Paper] = {entry.name: entry for entry in (*_TABLES, *CLASSICAL, *STUDIES)}
"""Each `Paper` by its name."""


def paper(
    name: str | None = None,
    *,
    errata: bool = False,
    trials: int | None = None,
    seed: int | None = None,
) -> Table:
    """Print a published table from our own values, or list its errors.

    Parameters
    ----------
    name : str, optional
        One of `cvtables.papers.PAPERS`, such as "welsch-2". Without a name the result lists the
        tables, or with `errata` gives the errata of all but the simulation studies.
    errata : bool
        Give the cells where print differs from the true values, in place of the table.
    trials, seed : int, optional
        For a simulation study, which is run again. By default it has the paper's number of trials,
        and the seed 0.

    Returns
    -------
    Table

    Examples
    --------
    >>> import cvtables as cv
    >>> cv.paper("welsch-2").title
    'Critical values of B_i, after Welsch (1972)'
    >>> first = cv.paper("welsch-2", errata=True).records[0]
    >>> first["printed"], round(first["true"], 5)
    (6.78, 6.77485)
    """
    given = {"trials": trials, "seed": seed}
    options: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    entry = None if name is None else _named(name)
    if options and not (entry and entry.simulated):
        unused = next(iter(options))
        raise InputError(
            f"{unused} is for a simulation study, which {name or 'the list'} is not", unused
        )
    if entry is None:
        return _all_errata() if errata else _listing()
    if not errata:
        return entry.build(**options)
    if entry.errata is None:
        return Table(f"Errata in {entry.name}", (), ["None are known."])
    return entry.errata(**options)


def _named(name: str) -> Paper:
    entry = PAPERS.get(str(name).lower().replace("_", "-"))
    if entry is None:
        raise unknown_name("published table", name, PAPERS, "name")
    return entry


def _listing() -> Table:
    rows = [(entry.name, entry.description) for entry in PAPERS.values()]
    return Table(
        title="Published tables",
        panels=[Panel([Column("name", stub=True), Column("table", stub=True)], rows)],
        notes=[f"Give a name for its table, and {option('errata', True)} for its errors in print."],
        records=[{"name": name, "description": description} for name, description in rows],
    )


def _all_errata() -> Table:
    tables = [entry.errata() for entry in PAPERS.values() if entry.errata and not entry.simulated]
    return Table(
        title="Errata of the published tables",
        panels=[
            dataclasses.replace(panel, title=table.title.replace("Errata in", "In", 1))
            for table in tables
            for panel in table.panels
        ],
        notes=[
            *dict.fromkeys(note for table in tables for note in table.notes),
            "The errata of the simulation studies are not included.",
        ],
        records=[record for table in tables for record in table.records],
    )
