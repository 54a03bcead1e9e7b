"""The tasks that generate a rank family's file: exact counts, and runs of random permutations.

A *sweep* is one count that gives every design up to a largest one.
"""

import dataclasses
import functools
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.families.discrete import file, readings
from cvtables.families.discrete.designs import DesignKind, RankDesign
from cvtables.families.discrete.methods import Problem, choose_method, seed_or_default
from cvtables.families.discrete.readings import Reading
from cvtables.families.discrete.storage import Storage, StoredDesigns
from cvtables.families.stored import STORED_ALPHAS, Coverage, FileRecipe, Task
from cvtables.store.format import Arrays, Contents
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.statistic import RankStatistic, SharedPasses
from cvtables_generators.work import Cost, Progress

_COUNTED_BYTES = 3e9  # a design that needs more is simulated
_DRAW_SECONDS = 6.0
_TASK_DRAWS = 10**8
_QUICK_DRAWS = 10**5

Alphas = tuple[float, ...]
Statistics = tuple[RankStatistic, ...]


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
        draws: dict[RankDesign, list[Task]] = {}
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

    def _is_swept(self, design: RankDesign, sweeps: Sequence[RankDesign]) -> bool:
        """Whether one of the sweeps includes this design: it has the same k, and is no smaller."""
        return any(
            getattr(design, "k", None) == getattr(largest, "k", None)
            and self.kind.row(design)[-1] <= self.kind.row(largest)[-1]
            for largest in sweeps
        )

    def _together(self, design: RankDesign) -> Statistics:
        statistics = self.storage.together or (self.statistic,)
        return tuple(statistic for statistic in statistics if statistic.defined_on(design))

    def _sweep_task(self, largest: RankDesign) -> Task:
        statistics = self._together(largest)
        cost = _shared(statistics).sweep_cost(_names(statistics), largest)
        return _task(_sweep, cost, statistics, largest, self._counted_levels, row=self.kind.row)

    def _count_task(self, design: RankDesign) -> Task:
        cost = Problem(self.statistic, design).cost("exact")
        row = self.kind.row(design)
        return _task(_count, cost, self.statistic, design, row, self._counted_levels)

    def _count_in_place_of_draws(self, design: RankDesign) -> Task | None:
        if self.wanted.method == "permutation":
            return None
        if special := self.storage.special_count(design, self._counted_levels):
            return special
        if self.wanted.method == "exact":
            choose_method(Problem(self.statistic, design), "exact", None)  # refuses if too costly
        task = self._count_task(design)
        cheap = (
            task.cost.seconds <= self.storage.longest_count and task.cost.bytes <= _COUNTED_BYTES
        )
        return task if cheap or self.wanted.method == "exact" else None

    def _draw_tasks(self, design: RankDesign) -> Iterator[Task]:
        statistics = self._together(design)

        def cost(draws: int) -> Cost:
            if len(statistics) == 1:
                return Problem(self.statistic, design).cost("permutation", draws)
            draw_cost = _shared(statistics).draw_cost
            assert draw_cost is not None
            return draw_cost(_names(statistics), design, draws)

        affordable = (draws for draws in self.storage.draws if cost(draws).seconds <= _DRAW_SECONDS)
        usual = _QUICK_DRAWS if self.wanted.quick else next(affordable, self.storage.draws[-1])
        draws, seed = self.wanted.draws or usual, seed_or_default(self.wanted.seed)
        for start in range(0, draws, _TASK_DRAWS):
            stop = min(start + _TASK_DRAWS, draws)
            yield _task(_draw, cost(stop - start), statistics, design, seed, start, stop)

    def _assemble(
        self, counts: int, portions: dict[RankDesign, int], results: Iterable[Arrays]
    ) -> Contents:
        """The results are those of so many `counts`, and then of each design's draws."""
        from cvtables_generators.ranks.permutation import Tally

        levels, seed = self._levels(), seed_or_default(self.wanted.seed)
        places = [self._counted_levels.index(alpha) for alpha in levels]
        own = map(self._own_arrays, results)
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
        return file.pack(attributes, levels, found)

    def _own_arrays(self, result: Arrays) -> Arrays:
        prefix = f"{self.statistic.name}/"
        return {n.removeprefix(prefix): a for n, a in result.items() if n.startswith(prefix)}


def counted_arrays(name: str, rows: Sequence[Sequence[int]], brackets: Sequence[Floats]) -> Arrays:
    """The result of a task that counted the statistic `name` for the designs in these `rows`."""
    return {f"{name}/design": np.array(rows), f"{name}/brackets": np.array(brackets)}


def _task(function: Callable[..., Arrays], cost: Cost, *arguments: object, **tools: object) -> Task:
    """A task whose label names the function and its `arguments`. `tools` cannot alter results."""
    return Task(f"{function.__name__}{arguments!r}", partial(function, *arguments, **tools), cost)


def _names(statistics: Statistics) -> tuple[str, ...]:
    return tuple(statistic.name for statistic in statistics)


def _shared(statistics: Statistics) -> SharedPasses:
    assert statistics[0].shared is not None, "only statistics with shared passes can be swept"
    return statistics[0].shared()


def _sweep(
    statistics: Statistics,
    largest: RankDesign,
    alphas: Alphas,
    progress: Progress,
    *,
    row: Callable[[Any], tuple[int, ...]],
) -> Arrays:
    found = list(_shared(statistics).sweep(_names(statistics), largest, alphas, progress))
    arrays: dict[str, NDArray[Any]] = {}
    for name in _names(statistics):
        own = [(row(design), brackets) for which, design, brackets in found if which == name]
        arrays |= counted_arrays(name, *zip(*own, strict=True))
    return arrays


def _count(
    statistic: RankStatistic,
    design: RankDesign,
    row: tuple[int, ...],
    alphas: Alphas,
    progress: Progress,
) -> Arrays:
    assert statistic.exact is not None
    brackets = statistic.exact().law(design, progress).brackets(alphas)
    return counted_arrays(statistic.name, [row], [brackets])


def _draw(
    statistics: Statistics, design: RankDesign, seed: int, start: int, stop: int, progress: Progress
) -> Arrays:
    portion = design, seed, start, stop, 1, progress
    if len(statistics) > 1:
        draw = _shared(statistics).draw
        assert draw is not None
        tallies = draw(_names(statistics), *portion)
    else:
        assert statistics[0].sampling is not None
        tallies = {statistics[0].name: statistics[0].sampling().draw(*portion)}
    return {
        f"{name}/{field}": array
        for name, tally in tallies.items()
        for field, array in dataclasses.asdict(tally).items()
    }
