"""The null distribution of the test of one pair, given the pair's own ties.

A procedure may meet thousands of such designs, each of them small, so their distributions are kept
out of the cache on disk. Each pair has an equal share of the time, its `PairBudget`. Beyond that it
is approximated and not simulated wherever possible: its level may be a small part of alpha, which
few draws would reach. An approximation gives way in the far tail to one that is made for it.
"""

import abc
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cvtables.errors import TooCostlyError
from cvtables.families.discrete import policy
from cvtables.families.discrete.policy import PairBudget, Problem
from cvtables.families.discrete.tails import (
    FORMULA_ERROR,
    Approximated,
    Joined,
    PairDistribution,
    Tabulated,
)
from cvtables.machine import cores
from cvtables.messages import option
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import Groups, SidedGroups, doubled_midranks
from cvtables_generators.ranks.law import Law, Tail, one_by_one
from cvtables_generators.work import unobserved

if TYPE_CHECKING:
    from cvtables_generators.ranks.pairwise.small_pair import Steps

_LEAST_Z = -37.0
_GRID_DEVIATIONS = 2.5  # the rounding to a grid is taken to move B by at most so many of its own
_LONG_GRID_DEVIATIONS, _LONG_GRID_ERROR = 4, 0.15  # on the long grid, by the lesser of these
_SADDLEPOINT_RESOLUTION = 0.005  # of z, under ties; the formula is no better than this
_SECONDS_PER_SIGN = 3e-8
_SECONDS_PER_LISTED_PATH = 8e-8


@dataclass(frozen=True)
class Ties:
    """Among so many sorted `values`, whether each is above the one before, as `packed` bits."""

    values: int
    packed: bytes

    def lengths(self) -> Integers:
        """The length of each run of equal values."""
        ends_a_run = np.unpackbits(np.frombuffer(self.packed, np.uint8), count=self.values)
        ends_a_run[-1] = 1
        return np.diff(np.flatnonzero(ends_a_run), prepend=-1)


@dataclass(frozen=True)
class PairDesign(abc.ABC):
    """What the null distribution of a pair's statistic depends on.

    `sizes` are those of the two groups, with the smaller first, or else the number of differences.
    With two `sides`, the statistic counts by its absolute value.
    """

    sizes: tuple[int, ...]
    sides: int = 2
    ties: Ties | None = None

    @abc.abstractmethod
    def counting_seconds(self) -> float:
        """The time of an exact count."""

    @abc.abstractmethod
    def distribution(self, budget: PairBudget) -> PairDistribution:
        """The null distribution."""

    def is_counted(self, budget: PairBudget) -> bool:
        """Whether the `distribution` is an exact count."""
        return self.counting_seconds() <= max(budget.share, policy.SMALL_PAIR_SECONDS)

    def far_tail(self, budget: PairBudget) -> Tabulated | Approximated | None:
        """The far tail of a design that is too large to count, if it can be had."""
        return None

    def seconds(self, budget: PairBudget) -> float:
        """The longest that `distribution` may take, for this design or a smaller one."""
        return min(self.counting_seconds(), budget.share)

    def _joined(
        self, near: Tabulated | Approximated, budget: PairBudget, edge: float
    ) -> PairDistribution:
        """The `near` distribution, and by default the `far_tail` below the `edge`."""
        if not budget.is_automatic:
            return near
        return Joined(near, lambda: self.far_tail(budget), edge, policy.PAIR_DOUBT * edge)

    def _normal(self, budget: PairBudget, kurtosis: float) -> PairDistribution:
        """The normal distribution, as far out as this excess `kurtosis` lets it serve."""
        from scipy.special import ndtr

        def tail(z: Floats) -> tuple[Floats, Floats]:
            tails = np.minimum(self.sides * ndtr(-z), 1.0)
            return tails, FORMULA_ERROR * tails

        edge = float(ndtr(-((24 * policy.TRUSTED_BIAS / kurtosis) ** 0.25)))
        normal = Approximated(tail, _LEAST_Z, -_LEAST_Z)
        return self._joined(normal, budget, policy.pair_edge(self.sides * edge))

    def _standardized(self, tail: Tail, deviation: float, largest: float) -> Approximated:
        """A saddlepoint formula for the `tail` of a sum less its mean, on the scale of z."""
        resolution = _SADDLEPOINT_RESOLUTION if self.ties else FORMULA_ERROR
        return Approximated(
            lambda z: tail(z * deviation), 0.0, largest / deviation, resolution=resolution
        )

    def groups(self) -> SidedGroups:
        """The design as the generators take it."""
        runs = tuple(self.ties.lengths().tolist()) if self.ties else None
        return SidedGroups(self.sizes, runs, self.sides)

    def run_lengths(self) -> Integers:
        """The length of each run of equal values. Without ties, each value is a run."""
        return self.ties.lengths() if self.ties else np.ones(sum(self.sizes), np.int64)


@dataclass(frozen=True)
class RankSum(PairDesign):
    """The standardized rank sum z of the first of two groups.

    With `normal_if_untied`, an untied design that is too large to count is taken to be normal.
    """

    normal_if_untied: bool = False

    def counting_seconds(self) -> float:
        pairings = math.prod(self.sizes)
        if pairings <= policy.SMALL_PAIR:
            return policy.SMALL_PAIR_SECONDS * pairings / policy.SMALL_PAIR
        is_large = self.ties is not None and pairings > policy.LARGE_PAIR
        if is_large and len(self.run_lengths()) > policy.LARGE_PAIR_VALUES:
            return math.inf
        return policy.counting_seconds(Problem(statistics.MANN_WHITNEY, self.groups()))

    def distribution(self, budget: PairBudget) -> PairDistribution:
        from cvtables_generators.ranks import mann_whitney
        from cvtables_generators.ranks.pairwise.large_pair import RankSumTail

        (n, m), lengths, deviation = self.sizes, self.run_lengths(), self._deviation()
        if len(lengths) == 1:
            return Tabulated(Law(np.zeros(1), np.ones(1)))
        if self.is_counted(budget):
            of_u = mann_whitney.law(self.groups(), self.sides)
            return Tabulated(Law((of_u.values - n * m / 2) / deviation, of_u.tails))
        if self.normal_if_untied and self.ties is None:
            return self._normal(budget, kurtosis=1.2 * (1 / n + 1 / m - 1 / (n + m)))
        tail = RankSumTail(n, lengths, self.sides)
        least = 0.0 if self.sides == 2 else -n * m / 2 / deviation
        formula = one_by_one(lambda z: tail(z * deviation), FORMULA_ERROR)
        near = Approximated(formula, least, tail.largest / deviation)
        # Four moments tell little of the tail beyond a third of the way to its end.
        return self._joined(near, budget, policy.pair_edge(tail.least_tail ** (1 / 3)))

    def far_tail(self, budget: PairBudget) -> Approximated:
        from cvtables_generators.ranks.engines import saddlepoint

        tail = saddlepoint.rank_sum_tail(self.sizes[0], self.run_lengths(), self.sides)
        largest = statistics.MANN_WHITNEY.engines.sampling.largest(self.groups())
        assert largest is not None
        return self._standardized(tail, self._deviation(), largest - math.prod(self.sizes) / 2)

    def _deviation(self) -> float:
        lengths, total = self.run_lengths(), float(sum(self.sizes))
        spread = total**3 - float(lengths @ (lengths * lengths.astype(float)))
        return math.sqrt(math.prod(self.sizes) * spread / (12 * total * (total - 1)))


@dataclass(frozen=True)
class Signs(PairDesign):
    """The standardized number of positive differences, among those that are not 0."""

    def counting_seconds(self) -> float:
        return _SECONDS_PER_SIGN * self.sizes[0]

    def distribution(self, budget: PairBudget) -> Tabulated:
        from cvtables_generators.ranks.engines.frequencies import sign_law

        (n,) = self.sizes
        law = sign_law(n, self.sides)
        return Tabulated(Law((2 * law.values - n) / math.sqrt(n), law.tails))


@dataclass(frozen=True)
class SignedRanks(PairDesign):
    """The standardized sum of the signed midranks of the differences that are not 0.

    It is symmetric whatever the ties, so beyond an exact count the normal distribution serves.
    """

    def counting_seconds(self) -> float:
        return policy.counting_seconds(Problem(statistics.SIGNED_RANK, self.groups()))

    def distribution(self, budget: PairBudget) -> PairDistribution:
        from cvtables_generators.ranks import signed_rank

        (n,) = self.sizes
        if not self.is_counted(budget):
            return self._normal(budget, kurtosis=3.6 / n)
        law = signed_rank.law(self.groups(), self.sides)
        return Tabulated(Law((law.values - n * (n + 1) / 4) / self._deviation(), law.tails))

    def is_counted(self, budget: PairBudget) -> bool:
        return self.sizes[0] <= policy.FEW_DIFFERENCES or self.counting_seconds() <= budget.share

    def far_tail(self, budget: PairBudget) -> Approximated:
        from cvtables_generators.ranks.engines import saddlepoint

        (n,), tail = self.sizes, saddlepoint.signed_rank_tail(self.run_lengths(), self.sides)
        return self._standardized(tail, self._deviation(), n * (n + 1) / 4)

    def _deviation(self) -> float:
        doubled = doubled_midranks(self.groups())
        return math.sqrt(doubled @ doubled.astype(float)) / 4


@dataclass(frozen=True)
class RankSumDifference(PairDesign):
    """The standardized difference of two rank sums, over blocks of these `kinds`.

    Each kind is a block's runs of equal values, with the number of such blocks. By default there
    are as many untied blocks as the one size says, each of a hundred values.
    """

    kinds: tuple[tuple[tuple[int, ...], int], ...] = ()

    def counting_seconds(self) -> float:
        from cvtables_generators.ranks.blocks import difference

        return difference.seconds(self.kinds or (((1,) * 100, self.sizes[0]),))

    def distribution(self, budget: PairBudget) -> PairDistribution:
        from cvtables_generators.ranks.blocks import difference

        if not self.is_counted(budget):
            return self._normal(budget, kurtosis=2 / self.sizes[0])
        law = difference.law(self.kinds, self.sides)
        return Tabulated(Law(law.values / self._deviation(), law.tails))

    def far_tail(self, budget: PairBudget) -> Approximated:
        from cvtables_generators.ranks.blocks import difference
        from cvtables_generators.ranks.engines.saddlepoint import sided

        tail = difference.far_tail(self.kinds)
        return self._standardized(sided(tail, self.sides), self._deviation(), tail.largest)

    def _deviation(self) -> float:
        from cvtables_generators.ranks.blocks.difference import variance

        return math.sqrt(sum(blocks * variance(runs) for runs, blocks in self.kinds))


@dataclass(frozen=True)
class Bws(PairDesign):
    """Baumgartner, Weiß and Schindler's B of two groups, not standardized.

    Unlike a standardized rank sum, B has no correction for ties, and grows with them.
    """

    def counting_seconds(self) -> float:
        steps = self._steps
        if steps and (paths := float(steps.paths()[-1])) <= policy.MOST_LISTED:
            return _SECONDS_PER_LISTED_PATH * paths
        return policy.counting_seconds(self._problem())

    def is_counted(self, budget: PairBudget) -> bool:
        if self._is_listed:
            return True
        return (budget.prefers_count or not self._steps) and self.counting_seconds() <= budget.share

    def distribution(self, budget: PairBudget) -> PairDistribution:
        """By the first that is affordable: a list, a count, a grid, the limit, or permutations."""
        from cvtables_generators.ranks.pairwise import small_pair

        steps = self._steps
        if self.is_counted(budget):
            return self._counted()
        if steps and self._grid_seconds() <= max(budget.share, policy.GRID_SECONDS):
            law, deviation = small_pair.bws_on_grid(steps)
            error = _GRID_DEVIATIONS * deviation
            # With ties, a value that was rounded down must not lose its own probability.
            raised = law.values + error if self.ties else law.values
            near = Tabulated(Law(raised, law.tails), "integration", 0, error, law.tails[-1])
            return self._joined(near, budget, policy.pair_edge(policy.PAIR_DOUBT * near.floor))
        if draws := self._draws(budget):
            return self._joined(self._permuted(budget, draws), budget, policy.FAR_HITS / draws)
        return self._joined(self._limit(), budget, policy.FAR_TAIL / policy.PAIR_DOUBT)

    def far_tail(self, budget: PairBudget) -> Tabulated | Approximated | None:
        """By a count or on a long grid, or failing that from the limit, with its bias stated."""
        from cvtables_generators.ranks.engines import limits
        from cvtables_generators.ranks.engines.splitting import DEEPEST_TAIL
        from cvtables_generators.ranks.pairwise import small_pair

        (n, m), lengths = self.sizes, self.run_lengths()
        cost = small_pair.long_grid_cost(n, m, lengths, DEEPEST_TAIL)
        if budget.allows_far_tail(cost):
            if self.counting_seconds() <= max(cost.seconds, policy.PAIR_CHECK_SECONDS):
                return self._counted()
            law, deviation = small_pair.bws_on_long_grid(n, m, lengths, DEEPEST_TAIL)
            error = min(_LONG_GRID_DEVIATIONS * deviation, _LONG_GRID_ERROR)
            floor = law.tails[-1] if law.tails[-1] < DEEPEST_TAIL else 0.0
            return Tabulated(Law(law.values + error, law.tails), "integration", 0, error, floor)
        if not self.has_slight_ties():
            return None
        limit = self._limit()
        return replace(limit, tail=limits.with_bias(limit.tail, self.groups()))

    def seconds(self, budget: PairBudget) -> float:
        if self._steps and not budget.prefers_count:
            return min(self._grid_seconds(), super().seconds(budget))
        permuting = self._problem().cost("permutation", self._draws(budget)).seconds
        return max(super().seconds(budget), permuting)

    def has_slight_ties(self) -> bool:
        """Whether the ties, if there are any, may be left out of the limit."""
        return are_slight(self.sizes, self.run_lengths())

    def _counted(self) -> Tabulated:
        from cvtables_generators.ranks.pairwise import small_pair

        if self._steps and self._is_listed:
            return Tabulated(small_pair.bws_by_listing(self._steps))
        law = statistics.B.engines.count(self._problem().design, unobserved)
        return Tabulated(Law(self._unstandardized(law.values), law.tails))

    @functools.cached_property
    def _is_listed(self) -> bool:
        return self._steps is not None and bool(self._steps.paths()[-1] <= policy.MOST_LISTED)

    def _draws(self, budget: PairBudget) -> int:
        """The permutations of this pair; 0 where they would be few, and the limit serves."""
        draws = budget.draws_for(self._problem())
        are_many = budget.prefers_count and draws >= policy.DRAWS[0]
        return 0 if self.has_slight_ties() and not are_many else draws

    def _permuted(self, budget: PairBudget, draws: int) -> Tabulated:
        from cvtables_generators.ranks.engines import drawing

        problem, seed = self._problem(), policy.seed_or_default(budget.seed)
        if not budget.allows_draws(problem.cost("permutation", draws).seconds):
            raise TooCostlyError(
                "with so many ties B has no limiting distribution, and permutations of these data "
                f"would take minutes or more; use steel-dwass, or give few {option('draws')}",
                "method",
            )
        engine = statistics.B.engines.sampling
        (tally,) = drawing.draw([engine], problem.design, seed, 0, draws, cores())
        law = Law(self._unstandardized(tally.highs), tally.law().tails)
        return Tabulated(law, "permutation", draws, floor=1 / draws)

    def _limit(self) -> Approximated:
        """Anderson and Darling's, moved to the exact mean and variance of B without ties."""
        from cvtables_generators.ranks.pairwise import anderson_darling
        from cvtables_generators.ranks.pairwise.bws_statistic import null_moments

        mean, deviation = null_moments(*self.sizes)
        scale = anderson_darling.DEVIATION / deviation

        def tail(b: float) -> float:
            return float(anderson_darling.tail(np.array(1 + scale * (b - mean))))

        return Approximated(one_by_one(tail, FORMULA_ERROR), 0.0, anderson_darling.GREATEST / scale)

    @functools.cached_property
    def _steps(self) -> "Steps | None":
        """The steps of the paths through the runs, unless they are too many."""
        from cvtables_generators.ranks.pairwise.small_pair import Steps, step_count

        (n, m), lengths = self.sizes, self.run_lengths()
        return Steps.of(n, m, lengths) if step_count(n, m, lengths) <= policy.MOST_STEPS else None

    def _grid_seconds(self) -> float:
        from cvtables_generators.ranks.pairwise.small_pair import grid_seconds, step_count

        n, m = self.sizes
        return grid_seconds(step_count(n, m, self.run_lengths()))

    def _unstandardized(self, values: Floats) -> Floats:
        """The family's statistic is standardized where the groups are unequal."""
        from cvtables_generators.ranks.pairwise.bws_statistic import null_moments

        n, m = self.sizes
        mean, deviation = (0.0, 1.0) if n == m else null_moments(n, m)
        return mean + deviation * values

    def _problem(self) -> Problem:
        return Problem(statistics.B, Groups(self.sizes, self.groups().ties))


def are_slight(sizes: Sequence[int], runs: Integers) -> bool:
    """Whether these `runs` of ties, in groups of these `sizes`, hardly move the law of B."""
    from cvtables_generators.ranks.pairwise.bws_statistic import tie_inflation

    return tie_inflation(tuple(sizes), runs) < policy.SLIGHT_INFLATION


def pair_distribution(design: PairDesign, budget: PairBudget) -> PairDistribution:
    """The `design`'s distribution. Those without ties are kept, since many pairs share them."""
    return design.distribution(budget) if design.ties else untied_distribution(design, budget)


@functools.lru_cache(maxsize=32)
def untied_distribution(design: PairDesign, budget: PairBudget) -> PairDistribution:
    return design.distribution(budget)
