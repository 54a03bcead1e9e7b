"""Midranks rescaled to small whole numbers, which are called scores."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Groups


@dataclass(frozen=True, eq=False)
class Scores:
    """The scores of a sample, in ascending order: `lengths[i]` observations have `values[i]`.

    A score is a midrank less the smallest midrank, measured in steps of `unit` half ranks. No
    statistic depends on the origin, and the largest possible step gives the fewest possible sums.
    """

    lengths: Integers
    values: Integers
    unit: int

    @cached_property
    def spread(self) -> int:
        """The number of observations times their sum of squares about the mean."""
        count = int(self.lengths.sum())
        tied = sum(length**3 - length for length in self.lengths[self.lengths > 1].tolist())
        return int(count * (count**3 - count - tied) // (3 * self.unit**2))

    def smallest_sum(self, count: Integers | int) -> Floats:
        """The sum of the `count` smallest scores."""
        return np.asarray(np.interp(count, *self._running_totals))

    @cached_property
    def _running_totals(self) -> tuple[Integers, Integers]:
        lengths = np.append(0, self.lengths)
        return lengths.cumsum(), (lengths * np.append(0, self.values)).cumsum()


def midrank_scores(runs: Sequence[int] | Integers, unit: int | None = None) -> Scores:
    """The scores of `runs` of equal values, in the given `unit` or else the largest possible."""
    lengths = np.asarray(runs, dtype=np.int64)
    half_ranks = 2 * lengths.cumsum() - lengths - lengths[0]
    unit = unit or int(np.gcd.reduce(half_ranks)) or 1
    return Scores(lengths, half_ranks // unit, unit)


def pooled_scores(design: Groups) -> Scores:
    return midrank_scores(design.run_lengths())
