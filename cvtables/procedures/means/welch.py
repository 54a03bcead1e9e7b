"""Procedures for unequal variances. Each comparison has Welch's t, on its own df."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.families import FAMILIES
from cvtables.messages import listed
from cvtables.procedures.adjusting import adjusted_t_tests
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.decisions import (
    Q_PER_T,
    Decisions,
    PValues,
    decide_on_own_df,
    quotient,
    squared,
)
from cvtables.procedures.estimates import between_squares
from cvtables.procedures.means.pooled import CHOSEN, Q, T
from cvtables.procedures.means.range_tails import least_levels, range_tail
from cvtables.procedures.moments import Moments
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, around, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure, plain_seconds
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_EFFECT = "the difference over the root of the mean of the groups' variances"


@dataclass(frozen=True, eq=False)
class _WelchTests:
    """The `statistic` and Satterthwaite's unrounded `df` of each comparison.

    `variances` are those of the groups' means, each on its `own_df`.
    """

    statistic: Floats
    df: Floats
    variances: Floats
    own_df: Floats

    @property
    def k(self) -> int:
        return len(self.own_df)


_Rule = Callable[[Plan, _WelchTests], Decisions]


def _analyse(rule: _Rule, per_t: float, found: Moments, plan: Plan) -> Outcome:
    """Zwick's equations 9 and 10, without her rounding of the degrees of freedom."""
    if np.count_nonzero(found.sizes > 1) < 2:
        raise DataError(
            "there are no degrees of freedom for error: unequal variances need at least two "
            "groups of two values or more",
            "data",
        )
    own_df, variances = np.asarray(found.sizes - 1, np.float64), found.variances / found.sizes
    total = plan.weighted_sums(variances)
    df = quotient(total**2, plan.weighted_sums(quotient(variances**2, own_df), power=4))
    differences = plan.differences(found.centres)
    errors = np.sqrt(np.where(total > 0, total, np.nan)) / per_t
    decisions = rule(plan, _WelchTests(differences / errors, np.fmax(df, 1.0), variances, own_df))

    def estimates() -> Differences:
        spreads = plan.weighted_sums(found.variances) / plan.weighted_sums(np.ones(len(own_df)))
        margins, effect = decisions.critical * errors, quotient(differences, np.sqrt(spreads))
        return around(found.unit * differences, found.unit * margins, plan.direction, effect)

    return Outcome(
        decisions,
        estimates,
        _welch_f(plan, found.centres, variances, own_df),
        found.means,
        notes=_notes(found, variances[0]),
        standard_errors=found.standard_errors,
    )


def _t_tests(plan: Plan, tests: _WelchTests) -> Decisions:
    return adjusted_t_tests(plan, tests.statistic, tests.df)


def _games_howell(plan: Plan, tests: _WelchTests) -> Decisions:
    from cvtables_generators.normal.studentized_range import isf

    return decide_on_own_df(
        tests.statistic,
        tests.df,
        lambda df: isf(plan.alpha, tests.k, df),
        lambda q, df: range_tail(q, tests.k, df),
        "integration",
    )


def _dunnett_t3(plan: Plan, tests: _WelchTests) -> Decisions:
    from cvtables_generators.normal import max_modulus, maxima

    family, count = FAMILIES["max-modulus"], plan.comparisons
    return decide_on_own_df(
        tests.statistic,
        tests.df,
        lambda df: family.criticals(plan.alpha, comparisons=count, df=df).value,
        lambda t, df: maxima.tail(t, max_modulus.known_variance_tail(count, 2), df),
        "integration",
    )


def _dunnett_c(plan: Plan, tests: _WelchTests) -> Decisions:
    """The studentized range on each group's own df, averaged as in Cochran's rule."""
    from cvtables_generators.normal.studentized_range import isf

    q, k = np.abs(tests.statistic), tests.k
    share = quotient(tests.variances[:, plan.first], plan.weighted_sums(tests.variances))
    df = [np.maximum(tests.own_df[side], 1) for side in (plan.first, plan.second)]

    def critical_at(alpha: Any) -> Floats:
        return share * isf(alpha, k, df[0]) + (1 - share) * isf(alpha, k, df[1])

    def pvalues() -> PValues:
        low, high = np.sort([range_tail(q, k, own)[0] for own in df], axis=0)
        return least_levels(q, critical_at, low, high)

    critical = critical_at(plan.alpha)
    return Decisions(tests.statistic, critical, q >= critical, "integration", pvalues)


def _brown_forsythe(plan: Plan, tests: _WelchTests) -> Decisions:
    return _scheffe_on_own_df(plan, tests.k, tests.statistic, tests.df)


def _scheffe_on_own_df(plan: Plan, k: int, t: Floats, df: Floats) -> Decisions:
    from cvtables_generators.normal.closed_forms import scheffe_quantile, scheffe_tail

    return decide_on_own_df(
        t,
        df,
        lambda df: scheffe_quantile(plan.alpha, k, df)[0],
        lambda t, df: scheffe_tail(t, k, df),
    )


def _welch_f(plan: Plan, centres: Floats, variances: Floats, own_df: Floats) -> OverallTest:
    """Welch's (1951) test of equal means, which is undefined if any group has no variance."""
    k, weights = len(own_df), quotient(np.ones(1), variances)
    shares = weights / weights.sum(axis=-1, keepdims=True)
    unsteadiness = quotient((1 - shares) ** 2, own_df).sum(axis=-1) / (k**2 - 1)
    f = between_squares(centres, weights) / (k - 1) / (1 + 2 * (k - 2) * unsteadiness)
    df = 1 / (3 * unsteadiness)
    root = _scheffe_on_own_df(plan, k, np.sqrt((k - 1) * f), df)
    return OverallTest("Welch's F", squared(root, f, k - 1), (k - 1, df))


def _notes(found: Moments, variances: Floats) -> tuple[str, ...]:
    def named(chosen: Bools) -> str:
        return listed([found.names[group] for group in np.flatnonzero(chosen)])

    single, constant = found.sizes == 1, variances == 0
    notes: tuple[str, ...] = ()
    if single.any():
        notes += (f"A single value has no variance, so no pair with {named(single)} is tested.",)
    if constant.any():
        notes += (f"The values are constant in {named(constant)}, so there is no overall test.",)
    return notes + note_if(constant.sum() > 1, "Two constant groups cannot be compared.")


def _procedure(
    name: str,
    title: str,
    rule: _Rule,
    scale: Scale = T,
    own_options: tuple[str, ...] = (),
    seconds_each: float = 1e-5,
    **facts: Any,
) -> Procedure:
    from_moments = partial(_analyse, rule, Q_PER_T if scale is Q else 1.0)

    def seconds(batch: Batch, plan: Plan) -> float:
        return plain_seconds(batch, plan) + seconds_each * plan.comparisons

    return Procedure(
        name,
        title,
        "unequal variances",
        Scale(scale.symbol, scale.meaning, effect=_EFFECT),
        lambda batch, plan: from_moments(Moments.of(batch), plan),
        seconds,
        from_moments=from_moments,
        own_options=(*own_options, "transform"),
        controls="approximate familywise",
        **facts,
    )


def _adjusted(name: str, title: str, adjustment: str) -> Procedure:
    options = (*CHOSEN, "shares")
    return _procedure(name, title, _t_tests, T, options, adjustment=adjustment, tests=_TESTS)


_TESTS = "Welch's t tests"
_ANY_CONTRASTS = ("control", "pairs", "contrast")

PROCEDURES = (
    _adjusted("welch", f"{_TESTS} with Holm's adjustment", "holm"),
    _adjusted("welch-bonferroni", f"{_TESTS} with Bonferroni's bound", "bonferroni"),
    _adjusted("tamhane-t2", "Tamhane's T2", "sidak"),
    _procedure("dunnett-t3", "Dunnett's T3", _dunnett_t3, T, _ANY_CONTRASTS, seconds_each=1e-3),
    _procedure("dunnett-c", "Dunnett's C", _dunnett_c, Q, ("pairs",), seconds_each=4e-4),
    _procedure("games-howell", "Games-Howell test", _games_howell, Q, ("pairs",)),
    _procedure("brown-forsythe", "Brown and Forsythe's test", _brown_forsythe, T, _ANY_CONTRASTS),
)
