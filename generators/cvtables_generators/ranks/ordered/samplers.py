"""Random permutations for the ordered rank statistics, many draws side by side."""

from collections.abc import Callable

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.ordered import page as exact_page
from cvtables_generators.ranks.ordered.designs import SidedBlocks, SidedGroups
from cvtables_generators.ranks.ordered.signed_rank import doubled_midranks
from cvtables_generators.ranks.permutation.dealing import (
    deal_run,
    integer_types,
    log_factorials_for,
    open_places,
    pool_of,
)
from cvtables_generators.ranks.permutation.lanes import Sampler
from cvtables_generators.ranks.permutation.rank_sums import scores_of
from cvtables_generators.ranks.permutation.stream import Counts, States, below, shuffle

_SIGNS_AT_ONCE = 16


def jonckheere(design: Groups) -> Sampler:
    """Draws J."""
    pool = pool_of(design)
    log_factorials = log_factorials_for(pool)

    def sample(states: States) -> Floats:
        doubled = lane_array(integer_types(design)[1], *states.shape)
        _deal_jonckheere(states, *pool, log_factorials, *_places(design, states), doubled)
        return np.asarray(doubled[None] / 2)

    return sample


def mann_whitney(design: SidedGroups) -> Sampler:
    """Draws U, or the larger of U and n m - U."""
    n, m = design.sizes
    return _folded(jonckheere(Groups((m, n), design.ties)), n * m, design.sides)


def steel(design: SidedGroups) -> Sampler:
    """Draws the largest z, or abs(z), against the control."""
    pool = pool_of(design)
    log_factorials = log_factorials_for(pool)

    def sample(states: States) -> Floats:
        squares = np.full(states.shape, -np.inf)
        gains = lane_array(integer_types(design)[1], design.k + 1, states.shape[1])
        tie_sums = lane_array(np.float64, design.k, states.shape[1])
        places = _places(design, states)
        _deal_steel(states, *pool, log_factorials, *places, gains, tie_sums, design.sides, squares)
        return np.asarray(np.sign(squares) * np.sqrt(np.abs(squares)))[None]

    return sample


def signed_rank(design: SidedGroups) -> Sampler:
    """Draws the sum of the positive ranks, or the larger of the two sums."""
    ranks = doubled_midranks(design)

    def sample(states: States) -> Floats:
        doubled = np.zeros(states.shape, np.int64)
        _add_positive_ranks(states, ranks, lane_array(np.int64, states.shape[1]), doubled)
        return doubled[None] / 2

    return _folded(sample, int(ranks.sum()) // 2, design.sides)


def page(design: Blocks) -> Sampler:
    """Draws L."""
    places = np.arange(1.0, design.k + 1)
    return _of_rank_sums(design, lambda sums: exact_page.mean(design) + places @ sums)


def friedman_control(design: SidedBlocks) -> Sampler:
    """Draws the largest difference, or absolute difference, from the control's rank sum."""

    def largest(sums: Floats) -> Floats:
        differences = sums[:, 1:] - sums[:, :1]
        return np.asarray((np.abs(differences) if design.sides == 2 else differences).max(axis=1))

    return _of_rank_sums(design, largest)


def _folded(sampler: Sampler, total: int, sides: int) -> Sampler:
    def sample(states: States) -> Floats:
        values = sampler(states)
        return np.maximum(values, total - values)

    return sample if sides == 2 else sampler


def _of_rank_sums(design: Blocks, statistic: Callable[[Floats], Floats]) -> Sampler:
    """`statistic` takes the rank sums less their mean, by [batch, treatment, lane]."""
    scores = scores_of(design)

    def sample(states: States) -> Floats:
        batches, lanes = states.shape
        picks, shuffled = lane_array(np.int32, lanes), lane_array(np.int32, design.k, lanes)
        doubled = lane_array(np.int64, batches, design.k, lanes)
        _shuffle_blocks(states, scores, picks, shuffled, doubled)
        return statistic(doubled / 2)[None]

    return sample


def _places(design: Groups, states: States) -> tuple[Counts, Counts, Counts]:
    """The picks and bounds of a deal (see `dealing`), and the bounds before the latest run."""
    lanes, count = states.shape[1], integer_types(design)[0]
    bounds, before = (lane_array(count, design.k + 1, lanes) for _ in range(2))
    return lane_array(count, lanes), bounds, before


@kernel
def _next_run(
    states: States, length: int, log_factorials: Floats | None,
    picks: Counts, bounds: Counts, before: Counts,
) -> None:  # fmt: skip
    for g in range(1, len(bounds)):
        for lane in range(len(states)):
            before[g, lane] = bounds[g, lane]
    deal_run(states, length, log_factorials, picks, bounds)


@kernel
def _deal_jonckheere(
    states: States, sizes: Integers, runs: Integers, log_factorials: Floats | None,
    picks: Counts, bounds: Counts, before: Counts, doubled: Integers,
) -> None:  # fmt: skip
    for batch in range(len(states)):
        open_places(sizes, bounds)
        for length in runs:
            _next_run(states[batch], length, log_factorials, picks, bounds, before)
            earlier = 0
            for g in range(1, len(sizes)):
                earlier += sizes[g - 1]
                for lane in range(len(picks)):
                    tied = before[g, lane] - bounds[g, lane]
                    share = before[g + 1, lane] - bounds[g + 1, lane] - tied
                    doubled[batch, lane] += share * (2 * (earlier - before[g, lane]) + tied)


@kernel
def _deal_steel(
    states: States, sizes: Integers, runs: Integers, log_factorials: Floats | None,
    picks: Counts, bounds: Counts, before: Counts,
    gains: Counts, tie_sums: Floats, sides: int, squares: Floats,
) -> None:  # fmt: skip
    """Leave the largest z times abs(z) in `squares`.

    Each control is beaten by the places that are still open, so `gains[g + 1] - gains[g]` is 2 U.
    """
    k, lanes = len(sizes), len(picks)
    for batch in range(len(states)):
        open_places(sizes, bounds)
        gains[:] = 0
        tie_sums[:] = 0.0
        for length in runs:
            _next_run(states[batch], length, log_factorials, picks, bounds, before)
            for lane in range(lanes):
                picks[lane] = before[1, lane] - bounds[1, lane]
            for g in range(1, k + 1):
                for lane in range(lanes):
                    gains[g, lane] += picks[lane] * (before[g, lane] + bounds[g, lane])
            for g in range(1, k if length > 1 else 1):
                for lane in range(lanes):
                    share = before[g + 1, lane] - bounds[g + 1, lane]
                    run = float(share - before[g, lane] + bounds[g, lane] + picks[lane])
                    tie_sums[g, lane] += run * (run * run - 1)
        for g in range(1, k):
            total, pairs = float(sizes[0] + sizes[g]), float(sizes[0] * sizes[g])
            for lane in range(lanes):
                excess = gains[g + 1, lane] - gains[g, lane] - pairs
                spread = max(total * (total * total - 1) - tie_sums[g, lane], 1.0)
                square = 3 * excess * (excess if sides == 2 else abs(excess))
                square = square * total * (total - 1) / (pairs * spread)
                squares[batch, lane] = max(squares[batch, lane], square)


@kernel
def _add_positive_ranks(states: States, ranks: Integers, signs: Integers, sums: Integers) -> None:
    for batch in range(len(states)):
        generators = states[batch]
        for i in range(len(ranks)):
            rank, bit = ranks[i], i % _SIGNS_AT_ONCE
            if bit == 0:
                for lane in range(len(signs)):
                    signs[lane] = below(generators, lane, 1 << _SIGNS_AT_ONCE)
            for lane in range(len(signs)):
                sums[batch, lane] += rank & -(signs[lane] >> bit & 1)


@kernel
def _shuffle_blocks(
    states: States, scores: Counts, picks: Counts, shuffled: Counts, sums: Integers
) -> None:
    for batch in range(len(states)):
        for block in range(len(scores)):
            shuffle(states[batch], scores[block], picks, shuffled)
            for treatment in range(len(shuffled)):
                for lane in range(len(picks)):
                    sums[batch, treatment, lane] += shuffled[treatment, lane]
