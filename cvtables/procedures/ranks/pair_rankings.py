"""Each pair of groups, ranked by itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cvtables.procedures.batch import Batch, Bools, portions
from cvtables.procedures.outcome import Differences
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranking import sorted_midranks
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.shifts import MOST_BUILT, ordered_differences, wanted_ranks
from cvtables_generators.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class PairRanking:
    """Some `pairs` of groups of n and m. Arrays are by [trial, pair, place in ascending order]."""

    pairs: Integers
    n: int
    m: int
    in_first: Bools
    rises: Bools

    @cached_property
    def ranks(self) -> Floats:
        return sorted_midranks(self.rises)

    def own_ranks(self) -> tuple[Floats, Floats]:
        """The ascending midranks of the first group, and those of the second."""
        shape = (*self.in_first.shape[:-1], -1)
        return self.ranks[self.in_first].reshape(shape), self.ranks[~self.in_first].reshape(shape)

    def lead(self, scores: Floats) -> tuple[Floats, Floats]:
        """The first group's sum of scores less its null mean, and its null standard deviation."""
        total = self.n + self.m
        if self.rises.all():  # then every trial and pair has the same scores
            scores = scores[:1, :1]
        centred = scores - scores.mean(axis=-1, keepdims=True)
        variance = self.n * self.m / (total * (total - 1)) * (centred**2).sum(axis=-1)
        return np.einsum("...i,...i->...", self.in_first, centred), np.sqrt(variance)


def pair_rankings(joint: JointRanks, plan: Plan) -> Iterator[PairRanking]:
    """Sorts whole numbers that hold the joint rank and, in their last bit, the group."""
    batch, codes = joint.batch, (4 * joint.ranks).astype(np.int32)
    for n, m, alike in _shapes(batch, plan):
        for pairs in portions(alike, batch.trials * (n + m)):
            first = batch.members(codes, plan.first[pairs]) + 1
            keys = np.concatenate([first, batch.members(codes, plan.second[pairs])], axis=-1)
            keys = np.ascontiguousarray(keys)
            keys.sort(axis=-1)
            levels = keys >> 1
            yield PairRanking(pairs, n, m, (keys & 1) == 1, levels[..., 1:] != levels[..., :-1])


def shifts(batch: Batch, plan: Plan, leads: Floats | None) -> Differences:
    """Hodges and Lehmann's estimates, with intervals for tests that reject at the given `leads`."""
    found = np.empty((batch.trials, plan.comparisons, 4))
    for n, m, alike in _shapes(batch, plan):
        for pairs in portions(alike, batch.trials * min(n * m, MOST_BUILT + n + m)):
            x, y = (batch.members(batch.values, side[pairs]) for side in (plan.first, plan.second))
            lead = np.full(x.shape[:-1], np.inf) if leads is None else leads[:, pairs]
            ranks = wanted_ranks(n * m, lead)
            found[:, pairs] = ordered_differences(x, y, ranks)
    estimate = found[..., 1] / 2 + found[..., 2] / 2
    if leads is None:
        return Differences(estimate)
    return Differences(estimate, found[..., 0], found[..., 3])


def _shapes(batch: Batch, plan: Plan) -> Iterator[tuple[int, int, Integers]]:
    """The two sizes that some pairs share, and those pairs."""
    n, m = batch.sizes[plan.first], batch.sizes[plan.second]
    order = np.lexsort((m, n))
    changes = np.flatnonzero(np.diff(n[order]) | np.diff(m[order])) + 1
    for pairs in np.split(order, changes):
        yield int(n[pairs[0]]), int(m[pairs[0]]), pairs
