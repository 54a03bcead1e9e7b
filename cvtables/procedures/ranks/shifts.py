"""Hodges and Lehmann's estimates of shift, and the intervals that go with Wilcoxon's tests.

Both are order statistics of a table of sums: of x - y for two groups, and of Walsh's averages
for paired differences. A large table is searched without being built.
"""

import itertools
from dataclasses import dataclass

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
    found = np.empty(ranks.shape)
    for index in np.ndindex(ranks.shape[:-1]):
        table = _SumTable(x[index], -y[index], walsh=False)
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
        for row, own in enumerate(halves):
            table = _SumTable(own, own, walsh=True)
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


@dataclass(frozen=True, eq=False)
class _Cut:
    """In each row, the `columns` whose sums are at most `level`; with their number and weight."""

    level: float
    columns: Integers
    cells: int
    weight: int


class _SumTable:
    """The sums of distinct x and distinct y, each weighted by how often it occurs.

    With `walsh` the diagonal counts once more, so that every Walsh average counts twice.
    """

    def __init__(self, x: Floats, y: Floats, walsh: bool) -> None:
        self._x, self._x_counts = _distinct(x)
        self._y, self._y_counts = _distinct(y)
        self._y_below = np.append(0, np.cumsum(self._y_counts))
        self._walsh = walsh
        self._rows = np.arange(len(self._x))
        self._band = (len(self._x) + len(self._y)) // 8 + 1000
        self._cuts = [
            self._cut(self._x[0] + self._y[0], np.zeros_like(self._rows)),
            self._cut(self._x[-1] + self._y[-1], np.full_like(self._rows, len(self._y))),
        ]
        self._sorted: dict[tuple[_Cut, _Cut], tuple[Floats, Integers]] = {}

    def select(self, rank: int) -> float:
        if not 0 < rank <= self._cuts[1].weight:
            return np.inf if rank else -np.inf
        below, above = bracket = self._bracket(rank)
        if bracket not in self._sorted:
            self._sorted[bracket] = self._between(below, above)
        sums, weights = self._sorted[bracket]
        return float(sums[np.searchsorted(weights, rank - below.weight)])

    def _bracket(self, rank: int) -> tuple[_Cut, _Cut]:
        """Two cuts around a rank with few cells between: by interpolation, guarded by halving."""
        from cvtables_generators.ranks.pairwise.sorted_sums import count_in_rows

        for step in itertools.count():
            below = max((c for c in self._cuts if c.weight < rank), key=_position)
            above = min((c for c in self._cuts if c.weight >= rank), key=_position)
            cells, middle = above.cells - below.cells, below.level / 2 + above.level / 2
            if cells <= self._band or not below.level < middle < above.level:
                break
            share = (rank - below.weight) / (above.weight - below.weight)
            # Aim a little toward the farther cut, so that the new one takes its place.
            share += self._band / (4 * cells) * (1 if share < 0.5 else -1)
            level = (1 - share) * below.level + share * above.level
            if step % 4 == 3 or not below.level < level < above.level:
                level = middle
            columns = np.empty_like(self._rows)
            count_in_rows(self._x, self._y, level, columns)
            self._cuts.append(self._cut(level, columns))
        return below, above

    def _cut(self, level: float, columns: Integers) -> _Cut:
        in_row = self._y_below[columns] + (columns > self._rows if self._walsh else 0)
        return _Cut(float(level), columns, int(columns.sum()), int(self._x_counts @ in_row))

    def _between(self, below: _Cut, above: _Cut) -> tuple[Floats, Integers]:
        """The sums between two cuts in ascending order, and their cumulative weights."""
        widths = above.columns - below.columns
        rows = np.repeat(self._rows, widths)
        columns = np.arange(len(rows)) + (above.columns - np.cumsum(widths))[rows]
        weights = self._x_counts[rows] * (self._y_counts[columns] + self._walsh * (rows == columns))
        sums = self._x[rows] + self._y[columns]
        order = np.argsort(sums)
        return sums[order], np.cumsum(weights[order])


def _distinct(values: Floats) -> tuple[Floats, Integers]:
    """As `numpy.unique` with its counts, but quick for a sample that is already in order."""
    ascending = np.sort(values, kind="stable")
    lasts = np.append(np.flatnonzero(ascending[1:] != ascending[:-1]), len(values) - 1)
    return ascending[lasts], np.diff(lasts, prepend=-1)


def _position(cut: _Cut) -> tuple[int, float]:
    return cut.cells, cut.level
