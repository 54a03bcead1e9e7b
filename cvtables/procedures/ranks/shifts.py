"""Hodges and Lehmann's estimates of shift, and the intervals that go with Wilcoxon's tests.

Both are order statistics of a table of sums: of x - y for two groups, and of Walsh's averages
for paired differences. A large table is searched without being built.
"""

import numpy as np

from cvtables.procedures.batch import portions
from cvtables.procedures.outcome import Differences
from cvtables.results import STATISTIC_ROUNDING
from cvtables_generators.arrays import Floats, Integers

MOST_BUILT = 40_000
"""Up to this many sums, sorting them all is quicker than the search."""


def wanted_ranks(count: Floats | int, margin: Floats) -> Integers:
    """The ranks, among `count` sums, of the lower limit, the two middle ones and the upper limit.

    The test rejects a shift once the sums above it are `margin` more or fewer than half. Ranks
    0 and count + 1 are the limits of a test that can never reject.
    """
    least = np.nan_to_num(margin * (1 - STATISTIC_ROUNDING), nan=np.inf)
    low = np.clip(np.floor(count / 2 - least) + 1, 0, (count + 1) // 2)
    ranks = np.broadcast_arrays(low, (count + 1) // 2, count // 2 + 1, count + 1 - low)
    return np.stack(ranks, axis=-1).astype(np.int64)


def order_statistics(ascending: Floats, ranks: Integers) -> Floats:
    """Along the last axis, with -inf before the first value and inf after the last."""
    edge = np.full((*ascending.shape[:-1], 1), np.inf)
    return np.take_along_axis(np.concatenate([-edge, ascending, edge], axis=-1), ranks, axis=-1)


def ordered_differences(x: Floats, y: Floats, ranks: Integers) -> Floats:
    """Order statistics of all x - y. The samples and the ranks lie along the last axes."""
    if x.shape[-1] * y.shape[-1] <= MOST_BUILT:
        differences = (x[..., :, None] - y[..., None, :]).reshape(*x.shape[:-1], -1)
        return order_statistics(np.sort(differences, axis=-1), ranks)
    from cvtables_generators.ranks.sum_table import SumTable

    found = np.empty(ranks.shape)
    for index in np.ndindex(ranks.shape[:-1]):
        table = SumTable(x[index], -y[index], walsh=False)
        found[index] = [table.select(rank) for rank in ranks[index].tolist()]
    return found


def ordered_walsh_averages(differences: Floats, ranks: Integers) -> Floats:
    """Order statistics of the averages of any two of a sample's values, or of one twice.

    The samples and the ranks lie along the last axes.
    """
    n = differences.shape[-1]
    halves, wanted = differences.reshape(-1, n) / 2, ranks.reshape(-1, ranks.shape[-1])
    found = np.empty(wanted.shape)
    if n**2 <= MOST_BUILT:
        first, second = np.triu_indices(n)
        for rows in portions(np.arange(len(halves)), len(first)):
            averages = halves[rows].take(first, axis=1) + halves[rows].take(second, axis=1)
            found[rows] = order_statistics(np.sort(averages), wanted[rows])
    else:
        from cvtables_generators.ranks.sum_table import SumTable

        for row, own in enumerate(halves):
            table = SumTable(own, own, walsh=True)
            found[row] = [table.select(2 * rank) for rank in wanted[row].tolist()]
    return found.reshape(ranks.shape)


def interval(ordered: Floats, direction: int, with_limits: bool) -> Differences:
    """The estimates and their limits, from the order statistics of the `wanted_ranks`."""
    low, high = ordered[..., 0], ordered[..., 3]
    estimate = ordered[..., 1] / 2 + ordered[..., 2] / 2
    if not with_limits:
        return Differences(estimate)
    unbounded = np.where(np.isnan(estimate), np.nan, np.inf)
    return Differences(
        estimate, -unbounded if direction < 0 else low, unbounded if direction > 0 else high
    )
