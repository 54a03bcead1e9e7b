"""Tests of pairs against the distribution of the largest of their statistics, under any ties.

Steel and Dwass's test, Steel's and the BWS test all rank each pair by itself. Without ties, one
critical value serves every pair. It gives each pair a level: the chance that its own statistic
reaches the value. A pair with ties is tested at that level, by its permutation distribution given
its own ties. To put it another way, its statistic is replaced by the largest untied one that is no
rarer, and that is tested as usual. The other groups then count by their sizes alone.
"""

import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.families.discrete import policy
from cvtables.families.discrete.pairs import PairDesign
from cvtables.families.discrete.readings import rounding_of
from cvtables.families.discrete.tails import SMALLEST_TAIL, PairDistribution
from cvtables.messages import Note
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.outcome import Decisions, OverallTest, PValues, note_if
from cvtables.procedures.ranks.pair_tests import (
    OwnTests,
    PairBudgets,
    PairDesigns,
    own_tests,
    pair_budgets,
    shape_count,
)
from cvtables.procedures.steps.decide import (
    DiscreteTest,
    agreeing,
    asymptotic,
    at_most,
    decide,
    stated_error,
)
from cvtables.procedures.steps.plan import Plan
from cvtables_generators.arrays import Floats

_METHODS = ("exact", "integration", "asymptotic", "permutation", "splitting", "bound")
"""A number that rests on several of these is said to be found by the last of them."""


@dataclass(frozen=True, eq=False)
class PairStatistics:
    """The `statistic` of each pair of a `batch`, on the scale of a `family`, by [trial, pair].

    `arguments` are the family's, without ties. The distributions of the pairs' `designs` are those
    of `centre` plus `spread` times the statistic, which are given by [pair].
    """

    batch: Batch
    family: str
    arguments: dict[str, Any]
    statistic: Floats
    evidence: Floats
    designs: PairDesigns
    centre: Floats
    spread: Floats

    def to_own_scale(self, statistic: Floats | float) -> Floats:
        with np.errstate(invalid="ignore"):
            return self.centre + self.spread * statistic

    def from_own_scale(self, own: Floats) -> Floats:
        return self.to_statistic_scale(own - self.centre)

    def to_statistic_scale(self, distance: Floats) -> Floats:
        """A `distance` on the pairs' own scale, in units of the statistic."""
        return np.asarray(distance / np.where(self.spread > 0, self.spread, 1.0))

    def notes(self, plan: Plan) -> tuple[Note, ...]:
        return note_if(
            self.designs.tied[0].any() and self.batch.k > 2 and not plan.closure,
            "method",
            "A pair with ties has its own critical value, from its permutations, at the level "
            "that it would have without ties.",
        )


Measure = Callable[[Batch, Plan], PairStatistics]
"""Gives the statistics of the pairs of any batch."""


def largest_pair_tests(
    plan: Plan, pairs: PairStatistics, symbol: str, measure: Measure
) -> tuple[Decisions, OverallTest]:
    """The tests of the pairs, and the overall test, which is that of the most significant pair."""
    decisions, untied_statistic = _decide(plan, pairs)
    shape = untied_statistic.shape
    best = np.arange(shape[0]), np.nan_to_num(untied_statistic, nan=-np.inf).argmax(axis=-1)
    overall = Decisions(
        pairs.evidence[best],
        np.broadcast_to(decisions.critical, shape)[best],
        decisions.significant[best],
        decisions.method,
        lambda: decisions.found_pvalues().at(best),
        decisions.lookup,
    )
    largest = overall.statistic[0]
    is_largest = not (pairs.evidence[0] > largest + rounding_of(largest)).any()
    name = f"largest {symbol}" if is_largest else f"{symbol} of the most significant pair"
    second_stage = _each_alone(plan, pairs, measure) if plan.closure else decisions
    return second_stage, OverallTest(name, overall)


def _decide(plan: Plan, pairs: PairStatistics) -> tuple[Decisions, Floats]:
    """The decisions, and the untied statistics on which they were made."""
    if plan.method == "range":
        found = decide(plan, "studentized-range", pairs.statistic, k=pairs.batch.k, df=np.inf)
        return asymptotic(found, "range"), pairs.evidence
    if pairs.batch.k == 2 and pairs.designs.tied.any():
        return _two_groups(plan, pairs), pairs.evidence
    return _by_untied_equivalents(plan, pairs)


def _by_untied_equivalents(plan: Plan, pairs: PairStatistics) -> tuple[Decisions, Floats]:
    """The rule at the top of this module."""
    test, k = DiscreteTest(plan, pairs.family, **pairs.arguments), pairs.batch.k
    count = k - 1 if plan.control is not None else math.comb(k, 2)
    shapes = shape_count(pairs.batch)
    budgets = pair_budgets(plan, pairs.designs, policy.LARGEST_PAIR_SECONDS, count, shapes)

    # The untied critical value gives each pair a level, at which it has its own test.
    untied = _untied_distributions(pairs.designs, budgets)
    levels = np.zeros(plan.comparisons)
    if math.isfinite(test.lookup.value):
        critical = pairs.to_own_scale(test.lookup.value)
        for columns, distribution in untied:
            levels[columns] = distribution.tail(critical[columns[:1]])[0]

    def distribution_of(design: PairDesign) -> PairDistribution | None:
        """An untied pair has its own test too if that is quick, as a floor for its p-value."""
        if design.ties:
            return budgets.distribution(design)
        if budgets.untied.is_automatic and design.counting_seconds() <= policy.PAIR_CHECK_SECONDS:
            return budgets.distribution(design)
        return None

    own = own_tests(pairs.designs, pairs.to_own_scale(pairs.evidence), levels, distribution_of)

    # A tied pair's p-value gives its untied equivalent, and that is tested as usual.
    tied = pairs.designs.tied & own.tested
    equivalents, own = _equivalents(own, tied, untied)
    statistic = np.where(tied, pairs.from_own_scale(equivalents), pairs.evidence)
    return _combined(plan, pairs, test, statistic, own, tied), statistic


def _untied_distributions(
    designs: PairDesigns, budgets: PairBudgets
) -> list[tuple[list[int], PairDistribution]]:
    """For the pairs that have ties in any trial: those of one shape, with its distribution."""
    columns: dict[PairDesign, list[int]] = {}
    known, tied = designs.known, designs.tied
    for pair in np.flatnonzero(tied.any(axis=0)).tolist():
        design = known[designs.places[tied[:, pair].argmax(), pair]]
        columns.setdefault(replace(design, ties=None), []).append(pair)
    return [(pairs, budgets.distribution(design)) for design, pairs in columns.items()]


def _equivalents(
    own: OwnTests, tied: Bools, untied: list[tuple[list[int], PairDistribution]]
) -> tuple[Floats, OwnTests]:
    """For each tied pair, the largest untied statistic whose tail is at least its own p-value.

    The tests come back with the method and the error of the untied distribution taken in.
    """
    equivalents, found = np.zeros(tied.shape), own.pvalues
    method, error = np.array(found.method), np.array(found.error)
    for columns, distribution in untied:
        trials, places = tied[:, columns].nonzero()
        cells = trials, np.array(columns)[places]
        equivalents[cells] = distribution.largest_with_tail(found.value[cells])
        tails, errors = distribution.tail(equivalents[cells])
        error[cells] += found.value[cells] * errors / np.maximum(tails, SMALLEST_TAIL)
        method[cells] = _weaker(method[cells], distribution.provenance(tails)[0])
    return equivalents, replace(own, pvalues=replace(found, method=method, error=error))


def _combined(
    plan: Plan,
    pairs: PairStatistics,
    test: DiscreteTest,
    statistic: Floats,
    own: OwnTests,
    tied: Bools,
) -> Decisions:
    """The `test` of each untied `statistic`, with what the pairs' `own` tests add.

    An estimate of an adjusted p-value could fall below the pair's own, and is then raised to it.
    """
    usual = test.decide(statistic)
    own_pvalue = np.where(own.tested, own.pvalues.value, 0.0)
    significant = usual.significant
    if plan.rule != "nearest":
        significant = significant & at_most(own_pvalue, plan.alpha)

    # A tied pair's level came from the first critical value. Where more draws overturned that
    # within its error, the level is in doubt, and with it the pair's own critical value.
    first, first_error = test.lookup, stated_error(test.lookup)
    with np.errstate(invalid="ignore"):
        overturned = significant != first.rejects(statistic)
        overturned &= np.abs(statistic - first.value) <= first_error
    own_error = np.where(overturned, np.inf, pairs.to_statistic_scale(own.critical_error))
    critical = np.where(tied, pairs.from_own_scale(own.critical), usual.critical)
    error = np.where(tied, own_error, first_error)
    critical = agreeing(critical, error, pairs.evidence, significant)

    @functools.cache
    def pvalues() -> PValues:
        adjusted, alone = usual.found_pvalues(), own.pvalues
        value = np.maximum(adjusted.value, own_pvalue)
        relative_error = np.where(tied, alone.error / np.maximum(own_pvalue, SMALLEST_TAIL), 0.0)
        return PValues(
            value,
            np.where(tied, _weaker(alone.method, adjusted.method), adjusted.method),
            np.minimum(adjusted.error + relative_error * value, 1.0),
            np.where(tied & (alone.draws > 0), alone.draws, adjusted.draws),
        )

    method = _weakest([usual.method, *np.asarray(own.pvalues.method)[tied]])
    lookup = usual.lookup if method == usual.method else None
    return Decisions(pairs.statistic, critical, significant, method, pvalues, lookup)


def _weakest(methods: Iterable[str]) -> str:
    """The method by which a number that rests on all of these is said to be found."""
    return str(max(set(methods), key=_METHODS.index))


def _weaker(first: Any, second: Any) -> NDArray[Any]:
    """The `_weakest` of two methods for each number."""
    weaker = np.asarray(first)
    for method in _METHODS[1:]:
        weaker = np.where((first == method) | (second == method), method, weaker)
    return weaker


def _two_groups(plan: Plan, pairs: PairStatistics) -> Decisions:
    """With no other pair to allow for, a pair's own test at alpha is the whole procedure."""
    designs, evidence = pairs.designs, pairs.evidence
    budgets = pair_budgets(plan, designs, policy.AUTO_LIMIT.seconds, pairs=1, shapes=1)

    def distribution_of(design: PairDesign) -> PairDistribution | None:
        """The family answers for a trial without ties, and for permutations."""
        by_family = design.ties is None or plan.method == "permutation"
        return None if by_family else budgets.distribution(design)

    own = own_tests(designs, pairs.to_own_scale(evidence), plan.alpha, distribution_of, plan.rule)
    critical, pvalues, lookup = pairs.from_own_scale(own.critical), own.pvalues, None
    if plan.rule == "nearest":
        significant = evidence >= critical - rounding_of(critical)
    else:
        significant = at_most(pvalues.value, plan.alpha)
    error = pairs.to_statistic_scale(own.critical_error)
    critical = agreeing(critical, error, evidence, significant)
    for design, trials in designs:
        if own.tested[trials].any():
            continue
        in_trials = np.isin(np.arange(len(evidence)), trials)[:, None]
        arguments: dict[str, Any] = pairs.arguments | {
            "sizes": design.sizes[::-1],
            "ties": design.groups().ties,
        }
        test = DiscreteTest(plan, pairs.family, **arguments)
        usual = test.decide(np.where(in_trials, evidence, np.nan))
        critical = np.where(in_trials, usual.critical, critical)
        significant = np.where(in_trials, usual.significant, significant)
        pvalues = usual.found_pvalues().where(in_trials, pvalues)
        lookup = usual.lookup if len(designs) == 1 else None
    method = _weakest(["exact", *np.asarray(pvalues.method)[~np.isnan(evidence)]])
    return Decisions(pairs.statistic, critical, significant, method, lambda: pvalues, lookup)


def _each_alone(plan: Plan, pairs: PairStatistics, measure: Measure) -> Decisions:
    """The second stage of the closed test of three groups: each pair alone, at the level alpha."""
    batch, tests, criticals = pairs.batch, [], []
    alone = replace(plan, first=np.array([0]), second=np.array([1]), contrasts=np.zeros((0, 2)))
    for groups in np.column_stack([plan.first, plan.second]):
        values = np.hstack([batch.values[:, batch.groups == group] for group in groups])
        pair = measure(Batch(("a", "b"), batch.sizes[groups], values), alone)
        test, _ = _decide(alone, pair)
        tests.append(test)
        criticals.append(pair.to_own_scale(np.broadcast_to(test.critical, (batch.trials, 1))))
    return Decisions(
        pairs.statistic,
        pairs.from_own_scale(np.hstack(criticals)),
        np.hstack([test.significant for test in tests]),
        " and ".join(sorted({test.method for test in tests})),
        lambda: PValues.stacked([test.found_pvalues().at(np.s_[:, 0]) for test in tests]),
    )
