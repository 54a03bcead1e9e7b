"""Error rates, coverage and powers, as running sums over the trials."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cvtables.procedures import Procedure
from cvtables.procedures.batch import Bools
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.plan import Plan
from cvtables.simulation.scenario import Scenario
from cvtables.simulation.truth import estimands, truth_of
from cvtables_generators.arrays import Floats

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
