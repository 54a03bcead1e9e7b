"""An overall test for a trend, in the direction that the user asked for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.procedures.decisions import Decisions, PValues
from cvtables.procedures.discrete_decisions import decide_discrete
from cvtables.procedures.outcome import OverallTest
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats

Directed = Callable[[int], tuple[Floats, dict[str, Any]]]
"""The statistic and its design, for the values as they are (1) or with their signs changed (-1)."""

_FOR = {1: "for a rise", -1: "for a fall", 0: "for a rise or a fall"}


def trend_test(plan: Plan, family: str, name: str, directed: Directed) -> OverallTest:
    """A fall is a rise of the negated values. A two-sided test takes each at half the level."""
    signs = (plan.direction,) if plan.direction else (1, -1)
    halved = replace(plan, alpha=plan.alpha / len(signs)) if len(signs) > 1 else plan
    tests = [decide_discrete(halved, family, x, **design) for x, design in map(directed, signs)]
    return OverallTest(
        f"{name}, {_FOR[plan.direction]}", _either(*tests) if tests[1:] else tests[0]
    )


def _either(rise: Decisions, fall: Decisions) -> Decisions:
    """The test in the direction that the data take, with twice its p-value."""
    rises = rise.statistic >= fall.statistic

    def pvalues() -> PValues:
        assert rise.pvalues is not None
        assert fall.pvalues is not None
        own = zip(vars(rise.pvalues()).values(), vars(fall.pvalues()).values(), strict=True)
        value, method, error, draws = (np.where(rises, *both) for both in own)
        return PValues(np.minimum(2 * value, 1.0), method, 2 * error, draws)

    return Decisions(
        np.maximum(rise.statistic, fall.statistic),
        np.where(rises, rise.critical, fall.critical),
        np.where(rises, rise.significant, fall.significant),
        rise.method,
        pvalues,
    )
