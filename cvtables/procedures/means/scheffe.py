"""Scheffé's test, which covers every contrast."""

from cvtables.procedures.decisions import Decisions, decide
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.means.pooled import ratio_procedure
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats


def _scheffe(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    return decide(plan, "scheffe", t, k=found.between_df + 1, df=found.df)


PROCEDURES = (
    ratio_procedure(
        "scheffe", "Scheffé's test", _scheffe, own_options=("control", "pairs", "contrast")
    ),
)
