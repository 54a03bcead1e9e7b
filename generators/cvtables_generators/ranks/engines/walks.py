"""The random walks of `splitting`: a swap of two observations, and its effect on each statistic.

The observations stand in ascending order, block after block, and a walk changes their groups. Which
two are picked does not depend on their groups, so every arrangement stays equally likely.

A statistic of the rank sums changes by a constant amount of work. One that ranks each pair by
itself keeps a table instead: `below[g, r]` is the number of group g in the runs before run r.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import inner, kernel
from cvtables_generators.ranks.designs import Design, Groups
from cvtables_generators.ranks.engines.arrangements import Counts, RandomStates, integer_types
from cvtables_generators.ranks.engines.arrangements import below as random_below
from cvtables_generators.ranks.engines.score_sums import group_sizes, scores_of
from cvtables_generators.ranks.engines.splitting import Arrangements, Walk

SQUARES, WEIGHTED, RANGE, LARGEST_D, ABOVE_FIRST, AWAY_FROM_FIRST = range(6)
"""The statistics of the rank sums S, less their means, given weights w.

They are sum(w S^2), sum(w S), the range of S, the largest abs(w[i] S[i] - w[j] S[j]) over the root
of w[i] + w[j], the largest S[j] - S[0], and the largest abs(S[j] - S[0]).
"""

TREND, LARGEST_W, STEEL_RISE, STEEL_EITHER, LARGEST_B = range(5)
"""The statistics of the pairs: J, W, Steel's z with one side and with two, and B."""

_LEAST_LIST, _LIST_PER_SWAP = 2048, 16  # the list of swaps is so long that walks seldom share them
_WIDE_SWAP = 8  # every so many swaps, one may be of any two runs, so that a walk is never stuck

# Nanoseconds, fitted to timings of one core.
_SWAP, _PER_GROUP, _PER_PAIR = 15.0, 0.5, 1.5
_PER_SHIFTED_GROUP, _PER_SHIFTED_RUN, _PER_TERM = 12.0, 0.05, 2.0


class _Runs(NamedTuple):
    """The run `of_place`, and for each run its start, and its block's first run and run count."""

    of_place: Integers
    starts: Integers
    firsts: Integers
    counts: Integers


def _runs_of(scores: Counts) -> _Runs:
    opens = np.diff(scores, prepend=scores[:, :1] - 1) > 0
    counts = opens.sum(axis=1)
    firsts = np.repeat(counts.cumsum() - counts, counts)
    starts = np.append(np.flatnonzero(opens), opens.size)
    return _Runs(opens.cumsum() - 1, starts, firsts, np.repeat(counts, counts))


@kernel
def _propose(
    states: RandomStates, runs: _Runs, swaps: int, reach: int
) -> tuple[NDArray[np.uint32], Integers]:
    """A list of swaps, and the point from which each arrangement takes so many of them.

    A swap is of any place, and one in another run of its block within `reach`, going round.
    """
    of_place, starts, firsts, counts = runs
    places = np.empty((_LEAST_LIST + _LIST_PER_SWAP * swaps, 2), np.uint32)
    for swap in range(len(places)):
        lane = swap % len(states)
        place = random_below(states, lane, len(of_place))
        first, count = firsts[of_place[place]], counts[of_place[place]]
        most = min(reach, count - 1) if swap % _WIDE_SWAP else count - 1
        step = np.int64(random_below(states, lane, 2 * most)) - most
        run = of_place[place] + step + (0 <= step < most)
        run += count * ((run < first) - (run >= first + count))
        within = np.int64(random_below(states, lane, starts[run + 1] - starts[run]))
        places[swap, 0], places[swap, 1] = place, starts[run] + within
    points = np.empty(len(states), np.int64)
    for lane in range(len(states)):
        points[lane] = random_below(states, lane, len(places) - swaps)
    return places, points


@kernel
def _shuffle_groups(states: RandomStates, width: int, groups: Counts) -> None:
    """Shuffle each row of `groups` within its blocks of this `width`."""
    for lane in range(len(states)):
        row = groups[lane]
        for first in range(0, len(row), width):
            for i in range(1, width):
                j = np.int64(random_below(states, lane, i + 1))
                row[first + i], row[first + j] = row[first + j], row[first + i]


def _random_groups(design: Design, states: RandomStates) -> Counts:
    """The group of each observation, by [arrangement, place]."""
    block = np.repeat(np.arange(design.k, dtype=np.int16), group_sizes(design))
    groups = np.tile(block, (len(states), design.observations // len(block)))
    _shuffle_groups(states, len(block), groups)
    return groups


def of_rank_sums(
    design: Design, statistic: int, weights: ArrayLike = 1.0, mean: float = 0.0
) -> Walk:
    """The walk of `mean` plus a `statistic` of the rank sums, such as `SQUARES`."""
    doubled = scores_of(design)
    runs, scores = _runs_of(doubled), doubled.ravel() / 2
    weighted = np.full(design.k, weights, float)

    def start(states: RandomStates) -> Arrangements:
        groups = _random_groups(design, states)
        return groups, np.array([np.bincount(row, scores) for row in groups])

    def move(
        each: Arrangements, states: RandomStates, swaps: int, reach: int, bar: float
    ) -> tuple[Floats, float]:
        (groups, sums), values = each, np.empty(len(states))
        steps = *_propose(states, runs, swaps, reach), swaps, bar - mean
        accepted = _swap_in_sums(groups, sums, *steps, statistic, scores, weighted, values)
        return mean + values, accepted

    work = _PER_PAIR * design.k**2 / 2 if statistic == LARGEST_D else _PER_GROUP * design.k
    count = design.observations
    return Walk(start, move, count, int(runs.counts.max()), 1e-9 * (_SWAP + work), 2 * count)


def of_range(design: Design) -> Walk:
    """The walk of the range of the rank sums."""
    return of_rank_sums(design, RANGE)


@kernel
def _swap_in_sums(
    all_groups: Counts, all_sums: Floats,
    places: NDArray[np.uint32], points: Integers, swaps: int, bar: float,
    statistic: int, scores: Floats, weights: Floats, values: Floats,
) -> float:  # fmt: skip
    """Whether a swap is kept cannot be foreseen, so this multiplies where it might branch."""
    proposed: Any = 0
    kept: Any = 0
    for lane in range(len(points)):
        groups, sums, own = all_groups[lane], all_sums[lane], places[points[lane] :]
        value = _of_sums(statistic, sums, weights, 0, 0, 0.0)
        for swap in range(swaps):
            a, b = own[swap, 0], own[swap, 1]
            g, h = np.uint16(groups[a]), np.uint16(groups[b])
            gain = (scores[b] - scores[a]) * (g != h)
            if statistic == SQUARES:
                slope = weights[g] * (2 * sums[g] + gain) - weights[h] * (2 * sums[h] - gain)
                change = gain * slope
            else:
                change = _of_sums(statistic, sums, weights, g, h, gain) - value
            is_kept = np.uint16(value + change > bar)
            value += change * is_kept
            sums[g] += gain * is_kept
            sums[h] -= gain * is_kept
            groups[a], groups[b] = g ^ (g ^ h) * is_kept, h ^ (g ^ h) * is_kept
            proposed, kept = proposed + (g != h), kept + (g != h and is_kept > 0)
        values[lane] = _of_sums(statistic, sums, weights, 0, 0, 0.0)
    return float(kept / max(proposed, 1))


@inner
def _of_sums(statistic: int, sums: Floats, weights: Floats, g: Any, h: Any, gain: float) -> float:
    """The statistic once group g has this `gain`, and group h that loss."""
    value, low, high = 0.0, math.inf, -math.inf
    first = sums[0] + gain * ((g == 0) - (h == 0))
    for i in range(len(sums)):
        own = sums[i] + gain * ((g == i) - (h == i))
        if statistic == SQUARES:
            value += weights[i] * own * own
        elif statistic == WEIGHTED:
            value += weights[i] * own
        elif statistic == LARGEST_D:
            for j in range(i):
                gap = weights[i] * own - weights[j] * (sums[j] + gain * ((g == j) - (h == j)))
                value = max(value, gap * gap / (weights[i] + weights[j]))
        elif i or statistic == RANGE:
            low, high = min(low, own), max(high, own)
    if statistic == RANGE:
        value = high - low
    elif statistic in (ABOVE_FIRST, AWAY_FROM_FIRST):
        value = high - first if statistic == ABOVE_FIRST else max(high - first, first - low)
    return math.sqrt(value) if statistic == LARGEST_D else value


def of_pairs(design: Groups, statistic: int, moments: Floats | None = None) -> Walk:
    """The walk of a `statistic` of the pairs, such as `TREND`.

    B is standardized by the `moments` of each pair, by [mean or deviation, group, group].
    """
    runs, sizes = _runs_of(scores_of(design)), np.array(design.sizes, float)
    k, length, integer = design.k, len(runs.firsts), integer_types(design)[0]
    scales = np.zeros((2, k, k)) if moments is None else moments

    def start(states: RandomStates) -> Arrangements:
        """All the observations begin in the first run, and are shifted to their own."""
        below = np.zeros((len(states), k, length + 1), integer)
        below[:, :, 1:] = sizes[:, None]
        one_run = np.array([np.outer(sizes, sizes), np.add.outer(sizes, sizes) ** 3])
        pairs = np.tile(one_run, (len(states), 1, 1, 1))
        _shift_to_runs(_random_groups(design, states), runs.of_place, below, pairs)
        return below, pairs

    def move(
        each: Arrangements, states: RandomStates, swaps: int, reach: int, bar: float
    ) -> tuple[Floats, float]:
        (below, pairs), values = each, np.empty(len(states))
        steps = *_propose(states, runs, swaps, reach), swaps, bar
        return values, _swap_in_pairs(below, pairs, *steps, runs, statistic, scales, values)

    work = _PER_SHIFTED_GROUP * k + _PER_SHIFTED_RUN * length + _PER_PAIR * k**2
    if statistic == LARGEST_B:
        work += _PER_TERM * (k - 1) * (design.observations + k * length)
    size = np.dtype(integer).itemsize * k * length + 16 * k**2
    return Walk(start, move, design.observations, length, 1e-9 * (_SWAP + work), size)


@kernel
def _shift_to_runs(groups: Counts, runs: Integers, below: Counts, pairs: Floats) -> None:
    for lane in range(len(groups)):
        for place in range(len(runs)):
            if runs[place]:
                _shift(below[lane], pairs[lane], groups[lane, place], 0, runs[place])


@inner
def _shift(below: Counts, pairs: Floats, g: int, source: int, target: int) -> None:
    """Move an observation of group g from one run to another.

    `pairs[0, g, h]` is twice the U of g against h, and `pairs[1, g, h]` is the sum of the cubes of
    the lengths of their runs.
    """
    own_source = below[g, source + 1] - below[g, source]
    own_target = below[g, target + 1] - below[g, target]
    for h in range(len(below)):
        gain = below[h, target] + below[h, target + 1] - below[h, source] - below[h, source + 1]
        pairs[0, g, h] += gain
        pairs[0, h, g] -= gain
        left = float(own_source + below[h, source + 1] - below[h, source])
        joined = float(own_target + below[h, target + 1] - below[h, target])
        pairs[1, g, h] += 3 * (joined * (joined + 1) - left * (left - 1))
        pairs[1, h, g] = pairs[1, g, h]
    between = below[g, min(source, target) + 1 : max(source, target) + 1]
    change = 1 if target < source else -1
    for run in range(len(between)):
        between[run] += change


@inner
def _group_at(below: Counts, run: int, earlier: int) -> int:
    """The group of an observation with so many `earlier` ones in its run, which is by groups."""
    g = 0
    for h in range(len(below)):
        earlier -= below[h, run + 1] - below[h, run]
        g += earlier >= 0
    return g


@kernel
def _swap_in_pairs(
    all_below: Counts, all_pairs: Floats,
    places: NDArray[np.uint32], points: Integers, swaps: int, bar: float,
    runs: _Runs, statistic: int, moments: Floats, values: Floats,
) -> float:  # fmt: skip
    proposed = accepted = 0
    of_place, starts, _, _ = runs
    for lane in range(len(points)):
        below, pairs = all_below[lane], all_pairs[lane]
        for swap in range(points[lane], points[lane] + swaps):
            a, b = places[swap, 0], places[swap, 1]
            r, s = of_place[a], of_place[b]
            g, h = _group_at(below, r, a - starts[r]), _group_at(below, s, b - starts[s])
            if g != h:
                _shift(below, pairs, g, r, s)
                _shift(below, pairs, h, s, r)
                proposed += 1
                if _of_pairs(statistic, below, pairs, moments) > bar:
                    accepted += 1
                else:
                    _shift(below, pairs, g, s, r)
                    _shift(below, pairs, h, r, s)
        values[lane] = _of_pairs(statistic, below, pairs, moments)
    return accepted / max(proposed, 1)


@inner
def _of_pairs(statistic: int, below: Counts, pairs: Floats, moments: Floats) -> float:
    value = 0.0 if statistic == TREND else -math.inf
    for h in range(1 if statistic in (STEEL_RISE, STEEL_EITHER) else len(below)):
        for g in range(h + 1, len(below)):
            n, m = float(below[g, -1]), float(below[h, -1])
            if statistic == TREND:
                value += pairs[0, g, h] / 2
            elif statistic == LARGEST_B:
                b = _part_of_b(below[g], below[h]) + _part_of_b(below[h], below[g])
                value = max(value, (b - moments[0, g, h]) / moments[1, g, h])
            else:  # z times abs(z)
                excess, spread = pairs[0, g, h] - n * m, max((n + m) ** 3 - pairs[1, g, h], 1.0)
                square = excess * (abs(excess) if statistic == STEEL_RISE else excess)
                value = max(value, 3 * square * (n + m) * (n + m - 1) / (n * m * spread))
    if statistic in (TREND, LARGEST_B):
        return value
    return math.copysign(math.sqrt(abs(value) * (2 if statistic == LARGEST_W else 1)), value)


@inner
def _part_of_b(own: Counts, other: Counts) -> float:
    """One group's terms of a pair's B, from the two groups' rows of `below`."""
    n, m, total = float(own[-1]), float(other[-1]), 0.0
    for run in range(len(own) - 1):
        rank = (float(own[run]) + own[run + 1] + other[run] + other[run + 1] + 1) / 2
        for r in range(own[run] + 1, own[run + 1] + 1):
            total += (n * rank - (n + m) * r) ** 2 / (r * (n + 1 - r))
    return total * (n + 1) ** 2 / (2 * n**2 * m * (n + m))
