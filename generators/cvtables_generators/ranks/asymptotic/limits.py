"""The limit engine of each statistic that compares all groups."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.asymptotic import bws, rank_sums, steel_dwass
from cvtables_generators.ranks.designs import Blocks, Design, Groups
from cvtables_generators.ranks.statistic import LimitEngine
from cvtables_generators.work import Cost


@dataclass(frozen=True)
class _Limit:
    """The limiting distribution of a statistic, and the designs for which it holds.

    They are of the type `design`, with at most `most_groups`. `obstacle` gives any other reason why
    a design has no limit, or None.
    """

    engine: LimitEngine
    design: type[Design]
    most_groups: float = math.inf
    obstacle: Callable[[Any], str | None] = lambda design: None

    def excludes(self, design: Design) -> str | None:
        """The reason why this design has no limiting distribution, or None if it has one."""
        if not isinstance(design, self.design):
            others = (name for name, own in _LIMITS.items() if isinstance(design, own.design))
            return f"this design has {', '.join(others)}"
        if design.k > self.most_groups:
            return f"it takes at most {self.most_groups} groups, not {design.k}"
        return self.obstacle(design)


def _unequal(design: Groups) -> str | None:
    return None if design.balanced else "it needs equal groups; use c2"


def _tied_or_single(design: Groups) -> str | None:
    if design.ties:
        return "the data have ties; use permutations"
    return "it is constant in groups of one" if design.sizes[-1] == 1 else None


_STEEL_DWASS = LimitEngine(
    lambda design: steel_dwass.cost(design.k),
    lambda design, alpha: steel_dwass.quantile(design.sizes, alpha),
    lambda design, values: steel_dwass.tail(design.sizes, values),
)
# In groups of fewer than 200, the limit of B rejects too often.
_BWS = LimitEngine(bws.cost, bws.quantile, bws.tail, trusted_from=200)

_LIMITS = {
    "h": _Limit(rank_sums.CHI_SQUARE, Groups),
    "c2": _Limit(rank_sums.LARGEST_D, Groups, rank_sums.MOST_GROUPS),
    "c3": _Limit(rank_sums.RANGE, Groups, rank_sums.MOST_GROUPS, _unequal),
    "w": _Limit(_STEEL_DWASS, Groups, steel_dwass.MOST_GROUPS),
    "b": _Limit(_BWS, Groups, steel_dwass.MOST_GROUPS, _tied_or_single),
    "friedman": _Limit(rank_sums.CHI_SQUARE, Blocks),
    "friedman-range": _Limit(rank_sums.RANGE, Blocks, rank_sums.MOST_GROUPS),
}


def cost(statistic: str, design: Design) -> Cost:
    """The cost of a first quantile or tail. It is infinite where there is no limit."""
    if _obstacle(statistic, design):
        return Cost(math.inf)
    return _LIMITS[statistic].engine.cost(design)


def quantile(statistic: str, design: Design, alpha: float) -> tuple[float, float]:
    """The value whose limiting tail is `alpha`, and its error; inf if the statistic cannot vary."""
    _require_limit(statistic, design)
    if rank_sums.variance(design) == 0:
        return math.inf, 0.0
    return _LIMITS[statistic].engine.quantile(design, alpha)


def tail(statistic: str, design: Design, values: Floats) -> tuple[Floats, Floats]:
    """The limiting P(statistic >= value) and its error, in the shape of `values`."""
    _require_limit(statistic, design)
    values = np.asarray(values, dtype=float)
    if rank_sums.variance(design) == 0:
        return np.asarray(values <= 0, dtype=float), np.zeros(values.shape)
    return _LIMITS[statistic].engine.tail(design, values)


ENGINES = {
    name: LimitEngine(
        partial(cost, name), partial(quantile, name), partial(tail, name), limit.engine.trusted_from
    )
    for name, limit in _LIMITS.items()
}
"""The limit engine of each statistic, with the checks of the design that they all share."""


def _require_limit(statistic: str, design: Design) -> None:
    if obstacle := _obstacle(statistic, design):
        raise ValueError(f"{statistic} has no asymptotic distribution here: {obstacle}")


def _obstacle(statistic: str, design: Design) -> str | None:
    if statistic not in _LIMITS:
        return f"the statistics are {', '.join(_LIMITS)}"
    return _LIMITS[statistic].excludes(design)
