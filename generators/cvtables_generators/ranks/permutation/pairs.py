"""Gives the midranks within every pair of groups, without ranking any pair separately.

For the current run of ties, `taken[g]` is the number of its observations that went to group g.
`balances[g]` is the number of that group's observations below the run, less the number above it.
Within the pair (g, h), the run's midrank is then (balances[g] + balances[h]) / 2 above the mean.
"""

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import inlined, kernel
from cvtables_generators.ranks.permutation.stream import Counts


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
