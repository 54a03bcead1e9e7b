"""The large-sample null distributions of the statistics that `permutation` takes, by their names.

The errors are numerical only. They do not cover the distance from a limit to the true distribution.
"""

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Design, Groups
from cvtables_generators.ranks.engines.limits import NoLimit
from cvtables_generators.ranks.statistics import C3, OF_ALL_GROUPS, Limit, defined_on
from cvtables_generators.work import Cost

__all__ = ["cost", "quantile", "tail"]


def cost(statistic: str, design: Design) -> Cost:
    """The cost of a first quantile or tail. It is infinite where there is no limit."""
    return _limit(statistic, design).cost()


def quantile(statistic: str, design: Design, alpha: float) -> tuple[float, float]:
    """The value whose limiting tail is `alpha`, and its error; inf if the statistic cannot vary."""
    return _limit(statistic, design).quantile(alpha)


def tail(statistic: str, design: Design, values: Floats) -> tuple[Floats, Floats]:
    """The limiting P(statistic >= value) and its error, in the shape of `values`."""
    return _limit(statistic, design).tail(np.asarray(values, dtype=float))


def _limit(name: str, design: Design) -> Limit:
    if name == C3.name and isinstance(design, Groups) and not design.balanced:
        return NoLimit("it needs equal groups; use c2")
    if name not in defined_on(design):
        return NoLimit(f"this design has {', '.join(defined_on(design))}, and not {name}")
    return OF_ALL_GROUPS[name].engines.limit(design)
