"""Comparisons of mean ranks after a Kruskal-Wallis test, with exact constants (Rublík, 2001)."""

from dataclasses import replace

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.discrete_decisions import ANY_METHOD, decide_discrete
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranks.joint_ranks import JointRanks, Z, joint_procedure, joint_seconds


def _conservative(batch: Batch, plan: Plan) -> Outcome:
    """Rublík's equation 4. No z squared exceeds H, so the first stage takes care of itself."""
    joint = JointRanks(batch)
    z = joint.z(plan)
    square = decide_discrete(plan, "kruskal-h", z**2, **joint.design)
    decisions = replace(square, statistic=z, critical=np.sqrt(square.critical))
    return joint.outcome(plan, decisions, joint.kruskal_wallis(plan, chi_square=False))


def _exact(batch: Batch, plan: Plan) -> Outcome:
    """Rublík's equation 7."""
    joint = JointRanks(batch)
    both = ("h", "c2")
    decisions = decide_discrete(
        plan, "kruskal-c2", joint.d(plan), drawn_together=both, **joint.design
    )
    omnibus = joint.kruskal_wallis(plan, chi_square=False, drawn_together=both)
    return joint.outcome(plan, decisions, omnibus)


PROCEDURES = (
    joint_procedure(
        "kruskal-conservative",
        "Conservative comparisons after Kruskal-Wallis",
        Z,
        _conservative,
        methods=ANY_METHOD,
        seconds=joint_seconds("kruskal-h"),
        own_options=("rule", "control", "pairs", "contrast"),
        two_stage=True,
        given_ties=True,
    ),
    joint_procedure(
        "kruskal-exact",
        "Rublík's exact comparisons after Kruskal-Wallis",
        replace(Z, symbol="D", meaning="the difference over √(1/n₁ + 1/n₂)"),
        _exact,
        methods=ANY_METHOD,
        seconds=joint_seconds("kruskal-h", "kruskal-c2"),
        own_options=("rule", "pairs"),
        two_stage=True,
        given_ties=True,
    ),
)
