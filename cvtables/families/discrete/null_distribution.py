"""The null distribution of a rank family on one design: stored, counted, drawn or a limit.

P-values take no more work than they need. Unless a method or a number of draws is named, each
statistic is taken through ever longer runs of permutations, and at last an exact count if that is
affordable. It stops at the first that gives its p-value to about two digits and leaves no doubt at
any of the usual levels. So a p-value depends on its own statistic, the design and the seed, but not
on alpha, on other statistics, or on a clock. A tail that the first draws hardly reach, or that is
far out in a limit, is left to the count or to `far_tails`.
"""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cvtables.errors import TooCostlyError
from cvtables.families.discrete import readings
from cvtables.families.discrete.policy import (
    FAR_HITS,
    FAR_TAIL,
    MethodChoice,
    Problem,
    attempts,
    choose_method,
    is_settled,
    seed_or_default,
)
from cvtables.families.discrete.readings import Reading
from cvtables.families.discrete.table import RankTable
from cvtables.families.family import computed_pvalues
from cvtables.families.parameters import Arguments
from cvtables.families.stored import STORED_ALPHAS
from cvtables.machine import cores
from cvtables.progress import watching
from cvtables.results import CriticalValue, PValue
from cvtables.store.cache import cached
from cvtables.store.format import Arrays
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.statistics import Limit

if TYPE_CHECKING:
    from cvtables.families.discrete.far_tails import FarTail
    from cvtables_generators.ranks.engines.tally import Tally

_CLEAR = 3  # tails that are so many times apart cannot change places from one method to another


@dataclass(frozen=True, eq=False)
class NullDistribution:
    """That of a `problem`, found as the method, draws and seed of the `cell` ask."""

    problem: Problem
    cell: Arguments
    table: RankTable | None

    def pvalues(
        self, statistics: Floats, least_alpha: bool = False, alpha: float = 0.0
    ) -> list[PValue]:
        """From the store where that reaches, and otherwise computed. See `readings`.

        Given `alpha`, they need only tell which statistics are significant at that level.
        """
        stored = self.stored
        if stored is None:
            return self._computed(statistics, least_alpha, alpha)
        known = [stored.pvalue(statistic, least_alpha) for statistic in statistics.tolist()]
        others = statistics[[pvalue is None for pvalue in known]]
        computed = self._computed(others, least_alpha, alpha) if len(others) else []
        bounded = map(_bounded, computed, map(stored.tail_bounds, others.tolist()))
        return [pvalue or next(bounded) for pvalue in known]

    def critical(self, alpha: float, rule: str, draws: float = 0) -> CriticalValue:
        """The critical value that goes with the p-values: from the quickest of their sources.

        That source has at least so many `draws`. An exact count has infinitely many.
        """
        if self.stored and alpha in self.stored.alphas:
            return self.stored.critical(alpha, rule)
        if alpha < self._edge(self._attempts[0]):
            return self._far_critical(alpha, rule, stop_early=False)
        enough = (one for one in self._attempts if not one.stages or one.stages[-1] >= draws)
        return self._critical_by(next(enough, self._attempts[-1]), alpha, rule, stop_early=False)

    def settled_critical(self, alpha: float, rule: str) -> CriticalValue:
        """The critical value by the fullest method, with draws in stages until it is settled."""
        if alpha < self._edge(self.fullest):
            return self._far_critical(alpha, rule, stop_early=True)
        return self._critical_by(self.fullest, alpha, rule, stop_early=True)

    def law(self) -> tuple[Law, int | None] | None:
        """The whole distribution with the number of draws behind it; None where it is a limit."""
        chosen = self.fullest
        if chosen.method == "permutation":
            return next(tallies(self.problem, chosen.stages, self._seed)).law(), chosen.stages[0]
        return (exact_law(self.problem, chosen), None) if chosen.method == "exact" else None

    def reaching(self, alpha: float) -> "NullDistribution":
        """Itself, or the fullest where neither the first draws nor a far tail reach this level."""
        if self.stored and alpha in self.stored.alphas:
            return self
        first = self._attempts[0]
        if len(self._attempts) == 1 or alpha * first.stages[-1] >= readings.LEAST_HITS:
            return self
        if self.fullest.method == "exact" or self._far_tail:
            return self
        return dataclasses.replace(self, cell={**self.cell, "method": self._attempts[-1].method})

    @cached_property
    def stored(self) -> Reading | None:
        """What the store holds of this design, if that is what was asked for."""
        return self.table.reading(self.cell) if self.table else None

    @cached_property
    def fullest(self) -> MethodChoice:
        """The method that was named, or the best that is affordable."""
        return choose_method(self.problem, self.cell["method"], self.cell["draws"])

    @property
    def _seed(self) -> int:
        return seed_or_default(self.cell["seed"])

    @property
    def _is_automatic(self) -> bool:
        return self.cell["method"] == "auto" and not self.cell["draws"]

    @cached_property
    def _limit(self) -> Limit:
        from cvtables.families.discrete.far_tails import best_limit

        return best_limit(self.problem) if self._is_automatic else self.problem.limit

    def _edge(self, chosen: MethodChoice) -> float:
        """The tail below which this method gives way; 0 for a count, or for one that was named."""
        if chosen.method == "exact" or not self._is_automatic:
            return 0.0
        return FAR_HITS / chosen.stages[-1] if chosen.stages else FAR_TAIL

    @property
    def _far_tail(self) -> "FarTail | None":
        from cvtables.families.discrete.far_tails import far_tail

        first = self._attempts[0]
        return far_tail(self.problem, self._seed, self._edge(first), first.method == "asymptotic")

    def _far_critical(self, alpha: float, rule: str, stop_early: bool) -> CriticalValue:
        if self.fullest.method != "exact" and self._far_tail:
            return self._far_tail.critical(alpha, rule)
        return self._critical_by(self.fullest, alpha, rule, stop_early)

    @cached_property
    def _attempts(self) -> list[MethodChoice]:
        fullest = self.fullest
        if not self._is_automatic or (fullest.method == "exact" and self._within_exact_table()):
            return [fullest]
        return attempts(self.problem, fullest)

    def _within_exact_table(self) -> bool:
        """Whether this design is stored exactly, or equal groups of its largest size are."""
        stored = [self.stored]
        if self.table and (sizes := self.cell.get("sizes")) and not self.cell["ties"]:
            stored.append(self.table.reading({**self.cell, "sizes": (max(sizes),) * len(sizes)}))
        return any(reading and reading.method == "exact" for reading in stored)

    def _critical_by(
        self, chosen: MethodChoice, alpha: float, rule: str, stop_early: bool
    ) -> CriticalValue:
        problem = self.problem
        if chosen.method == "asymptotic":
            value, error = self._limit.quantile(alpha)
            return CriticalValue(float(value), "asymptotic", "computed", float(error), alpha)
        if chosen.method == "exact":
            brackets = exact_law(problem, chosen).brackets([alpha])
            return Reading([alpha], brackets, "computed").critical(alpha, rule)
        for tally in tallies(problem, chosen.stages, self._seed):
            if stop_early or tally.draws == chosen.stages[-1]:
                result = readings.read_tally(tally, [alpha], self._seed).critical(alpha, rule)
                refusal = readings.shortfall(problem, tally, alpha)
                if result.error == 0 and refusal is None:
                    break
        if refusal is not None:
            raise refusal
        return result

    def _computed(self, statistics: Floats, least_alpha: bool, alpha: float) -> list[PValue]:
        first = self._attempts[0]
        found, edge = self._by(first, statistics, least_alpha), self._edge(first)
        is_far = np.array([pvalue.value < edge for pvalue in found], bool)
        near, far = np.flatnonzero(~is_far).tolist(), np.flatnonzero(is_far).tolist()
        better = self._refined(statistics[near], [found[place] for place in near], least_alpha)
        if far and alpha < _CLEAR * edge:
            near += far
            better += self._far(statistics[far], [found[place] for place in far], least_alpha)
        for place, pvalue in zip(near, better, strict=True):
            found[place] = pvalue
        return found

    def _far(self, statistics: Floats, rough: list[PValue], least_alpha: bool) -> list[PValue]:
        """In place of the `rough` p-values of the first attempt, and no larger than its last."""
        first = self._attempts[0]
        if self.fullest.method == "exact":
            found = self._by(self.fullest, statistics, least_alpha)
        elif self._far_tail:
            found = self._far_tail.pvalues(statistics, least_alpha)
        else:
            return [
                _floor_as_bound(pvalue) for pvalue in self._refined(statistics, rough, least_alpha)
            ]
        if max(pvalue.value for pvalue in found) < self._edge(first) / _CLEAR:
            return found
        last = PValue(self._edge(first), "asymptotic", "computed", 0.0)
        if first.stages:
            *_, tally = tallies(self.problem, first.stages, self._seed)
            value = tally.lows[tally.law().tails >= self._edge(first)][-1:]
            (last,) = self._refined(value, self._by(first, value, False), False)
        return [readings.no_more_than(last, pvalue) for pvalue in found]

    def _refined(self, statistics: Floats, rough: list[PValue], least_alpha: bool) -> list[PValue]:
        """The `rough` p-values of the first attempt, each taken on until it is settled."""
        # The stored sizes already say on which side of each usual level a statistic lies.
        levels = () if self.stored else STORED_ALPHAS
        found, waiting = dict(enumerate(rough)), list(range(len(statistics)))
        for attempt in self._attempts[1:]:
            waiting = [place for place in waiting if not is_settled(found[place], levels)]
            if waiting:
                pvalues = self._by(attempt, statistics[waiting], least_alpha)
                found.update(zip(waiting, pvalues, strict=True))
        return list(found.values())

    def _by(self, chosen: MethodChoice, statistics: Floats, least_alpha: bool) -> list[PValue]:
        problem = self.problem
        if chosen.method == "exact":
            return readings.exact_pvalues(exact_law(problem, chosen), statistics, least_alpha)
        if chosen.method == "permutation":
            *_, tally = tallies(problem, chosen.stages, self._seed)
            return readings.permutation_pvalues(tally, statistics, self._seed, least_alpha)
        return computed_pvalues("asymptotic", *self._limit.tail(statistics))


def _floor_as_bound(pvalue: PValue) -> PValue:
    """A statistic that no draw passed has only a bound."""
    is_floor = pvalue.draws and pvalue.value <= 1 / pvalue.draws
    return dataclasses.replace(pvalue, method="bound") if is_floor else pvalue


def _bounded(pvalue: PValue, bounds: tuple[float, float]) -> PValue:
    """An estimate gives way to the better sizes in the store, so that it agrees with `critical`."""
    value = min(max(pvalue.value, bounds[0]), bounds[1])
    if pvalue.method == "exact" or value == pvalue.value:
        return pvalue
    return dataclasses.replace(pvalue, value=value, error=pvalue.error + abs(value - pvalue.value))


def exact_law(problem: Problem, chosen: MethodChoice) -> Law:
    def count() -> Arrays:
        with watching(f"Counting {problem}", chosen.cost.seconds) as progress:
            try:
                law = problem.statistic.engines.count(problem.design, progress)
            except MemoryError:
                raise TooCostlyError(
                    f"the exact distribution of {problem} needs about "
                    f"{chosen.cost.bytes / 1e9:.2g} GB, which is not free; "
                    "use method 'permutation'",
                    "method",
                ) from None
        return {"values": law.values, "tails": law.tails}

    return Law(**cached(f"exact {problem!r}", count))


def tallies(problem: Problem, stages: tuple[int, ...], seed: int) -> Iterator["Tally"]:
    """The tally of the first draws of the stream, for each number in `stages`."""
    drawn: dict[str, Tally] = {}
    for draws in stages:
        drawn = _extended(problem, seed, drawn, draws)
        yield drawn[problem.statistic.name]


def _extended(
    problem: Problem, seed: int, earlier: dict[str, "Tally"], draws: int
) -> dict[str, "Tally"]:
    """Carry on the `earlier` tallies of the statistics that are drawn together, up to `draws`."""
    from cvtables_generators.ranks.engines import drawing
    from cvtables_generators.ranks.engines.tally import Tally

    together = problem.drawn_together or (problem.statistic,)
    names = tuple(statistic.name for statistic in together)

    def draw() -> Arrays:
        start = earlier[names[0]].draws if earlier else 0
        engines = [statistic.engines.sampling for statistic in together]
        seconds = problem.cost("permutation", draws - start).seconds
        with watching(f"Permuting {problem}", seconds) as progress:
            drawn = drawing.draw(engines, problem.design, seed, start, draws, cores(), progress)
        if earlier:
            drawn = [earlier[name] + tally for name, tally in zip(names, drawn, strict=True)]
        return readings.tally_arrays(names, drawn)

    arrays = cached(f"permutation {names} {problem.design!r} {seed} {draws}", draw)
    return {name: Tally(**readings.arrays_of(name, arrays)) for name in names}
