"""A continuous family's file in the store: a stored row, an interpolation, or the generator."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cvtables.families import parameters
from cvtables.families.continuous import checks, generation
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.rows import StoredRows
from cvtables.families.parameters import Arguments
from cvtables.families.stored import Coverage, FileRecipe
from cvtables.results import CriticalValue
from cvtables.store.format import Contents
from cvtables.store.harmonic import CLASSICAL_DF, classical_neighbours
from cvtables.store.location import stored

INTERPOLATION = parameters.choice(
    "interpolation",
    "in 1/df: high-order is good to 1e-9, linear is the papers' rule between the printed rows",
    "high-order",
    "linear",
)

_PLAIN_TYPES = frozenset({int, float, np.int64, np.float64})


@dataclass(frozen=True, eq=False)
class ContinuousTable:
    """The `StoredTable` of a family with these `quantiles`. It computes what it does not hold."""

    name: str
    quantiles: Quantiles
    coverage: str

    def has_axis(self, name: str) -> bool:
        """An axis that runs up to another is always whole."""
        return name in self._names and not isinstance(self.quantiles.axes.get(name), str)

    def find_unchecked(self, given: Arguments) -> CriticalValue | None:
        for name, value in given.items():
            if name in self._names:
                if type(value) not in _PLAIN_TYPES:
                    return None
            elif value is not None and not (type(value) is str and value == INTERPOLATION.default):
                return None
        rows: StoredRows | None = stored(self.name, StoredRows)
        df = given["df"]
        return rows.find(given) if rows and (1 <= df < 1e300 or df == math.inf) else None

    def recipe(self, wanted: Coverage) -> FileRecipe:
        return generation.recipe(self.name, self.quantiles, wanted)

    def disorder(self, contents: Contents) -> Iterator[str]:
        return checks.disorder(self.quantiles, contents)

    def disagreements(
        self, contents: Contents, samples: int, generator: np.random.Generator
    ) -> Iterator[str]:
        return checks.disagreements(self.quantiles, contents, samples, generator)

    @cached_property
    def _names(self) -> frozenset[str]:
        return frozenset({"alpha", *self.quantiles.axes, "df"})

    def solve(self, cells: Sequence[Arguments]) -> list[CriticalValue]:
        results = self._solve_closely(cells)
        for place, cell in enumerate(cells):
            if is_linear(cell):
                results[place] = self._linear(cell, results[place])
        return results

    def find(self, cell: Arguments) -> CriticalValue | None:
        """The critical value, if it comes from the store alone."""
        rows: StoredRows | None = stored(self.name, StoredRows)
        found = rows.find(cell) if rows else None
        if rows is None or found is None or not is_linear(cell):
            return found
        ends = classical_neighbours(cell["df"])[:2]
        return (
            self._linear(cell, found) if all(rows.find(cell | {"df": df}) for df in ends) else None
        )

    def seconds(self, cell: Arguments) -> float:
        return 0.0 if "alpha" in cell and self.find(cell) else self.quantiles.seconds(cell)

    def _solve_closely(self, cells: Sequence[Arguments]) -> list[CriticalValue]:
        rows: StoredRows | None = stored(self.name, StoredRows)
        found = [rows.find(cell) if rows else None for cell in cells]
        missing = [cell for cell, result in zip(cells, found, strict=True) if result is None]
        computed = iter(self.quantiles.compute(missing) if missing else ())
        return [result or next(computed) for result in found]

    def _linear(self, cell: Arguments, true: CriticalValue) -> CriticalValue:
        """What a reader of the printed table would get. Its error is its distance from `true`."""
        lower, upper, weight = classical_neighbours(cell["df"])
        ends = self._solve_closely([cell | {"df": lower}, cell | {"df": upper}])
        value = (1 - weight) * ends[0].value + weight * ends[1].value
        error = abs(value - true.value) + true.error
        return CriticalValue(value, "integration", "interpolated", error, true.size)


def is_linear(cell: Arguments) -> bool:
    """Whether the papers' rule gives the value of a cell, of any family."""
    return bool(cell.get("interpolation") == "linear" and cell["df"] not in CLASSICAL_DF)
