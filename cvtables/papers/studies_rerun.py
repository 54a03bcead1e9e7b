"""What the simulation studies share: their runs, their estimates and their errata."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from cvtables.papers.entry import Paper, recomputed
from cvtables.progress import watching
from cvtables.simulation import Simulation
from cvtables.simulation.running import SEED, TRIALS
from cvtables.tables import Cell, Column, Notation, Number, Panel, Table, fixed
from cvtables.tables.values import STANDARD_ERRORS

Key = tuple[str, ...]
"""Names a cell, by its place on each of a study's axes."""

Case = TypeVar("Case")


_ERRATA_TRIALS = 10_000  # at least this many, so that our own sampling error is small


@dataclass(frozen=True)
class Estimate:
    """A simulated rate and its standard error.

    Both are None for a conditional rate whose condition was never met.
    """

    value: float | None
    error: float | None

    @classmethod
    def of(cls, result: Simulation, rate: str) -> "Estimate":
        return cls(getattr(result, rate), result.standard_errors[rate])


@dataclass(frozen=True)
class Study:
    """A published table of simulated rates.

    It is the `table`, such as "Table 2", of the paper that `paper_name` gives by author and year.
    `run` takes a number of trials and a seed, and `layout` arranges its cells as the paper does.
    `printed` has the same keys. `trials` and `decimals` are the paper's. `causes` explain the
    cells that are known to differ.
    """

    name: str
    paper_name: str
    table: str
    subject: str
    axes: tuple[str, ...]
    run: Callable[[int, int], Mapping[Key, Estimate]]
    layout: Callable[[Mapping[Key, Cell]], Sequence[Panel]]
    printed: Mapping[Key, str]
    trials: int
    decimals: int
    notes: tuple[str, ...]
    causes: tuple[str, ...] = ()

    def paper(self) -> Paper:
        description = f"{self.paper_name}, {self.table}: {self.subject}"
        return Paper(self.name, description, self.build, self.errata, simulated=True)

    def build(self, trials: Any = None, seed: Any = 0) -> Table:
        trials, seed, estimates = self._estimates(trials, seed)
        cells = {key: fixed(found.value, self.decimals) for key, found in estimates.items()}
        worst = max(found.error or 0.0 for found in estimates.values())
        method = f"{trials:,} trials each, seed {seed}. No standard error exceeds {worst:.3f}."
        return Table(
            Notation(f"{self.subject[0].upper()}{self.subject[1:]}, after {self.paper_name}"),
            self.layout(cells),
            [*map(Notation, self.notes), method, recomputed(self.table)],
            [self._record(key, found) for key, found in estimates.items()],
        )

    def errata(self, trials: Any = None, seed: Any = 0) -> Table:
        enough = max(self.trials, _ERRATA_TRIALS) if trials is None else trials
        trials, seed, estimates = self._estimates(enough, seed)
        differing = {key: x for key, x in estimates.items() if self._differs(key, x, trials)}
        rows: list[list[Cell]] = [
            [*key, Number(self.printed[key]), fixed(found.value, 3), fixed(found.error, 3)]
            for key, found in differing.items()
        ]
        columns = [Column(axis, stub=True) for axis in self.axes]
        columns += map(Column, ("printed", "rerun", "standard error"))
        summary = (
            f"{len(rows)} of {len(estimates)} cells differ from print by more than its rounding "
            f"and {STANDARD_ERRORS} standard errors of the difference between the paper's "
            f"{self.trials:,} trials and these {trials:,} (seed {seed})."
        )
        return Table(
            f"Errata in {self.table} of {self.paper_name}",
            [Panel(columns, rows)] if rows else [],
            [summary, *map(Notation, self.causes if rows else ())],
            [
                {"paper": self.name, **self._record(key, x), "printed": float(self.printed[key])}
                for key, x in differing.items()
            ],
        )

    def _estimates(self, trials: Any, seed: Any) -> tuple[int, int, Mapping[Key, Estimate]]:
        count, start = TRIALS.read(self.trials if trials is None else trials), SEED.read(seed)
        return count, start, self.run(count, start)

    def _differs(self, key: Key, found: Estimate, trials: int) -> bool:
        if found.value is None or found.error is None:
            return False
        printed = float(self.printed[key])
        # Where every trial came out alike, the printed rate gives the variance of one.
        variance = found.error**2 * trials or printed * (1 - printed)
        chance = STANDARD_ERRORS * math.sqrt(variance * (1 / trials + 1 / self.trials))
        decimals = len(self.printed[key].partition(".")[2]) or self.decimals
        return abs(found.value - printed) > chance + 10.0**-decimals / 2

    def _record(self, key: Key, found: Estimate) -> dict[str, Any]:
        where = dict(zip(self.axes, key, strict=True))
        return {**where, "estimate": found.value, "standard_error": found.error}


def seeded(cases: Sequence[Case], seed: int, seconds: float) -> Iterator[tuple[Case, int]]:
    """Yield each case with its own seed, and show a progress bar if they take many `seconds`."""
    with watching("Rerunning the study", seconds) as progress:
        for place, case in enumerate(cases):
            yield case, (seed * len(cases) + place) % 2**64
            progress((place + 1) / len(cases))


def printed_cells(rows: Sequence[Key], columns: Sequence[Key], text: str) -> dict[Key, str]:
    """The cells of a printed table, from its `text` row by row. A dash marks an empty cell."""
    keys = [(*row, *column) for row in rows for column in columns]
    cells = zip(keys, text.split(), strict=True)
    return {key: f"0{cell}" if cell.startswith(".") else cell for key, cell in cells if cell != "-"}


def grid_panel(
    stubs: Sequence[str],
    rows: Sequence[Key],
    columns: Sequence[Key],
    cells: Mapping[Key, Cell],
    title: str = "",
) -> Panel:
    """A panel with these rows and columns. Outer row labels are shown only where they change."""
    body: list[list[Cell]] = []
    for place, row in enumerate(rows):
        above = rows[place - 1] if place else ()
        names = [name * (row[: n + 1] != above[: n + 1]) for n, name in enumerate(row)]
        body.append([*names, *(cells.get((*row, *column), "") for column in columns)])
    headings = [Column(name, stub=True) for name in stubs]
    headings += [Column(column[-1], column[:-1]) for column in columns]
    gaps = frozenset(n for n in range(1, len(rows)) if rows[n][0] != rows[n - 1][0])
    return Panel(headings, body, title, gaps)
