"""A quicker way to draw rank sums and W in small untied designs, with 16-bit counts.

It gives the very same draws as `dealing` and `packed`. For h <= g, `above[g, h]` counts the pairs
in which an observation of the first h groups is at least as large as one of the first g groups.
Every rank sum and every Mann-Whitney U is a difference of these counts.
"""

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.permutation.dealing import open_places
from cvtables_generators.ranks.permutation.lanes import Sampler
from cvtables_generators.ranks.permutation.rank_sums import (
    SumScales,
    scales_of,
    scores_of,
    summarize,
)
from cvtables_generators.ranks.permutation.stream import Counts, States, below
from cvtables_generators.ranks.permutation.wilcoxon import squared_w

MOST_OBSERVATIONS = 255
"""This many observations make fewer than 2^15 pairs, so the counts fit 16 bits."""

MOST_GROUPS_FOR_W = 7
"""Each observation needs work for every pair of groups, so with more groups `packed` is as fast."""

Work = tuple[Counts, Counts, Counts]


def sums_sampler(design: Groups) -> Sampler:
    sizes = np.array(design.sizes)
    scales = scales_of(sizes, scores_of(design))

    def sample(states: States) -> Floats:
        values, lanes = np.empty((3, *states.shape)), states.shape[1]
        sums = lane_array(np.float64, design.k, lanes)
        ends = lane_array(np.float64, 2, len(scales.distinct), lanes)
        _sums(states, sizes, scales, _work(design.k, lanes), sums, ends, values)
        return values

    return sample


def w_sampler(design: Groups) -> Sampler:
    def sample(states: States) -> Floats:
        values = np.zeros(states.shape)
        _w(states, np.array(design.sizes), _work(design.k, states.shape[1]), values)
        return np.sqrt(values, out=values)[None]

    return sample


def _work(k: int, lanes: int) -> Work:
    picks, bounds = lane_array(np.int16, lanes), lane_array(np.int16, k + 1, lanes)
    return picks, bounds, lane_array(np.int16, k + 1, k + 1, lanes)


@kernel
def _count(states: States, sizes: Integers, first: int, work: Work) -> None:
    """Deal as `dealing.deal_run` does, and fill `above` from its row `first` on."""
    picks, bounds, above = work
    k, lanes, last = len(sizes), len(states), above[-1]
    open_places(sizes, bounds)
    for g in range(first, k + 1):
        within = bounds[g, 0] * (bounds[g, 0] + 1) // 2
        for h in range(1, g + 1):
            for lane in range(lanes):
                above[g, h, lane] = within if h == g else 0
    for left in range(bounds[k, 0], 0, -1):
        for lane in range(lanes):
            picks[lane] = below(states, lane, left)
        for g in range(max(first, 2), k):
            row = above[g]
            for h in range(1, g):
                for lane in range(lanes):
                    row[h, lane] += bounds[h, lane] * (picks[lane] < bounds[g, lane])
        for g in range(1, k):
            for lane in range(lanes):
                bound = bounds[g, lane]
                bounds[g, lane] = bound - (picks[lane] < bound)
                last[g, lane] += bound


@kernel
def _sums(
    states: States,
    sizes: Integers,
    scales: SumScales,
    work: Work,
    sums: Floats,
    ends: Floats,
    values: Floats,
) -> None:
    (_, bounds, above), (k, lanes) = work, sums.shape
    for batch in range(len(states)):
        _count(states[batch], sizes, k, work)
        for g in range(k):
            centre = sizes[g] * (bounds[k, 0] + 1)
            for lane in range(lanes):
                sums[g, lane] = 2 * (above[k, g + 1, lane] - above[k, g, lane]) - centre
        summarize(sums, scales, ends, values, batch)


@kernel
def _w(states: States, sizes: Integers, work: Work, values: Floats) -> None:
    above = work[2]
    for batch in range(len(states)):
        _count(states[batch], sizes, 1, work)
        for g in range(len(sizes)):
            for h in range(g):
                n, m = float(sizes[h]), float(sizes[g])
                for lane in range(values.shape[1]):
                    wins = above[g + 1, h + 1, lane] - above[g, h + 1, lane]
                    wins -= above[g + 1, h, lane] - above[g, h, lane]
                    square = squared_w(2.0 * np.int32(wins) - n * m, 0.0, n, m, False)
                    values[batch, lane] = max(values[batch, lane], square)
