"""Random arrangements of the ranks, many at once.

A *draw* is one random arrangement. The draws of a seed are numbered, and each has its own
SplitMix64 generator (Steele, Lea and Flood, 2014), so a result does not depend on how the work is
divided. That generator keeps one word of state and never branches. Many draws can therefore run
side by side with vector instructions, each in its own *lane*: the last axis of every working array.

An arrangement is made by shuffling, or by *dealing* the observations to the groups from the
smallest up. Each observation then takes one of the places that are still open, at random.
`bounds[g]` is the number of open places in the groups before g. When the open place numbered p is
taken, every bound above p falls by one, which needs no branch and no lookup.
"""

import hashlib
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import inlined, kernel
from cvtables_generators.ranks.designs import Design, Groups
from cvtables_generators.ranks.engines.combinatorics import log_factorials_to

RandomStates = NDArray[np.uint64]
Counts = NDArray[np.signedinteger[Any]]

_GOLDEN_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)
_HALF = np.uint64(32)
_LOW_HALF = np.uint64(2**32 - 1)


def stream_key(seed: int, design: Design) -> RandomStates:
    """Two words that tell this stream from that of any other seed or design."""
    if isinstance(design, Groups):
        numbers = [0, design.k, *design.sizes, *(design.ties or ())]
    else:
        numbers = [1, design.k, design.blocks, *(run for runs in design.ties or () for run in runs)]
    digest = hashlib.sha256(np.array([seed, *numbers], "<u8").tobytes()).digest()
    return np.frombuffer(digest, "<u8", 2).astype(np.uint64)


@kernel
def seed_draws(key: RandomStates, first: np.uint64, states: RandomStates) -> None:
    """Start a generator in each of `states`, for the draws numbered from `first`."""
    offset, mask = key[0] + first * _GOLDEN_STEP, key[1]
    for i in range(len(states)):
        states[i] = _scramble(_scramble(offset + np.uint64(i) * _GOLDEN_STEP) ^ mask)


@kernel
def _scramble(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(30))) * _FIRST_MULTIPLIER
    word = (word ^ (word >> np.uint64(27))) * _SECOND_MULTIPLIER
    return word ^ (word >> np.uint64(31))


@inlined
def _next_word(states: RandomStates, lane: int) -> np.uint64:
    states[lane] += _GOLDEN_STEP
    return _scramble(states[lane])


@inlined
def uniform(states: RandomStates, lane: int) -> float:
    """A number strictly between 0 and 1."""
    return (float(_next_word(states, lane) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def below(states: RandomStates, lane: int, bound: int) -> np.uint64:
    """An integer in 0..bound-1, each with a chance within 2^-64 of 1 / bound."""
    word, scale = _next_word(states, lane), np.uint64(bound) & _LOW_HALF
    return ((word >> _HALF) * scale + ((word & _LOW_HALF) * scale >> _HALF)) >> _HALF


@kernel
def shuffle(states: RandomStates, items: Counts, picks: Counts, shuffled: Counts) -> None:
    """Fill each lane (column) of `shuffled` with `items` in random order."""
    for lane in range(len(states)):
        shuffled[0, lane] = items[0]
    for i in range(1, len(items)):
        for lane in range(len(states)):
            picks[lane] = below(states, lane, i + 1)
        item = items[i]
        for lane in range(len(states)):
            place = np.uint32(picks[lane])
            shuffled[i, lane] = shuffled[place, lane]
            shuffled[place, lane] = item


Sampler = Callable[[RandomStates], Floats]
"""Takes random generators of shape (batches, lanes), and gives (statistics, batches, lanes) values.

It may be called from several threads at once.
"""


LONG_RUN = 400
"""From this length on, it is faster to share a run by one hypergeometric draw for each group."""

# Stadlober's (1990) constants for an envelope that covers every hypergeometric distribution.
_HAT_SLOPE = 2 * math.sqrt(2 / math.e)
_HAT_BASE = 3 - 2 * math.sqrt(3 / math.e)


class Pool(NamedTuple):
    """A design as arrays for the kernels: the sizes of the groups, and the lengths of the runs."""

    sizes: Integers
    runs: Integers


def pool_of(design: Groups) -> Pool:
    return Pool(np.array(design.sizes, np.int64), design.run_lengths())


def integer_types(design: Groups) -> tuple[DTypeLike, DTypeLike]:
    """The types for counts of observations, and for sums that stay below twice a count squared.

    The narrowest that fit are used, since they put twice as many lanes in a vector.
    """
    return (np.int16, np.int32) if design.observations < 2**15 else (np.int32, np.int64)


def log_factorials_for(pool: Pool) -> Floats | None:
    """The log factorials that hypergeometric draws need, or None if the design has no long run.

    Given None, numba does not compile the code for long runs at all.
    """
    if pool.runs.max() < LONG_RUN:
        return None
    return log_factorials_to(pool.sizes.sum())


@kernel
def open_places(sizes: Integers, bounds: Counts) -> None:
    """Start a new arrangement in every lane, with all places open."""
    total = 0
    for g in range(len(sizes)):
        total += sizes[g]
        for lane in range(bounds.shape[1]):
            bounds[g + 1, lane] = total


@kernel
def deal_run(
    states: RandomStates, length: int, log_factorials: Floats | None, picks: Counts, bounds: Counts
) -> None:
    """Give `length` more observations to the groups, in each lane."""
    k = len(bounds) - 1
    if log_factorials is not None and length >= LONG_RUN:
        for lane in range(len(states)):
            total, dealt, passed = bounds[k, lane], 0, 0
            for g in range(1, k + 1):
                room = bounds[g, lane] - passed
                dealt += hypergeometric(
                    states, lane, room, total - passed, length - dealt, log_factorials
                )
                passed += room
                bounds[g, lane] -= dealt
        return
    for _ in range(length):
        left = bounds[k, 0]
        for lane in range(len(states)):
            picks[lane] = below(states, lane, left)
        for g in range(1, k + 1):
            for lane in range(len(states)):
                bounds[g, lane] -= picks[lane] < bounds[g, lane]


@kernel
def hypergeometric(
    states: RandomStates, lane: int, marked: int, total: int, taken: int, log_factorials: Floats
) -> int:
    """Draw the number of `marked` items in a random sample of `taken` from `total`.

    This is the ratio-of-uniforms method.
    """
    spare = total - marked - taken
    least, most = max(0, -spare), min(marked, taken)
    if least == most:
        return least
    mean = taken * marked / total
    variance = mean * (1 - marked / total) * (total - taken) / (total - 1)
    width = _HAT_SLOPE * math.sqrt(variance + 0.5) + _HAT_BASE
    mode = (taken + 1) * (marked + 1) // (total + 2)
    while True:
        height = uniform(states, lane)
        point = mean + 0.5 + width * (uniform(states, lane) - 0.5) / height
        if not least <= point < most + 1:
            continue
        count = int(point)
        log_ratio = (
            (log_factorials[mode] - log_factorials[count])
            + (log_factorials[marked - mode] - log_factorials[marked - count])
            + (log_factorials[taken - mode] - log_factorials[taken - count])
            + (log_factorials[spare + mode] - log_factorials[spare + count])
        )
        if 2 * math.log(height) <= log_ratio:
            return count


def dealing_arrays(design: Groups, states: RandomStates) -> tuple[Counts, Counts, Counts]:
    """The picks and bounds of a deal, and the bounds before the latest run."""
    lanes, count = states.shape[1], integer_types(design)[0]
    bounds, before = (lane_array(count, design.k + 1, lanes) for _ in range(2))
    return lane_array(count, lanes), bounds, before


@kernel
def deal_next_run(
    states: RandomStates, length: int, log_factorials: Floats | None,
    picks: Counts, bounds: Counts, before: Counts,
) -> None:  # fmt: skip
    """As `deal_run`, but first keep a copy of the `bounds` in `before`."""
    for g in range(1, len(bounds)):
        for lane in range(len(states)):
            before[g, lane] = bounds[g, lane]
    deal_run(states, length, log_factorials, picks, bounds)


def either_side(sampler: Sampler, total: int, sides: int) -> Sampler:
    """With two `sides`, draws the larger of a statistic and `total` less it."""

    def sample(states: RandomStates) -> Floats:
        values = sampler(states)
        return np.maximum(values, total - values)

    return sample if sides == 2 else sampler


MOST_FOR_SHORT_COUNTS = 255
"""This many observations make fewer than 2^15 pairs, so the counts fit 16 bits."""
WinArrays = tuple[Counts, Counts, Counts]


def fits_short_counts(design: Groups) -> bool:
    """Whether `count_wins` can deal this design."""
    return design.ties is None and design.observations <= MOST_FOR_SHORT_COUNTS


def win_arrays(k: int, lanes: int) -> WinArrays:
    picks, bounds = lane_array(np.int16, lanes), lane_array(np.int16, k + 1, lanes)
    return picks, bounds, lane_array(np.int16, k + 1, k + 1, lanes)


@kernel
def count_wins(states: RandomStates, sizes: Integers, first: int, work: WinArrays) -> None:
    """Deal a small untied design as `deal_run` does, but quicker, with 16-bit counts.

    For h <= g, `above[g, h]` counts the pairs in which an observation of the first h groups is at
    least as large as one of the first g groups. Every rank sum and every Mann-Whitney U is a
    difference of these counts. They are filled from the row `first` on.
    """
    picks, bounds, above = work
    k, lanes, last = len(sizes), len(states), above[-1]
    open_places(sizes, bounds)
    for g in range(first, k + 1):
        within = bounds[g, 0] * (bounds[g, 0] + 1) // 2
        for h in range(1, g + 1):
            for lane in range(lanes):
                above[g, h, lane] = within if h == g else 0
    for left in range(bounds[k, 0], 0, -1):
        for lane in range(lanes):
            picks[lane] = below(states, lane, left)
        for g in range(max(first, 2), k):
            row = above[g]
            for h in range(1, g):
                for lane in range(lanes):
                    row[h, lane] += bounds[h, lane] * (picks[lane] < bounds[g, lane])
        for g in range(1, k):
            for lane in range(lanes):
                bound = bounds[g, lane]
                bounds[g, lane] = bound - (picks[lane] < bound)
                last[g, lane] += bound
