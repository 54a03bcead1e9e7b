"""Tests of pairs against the distribution of the largest of their statistics, under any ties.

Steel and Dwass's test, Steel's and the BWS test all rank each pair by itself. Without ties, one
critical value serves every pair. It gives each pair a level: the chance that its own statistic
reaches the value. A pair with ties is tested at that level, by its permutation distribution given
its own ties. To put it another way, its statistic is replaced by the largest untied one that is no
rarer, and that is tested as usual. The other groups then count by their sizes alone.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.families.discrete.methods import AUTO_LIMIT
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.decisions import Decisions, PValues, asymptotic, decide
from cvtables.procedures.discrete_decisions import DiscreteTest, agreeing, at_most
from cvtables.procedures.outcome import OverallTest, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranks.pair_designs import PairDesign, PairDesigns
from cvtables.procedures.ranks.pair_distributions import PairDistribution
from cvtables.procedures.ranks.pair_tests import OwnTests, distributions, own_tests, shape_count
from cvtables_generators.arrays import Floats

PAIR_SECONDS = 0.6
"""What the pairs' own distributions may take together, and the untied ones as much again."""

_CHECK_SECONDS = 0.02  # to see that a simulated p-value is not below the pair's own exact one

_METHODS = ("exact", "integration", "asymptotic", "permutation")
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
        return np.asarray((own - self.centre) / np.where(self.spread > 0, self.spread, 1.0))

    def notes(self, plan: Plan) -> tuple[str, ...]:
        return note_if(
            self.designs.tied[0].any() and self.batch.k > 2 and not plan.closure,
            "A pair with ties has its own critical value, from its permutations, at the level "
            "that it would have without ties.",
        )


def largest_pair_tests(
    plan: Plan, pairs: PairStatistics, symbol: str, measure: Callable[[Batch, Plan], PairStatistics]
) -> tuple[Decisions, OverallTest]:
    """The tests of the pairs, and the overall test, which is that of the most significant pair.

    `measure` gives the statistics of any batch. A closed test needs them for each pair alone.
    """
    decisions, strength = _decide(plan, pairs)
    trials, best = np.arange(len(strength)), np.nan_to_num(strength, nan=-np.inf).argmax(axis=-1)

    def of_best(array: Any) -> Any:
        return np.broadcast_to(array, strength.shape)[trials, best]

    def pvalues() -> PValues:
        assert decisions.pvalues is not None
        return PValues(*map(of_best, vars(decisions.pvalues()).values()))

    statistic, critical, significant = map(
        of_best, (pairs.evidence, decisions.critical, decisions.significant)
    )
    overall = Decisions(
        statistic, critical, significant, decisions.method, pvalues, decisions.lookup
    )
    outdone = (pairs.evidence[0] > overall.statistic[0] + 1e-9).any()
    name = f"{symbol} of the most significant pair" if outdone else f"largest {symbol}"
    second_stage = _each_alone(plan, pairs, measure) if plan.closure else decisions
    return second_stage, OverallTest(name, overall)


def _decide(plan: Plan, pairs: PairStatistics) -> tuple[Decisions, Floats]:
    """The decisions, and the untied statistics on which they were made."""
    if plan.method == "range":
        found = decide(plan, "studentized-range", pairs.statistic, k=pairs.batch.k, df=np.inf)
        return asymptotic(found, "range"), pairs.evidence
    if pairs.batch.k == 2 and pairs.designs.tied.any():
        return _two_groups(plan, pairs), pairs.evidence
    test, tied = DiscreteTest(plan, pairs.family, **pairs.arguments), pairs.designs.tied
    k, shapes = pairs.batch.k, shape_count(pairs.batch)
    count = k - 1 if plan.control is not None else k * (k - 1) // 2
    distribution_of = distributions(plan, pairs.designs, count, min(shapes, count), PAIR_SECONDS)
    untied = _untied_distributions(pairs.designs, tied, distribution_of)
    levels, reach = np.zeros(plan.comparisons), pairs.to_own_scale(test.lookup.value)
    for columns, one in untied if np.isfinite(test.lookup.value) else ():
        levels[columns] = one.tail(reach[columns[:1]])

    def wanted(design: PairDesign) -> PairDistribution | None:
        checked = plan.method == "auto" and not plan.draws
        if design.ties or (checked and design.seconds() <= _CHECK_SECONDS):
            return distribution_of(design)
        return None

    own = own_tests(pairs.designs, pairs.to_own_scale(pairs.evidence), levels, wanted)
    tied &= own.tested
    equivalent, own = _equivalents(own, tied, untied)
    strength = np.where(tied, pairs.from_own_scale(equivalent), pairs.evidence)
    return _combined(plan, pairs, test.decide(strength), own, tied), strength


def _untied_distributions(
    designs: PairDesigns,
    tied: Bools,
    distribution_of: Callable[[PairDesign], PairDistribution | None],
) -> list[tuple[list[int], PairDistribution]]:
    """For the pairs that have ties in any trial: those of one shape, with its distribution."""
    columns: dict[PairDesign, list[int]] = {}
    known = designs.known
    for pair in np.flatnonzero(tied.any(axis=0)).tolist():
        design: Any = known[designs.places[tied[:, pair].argmax(), pair]]
        columns.setdefault(replace(design, ties=None), []).append(pair)
    found: Any = [(pairs, distribution_of(design)) for design, pairs in columns.items()]
    return list(found)


def _equivalents(
    own: OwnTests, tied: Bools, untied: list[tuple[list[int], PairDistribution]]
) -> tuple[Floats, OwnTests]:
    """For each tied pair, the largest untied statistic whose tail is at least its own p-value.

    The tests come back with the method and the error of the untied distribution taken in.
    """
    equivalent, method, error = np.zeros(tied.shape), own.method.copy(), own.error.copy()
    for columns, distribution in untied:
        trials, places = tied[:, columns].nonzero()
        cells = trials, np.array(columns)[places]
        equivalent[cells] = distribution.largest_with_tail(own.pvalue[cells])
        error[cells] += distribution.error(equivalent[cells], own.pvalue[cells])
        method[cells] = _weaker(method[cells], distribution.method)
    return equivalent, replace(own, method=method, error=error)


def _combined(
    plan: Plan, pairs: PairStatistics, usual: Decisions, own: OwnTests, tied: Bools
) -> Decisions:
    """The `usual` decisions on the untied statistics, with what the pairs' `own` tests add.

    An estimate of an adjusted p-value could fall below the pair's own, and is then raised to it.
    """
    least = np.where(own.tested, own.pvalue, 0.0)
    significant = usual.significant & (at_most(least, plan.alpha) | (plan.rule == "nearest"))
    critical = np.where(tied, pairs.from_own_scale(own.critical), usual.critical)
    if usual.method != "asymptotic" or tied.any():
        critical = agreeing(critical, pairs.evidence, significant)

    @functools.cache
    def pvalues() -> PValues:
        assert usual.pvalues is not None
        found = usual.pvalues()
        value = np.maximum(found.value, least)
        carried = np.where(tied, own.error / np.maximum(least, 1e-300), 0.0) * value
        draws = np.where(tied & (own.draws > 0), own.draws, found.draws)
        method = np.where(tied, _weaker(own.method, found.method), found.method)
        return PValues(value, method, np.minimum(found.error + carried, 1.0), draws)

    method = max({usual.method, *own.method[tied].tolist()}, key=_METHODS.index)
    lookup = usual.lookup if method == usual.method else None
    return Decisions(pairs.statistic, critical, significant, method, pvalues, lookup)


def _weaker(first: NDArray[Any], second: Any) -> NDArray[Any]:
    """Of two methods for each number, the one that it is said to be found by."""
    weaker = first
    for method in _METHODS[1:]:
        weaker = np.where((first == method) | (second == method), method, weaker)
    return weaker


def _two_groups(plan: Plan, pairs: PairStatistics) -> Decisions:
    """With no other pair to allow for, a pair's own test at alpha is the whole procedure."""
    designs, evidence = pairs.designs, pairs.evidence
    distribution_of = distributions(plan, designs, 1, 1, AUTO_LIMIT.seconds)

    def wanted(design: PairDesign) -> PairDistribution | None:
        return distribution_of(design) if design.ties and plan.method != "permutation" else None

    own = own_tests(designs, pairs.to_own_scale(evidence), plan.alpha, wanted, plan.rule)
    critical, significant = pairs.from_own_scale(own.critical), at_most(own.pvalue, plan.alpha)
    if plan.rule == "nearest":
        significant = evidence >= critical - 1e-9
    found, lookup = PValues(own.pvalue, own.method, own.error, own.draws), None
    for design, trials in designs:
        if not own.tested[trials].any():  # so the family gives the distribution
            sizes = design.sizes[::-1]
            arguments: dict[str, Any] = pairs.arguments | {
                "sizes": sizes,
                "ties": design.ties and design.ties.runs(),
            }
            usual = DiscreteTest(plan, pairs.family, **arguments).decide(evidence[trials])
            assert usual.pvalues is not None
            critical[trials], significant[trials] = usual.critical, usual.significant
            lookup = usual.lookup if len(designs) == 1 else None
            for whole, part in zip(
                vars(found).values(), vars(usual.pvalues()).values(), strict=True
            ):
                whole[trials] = part
    method = max({"exact", *own.method[~np.isnan(evidence)].tolist()}, key=_METHODS.index)
    critical = agreeing(critical, evidence, significant)
    return Decisions(pairs.statistic, critical, significant, method, lambda: found, lookup)


def _each_alone(
    plan: Plan, pairs: PairStatistics, measure: Callable[[Batch, Plan], PairStatistics]
) -> Decisions:
    """The second stage of the closed test of three groups: each pair alone, at the level alpha."""
    batch, tests, criticals = pairs.batch, [], []
    alone = replace(plan, first=np.array([0]), second=np.array([1]), contrasts=np.zeros((0, 2)))
    for groups in np.column_stack([plan.first, plan.second]):
        values = np.hstack([batch.values[:, batch.groups == group] for group in groups])
        pair = measure(Batch(("a", "b"), batch.sizes[groups], values), alone)
        tests.append(_decide(alone, pair)[0])
        criticals.append(pair.to_own_scale(np.broadcast_to(tests[-1].critical, (len(values), 1))))

    def pvalues() -> PValues:
        columns = [vars(test.pvalues()).values() for test in tests if test.pvalues]
        shape = batch.trials, 1
        joined = (
            [np.broadcast_to(x, shape) for x in field] for field in zip(*columns, strict=True)
        )
        return PValues(*map(np.hstack, joined))

    return Decisions(
        pairs.statistic,
        pairs.from_own_scale(np.hstack(criticals)),
        np.hstack([test.significant for test in tests]),
        " and ".join(sorted({test.method for test in tests})),
        pvalues,
    )
