"""Random draws of the largest Baumgartner-Weiss-Schindler statistic B of all pairs."""

import math

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.permutation.bws_weights import (
    PairScales,
    Weights,
    run_moments,
    run_terms,
    scales_of,
    weights_of,
)
from cvtables_generators.ranks.permutation.dealing import (
    deal_run,
    log_factorials_for,
    open_places,
    pool_of,
)
from cvtables_generators.ranks.permutation.lanes import Sampler
from cvtables_generators.ranks.permutation.pairs import (
    labels_of,
    read_dealt_run,
    read_shuffled_run,
    start_balances,
)
from cvtables_generators.ranks.permutation.stream import Counts, States, shuffle


def dealing_sampler(design: Groups) -> Sampler:
    pool, k = pool_of(design), design.k
    log_factorials = log_factorials_for(pool)
    weights, scales = weights_of(pool), scales_of(pool.sizes)

    def sample(states: States) -> Floats:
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

    def sample(states: States) -> Floats:
        values = np.zeros(states.size)
        picks, shuffled = np.zeros(1, np.int32), np.zeros((len(labels), 1), np.int32)
        work = picks, shuffled, np.zeros(k, np.int64), np.zeros(k), np.zeros(k), np.zeros((k, k))
        _shuffle(states.reshape(-1, 1), *pool, labels, weights, scales, work, values)
        return values.reshape(1, *states.shape)

    return sample


@kernel
def _deal(
    states: States,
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
    states: States,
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
