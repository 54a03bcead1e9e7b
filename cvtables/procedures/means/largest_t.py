"""Tests against the distribution of the largest of several t ratios, in one step or stepping down.

These are Dunnett's comparisons with a control, the analysis of means, and the test of any contrasts
of Hothorn and others (2008).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.procedures.batch import Bools
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.means.pooled import CHOSEN, ratio_procedure
from cvtables.procedures.outcome import Decisions, PValues
from cvtables.procedures.steps.decide import decide, evidence_of, family_pvalues
from cvtables.procedures.steps.plan import Plan
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.max_t.contrasts import correlation_of

MOST_COMPARISONS = 2000
"""In a general correlation matrix."""


_SECONDS = Forecast(per_comparison=1e-3, correlated=True)

Reference = tuple[str, dict[str, Any]]
"""A family, and the arguments of a design."""


def of_contrasts(found: Estimates, plan: Plan, weights: Floats, sides: int) -> Reference:
    """The distribution of the largest t of the contrasts with these rows of `weights`."""
    if len(weights) > MOST_COMPARISONS:
        raise DataError(
            f"the exact distribution of {len(weights):,} correlated comparisons is out of reach "
            f"(the limit is {MOST_COMPARISONS:,}); use tukey or sidak",
            "procedure",
        )
    covariance = weights @ found.covariance @ weights.T
    if not (np.diag(covariance) > 0).all():
        raise DataError("a comparison has no variance, so it cannot be tested", "covariance")
    design = {"correlation": correlation_of(covariance), "df": found.df, "sides": sides}
    return "max-t", design | {"tolerance": plan.tolerance}


def against_control(
    found: Estimates, plan: Plan, control: int, others: Integers, sides: int
) -> Reference:
    """Dunnett's distribution where the means are independent, and otherwise the general one."""
    if found.sizes is not None:
        sizes = int(found.sizes[control]), *sorted(found.sizes[others].tolist())
        return "dunnett", {"sizes": sizes, "df": found.df, "sides": sides}
    groups = np.eye(found.k)
    return of_contrasts(found, plan, groups[others] - groups[control], sides)


def largest_t_tests(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    """Each of the plan's comparisons against the largest of them all, or of those that remain."""
    remaining = _Remaining(found, plan)
    family, design = remaining.reference(np.ones(plan.comparisons, np.bool_))
    single_step = decide(plan, family, t, **design)
    if not plan.step_down:
        return single_step
    evidence = evidence_of(plan, family, t, design)
    critical, significant = remaining.step_down(evidence)
    return Decisions(
        t, critical, significant, single_step.method, lambda: remaining.pvalues(evidence)
    )


def _deviations(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    """The analysis of means: each group against the mean of all the observations."""
    if found.sizes is None:
        return largest_t_tests(found, plan, t)
    return decide(plan, "anom", t, sizes=tuple(sorted(found.sizes.tolist())), df=found.df)


@dataclass(frozen=True, eq=False)
class _Remaining:
    """The comparisons that are not yet rejected, as a step-down test goes on."""

    found: Estimates
    plan: Plan

    def reference(self, kept: Bools) -> Reference:
        found, plan = self.found, self.plan
        if plan.control is not None:
            return against_control(found, plan, plan.control, plan.first[kept], plan.sides)
        return of_contrasts(found, plan, plan.matrix()[kept], plan.sides)

    def step_down(self, evidence: Floats) -> tuple[Floats, Bools]:
        """Reject what passes the largest of those that remain, until nothing more does."""
        critical, significant = np.empty(evidence.shape), np.zeros(evidence.shape, np.bool_)
        going = np.arange(len(evidence))
        while len(going):
            patterns, which = np.unique(~significant[going], axis=0, return_inverse=True)
            references = map(self.reference, patterns)
            values = np.array([self.plan.critical(name, **x).value for name, x in references])
            before = significant[going]
            critical[going] = np.where(before, critical[going], values[which.ravel(), None])
            significant[going] = now = before | (evidence[going] >= critical[going])
            going = going[(now != before).any(axis=-1) & ~now.all(axis=-1)]
        return critical, significant

    def pvalues(self, evidence: Floats) -> PValues:
        """Each p-value is among those that remain, and no smaller than any before it."""
        values, errors = np.empty((2, *evidence.shape))
        for trial, row in enumerate(evidence):
            kept, largest, error = np.ones(len(row), np.bool_), 0.0, 0.0
            for place in np.argsort(-row, kind="stable"):
                family, design = self.reference(kept)
                own = family_pvalues(family, row[[place]], **design)
                if not own.value[0] < largest:
                    largest, error = own.value[0], np.asarray(own.error).item()
                values[trial, place], errors[trial, place], kept[place] = largest, error, False
        return PValues(values, "integration", errors)


PROCEDURES = (
    ratio_procedure(
        "dunnett",
        "Dunnett's comparisons with a control",
        largest_t_tests,
        seconds=_SECONDS,
        own_options=("control", "sides", "step_down"),
        target="control",
    ),
    ratio_procedure(
        "anom", "Analysis of means", _deviations, seconds=_SECONDS, target="grand-mean"
    ),
    ratio_procedure(
        "max-t",
        "Simultaneous tests by the largest t",
        largest_t_tests,
        seconds=_SECONDS,
        own_options=("contrasts", *CHOSEN, "step_down", "tolerance"),
    ),
)
