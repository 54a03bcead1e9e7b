"""Which designs of a rank family are stored, and the tasks that generate its file.

The tasks are exact counts, and runs of random permutations. A *sweep* is one count that gives every
design up to a largest one.
"""

import functools
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.families.discrete import readings
from cvtables.families.discrete.designs import DesignKind, Row, equal_groups
from cvtables.families.discrete.policy import (
    QUICK_STORE_DRAWS,
    STORED_COUNT_BYTES,
    STORED_DRAW_SECONDS,
    Problem,
    choose_method,
    draw_cost,
    seed_or_default,
)
from cvtables.families.discrete.readings import Reading
from cvtables.families.stored import STORED_ALPHAS, Coverage, FileRecipe, Task
from cvtables.store.format import Arrays, Attributes, Contents
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Design
from cvtables_generators.ranks.statistics import RankStatistic, Sweeps
from cvtables_generators.work import Cost, Progress

_TASK_DRAWS = 10**8
Alphas = tuple[float, ...]
Statistics = tuple[RankStatistic, ...]


@dataclass(frozen=True)
class StoredDesigns:
    """The designs in a file.

    `exact_up_to` holds, for each k, the largest design that is stored exactly; all smaller ones
    are included, and are counted in one sweep. The `exact` designs are counted one by one. The
    `simulated` ones are stored by permutation, unless they are cheap to count.
    """

    exact_up_to: Sequence[Design] = ()
    exact: Sequence[Design] = ()
    simulated: Sequence[Design] = ()


@dataclass(frozen=True)
class Storage:
    """What is stored of a rank family.

    Parameters
    ----------
    coverage : str
        The shipped designs, in words.
    shipped, quick : StoredDesigns
        The designs of the shipped store, and of a quick one.
    further_alphas : tuple of float
        Levels that are stored beside the usual ones.
    together : tuple of RankStatistic
        The statistics, this family's among them, that come from the same sweeps and draws.
    alphas_together : tuple of float
        The `further_alphas` of all of them, so that their families ask for the same work.
    special_count : callable
        Given a design that would be simulated and the levels, a task that counts it by another
        method, or None.
    longest_count : float
        A design that would be simulated is counted if that takes at most so many seconds.
    draws : tuple of int
        The numbers of draws to choose from, in descending order. A design gets the first that
        takes a few seconds, or else the last.
    """

    coverage: str
    shipped: StoredDesigns
    quick: StoredDesigns
    further_alphas: tuple[float, ...] = ()
    together: tuple[RankStatistic, ...] = ()
    alphas_together: tuple[float, ...] = ()
    special_count: Callable[[Any, tuple[float, ...]], Task | None] = lambda design, alphas: None
    longest_count: float = 15.0
    draws: tuple[int, ...] = (10**8, 3 * 10**7, 10**7)


SIMULATED_GROUPS = equal_groups(*((k, n) for k in range(2, 11) for n in (*range(3, 16), 20)))
SIMULATED_COVERAGE = "by permutation, up to 10 equal groups of 3 to 15 or 20"
QUICK_GROUPS = StoredDesigns(exact_up_to=equal_groups((3, 5)), simulated=equal_groups((5, 10)))


@dataclass(frozen=True, eq=False)
class RankGeneration:
    """Plans the tasks behind one rank family's file, and assembles their results."""

    statistic: RankStatistic
    kind: DesignKind
    storage: Storage
    wanted: Coverage

    def recipe(self) -> FileRecipe:
        designs = self._designs()
        counts = [
            *map(self._sweep_task, designs.exact_up_to),
            *map(self._count_task, designs.exact),
        ]
        draws: dict[Design, list[Task]] = {}
        for design in designs.simulated:
            if design in designs.exact or self._is_swept(design, designs.exact_up_to):
                continue
            if task := self._count_in_place_of_draws(design):
                counts.append(task)
            else:
                draws[design] = list(self._draw_tasks(design))
        tasks = [*counts, *itertools.chain.from_iterable(draws.values())]
        portions = {design: len(own) for design, own in draws.items()}
        return FileRecipe(tasks, partial(self._assemble, len(counts), portions))

    def _levels(self, *further: float) -> Alphas:
        usual = {*STORED_ALPHAS, *self.storage.further_alphas, *further}
        return tuple(sorted(self.wanted.axes.get("alpha", usual), reverse=True))

    @functools.cached_property
    def _counted_levels(self) -> Alphas:
        """The levels of this family, and of those that share its work."""
        return self._levels(*self.storage.alphas_together)

    def _designs(self) -> StoredDesigns:
        if self.wanted.axes.keys() - {"alpha"}:
            designs = (self.kind.of_cell(cell, self.statistic) for cell in self.wanted.cells())
            return StoredDesigns(simulated=list(dict.fromkeys(designs)))
        return self.storage.quick if self.wanted.quick else self.storage.shipped

    def _is_swept(self, design: Design, sweeps: Sequence[Design]) -> bool:
        """Whether one of the sweeps includes this design: it has the same k, and is no smaller."""
        return any(
            getattr(design, "k", None) == getattr(largest, "k", None)
            and self.kind.row(design)[-1] <= self.kind.row(largest)[-1]
            for largest in sweeps
        )

    def _together(self, design: Design) -> Statistics:
        statistics = self.storage.together or (self.statistic,)
        return tuple(statistic for statistic in statistics if statistic.defined_on(design))

    def _sweep_task(self, largest: Design) -> Task:
        statistics = self._together(largest)
        cost = _sweeps(statistics).cost(_names(statistics), largest)
        return _task(_sweep, cost, statistics, largest, self._counted_levels, row=self.kind.row)

    def _count_task(self, design: Design) -> Task:
        cost = Problem(self.statistic, design).cost("exact")
        row = self.kind.row(design)
        return _task(_count, cost, self.statistic, design, row, self._counted_levels)

    def _count_in_place_of_draws(self, design: Design) -> Task | None:
        if self.wanted.method == "permutation":
            return None
        if special := self.storage.special_count(design, self._counted_levels):
            return special
        if self.wanted.method == "exact":
            choose_method(Problem(self.statistic, design), "exact", None)  # refuses if too costly
        task = self._count_task(design)
        cheap = (
            task.cost.seconds <= self.storage.longest_count
            and task.cost.bytes <= STORED_COUNT_BYTES
        )
        return task if cheap or self.wanted.method == "exact" else None

    def _draw_tasks(self, design: Design) -> Iterator[Task]:
        statistics = self._together(design)
        cost = partial(draw_cost, statistics, design)
        affordable = (
            draws for draws in self.storage.draws if cost(draws).seconds <= STORED_DRAW_SECONDS
        )
        usual = QUICK_STORE_DRAWS if self.wanted.quick else next(affordable, self.storage.draws[-1])
        draws, seed = self.wanted.draws or usual, seed_or_default(self.wanted.seed)
        for start in range(0, draws, _TASK_DRAWS):
            stop = min(start + _TASK_DRAWS, draws)
            yield _task(_draw, cost(stop - start), statistics, design, seed, start, stop)

    def _assemble(
        self, counts: int, portions: dict[Design, int], results: Iterable[Arrays]
    ) -> Contents:
        """The results are those of so many `counts`, and then of each design's draws."""
        from cvtables_generators.ranks.engines.tally import Tally

        levels, seed = self._levels(), seed_or_default(self.wanted.seed)
        places = [self._counted_levels.index(alpha) for alpha in levels]
        own = (readings.arrays_of(self.statistic.name, arrays) for arrays in results)
        found = {
            tuple(row): Reading(levels, brackets[places], "table")
            for arrays in itertools.islice(own, counts)
            for row, brackets in zip(arrays["design"].tolist(), arrays["brackets"], strict=True)
        }
        for design, count in portions.items():
            tallies = (Tally(**arrays) for arrays in itertools.islice(own, count))
            tally = functools.reduce(operator.add, tallies)
            for alpha in levels:
                if refusal := readings.shortfall(Problem(self.statistic, design), tally, alpha):
                    raise refusal
            found[self.kind.row(design)] = readings.read_tally(tally, levels, seed)
        attributes = {
            "design": self.kind.columns,
            "method": "exact/ by recurrence; permutation/ by seeded random permutations",
            "accuracy": "exact sizes to float rounding, 1e-12 at most; others with 99.9% intervals",
        }
        return pack(attributes, levels, found)


_AXES = {
    "design": "design,entry",
    "value": "design,alpha,depth",
    "size": "design,alpha,depth",
    "size_interval": "design,alpha,depth,end",
    "error": "design,alpha,rule",
    "draws": "design",
    "seed": "design",
}


def pack(
    attributes: Attributes, alphas: Sequence[float], readings: Mapping[Row, Reading]
) -> Contents:
    arrays, axes = {"alpha": np.array(alphas)}, {"alpha": "alpha"}
    for method in ("exact", "permutation"):
        rows = {row: reading for row, reading in readings.items() if reading.method == method}
        if not rows:
            continue
        order = sorted(rows, key=lambda row: (len(row), row))
        chosen = [rows[row] for row in order]
        width = len(order[-1])
        group = {
            "design": np.array([row + (0,) * (width - len(row)) for row in order], dtype=np.int32),
            "value": np.array([reading.brackets[..., 0] for reading in chosen]),
            "size": np.array([reading.brackets[..., 1] for reading in chosen]),
        }
        if method == "permutation":
            group["size_interval"] = np.array([reading.intervals for reading in chosen])
            group["error"] = np.array([reading.errors for reading in chosen])
            group["draws"] = np.array([reading.draws for reading in chosen], dtype=np.int64)
            group["seed"] = np.array([reading.seed for reading in chosen], dtype=np.uint64)
        arrays |= {f"{method}/{name}": array for name, array in group.items()}
        axes |= {f"{method}/{name}": _AXES[name] for name in group}
    return Contents(attributes, arrays, axes)


def counted_arrays(name: str, rows: Sequence[Sequence[int]], brackets: Sequence[Floats]) -> Arrays:
    """The result of a task that counted the statistic `name` for the designs in these `rows`."""
    return {f"{name}/design": np.array(rows), f"{name}/brackets": np.array(brackets)}


def _task(function: Callable[..., Arrays], cost: Cost, *arguments: object, **tools: object) -> Task:
    """A task whose label names the function and its `arguments`. `tools` cannot alter results."""
    return Task(f"{function.__name__}{arguments!r}", partial(function, *arguments, **tools), cost)


def _names(statistics: Statistics) -> tuple[str, ...]:
    return tuple(statistic.name for statistic in statistics)


def _sweeps(statistics: Statistics) -> Sweeps:
    sweeps = statistics[0].engines.sweeps
    assert sweeps is not None, f"{statistics[0].name} has no sweeps"
    return sweeps


def _sweep(
    statistics: Statistics,
    largest: Design,
    alphas: Alphas,
    progress: Progress,
    *,
    row: Callable[[Any], tuple[int, ...]],
) -> Arrays:
    found = list(_sweeps(statistics).run(_names(statistics), largest, alphas, progress))
    arrays: dict[str, NDArray[Any]] = {}
    for name in _names(statistics):
        own = [(row(design), brackets) for which, design, brackets in found if which == name]
        arrays |= counted_arrays(name, *zip(*own, strict=True))
    return arrays


def _count(
    statistic: RankStatistic,
    design: Design,
    row: tuple[int, ...],
    alphas: Alphas,
    progress: Progress,
) -> Arrays:
    brackets = statistic.engines.count(design, progress).brackets(alphas)
    return counted_arrays(statistic.name, [row], [brackets])


def _draw(
    statistics: Statistics, design: Design, seed: int, start: int, stop: int, progress: Progress
) -> Arrays:
    from cvtables_generators.ranks.engines import drawing

    engines = [statistic.engines.sampling for statistic in statistics]
    tallies = drawing.draw(engines, design, seed, start, stop, 1, progress)
    return readings.tally_arrays(_names(statistics), tallies)
