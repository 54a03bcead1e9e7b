"""Statistics of the groups' sums of scores, in whole numbers.

A *score* is a midrank, rescaled to a small whole number. Each statistic is an increasing function
of a whole-number *key* of the sums. Two arrangements have the same statistic exactly when they have
the same key, so rounding error cannot split or merge attainable values.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Blocks, Groups, tie_sum
from cvtables_generators.ranks.law import Law, upper_tails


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
        tied = tie_sum(self.lengths[self.lengths > 1].tolist())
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


BlockKinds = list[tuple[Scores, int]]
"""For each pattern of ties: the scores of such a block, and the number of such blocks.

All the scores are in the same unit.
"""


def block_kinds(design: Blocks) -> BlockKinds:
    """Group the blocks of a design by their patterns of ties.

    Untied blocks come first, since their sums take fewer values. A block whose values are all equal
    changes no statistic, and is left out.
    """
    tied = design.ties or ()
    patterns = Counter({(1,) * design.k: design.blocks - len(tied)})
    patterns.update(tied)
    kept = [(runs, blocks) for runs, blocks in patterns.items() if blocks and len(runs) > 1]
    unit = math.gcd(*{sum(pair) for runs, _ in kept for pair in itertools.pairwise(runs)})
    return [(midrank_scores(runs, unit), blocks) for runs, blocks in kept]


KEY_LIMIT = 2**63

Term = tuple[int, int, int, int, int]
"""(i, j, a, b, w) stands for w (a S[i] - b S[j])^2, where S holds the groups' sums of scores."""


@dataclass(frozen=True, eq=False)
class Form:
    """How to compute a statistic from the groups' sums of scores, with one `Term` for each pair.

    If `summed`, the key is the sum of the terms, and the statistic is key * numerator /
    denominator. Otherwise the key is the largest term, and that same expression is the square of
    the statistic. No key exceeds `largest_key`.
    """

    pairs: Sequence[Term]
    summed: bool
    numerator: int
    denominator: int
    largest_key: int

    @property
    def fits(self) -> bool:
        """Whether every key fits a 64-bit integer."""
        return self.largest_key < KEY_LIMIT

    @cached_property
    def pair_table(self) -> Integers:
        return np.array(self.pairs, dtype=np.int64)

    def keys(self, sums: Integers) -> Integers:
        """The key of each column of `sums`."""
        combine = np.add if self.summed else np.maximum
        keys = np.zeros(sums.shape[1], dtype=np.int64)
        for i, j, a, b, weight in self.pairs:
            combine(keys, weight * (a * sums[i] - b * sums[j]) ** 2, out=keys)
        return keys

    def values(self, keys: Integers) -> Floats:
        """The statistic that each key stands for."""
        # Where all observations are equal the denominator is 0, and so is the only key.
        scaled = keys * float(self.numerator) / float(self.denominator or 1)
        return scaled if self.summed else np.sqrt(scaled)


KeyCounts = tuple[Integers, Floats]
"""Keys, and the count of each, up to a common factor."""

BATCH = 1 << 20
"""At least this many entries are collected before equal keys are merged."""

BYTES_PER_KEY = 130
"""The peak memory for each distinct key: two entries, and the copies that sorting them needs."""


def merge_equal_keys(tallies: Iterable[KeyCounts]) -> KeyCounts:
    """Add up the counts of equal keys, and sort them. Memory grows with the distinct keys alone."""
    held: list[KeyCounts] = []
    distinct = waiting = 0
    for tally in tallies:
        held.append(tally)
        waiting += len(tally[0])
        if waiting > max(BATCH, distinct):
            held = [_sorted_totals(held)]
            distinct, waiting = len(held[0][0]), 0
    return _sorted_totals(held)


def _sorted_totals(tallies: list[KeyCounts]) -> KeyCounts:
    keys = np.concatenate([keys for keys, _ in tallies])
    order = np.argsort(keys)
    keys, counts = keys[order], np.concatenate([counts for _, counts in tallies])[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    return keys[starts], np.add.reduceat(counts, starts)


def tallied_law(form: Form, tallies: Iterable[KeyCounts]) -> Law:
    """The null distribution of the statistic `form`, from batches of its keys and their counts."""
    keys, counts = merge_equal_keys(tallies)
    values = form.values(keys)
    # Neighbouring keys above 2^50 can round to one float, which then stands for the least of them.
    distinct = np.diff(values, prepend=-1.0) > 0
    return Law(values[distinct], upper_tails(counts)[distinct])
