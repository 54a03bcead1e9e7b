"""Wilcoxon's rank sum of each pair of groups, and its null distribution given the pair's ties."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import Decisions, quotient
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.pair_designs import (
    Effort,
    PairDesigns,
    Ties,
    run_lengths,
    seconds_within_memory,
)
from cvtables.procedures.ranks.pair_distributions import Approximated, PairDistribution, Tabulated
from cvtables.procedures.ranks.pair_rankings import pair_rankings, shifts
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law

RANK_BISERIAL = "the rank-biserial correlation"

Z = Scale("z", "the pair's standardized rank sum", "Hodges-Lehmann shift", "median", RANK_BISERIAL)

# The products of a pair's sizes up to which it is always counted, and counted in bulk by the
# compiled route; and the number of distinct values from which a large pair never is.
_ALWAYS_COUNTED = 2500
_COUNTED_IN_BULK = 10_000
_LARGE, _MANY_VALUES = 10**6, 2000
_SMALL_SECONDS = 3e-3


@dataclass(frozen=True)
class RankSum:
    """The design of the z of the first of two groups, or with two `sides` of its absolute value.

    The smaller group is first. With `normal_beyond`, a design too large to count has no
    distribution of its own.
    """

    sizes: tuple[int, int]
    sides: int
    normal_beyond: bool
    ties: Ties | None

    def seconds(self) -> float:
        from cvtables_generators.ranks.ordered import mann_whitney

        pairings = math.prod(self.sizes)
        if pairings <= _ALWAYS_COUNTED:
            return _SMALL_SECONDS * pairings / _ALWAYS_COUNTED
        if self.ties and pairings > _LARGE and len(self.ties.lengths()) > _MANY_VALUES:
            return math.inf
        return seconds_within_memory(mann_whitney.cost(self._groups()))

    def distribution(self, effort: Effort) -> PairDistribution | None:
        (n, m), lengths = self.sizes, run_lengths(self.sizes, self.ties)
        if len(lengths) == 1:
            return Tabulated(Law(np.zeros(1), np.ones(1)))
        total = float(n + m)
        spread = total**3 - float(lengths @ (lengths * lengths.astype(float)))
        deviation = math.sqrt(n * m * spread / (12 * total * (total - 1)))
        if self.seconds() <= max(effort.seconds, _SMALL_SECONDS):
            of_u = self._counted(lengths, effort.in_bulk)
            return Tabulated(Law((of_u.values - n * m / 2) / deviation, of_u.tails))
        if self.normal_beyond and self.ties is None:
            return None
        from cvtables_generators.ranks.pairwise.large_pair import RankSumTail

        tail = RankSumTail(n, lengths, self.sides)
        least = 0.0 if self.sides == 2 else -n * m / 2 / deviation
        return Approximated(lambda z: tail(z * deviation), least, tail.largest / deviation)

    def _counted(self, lengths: Integers, in_bulk: bool) -> Law:
        if in_bulk and math.prod(self.sizes) <= _COUNTED_IN_BULK:
            from cvtables_generators.ranks.pairwise import small_pair

            return small_pair.mann_whitney(small_pair.Steps.of(*self.sizes, lengths), self.sides)
        from cvtables_generators.ranks.ordered import mann_whitney

        return mann_whitney.law(self._groups(), self.sides)

    def _groups(self) -> Groups:
        return Groups(self.sizes, self.ties.runs() if self.ties else None)


class RankSums:
    """Each pair's standardized rank sum `z`, which is 0 where the pair's values are all equal.

    The `designs` are left empty where the plan's method needs none.
    """

    def __init__(self, batch: Batch, plan: Plan, normal_beyond: bool = False) -> None:
        self.joint, self._plan = JointRanks(batch), plan
        self.designs = PairDesigns(batch.trials, plan.comparisons)
        self._excess, self._deviation = np.empty((2, batch.trials, plan.comparisons))
        for ranking in pair_rankings(self.joint, plan):
            pairs, n, m = ranking.pairs, ranking.n, ranking.m
            self._excess[:, pairs], self._deviation[:, pairs] = ranking.score_sum(ranking.ranks)
            if plan.method not in ("asymptotic", "range"):
                # That one group is low is that the other is high, or itself in reverse order.
                turned = plan.direction and (plan.direction < 0) != (n > m)
                design = partial(RankSum, (min(n, m), max(n, m)), plan.sides, normal_beyond)
                rises = ranking.rises[..., ::-1] if turned else ranking.rises
                self.designs.places[:, pairs] = self.designs.places_of(rises, design)
        self.z: Floats = np.nan_to_num(quotient(self._excess, self._deviation))

    def outcome(
        self,
        decisions: Decisions,
        omnibus: OverallTest | None,
        notes: tuple[str, ...] = (),
        scale: float = 1.0,
    ) -> Outcome:
        """For decisions on `scale` times z. A closed or stepwise test has no intervals."""
        batch, plan = self.joint.batch, self._plan

        def differences() -> Differences:
            with np.errstate(invalid="ignore"):
                margins = decisions.critical / scale * self._deviation
            stepwise = plan.closure or np.isnan(decisions.critical).all()
            return shifts(batch, plan, self._excess, None if stepwise else margins)

        notes += note_if(
            self._deviation[0].min() == 0,
            "Groups that are constant at one and the same value have a statistic of 0.",
        )
        return Outcome(decisions, differences, omnibus, mean_ranks=self.joint.means, notes=notes)


def rank_sum_work(batch: Batch, plan: Plan, shapes: int) -> tuple[int, float]:
    """At most how many designs one trial has, and the seconds to count the dearest of them."""
    n, m = np.sort(batch.sizes)[-2:].tolist()
    if not has_ties(batch):
        return min(plan.comparisons, shapes), RankSum((n, m), 2, False, None).seconds()
    # One tie is the worst case: it halves the unit, and merges nothing.
    one_tie = Ties(n + m, np.packbits(np.arange(n + m - 1) > 0).tobytes())
    return plan.comparisons, RankSum((n, m), 2, False, one_tie).seconds()


def has_ties(batch: Batch) -> bool:
    """Whether any two values of the first trial are equal."""
    return len(np.unique(batch.values[0])) < batch.observations
