"""The published tables by name."""

import dataclasses
from typing import Any

from cvtables.errors import InputError
from cvtables.messages import unknown_name
from cvtables.papers import harter, neuhauser_bretz, rublik, welsch, zwick
from cvtables.papers.entry import Paper
from cvtables.papers.studies import STUDIES
from cvtables.tables import Column, Panel, Table

_TABLES = (
    Paper("welsch-1", "Welsch (1972), Table I: the level for each stretch of means", welsch.levels),
    Paper(
        "welsch-2",
        "Welsch (1972), Table II: critical values of the step-down range test",
        welsch.critical_values,
        welsch.errata,
    ),
    Paper(
        "rublik-2",
        "Rublík (2001), Table 2: the constant c3 and its approximation",
        rublik.constants,
        rublik.errata,
    ),
    Paper(
        "neuhauser-bretz-1",
        "Neuhäuser and Bretz (2001), Table 1: the constants w and b",
        neuhauser_bretz.constants,
        neuhauser_bretz.errata,
    ),
    Paper(
        "zwick-3",
        "Zwick (1991), Table 3: critical values of five procedures",
        zwick.critical_values,
        zwick.errata,
    ),
    Paper("harter", "The classical table of the studentized range", harter.percentage_points),
)

PAPERS: dict[str, Paper] = {entry.name: entry for entry in (*_TABLES, *STUDIES)}


def paper(
    name: str | None = None,
    *,
    errata: bool = False,
    trials: int | None = None,
    seed: int | None = None,
) -> Table:
    """A published table from our own values, or with `errata` the cells where print differs.

    Without a name, the list of tables, or the errata of all but the simulation studies. `trials`
    and `seed` are for those studies.
    """
    given = {"trials": trials, "seed": seed}
    options: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    entry = None if name is None else _named(name)
    if options and not (entry and entry.simulated):
        option = next(iter(options))
        raise InputError(
            f"{option} is for a simulation study, which {name or 'the list'} is not", option
        )
    if entry is None:
        return _all_errata() if errata else _listing()
    if not errata:
        return entry.build(**options)
    if entry.errata is None:
        return Table(f"Errata of {entry.name}", (), ["None are known."])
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
        notes=["Print one with `cvtables paper NAME`. Add --errata for the cells that differ."],
        records=[{"name": name, "description": description} for name, description in rows],
    )


def _all_errata() -> Table:
    tables = [entry.errata() for entry in PAPERS.values() if entry.errata and not entry.simulated]
    return Table(
        title="Errata of the published tables",
        panels=[
            dataclasses.replace(panel, title=table.title.removeprefix("Errata of "))
            for table in tables
            for panel in table.panels
        ],
        notes=[
            *dict.fromkeys(note for table in tables for note in table.notes),
            "A simulation study is rerun for its errata, so ask for those by name.",
        ],
        records=[record for table in tables for record in table.records],
    )
