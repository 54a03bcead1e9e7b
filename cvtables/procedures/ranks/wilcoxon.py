"""Wilcoxon's rank-sum test of each pair, which is Mann and Whitney's, with adjusted p-values.

References
----------
Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1, 80-83.
"""

from typing import Any

from cvtables.procedures.batch import Batch
from cvtables.procedures.discrete_decisions import COUNTED
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import PARTIAL_NULLS, Procedure
from cvtables.procedures.ranks.joint_ranks import joint_seconds
from cvtables.procedures.ranks.pair_rankings import shift_seconds
from cvtables.procedures.ranks.pair_tests import separate_tests, separate_tests_seconds, shape_count
from cvtables.procedures.ranks.rank_sums import RankSums, Z, rank_sum_work


def _wilcoxon(batch: Batch, plan: Plan) -> Outcome:
    sums = RankSums(batch, plan, normal_beyond=True)
    return sums.outcome(separate_tests(plan, sums.z, sums.designs, shape_count(batch)), None)


def _after_kruskal_wallis(batch: Batch, plan: Plan) -> Outcome:
    sums = RankSums(batch, plan, normal_beyond=True)
    omnibus = sums.joint.kruskal_wallis(plan, chi_square=plan.method == "asymptotic")
    return sums.outcome(separate_tests(plan, sums.z, sums.designs, shape_count(batch)), omnibus)


def _seconds(batch: Batch, plan: Plan) -> float:
    work = rank_sum_work(batch, plan, shape_count(batch))
    return shift_seconds(batch, plan) + separate_tests_seconds(plan, *work)


def _protected_seconds(batch: Batch, plan: Plan) -> float:
    return _seconds(batch, plan) + joint_seconds("kruskal-h")(batch, plan)


_SHARED: dict[str, Any] = {"methods": COUNTED, "own_options": ("control", "pairs", "sides")}

PROCEDURES = (
    Procedure(
        "kruskal-mann-whitney",
        "Mann-Whitney tests after Kruskal-Wallis",
        "pairwise ranks",
        Z,
        _after_kruskal_wallis,
        _protected_seconds,
        adjustment="none",
        two_stage=True,
        given_ties=True,
        controls="weak familywise",
        warning=PARTIAL_NULLS,
        safe_groups=3,
        **_SHARED,
    ),
    *(
        Procedure(
            name,
            f"Wilcoxon's tests with {title}",
            "pairwise ranks",
            Z,
            _wilcoxon,
            _seconds,
            adjustment=adjustment,
            tests="Wilcoxon's tests",
            **_SHARED,
        )
        for name, title, adjustment in (
            ("wilcoxon", "Holm's adjustment", "holm"),
            ("wilcoxon-bonferroni", "Bonferroni's bound", "bonferroni"),
        )
    ),
)
