"""The exact null distributions of Friedman's statistic and of the range of the rank sums.

The blocks are added one at a time, and the number of arrangements is kept for each sorted vector of
rank sums, which is called a state. Within a block the ranks are given out one run of ties at a
time. That takes about k 2^(k-1) moves from each state, where listing the block's orders would take
k!.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Blocks
from cvtables_generators.ranks.engines.combinatorics import arrangement_bits, splits
from cvtables_generators.ranks.engines.scores import (
    BlockKinds,
    Form,
    Scores,
    block_kinds,
    tallied_law,
)
from cvtables_generators.ranks.engines.states import (
    BYTES_PER_ESTIMATED_STATE,
    COUNTING_AND_READING,
    MOST_GROUPS,
    SECONDS_PER_DEAL,
    SECONDS_PER_MOVE_AND_GROUP,
    SECONDS_PER_SORTED_KEY,
    WORKING_BYTES,
    Packing,
    States,
    filled_share,
    require_countable,
)
from cvtables_generators.ranks.law import Law
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages, unobserved

MOST_BLOCKS = 100_000
"""More blocks than this would take many minutes, even with two treatments."""
COINCIDENCE = 0.55
"""A correction to the number of states, as a fraction of one more block.

Rank sums often coincide, so sorting them merges fewer states than the k! orders would suggest.
"""
REFUSED_MOVE = 0.1
"""The time to reject a move that gives a treatment a second rank, relative to a valid move."""
TIED_FILL = 1.5
"""Ties raise the share of the possible vectors of sums that occur by at most this factor."""


def packing(k: int, kinds: BlockKinds) -> Packing:
    """The layout of a state. Within one block, each treatment is a group of one observation."""
    return Packing((1,) * k, sum(int(scores.values[-1]) * blocks for scores, blocks in kinds))


def _range(k: int, kinds: BlockKinds) -> Form:
    """The range of the rank sums is the largest difference of two of them."""
    pairs = [(i, j, 1, 1, 1) for i, j in itertools.combinations(range(k), 2)]
    unit = kinds[0][0].unit if kinds else 0
    return Form(pairs, False, unit**2, 4, packing(k, kinds).largest_sum ** 2)


def _friedman(k: int, kinds: BlockKinds) -> Form:
    """Friedman's statistic is a multiple of the sum of the squares of those same differences."""
    each = _range(k, kinds)
    spread = sum(scores.spread * blocks for scores, blocks in kinds)
    return Form(each.pairs, True, k - 1, spread, len(each.pairs) * each.largest_key)


_FORMS = {"friedman": _friedman, "friedman-range": _range}


def block_form(statistic: str, k: int, kinds: BlockKinds) -> Form:
    """The `Form` of the named statistic, for `k` treatments in blocks of these kinds."""
    if statistic not in _FORMS:
        raise ValueError(f"{statistic!r} is not a statistic of blocks; use {' or '.join(_FORMS)}")
    return _FORMS[statistic](k, kinds)


def law(statistic: str, design: Blocks, progress: Progress = unobserved) -> Law:
    """The null distribution of `statistic`, given the ties of `design`. Check its `cost` first."""
    require_countable(statistic, cost(statistic, design))
    kinds = block_kinds(design)
    dealing, reading = stages(progress, COUNTING_AND_READING)
    *_, states = after_each_block(design.k, kinds, dealing)
    return _read(states, block_form(statistic, design.k, kinds), reading)


def cost(statistic: str, design: Blocks) -> Cost:
    """The estimated cost of `law`."""
    kinds = _countable_kinds((statistic,), design)
    if kinds is None:
        return IMPOSSIBLE
    work = block_work(design.k, kinds)
    return work.cost(work.states[-1:].sum())


def sweep(
    statistics: tuple[str, ...],
    corner: Blocks,
    alphas: Sequence[float],
    progress: Progress = unobserved,
) -> Iterator[tuple[str, Blocks, Floats]]:
    """Yield (statistic, design, `Law.brackets`) for every number of untied blocks from 2 up.

    `corner` is the largest design, which has the most blocks.
    """
    if corner.ties:
        raise ValueError(f"a sweep needs a largest design without ties, not {corner}")
    require_countable(" and ".join(statistics), sweep_cost(statistics, corner))
    for blocks, states in enumerate(after_each_block(corner.k, block_kinds(corner), progress)):
        if blocks >= 2:
            design = Blocks(corner.k, blocks)
            for statistic in statistics:
                form = block_form(statistic, design.k, block_kinds(design))
                yield statistic, design, _read(states, form).brackets(alphas)


def sweep_cost(statistics: tuple[str, ...], corner: Blocks) -> Cost:
    """The estimated cost of `sweep`."""
    kinds = _countable_kinds(statistics, corner)
    if kinds is None:
        return IMPOSSIBLE
    work = block_work(corner.k, kinds)
    return work.cost(len(statistics) * work.states.sum())


def _countable_kinds(statistics: tuple[str, ...], design: Blocks) -> BlockKinds | None:
    """The kinds of block in `design`, or None if a state or a key would overflow its integers."""
    if design.k > MOST_GROUPS or design.blocks > MOST_BLOCKS:
        return None
    kinds = block_kinds(design)
    keys_fit = all(block_form(statistic, design.k, kinds).fits for statistic in statistics)
    return kinds if keys_fit and packing(design.k, kinds).fits else None


def after_each_block(k: int, kinds: BlockKinds, progress: Progress) -> Iterator[States]:
    """Yield the states at the start and after each block. One object is updated in place."""

    @functools.cache
    def moves(length: int) -> tuple[Integers, Floats]:
        # The distinct orders of a block are equally likely, so each counts once.
        shares = splits(length, (1,) * k)
        return shares, np.ones(len(shares))

    states = States(packing(k, kinds))
    yield states
    blocks = (scores for scores, count in kinds for _ in range(count))
    for scores, stage in zip(blocks, stages(progress, block_work(k, kinds).seconds), strict=True):
        states.make_room()
        runs = zip(scores.values.tolist(), scores.lengths.tolist(), strict=True)
        parts = stages(stage, [1] * len(scores.lengths))
        for (score, length), part in zip(runs, parts, strict=True):
            states.deal(score, *moves(length), part)
        states.rescale()
        yield states


def _read(states: States, form: Form, progress: Progress = unobserved) -> Law:
    batches = states.unpacked(progress)
    return tallied_law(form, ((form.keys(sums), counts) for _, sums, counts in batches))


@dataclass(frozen=True, eq=False)
class BlockWork:
    """The estimated work of adding the blocks one after another.

    `seconds` and `states` hold the time of each block and the number of states after it. `widest`
    is the most states that are held at once.
    """

    k: int
    seconds: Floats
    states: Floats
    widest: float

    def cost(self, states_read: float) -> Cost:
        """The cost of all the blocks, and of computing the statistic for `states_read` states."""
        reading = SECONDS_PER_SORTED_KEY * self.k * states_read
        memory = WORKING_BYTES + BYTES_PER_ESTIMATED_STATE * self.widest
        return Cost(float(self.seconds.sum() + reading), float(memory))


def block_work(k: int, kinds: BlockKinds) -> BlockWork:
    blocks = [count for _, count in kinds]
    states = _states_after_each_block(k, kinds)
    before = np.append(1, states)[:-1]
    # Once j of a block's ranks are dealt, any j treatments may hold them, and the number of
    # distinct sums lies between those before and after the block.
    crowds = np.array([math.comb(k, dealt) for dealt in range(k + 1)], dtype=np.float64)
    partial = crowds * np.exp(np.linspace(np.log(before), np.log(states), k + 1, axis=1))
    moves = np.repeat(
        np.reshape([_moves(k, scores) for scores, _ in kinds], (-1, k + 1)), blocks, 0
    )
    dealing = SECONDS_PER_MOVE_AND_GROUP * k * partial * moves
    seconds = (SECONDS_PER_DEAL * (moves > 0) + dealing).sum(axis=1)
    return BlockWork(k, seconds, states, float(partial.max(initial=1)))


def _states_after_each_block(k: int, kinds: BlockKinds) -> Floats:
    """The estimated number of distinct sorted vectors of rank sums after each block.

    It is the number of sorted whole-number points in the polytope of possible sums, or the number
    of arrangements so far if that is smaller.
    """
    shapes = np.reshape([_shape(scores) for scores, _ in kinds], (-1, 3))
    top_score, log_orders, untied = np.repeat(shapes, [count for _, count in kinds], axis=0).T
    # The sums of untied blocks lie on a coarser lattice, whose gaps the first tied block fills.
    span = top_score.cumsum() * np.where(untied, (k - 1) / top_score, 1)
    fill = filled_share(k) * np.where(untied, 1, TIED_FILL) / math.factorial(k)
    log_points = (np.log(fill) + (k - 1) * np.log(span + COINCIDENCE * (k - 1))).clip(min=0)
    log_points[:1] = 0  # every order of the first block sorts to the same state
    growth = log_orders.cumsum()
    return np.asarray(np.exp(growth + np.minimum.accumulate(log_points - growth)))


def _shape(scores: Scores) -> tuple[int, float, bool]:
    """A block's largest score, the log of its number of arrangements, and whether it is untied."""
    lengths = scores.lengths.tolist()
    return int(scores.values[-1]), math.log(2) * arrangement_bits(lengths), max(lengths) == 1


def _moves(k: int, scores: Scores) -> Floats:
    """The moves tried from one state, by the number of ranks dealt; 0 inside a run of ties."""
    moves, dealt = np.zeros(k + 1), 0
    for length in scores.lengths.tolist():
        moves[dealt] = math.comb(k - dealt, length) + REFUSED_MOVE * math.comb(k, length)
        dealt += length
    return moves
