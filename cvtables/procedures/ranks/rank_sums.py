"""Wilcoxon's rank sum of each pair, which is Mann and Whitney's U, given the pair's own ties.

The pairs are tested separately, with adjusted p-values, or against the distribution of the largest
statistic: Steel and Dwass's test of all pairs, and Steel's with a control.

References
----------
Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1, 80-83.

Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
Biometrics 15, 560-572.

Neuhäuser, M. and Bretz, F. (2001). Nonparametric all-pairs multiple comparisons. Biometrical
Journal 43, 571-580.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cvtables.families.discrete.pairs import RankSum
from cvtables.messages import Note
from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.checks import FOR_RANK_SUMS, shapes
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import ANY_METHOD, COUNTED
from cvtables.procedures.outcome import Decisions, Differences, Outcome, OverallTest, note_if
from cvtables.procedures.procedure import PARTIAL_NULLS, Check, Procedure
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.largest_pair import PairStatistics, largest_pair_tests
from cvtables.procedures.ranks.pair_rankings import pair_rankings, shifts
from cvtables.procedures.ranks.pair_tests import PairDesigns, separate_tests, shape_count
from cvtables.procedures.steps.decide import Q_PER_T
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

RANK_BISERIAL = "the rank-biserial correlation"

PAIR_Z = Scale(
    "z", "the pair's standardized rank sum", "Hodges-Lehmann shift", "median", RANK_BISERIAL
)


_SMALL_CONTROL = Check(
    "many treatments with tied values share a small control",
    shapes.ties_beside_a_small_control,
    remedy="wilcoxon",
)


class RankSums:
    """Each pair's standardized rank sum `z`, which is 0 where the pair's values are all equal.

    The `designs` are left empty where the plan's method needs none. `normal_if_untied` is as in
    `RankSum`.
    """

    def __init__(self, batch: Batch, plan: Plan, normal_if_untied: bool = False) -> None:
        self.joint, self._plan = JointRanks(batch), plan
        self.designs = PairDesigns(batch.trials, plan.comparisons)
        self._excess, self._deviation = np.empty((2, batch.trials, plan.comparisons))
        for ranking in pair_rankings(self.joint, plan):
            pairs, n, m = ranking.pairs, ranking.n, ranking.m
            self._excess[:, pairs], self._deviation[:, pairs] = ranking.score_sum(ranking.ranks)
            if plan.method not in ("asymptotic", "range"):
                # That one group is low is that the other is high, or itself in reverse order.
                turned = plan.direction and (plan.direction < 0) != (n > m)
                sizes = min(n, m), max(n, m)
                design = partial(RankSum, sizes, plan.sides, normal_if_untied=normal_if_untied)
                rises = ranking.rises[..., ::-1] if turned else ranking.rises
                self.designs.places[:, pairs] = self.designs.places_of(rises, design)
        self.z: Floats = np.nan_to_num(quotient(self._excess, self._deviation))

    def outcome(
        self,
        decisions: Decisions,
        omnibus: OverallTest | None,
        notes: tuple[Note, ...] = (),
        scale: float = 1.0,
    ) -> Outcome:
        """For decisions on `scale` times z. A closed or stepwise test has no intervals."""
        batch, plan = self.joint.batch, self._plan

        def differences() -> Differences:
            with np.errstate(invalid="ignore"):
                margins = decisions.critical / scale * self._deviation
            stepwise = plan.closure or np.isnan(decisions.critical).all()
            return shifts(batch, plan, self._excess, None if stepwise else margins)

        notes += note_if(
            self._deviation[0].min() == 0,
            "untested",
            "Groups that are constant at one and the same value have a statistic of 0.",
        )
        return Outcome(decisions, differences, omnibus, mean_ranks=self.joint.means, notes=notes)


def _wilcoxon(batch: Batch, plan: Plan) -> Outcome:
    sums = RankSums(batch, plan, normal_if_untied=True)
    return sums.outcome(separate_tests(plan, sums.z, sums.designs, shape_count(batch)), None)


def _after_kruskal_wallis(batch: Batch, plan: Plan) -> Outcome:
    sums = RankSums(batch, plan, normal_if_untied=True)
    omnibus = sums.joint.kruskal_wallis(plan, chi_square=plan.method == "asymptotic")
    return sums.outcome(separate_tests(plan, sums.z, sums.designs, shape_count(batch)), omnibus)


def _largest_rank_sum(batch: Batch, plan: Plan) -> Outcome:
    sums = RankSums(batch, plan)
    pairs = _statistics(sums, plan)
    symbol, scale = ("W", Q_PER_T) if plan.control is None else ("z", 1.0)
    decisions, omnibus = largest_pair_tests(
        plan, pairs, symbol, lambda two, alone: _statistics(RankSums(two, alone), alone)
    )
    return sums.outcome(decisions, omnibus, pairs.notes(plan), scale)


def _statistics(sums: RankSums, plan: Plan) -> PairStatistics:
    batch, scale = sums.joint.batch, Q_PER_T if plan.control is None else 1.0
    statistic = scale * sums.z
    return PairStatistics(
        batch,
        *_family(batch, plan),
        statistic,
        plan.evidence(statistic),
        sums.designs,
        np.zeros(plan.comparisons),
        np.full(plan.comparisons, 1 / scale),
    )


def _family(batch: Batch, plan: Plan) -> tuple[str, dict[str, Any]]:
    """Without ties, a test for a fall has the null distribution of one for a rise."""
    sizes = batch.sizes.tolist()
    if plan.control is None:
        return "steel-dwass", {"sizes": tuple(sizes)}
    control = sizes.pop(plan.control)
    return "steel", {"sizes": (control, *sizes), "sides": plan.sides}


_SHARED: dict[str, Any] = {
    "methods": COUNTED,
    "own_options": ("control", "pairs", "sides"),
    "cautions": FOR_RANK_SUMS,
    "estimand": "shift",
}


def _separate(name: str, title: str, adjustment: str) -> Procedure:
    seconds = Forecast(pair_design=RankSum)
    facts = {"adjustment": adjustment, "tests": "Wilcoxon's tests", **_SHARED}
    return Procedure(name, title, "pairwise ranks", PAIR_Z, _wilcoxon, seconds, **facts)


PROCEDURES = (
    Procedure(
        "kruskal-mann-whitney",
        "Mann-Whitney tests after Kruskal-Wallis",
        "pairwise ranks",
        PAIR_Z,
        _after_kruskal_wallis,
        Forecast(pair_design=RankSum, families=("kruskal-h",)),
        adjustment="none",
        two_stage=True,
        given_ties=True,
        controls="weak familywise",
        warning=PARTIAL_NULLS,
        safe_groups=3,
        **_SHARED,
    ),
    _separate("wilcoxon", "Wilcoxon's tests with Holm's adjustment", "holm"),
    _separate("wilcoxon-bonferroni", "Wilcoxon's tests with Bonferroni's bound", "bonferroni"),
    Procedure(
        "steel-dwass",
        "Steel-Dwass test",
        "pairwise ranks",
        replace(PAIR_Z, symbol="W", meaning="√2 times the pair's standardized rank sum"),
        _largest_rank_sum,
        Forecast(pair_design=RankSum, families=("steel-dwass",), untied=True),
        cautions=FOR_RANK_SUMS,
        estimand="shift",
        methods=(*ANY_METHOD, "range"),
        own_options=("rule", "closure", "pairs"),
    ),
    Procedure(
        "steel",
        "Steel's test",
        "pairwise ranks",
        PAIR_Z,
        _largest_rank_sum,
        Forecast(pair_design=RankSum, families=("steel",), untied=True),
        cautions=FOR_RANK_SUMS.with_check(_SMALL_CONTROL),
        estimand="shift",
        methods=ANY_METHOD,
        own_options=("rule", "control", "sides"),
        target="control",
    ),
)
