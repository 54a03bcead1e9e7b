"""What the random draws of W and of B share: three ways to rank every pair at once.

*Dealing* and *shuffling* follow the runs of ties from the smallest up. For the current run,
`taken[g]` is the number of its observations that went to group g. `balances[g]` is the number of
that group's observations below the run, less the number above it. Within the pair (g, h), the run's
midrank is then (balances[g] + balances[h]) / 2 above the mean.

*Packing* suits small untied designs, and holds the counts of all groups in one integer. As the
ranks are dealt, that integer is copied to `seen[g * n + r - 1]` when group g gets its r-th
observation, where n is the largest size. The terms of every pair are then read from these copies.
So an observation needs work for each group, and not for each pair of groups.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import inlined, kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines.arrangements import Counts, RandomStates, below
from cvtables_generators.ranks.engines.drawing import (
    PER_PAIR_IN_LANES,
    Pace,
    dealing_nanoseconds,
    is_dealt,
    shuffling_nanoseconds,
)

# With more copies than this, those of a batch of lanes outgrow the processor's caches.
_MOST_COPIES = 2048

_MOST_GROUPS_DEALT = 18

# Nanoseconds, fitted to timings of one core with 512-bit vectors.
_PACK, _PER_PRESENT_GROUP, _PER_PAIR = 1.0, 20.0, 2.0

Way = Literal["dealing", "packing", "shuffling"]


@dataclass(frozen=True)
class Rates:
    """The nanoseconds that one statistic takes for each unit of its work.

    `pair_passes(design, length)` is how often dealing a run of that length goes over the pairs.
    """

    per_run_and_group: float
    per_run_and_pair: float
    pair_passes: Callable[[Groups, int], int]
    packing_per_group: float
    per_row_entry: float
    moments_per_level: float = 0.0


def way_for(design: Groups) -> Way:
    """The quickest way to rank the pairs of this design."""
    if fits_packing(design):
        return "packing"
    return "dealing" if is_dealt(design, _MOST_GROUPS_DEALT) else "shuffling"


def pace(rates: Rates, design: Groups) -> Pace:
    """The pace of a statistic with these `rates`, in the way that suits the design."""
    k, observations, pairs = design.k, design.observations, math.comb(design.k, 2)
    way, run_counts = way_for(design), design.run_counts().items()
    if way == "packing":
        nanoseconds = observations * (_PACK + rates.packing_per_group * k)
        return Pace(nanoseconds, 8 * k * (design.sizes[-1] + 4))
    if way == "shuffling":
        present = sum(runs * k * (1 - (1 - 1 / k) ** length) for length, runs in run_counts)
        nanoseconds = shuffling_nanoseconds(observations) + _PER_PAIR * pairs
        nanoseconds += present * (_PER_PRESENT_GROUP + rates.per_row_entry * k)
        return Pace(nanoseconds, 4 * observations + 24 * k + 32 * pairs)
    nanoseconds = dealing_nanoseconds(design) + PER_PAIR_IN_LANES * pairs
    for length, runs in run_counts:
        each = k * rates.per_run_and_group
        each += rates.pair_passes(design, length) * pairs * rates.per_run_and_pair
        if length > 1:
            each += k * rates.moments_per_level * math.log2(2 + length / k)
        nanoseconds += runs * each
    return Pace(nanoseconds, 48 * k + 16 * pairs)


def labels_of(sizes: Integers) -> Counts:
    return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)


@kernel
def start_balances(sizes: Integers, taken: Floats, balances: Floats) -> None:
    for g in range(len(sizes)):
        for lane in range(balances.shape[1]):
            taken[g, lane], balances[g, lane] = 0.0, -sizes[g]


@kernel
def read_dealt_run(sizes: Integers, bounds: Counts, taken: Floats, balances: Floats) -> None:
    """Move `taken` and `balances` on to the run that has just been dealt."""
    for g in range(len(sizes)):
        size = float(sizes[g])
        for lane in range(balances.shape[1]):
            after = size - 2.0 * np.int32(bounds[g + 1, lane] - bounds[g, lane])
            count = 0.5 * (after - balances[g, lane] - taken[g, lane])
            taken[g, lane], balances[g, lane] = count, after - count


@inlined
def read_shuffled_run(
    labels: Counts, present: Integers, earlier: int, taken: Floats, balances: Floats
) -> int:
    """Move one draw's `taken` and `balances` on to the run with these `labels`.

    `present` lists the groups that are in the run. Their number is returned; it was `earlier`.
    """
    for i in range(earlier):
        balances[present[i]] += taken[present[i]]
        taken[present[i]] = 0.0
    found = 0
    for g in labels:
        if taken[g] == 0:
            present[found] = g
            found += 1
        taken[g] += 1
        balances[g] += 1
    return found


def fits_packing(design: Groups) -> bool:
    k, n = design.k, design.sizes[-1]
    return design.ties is None and k * n.bit_length() < 64 and k * n <= _MOST_COPIES


def packing_arrays(design: Groups, lanes: int) -> tuple[Counts, Integers]:
    seen = lane_array(np.int64, design.k * design.sizes[-1] + 1, lanes)
    return lane_array(np.int16, design.k + 1, lanes), seen


@kernel
def deal_packed(
    states: RandomStates, sizes: Integers, bits: int, bounds: Counts, seen: Integers
) -> None:
    """Deal as `deal_run` does. The last rows hold each lane's pick, group and counts."""
    k, lanes, total = len(sizes), len(states), 0
    stride, mask, counts = sizes[k - 1], (1 << bits) - 1, len(seen) - 1
    for g in range(k):
        total += sizes[g]
        for lane in range(lanes):
            bounds[g, lane] = total
            seen[counts, lane] = 0
    for left in range(total, 0, -1):
        for lane in range(lanes):
            bounds[k, lane], bounds[k - 1, lane] = below(states, lane, left), k - 1
        for g in range(k - 1):
            for lane in range(lanes):
                passed = bounds[k, lane] < bounds[g, lane]
                bounds[g, lane] -= passed
                bounds[k - 1, lane] -= passed
        for lane in range(lanes):
            g, word = bounds[k - 1, lane], seen[counts, lane]
            bounds[k, lane] = g * stride + (word >> g * bits & mask)
            seen[counts, lane] = word + (1 << g * bits)
        for lane in range(lanes):
            seen[np.uint16(bounds[k, lane]), lane] = seen[counts, lane]


def pairs_of_sizes(sizes: tuple[int, ...]) -> list[tuple[int, int]]:
    counts = Counter(sizes)
    return [(n, m) for n in counts for m in counts if n < m or (n == m and counts[n] > 1)]
