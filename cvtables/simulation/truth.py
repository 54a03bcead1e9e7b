"""What is true of a scenario's populations: which verdicts are errors, and what intervals estimate.

Where a true value has no closed form, a population is stood for by many of its quantiles.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cvtables.errors import InputError
from cvtables.procedures import Procedure
from cvtables.procedures.batch import Bools
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.plan import Plan
from cvtables.simulation.scenario import Population, Scenario
from cvtables_generators.arrays import Floats

_EQUAL = 1e-12
_POINTS_FOR_A_MEAN = 2**17  # these give a mean to about 1e-5 of the scale
_POINTS_FOR_A_PAIR = 1001  # and these a median or a chance to about 1e-3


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
    scale = procedure.scale
    if scale.centre == "mean":
        return _exactly(plan, _means(scenario))
    is_chance = scale.difference.startswith("chance")
    summary: Callable[[Floats], float] = _median
    if is_chance:
        summary = _excess_chance
    elif procedure.needs_blocks and scale.difference.startswith("Hodges-Lehmann"):
        summary = _pseudomedian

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
