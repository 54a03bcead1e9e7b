"""Counting in the table of all sums of two sorted samples, without building it."""

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel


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
