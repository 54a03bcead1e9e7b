"""What the procedures with one pooled estimate of variance share."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import Q_PER_T, Decisions, f_test, quotient
from cvtables.procedures.estimates import Estimates, least_squares
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, around, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_COHENS_D = "Cohen's d: the difference over the pooled standard deviation"
T = Scale("t", "the difference over its standard error", effect=_COHENS_D)
Q = Scale("q", "√2 times the difference over its standard error", effect=_COHENS_D)

CHOSEN = ("control", "pairs", "contrast", "sides")
"""The options of a procedure that can test any comparisons, in either direction."""

Rule = Callable[[Estimates, Plan, Floats], Decisions]
"""Decides on the statistics of all comparisons."""

Errors = Callable[[Estimates, Plan], Floats]
"""The denominator of each comparison's t ratio."""


def pooled_procedure(
    name: str,
    title: str,
    from_means: Callable[[Estimates, Plan], Outcome],
    scale: Scale = T,
    own_options: tuple[str, ...] = (),
    **facts: Any,
) -> Procedure:
    """A procedure that needs only the least-squares estimates. `facts` are as in `Procedure`."""

    def analyse(batch: Batch, plan: Plan) -> Outcome:
        return from_means(least_squares(batch), plan)

    return Procedure(
        name,
        title,
        "equal variances",
        scale,
        analyse,
        from_means=from_means,
        own_options=(*own_options, "transform"),
        **facts,
    )


def ratio_procedure(
    name: str,
    title: str,
    rule: Rule,
    scale: Scale = T,
    intervals: bool = True,
    errors: Errors = Estimates.standard_errors,
    **facts: Any,
) -> Procedure:
    """A procedure whose `rule` decides on each comparison's ratio to its error, as t or as q."""
    from_means = partial(_by_ratios, rule, errors, Q_PER_T if scale is Q else 1.0, intervals)
    return pooled_procedure(name, title, from_means, scale, **facts)


def _by_ratios(
    rule: Rule, errors_of: Errors, per_t: float, intervals: bool, found: Estimates, plan: Plan
) -> Outcome:
    differences, errors = plan.differences(found.centres), errors_of(found, plan) / per_t
    decisions = rule(found, plan, quotient(differences, errors))

    def estimates() -> Differences:
        effect = found.effect_sizes(differences)
        if not intervals or plan.step_down:
            return Differences(found.unit * differences, effect=effect)
        margins = decisions.critical * np.where(errors > 0, errors, np.nan)
        return around(found.unit * differences, found.unit * margins, plan.direction, effect)

    return pooled_outcome(found, plan, decisions, estimates)


def pooled_outcome(
    found: Estimates,
    plan: Plan,
    decisions: Decisions,
    differences: Callable[[], Differences],
    notes: tuple[str, ...] = (),
) -> Outcome:
    """The outcome, with the F test of the analysis of variance."""
    df = found.between_df, found.df
    constant = note_if(
        found.variance[0] == 0,
        "The error variance is 0, as with constant groups, so no pair can be tested.",
    )
    return Outcome(
        decisions,
        differences,
        OverallTest("F", f_test(plan, found.f_ratio, *df), df),
        found.means,
        notes=(*found.notes, *constant, *notes),
        standard_errors=found.errors_of_means,
    )
