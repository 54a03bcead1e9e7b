"""Procedures on Welch's t, with each pair's own degrees of freedom."""

from collections.abc import Callable

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.estimates import between_squares, moments
from cvtables.procedures.outcome import Outcome, OverallTest, around, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.rulings import (
    Ruling,
    judge_bonferroni_t,
    judge_on_own_df,
    quotient,
    squared,
)
from cvtables_generators.arrays import Floats

_LEAST_RELIABLE_GROUP = 6

Rule = Callable[[Plan, int, Floats, Floats], Ruling]
"""Judges statistics, given the number of groups and the degrees of freedom of each."""


def analyse(rule: Rule, scale: float, batch: Batch, plan: Plan) -> Outcome:
    """Zwick's equations 9 and 10, without her rounding of the degrees of freedom."""
    if np.count_nonzero(batch.sizes > 1) < 2:
        raise DataError(
            "there are no degrees of freedom for error: unequal variances need at least two "
            "groups of two values or more",
            "data",
        )
    found, own_df = moments(batch, batch.values), np.asarray(batch.sizes - 1, np.float64)
    variances = quotient(found.squares / batch.sizes, own_df)  # of the means
    a, b = plan.first, plan.second
    total = variances[:, a] + variances[:, b]
    share = quotient(variances[:, a], total)
    df = 1 / (quotient(share**2, own_df[a]) + quotient((1 - share) ** 2, own_df[b]))
    differences = plan.differences(found.centres)
    errors = np.sqrt(np.where(total > 0, total, np.nan)) / scale
    ruling = rule(plan, batch.k, differences / errors, np.maximum(df, 1.0))
    return Outcome(
        ruling,
        lambda: around(found.unit * differences, found.unit * ruling.critical * errors),
        OverallTest("Welch's F", _welch_f(plan, found.centres, variances, own_df)),
        notes=_notes(batch, variances[0]),
    )


def welch_bonferroni(plan: Plan, k: int, t: Floats, df: Floats) -> Ruling:
    return judge_bonferroni_t(plan, t, df)


def games_howell(plan: Plan, k: int, q: Floats, df: Floats) -> Ruling:
    from cvtables_generators.normal.studentized_range import isf, sf

    return judge_on_own_df(
        q, df, lambda df: isf(plan.alpha, k, df), lambda q, df: sf(q, k, df), "integration"
    )


def brown_forsythe(plan: Plan, k: int, t: Floats, df: Floats) -> Ruling:
    from cvtables_generators.normal.closed_forms import scheffe_quantile, scheffe_tail

    return judge_on_own_df(
        t,
        df,
        lambda df: scheffe_quantile(plan.alpha, k, df)[0],
        lambda t, df: scheffe_tail(t, k, df)[0],
    )


def _welch_f(plan: Plan, centres: Floats, variances: Floats, own_df: Floats) -> Ruling:
    """Welch's (1951) test of equal means, which is void if any group has no variance."""
    k, weights = len(own_df), quotient(np.ones(1), variances)
    shares = weights / weights.sum(axis=-1, keepdims=True)
    unsteadiness = quotient((1 - shares) ** 2, own_df).sum(axis=-1) / (k**2 - 1)
    f = between_squares(centres, weights) / (k - 1) / (1 + 2 * (k - 2) * unsteadiness)
    return squared(brown_forsythe(plan, k, np.sqrt((k - 1) * f), 1 / (3 * unsteadiness)), f, k - 1)


def _notes(batch: Batch, variances: Floats) -> tuple[str, ...]:
    def named(chosen: Bools) -> str:
        return listed([batch.names[group] for group in np.flatnonzero(chosen)])

    single, constant = batch.sizes == 1, variances == 0
    notes: tuple[str, ...] = ()
    if single.any():
        notes += (f"A single value has no variance, so no pair with {named(single)} is tested.",)
    if constant.any():
        notes += (f"The values are constant in {named(constant)}, so there is no overall test.",)
    notes += note_if(
        batch.sizes.min() < _LEAST_RELIABLE_GROUP,
        "Welch's degrees of freedom are unreliable for a group of fewer than six: the familywise "
        "error rate can be well above α.",
    )
    return notes + note_if(constant.sum() > 1, "Two constant groups cannot be compared.")
