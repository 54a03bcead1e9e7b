"""Error rates, coverage and powers: what is true of a scenario, and running sums over its trials.

Where a true value has no closed form, a population is stood for by many of its quantiles.
"""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cvtables.errors import InputError
from cvtables.procedures import Procedure
from cvtables.procedures.batch import Bools
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.steps.plan import Plan
from cvtables.simulation.scenario import Population, Scenario
from cvtables_generators.arrays import Floats

_EQUAL = 1e-12
_POINTS_FOR_A_MEAN = 2**17  # these give a mean to about 1e-5 of the scale
_POINTS_FOR_A_PAIR = 1001  # and these a median or a chance to about 1e-3


RATES = {
    "comparisonwise_error": "the share of equal pairs that are declared different",
    "familywise_error": "some equal pair is declared different",
    "per_pair_power": "the share of unequal pairs that are found",
    "any_pair_power": "some unequal pair is found",
    "all_pairs_power": "every unequal pair is found",
    "omnibus_rate": "the overall test rejects",
    "gd": "some unequal pair is found, given that the overall test rejects",
    "wd": "some equal pair is declared different, given that the overall test rejects",
    "false_discovery_rate": "the share of the pairs declared different that are equal",
    "coverage": "every interval holds its true value",
    "per_interval_coverage": "the share of the intervals that hold their true values",
}


@dataclass(frozen=True, eq=False)
class Truth:
    """The truth about each comparison. A test that has none counts as a single comparison.

    `nulls` are those in which there is no difference, or none in the direction tested. `best` is
    as in `Plan`, and `differences` are those of the means.
    """

    nulls: Bools
    differences: Floats
    best: int

    @property
    def can_err(self) -> Bools:
        """The comparisons in which a verdict can be wrong."""
        return np.ones_like(self.nulls) if self.best else self.nulls

    @property
    def to_find(self) -> Bools:
        """The comparisons that count toward power. For Hsu, these groups are not the best."""
        return self.best * self.differences < 0 if self.best else ~self.nulls

    def verdicts(self, outcome: Outcome) -> tuple[Bools, Bools]:
        """Which comparisons are declared significant, and which of those wrongly.

        Hsu's test errs if it rules out the sole best group, or picks one that is not among the
        best. Of groups that tie it may say that one is no better, or no worse, and both are true.
        """
        declared = outcome.decisions.significant
        if outcome.omnibus is not None and not declared.shape[-1]:
            declared = outcome.omnibus.decisions.significant[:, None]
        if not self.best:
            return declared, declared & self.nulls
        return declared, declared & (outcome.decisions.statistic * self.differences < 0)


def truth_of(scenario: Scenario, plan: Plan) -> Truth:
    """Groups are equal if their means are, and skewed ones only if their scales are too."""
    if not plan.comparisons:  # a test for a trend: is there a step in the direction tested?
        steps = np.arange(1, len(scenario.sizes))
        stepwise = truth_of(scenario, replace(plan, first=steps, second=steps - 1))
        return Truth(np.array([stepwise.nulls.all()]), np.zeros(1), 0)
    means, shape = _exactly(plan, _means(scenario)), scenario.shape
    if shape.symmetric or plan.best:
        nulls = plan.direction * means <= 0 if plan.direction else means == 0
        return Truth(nulls, means, plan.best)
    shifts = _exactly(plan, scenario.shifts)
    moved = _exactly(plan, scenario.scales) * np.sign(shape.mean(scenario.degrees))
    if not plan.direction:
        return Truth((shifts == 0) & (moved == 0), means, 0)
    if (shifts * moved < 0).any():
        raise InputError("one-sided tests need shifts and scales that pull one way", "scales")
    return Truth(plan.direction * (shifts + moved) <= 0, means, 0)


def estimands(scenario: Scenario, procedure: Procedure, plan: Plan) -> Floats:
    """The true value of what each of the procedure's intervals estimates."""
    if procedure.estimand == "difference of means":
        return _exactly(plan, _means(scenario))
    is_chance = procedure.estimand == "chance"
    summaries = {"chance": _excess_chance, "pseudomedian": _pseudomedian}
    summary = summaries.get(procedure.estimand, _median)

    @functools.cache
    def of_pair(a: Population, b: Population) -> float:
        shifted = scenario.shape.record is None and (scenario.shape.symmetric or a.scale == b.scale)
        if a == b or (shifted and not is_chance):
            return a.shift - b.shift
        x, y = (scenario.quantiles(group, _POINTS_FOR_A_PAIR) for group in (a, b))
        return summary(np.subtract.outer(x, y).ravel())

    groups = scenario.populations
    pairs = zip(plan.first.tolist(), plan.second.tolist(), strict=True)
    return np.array([of_pair(groups[a], groups[b]) for a, b in pairs])


def _median(differences: Floats) -> float:
    return float(np.median(differences))


def _pseudomedian(differences: Floats) -> float:
    """The median of the average of two differences."""
    spaced = np.sort(differences)[_POINTS_FOR_A_PAIR // 2 :: _POINTS_FOR_A_PAIR]
    return _median(np.add.outer(spaced, spaced).ravel()) / 2


def _excess_chance(differences: Floats) -> float:
    """The chance that a difference is positive, less the chance that it is negative."""
    return float(np.sign(differences).mean())


def _means(scenario: Scenario) -> Floats:
    if scenario.shape.record is None:
        return scenario.shifts + scenario.scales * scenario.shape.mean(scenario.degrees)
    groups = scenario.populations
    means = {group: scenario.quantiles(group, _POINTS_FOR_A_MEAN).mean() for group in set(groups)}
    return np.array([means[group] for group in groups])


def _exactly(plan: Plan, centres: Floats) -> Floats:
    """The true value of each comparison, with 0 for what is 0 but for rounding."""
    values = plan.differences(centres)
    return np.where(np.abs(values) <= _EQUAL * np.abs(centres).max(), 0.0, values)


@dataclass
class Mean:
    """The mean of one number a trial. Pairs within a trial are not independent, but trials are."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0

    def add(self, values: ArrayLike) -> None:
        numbers = np.asarray(values, dtype=float)
        self.count += len(numbers)
        self.total += float(numbers.sum())
        self.squares += float((numbers**2).sum())

    @property
    def value(self) -> float | None:
        return self.total / self.count if self.count else None

    @property
    def standard_error(self) -> float | None:
        if self.value is None:
            return None
        return math.sqrt(max(self.squares / self.count - self.value**2, 0.0) / self.count)


class IntervalCheck:
    """Finds the intervals that miss their true values. One that is not given does not miss."""

    def __init__(self, scenario: Scenario, procedure: Procedure, plan: Plan) -> None:
        self._scenario, self._procedure, self._plan = scenario, procedure, plan
        self._possible = True
        self._true: Floats | None = None

    @property
    def any_given(self) -> bool:
        """Whether any trial so far had an interval."""
        return self._true is not None

    def misses(self, outcome: Outcome) -> Bools | None:
        """By [trial, comparison]. None where the procedure gives no intervals."""
        if not self._possible:
            return None
        found = outcome.differences()
        if found.low is None or found.high is None:
            self._possible = False
            return None
        if np.isnan(found.low).all():
            return np.zeros(found.low.shape, np.bool_)
        if self._true is None:
            self._true = estimands(self._scenario, self._procedure, self._plan)
        missed = (found.low > self._true) | (found.high < self._true)
        if outcome.omnibus is not None and self._procedure.waits_for_overall_test(self._plan):
            missed &= outcome.omnibus.decisions.significant[:, None]
        return missed


class RateCounter:
    """The running mean of each of the `RATES`. One that is not defined gets nothing."""

    def __init__(self, scenario: Scenario, procedure: Procedure, plan: Plan, coverage: bool):
        self._truth = truth_of(scenario, plan)
        self._intervals = IntervalCheck(scenario, procedure, plan) if coverage else None
        self._has_pairs = plan.comparisons > 0
        self._means = {name: Mean() for name in RATES}

    @property
    def means(self) -> dict[str, Mean]:
        if self._intervals and self._intervals.any_given:
            return self._means
        return self._means | {"coverage": Mean(), "per_interval_coverage": Mean()}

    def count(self, outcome: Outcome) -> None:
        means, truth = self._means, self._truth
        declared, wrong = truth.verdicts(outcome)
        erred, passed = np.asarray(wrong.any(axis=-1)), np.zeros(len(declared), np.bool_)
        if outcome.omnibus is not None:
            passed = outcome.omnibus.decisions.significant
            means["omnibus_rate"].add(passed)
        if truth.can_err.any():
            means["familywise_error"].add(erred)
        if not self._has_pairs:
            return
        if truth.can_err.any():
            means["comparisonwise_error"].add(wrong[:, truth.can_err].mean(axis=-1))
            means["false_discovery_rate"].add(wrong.sum(axis=-1) / declared.sum(axis=-1).clip(1))
            means["wd"].add(erred[passed])
        if truth.to_find.any():
            found = (declared & ~wrong)[:, truth.to_find].mean(axis=-1)
            means["per_pair_power"].add(found)
            means["any_pair_power"].add(found > 0)
            means["all_pairs_power"].add(found == 1)
            means["gd"].add(found[passed] > 0)
        if self._intervals and (missed := self._intervals.misses(outcome)) is not None:
            means["coverage"].add(~missed.any(axis=-1))
            means["per_interval_coverage"].add(1 - missed.mean(axis=-1))
