"""Statistics, set against their null distributions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.families import FAMILIES
from cvtables.procedures.batch import Bools
from cvtables.procedures.plan import Plan
from cvtables.results import CriticalValue
from cvtables_generators.arrays import Floats, Integers

Q_PER_T = math.sqrt(2)
"""The studentized range q of a pair is this many times its t."""


@dataclass(frozen=True, eq=False)
class PValues:
    """P-values, and how each was found. The other fields broadcast against `value`.

    `error` is the absolute numerical error, and `draws` is 0 unless the p-value is simulated.
    """

    value: Floats
    method: str | NDArray[Any]
    error: float | Floats = 0.0
    draws: int | Integers = 0

    @classmethod
    def stacked(cls, columns: Sequence["PValues"]) -> "PValues":
        """The p-values by [trial, comparison], from those of each comparison by [trial]."""

        def stack(name: str) -> Any:
            parts = [np.broadcast_to(getattr(one, name), one.value.shape) for one in columns]
            return np.stack(parts, axis=-1)

        return cls(stack("value"), stack("method"), stack("error"), stack("draws"))


@dataclass(frozen=True, eq=False)
class Decisions:
    """Statistics, critical values and rejections, of shape (trials,) or (trials, comparisons).

    A NaN `statistic` marks an undefined test, such as one with zero variance. `critical` broadcasts
    against `statistic` and is on its scale; it is NaN where no single value decides. `method` says
    how it was found. P-values are computed on request, since a simulation needs none. `lookup` is
    the family's own answer, where a single one serves.
    """

    statistic: Floats
    critical: Floats
    significant: Bools
    method: str
    pvalues: Callable[[], PValues] | None
    lookup: CriticalValue | None = None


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
    """The statistic, turned so that large values speak against the null hypothesis."""
    if not FAMILIES[family].signed:
        return statistic
    return plan.direction * statistic if design.get("sides") == 1 else np.abs(statistic)


def family_pvalues(family: str, evidence: Floats, **design: Any) -> PValues:
    """A family's p-values, in the shape of `evidence`. They are NaN where that is."""
    known = ~np.isnan(evidence)
    distinct, places = np.unique(evidence[known], return_inverse=True)
    found = FAMILIES[family].pvalues(distinct, **design)

    def spread(values: Any, absent: Any) -> Any:
        whole = np.full(evidence.shape, absent, object if absent is None else type(absent))
        whole[known] = np.asarray(values)[places]
        return whole

    draws = [count or 0 for count in found.draws] if FAMILIES[family].discrete else None
    return PValues(
        spread(found.value, math.nan),
        spread(found.method, None),
        spread(found.error, 0.0),
        spread(draws, 0) if draws else 0,
    )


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

    evidence = plan.direction * t if plan.direction else np.abs(t)
    degrees = np.where(np.asarray(df) >= 1, df, 1.0)  # an undefined test may have none
    critical, error = bonferroni_quantile(level, 1, degrees, plan.sides)
    lookup = None
    if np.ndim(critical) == 0:
        lookup = CriticalValue(float(critical), "closed-form", "computed", float(error), plan.alpha)

    def pvalues() -> PValues:
        values, errors = bonferroni_tail(
            np.nan_to_num(evidence, posinf=np.inf), 1, degrees, plan.sides
        )
        return PValues(np.where(np.isnan(evidence), np.nan, values), "closed-form", errors)

    return Decisions(t, np.asarray(critical), evidence >= critical, "closed-form", pvalues, lookup)


def f_test(plan: Plan, f: Floats, df1: int, df2: float) -> Decisions:
    """F, which is the square of Scheffé's t for `df1` + 1 groups, over `df1`."""
    return squared(decide(plan, "scheffe", np.sqrt(df1 * f), k=df1 + 1, df=df2), f, df1)


def chi_square_test(plan: Plan, statistic: Floats, df: int) -> Decisions:
    """A rank statistic, against its chi-square limit."""
    root = decide(plan, "scheffe", np.sqrt(statistic), k=df + 1, df=np.inf)
    return asymptotic(squared(root, statistic, 1))


def squared(root: Decisions, statistic: Floats, divisor: float) -> Decisions:
    """The same decisions, for a `statistic` that is the square of the `root` over `divisor`."""
    return replace(root, statistic=statistic, critical=root.critical**2 / divisor, lookup=None)


def asymptotic(decisions: Decisions, method: str = "asymptotic") -> Decisions:
    """Marks a normal-theory distribution that stands in for that of a rank statistic."""
    own = decisions.pvalues
    pvalues = None if own is None else lambda: replace(own(), method=method)
    return replace(decisions, method=method, pvalues=pvalues, lookup=None)


def quotient(numerator: Floats, denominator: Floats) -> Floats:
    """NaN, and so an undefined test, where the denominator is not positive."""
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.nan))
