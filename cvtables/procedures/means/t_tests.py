"""t tests with a pooled error: alone, after an F test, or with a bound on their joint error."""

from cvtables.procedures.adjusting import adjusted_t_tests
from cvtables.procedures.decisions import Decisions
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.means.pooled import CHOSEN, ratio_procedure
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import EACH_ALONE, PARTIAL_NULLS
from cvtables_generators.arrays import Floats

_TESTS = "Pooled t tests"


def _t_tests(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    return adjusted_t_tests(plan, t, found.df)


PROCEDURES = (
    ratio_procedure(
        "lsd",
        "Least significant difference",
        _t_tests,
        own_options=CHOSEN,
        adjustment="none",
        tests=_TESTS,
        controls="per comparison",
        warning=EACH_ALONE,
    ),
    ratio_procedure(
        "fisher-lsd",
        "Fisher's protected t tests",
        _t_tests,
        intervals=False,
        own_options=CHOSEN,
        adjustment="none",
        two_stage=True,
        controls="weak familywise",
        warning=PARTIAL_NULLS,
        safe_groups=3,
    ),
    ratio_procedure(
        "bonferroni",
        "Bonferroni's t tests",
        _t_tests,
        own_options=(*CHOSEN, "shares"),
        adjustment="bonferroni",
        tests=_TESTS,
    ),
    ratio_procedure(
        "sidak", "Šidák's t tests", _t_tests, own_options=CHOSEN, adjustment="sidak", tests=_TESTS
    ),
)
