"""Order statistics of all the sums of two samples, found without building their table."""

import itertools
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.engines.combinatorics import every_choice


@dataclass(frozen=True, eq=False)
class _Cut:
    """In each row, the `columns` whose sums are at most `level`; with their number and weight."""

    level: float
    columns: Integers
    cells: int
    weight: int


class SumTable:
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
        """The sum of this `rank`; -inf for the rank 0, and inf beyond the last."""
        if not 0 < rank <= self._cuts[1].weight:
            return np.inf if rank else -np.inf
        below, above = bracket = self._bracket(rank)
        if bracket not in self._sorted:
            self._sorted[bracket] = self._between(below, above)
        sums, weights = self._sorted[bracket]
        return float(sums[np.searchsorted(weights, rank - below.weight)])

    def _bracket(self, rank: int) -> tuple[_Cut, _Cut]:
        """Two cuts around a rank with few cells between: by interpolation, guarded by halving."""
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
        rows, columns = every_choice(below.columns, above.columns - below.columns)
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


@kernel
def count_in_rows(x: Floats, y: Floats, level: float, counts: Integers) -> None:
    """For each x, count the y that are at most `level` less it. Both must be ascending."""
    row, column = 0, len(y)
    while row < len(x) and column > 0:
        counts[row] = column
        # Without a branch, since which way the walk turns cannot be foreseen.
        above = y[column - 1] > level - x[row]
        column -= above
        row += 1 - above
    for rest in range(row, len(x)):
        counts[rest] = 0
