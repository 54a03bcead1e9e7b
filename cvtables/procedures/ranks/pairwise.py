"""Procedures that rank each pair of groups by itself."""

import functools
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import Q_PER_T, Decisions, PValues, asymptotic, decide, quotient
from cvtables.procedures.discrete_decisions import (
    ANY_METHOD,
    APPROXIMATE,
    COUNTED,
    decide_discrete,
    family_seconds,
)
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import PARTIAL_NULLS, Procedure, plain_seconds
from cvtables.procedures.ranking import runs
from cvtables.procedures.ranks.bws_ties import bws_design, checked_against_own_ties
from cvtables.procedures.ranks.joint_ranks import JointRanks, joint_seconds
from cvtables.procedures.ranks.pair_laws import (
    PairDesigns,
    RankSum,
    decide_pairs,
    pair_laws_seconds,
)
from cvtables.procedures.ranks.pair_rankings import pair_rankings, shifts
from cvtables.procedures.ranks.shifts import MOST_BUILT
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_LEAST_MEDIAN_GROUP = 10
_CONSTANT_PAIR = "Groups that are constant at one and the same value cannot be compared."


class _Wilcoxon:
    """Every pair's rank sum as `z`, which is 0 where the pair's values are all equal."""

    def __init__(self, batch: Batch, plan: Plan, counting: bool) -> None:
        self.joint, self._plan = JointRanks(batch), plan
        self.designs = PairDesigns(batch.trials, plan.comparisons)
        leads, self._deviations = np.empty((2, batch.trials, plan.comparisons))
        for ranking in pair_rankings(self.joint, plan):
            pairs, (n, m) = ranking.pairs, sorted((ranking.n, ranking.m))
            leads[:, pairs], self._deviations[:, pairs] = ranking.lead(ranking.ranks)
            if counting:
                self.designs.record_rank_sums(pairs, (n, m), ranking.rises)
        self.z = np.nan_to_num(quotient(leads, self._deviations))

    def outcome(
        self, decisions: Decisions, omnibus: OverallTest | None, scale: float = 1.0
    ) -> Outcome:
        """For a decisions on `scale` times z. A closed test has no intervals."""

        def differences() -> Differences:
            with np.errstate(invalid="ignore"):
                leads = decisions.critical / scale * self._deviations
            stepwise = self._plan.closure or np.isnan(decisions.critical).all()
            return shifts(self.joint.batch, self._plan, None if stepwise else leads)

        notes = note_if(
            self._deviations[0].min() == 0,
            "Groups that are constant at one and the same value have a statistic of 0.",
        )
        return Outcome(decisions, differences, omnibus, mean_ranks=self.joint.means, notes=notes)


def kruskal_mann_whitney(batch: Batch, plan: Plan) -> Outcome:
    wilcoxon = _Wilcoxon(batch, plan, counting=plan.method != "asymptotic")
    omnibus = wilcoxon.joint.kruskal_wallis(plan, chi_square=plan.method == "asymptotic")
    return wilcoxon.outcome(decide_pairs(plan, wilcoxon.z, wilcoxon.designs), omnibus)


def wilcoxon_bonferroni(batch: Batch, plan: Plan) -> Outcome:
    wilcoxon = _Wilcoxon(batch, plan, counting=plan.method != "asymptotic")
    return wilcoxon.outcome(decide_pairs(plan, wilcoxon.z, wilcoxon.designs), None)


def steel_dwass(batch: Batch, plan: Plan) -> Outcome:
    wilcoxon = _Wilcoxon(batch, plan, counting=False)
    joint, w = wilcoxon.joint, Q_PER_T * wilcoxon.z
    decisions, omnibus = _maximum_test("steel-dwass", joint, joint.design, plan, w)
    return wilcoxon.outcome(decisions, OverallTest("largest W", omnibus), Q_PER_T)


def bws(batch: Batch, plan: Plan) -> Outcome:
    """B measures any departure from an even mix, so a pair that is all one tie must be void."""
    from cvtables_generators.ranks.pairwise.bws import standardized, statistic

    joint = JointRanks(batch)
    raw, b = np.empty((2, batch.trials, plan.comparisons))
    design = bws_design(joint.design, plan)
    for ranking in pair_rankings(joint, plan):
        raw[:, ranking.pairs] = own = statistic(*ranking.own_ranks())
        scaled = standardized(own, ranking.n, ranking.m) if np.ptp(batch.sizes) else own
        b[:, ranking.pairs] = np.where(ranking.rises.any(axis=-1), scaled, np.nan)
    decisions, omnibus = _maximum_test("bws", joint, design, plan, b)
    decisions, cautions = checked_against_own_ties(joint, plan, raw, decisions)
    notes = (
        *note_if(np.isnan(b[0]).any(), _CONSTANT_PAIR),
        *note_if(design != joint.design, "The ties are too slight to matter to the law of B."),
        *cautions,
    )
    overall = OverallTest("largest B", omnibus)
    return Outcome(
        decisions, lambda: shifts(batch, plan, None), overall, mean_ranks=joint.means, notes=notes
    )


def median(batch: Batch, plan: Plan) -> Outcome:
    """Zwick's equation 14, for any sizes. A value at the pair's median counts half above it."""
    joint, z = JointRanks(batch), np.empty((batch.trials, plan.comparisons))
    for ranking in pair_rankings(joint, plan):
        total, ranks = ranking.n + ranking.m, ranking.ranks
        middle = (ranks[..., [(total - 1) // 2]] + ranks[..., [total // 2]]) / 2
        lead, deviation = ranking.lead(np.sign(ranks - middle))
        # Her variance is the binomial one, which lacks the factor N / (N - 1) of permutations.
        z[:, ranking.pairs] = quotient(lead, deviation * np.sqrt(1 - 1 / total))
    return Outcome(
        asymptotic(decide(plan, "studentized-range", z, Q_PER_T, k=batch.k, df=np.inf)),
        lambda: Differences(plan.differences(batch.medians())),
        mean_ranks=joint.means,
        notes=note_if(np.isnan(z[0]).any(), _CONSTANT_PAIR)
        + note_if(
            batch.sizes.min() < _LEAST_MEDIAN_GROUP,
            "This test is a large-sample approximation. In groups this small its familywise error "
            "rate can be well above α.",
        ),
    )


def _maximum_test(
    family: str, joint: JointRanks, design: dict[str, Any], plan: Plan, statistic: Floats
) -> tuple[Decisions, Decisions]:
    """The tests on the pairs, and on the largest of their statistics."""
    largest = np.fmax.reduce(statistic if family == "bws" else np.abs(statistic), axis=-1)
    overall = _judge(family, plan, largest, design)
    if plan.closure:
        return _two_sample_tests(family, joint, plan, statistic), overall
    pairs = _judge(family, plan, statistic, design)
    assert pairs.pvalues is not None
    pvalues = functools.cache(pairs.pvalues)

    def least() -> PValues:
        found = pvalues()
        places = np.nan_to_num(found.value, nan=np.inf).argmin(axis=-1)
        fields = (np.broadcast_to(x, found.value.shape) for x in vars(found).values())
        return PValues(*(x[np.arange(len(places)), places] for x in fields))

    overall = replace(overall, pvalues=least)
    return replace(pairs, pvalues=pvalues), overall


def _judge(family: str, plan: Plan, statistic: Floats, design: dict[str, Any]) -> Decisions:
    if plan.method == "range":
        k = len(design["sizes"])
        decisions = decide(plan, "studentized-range", statistic, k=k, df=np.inf)
        return asymptotic(decisions, "range")
    return decide_discrete(plan, family, statistic, **design)


def _two_sample_tests(family: str, joint: JointRanks, plan: Plan, statistic: Floats) -> Decisions:
    """The second stage of the closed test of three groups: each pair alone, at the level alpha."""
    tests: dict[int, Decisions] = {}
    for ranking in pair_rankings(joint, plan):
        n, m = ranking.n, ranking.m
        # Two equal groups have the law of the raw B, even where a third has another size.
        centre, spread = 0.0, 1.0
        if family == "bws" and n == m and np.ptp(joint.batch.sizes):
            from cvtables_generators.ranks.pairwise.bws import null_moments

            centre, spread = null_moments(n, m)
        for pair, rises in zip(ranking.pairs.tolist(), ranking.rises[0], strict=True):
            design = {"sizes": (n, m), "ties": runs(rises)}
            design = bws_design(design, plan) if family == "bws" else design
            own = _judge(family, plan, centre + spread * statistic[:, pair], design)
            tests[pair] = replace(own, critical=(own.critical - centre) / (spread or 1.0))
    ordered = [tests[pair] for pair in range(plan.comparisons)]
    return Decisions(
        statistic,
        np.array([decisions.critical for decisions in ordered]),
        np.stack([decisions.significant for decisions in ordered], axis=-1),
        " and ".join(sorted({decisions.method for decisions in ordered})),
        lambda: PValues.stacked([own.pvalues() for own in ordered if own.pvalues]),
    )


_PAIR_VALUE_SECONDS = 1.2e-7  # to rank a value within a pair, and find the pair's shift
_PAIR_LOOP_SECONDS = 1.5e-5
_SUM_SECONDS = 1e-8


def _ranking_seconds(batch: Batch, plan: Plan) -> float:
    return plain_seconds(batch, plan) + _PAIR_VALUE_SECONDS * batch.observations * (batch.k - 1)


def _shift_seconds(batch: Batch, plan: Plan) -> float:
    sums = np.minimum(batch.sizes[plan.first] * batch.sizes[plan.second], MOST_BUILT)
    loops = _PAIR_LOOP_SECONDS * plan.comparisons
    return _ranking_seconds(batch, plan) + loops + _SUM_SECONDS * float(sums.sum())


def _steel_dwass_seconds(batch: Batch, plan: Plan) -> float:
    law = family_seconds("steel-dwass", plan, JointRanks(batch).design)
    return _shift_seconds(batch, plan) + law * (4 if plan.closure else 1)


def _bws_seconds(batch: Batch, plan: Plan) -> float:
    law = family_seconds("bws", plan, bws_design(JointRanks(batch).design, plan))
    return _shift_seconds(batch, plan) + law * (4 if plan.closure else 1)


def _wilcoxon_seconds(batch: Batch, plan: Plan) -> float:
    """Any pair may have ties if the data do, and none is dearer than the two largest groups."""
    n, m = np.sort(batch.sizes)[-2:].tolist()
    tied = len(np.unique(batch.values)) < batch.observations
    laws = plan.comparisons if tied else min(plan.comparisons, len(set(batch.sizes)) ** 2)
    dearest = RankSum((n, m), (n + m,) if tied else None).seconds()
    return _shift_seconds(batch, plan) + pair_laws_seconds(plan, laws, dearest)


def _protected_seconds(batch: Batch, plan: Plan) -> float:
    return _wilcoxon_seconds(batch, plan) + joint_seconds("kruskal-h")(batch, plan)


_SHIFT = "Hodges-Lehmann shift"
_WILCOXON = Scale("z", "the pair's standardized rank sum", _SHIFT, "median")
_W = Scale("W", "√2 times the pair's standardized rank sum", _SHIFT, "median")
_B = Scale("B", "the pair's BWS statistic, standardized if the sizes differ", _SHIFT, "median")
_MEDIAN = Scale(
    "z",
    "the standardized difference of the shares above the pair's median",
    "difference of medians",
    "median",
)
_KIND: Any = "pairwise ranks"

PROCEDURES = (
    Procedure(
        "kruskal-mann-whitney",
        "Mann-Whitney tests after Kruskal-Wallis",
        _KIND,
        _WILCOXON,
        kruskal_mann_whitney,
        _protected_seconds,
        methods=COUNTED,
        own_options=("control", "pairs"),
        adjustment="none",
        two_stage=True,
        given_ties=True,
        controls="weak familywise",
        warning=PARTIAL_NULLS,
        safe_groups=3,
    ),
    Procedure(
        "wilcoxon-bonferroni",
        "Wilcoxon's tests with Bonferroni's bound",
        _KIND,
        _WILCOXON,
        wilcoxon_bonferroni,
        _wilcoxon_seconds,
        methods=COUNTED,
        own_options=("control", "pairs"),
        adjustment="bonferroni",
        tests="Wilcoxon's tests",
    ),
    Procedure(
        "steel-dwass",
        "Steel-Dwass test",
        _KIND,
        _W,
        steel_dwass,
        _steel_dwass_seconds,
        methods=(*ANY_METHOD, "range"),
        own_options=("rule", "closure"),
    ),
    Procedure(
        "bws",
        "Baumgartner-Weiß-Schindler test",
        _KIND,
        _B,
        bws,
        _bws_seconds,
        methods=ANY_METHOD,
        own_options=("rule", "closure"),
    ),
    Procedure(
        "median",
        "Pairwise median tests",
        _KIND,
        _MEDIAN,
        median,
        _ranking_seconds,
        methods=APPROXIMATE,
    ),
)
