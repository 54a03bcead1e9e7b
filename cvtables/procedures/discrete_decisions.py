"""Rank statistics, set against the discrete null distribution of their family."""

from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.procedures.decisions import Decisions, PValues, decide
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats

APPROXIMATE = ("auto", "asymptotic")
COUNTED = ("auto", "exact", "asymptotic")
ANY_METHOD = ("auto", "exact", "permutation", "asymptotic")


def decide_discrete(plan: Plan, family: str, statistic: Floats, **design: Any) -> Decisions:
    """Test against a rank family, by the plan's method."""
    decisions = decide(plan, family, statistic, **design, **plan.engine)

    def pvalues() -> PValues:
        assert decisions.pvalues is not None
        assert decisions.lookup is not None
        found, below = decisions.pvalues(), decisions.lookup.below
        if below is None:
            return found
        in_gap = ~decisions.significant & (found.value <= plan.alpha)
        return replace(found, value=np.where(in_gap, below.size, found.value))

    return replace(decisions, pvalues=pvalues)


def family_seconds(name: str, plan: Plan, design: dict[str, Any]) -> float:
    """The time to find a rank family's null distribution."""
    if plan.method == "range":
        return 0.0
    family = FAMILIES[name]
    return family.seconds(family.check(design | plan.engine, family.pvalue_parameters))
