"""Hochberg's GT2 and Gabriel's test, which both use the studentized maximum modulus."""

import math

import numpy as np

from cvtables.procedures.decisions import Decisions, decide
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.means.pooled import T, ratio_procedure
from cvtables.procedures.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats


def _largest_modulus(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    return decide(plan, "max-modulus", t, comparisons=plan.comparisons, df=found.df, sides=2)


def _gabriel_errors(found: Estimates, plan: Plan) -> Floats:
    """Each mean has an interval of its own, and two means differ where theirs do not overlap."""
    own = np.sqrt(found.variance[:, None] * found.independent_variances("gabriel"))
    return plan.weighted_sums(own, power=1) / math.sqrt(2)


_GABRIEL = Scale(
    "m", "√2 times the difference over the sum of the two means' standard errors", effect=T.effect
)

PROCEDURES = (
    ratio_procedure(
        "gt2", "Hochberg's GT2", _largest_modulus, own_options=("control", "pairs", "contrast")
    ),
    ratio_procedure(
        "gabriel",
        "Gabriel's test",
        _largest_modulus,
        _GABRIEL,
        errors=_gabriel_errors,
        controls="approximate familywise",
    ),
)
