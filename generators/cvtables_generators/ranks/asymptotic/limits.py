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
class _Domain:
    """The designs on which a statistic has a limit. `obstacle` says why another has none."""

    design: type[Design]
    most_groups: float = math.inf
    obstacle: Callable[[Any], str | None] = lambda design: None

    def excludes(self, design: Design) -> str | None:
        if not isinstance(design, self.design):
            others = (name for name, own in _DOMAINS.items() if isinstance(design, own.design))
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


_DOMAINS = {
    "h": _Domain(Groups),
    "c2": _Domain(Groups, rank_sums.MOST_GROUPS),
    "c3": _Domain(Groups, rank_sums.MOST_GROUPS, _unequal),
    "w": _Domain(Groups, steel_dwass.MOST_GROUPS),
    "b": _Domain(Groups, steel_dwass.MOST_GROUPS, _tied_or_single),
    "friedman": _Domain(Blocks),
    "friedman-range": _Domain(Blocks, rank_sums.MOST_GROUPS),
}

_LIMITS = {
    "h": rank_sums.CHI_SQUARE,
    "c2": rank_sums.LARGEST_D,
    "c3": rank_sums.RANGE,
    "w": LimitEngine(
        lambda design: steel_dwass.cost(design.k),
        lambda design, alpha: steel_dwass.quantile(design.sizes, alpha),
        lambda design, values: steel_dwass.tail(design.sizes, values),
    ),
    # In groups of fewer than 200, the limit of B rejects too often.
    "b": LimitEngine(bws.cost, bws.quantile, bws.tail, trusted_from=200),
    "friedman": rank_sums.CHI_SQUARE,
    "friedman-range": rank_sums.RANGE,
}


def cost(statistic: str, design: Design) -> Cost:
    """The cost of a first quantile or tail. It is infinite where there is no limit."""
    return Cost(math.inf) if _obstacle(statistic, design) else _LIMITS[statistic].cost(design)


def quantile(statistic: str, design: Design, alpha: float) -> tuple[float, float]:
    """The value whose limiting tail is `alpha`, and its error; inf if the statistic cannot vary."""
    _require_limit(statistic, design)
    if rank_sums.variance(design) == 0:
        return math.inf, 0.0
    return _LIMITS[statistic].quantile(design, alpha)


def tail(statistic: str, design: Design, values: Floats) -> tuple[Floats, Floats]:
    """The limiting P(statistic >= value) and its error, in the shape of `values`."""
    _require_limit(statistic, design)
    values = np.asarray(values, dtype=float)
    if rank_sums.variance(design) == 0:
        return np.asarray(values <= 0, dtype=float), np.zeros(values.shape)
    return _LIMITS[statistic].tail(design, values)


ENGINES = {
    name: LimitEngine(
        partial(cost, name), partial(quantile, name), partial(tail, name), limit.trusted_from
    )
    for name, limit in _LIMITS.items()
}
"""Each statistic's limit, behind the checks that they all share."""


def _require_limit(statistic: str, design: Design) -> None:
    if obstacle := _obstacle(statistic, design):
        raise ValueError(f"{statistic} has no asymptotic law here: {obstacle}")


def _obstacle(statistic: str, design: Design) -> str | None:
    if statistic not in _DOMAINS:
        return f"the statistics are {', '.join(_DOMAINS)}"
    return _DOMAINS[statistic].excludes(design)
