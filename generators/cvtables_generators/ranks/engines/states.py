"""Counts the arrangements for each vector of score sums that occurs, in a hash table.

This suits many groups, long runs of ties, and blocks, where a dense array would be mostly empty.
Each group has a code, a whole number whose low bits hold its sum of scores and whose high bits hold
its room: the number of observations that it still lacks. A state is the codes of all groups. They
are sorted among groups of equal size, so one state stands for every relabelling of those groups.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.engines.scores import BYTES_PER_KEY
from cvtables_generators.work import Cost, Progress, unobserved

WORD_BITS = 63
"""The bits used in each of a state's two words. An empty slot of the table is negative."""

CHUNK = 1 << 15
"""The number of combinations of a state and a move in one call of the kernel."""

LOAD = 0.6
"""The largest share of a hash table that is filled. Beyond it, linear probing slows quickly."""

START = 2.0**800
"""The count of the first state. A large power of two keeps tiny shares of it from underflowing."""

BYTES_PER_STATE = 24 + max(3 * 24 / LOAD, BYTES_PER_KEY)
"""The peak memory of one state.

That is the previous step's entry, plus either a hash table and one of twice its size while it
grows, or the final list of keys and counts.
"""


MOST_GROUPS = 42
"""A state has 126 bits, and each group needs at least three of them."""
BYTES_PER_ESTIMATED_STATE = 1.5 * BYTES_PER_STATE
"""This includes a margin, since the number of states is only an estimate."""
WORKING_BYTES = 3e8
"""The memory of the compiler and of the batches being processed, whatever the design."""
HOPELESS_BYTES = 1e12
"""A count that needs more is not started, whatever the caller allows."""
# Measured on one core of an AMD EPYC.
SECONDS_PER_SORTED_KEY = 6e-8
SECONDS_PER_DEAL = 4e-5
SECONDS_PER_MOVE_AND_GROUP = 8e-9
COUNTING_AND_READING = (0.9, 0.1)
"""The shares of the progress bar for counting arrangements, and for finding the distribution."""


def too_large(statistic: str) -> ValueError:
    return ValueError(f"this design is too large to count {statistic} exactly; use permutations")


def require_countable(statistic: str, cost: Cost) -> None:
    """Refuse a count that is impossible, or that needs more memory than any machine has."""
    if math.isinf(cost.seconds) or cost.bytes > HOPELESS_BYTES:
        raise too_large(statistic)


def filled_share(k: int) -> float:
    """The share of a lattice's cells that are possible vectors of sums, for k equal groups."""
    return float((k / (k - 1)) ** (k - 1) / k)


@dataclass(frozen=True)
class Packing:
    """The layout of states, for groups of ascending `sizes` and sums up to `largest_sum`."""

    sizes: tuple[int, ...]
    largest_sum: int

    @property
    def sum_bits(self) -> int:
        return self.largest_sum.bit_length()

    @property
    def code_bits(self) -> int:
        return self.sum_bits + self.sizes[-1].bit_length()

    @property
    def fits(self) -> bool:
        return len(self.sizes) <= 2 * (WORD_BITS // self.code_bits)


class States:
    """The states after some runs have been dealt, with the number of arrangements of each.

    At first no group has any room, so call `make_room` before `deal`.
    """

    def __init__(self, packing: Packing, count: float = START) -> None:
        sizes, bits = packing.sizes, packing.code_bits
        self._sum_bits, self._mask = packing.sum_bits, (1 << bits) - 1
        self._sizes = np.array(sizes, dtype=np.int64)
        word, place = np.divmod(np.arange(len(sizes)), WORD_BITS // bits)
        first_alike = [sizes.index(size) for size in sizes]
        self._layout = np.array([word, place * bits, first_alike], dtype=np.int64)
        # An entry is two words and a float's bits, so that a look-up touches one cache line.
        self._entries = np.zeros((1, 3), dtype=np.int64)
        self._counts[0] = count

    def __len__(self) -> int:
        return len(self._entries)

    @property
    def _counts(self) -> Floats:
        return self._entries.view(np.float64)[:, 2]

    def make_room(self) -> None:
        """Give each group room for as many observations as its size. All must be full now."""
        words, shifts, _ = self._layout
        rooms = self._sizes << (shifts + self._sum_bits)
        for word in (0, 1):
            self._entries[:, word] += rooms[words == word].sum()

    def rescale(self) -> None:
        """Bring the largest count back near `START`, by a power of two, which rounds nothing."""
        self._counts[:] *= math.ldexp(START, -math.frexp(self._counts.max())[1])

    def deal(self, score: int, splits: Integers, ways: Floats, progress: Progress) -> None:
        """Give out one run of observations that all have this `score`.

        Each row of `splits` says how many go to each group, which can happen in so many `ways`. A
        row is skipped for a state in which some group lacks the room.
        """
        pairs, room_unit = len(self) * len(splits), 1 << self._sum_bits
        batch = np.empty((min(pairs, CHUNK), 3), dtype=np.int64)
        table, filled = _empty_table(len(self) + len(batch)), 0
        for first in range(0, pairs, CHUNK):
            found = _successors(
                self._entries, self._entries.view(np.float64), self._layout, self._mask,
                room_unit, score, splits, ways,
                first, min(first + CHUNK, pairs), batch, batch.view(np.float64),
            )  # fmt: skip
            if filled + found > LOAD * len(table):
                table = _grown(table, progress, first / pairs)
            filled += _enter(table, batch[:found])
            progress(first / pairs)
        self._entries = table.compress(table[:, 0] >= 0, axis=0)

    def unpacked(
        self, progress: Progress = unobserved
    ) -> Iterator[tuple[Integers, Integers, Floats]]:
        """The rooms, the sums and the counts, in batches, with a column for each state."""
        words, shifts, _ = self._layout
        for first in range(0, len(self), CHUNK):
            progress(first / len(self))
            codes = self._entries[first : first + CHUNK].T[words] >> shifts[:, None] & self._mask
            sums = codes & ((1 << self._sum_bits) - 1)
            yield codes >> self._sum_bits, sums, self._counts[first : first + CHUNK]


def _empty_table(entries: int) -> Integers:
    return np.full((1 << int(entries / LOAD).bit_length(), 3), -1, dtype=np.int64)


def _grown(table: Integers, progress: Progress, done: float) -> Integers:
    larger = np.full((2 * len(table), 3), -1, dtype=np.int64)
    for first in range(0, len(table), CHUNK):
        _enter(larger, table[first : first + CHUNK])
        progress(done)
    return larger


def _enter(table: Integers, entries: Integers) -> int:
    return _add_entries(table, table.view(np.float64), entries, entries.view(np.float64))


@kernel
def _successors(
    entries: Integers, counts: Floats, layout: Integers, mask: int,
    room_unit: int, score: int, splits: Integers, ways: Floats,
    first: int, last: int, out: Integers, out_counts: Floats,
) -> int:  # fmt: skip
    """Write the new states for the (state, move) combinations numbered from `first` to `last`."""
    k, width = layout.shape[1], len(splits)
    old, new = np.empty(k, np.int64), np.empty(k, np.int64)
    found = 0
    for state in range(first // width, (last - 1) // width + 1):
        for group in range(k):
            old[group] = entries[state, layout[0, group]] >> layout[1, group] & mask
        for move in range(max(0, first - state * width), min(width, last - state * width)):
            signs = 0
            for group in range(k):
                signs |= old[group] - splits[move, group] * room_unit
            if signs < 0:  # a group has no room
                continue
            for group in range(k):
                code, place = old[group] + splits[move, group] * (score - room_unit), group
                while place > layout[2, group] and new[np.uint64(place - 1)] > code:
                    new[np.uint64(place)] = new[np.uint64(place - 1)]
                    place -= 1
                new[np.uint64(place)] = code
            low = high = 0
            for group in range(k):
                if layout[0, group]:
                    high |= new[group] << layout[1, group]
                else:
                    low |= new[group] << layout[1, group]
            out[found, 0], out[found, 1] = low, high
            out_counts[found, 2] = counts[state, 2] * ways[move]
            found += 1
    return found


@kernel
def _add_entries(table: Integers, totals: Floats, entries: Integers, counts: Floats) -> int:
    """Add the counts of `entries` to the table, and return how many states were new."""
    golden, half = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)
    mask, new = np.uint64(len(table) - 1), 0
    for entry in range(len(entries)):
        low, high = entries[entry, 0], entries[entry, 1]
        if low < 0:
            continue
        mixed = (np.uint64(low) + np.uint64(high) * golden) * golden
        mixed = (mixed ^ mixed >> half) * golden
        slot = (mixed ^ mixed >> half) & mask
        while table[slot, 0] >= 0 and (table[slot, 0] != low or table[slot, 1] != high):
            slot = (slot + np.uint64(1)) & mask
        if table[slot, 0] < 0:
            table[slot, 0], table[slot, 1], totals[slot, 2] = low, high, 0.0
            new += 1
        totals[slot, 2] += counts[entry, 2]
    return new
