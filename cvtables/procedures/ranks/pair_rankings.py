"""Each pair of groups, ranked by itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cvtables.procedures.batch import Batch, Bools, portions
from cvtables.procedures.outcome import Differences
from cvtables.procedures.ranking import sorted_midranks
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.shifts import MOST_BUILT, interval, ordered_differences, wanted_ranks
from cvtables.procedures.steps.plan import Plan
from cvtables_generators.arrays import Floats, Integers

CONSTANT_PAIR = "Groups that are constant at one and the same value cannot be compared."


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

    def score_sum(self, scores: Floats) -> tuple[Floats, Floats]:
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


def rank_sum_excesses(joint: JointRanks, plan: Plan) -> Floats:
    """The first group's rank sum within each pair, less its null mean, by [trial, pair]."""
    excesses = np.empty((joint.batch.trials, plan.comparisons))
    for ranking in pair_rankings(joint, plan):
        excesses[:, ranking.pairs] = ranking.score_sum(ranking.ranks)[0]
    return excesses


def rank_biserial(batch: Batch, plan: Plan, excesses: Floats) -> Floats:
    """The share of pairings in which the first group is larger, less that of the second."""
    return np.asarray(2 * excesses / (batch.sizes[plan.first] * batch.sizes[plan.second]))


def shifts(batch: Batch, plan: Plan, excesses: Floats, margins: Floats | None) -> Differences:
    """Hodges and Lehmann's estimates, with the effect sizes of these `rank_sum_excesses`.

    The intervals are those of tests that reject once an excess reaches its margin, if it has one.
    """
    found = np.empty((batch.trials, plan.comparisons, 4))
    for n, m, alike in _shapes(batch, plan):
        for pairs in portions(alike, batch.trials * min(n * m, MOST_BUILT + n + m)):
            x, y = (batch.members(batch.values, side[pairs]) for side in (plan.first, plan.second))
            margin = np.full(x.shape[:-1], np.inf) if margins is None else margins[:, pairs]
            found[:, pairs] = ordered_differences(x, y, wanted_ranks(n * m, margin))
    result = interval(found, plan.direction, margins is not None)
    return replace(result, effect=rank_biserial(batch, plan, excesses))


def _shapes(batch: Batch, plan: Plan) -> Iterator[tuple[int, int, Integers]]:
    """The two sizes that some pairs share, and those pairs."""
    n, m = batch.sizes[plan.first], batch.sizes[plan.second]
    order = np.lexsort((m, n))
    changes = np.flatnonzero(np.diff(n[order]) | np.diff(m[order])) + 1
    for pairs in np.split(order, changes):
        yield int(n[pairs[0]]), int(m[pairs[0]]), pairs
