"""A rank family's file in the store."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cvtables.families.discrete import checks
from cvtables.families.discrete.designs import DesignKind
from cvtables.families.discrete.file import RankFile
from cvtables.families.discrete.generation import RankGeneration
from cvtables.families.discrete.readings import Reading
from cvtables.families.discrete.storage import Storage
from cvtables.families.parameters import Arguments
from cvtables.families.stored import Coverage, FileRecipe
from cvtables.results import CriticalValue
from cvtables.store.format import Contents
from cvtables.store.location import stored
from cvtables_generators.ranks.statistic import RankStatistic


@dataclass(frozen=True, eq=False)
class RankTable:
    """The `StoredTable` of a rank family. It holds the attainable values around a few levels."""

    name: str
    statistic: RankStatistic
    kind: DesignKind
    storage: Storage

    @property
    def coverage(self) -> str:
        return self.storage.coverage

    def has_axis(self, name: str) -> bool:
        return True

    def reading(self, cell: Arguments) -> Reading | None:
        """What is stored of a design, unless another method, draws or seed was asked for."""
        file: RankFile | None = stored(self.name, RankFile)
        design = self.kind.of_cell(cell, self.statistic)
        reading = file.reading(self.kind.row(design)) if file and not design.ties else None
        if reading is None or cell["method"] not in ("auto", reading.method):
            return None
        fits = cell["draws"] in (None, reading.draws) and cell["seed"] in (None, reading.seed)
        return reading if fits or reading.method == "exact" else None

    def find(self, cell: Arguments) -> CriticalValue | None:
        reading = self.reading(cell)
        if reading is None or cell["alpha"] not in reading.alphas:
            return None
        return reading.critical(cell["alpha"], cell["rule"])

    def find_unchecked(self, given: Arguments) -> CriticalValue | None:
        return None  # a design must be checked before it can be put in its standard order

    def recipe(self, wanted: Coverage) -> FileRecipe:
        return RankGeneration(self.statistic, self.kind, self.storage, wanted).recipe()

    def disorder(self, contents: Contents) -> Iterator[str]:
        return checks.disorder(contents)

    def disagreements(
        self, contents: Contents, samples: int, generator: np.random.Generator
    ) -> Iterator[str]:
        return checks.disagreements(self.statistic, self.kind, contents, samples, generator)
