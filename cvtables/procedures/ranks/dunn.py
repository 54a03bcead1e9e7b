"""Dunn's and Nemenyi's large-sample comparisons of mean ranks."""

import numpy as np

from cvtables.procedures.adjusting import adjusted_t_tests
from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import Q_PER_T, asymptotic, decide
from cvtables.procedures.outcome import Outcome, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranks.joint_ranks import JointRanks, Z, joint_procedure


def _nemenyi(batch: Batch, plan: Plan) -> Outcome:
    """With `first_stage` this is Rublík's approximative method. Nemenyi and Zwick have none."""
    joint = JointRanks(batch)
    decisions = decide(plan, "studentized-range", joint.z(plan), Q_PER_T, k=batch.k, df=np.inf)
    omnibus = joint.kruskal_wallis(plan, chi_square=True)
    notes = note_if(
        decisions.significant[0].any()
        and not (omnibus.decisions.significant[0] or plan.first_stage),
        "This procedure needs no prior test. Rublík applies it only after a significant "
        "Kruskal-Wallis test (the first-stage option), and so would find no difference here.",
    )
    return joint.outcome(plan, asymptotic(decisions), omnibus, *notes)


def _dunn(batch: Batch, plan: Plan) -> Outcome:
    joint = JointRanks(batch)
    decisions = asymptotic(adjusted_t_tests(plan, joint.z(plan), np.inf))
    return joint.outcome(plan, decisions, joint.kruskal_wallis(plan, chi_square=True))


PROCEDURES = (
    joint_procedure("nemenyi", "Nemenyi's test", Z, _nemenyi, own_options=("pairs", "first_stage")),
    joint_procedure(
        "dunn",
        "Dunn's test",
        Z,
        _dunn,
        own_options=("control", "pairs", "contrast", "sides", "shares"),
        adjustment="bonferroni",
    ),
)
