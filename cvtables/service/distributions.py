"""A null law and its rejection region, as the page draws them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cvtables.families import FAMILIES
from cvtables.families.family import Family
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.service.costs import stored_value
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law

_STEPS = 240
_BARS = 60
_MOST_SPIKES = 160
_UNSEEN = 1e-3  # the probability that may lie beyond either edge of the picture
_WIDEST = 6  # times the upper quartile: a heavy tail is cut off here
_FARTHEST = 3  # times the law's own reach: a critical value beyond this is off the picture
_SKETCH_DRAWS = 200_000
_PATIENCE_SECONDS = 0.5
_PROBES = np.concatenate([-np.geomspace(30, 0.1, 15), [0.0], np.geomspace(0.1, 1e15, 240)])

Tail = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Picture:
    """Heights `y` at `x`: a density, the probabilities of single values, or those of bins.

    Bins have their edges in `x`. The test rejects from `cut` up; if `mirrored`, from -`cut` down.
    """

    kind: Literal["curve", "spikes", "bars"]
    x: Floats
    y: Floats
    cut: float
    caption: str
    mirrored: bool = False


def drawn_design(family: Family, cell: Arguments) -> Arguments:
    """The arguments of the law to draw. The store holds no laws, so a dear one is sketched."""
    design = {name: cell[name] for name in family.pvalue_parameters}
    if family.discrete and stored_value(family, cell) is not None:
        design |= {"method": "auto", "draws": None, "seed": None}
        if family.seconds(design) > _PATIENCE_SECONDS:
            design |= {"method": "permutation", "draws": _SKETCH_DRAWS}
    return design


def picture(family: Family, cell: Arguments, design: Arguments) -> Picture:
    critical = family.solve([cell])[0]
    cut = critical.value
    if family.discrete_law:
        known = family.discrete_law(design)
        if known is None:
            return _curve(_tail(family, design), cut, "The asymptotic null density.")
        law, draws = known
        found = f"The null law, from {draws:,} permutations" if draws else "The exact null law"
        return _discrete(law, critical, found)
    if family.underlying:  # the family's own p-values are adjusted, and not the tails of a density
        other = family.underlying(design)
        tail = _tail(FAMILIES[other.family], other.arguments)
        return _curve(tail, cut, other.caption, other.mirrored)
    return _curve(_tail(family, design), cut, "The null density.")


def _tail(family: Family, design: Arguments) -> Tail:
    return lambda statistics: family.pvalues(statistics, **design).value


def _curve(tail: Tail, cut: float, caption: str, mirrored: bool = False) -> Picture:
    # A two-sided p-value falls again below 0, where the law of |t| has nothing.
    tails = np.maximum.accumulate(tail(_PROBES)[::-1])[::-1]
    low, high = _span(_PROBES, tails, cut)
    x = np.linspace(-high if mirrored else low, high, _STEPS + 1)
    density = np.maximum(-np.gradient(tail(x), x, edge_order=2), 0)
    return Picture("curve", x, density, cut, caption, mirrored)


def _span(values: Floats, tails: Floats, cut: float) -> tuple[float, float]:
    """The stretch that holds nearly all of the law, and the cut unless that is far out."""

    def reaching(tail: float) -> int:
        return min(int(np.searchsorted(-tails, -tail)), len(values) - 1)

    low = float(values[max(reaching(1 - _UNSEEN) - 1, 0)])
    quartile = float(values[reaching(0.25)])
    high = float(values[reaching(_UNSEEN)])
    if quartile > 0.5:
        low, high = max(low, -_WIDEST * quartile), min(high, _WIDEST * quartile)
    if cut < _FARTHEST * high:
        high = max(high, cut + 0.15 * (cut - low))
    return (0.0 if 0 < low < high / 4 else low), high


def _discrete(law: Law, critical: CriticalValue, caption: str) -> Picture:
    values, masses = law.values, -np.diff(law.tails, append=0.0)
    low, high = _span(values, law.tails, critical.value)
    seen = (values <= high) | (len(values) <= _MOST_SPIKES / 2)
    rejected = values[critical.rejects(values)]
    # A stored value and a recounted one may differ in the last bit.
    cut = min(critical.value, rejected[0]) if len(rejected) else critical.value
    if seen.sum() <= _MOST_SPIKES:
        return Picture("spikes", values[seen], masses[seen], cut, f"{caption}.")
    # Bins of whole steps, or a law on a lattice would look jagged.
    step = float(np.median(np.diff(values[seen])))
    width = step * max(1, round((high - low) / _BARS / step))
    origin = cut if low < cut < high else low
    places = np.arange(np.floor((low - origin) / width), np.ceil((high - origin) / width) + 1)
    edges = origin + width * places
    heights = np.histogram(values + 1e-6 * step, edges, weights=masses)[0]
    return Picture("bars", edges, heights, cut, f"{caption}, in bins.")
