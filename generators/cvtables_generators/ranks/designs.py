"""The designs that rank statistics are computed on."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Integers

Sizes = tuple[int, ...]
"""The size of each group."""


@dataclass(frozen=True)
class Groups:
    """Independent groups of the given `sizes`.

    The sizes are in the standard order of the statistic at hand (see `RankStatistic.order`), which
    is ascending for a statistic that treats all groups alike.

    `ties` holds the length of each run of equal values in the pooled sample, from the smallest
    value to the largest: 1, 2, 2, 5 gives (1, 2, 1). It is None where all values differ.
    """

    sizes: tuple[int, ...]
    ties: tuple[int, ...] | None = None

    def __str__(self) -> str:
        if self.balanced:
            return f"{self.k} groups of {self.sizes[0]:,}"
        if self.k > 8:
            return f"{self.k} groups of {min(self.sizes):,} to {max(self.sizes):,}"
        return "sizes " + ",".join(map(str, self.sizes))

    @property
    def k(self) -> int:
        return len(self.sizes)

    @property
    def observations(self) -> int:
        return sum(self.sizes)

    @property
    def balanced(self) -> bool:
        return self.sizes.count(self.sizes[0]) == len(self.sizes)

    @property
    def replication(self) -> int:
        """The fewest observations that any group has."""
        return min(self.sizes)

    def run_lengths(self) -> Integers:
        """The length of each run of equal values. Without ties, each observation is a run."""
        return np.array(self.ties or np.ones(self.observations), np.int64)

    def run_counts(self) -> dict[int, int]:
        """The number of runs of each length."""
        return Counter(self.ties) if self.ties else {1: self.observations}


@dataclass(frozen=True)
class Blocks:
    """`k` treatments, ranked within each of `blocks` complete blocks.

    `ties` holds, in sorted order, the runs of equal values of each block that has any (as in
    `Groups`); the other blocks have none. It is None where no block has ties.
    """

    k: int
    blocks: int
    ties: tuple[tuple[int, ...], ...] | None = None

    def __str__(self) -> str:
        return f"{self.k} groups in {self.blocks:,} blocks"

    @property
    def observations(self) -> int:
        return self.k * self.blocks

    @property
    def replication(self) -> int:
        """The observations that each treatment has."""
        return self.blocks


Design = Groups | Blocks


@dataclass(frozen=True)
class SidedGroups(Groups):
    """Independent groups, for a statistic with 1 or 2 `sides`."""

    sides: int = 2


@dataclass(frozen=True)
class SidedBlocks(Blocks):
    """Complete blocks, for a statistic with 1 or 2 `sides`."""

    sides: int = 2


@dataclass(frozen=True)
class SignedDifferences(SidedGroups):
    """One group of differences that are not 0. `ties` are those among their absolute values."""

    def __str__(self) -> str:
        return f"{self.observations:,} differences"


def tie_sum(runs: Iterable[int] | None) -> int:
    """The sum of t^3 - t over runs of t equal values, on which every correction for ties rests."""
    return sum(count * (run**3 - run) for run, count in Counter(runs).items())


def midrank_variance(design: Design) -> float:
    """The variance of the midranks, with the divisor N - 1. For blocks it is summed over them."""
    if isinstance(design, Groups):
        n, blocks, runs = design.observations, 1, design.ties or ()
    else:
        n, blocks = design.k, design.blocks
        runs = tuple(run for block in design.ties or () for run in block)
    return (blocks * (n**3 - n) - tie_sum(runs)) / (12 * (n - 1))


def doubled_midranks(design: Groups) -> Integers:
    """Twice the midrank of each observation, in ascending order."""
    runs = design.run_lengths()
    return np.repeat(2 * runs.cumsum() - runs + 1, runs)


def run_power_sum(design: Groups, power: int) -> int:
    """The sum of this power of the lengths of all runs, those of one value included."""
    return sum(count * int(length**power) for length, count in design.run_counts().items())
