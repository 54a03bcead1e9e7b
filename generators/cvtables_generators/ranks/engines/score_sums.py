"""Random draws of the groups' sums of scores, in independent groups or within blocks.

One kernel gives the three usual statistics of these sums. A score here is twice a midrank's
distance from the mean rank, so that sums of scores are integers.
"""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Blocks, Design, Groups
from cvtables_generators.ranks.engines.arrangements import (
    Counts,
    RandomStates,
    Sampler,
    WinArrays,
    count_wins,
    deal_run,
    fits_short_counts,
    integer_types,
    log_factorials_for,
    open_places,
    pool_of,
    shuffle,
    win_arrays,
)
from cvtables_generators.ranks.engines.drawing import (
    PER_PAIR_IN_LANES,
    Pace,
    SamplingEngine,
    SamplingKernel,
    dealing_nanoseconds,
    is_dealt,
    shuffling_nanoseconds,
)

QUADRATIC_ROW, D_ROW, RANGE_ROW = range(3)
"""The rows of a sampler's values: H or Friedman's statistic; c2; c3 or Friedman's range."""

# Past this, a common multiple of the sizes no longer keeps the sum of squares an exact integer.
_LARGEST_MULTIPLE = 2**32


_MOST_GROUPS_DEALT = 16
_MOST_ORDERED_GROUPS = 8
"""With more groups, a search of all their orders would take over a second."""

# Nanoseconds, fitted to timings of one core with 512-bit vectors.
_PER_RUN_AND_GROUP = 0.04
_PER_DRAW_IN_BLOCKS, _PER_GROUP_IN_BLOCKS, _PER_RANK_IN_BLOCKS = 4.0, 2.0, 1.6


class SumScales(NamedTuple):
    """The quadratic statistic is sum(weights * sums^2) / divisor.

    The groups `edges[i]` to `edges[i + 1] - 1` are those of the size `distinct[i]`.
    """

    weights: Floats
    divisor: float
    distinct: Floats
    edges: Integers


def scores_of(design: Design) -> Counts:
    """The ascending scores of each block, a row each. Independent groups are one block."""
    if isinstance(design, Groups):
        runs = design.run_lengths()
        return np.repeat(_run_scores(runs), runs).astype(np.int32)[None, :]
    scores = np.tile(np.arange(1 - design.k, design.k, 2, dtype=np.int32), (design.blocks, 1))
    if design.ties:
        runs = np.array([run for block in design.ties for run in block])
        shift = design.k * (len(design.ties) - 1 - 2 * np.arange(len(design.ties)))
        joint = np.repeat(_run_scores(runs), runs).reshape(-1, design.k)
        scores[: len(joint)] = joint + shift[:, None]
    return scores


def _run_scores(runs: Integers) -> Integers:
    return np.asarray(2 * np.cumsum(runs) - runs - runs.sum())


def group_sizes(design: Design) -> Integers:
    """How many scores of a block go to each group."""
    return np.ones(design.k, np.int64) if isinstance(design, Blocks) else np.array(design.sizes)


def scales_of(sizes: Integers, scores: Counts) -> SumScales:
    distinct, firsts = np.unique(sizes, return_index=True)
    multiple = min(math.lcm(*distinct.tolist()), _LARGEST_MULTIPLE)
    squares = max(float(np.square(scores, dtype=np.float64).sum()), 1.0)
    divisor = multiple * squares / (scores.shape[1] - 1)
    return SumScales(
        multiple / sizes, divisor, distinct.astype(float), np.append(firsts, len(sizes))
    )


def statistics_of(sums: Floats, scales: SumScales) -> Floats:
    """The values, by row, of sums of scores with the shape (groups, outcomes)."""
    values = np.empty((3, 1, sums.shape[1]))
    summarize(np.array(sums, np.float64, order="C"), scales, np.empty((2, *sums.shape)), values, 0)
    return values[:, 0]


def dealing_sampler(design: Groups) -> Sampler:
    pool = pool_of(design)
    scales, log_factorials = scales_of(pool.sizes, scores_of(design)), log_factorials_for(pool)
    count, gain = integer_types(design)

    def sample(states: RandomStates) -> Floats:
        values, lanes = np.empty((3, *states.shape)), states.shape[1]
        picks, bounds = lane_array(count, lanes), lane_array(count, design.k + 1, lanes)
        gains = lane_array(gain, design.k + 1, lanes)
        sums = lane_array(np.float64, design.k, lanes)
        ends = lane_array(np.float64, 2, len(scales.distinct), lanes)
        _deal(states, *pool, log_factorials, scales, picks, bounds, gains, sums, ends, values)
        return values

    return sample


def shuffling_sampler(design: Design) -> Sampler:
    scores, sizes = scores_of(design), group_sizes(design)
    scales, owners = scales_of(sizes, scores), np.repeat(np.arange(design.k), sizes)

    def sample(states: RandomStates) -> Floats:
        values, lanes = np.empty((3, *states.shape)), states.shape[1]
        picks, shuffled = lane_array(np.int32, lanes), lane_array(np.int32, len(owners), lanes)
        sums = lane_array(np.float64, design.k, lanes)
        ends = lane_array(np.float64, 2, len(scales.distinct), lanes)
        _shuffle(states, scores, owners, scales, picks, shuffled, sums, ends, values)
        return values

    return sample


@kernel
def _deal(
    states: RandomStates,
    sizes: Integers,
    runs: Integers,
    log_factorials: Floats | None,
    scales: SumScales,
    picks: Counts,
    bounds: Counts,
    gains: Counts,
    sums: Floats,
    ends: Floats,
    values: Floats,
) -> None:
    """`gains[g]` is how far the scores of the groups before g exceed the least score, in all."""
    k, lanes = sums.shape
    for batch in range(len(states)):
        open_places(sizes, bounds)
        total, generators = bounds[k, 0], states[batch]
        least_score = runs[0] - total
        for run in range(len(runs) - 1):
            deal_run(generators, runs[run], log_factorials, picks, bounds)
            # Summation by parts: every place that is still open gains the step to the next score.
            step = runs[run] + runs[run + 1]
            for g in range(1, k):
                for lane in range(lanes):
                    gains[g, lane] += step * bounds[g, lane]
        for lane in range(lanes):
            gains[k, lane] = -least_score * total
        for g in range(k):
            for lane in range(lanes):
                sums[g, lane] = sizes[g] * least_score + gains[g + 1, lane] - gains[g, lane]
                gains[g, lane] = 0
        summarize(sums, scales, ends, values, batch)


@kernel
def _shuffle(
    states: RandomStates,
    scores: Counts,
    owners: Integers,
    scales: SumScales,
    picks: Counts,
    shuffled: Counts,
    sums: Floats,
    ends: Floats,
    values: Floats,
) -> None:
    for batch in range(len(states)):
        _shuffled_sums(states[batch], scores, owners, picks, shuffled, sums)
        summarize(sums, scales, ends, values, batch)


@kernel
def _shuffled_sums(
    states: RandomStates,
    scores: Counts,
    owners: Integers,
    picks: Counts,
    shuffled: Counts,
    sums: Floats,
) -> None:
    """Shuffle each block's `scores`, and add the one in each place to the sum of its owner."""
    k, lanes = sums.shape
    for g in range(k):
        for lane in range(lanes):
            sums[g, lane] = 0.0
    for block in range(len(scores)):
        shuffle(states, scores[block], picks, shuffled)
        for i in range(len(owners)):
            owner = np.uint32(owners[i])
            for lane in range(lanes):
                sums[owner, lane] += shuffled[i, lane]


@kernel
def summarize(sums: Floats, scales: SumScales, ends: Floats, values: Floats, batch: int) -> None:
    """Fill `values[:, batch]`. D needs only the least and greatest sum of each size, its `ends`."""
    weights, divisor, distinct, edges = scales
    lanes = sums.shape[1]
    for lane in range(lanes):
        values[0, batch, lane] = values[1, batch, lane] = 0.0
    for i in range(len(distinct)):
        for lane in range(lanes):
            ends[0, i, lane], ends[1, i, lane] = np.inf, -np.inf
        for g in range(edges[i], edges[i + 1]):
            weight = weights[g]
            for lane in range(lanes):
                total = sums[g, lane]
                values[0, batch, lane] += weight * total * total
                ends[0, i, lane] = min(ends[0, i, lane], total)
                ends[1, i, lane] = max(ends[1, i, lane], total)
        for j in range(i + 1):
            n, m = distinct[i], distinct[j]
            for lane in range(lanes):
                above = m * ends[1, i, lane] - n * ends[0, j, lane]
                gap = max(above, n * ends[1, j, lane] - m * ends[0, i, lane])
                square = gap * gap / (4 * n * m * (n + m))
                values[1, batch, lane] = max(values[1, batch, lane], square)
    for lane in range(lanes):
        values[0, batch, lane] /= divisor
        values[1, batch, lane] = math.sqrt(values[1, batch, lane])
        values[2, batch, lane] = (ends[1, 0, lane] - ends[0, 0, lane]) / 2


def _short_counts_sampler(design: Groups) -> Sampler:
    sizes = np.array(design.sizes)
    scales = scales_of(sizes, scores_of(design))

    def sample(states: RandomStates) -> Floats:
        values, lanes = np.empty((3, *states.shape)), states.shape[1]
        sums = lane_array(np.float64, design.k, lanes)
        ends = lane_array(np.float64, 2, len(scales.distinct), lanes)
        _sums_of_wins(states, sizes, scales, win_arrays(design.k, lanes), sums, ends, values)
        return values

    return sample


@kernel
def _sums_of_wins(
    states: RandomStates,
    sizes: Integers,
    scales: SumScales,
    work: WinArrays,
    sums: Floats,
    ends: Floats,
    values: Floats,
) -> None:
    (_, bounds, above), (k, lanes) = work, sums.shape
    for batch in range(len(states)):
        count_wins(states[batch], sizes, k, work)
        for g in range(k):
            centre = sizes[g] * (bounds[k, 0] + 1)
            for lane in range(lanes):
                sums[g, lane] = 2 * (above[k, g + 1, lane] - above[k, g, lane]) - centre
        summarize(sums, scales, ends, values, batch)


def running_sums(design: Design) -> Integers:
    """The sums of the least scores, over all the blocks."""
    return np.append(0, np.cumsum(scores_of(design).sum(axis=0, dtype=np.int64)))


def largest_of_sums(row: int, design: Design) -> float | None:
    """The greatest value of a statistic of the rank sums.

    These statistics are convex in the sums, so they are greatest where no two groups overlap.
    """
    sizes, running = group_sizes(design), running_sums(design)
    scales = scales_of(sizes, scores_of(design))
    orders = np.arange(design.k)[None, :]
    # Without ties every order of the groups leaves the same sum of squares within them.
    if design.ties is not None and len(design.ties) > 1 and len(scales.distinct) > 1:
        if design.k > _MOST_ORDERED_GROUPS:
            return None
        orders = np.array(list(itertools.permutations(range(design.k))))
    tops = np.take_along_axis(np.cumsum(sizes[orders], axis=1), np.argsort(orders), axis=1)
    sums = running[tops] - running[tops - sizes]
    return float(statistics_of(sums.T, scales)[row].max())


def _sampler(design: Design) -> Sampler:
    if isinstance(design, Blocks) or not is_dealt(design, _MOST_GROUPS_DEALT):
        return shuffling_sampler(design)
    return _short_counts_sampler(design) if fits_short_counts(design) else dealing_sampler(design)


def _pace(design: Design) -> Pace:
    k = design.k
    if isinstance(design, Blocks):
        return Pace(shuffling_nanoseconds(k) * design.blocks, 12 * k)
    pairs = math.comb(len(set(design.sizes)), 2)
    reading = PER_PAIR_IN_LANES * pairs
    if not is_dealt(design, _MOST_GROUPS_DEALT):
        memory = 4 * design.observations + 24 * k + 32 * pairs
        return Pace(shuffling_nanoseconds(design.observations) + reading, memory)
    runs = sum(design.run_counts().values())
    dealing = dealing_nanoseconds(design) + runs * k * _PER_RUN_AND_GROUP
    return Pace(dealing + reading, 48 * k + 16 * pairs)


SUMS_KERNEL = SamplingKernel(_sampler, _pace)


def sampling_of_sums(row: int) -> SamplingEngine:
    """The sampling engine of the quadratic statistic or of the range, by its `row`."""
    return SamplingEngine(SUMS_KERNEL, partial(largest_of_sums, row), row)


def of_block_sums(design: Blocks, statistic: Callable[[Floats], Floats]) -> Sampler:
    """Draws any `statistic` of the rank sums less their mean, given by [batch, group, lane]."""
    scores, owners = scores_of(design), np.arange(design.k)

    def sample(states: RandomStates) -> Floats:
        batches, lanes = states.shape
        picks, shuffled = lane_array(np.int32, lanes), lane_array(np.int32, design.k, lanes)
        doubled = lane_array(np.float64, batches, design.k, lanes)
        for generators, sums in zip(states, doubled, strict=True):
            _shuffled_sums(generators, scores, owners, picks, shuffled, sums)
        return statistic(doubled / 2)[None]

    return sample


def block_sums_pace(design: Blocks) -> Pace:
    """The pace of `of_block_sums`."""
    reading = _PER_DRAW_IN_BLOCKS + _PER_GROUP_IN_BLOCKS * design.k
    return Pace(reading + _PER_RANK_IN_BLOCKS * design.observations, 40 * design.k)
