"""The null distribution of the largest difference of rank sums from a control's, in blocks.

The statistic is the largest R[j] - R[0] over the treatments j, or with `sides=2` the largest
absolute difference. Friedman's count gives the rank sums in sorted order, and under the null
hypothesis the control is equally likely to hold each place among them.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.blocks import exact
from cvtables_generators.ranks.blocks.exact import packing
from cvtables_generators.ranks.designs import Blocks, SidedBlocks, midrank_variance
from cvtables_generators.ranks.engines import walks
from cvtables_generators.ranks.engines.arrangements import Sampler
from cvtables_generators.ranks.engines.drawing import SamplingEngine, SamplingKernel
from cvtables_generators.ranks.engines.limits import NormalMaximum
from cvtables_generators.ranks.engines.score_sums import block_sums_pace, of_block_sums, scores_of
from cvtables_generators.ranks.engines.scores import BlockKinds, block_kinds
from cvtables_generators.ranks.engines.splitting import Walk
from cvtables_generators.ranks.engines.states import States
from cvtables_generators.ranks.law import Law, law_from_counts
from cvtables_generators.ranks.statistics import RankEngines, Sweeps
from cvtables_generators.work import Cost, Progress, unobserved


def law(design: Blocks, sides: int, progress: Progress = unobserved) -> Law:
    """The null distribution, given the ties of `design`. Ask for its `cost` first."""
    kinds = block_kinds(design)
    *_, states = exact.after_each_block(design.k, kinds, progress)
    return _read(states, design.k, kinds, sides)


def cost(design: Blocks) -> Cost:
    """The estimated cost of `law`, for either number of sides."""
    return exact.cost("friedman-range", design)


def _sweep(
    names: tuple[str, ...], largest: Blocks, alphas: Sequence[float], progress: Progress
) -> Iterator[tuple[str, SidedBlocks, Floats]]:
    """The brackets for both sides, from 2 untied blocks up to those of `largest`."""
    k = largest.k
    for blocks, states in enumerate(exact.after_each_block(k, block_kinds(largest), progress)):
        if blocks >= 2:
            for design in (SidedBlocks(k, blocks, sides=sides) for sides in (1, 2)):
                found = _read(states, k, block_kinds(design), design.sides)
                yield names[0], design, found.brackets(alphas)


def _sweep_cost(names: tuple[str, ...], largest: Blocks) -> Cost:
    return exact.sweep_cost(("friedman-range",), largest)


def _read(states: States, k: int, kinds: BlockKinds, sides: int) -> Law:
    widest = packing(k, kinds).largest_sum
    frequencies = np.zeros(2 * widest + 1)
    for _, sums, counts in states.unpacked():
        for place, control in enumerate(sums):
            difference = sums[-2 if place == k - 1 else -1] - control
            if sides == 2:
                difference = np.maximum(difference, control - sums[0])
            frequencies += np.bincount(widest + difference, counts, len(frequencies))
    step = kinds[0][0].unit / 2 if kinds else 0.0
    return law_from_counts(step * np.arange(-widest, widest + 1, dtype=float), frequencies)


def _sampler(design: SidedBlocks) -> Sampler:
    """Draws the largest difference, or absolute difference, from the control's rank sum."""

    def largest(sums: Floats) -> Floats:
        differences = sums[:, 1:] - sums[:, :1]
        return np.asarray((np.abs(differences) if design.sides == 2 else differences).max(axis=1))

    return of_block_sums(design, largest)


def _largest_difference(design: Blocks) -> float:
    return float(np.ptp(scores_of(design).sum(axis=0, dtype=float)) / 2)


def limit(design: SidedBlocks) -> NormalMaximum:
    """The limit of the largest difference from the control: Dunnett's, at a known variance."""
    deviation = math.sqrt(2 * midrank_variance(design))
    return NormalMaximum(0.0, deviation, design.sides, (math.sqrt(0.5),) * (design.k - 1))


def _walk(design: SidedBlocks) -> Walk:
    return walks.of_rank_sums(
        design, walks.AWAY_FROM_FIRST if design.sides == 2 else walks.ABOVE_FIRST
    )


ENGINES = {
    "friedman-control": RankEngines(
        lambda design, progress: law(design, design.sides, progress),
        cost,
        SamplingEngine(SamplingKernel(_sampler, block_sums_pace), _largest_difference),
        limit,
        Sweeps(_sweep_cost, _sweep),
        _walk,
    )
}
