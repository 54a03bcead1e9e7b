"""Chooses the compiled routine, or kernel, that draws a statistic for a design.

Different kernels use the random numbers differently, so changing a rule here changes the results
for a given seed.
"""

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
    """The alternative kernels that compute one set of statistics from each random arrangement.

    Dealing does work for every group (or pair) at every run of ties, but for many draws at once.
    Shuffling visits only the groups that occur in a run. It is the faster once the number of groups
    exceeds `most_dealt` times the square root of the mean length of a run.

    `pairwise` kernels rank each pair by itself. Kernels that `need_null_moments` standardize pairs
    of unequal sizes, and ties can move their values far from 0.
    """

    samplers: Mapping[Way, Callable[[Any], Sampler]]
    most_dealt: int
    rates: Rates
    pairwise: bool = True
    need_null_moments: bool = False


@dataclass(frozen=True)
class KernelChoice:
    """A single kernel: the one among `kernels` that makes its arrangements in this `way`."""

    kernels: Kernels
    way: Way

    def sampler(self, design: Design) -> Sampler:
        return self.kernels.samplers[self.way](design)


@dataclass(frozen=True)
class Sampled:
    """How one statistic is drawn.

    It is the given `row` of the values that its `kernels` compute. `largest(design)` is its
    greatest attainable value, and `defined_on(design)` says whether it exists for a design.
    """

    kernels: Kernels
    row: int
    largest: Callable[[Any], float | None]
    defined_on: Callable[[Design], bool] = lambda design: isinstance(design, Groups)


def _can_count(design: Groups) -> bool:
    """Whether `counting` applies. It gives the same draws as dealing or packing, but faster."""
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


def _is_balanced(design: Design) -> bool:
    return isinstance(design, Groups) and design.balanced


def _has_blocks(design: Design) -> bool:
    return isinstance(design, Blocks)


SAMPLED = {
    "h": Sampled(_SUMS, rank_sums.QUADRATIC_ROW, extremes.largest_quadratic),
    "c2": Sampled(_SUMS, rank_sums.D_ROW, extremes.largest_d),
    "c3": Sampled(_SUMS, rank_sums.RANGE_ROW, extremes.largest_range, _is_balanced),
    "w": Sampled(_WILCOXON, 0, extremes.largest_w),
    "b": Sampled(_BWS, 0, extremes.largest_b),
    "friedman": Sampled(_SUMS, rank_sums.QUADRATIC_ROW, extremes.largest_quadratic, _has_blocks),
    "friedman-range": Sampled(_SUMS, rank_sums.RANGE_ROW, extremes.largest_range, _has_blocks),
}


def defined_on(design: Design) -> tuple[str, ...]:
    """The names of the statistics that these kernels can draw for a design."""
    return tuple(name for name, sampled in SAMPLED.items() if sampled.defined_on(design))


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
