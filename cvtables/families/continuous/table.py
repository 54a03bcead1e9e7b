"""Gives a continuous family's values: from its file, by interpolation in it, or by computing."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cvtables.families import parameters
from cvtables.families.broadcasting import PLAIN_TYPES, Columns, solve_by_columns
from cvtables.families.continuous import generation
from cvtables.families.continuous.quantiles import NO_DF, Quantiles
from cvtables.families.continuous.rows import StoredRows
from cvtables.families.family import Family
from cvtables.families.parameters import Arguments
from cvtables.families.stored import Coverage, FileRecipe
from cvtables.results import CriticalValue, ResultColumns
from cvtables.results.single import Tail
from cvtables.store.format import Contents
from cvtables.store.harmonic import CLASSICAL_DF, classical_neighbours
from cvtables.store.location import stored

INTERPOLATION = parameters.choice(
    "interpolation",
    "in 1/df: high-order is good to 1e-9, linear is the papers' rule between the printed rows",
    "high-order",
    "linear",
)


@dataclass(frozen=True, eq=False)
class ContinuousTable:
    """The `StoredTable` of a family with these `quantiles`. It computes what it does not hold.

    Where a family takes `sizes` in place of k, equal sizes are looked up as their number.
    """

    name: str
    quantiles: Quantiles
    coverage: str

    def has_axis(self, name: str) -> bool:
        """Whether a user may choose its values. An axis such as Welsch's i always has them all."""
        return name in self._names and not isinstance(self.quantiles.axes.get(name), str)

    def find_unchecked(
        self, given: Arguments, tail_of: Callable[[Arguments], Tail]
    ) -> CriticalValue | None:
        names = self._names
        for name, value in given.items():
            if name in names:
                if type(value) not in PLAIN_TYPES and type(value) is not str:
                    return None
            elif value is not None and not (type(value) is str and value == INTERPOLATION.default):
                return None
        rows: StoredRows | None = stored(self.name, StoredRows)
        df = given.get("df", math.inf)
        if rows is None or type(df) is str or not (1 <= df < 1e300 or df == math.inf):
            return None
        return rows.find(given, tail_of(given))

    def recipe(self, wanted: Coverage) -> FileRecipe:
        return generation.recipe(self.name, self.quantiles, wanted)

    def disorder(self, contents: Contents) -> Iterator[str]:
        return generation.disorder(self.quantiles, contents)

    def disagreements(
        self, contents: Contents, samples: int, generator: "np.random.Generator"
    ) -> Iterator[str]:
        return generation.disagreements(self.quantiles, contents, samples, generator)

    @cached_property
    def _names(self) -> frozenset[str]:
        return frozenset(self.quantiles.names)

    def solve(self, cells: Sequence[Arguments]) -> list[CriticalValue]:
        """The critical values of checked cells."""
        found = [None if is_linear(cell) else self._find_closely(cell) for cell in cells]
        missing = [cell for cell, result in zip(cells, found, strict=True) if result is None]
        others = iter(solve_by_columns(self.solve_columns, missing) if missing else ())
        return [result or next(others) for result in found]

    def solve_columns(self, columns: Columns) -> ResultColumns:
        """The critical values of many checked cells, without a step of Python for each."""
        results = ResultColumns("integration", columns["alpha"])
        design = {"df": math.inf} | _with_k(columns)
        arrays = {name: np.broadcast_to(design[name], len(results)) for name in self._names}
        rows = self._rows_for(design)
        missing = ~rows.fill(arrays, results) if rows else np.ones(len(results), dtype=bool)
        if missing.any():
            unequal = {"sizes": design["sizes"]} if design.get("sizes") else {}
            values, errors = np.empty((2, len(results)))
            wanted = {name: arrays[name][missing] for name in self.quantiles.names}
            values[missing], errors[missing] = self.quantiles.compute(wanted | unequal)
            results.write(missing, "computed", values, errors)
        if columns.get("interpolation") == "linear":
            self._make_linear(columns, results)
        return results

    def find(self, cell: Arguments) -> CriticalValue | None:
        """The critical value, if it comes from the store alone."""
        found = self._find_closely(cell)
        if found is None or not is_linear(cell):
            return found
        ends = classical_neighbours(cell["df"])[:2]
        if all(self._find_closely(cell | {"df": df}) for df in ends):
            return self.solve([cell])[0]
        return None

    def seconds(self, cell: Arguments) -> float:
        return 0.0 if "alpha" in cell and self.find(cell) else self.quantiles.seconds(_with_k(cell))

    def setup_seconds(self, cell: Arguments) -> float:
        return self.quantiles.setup_seconds(_with_k(cell))

    def _rows_for(self, design: Arguments) -> StoredRows | None:
        rows: StoredRows | None = None if design.get("sizes") else stored(self.name, StoredRows)
        return rows

    def _find_closely(self, cell: Arguments) -> CriticalValue | None:
        design = _with_k(cell)
        rows = self._rows_for(design)
        return rows.find(design) if rows else None

    def _make_linear(self, columns: Columns, results: ResultColumns) -> None:
        """Replace each value by linear interpolation in 1/df between the rows of a printed table.

        Its error then includes its distance from the true value.
        """
        between = ~np.isin(columns["df"], CLASSICAL_DF)
        if between.any():
            lower, upper, weight = classical_neighbours(columns["df"])
            closely = columns | {"interpolation": INTERPOLATION.default}
            low, high = (self.solve_columns(closely | {"df": df}).values for df in (lower, upper))
            values = (1 - weight) * low + weight * high
            errors = np.abs(values - results.values) + results.errors
            results.write(between, "interpolated", values, errors)


def _with_k(cell: Arguments) -> Arguments:
    """The cell with k in place of sizes that are equal, and beside those that are not."""
    sizes = cell.get("sizes")
    if sizes is None:
        return cell
    return cell | {"k": len(sizes), "sizes": sizes if len(set(sizes)) > 1 else None}


def is_linear(cell: Arguments) -> bool:
    """Whether a cell asks for linear interpolation, and its df lies between the printed rows."""
    return bool(cell.get("interpolation") == "linear" and cell["df"] not in CLASSICAL_DF)


def stored_family(name: str, quantiles: Quantiles, coverage: str, **facts: Any) -> Family:
    """A family with these `quantiles`. `coverage` says in words which of them are shipped.

    The other `facts` are as `Family` takes them.
    """
    table = ContinuousTable(name, quantiles, coverage)
    return Family(
        name=name,
        level=parameters.ALPHA,
        options=(INTERPOLATION,) if quantiles.df != NO_DF else (),
        solve=table.solve,
        solve_columns=table.solve_columns,
        seconds=table.seconds,
        setup_seconds=table.setup_seconds,
        stored=table,
        **facts,
    )
