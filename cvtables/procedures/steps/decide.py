"""Statistics, set against the null distributions of their families.

A p-value here is the least alpha at which its statistic is significant.
"""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.families.discrete.family import RankFamily
from cvtables.procedures.batch import Bools
from cvtables.procedures.outcome import Decisions, OverallTest, PValues
from cvtables.procedures.ranking import negated
from cvtables.procedures.steps.adjust import ADJUSTMENTS
from cvtables.procedures.steps.plan import Plan
from cvtables.results import CriticalValue, for_either_sign
from cvtables.results.single import PValue
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import TAIL_ROUNDING
from cvtables_generators.ranks.statistics import RankStatistic

Q_PER_T = math.sqrt(2)
"""The studentized range q of a pair is this many times its t."""


_JUST_ABOVE = 1e-8  # relatively; this is more than any allowance for rounding
_TRENDS = {1: "for a rise", -1: "for a fall", 0: "for a rise or a fall"}


def decide(
    plan: Plan, family: str, statistic: Floats, scale: float = 1.0, **design: Any
) -> Decisions:
    """Test at the plan's alpha against a family, whose own statistic is `scale` times this one."""
    evidence = scale * evidence_of(plan, family, statistic, design)
    lookup = plan.critical(family, **design)
    return Decisions(
        statistic,
        np.array(lookup.value / scale),
        lookup.rejects(evidence),
        lookup.method,
        lambda: family_pvalues(family, evidence, **design),
        lookup,
    )


def evidence_of(plan: Plan, family: str, statistic: Floats, design: dict[str, Any]) -> Floats:
    """The statistic as this family takes it. Only a signed one is turned, and only to one side."""
    if not FAMILIES[family].signed:
        return statistic
    return plan.direction * statistic if design.get("sides") == 1 else np.abs(statistic)


def family_pvalues(family: str, evidence: Floats, **design: Any) -> PValues:
    """A family's p-values, in the shape of `evidence`. They are NaN where that is."""
    return _pvalues(evidence, lambda distinct: FAMILIES[family].pvalues(distinct, **design).flat)


def _pvalues(evidence: Floats, of_distinct: Callable[[Floats], Sequence[PValue]]) -> PValues:
    known = ~np.isnan(evidence)
    distinct, places = np.unique(evidence[known], return_inverse=True)
    found = of_distinct(distinct)
    value, error = np.full(evidence.shape, np.nan), np.zeros(evidence.shape)
    method, draws = np.full(evidence.shape, None, object), np.zeros(evidence.shape, np.int64)
    value[known] = np.array([pvalue.value for pvalue in found])[places]
    error[known] = np.array([pvalue.error for pvalue in found])[places]
    method[known] = np.array([pvalue.method for pvalue in found], object)[places]
    draws[known] = np.array([pvalue.draws or 0 for pvalue in found], np.int64)[places]
    return PValues(value, method, error, draws)


def decide_on_own_df(
    statistic: Floats,
    df: Floats | float,
    quantile: Callable[[Floats], Floats],
    tail: Callable[[Floats, Floats], tuple[Floats, Floats]],
    method: str = "closed-form",
) -> Decisions:
    """Two-sided tests, each on its own degrees of freedom. `tail` also gives its errors."""
    evidence, degrees = np.abs(statistic), np.broadcast_to(df, statistic.shape)
    known = ~np.isnan(evidence)
    critical = np.full(statistic.shape, np.nan)
    if known.any():
        distinct, places = np.unique(degrees[known], return_inverse=True)
        critical[known] = quantile(distinct)[places]

    def pvalues() -> PValues:
        values, errors = np.full((2, *statistic.shape), np.nan)
        if known.any():
            values[known], errors[known] = tail(evidence[known], degrees[known])
        return PValues(values, method, errors)

    return Decisions(statistic, critical, evidence >= critical, method, pvalues)


def t_tests(plan: Plan, t: Floats, df: Floats | float, level: Floats | float) -> Decisions:
    """Student's t, or z at an infinite df, at this `level` for each comparison by itself."""
    from cvtables_generators.normal.closed_forms import bonferroni_quantile, bonferroni_tail

    evidence = plan.evidence(t)
    degrees = np.where(np.asarray(df) >= 1, df, 1.0)  # an undefined test may have none
    critical, error = bonferroni_quantile(level, 1, degrees, plan.sides)
    lookup = None
    if np.ndim(critical) == 0:
        value, size = float(critical), plan.comparison_alpha
        lookup = CriticalValue(value, "closed-form", "computed", float(error), size)
        lookup = for_either_sign(lookup, plan.sides == 2)

    def pvalues() -> PValues:
        values, errors = bonferroni_tail(
            np.nan_to_num(evidence, posinf=np.inf), 1, degrees, plan.sides
        )
        return PValues(np.where(np.isnan(evidence), np.nan, values), "closed-form", errors)

    return Decisions(t, np.asarray(critical), evidence >= critical, "closed-form", pvalues, lookup)


def f_test(plan: Plan, name: str, f: Floats, df1: int, df2: float) -> OverallTest:
    """The overall test of this `name`, whose statistic is a variance ratio."""
    return OverallTest(name, decide(plan, "f", f, df1=df1, df2=df2), (df1, df2))


def chi_square_test(plan: Plan, name: str, statistic: Floats, df: int) -> OverallTest:
    """The overall test of this `name`, whose rank statistic has a chi-square limit."""
    return OverallTest(name, asymptotic(decide(plan, "chi-square", statistic, df=df)), (df,))


def asymptotic(decisions: Decisions, method: str = "asymptotic") -> Decisions:
    """Marks a normal-theory distribution that stands in for that of a rank statistic."""
    own = decisions.pvalues
    pvalues = None if own is None else lambda: replace(own(), method=method)
    return replace(decisions, method=method, pvalues=pvalues, lookup=None)


def adjusted(plan: Plan, tests_at: Callable[[Any], Decisions]) -> Decisions:
    """Apply the plan's adjustment. `tests_at(level)` tests each comparison by itself at that level.

    A single-step adjustment lowers the level, so that there is still a critical value, and an
    interval that agrees with the verdict. A stepwise one decides by the adjusted p-values alone.
    An undefined test counts as one that found nothing.
    """
    assert plan.adjust is not None
    adjustment, alpha, shares = ADJUSTMENTS[plan.adjust], plan.comparison_alpha, plan.shares
    level = adjustment.level(alpha, plan.comparisons) if adjustment.level else alpha
    separate = tests_at(level if shares is None else alpha * shares)

    def adjust(p: Floats) -> Floats:
        known = np.nan_to_num(p, nan=1.0)
        found = adjustment.apply(known) if shares is None else np.minimum(known / shares, 1.0)
        return np.where(np.isnan(p), np.nan, found)

    @functools.cache
    def pvalues() -> PValues:
        own = separate.found_pvalues()
        value = adjust(own.value)
        error = np.abs(adjust(np.minimum(own.value + own.error, 1.0)) - value)
        return replace(own, value=value, error=error)

    if adjustment.level:
        return replace(separate, pvalues=pvalues)
    significant = at_most(pvalues().value, alpha)
    return Decisions(separate.statistic, np.array(np.nan), significant, separate.method, pvalues)


def adjusted_t_tests(plan: Plan, t: Floats, df: Floats | float) -> Decisions:
    """Student's t for each comparison, or z at an infinite df, with the plan's adjustment."""
    return adjusted(plan, lambda level: t_tests(plan, t, df, level))


def at_most(pvalues: Floats, level: Floats | float) -> Bools:
    """Whether each p-value is significant. One that equals the level is, however it was rounded."""
    return np.asarray(pvalues <= level * (1 + TAIL_ROUNDING))


class DiscreteTest:
    """The test at the plan's alpha against a rank family, for one design.

    `drawn_together` are the statistics of a result that can come from one set of permutations.
    """

    def __init__(
        self, plan: Plan, family: str, drawn_together: tuple[RankStatistic, ...] = (), **design: Any
    ) -> None:
        chosen = FAMILIES[family]
        assert isinstance(chosen, RankFamily)
        cell = chosen.check(design | plan.engine, chosen.pvalue_parameters)
        found = chosen.null_distribution(cell)
        found = replace(found, problem=replace(found.problem, drawn_together=drawn_together))
        self._plan, self._distribution = plan, found.reaching(plan.alpha)
        self._either_sign = chosen.ignores_sign(cell)
        self.lookup = self._critical()

    def decide(self, evidence: Floats) -> Decisions:
        """Test statistics whose large values speak against the null hypothesis.

        One for each trial is an overall statistic. Those by [trial, comparison] may fall between
        the attainable values.
        """
        lookup, distribution = self.lookup, self._distribution
        # An overall statistic is attainable, although a simulated table may lack its value.
        least_alpha = evidence.ndim > 1 or distribution.stored is not None

        @functools.cache
        def pvalues() -> PValues:
            return _pvalues(evidence, lambda distinct: distribution.pvalues(distinct, least_alpha))

        significant = lookup.rejects(evidence)
        if self._plan.rule == "nearest" or lookup.source == "table" or lookup.method == "exact":
            critical = np.array(lookup.value)
            return Decisions(evidence, critical, significant, lookup.method, pvalues, lookup)
        # A p-value near alpha may rest on more work than the critical value, and so it decides.
        alpha = self._plan.alpha
        rough = _pvalues(evidence, lambda each: distribution.pvalues(each, least_alpha, alpha))
        by_pvalue = at_most(rough.value, alpha)
        if lookup.draws and (disputed := by_pvalue != significant).any():
            draws = np.broadcast_to(rough.draws, evidence.shape)[disputed]
            lookup = self._critical(draws.max() if draws.all() else math.inf)
        critical = agreeing(np.array(lookup.value), stated_error(lookup), evidence, by_pvalue)
        return Decisions(evidence, critical, by_pvalue, lookup.method, pvalues, lookup)

    def _critical(self, draws: float = 0) -> CriticalValue:
        found = self._distribution.critical(self._plan.alpha, self._plan.rule, draws)
        return for_either_sign(found, self._either_sign)


def decide_discrete(plan: Plan, family: str, statistic: Floats, **design: Any) -> Decisions:
    """Test against a rank family, by the plan's method. `design` is as `DiscreteTest` takes it.

    A test for a fall is one for a rise of the negated data, whose ties run the other way.
    """
    evidence = evidence_of(plan, family, statistic, design)
    if plan.direction < 0 and design.get("sides") == 1:
        design = negated(design)
    return replace(DiscreteTest(plan, family, **design).decide(evidence), statistic=statistic)


def trend_test(
    plan: Plan, family: str, name: str, rise: Floats, fall: Floats, design: dict[str, Any]
) -> OverallTest:
    """The overall test for a trend. A two-sided one takes each direction at half the level.

    `rise` is the statistic of the data, and `fall` that of the negated data.
    """
    name = f"{name}, {_TRENDS[plan.direction]}"
    if plan.direction > 0:
        return OverallTest(name, DiscreteTest(plan, family, **design).decide(rise))
    if plan.direction < 0:
        return OverallTest(name, DiscreteTest(plan, family, **negated(design)).decide(fall))
    halved = replace(plan, alpha=plan.alpha / 2)
    for_rise = DiscreteTest(halved, family, **design).decide(rise)
    for_fall = DiscreteTest(halved, family, **negated(design)).decide(fall)
    rises = rise >= fall

    def pvalues() -> PValues:
        one_side = for_rise.found_pvalues().where(rises, for_fall.found_pvalues())
        return replace(
            one_side, value=np.minimum(2 * one_side.value, 1.0), error=2 * one_side.error
        )

    critical = np.where(rises, for_rise.critical, for_fall.critical)
    significant = np.where(rises, for_rise.significant, for_fall.significant)
    either = Decisions(np.maximum(rise, fall), critical, significant, for_rise.method, pvalues)
    return OverallTest(name, either)


def stated_error(lookup: CriticalValue) -> float:
    """How far from a critical value the true boundary of its test may lie.

    Random draws add the gap to the next lower value drawn, which may hide one that is attainable.
    """
    if lookup.seed is not None and lookup.below:
        return lookup.error + lookup.value - lookup.below.value
    return lookup.error


def agreeing(
    critical: Floats, error: Floats | float, evidence: Floats, significant: Bools
) -> Floats:
    """The critical values, each moved within its `error` where that makes it fit its verdict.

    A p-value can be more precise than the critical value, and then the two may part. One that is
    farther off than its error is a fault, and is left for all to see.
    """
    slack = _JUST_ABOVE * np.clip(np.abs(evidence), 1.0, np.finfo(float).max)
    with np.errstate(invalid="ignore"):  # a critical value and its error may both be infinite
        near = np.abs(critical - evidence) <= error + slack
    too_high = near & significant & (critical > evidence + slack)
    too_low = near & ~significant & (critical < evidence + slack / 2)
    if not (too_high | too_low).any():
        return critical
    return np.asarray(np.select([too_high, too_low], [evidence, evidence + slack], critical))
