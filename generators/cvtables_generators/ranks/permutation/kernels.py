"""Which kernel draws a statistic. The rules are part of the stream: changing one changes draws."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from cvtables_generators.ranks.designs import Blocks, Design, Groups
from cvtables_generators.ranks.permutation import (
    bws,
    counting,
    extremes,
    packed,
    rank_sums,
    wilcoxon,
)
from cvtables_generators.ranks.permutation.lanes import Sampler


class Way(Enum):
    """How a kernel makes a random arrangement."""

    DEALING = auto()
    PACKING = auto()
    SHUFFLING = auto()


@dataclass(frozen=True)
class Rates:
    """Nanoseconds for each unit of a kernel's work, fitted on one core with 512-bit vectors.

    Work that a kernel does not do has the rate 0. `pair_passes(design, run)` is how often dealing
    a run of that length goes over the pairs.
    """

    per_run_and_group: float
    per_run_and_pair: float = 0.0
    pair_passes: Callable[[Groups, int], int] = lambda design, run: 1
    packing_per_group: float = 0.0
    per_row_entry: float = 0.0
    moments_per_level: float = 0.0
    bytes_per_observation: int = 48


@dataclass(frozen=True, eq=False)
class Kernels:
    """The kernels that compute one set of statistics from each random arrangement.

    Dealing does work for every group (or pair) at every run of ties, but in vector lanes.
    Shuffling visits only the groups that a run holds. It wins once the groups number more than
    `most_dealt` times the root of the mean run. `pairwise` kernels rank each pair by itself.
    Kernels that `need_null_moments` standardize unequal pairs, and ties can move their values far
    from 0.
    """

    samplers: Mapping[Way, Callable[[Any], Sampler]]
    most_dealt: int
    rates: Rates
    pairwise: bool = True
    need_null_moments: bool = False


@dataclass(frozen=True)
class KernelChoice:
    """One of a set of `kernels`: that which works in this `way`."""

    kernels: Kernels
    way: Way

    def sampler(self, design: Design) -> Sampler:
        return self.kernels.samplers[self.way](design)


@dataclass(frozen=True)
class Sampled:
    """A statistic: its `kernels`, its `row` among their values, and its greatest value."""

    kernels: Kernels
    row: int
    largest: Callable[[Any], float | None]


def _can_count(design: Groups) -> bool:
    """Counting gives the same draws as dealing or packing, but sooner."""
    return design.ties is None and design.observations <= counting.MOST_OBSERVATIONS


def _dealt_sums(design: Groups) -> Sampler:
    return (counting.sums_sampler if _can_count(design) else rank_sums.dealing_sampler)(design)


def _packed_w(design: Groups) -> Sampler:
    quick = _can_count(design) and design.k <= counting.MOST_GROUPS_FOR_W
    return (counting.w_sampler if quick else packed.w_sampler)(design)


_SUMS = Kernels(
    {Way.DEALING: _dealt_sums, Way.SHUFFLING: rank_sums.shuffling_sampler},
    most_dealt=16,
    rates=Rates(0.04),
    pairwise=False,
)
_WILCOXON = Kernels(
    {
        Way.DEALING: wilcoxon.dealing_sampler,
        Way.PACKING: _packed_w,
        Way.SHUFFLING: wilcoxon.shuffling_sampler,
    },
    most_dealt=18,
    rates=Rates(0.2, 0.12, lambda design, run: 2 if design.ties else 1, 0.08, 0.15),
)
_BWS = Kernels(
    {
        Way.DEALING: bws.dealing_sampler,
        Way.PACKING: packed.b_sampler,
        Way.SHUFFLING: bws.shuffling_sampler,
    },
    most_dealt=18,
    rates=Rates(0.8, 0.18, lambda design, run: 2 if run > 1 else 1, 0.17, 0.3, 7.0, 144),
    need_null_moments=True,
)

_QUADRATIC = Sampled(_SUMS, rank_sums.QUADRATIC_ROW, extremes.largest_quadratic)
_RANGE = Sampled(_SUMS, rank_sums.RANGE_ROW, extremes.largest_range)

SAMPLED = {
    "h": _QUADRATIC,
    "c2": Sampled(_SUMS, rank_sums.D_ROW, extremes.largest_d),
    "c3": _RANGE,
    "w": Sampled(_WILCOXON, 0, extremes.largest_w),
    "b": Sampled(_BWS, 0, extremes.largest_b),
    "friedman": _QUADRATIC,
    "friedman-range": _RANGE,
}


def defined_on(design: Design) -> tuple[str, ...]:
    """The names of the statistics that these kernels can draw for a design."""
    if isinstance(design, Blocks):
        return "friedman", "friedman-range"
    return ("h", "c2", "c3", "w", "b") if design.balanced else ("h", "c2", "w", "b")


def kernel_for(statistic: str, design: Design) -> KernelChoice:
    if statistic not in defined_on(design):
        known = ", ".join(defined_on(design))
        raise ValueError(f"{statistic!r} is not a statistic of this design; it has {known}")
    kernels = SAMPLED[statistic].kernels
    if isinstance(design, Blocks):
        return KernelChoice(kernels, Way.SHUFFLING)
    if Way.PACKING in kernels.samplers and packed.fits(design):
        return KernelChoice(kernels, Way.PACKING)
    mean_run = design.observations / len(design.ties) if design.ties else 1
    dealt = design.k <= kernels.most_dealt * math.sqrt(mean_run)
    return KernelChoice(kernels, Way.DEALING if dealt else Way.SHUFFLING)


def largest(statistic: str, design: Design) -> float | None:
    """The greatest attainable value, as `draw` gives it up to rounding; None where not known."""
    kernel_for(statistic, design)
    return SAMPLED[statistic].largest(design)
