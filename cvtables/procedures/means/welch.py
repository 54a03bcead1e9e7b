"""Procedures for unequal variances. Each comparison has Welch's t, on its own df."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.families import FAMILIES
from cvtables.messages import Note, listed
from cvtables.procedures.batch import Bools, quotient
from cvtables.procedures.checks import FOR_SEPARATE_VARIANCES, small_samples
from cvtables.procedures.checks.situation import Situation
from cvtables.procedures.estimates import Moments, between_squares
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.means.pooled import CHOSEN, Q, T, least_levels, range_tail
from cvtables.procedures.outcome import (
    Decisions,
    Differences,
    Outcome,
    OverallTest,
    PValues,
    around,
    note_if,
)
from cvtables.procedures.procedure import Cautions, Check, Procedure
from cvtables.procedures.steps.decide import Q_PER_T, adjusted_t_tests, decide_on_own_df
from cvtables.procedures.steps.plan import Plan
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
    """Each difference over the root of the sum of its means' variances, on Satterthwaite's df.

    These are equations 9 and 10 of Zwick (1991), without her rounding of the degrees of freedom.
    """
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
    """Scheffé's test, with each comparison on its own degrees of freedom."""
    from cvtables_generators.normal.closed_forms import scheffe_quantile, scheffe_tail

    return decide_on_own_df(
        tests.statistic,
        tests.df,
        lambda df: scheffe_quantile(plan.alpha, tests.k, df)[0],
        lambda t, df: scheffe_tail(t, tests.k, df),
    )


def _welch_f(plan: Plan, centres: Floats, variances: Floats, own_df: Floats) -> OverallTest:
    """Welch's (1951) test of equal means, which is undefined if any group has no variance."""
    from cvtables_generators.normal.variance_ratio import f_quantile, f_tail

    k, weights = len(own_df), quotient(np.ones(1), variances)
    shares = weights / weights.sum(axis=-1, keepdims=True)
    unsteadiness = quotient((1 - shares) ** 2, own_df).sum(axis=-1) / (k**2 - 1)
    f = between_squares(centres, weights) / (k - 1) / (1 + 2 * (k - 2) * unsteadiness)
    df = 1 / (3 * unsteadiness)
    decisions = decide_on_own_df(
        f, df, lambda df: f_quantile(plan.alpha, k - 1, df)[0], lambda f, df: f_tail(f, k - 1, df)
    )
    return OverallTest("Welch's F", decisions, (k - 1, df))


def _notes(found: Moments, variances: Floats) -> tuple[Note, ...]:
    def named(chosen: Bools) -> str:
        return listed([found.names[group] for group in np.flatnonzero(chosen)])

    single, constant = found.sizes == 1, variances == 0
    return (
        *note_if(
            single.any(),
            "untested",
            f"A single value has no variance, so no pair with {named(single)} is tested.",
        ),
        *note_if(
            constant.any(),
            "untested",
            f"The values are constant in {named(constant)}, so there is no overall test.",
        ),
        *note_if(constant.sum() > 1, "untested", "Two constant groups cannot be compared."),
    )


def _procedure(
    name: str,
    title: str,
    rule: _Rule,
    scale: Scale = T,
    own_options: tuple[str, ...] = (),
    seconds_each: float = 1e-5,
    small: Callable[[Situation], Bools] = small_samples.welch_df_unreliable,
    **facts: Any,
) -> Procedure:
    from_moments = partial(_analyse, rule, Q_PER_T if scale is Q else 1.0)
    too_small = Check("Welch's degrees of freedom are unreliable for groups this small", small)
    return Procedure(
        name,
        title,
        "unequal variances",
        Scale(scale.symbol, scale.meaning, effect=_EFFECT),
        lambda batch, plan: from_moments(Moments.of(batch), plan),
        Forecast(seconds_each),
        from_moments=from_moments,
        own_options=(*own_options, "transform"),
        controls="approximate familywise",
        cautions=Cautions((too_small, *FOR_SEPARATE_VARIANCES)),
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
    _procedure(
        "dunnett-c",
        "Dunnett's C",
        _dunnett_c,
        Q,
        ("pairs",),
        seconds_each=4e-4,
        small=small_samples.single_df_beside_many,
    ),
    _procedure(
        "games-howell",
        "Games-Howell test",
        _games_howell,
        Q,
        ("pairs",),
        small=small_samples.games_howell_liberal,
    ),
    _procedure("brown-forsythe", "Brown and Forsythe's test", _brown_forsythe, T, _ANY_CONTRASTS),
)
