"""Makes a random arrangement by giving the observations to the groups, from the smallest up.

Each observation takes one of the places that are still open, at random. `bounds[g]` is the number
of open places in the groups before g. When the open place numbered p is taken, every bound above p
falls by one. That needs no branch and no lookup, so many lanes can do it at once.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.permutation.stream import Counts, States, below, uniform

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
    return np.fromiter(map(math.lgamma, range(1, pool.sizes.sum() + 2)), np.float64)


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
    states: States, length: int, log_factorials: Floats | None, picks: Counts, bounds: Counts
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
    states: States, lane: int, marked: int, total: int, taken: int, log_factorials: Floats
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
