"""Random draws of the largest Wilcoxon statistic W of all pairs.

A pair's `shift` is twice the distance of its Mann-Whitney U from the mean, and its `spread` is four
times the sum of squares of its midranks about their mean. Both are integers.
"""

import math
from functools import partial

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines.arrangements import (
    Counts,
    RandomStates,
    Sampler,
    WinArrays,
    count_wins,
    deal_run,
    fits_short_counts,
    log_factorials_for,
    open_places,
    pool_of,
    shuffle,
    win_arrays,
)
from cvtables_generators.ranks.engines.drawing import SamplingKernel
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

_MOST_GROUPS_FOR_SHORT_COUNTS = 7
"""`count_wins` works on every pair at each observation. With more groups, packing is as fast."""

_RATES = Rates(
    per_run_and_group=0.2,
    per_run_and_pair=0.12,
    pair_passes=lambda design, length: 2 if design.ties else 1,
    packing_per_group=0.08,
    per_row_entry=0.15,
)


def dealing_sampler(design: Groups) -> Sampler:
    pool, k, tied = pool_of(design), design.k, design.ties is not None
    log_factorials = log_factorials_for(pool)

    def sample(states: RandomStates) -> Floats:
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

    def sample(states: RandomStates) -> Floats:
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
    states: RandomStates,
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
    states: RandomStates,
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


def _packed_w_sampler(design: Groups) -> Sampler:
    sizes, bits = np.array(design.sizes), design.sizes[-1].bit_length()

    def sample(states: RandomStates) -> Floats:
        values, lanes = np.zeros(states.shape), states.shape[1]
        _packed_w(
            states, sizes, bits, *packing_arrays(design, lanes), lane_array(np.int64, lanes), values
        )
        return np.sqrt(values)[None]

    return sample


@kernel
def _packed_w(
    states: RandomStates,
    sizes: Integers,
    bits: int,
    bounds: Counts,
    seen: Integers,
    wins: Integers,
    values: Floats,
) -> None:
    stride, mask = sizes[-1], (1 << bits) - 1
    for batch in range(len(states)):
        deal_packed(states[batch], sizes, bits, bounds, seen)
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


def _short_counts_w_sampler(design: Groups) -> Sampler:
    def sample(states: RandomStates) -> Floats:
        values = np.zeros(states.shape)
        _w_of_wins(states, np.array(design.sizes), win_arrays(design.k, states.shape[1]), values)
        return np.sqrt(values, out=values)[None]

    return sample


@kernel
def _w_of_wins(states: RandomStates, sizes: Integers, work: WinArrays, values: Floats) -> None:
    above = work[2]
    for batch in range(len(states)):
        count_wins(states[batch], sizes, 1, work)
        for g in range(len(sizes)):
            for h in range(g):
                n, m = float(sizes[h]), float(sizes[g])
                for lane in range(values.shape[1]):
                    wins = above[g + 1, h + 1, lane] - above[g, h + 1, lane]
                    wins -= above[g + 1, h, lane] - above[g, h, lane]
                    square = squared_w(2.0 * np.int32(wins) - n * m, 0.0, n, m, False)
                    values[batch, lane] = max(values[batch, lane], square)


def _packing_sampler(design: Groups) -> Sampler:
    """Short counts give the very same draws as packing, and with few groups they are quicker."""
    if fits_short_counts(design) and design.k <= _MOST_GROUPS_FOR_SHORT_COUNTS:
        return _short_counts_w_sampler(design)
    return _packed_w_sampler(design)


SAMPLERS = {"dealing": dealing_sampler, "packing": _packing_sampler, "shuffling": shuffling_sampler}
KERNEL = SamplingKernel(lambda design: SAMPLERS[way_for(design)](design), partial(pace, _RATES))
