"""A family's null distribution and its rejection region, as the page draws them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cvtables.families import FAMILIES
from cvtables.families.family import Family
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.service.costs import stored_value
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law

_STEPS = 160
_BARS = 60
_MOST_SPIKES = 160
_UNSEEN = 1e-3  # the probability that may lie beyond either edge of the picture
_WIDEST = 6  # times the upper quartile: a heavy tail is cut off here
_FARTHEST = 3  # times the picture's own end: a critical value beyond this is left off it
_SKETCH_DRAWS = 200_000
_PATIENCE_SECONDS = 0.5
_PROBES = np.concatenate([-np.geomspace(30, 0.3, 5), [0.0], np.geomspace(0.1, 1e15, 33)])
_CLOSER_PROBES = 24
_MOST_ZOOMS = 10

UpperTail = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Picture:
    """Heights `y` at `x`: a density, the probabilities of single values, or those of bins.

    Bins have their edges in `x`. The test rejects from `upper` up, and from `lower` down.
    """

    kind: Literal["curve", "spikes", "bars"]
    x: Floats
    y: Floats
    caption: str
    upper: float
    lower: float = -math.inf


def drawn_design(family: Family, cell: Arguments) -> Arguments:
    """The arguments of the distribution to draw.

    The store holds only critical values. Where it would take long to count the distribution behind
    a stored one, a few permutations sketch it.
    """
    design = {name: cell[name] for name in family.pvalue_parameters}
    if family.discrete and stored_value(family, cell) is not None:
        design |= {"method": "auto", "draws": None, "seed": None}
        if family.seconds(design) > _PATIENCE_SECONDS:
            design |= {"method": "permutation", "draws": _SKETCH_DRAWS}
    return design


def picture(family: Family, cell: Arguments, design: Arguments) -> Picture:
    """Of the critical value of `cell`, on the distribution of `design`."""
    critical = family.solve([cell])[0]
    two_sided = family.ignores_sign(cell)
    centre = family.centre(cell) if family.centre and two_sided else None
    is_absolute = two_sided and centre is None and "sides" in cell
    of_size = " of the absolute value" if is_absolute else ""
    if family.discrete_law and (known := family.discrete_law(design)):
        counted, draws = known
        caption = f"The {'' if draws else 'exact '}null distribution{of_size}"
        caption += f", from {draws:,} permutations" if draws else ""
        return _discrete(counted, critical, caption, centre)
    if family.underlying:  # the family's own p-values are adjusted, and not the tails of a density
        other = family.underlying(design)
        tail = _tail(FAMILIES[other.family], other.arguments)
        drawn = _curve(tail, critical.value, other.caption, 0.0 if other.mirrored else None)
        return replace(drawn, upper=math.inf, lower=drawn.upper) if family.small_rejects else drawn
    caption = f"The {'asymptotic ' if family.discrete else ''}null density{of_size}."
    one_sided = design if centre is None else design | {"sides": 1}
    return _curve(_tail(family, one_sided), critical.value, caption, centre)


def _tail(family: Family, design: Arguments) -> UpperTail:
    """A limit is drawn as it is, since the picture shows nothing of the far tail."""
    given = design | {"method": "asymptotic"} if family.discrete else design

    def tail(statistics: Floats) -> Floats:
        pvalues = family.pvalues(statistics, **given).value
        return 1 - pvalues if family.small_rejects else pvalues

    return tail


def _curve(tail: UpperTail, upper: float, caption: str, centre: float | None) -> Picture:
    """With a `centre`, the density is symmetric about that, and both its tails reject."""
    x = _PROBES
    for _ in range(_MOST_ZOOMS):  # until the probes are close enough to show where the mass lies
        # Below 0 a two-sided p-value falls again, though an absolute value is never there.
        tails = np.maximum.accumulate(tail(x)[::-1])[::-1]
        low, high = _bulk(x, tails)
        if math.isclose(low, high):  # as for a ratio of two known variances
            return Picture("spikes", np.array([upper]), np.ones(1), "A constant.", upper)
        if np.count_nonzero((low <= x) & (x <= high)) > _CLOSER_PROBES / 2 and x is not _PROBES:
            break
        x = np.linspace(low, high, _CLOSER_PROBES)
    low, high = _framed(low, high, upper, centre)
    x = np.linspace(low, high, _STEPS + 1)
    density = np.maximum(-np.gradient(tail(x), x, edge_order=2), 0)
    return Picture("curve", x, density, caption, upper, _mirror(upper, centre))


def _discrete(null: Law, critical: CriticalValue, caption: str, centre: float | None) -> Picture:
    """With a `centre`, `null` is that of the statistic or its mirror image, whichever is larger."""
    values, masses = null.values, -np.diff(null.tails, append=0.0)
    rejected = values[critical.rejects(values)]
    # A stored value and a recounted one may differ in the last bit.
    upper = min(critical.value, rejected[0]) if len(rejected) else critical.value
    lower = _mirror(upper, centre)
    low, high = _framed(*_bulk(values, null.tails), upper, centre)
    if centre is not None:
        values, places = np.unique(np.append(values, 2 * centre - values), return_inverse=True)
        masses = np.bincount(places, np.tile(masses / 2, 2)).astype(float)
    seen = (low <= values) & (values <= high) | (len(values) <= _MOST_SPIKES / 2)
    if seen.sum() <= _MOST_SPIKES:
        return Picture("spikes", values[seen], masses[seen], f"{caption}.", upper, lower)
    # Bins of whole steps, or a distribution on a lattice would look jagged.
    step = float(np.median(np.diff(values[seen])))
    width = step * max(1, round((high - low) / _BARS / step))
    origin = (upper if low < upper < high else low) - 1e-6 * step
    edges = origin + width * np.arange((low - origin) // width, (high - origin) // width + 2)
    if centre is not None:  # the bin in the middle is then of another width
        edges = edges[edges > centre + width / 2] - step / 2
        edges = np.append(2 * centre - edges[::-1], edges)
    heights = np.histogram(values, edges, weights=masses)[0] * width / np.diff(edges)
    return Picture("bars", edges, heights, f"{caption}, in bins.", upper, lower)


def _bulk(values: Floats, tails: Floats) -> tuple[float, float]:
    """The stretch of `values` that holds nearly all of the probability."""

    def reaching(tail: float) -> int:
        return min(int(np.searchsorted(-tails, -tail)), len(values) - 1)

    low = float(values[max(reaching(1 - _UNSEEN) - 1, 0)])
    quartile, high = float(values[reaching(0.25)]), float(values[reaching(_UNSEEN)])
    if quartile > 0.5:
        return max(low, -_WIDEST * quartile), min(high, _WIDEST * quartile)
    return low, high


def _framed(low: float, high: float, upper: float, centre: float | None) -> tuple[float, float]:
    """The stretch, widened to take in the critical value and 0 where those are near."""
    if upper < _FARTHEST * high:
        high = max(high, upper + 0.15 * (upper - low))
    if centre is not None:
        return 2 * centre - high, high
    return (0.0 if 0 < low < high / 4 else low), high


def _mirror(value: float, centre: float | None) -> float:
    return -math.inf if centre is None else 2 * centre - value
