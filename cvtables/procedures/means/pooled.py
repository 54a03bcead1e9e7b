"""What the procedures for means share: the pooled estimate of variance, and the range's tails."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cvtables.messages import Note
from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.checks import FOR_POOLED_VARIANCE
from cvtables.procedures.estimates import Estimates, least_squares
from cvtables.procedures.outcome import (
    Decisions,
    Differences,
    Outcome,
    PValues,
    around,
    note_if,
)
from cvtables.procedures.procedure import Cautions, Procedure
from cvtables.procedures.steps.decide import Q_PER_T, f_test
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_COHENS_D = "Cohen's d: the difference over the pooled standard deviation"
T = Scale("t", "the difference over its standard error", effect=_COHENS_D)
Q = Scale("q", "√2 times the difference over its standard error", effect=_COHENS_D)

_LEAST_LEVEL = 1e-100  # quantiles are not computed beyond this
_HALVINGS = 44  # these narrow any bracket of log levels to about 1e-11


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
    cautions: Cautions = FOR_POOLED_VARIANCE,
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
        cautions=cautions,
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
    notes: tuple[Note, ...] = (),
) -> Outcome:
    """The outcome, with the F test of the analysis of variance."""
    constant = note_if(
        found.variance[0] == 0,
        "untested",
        "The error variance is 0, as with constant groups, so no pair can be tested.",
    )
    return Outcome(
        decisions,
        differences,
        f_test(plan, "F", found.f_ratio, found.between_df, found.df),
        found.means,
        notes=(*found.notes, *constant, *notes),
        standard_errors=found.errors_of_means,
    )


def range_tail(q: Floats, k: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """The upper tails with their errors. The family would make a result object for each."""
    from cvtables_generators.normal.studentized_range import relative_error, sf

    tails = sf(q, k, df)
    return tails, tails * relative_error(int(np.max(k)))


def least_levels(
    q: Floats, critical_at: Callable[[Floats], Floats], low: Floats, high: Floats
) -> PValues:
    """For each q, the least alpha at which it reaches a critical value that mixes two quantiles.

    The answer lies between `low` and `high`, which are the tails of q for those two quantiles.
    Where that is too far out to search, `high` is given, as a bound.
    """
    searched = low >= _LEAST_LEVEL
    below, above = (np.log(np.where(searched, end, 0.5)) for end in (low, high))
    for _ in range(_HALVINGS):
        middle = (below + above) / 2
        reached = q >= critical_at(np.exp(middle))
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    value = np.where(searched, np.exp(above), high)
    return PValues(value, "integration", np.where(searched, 1e-10 * value, high))
