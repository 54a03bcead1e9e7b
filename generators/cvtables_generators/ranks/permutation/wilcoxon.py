"""Random draws of the largest Wilcoxon statistic W of all pairs.

A pair's `shift` is twice the distance of its Mann-Whitney U from the mean, and its `spread` is four
times the sum of squares of its midranks about their mean. Both are integers.
"""

import math

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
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
    pool, k, tied = pool_of(design), design.k, design.ties is not None
    log_factorials = log_factorials_for(pool)

    def sample(states: States) -> Floats:
        values, lanes = np.zeros(states.shape), states.shape[1]
        picks, bounds = lane_array(np.int32, lanes), lane_array(np.int32, k + 1, lanes)
        taken, balances = lane_array(np.float64, 2, k, lanes)
        shifts, spreads = lane_array(np.float64, 2, math.comb(k, 2), lanes)
        work = picks, bounds, taken, balances, shifts, spreads
        _deal(states, *pool, tied, log_factorials, work, values)
        return np.sqrt(values)[None]

    return sample


def shuffling_sampler(design: Groups) -> Sampler:
    pool, k, tied = pool_of(design), design.k, design.ties is not None
    labels = labels_of(pool.sizes)

    def sample(states: States) -> Floats:
        values = np.zeros(states.size)
        picks, shuffled = np.zeros(1, np.int32), np.zeros((len(labels), 1), np.int32)
        (taken, balances), (shifts, spreads) = np.zeros((2, k)), np.zeros((2, k, k))
        work = picks, shuffled, np.zeros(k, np.int64), taken, balances, shifts, spreads
        _shuffle(states.reshape(-1, 1), *pool, tied, labels, work, values)
        return np.sqrt(values).reshape(1, *states.shape)

    return sample


@kernel
def squared_w(shift: float, spread: float, n: float, m: float, tied: bool) -> float:
    """The square of W. It is one division of integers, so equal values give the same float."""
    if tied:
        return 2 * shift * shift * (n + m) * (n + m - 1) / (n * m * max(spread, 1.0))
    return 6 * shift * shift / (n * m * (n + m + 1))


@kernel
def _deal(
    states: States,
    sizes: Integers,
    runs: Integers,
    tied: bool,
    log_factorials: Floats | None,
    work: tuple[Counts, Counts, Floats, Floats, Floats, Floats],
    values: Floats,
) -> None:
    picks, bounds, taken, balances, shifts, spreads = work
    k, lanes = balances.shape
    for batch in range(len(states)):
        open_places(sizes, bounds)
        start_balances(sizes, taken, balances)
        for length in runs:
            deal_run(states[batch], length, log_factorials, picks, bounds)
            read_dealt_run(sizes, bounds, taken, balances)
            pair = 0
            for g in range(k):
                for h in range(g):
                    for lane in range(lanes):
                        shifts[pair, lane] += taken[g, lane] * balances[h, lane]
                    if tied:
                        for lane in range(lanes):
                            score = balances[g, lane] + balances[h, lane]
                            spreads[pair, lane] += (taken[g, lane] + taken[h, lane]) * score * score
                    pair += 1
        pair = 0
        for g in range(k):
            for h in range(g):
                n, m = float(sizes[g]), float(sizes[h])
                for lane in range(lanes):
                    square = squared_w(shifts[pair, lane], spreads[pair, lane], n, m, tied)
                    values[batch, lane] = max(values[batch, lane], square)
                    shifts[pair, lane] = spreads[pair, lane] = 0.0
                pair += 1


@kernel
def _shuffle(
    states: States,
    sizes: Integers,
    runs: Integers,
    tied: bool,
    labels: Counts,
    work: tuple[Counts, Counts, Integers, Floats, Floats, Floats, Floats],
    values: Floats,
) -> None:
    picks, shuffled, present, taken, balances, shifts, spreads = work
    k, order = len(sizes), shuffled.ravel()
    for draw in range(len(states)):
        shuffle(states[draw], labels, picks, shuffled)
        for g in range(k):
            taken[g], balances[g] = 0.0, -sizes[g]
            for h in range(k):
                shifts[g, h] = spreads[g, h] = 0.0
        first = found = 0
        for length in runs:
            found = read_shuffled_run(
                order[first : first + length], present, found, taken, balances
            )
            first += length
            for i in range(found):
                g = present[i]
                count, balance = taken[g], balances[g]
                for h in range(g):
                    shifts[g, h] += count * balances[h]
                if tied:
                    for h in range(k):
                        spreads[g, h] += count * (balance + balances[h]) ** 2
        greatest = 0.0
        for g in range(k):
            for h in range(g):
                spread = spreads[g, h] + spreads[h, g]
                square = squared_w(shifts[g, h], spread, float(sizes[g]), float(sizes[h]), tied)
                greatest = max(greatest, square)
        values[draw] = greatest
