"""A rank family's file in the store: looking up its designs, and verifying them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from cvtables.families.discrete.designs import DesignKind, Row
from cvtables.families.discrete.generation import RankGeneration, Storage
from cvtables.families.discrete.readings import Reading
from cvtables.families.parameters import Arguments
from cvtables.families.stored import Coverage, FileRecipe
from cvtables.results import CriticalValue
from cvtables.results.single import Tail
from cvtables.store.format import Contents
from cvtables.store.location import stored
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Design
from cvtables_generators.ranks.law import TAIL_ROUNDING
from cvtables_generators.ranks.statistics import RankStatistic

_MOST_ENUMERATED = 50_000
_SHUFFLED_RANKS = 5_000_000  # ranks in all of one design's shuffles
_FALSE_ALARM = 1e-9
_ROUNDING = 1e-9


class RankFile:
    """The readings of a file by design."""

    def __init__(self, contents: Contents) -> None:
        self._arrays = contents.arrays
        self.alphas: list[float] = self._arrays["alpha"].tolist()
        methods = [m for m in ("permutation", "exact") if f"{m}/design" in self._arrays]
        self._brackets = {
            method: np.stack([self._arrays[f"{method}/{name}"] for name in ("value", "size")], -1)
            for method in methods
        }
        self._places = {
            tuple(filter(None, row)): (method, place)
            for method in methods
            for place, row in enumerate(self._arrays[f"{method}/design"].tolist())
        }

    def rows(self) -> list[Row]:
        return list(self._places)

    def reading(self, row: Row) -> Reading | None:
        if row not in self._places:
            return None
        method, place = self._places[row]
        brackets = self._brackets[method][place]
        if method == "exact":
            return Reading(self.alphas, brackets, "table")
        intervals, errors, draws, seed = (
            self._arrays[f"{method}/{name}"][place]
            for name in ("size_interval", "error", "draws", "seed")
        )
        return Reading(self.alphas, brackets, "table", intervals, errors, int(draws), int(seed))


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

    def find_unchecked(
        self, given: Arguments, tail_of: Callable[[Arguments], Tail]
    ) -> CriticalValue | None:
        return None  # a design must be checked before it can be put in its standard order

    def recipe(self, wanted: Coverage) -> FileRecipe:
        return RankGeneration(self.statistic, self.kind, self.storage, wanted).recipe()

    def disorder(self, contents: Contents) -> Iterator[str]:
        return _disorder(contents)

    def disagreements(
        self, contents: Contents, samples: int, generator: np.random.Generator
    ) -> Iterator[str]:
        return _disagreements(self.statistic, self.kind, contents, samples, generator)


def _disorder(contents: Contents) -> Iterator[str]:
    alphas = contents.arrays["alpha"] * (1 + TAIL_ROUNDING)
    for method in ("exact", "permutation"):
        if f"{method}/design" not in contents.arrays:
            continue
        designs, values, sizes = (
            contents.arrays[f"{method}/{name}"] for name in ("design", "value", "size")
        )
        faults = {
            "a size is on the wrong side of alpha": ~(
                (sizes[..., 0] <= alphas) & (sizes[..., 1] > alphas)
            ),
            "the values are not monotone in alpha": ~(values[:, 1:, 0] >= values[:, :-1, 0]),
            "neighbouring values are out of order": (values[..., 1:] >= values[..., :-1])
            | (sizes[..., 1:] < sizes[..., :-1]),
            "a value of inf has a size": np.isinf(values) & (sizes != 0),
        }
        for fault, where in faults.items():
            for place in np.argwhere(where)[:1]:
                design = ",".join(map(str, np.trim_zeros(designs[place[0]])))
                yield f"{fault} for the design {design}"


def _disagreements(
    statistic: RankStatistic,
    kind: DesignKind,
    contents: Contents,
    samples: int,
    generator: np.random.Generator,
) -> Iterator[str]:
    """Small designs against every arrangement, and others against plain shuffles."""
    file = RankFile(contents)
    strata: dict[str, list[tuple[Design, Reading]]] = {}
    for row in file.rows():
        design, reading = kind.of_row(row), file.reading(row)
        assert reading is not None
        small = reading.draws is None and _is_small(kind, design)
        strata.setdefault("small" if small else reading.method, []).append((design, reading))
    for stratum, members in strata.items():
        whole = stratum == "small"
        for place in generator.permutation(len(members))[: samples * (5 if whole else 1)]:
            design, reading = members[place]
            if whole:
                ranks = kind.every_arrangement(design)
            else:
                count = max(100, _SHUFFLED_RANKS // design.observations)
                ranks = kind.random_arrangements(design, count, generator)
            if not _agrees(reading, np.sort(statistic.definition(design, ranks)), whole):
                yield f"the sizes for {design} differ from those found by brute force"


def _is_small(kind: DesignKind, design: Design) -> bool:
    return design.observations <= 30 and kind.arrangement_count(design) <= _MOST_ENUMERATED


def _agrees(reading: Reading, observed: Floats, whole: bool) -> bool:
    """Whether the sizes fit the sorted statistics of all arrangements (`whole`), or of some."""
    values, sizes = reading.brackets[~np.isnan(reading.brackets[..., 0])].T

    def share_from(limits: Floats) -> Floats:
        return np.asarray(1 - np.searchsorted(observed, limits) / len(observed))

    tails = share_from(values - _ROUNDING)
    if whole:
        attained = (share_from(values + _ROUNDING) < tails) | np.isinf(values)
        return bool(np.allclose(tails, sizes, rtol=0, atol=1e-12) and attained.all())
    from cvtables_generators.ranks.engines.tally import clopper_pearson

    found = clopper_pearson(tails, len(observed), _FALSE_ALARM)
    claimed = np.stack([sizes, sizes], axis=-1)
    if reading.draws is not None:
        claimed = clopper_pearson(sizes, reading.draws, _FALSE_ALARM)
    return bool(np.all((found[:, 0] <= claimed[:, 1]) & (claimed[:, 0] <= found[:, 1])))
