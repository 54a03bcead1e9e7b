"""Estimates of the time and memory that an exact distribution for complete blocks needs."""

import math
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.blocks.scores import Kinds
from cvtables_generators.ranks.rank_sums import costs
from cvtables_generators.ranks.rank_sums.lattice import log2_arrangements
from cvtables_generators.ranks.rank_sums.scores import Scores
from cvtables_generators.work import Cost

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
        reading = costs.SECONDS_PER_SORTED_KEY * self.k * states_read
        memory = costs.WORKING_BYTES + costs.BYTES_PER_STATE * self.widest
        return Cost(float(self.seconds.sum() + reading), float(memory))


def block_work(k: int, kinds: Kinds) -> BlockWork:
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
    dealing = costs.SECONDS_PER_MOVE_AND_GROUP * k * partial * moves
    seconds = (costs.SECONDS_PER_DEAL * (moves > 0) + dealing).sum(axis=1)
    return BlockWork(k, seconds, states, float(partial.max(initial=1)))


def _states_after_each_block(k: int, kinds: Kinds) -> Floats:
    """The estimated number of distinct sorted vectors of rank sums after each block.

    It is the number of sorted whole-number points in the polytope of possible sums, or the number
    of arrangements so far if that is smaller.
    """
    shapes = np.reshape([_shape(scores) for scores, _ in kinds], (-1, 3))
    top_score, log_orders, untied = np.repeat(shapes, [count for _, count in kinds], axis=0).T
    # The sums of untied blocks lie on a coarser lattice, whose gaps the first tied block fills.
    span = top_score.cumsum() * np.where(untied, (k - 1) / top_score, 1)
    fill = costs.filled_share(k) * np.where(untied, 1, TIED_FILL) / math.factorial(k)
    log_points = (np.log(fill) + (k - 1) * np.log(span + COINCIDENCE * (k - 1))).clip(min=0)
    log_points[:1] = 0  # every order of the first block sorts to the same state
    growth = log_orders.cumsum()
    return np.asarray(np.exp(growth + np.minimum.accumulate(log_points - growth)))


def _shape(scores: Scores) -> tuple[int, float, bool]:
    """A block's largest score, the log of its number of arrangements, and whether it is untied."""
    lengths = scores.lengths.tolist()
    return int(scores.values[-1]), math.log(2) * log2_arrangements(lengths), max(lengths) == 1


def _moves(k: int, scores: Scores) -> Floats:
    """The moves tried from one state, by the number of ranks dealt; 0 inside a run of ties."""
    moves, dealt = np.zeros(k + 1), 0
    for length in scores.lengths.tolist():
        moves[dealt] = math.comb(k - dealt, length) + REFUSED_MOVE * math.comb(k, length)
        dealt += length
    return moves
