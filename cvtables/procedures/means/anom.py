"""The analysis of means: each group against the mean of all the observations."""

from cvtables.procedures.decisions import Decisions, decide
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.means import largest_t
from cvtables.procedures.means.pooled import ratio_procedure
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats


def _deviations(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    if found.sizes is None:
        return largest_t.largest_t_tests(found, plan, t)
    return decide(plan, "anom", t, sizes=tuple(sorted(found.sizes.tolist())), df=found.df)


PROCEDURES = (
    ratio_procedure(
        "anom", "Analysis of means", _deviations, seconds=largest_t.seconds, target="grand-mean"
    ),
)
