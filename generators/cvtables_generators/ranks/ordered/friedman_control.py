"""The exact null distribution of the largest difference of rank sums from a control's, in blocks.

The statistic is the largest R[j] - R[0] over the treatments j, or with `sides=2` the largest
absolute difference. Friedman's count gives the rank sums in sorted order, and under the null
hypothesis the control is equally likely to hold each place among them.
"""

from collections.abc import Iterator

import numpy as np

from cvtables_generators.ranks.blocks import exact
from cvtables_generators.ranks.blocks.scores import Kinds, block_kinds, packing
from cvtables_generators.ranks.designs import Blocks
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.ordered.designs import SidedBlocks
from cvtables_generators.ranks.ordered.frequencies import lattice_law
from cvtables_generators.ranks.rank_sums.states import States
from cvtables_generators.work import Cost, Progress, unobserved


def law(design: Blocks, sides: int, progress: Progress = unobserved) -> Law:
    """The null distribution, given the ties of `design`. Ask for its `cost` first."""
    kinds = block_kinds(design)
    *_, states = exact.after_each_block(design.k, kinds, progress)
    return _read(states, design.k, kinds, sides)


def cost(design: Blocks) -> Cost:
    """The estimated cost of `law`, for either number of sides."""
    return exact.cost("friedman-range", design)


def laws_by_blocks(
    largest: Blocks, progress: Progress = unobserved
) -> Iterator[tuple[SidedBlocks, Law]]:
    """The distributions for both sides, from 2 untied blocks up to those of `largest`."""
    k = largest.k
    for blocks, states in enumerate(exact.after_each_block(k, block_kinds(largest), progress)):
        if blocks >= 2:
            for design in (SidedBlocks(k, blocks, sides=sides) for sides in (1, 2)):
                yield design, _read(states, k, block_kinds(design), design.sides)


def sweep_cost(largest: Blocks) -> Cost:
    """The estimated cost of `laws_by_blocks`."""
    return exact.sweep_cost(("friedman-range",), largest)


def _read(states: States, k: int, kinds: Kinds, sides: int) -> Law:
    widest = packing(k, kinds).largest_sum
    frequencies = np.zeros(2 * widest + 1)
    for _, sums, counts in states.unpacked():
        for place, control in enumerate(sums):
            difference = sums[-2 if place == k - 1 else -1] - control
            if sides == 2:
                difference = np.maximum(difference, control - sums[0])
            frequencies += np.bincount(widest + difference, counts, len(frequencies))
    step = kinds[0][0].unit / 2 if kinds else 0.0
    return lattice_law(step * np.arange(-widest, widest + 1, dtype=float), frequencies)
