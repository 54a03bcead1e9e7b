"""P-values of a rank statistic, with no more work than they need.

Unless a method or a number of draws is named, each statistic is taken through ever longer runs of
permutations, and at last an exact count if that is affordable. It stops at the first that gives its
p-value to about two digits and leaves no doubt at any of the usual levels. So a p-value depends on
its own statistic, the design and the seed, but not on alpha, on other statistics, or on a clock.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

from cvtables.families.continuous.pvalues import computed_pvalues
from cvtables.families.discrete import computing, laws, readings
from cvtables.families.discrete.methods import (
    MethodChoice,
    Problem,
    attempts,
    choose_method,
    seed_or_default,
)
from cvtables.families.discrete.readings import Reading
from cvtables.families.discrete.table import RankTable
from cvtables.families.parameters import Arguments
from cvtables.families.stored import STORED_ALPHAS
from cvtables.results import CriticalValue, PValue
from cvtables_generators.arrays import Floats

# A simulated p-value has enough digits once its 99.9% interval is within either of these.
_ABSOLUTE_ERROR = 0.001
_RELATIVE_ERROR = 0.05


@dataclass(frozen=True, eq=False)
class NullDistribution:
    """That of a `problem`, found as the method, draws and seed of the `cell` ask."""

    problem: Problem
    cell: Arguments
    table: RankTable | None

    def pvalues(self, statistics: Floats, least_alpha: bool = False) -> list[PValue]:
        """From the store where that reaches, and otherwise computed. See `readings`."""
        stored = self.stored
        if stored is None:
            return self._computed(statistics, least_alpha)
        known = [stored.pvalue(statistic, least_alpha) for statistic in statistics.tolist()]
        others = statistics[[pvalue is None for pvalue in known]]
        computed = self._computed(others, least_alpha) if len(others) else []
        bounded = map(_bounded, computed, map(stored.tail_bounds, others.tolist()))
        return [pvalue or next(bounded) for pvalue in known]

    def critical(self, alpha: float, rule: str, draws: float = 0) -> CriticalValue:
        """The critical value that goes with the p-values: from the quickest of their sources.

        That source has at least so many `draws`. An exact count has infinitely many.
        """
        if self.stored and alpha in self.stored.alphas:
            return self.stored.critical(alpha, rule)
        enough = (one for one in self._attempts if not one.stages or one.stages[-1] >= draws)
        chosen = next(enough, self._attempts[-1])
        if chosen.stages:  # the earlier stages are only a way to the last
            *_, tally = laws.tallies(self.problem, chosen.stages, self._seed)
            if refusal := readings.shortfall(self.problem, tally, alpha):
                raise refusal
            return readings.read_tally(tally, [alpha], self._seed).critical(alpha, rule)
        return computing.critical_by(chosen, self.problem, {"alpha": alpha, "rule": rule})

    def reaching(self, alpha: float) -> "NullDistribution":
        """Itself, or where a first run of draws cannot reach so small a level, the fullest."""
        if self.stored and alpha in self.stored.alphas:
            return self
        first = self._attempts[0]
        if len(self._attempts) == 1 or alpha * first.stages[-1] >= readings.LEAST_HITS:
            return self
        return dataclasses.replace(self, cell={**self.cell, "method": self._attempts[-1].method})

    @cached_property
    def stored(self) -> Reading | None:
        """What the store holds of this design, if that is what was asked for."""
        return self.table.reading(self.cell) if self.table else None

    @property
    def _seed(self) -> int:
        return seed_or_default(self.cell["seed"])

    @cached_property
    def _attempts(self) -> list[MethodChoice]:
        method, draws = self.cell["method"], self.cell["draws"]
        fullest = choose_method(self.problem, method, draws)
        if method != "auto" or draws or (fullest.method == "exact" and self._within_exact_table()):
            return [fullest]
        return attempts(self.problem, fullest)

    def _within_exact_table(self) -> bool:
        """Whether this design is stored exactly, or equal groups of its largest size are."""
        stored = [self.stored]
        if self.table and (sizes := self.cell.get("sizes")) and not self.cell["ties"]:
            stored.append(self.table.reading({**self.cell, "sizes": (max(sizes),) * len(sizes)}))
        return any(reading and reading.method == "exact" for reading in stored)

    def _computed(self, statistics: Floats, least_alpha: bool) -> list[PValue]:
        # The stored sizes already say on which side of each usual level a statistic lies.
        levels = () if self.stored else STORED_ALPHAS
        found: dict[int, PValue] = {}
        waiting = list(range(len(statistics)))
        for attempt in self._attempts:
            if waiting:
                pvalues = self._by(attempt, statistics[waiting], least_alpha)
                found.update(zip(waiting, pvalues, strict=True))
                waiting = [place for place in waiting if not _is_settled(found[place], levels)]
        return [found[place] for place in range(len(statistics))]

    def _by(self, chosen: MethodChoice, statistics: Floats, least_alpha: bool) -> list[PValue]:
        problem = self.problem
        if chosen.method == "exact":
            return readings.exact_pvalues(laws.exact_law(problem, chosen), statistics, least_alpha)
        if chosen.method == "permutation":
            *_, tally = laws.tallies(problem, chosen.stages, self._seed)
            return readings.permutation_pvalues(tally, statistics, self._seed, least_alpha)
        return computed_pvalues("asymptotic", *problem.limit.tail(problem.design, statistics))


def _is_settled(pvalue: PValue, levels: tuple[float, ...]) -> bool:
    precise = pvalue.error <= max(_ABSOLUTE_ERROR, _RELATIVE_ERROR * pvalue.value)
    return precise and all(abs(pvalue.value - level) > pvalue.error for level in levels)


def _bounded(pvalue: PValue, bounds: tuple[float, float]) -> PValue:
    """An estimate gives way to the better sizes in the store, so that it agrees with `critical`."""
    value = min(max(pvalue.value, bounds[0]), bounds[1])
    if pvalue.method == "exact" or value == pvalue.value:
        return pvalue
    return dataclasses.replace(pvalue, value=value, error=pvalue.error + abs(value - pvalue.value))
