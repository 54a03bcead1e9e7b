"""What the procedures cost on a user's data, in seconds on one core, without running them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.families.discrete.methods import AUTO_LIMIT, NAMED_LIMIT
from cvtables.procedures import step_down
from cvtables.procedures.batch import Batch
from cvtables.procedures.block_ranks import complete_ranks
from cvtables.procedures.bws_ties import bws_design
from cvtables.procedures.joint_ranks import JointRanks
from cvtables.procedures.pair_laws import RankSum, SignedRanks
from cvtables.procedures.plan import Plan
from cvtables.procedures.shifts import MOST_BUILT

Cost = Callable[[Batch, Plan], float]

_VALUE_SECONDS = 4e-7
_PAIR_SECONDS = 2e-5  # for its p-value, its letters and its row of the result
_OWN_DF_SECONDS = 1e-5
_DUNNETT_TAIL_SECONDS = 1e-3
_PAIR_VALUE_SECONDS = 1.2e-7  # to rank a value within a pair, and find the pair's shift
_PAIR_LOOP_SECONDS = 1.5e-5
_LAW_SECONDS = 2e-4
_SUM_SECONDS = 1e-8


def plain(batch: Batch, plan: Plan) -> float:
    return 0.01 + _VALUE_SECONDS * batch.observations + _PAIR_SECONDS * plan.comparisons


def own_df(batch: Batch, plan: Plan) -> float:
    return plain(batch, plan) + _OWN_DF_SECONDS * plan.comparisons


def dunnett(batch: Batch, plan: Plan) -> float:
    fit = FAMILIES["dunnett"].seconds({"sizes": tuple(batch.sizes.tolist())})
    return plain(batch, plan) + fit + _DUNNETT_TAIL_SECONDS * batch.k


def stretches(family: str) -> Cost:
    return lambda batch, plan: plain(batch, plan) + step_down.seconds(family, batch.k)


def joint_laws(*families: str) -> Cost:
    def seconds(batch: Batch, plan: Plan) -> float:
        design = JointRanks(batch).design
        return plain(batch, plan) + sum(_law(family, plan, design) for family in families)

    return seconds


def conover_iman(batch: Batch, plan: Plan) -> float:
    return (plain if plan.chi_square else joint_laws("kruskal-h"))(batch, plan)


def friedman_conover(batch: Batch, plan: Plan) -> float:
    if plan.chi_square:
        return plain(batch, plan)
    return plain(batch, plan) + _law("friedman", plan, complete_ranks(batch, True).design)


def friedman_nemenyi(batch: Batch, plan: Plan) -> float:
    return plain(batch, plan) + _law("friedman-range", plan, complete_ranks(batch, False).design)


def pair_by_pair(batch: Batch, plan: Plan) -> float:
    return plain(batch, plan) + _PAIR_VALUE_SECONDS * batch.observations * (batch.k - 1)


def steel_dwass(batch: Batch, plan: Plan) -> float:
    law = _law("steel-dwass", plan, JointRanks(batch).design)
    return _shifts(batch, plan) + law * _closed(plan)


def bws(batch: Batch, plan: Plan) -> float:
    law = _law("bws", plan, bws_design(JointRanks(batch).design, plan))
    return _shifts(batch, plan) + law * _closed(plan)


def wilcoxon_bonferroni(batch: Batch, plan: Plan) -> float:
    """Any pair may have ties if the data do, and none is dearer than the two largest groups."""
    n, m = np.sort(batch.sizes)[-2:].tolist()
    tied = len(np.unique(batch.values)) < batch.observations
    laws = plan.comparisons if tied else min(plan.comparisons, len(set(batch.sizes)) ** 2)
    dearest = RankSum((n, m), (n + m,) if tied else None).seconds()
    return _shifts(batch, plan) + _pair_laws(plan, laws, dearest)


def kruskal_mann_whitney(batch: Batch, plan: Plan) -> float:
    return wilcoxon_bonferroni(batch, plan) + joint_laws("kruskal-h")(batch, plan)


def sign(batch: Batch, plan: Plan) -> float:
    cells = len(batch.block_names) * plan.comparisons
    return plain(batch, plan) + _PAIR_VALUE_SECONDS * cells + _PAIR_LOOP_SECONDS * plan.comparisons


def signed_rank(batch: Batch, plan: Plan) -> float:
    n = len(batch.block_names)
    laws = _pair_laws(plan, plan.comparisons, SignedRanks(n, (n,)).seconds())
    return 2 * sign(batch, plan) + laws + _SUM_SECONDS * min(n**2, MOST_BUILT) * plan.comparisons


def _shifts(batch: Batch, plan: Plan) -> float:
    sums = np.minimum(batch.sizes[plan.first] * batch.sizes[plan.second], MOST_BUILT)
    loops = _PAIR_LOOP_SECONDS * plan.comparisons
    return pair_by_pair(batch, plan) + loops + _SUM_SECONDS * float(sums.sum())


def _pair_laws(plan: Plan, laws: int, dearest: float) -> float:
    limits = {"asymptotic": 0.0, "exact": NAMED_LIMIT.seconds}
    return min(laws * (_LAW_SECONDS + dearest), limits.get(plan.method, AUTO_LIMIT.seconds))


def _closed(plan: Plan) -> int:
    """A closed test needs the laws of three pairs too."""
    return 4 if plan.closure else 1


def _law(name: str, plan: Plan, design: dict[str, Any]) -> float:
    if plan.method == "range":
        return 0.0
    family = FAMILIES[name]
    return family.seconds(family.check(design | plan.engine, family.pvalue_parameters))
