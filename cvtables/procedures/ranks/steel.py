"""The largest Wilcoxon statistic: Steel and Dwass's test of all pairs, and Steel's with a control.

References
----------
Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
Biometrics 15, 560-572.

Neuhäuser, M. and Bretz, F. (2001). Nonparametric all-pairs multiple comparisons. Biometrical
Journal 43, 571-580.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import Q_PER_T
from cvtables.procedures.discrete_decisions import ANY_METHOD, family_seconds
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranks.largest_pair import PAIR_SECONDS, PairStatistics, largest_pair_tests
from cvtables.procedures.ranks.pair_rankings import shift_seconds
from cvtables.procedures.ranks.pair_tests import DESIGN_SECONDS, separate_tests_seconds, shape_count
from cvtables.procedures.ranks.rank_sums import RankSums, Z, rank_sum_work


def _analyse(batch: Batch, plan: Plan) -> Outcome:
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
        plan.direction * statistic if plan.direction else np.abs(statistic),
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


def _seconds(batch: Batch, plan: Plan) -> float:
    family, arguments = _family(batch, plan)
    largest = family_seconds(family, plan, arguments) * (4 if plan.closure else 1)
    if plan.method == "range":
        return shift_seconds(batch, plan)
    designs, dearest = rank_sum_work(batch, plan, shape_count(batch))
    own = separate_tests_seconds(plan, designs, dearest)
    if plan.method != "exact" and batch.k > 2 and not plan.closure:
        own = min(own, designs * DESIGN_SECONDS + 2 * PAIR_SECONDS)
    return shift_seconds(batch, plan) + largest + own


PROCEDURES = (
    Procedure(
        "steel-dwass",
        "Steel-Dwass test",
        "pairwise ranks",
        replace(Z, symbol="W", meaning="√2 times the pair's standardized rank sum"),
        _analyse,
        _seconds,
        methods=(*ANY_METHOD, "range"),
        own_options=("rule", "closure", "pairs"),
    ),
    Procedure(
        "steel",
        "Steel's test",
        "pairwise ranks",
        Z,
        _analyse,
        _seconds,
        methods=ANY_METHOD,
        own_options=("rule", "control", "sides"),
        target="control",
    ),
)
