"""Random draws of the largest Baumgartner-Weiss-Schindler statistic B of all pairs.

For groups of n and m, let the r-th smallest of the n have the rank R in the pair. B is the sum,
over both groups, of (n R - (n + m) r)^2 (n + 1)^2 / (n r (n + 1 - r)), over 2 n m (n + m).
"""

import math
from collections import Counter
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines.arrangements import (
    Counts,
    Pool,
    RandomStates,
    Sampler,
    deal_run,
    log_factorials_for,
    open_places,
    pool_of,
    shuffle,
    stream_key,
)
from cvtables_generators.ranks.engines.drawing import SamplingKernel, drawn_values, usual_setup
from cvtables_generators.ranks.pairwise.bws_statistic import null_moments
from cvtables_generators.ranks.pairwise.sampling import (
    Rates,
    deal_packed,
    labels_of,
    pace,
    packing_arrays,
    read_dealt_run,
    read_shuffled_run,
    start_balances,
    way_for,
)
from cvtables_generators.work import Cost

# Larger groups have weights whose common denominator is far too long for a float.
_LARGEST_INTEGRAL_SIZE = 30


_PILOT_DRAWS = 4
_RATES = Rates(
    per_run_and_group=0.8,
    per_run_and_pair=0.18,
    pair_passes=lambda design, length: 2 if length > 1 else 1,
    packing_per_group=0.17,
    per_row_entry=0.3,
    moments_per_level=7.0,
)
_NULL_MOMENTS_SECONDS, _NULL_MOMENTS_SECONDS_PER_OBSERVATION = 2.5e-4, 3e-6


class Weights(NamedTuple):
    """The weights of all distinct sizes are the leaves of a binary `tree`, stored as a heap.

    Group g's r-th weight is `tree[0, leaves[g] + r - 1]`. `tree[p, node]` is the sum of
    weight * i^p over the leaves i = 0, 1, ... below a node.
    """

    tree: Floats
    leaves: Integers


class PairScales(NamedTuple):
    """A pair's statistic is (sum of terms / divisors - means) / deviations, each at [g, h]."""

    divisors: Floats
    means: Floats
    deviations: Floats


def weights_of(pool: Pool) -> Weights:
    distinct, classes = np.unique(pool.sizes, return_inverse=True)
    unit, count = _unit(distinct), int(distinct.sum())
    width = 1 << count.bit_length()
    tree = np.zeros((3, 2 * width))
    tree[0, width : width + count] = np.concatenate([_weights(n, unit) for n in distinct.tolist()])
    for level in range(int(min(pool.runs.max(), distinct[-1])).bit_length() - 1):
        nodes, half = width >> level, float(1 << level)
        left, right = tree[:, nodes : 2 * nodes : 2], tree[:, nodes + 1 : 2 * nodes : 2]
        parents = tree[:, nodes // 2 : nodes]
        parents[:] = left + right
        parents[1] += half * right[0]
        parents[2] += half * (half * right[0] + 2 * right[1])
    return Weights(tree, (width + np.cumsum(distinct) - distinct)[classes])


def scales_of(sizes: Integers) -> PairScales:
    distinct, classes = np.unique(sizes, return_inverse=True)
    moments = np.tile([0.0, 1.0], (len(distinct), len(distinct), 1))
    if len(distinct) > 1:
        for i, j in set(zip(*classes[np.array(np.triu_indices(len(sizes), 1))], strict=True)):
            mean, deviation = null_moments(int(distinct[j]), int(distinct[i]))
            moments[i, j] = moments[j, i] = mean, deviation or math.inf
    n, m = sizes[:, None].astype(float), sizes[None, :]
    # The kernels double each difference of ranks, which makes it whole and the terms four times.
    divisors = 8 * n * m * (n + m) * float(_unit(distinct))
    return PairScales(divisors, *(moments[classes[:, None], classes, i].copy() for i in range(2)))


def _unit(distinct: Integers) -> Fraction:
    """A factor that makes all weights whole, so that small designs sum their terms exactly."""
    if distinct[-1] > _LARGEST_INTEGRAL_SIZE:
        return Fraction(1)
    weights = [exact for n in distinct.tolist() for exact in _exact_weights(n)]
    denominator = math.lcm(*(exact.denominator for exact in weights))
    return Fraction(denominator, math.gcd(*(exact.numerator for exact in weights)))


def _exact_weights(n: int) -> list[Fraction]:
    return [Fraction((n + 1) ** 2, n * r * (n + 1 - r)) for r in range(1, n + 1)]


def _weights(n: int, unit: Fraction) -> Floats:
    if n <= _LARGEST_INTEGRAL_SIZE:
        return np.array([float(unit * exact) for exact in _exact_weights(n)])
    return weight(n, np.arange(1.0, n + 1))


def weight(n: int, r: Floats) -> Floats:
    return (n + 1) ** 2 / (n * r * (n + 1 - r))


@kernel
def run_moments(tree: Floats, first: int, count: int) -> tuple[float, float, float]:
    """The sums of weight * j^p, p = 0, 1, 2, over `count` leaves, j = 1 - count, 3 - count, ...

    Differences of running sums would cancel; whole nodes of the tree do not.
    """
    plain = linear = quadratic = 0.0
    done = level = 0
    while done < count:
        while (first + done) & (1 << level) == 0 and 2 << level <= count - done:
            level += 1
        while 1 << level > count - done:
            level -= 1
        node, j = (first + done) >> level, 2.0 * done + 1 - count
        plain += tree[0, node]
        linear += j * tree[0, node] + 2 * tree[1, node]
        quadratic += j * (j * tree[0, node] + 4 * tree[1, node]) + 4 * tree[2, node]
        done += 1 << level
    return plain, linear, quadratic


@kernel
def run_terms(
    cross: float, n: float, m: float, plain: float, linear: float, quadratic: float
) -> float:
    """The sum of the terms of B for the observations that a group of n has in one run of ties.

    `cross` is n times the other group's balance, less m times its own (see `sampling`). The last
    three arguments come from `run_moments`.
    """
    middle, both = cross - m, n + m
    return middle * (middle * plain - 2 * both * linear) + both * both * quadratic


def dealing_sampler(design: Groups) -> Sampler:
    pool, k = pool_of(design), design.k
    log_factorials = log_factorials_for(pool)
    weights, scales = weights_of(pool), scales_of(pool.sizes)

    def sample(states: RandomStates) -> Floats:
        values, lanes = np.full(states.shape, -np.inf), states.shape[1]
        picks, bounds = lane_array(np.int32, lanes), lane_array(np.int32, k + 1, lanes)
        taken, balances = lane_array(np.float64, 2, k, lanes)
        moments = lane_array(np.float64, 3, k, lanes)
        totals = lane_array(np.float64, math.comb(k, 2), lanes)
        work = picks, bounds, taken, balances, moments, totals
        _deal(states, pool.sizes, pool.runs, log_factorials, weights, scales, work, values)
        return values[None]

    return sample


def shuffling_sampler(design: Groups) -> Sampler:
    pool, k = pool_of(design), design.k
    labels, weights, scales = labels_of(pool.sizes), weights_of(pool), scales_of(pool.sizes)

    def sample(states: RandomStates) -> Floats:
        values = np.zeros(states.size)
        picks, shuffled = np.zeros(1, np.int32), np.zeros((len(labels), 1), np.int32)
        work = picks, shuffled, np.zeros(k, np.int64), np.zeros(k), np.zeros(k), np.zeros((k, k))
        _shuffle(states.reshape(-1, 1), *pool, labels, weights, scales, work, values)
        return values.reshape(1, *states.shape)

    return sample


@kernel
def _deal(
    states: RandomStates,
    sizes: Integers,
    runs: Integers,
    log_factorials: Floats | None,
    weights: Weights,
    scales: PairScales,
    work: tuple[Counts, Counts, Floats, Floats, Floats, Floats],
    values: Floats,
) -> None:
    picks, bounds, taken, balances, moments, totals = work
    k, lanes = balances.shape
    for batch in range(len(states)):
        open_places(sizes, bounds)
        start_balances(sizes, taken, balances)
        for length in runs:
            deal_run(states[batch], length, log_factorials, picks, bounds)
            read_dealt_run(sizes, bounds, taken, balances)
            if length == 1:
                _add_single(sizes, weights, taken, balances, moments, totals)
            else:
                _add_run(sizes, weights, taken, balances, moments, totals)
        pair = 0
        for g in range(k):
            for h in range(g):
                divisor, mean = scales.divisors[g, h], scales.means[g, h]
                deviation = scales.deviations[g, h]
                for lane in range(lanes):
                    value = (totals[pair, lane] / divisor - mean) / deviation
                    values[batch, lane] = max(values[batch, lane], value)
                    totals[pair, lane] = 0.0
                pair += 1


@kernel
def _add_single(
    sizes: Integers,
    weights: Weights,
    taken: Floats,
    balances: Floats,
    spare: Floats,
    totals: Floats,
) -> None:
    """Add the terms of an untied observation. Each lane looks up one weight, whatever its group."""
    tree, leaves = weights
    k, lanes = balances.shape
    for lane in range(lanes):
        spare[1, 0, lane] = 0.0
    for g in range(k):
        middle = leaves[g] + (sizes[g] - 1) / 2
        for lane in range(lanes):
            spare[1, 0, lane] += taken[g, lane] * (middle + 0.5 * balances[g, lane])
    for lane in range(lanes):
        spare[2, 0, lane] = tree[0, np.uint32(spare[1, 0, lane])]
    pair = 0
    for g in range(k):
        for lane in range(lanes):
            spare[0, g, lane] = taken[g, lane] * spare[2, 0, lane]
            spare[1, g, lane] = taken[g, lane] + balances[g, lane]
        for h in range(g):
            n, m = float(sizes[g]), float(sizes[h])
            for lane in range(lanes):
                gap = n * spare[1, h, lane] - m * spare[1, g, lane]
                totals[pair, lane] += (spare[0, g, lane] + spare[0, h, lane]) * gap * gap
            pair += 1


@kernel
def _add_run(
    sizes: Integers,
    weights: Weights,
    taken: Floats,
    balances: Floats,
    moments: Floats,
    totals: Floats,
) -> None:
    tree, leaves = weights
    k, lanes = balances.shape
    pair = 0
    for g in range(k):
        for lane in range(lanes):
            first = leaves[g] + int(sizes[g] + balances[g, lane] - taken[g, lane]) // 2
            sums = run_moments(tree, first, int(taken[g, lane]))
            moments[0, g, lane], moments[1, g, lane], moments[2, g, lane] = sums
        for h in range(g):
            for own, other in (g, h), (h, g):
                n, m = float(sizes[own]), float(sizes[other])
                for lane in range(lanes):
                    cross = n * balances[other, lane] - m * balances[own, lane]
                    sums = moments[0, own, lane], moments[1, own, lane], moments[2, own, lane]
                    totals[pair, lane] += run_terms(cross, n, m, *sums)
            pair += 1


@kernel
def _shuffle(
    states: RandomStates,
    sizes: Integers,
    runs: Integers,
    labels: Counts,
    weights: Weights,
    scales: PairScales,
    work: tuple[Counts, Counts, Integers, Floats, Floats, Floats],
    values: Floats,
) -> None:
    picks, shuffled, present, taken, balances, totals = work
    k, order = len(sizes), shuffled.ravel()
    for draw in range(len(states)):
        shuffle(states[draw], labels, picks, shuffled)
        for g in range(k):
            taken[g], balances[g] = 0.0, -sizes[g]
            for h in range(k):
                totals[g, h] = 0.0
        first = found = 0
        for length in runs:
            found = read_shuffled_run(
                order[first : first + length], present, found, taken, balances
            )
            first += length
            for i in range(found):
                g = present[i]
                n, balance = float(sizes[g]), balances[g]
                leaf = weights.leaves[g] + int(n + balance - taken[g]) // 2
                sums = run_moments(weights.tree, leaf, int(taken[g]))
                for h in range(k):
                    m = float(sizes[h])
                    totals[g, h] += run_terms(n * balances[h] - m * balance, n, m, *sums)
        greatest = -np.inf
        for g in range(k):
            for h in range(g):
                b = (totals[g, h] + totals[h, g]) / scales.divisors[g, h]
                greatest = max(greatest, (b - scales.means[g, h]) / scales.deviations[g, h])
        values[draw] = greatest


def _packed_b_sampler(design: Groups) -> Sampler:
    pool, bits = pool_of(design), design.sizes[-1].bit_length()
    (tree, leaves), scales = weights_of(pool), scales_of(pool.sizes)

    def sample(states: RandomStates) -> Floats:
        values, lanes = np.full(states.shape, -np.inf), states.shape[1]
        work = *packing_arrays(design, lanes), lane_array(np.float64, lanes)
        _packed_b(states, pool.sizes, bits, tree[0], leaves, scales, *work, values)
        return values[None]

    return sample


@kernel
def _packed_b(
    states: RandomStates,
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
        deal_packed(states[batch], sizes, bits, bounds, seen)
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


SAMPLERS = {
    "dealing": dealing_sampler,
    "packing": _packed_b_sampler,
    "shuffling": shuffling_sampler,
}


def _sampler(design: Groups) -> Sampler:
    return SAMPLERS[way_for(design)](design)


def _origin(design: Groups) -> float:
    """Ties can move B far from 0. A few fixed draws then locate it."""
    if not design.ties:
        return 0.0
    return float(
        drawn_values(_sampler(design), stream_key(0, design), range(_PILOT_DRAWS), 1).min()
    )


def _setup(design: Groups) -> Cost:
    """Unequal groups need the null moments of B for each pair of sizes."""
    seconds = usual_setup(design).seconds
    if not design.balanced:
        counts = Counter(design.sizes)
        for smaller_sizes, size in enumerate(sorted(counts)):
            partners = smaller_sizes + 1 if counts[size] > 1 else smaller_sizes
            each = _NULL_MOMENTS_SECONDS + _NULL_MOMENTS_SECONDS_PER_OBSERVATION * size
            seconds += partners * each
    return Cost(seconds, 144 * design.observations + 48 * design.k**2)


KERNEL = SamplingKernel(_sampler, partial(pace, _RATES), _origin, _setup)
