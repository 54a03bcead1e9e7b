"""The step from separate tests to adjusted ones, which every procedure with `adjust` shares."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.procedures.adjustments import ADJUSTMENTS
from cvtables.procedures.decisions import Decisions, PValues, t_tests
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats

_ROUNDING = 1e-13  # an exact p-value that equals alpha is significant, however it was rounded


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
        assert separate.pvalues is not None
        own = separate.pvalues()
        value = adjust(own.value)
        error = np.abs(adjust(np.minimum(own.value + own.error, 1.0)) - value)
        return replace(own, value=value, error=error)

    if adjustment.level:
        return replace(separate, pvalues=pvalues)
    significant = pvalues().value <= alpha * (1 + _ROUNDING)
    return Decisions(separate.statistic, np.array(np.nan), significant, separate.method, pvalues)


def adjusted_t_tests(plan: Plan, t: Floats, df: Floats | float) -> Decisions:
    """Student's t for each comparison, or z at an infinite df, with the plan's adjustment."""
    return adjusted(plan, lambda level: t_tests(plan, t, df, level))
