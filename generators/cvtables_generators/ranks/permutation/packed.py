"""Draws W and B in small untied designs, with the counts of all groups packed into one integer.

As the ranks are dealt, that integer is copied to `seen[g * n + r - 1]` when group g gets its r-th
observation, where n is the largest size. The terms of every pair are then read from these copies.
So an observation needs work for each group, and not for each pair of groups.
"""

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.permutation.bws_weights import PairScales, scales_of, weights_of
from cvtables_generators.ranks.permutation.dealing import pool_of
from cvtables_generators.ranks.permutation.lanes import Sampler
from cvtables_generators.ranks.permutation.stream import Counts, States, below

# With more copies than this, those of a batch of lanes outgrow the processor's caches.
_MOST_COPIES = 2048


def fits(design: Groups) -> bool:
    k, n = design.k, design.sizes[-1]
    return design.ties is None and k * n.bit_length() < 64 and k * n <= _MOST_COPIES


def w_sampler(design: Groups) -> Sampler:
    sizes, bits = np.array(design.sizes), design.sizes[-1].bit_length()

    def sample(states: States) -> Floats:
        values, lanes = np.zeros(states.shape), states.shape[1]
        _w(states, sizes, bits, *_arrays(design, lanes), lane_array(np.int64, lanes), values)
        return np.sqrt(values)[None]

    return sample


def b_sampler(design: Groups) -> Sampler:
    pool, bits = pool_of(design), design.sizes[-1].bit_length()
    (tree, leaves), scales = weights_of(pool), scales_of(pool.sizes)

    def sample(states: States) -> Floats:
        values, lanes = np.full(states.shape, -np.inf), states.shape[1]
        work = *_arrays(design, lanes), lane_array(np.float64, lanes)
        _b(states, pool.sizes, bits, tree[0], leaves, scales, *work, values)
        return values[None]

    return sample


def _arrays(design: Groups, lanes: int) -> tuple[Counts, Integers]:
    seen = lane_array(np.int64, design.k * design.sizes[-1] + 1, lanes)
    return lane_array(np.int16, design.k + 1, lanes), seen


@kernel
def _deal(states: States, sizes: Integers, bits: int, bounds: Counts, seen: Integers) -> None:
    """Deal as `dealing.deal_run` does. The last rows hold each lane's pick, group and counts."""
    k, lanes, total = len(sizes), len(states), 0
    stride, mask, counts = sizes[k - 1], (1 << bits) - 1, len(seen) - 1
    for g in range(k):
        total += sizes[g]
        for lane in range(lanes):
            bounds[g, lane] = total
            seen[counts, lane] = 0
    for left in range(total, 0, -1):
        for lane in range(lanes):
            bounds[k, lane], bounds[k - 1, lane] = below(states, lane, left), k - 1
        for g in range(k - 1):
            for lane in range(lanes):
                passed = bounds[k, lane] < bounds[g, lane]
                bounds[g, lane] -= passed
                bounds[k - 1, lane] -= passed
        for lane in range(lanes):
            g, word = bounds[k - 1, lane], seen[counts, lane]
            bounds[k, lane] = g * stride + (word >> g * bits & mask)
            seen[counts, lane] = word + (1 << g * bits)
        for lane in range(lanes):
            seen[np.uint16(bounds[k, lane]), lane] = seen[counts, lane]


@kernel
def _w(
    states: States,
    sizes: Integers,
    bits: int,
    bounds: Counts,
    seen: Integers,
    wins: Integers,
    values: Floats,
) -> None:
    stride, mask = sizes[-1], (1 << bits) - 1
    for batch in range(len(states)):
        _deal(states[batch], sizes, bits, bounds, seen)
        for h in range(len(sizes)):
            for g in range(h):
                n, m = sizes[g], sizes[h]
                for r in range(n):
                    row = np.uint32(g * stride + r)
                    for lane in range(len(wins)):
                        wins[lane] += seen[row, lane] >> h * bits & mask
                for lane in range(len(wins)):
                    shift = float(np.int32(2 * wins[lane] - n * m))
                    square = 6 * shift * shift / (n * m * (n + m + 1))
                    values[batch, lane], wins[lane] = max(values[batch, lane], square), 0


@kernel
def _b(
    states: States,
    sizes: Integers,
    bits: int,
    weights: Floats,
    leaves: Integers,
    scales: PairScales,
    bounds: Counts,
    seen: Integers,
    totals: Floats,
    values: Floats,
) -> None:
    stride, mask = sizes[-1], (1 << bits) - 1
    for batch in range(len(states)):
        _deal(states[batch], sizes, bits, bounds, seen)
        for h in range(len(sizes)):
            for g in range(h):
                for side in range(2):
                    own, other = (h, g) if side else (g, h)
                    n, m = float(sizes[own]), float(sizes[other])
                    for r in range(sizes[own]):
                        row, weight = np.uint32(own * stride + r), 4 * weights[leaves[own] + r]
                        for lane in range(len(totals)):
                            gap = n * np.int32(seen[row, lane] >> other * bits & mask) - m * (r + 1)
                            totals[lane] += weight * gap * gap
                divisor, mean = scales.divisors[g, h], scales.means[g, h]
                deviation = scales.deviations[g, h]
                for lane in range(len(totals)):
                    value = (totals[lane] / divisor - mean) / deviation
                    values[batch, lane], totals[lane] = max(values[batch, lane], value), 0.0
