"""The tests that hold every comparison against one critical value, with a pooled error.

These are Tukey's test, in Kramer's form for unequal sizes, and Hayter's after a significant F; t
tests, alone, after F or with a bound; Scheffé's test, which covers every contrast; and Hochberg's
GT2 and Gabriel's test, which use the studentized maximum modulus.
"""

import math
from dataclasses import replace

import numpy as np

from cvtables.procedures.checks import FOR_POOLED_VARIANCE, spreads
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.means.pooled import CHOSEN, Q, T, range_tail, ratio_procedure
from cvtables.procedures.outcome import Decisions, PValues
from cvtables.procedures.procedure import EACH_ALONE, PARTIAL_NULLS, Check
from cvtables.procedures.steps.decide import adjusted_t_tests, decide
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_TESTS = "Pooled t tests"
_GABRIEL = Scale(
    "m", "√2 times the difference over the sum of the two means' standard errors", effect=T.effect
)


_UNEQUAL_SIZES = Check("the sizes are very unequal", spreads.sizes_too_unequal_for_gabriel)


def _tukey_errors(found: Estimates, plan: Plan) -> Floats:
    """A contrast is a weighted sum of differences of pairs, so its margin is that sum of theirs.

    Each pair of a positive and a negative weight counts by their product, over the sum of the
    positive weights. Whenever all the pairs' intervals hold, those of all contrasts then hold too.
    """
    errors = found.standard_errors(plan)
    if len(plan.contrasts):
        own = np.diag(found.covariance)
        of_pairs = np.sqrt(np.maximum(own[:, None] + own - 2 * found.covariance, 0))
        positive, negative = np.maximum(plan.contrasts, 0), np.maximum(-plan.contrasts, 0)
        sums = ((positive @ of_pairs) * negative).sum(axis=-1) / positive.sum(axis=-1)
        errors[:, len(plan.first) :] = np.sqrt(found.variance)[:, None] * sums
    return errors


def _tukey(found: Estimates, plan: Plan, q: Floats) -> Decisions:
    return range_tests(plan, q, found.k, found.df)


def _hayter_fisher(found: Estimates, plan: Plan, q: Floats) -> Decisions:
    """Once F has rejected, at most k - 1 of the means can be equal (Hayter, 1986)."""
    return range_tests(plan, q, max(found.k - 1, 2), found.df)


def range_tests(plan: Plan, q: Floats, k: int, df: float) -> Decisions:
    """Each q against the studentized range of k means."""

    def pvalues() -> PValues:
        tails, errors = range_tail(np.abs(q), k, df)
        return PValues(tails, "integration", errors)

    return replace(decide(plan, "studentized-range", q, k=k, df=df), pvalues=pvalues)


def _t_tests(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    return adjusted_t_tests(plan, t, found.df)


def _scheffe(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    return decide(plan, "scheffe", t, k=found.between_df + 1, df=found.df)


def _largest_modulus(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    return decide(plan, "max-modulus", t, comparisons=plan.comparisons, df=found.df, sides=2)


def _gabriel_errors(found: Estimates, plan: Plan) -> Floats:
    """Each mean has an interval of its own, and two means differ where theirs do not overlap."""
    own = np.sqrt(found.variance[:, None] * found.independent_variances("gabriel"))
    return plan.weighted_sums(own, power=1) / math.sqrt(2)


PROCEDURES = (
    ratio_procedure(
        "tukey", "Tukey's test", _tukey, Q, errors=_tukey_errors, own_options=("pairs", "contrast")
    ),
    ratio_procedure(
        "hayter-fisher",
        "Hayter-Fisher test",
        _hayter_fisher,
        Q,
        intervals=False,
        own_options=("pairs",),
        two_stage=True,
    ),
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
    ratio_procedure(
        "scheffe", "Scheffé's test", _scheffe, own_options=("control", "pairs", "contrast")
    ),
    ratio_procedure(
        "gt2", "Hochberg's GT2", _largest_modulus, own_options=("control", "pairs", "contrast")
    ),
    ratio_procedure(
        "gabriel",
        "Gabriel's test",
        _largest_modulus,
        _GABRIEL,
        errors=_gabriel_errors,
        cautions=FOR_POOLED_VARIANCE.with_check(_UNEQUAL_SIZES),
        controls="approximate familywise",
    ),
)
