"""Exact counts under ties: share each run of equal values among the groups, from the smallest up.

A state is a column of whole numbers. Its first rows count what each group has received, and the
others hold whatever the statistic needs. Equal states are merged after each run.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines.combinatorics import chances, every_choice
from cvtables_generators.ranks.engines.frequencies import law_cost, rescaled
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages

Advance = Callable[[Integers, Integers], Integers]
"""From states and the groups' shares of a run, a column each, to the states that follow."""

_MOST_GROUPS = 24
_MOST_RUNS = 20_000
_MOST_OBSERVATIONS = 10**6
"""Sums of the cubes of run lengths then fit a 64-bit integer."""

_BATCH_MOVES = 2**18
_KEY_LIMIT = 2**62

_SECONDS_PER_RUN_AND_GROUP = 6e-5
_SECONDS_PER_MOVE = 4e-8
_SECONDS_PER_MOVE_AND_ROW = 3e-8
_COPIES = 3


@dataclass(frozen=True, eq=False)
class RunForecast:
    """For each run: the ways to share it, and what stands after it.

    `shares` is at least the number of moves from any one state. `dealt` is the fraction of the
    observations that have been dealt, and `count_vectors` the ways that the groups can hold them.
    """

    shares: Floats
    dealt: Floats
    count_vectors: Floats

    def moves_and_states(self, most_states: Floats) -> tuple[Floats, Floats]:
        """The moves made at each run and the states after it, given a bound on the latter."""
        growth = np.log(self.shares).cumsum()
        log_states = growth + np.minimum.accumulate(np.minimum(np.log(most_states) - growth, 0))
        states = np.exp(log_states)
        return np.append(1, states[:-1]) * self.shares, states


def forecast(design: Groups) -> RunForecast | None:
    """The size of a count by runs; None for a design that is far too large."""
    total, runs = design.observations, np.array(design.ties)
    if design.k > _MOST_GROUPS or len(runs) > _MOST_RUNS or total > _MOST_OBSERVATIONS:
        return None
    ways = np.zeros(total // 2 + 1)
    ways[0] = 1
    for size in design.sizes:
        ways = ways.cumsum()
        ways[size + 1 :] -= ways[: -size - 1].copy()

    def vectors(observations: Integers) -> Floats:
        return np.maximum(ways[np.minimum(observations, total - observations)], 1.0)

    after = vectors(runs.cumsum())
    return RunForecast(np.minimum(vectors(runs), after), runs.cumsum() / total, after)


def cost(design: Groups, rows: int, most_states: Callable[[RunForecast], Floats]) -> Cost:
    """The estimated cost of `final_states`, for states of so many `rows`."""
    runs = forecast(design)
    if runs is None:
        return IMPOSSIBLE
    moves, states = runs.moves_and_states(most_states(runs))
    seconds = moves.sum() * (_SECONDS_PER_MOVE + _SECONDS_PER_MOVE_AND_ROW * rows)
    seconds += _SECONDS_PER_RUN_AND_GROUP * design.k * len(moves)
    held = states.max() + min(moves.max(), _BATCH_MOVES)
    return law_cost(seconds, states[-1], 8 * (rows + 2) * _COPIES * held)


def final_states(
    design: Groups, rows: int, advance: Advance, progress: Progress
) -> tuple[Integers, Floats]:
    """The distinct states once all is dealt, and their frequencies up to a common factor."""
    runs = forecast(design)
    assert runs is not None
    states, weights = np.zeros((rows, 1), np.int64), np.ones(1)
    parts = stages(progress, runs.shares * runs.count_vectors)
    for length, most_shares, part in zip(design.ties or (), runs.shares, parts, strict=True):
        weights = rescaled(weights)
        held: list[tuple[Integers, Floats]] = []
        for batch in _batches(len(weights), max(1, int(_BATCH_MOVES / most_shares))):
            sources, shares = moves(states[: design.k, batch], design.sizes, length)
            sources += batch.start
            arrivals = advance(states.take(sources, axis=1), shares)
            held.append((arrivals, weights[sources] * chances(length, shares.T, design.sizes)))
            if sum(len(waiting) for _, waiting in held[1:]) > 2 * len(held[0][1]):
                held = [_merged(held)]
            part(batch.start / len(weights))
        states, weights = _merged(held)
    return states, weights


def moves(counts: Integers, sizes: tuple[int, ...], length: int) -> tuple[Integers, Integers]:
    """Every way to share a run among the groups: the column of `counts`, and a column of shares."""
    rooms = np.array(sizes)[:, None] - counts
    later_rooms = rooms.sum(axis=0) - rooms.cumsum(axis=0)
    sources, left = np.arange(counts.shape[1]), np.full(counts.shape[1], length)
    shares: list[Integers] = []
    for room, later_room in zip(rooms[:-1], later_rooms[:-1], strict=True):
        least = np.maximum(left - later_room[sources], 0)
        parents, share = every_choice(least, np.minimum(left, room[sources]) - least + 1)
        shares = [*(earlier[parents] for earlier in shares), share]
        sources, left = sources[parents], left[parents] - share
    return sources, np.array([*shares, left])


def column_keys(columns: Integers) -> Integers:
    """Whole numbers that are equal, and ordered, as the non-negative columns are."""
    keys, bound = np.zeros(columns.shape[1], np.int64), 1
    for row in columns:
        if bound * (int(row.max()) + 1) > _KEY_LIMIT:
            keys, row = (np.unique(part, return_inverse=True)[1] for part in (keys, row))
            bound = int(keys.max()) + 1
        radix = int(row.max()) + 1
        keys, bound = keys * radix + row, bound * radix
    return keys


def _merged(parts: list[tuple[Integers, Floats]]) -> tuple[Integers, Floats]:
    states = np.concatenate([states for states, _ in parts], axis=1)
    weights = np.concatenate([weights for _, weights in parts])
    keys = column_keys(states)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return states.take(order[starts], axis=1), np.add.reduceat(weights[order], starts)


def _batches(total: int, size: int) -> Iterator[slice]:
    edges = range(0, math.ceil(total / size) * size + 1, size)
    return itertools.starmap(slice, itertools.pairwise(edges))
