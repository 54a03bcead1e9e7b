"""The null distribution of the test of one pair, given the pair's own ties.

A procedure may meet thousands of such designs, each of them small, so their distributions are kept
out of the cache on disk. Each pair has an equal share of the time, its `PairBudget`. Beyond that it
is approximated and not simulated wherever possible: its level may be a small part of alpha, which
few draws would reach.
"""

import abc
import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cvtables.errors import TooCostlyError
from cvtables.families.discrete import policy, readings
from cvtables.families.discrete.policy import PairBudget, Problem
from cvtables.machine import cores
from cvtables.messages import option
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import Groups, SidedGroups, doubled_midranks
from cvtables_generators.ranks.law import TAIL_ROUNDING, Law, nearest_depth
from cvtables_generators.work import unobserved

if TYPE_CHECKING:
    from cvtables_generators.ranks.pairwise.small_pair import Steps

SMALLEST_TAIL = 1e-300
_FORMULA_ERROR = 1e-9  # of a tail, relatively, and of a value that is solved for
_GRID_DEVIATIONS = 2.5  # the rounding to a grid is taken to move B by at most so many of its own
_SECONDS_PER_SIGN = 3e-8
_SECONDS_PER_LISTED_PATH = 8e-8


@dataclass(frozen=True, eq=False)
class Tabulated:
    """The values of a statistic and their tails: counted, simulated by `draws`, or on a grid.

    Rounding to the grid has moved each value by up to `grid_error`.
    """

    law: Law
    method: str = "exact"
    draws: int = 0
    grid_error: float = 0.0

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= x), and its error."""
        tails = self._read(x)
        if self.draws:
            return readings.simulated_tails(tails, tails, self.draws)
        if self.grid_error:
            return tails, self._read(x - self.grid_error) - self._read(x + 2 * self.grid_error)
        return tails, TAIL_ROUNDING * tails

    def critical(self, level: float, rule: str = "conservative") -> tuple[float, float]:
        """The value that the `rule` chooses at this level, which may be inf; and its error.

        An estimated table may lack the values between this one and the next below.
        """
        bracket = self.law.brackets([level])[0]
        depth = nearest_depth(bracket, level) if rule == "nearest" else 0
        value, below = bracket[depth : depth + 2, 0].tolist()
        return value, 0.0 if self.method == "exact" else value - below

    def largest_with_tail(self, tails: Floats) -> Floats:
        """For each of these tails, the largest value whose own is at least as great."""
        common = np.searchsorted(-self.law.tails, -tails / (1 + TAIL_ROUNDING), "right")
        return np.asarray(self.law.values[np.maximum(common - 1, 0)])

    def _read(self, x: Floats) -> Floats:
        """The tails in the table. A grid's last cell holds all the values beyond it too."""
        tails, places = self.law.tails, readings.places_among(self.law.values, x)
        beyond = tails[-1] if self.grid_error else 0.0
        return np.where(places < len(tails), tails.take(places, mode="clip"), beyond)


@dataclass(frozen=True, eq=False)
class Approximated:
    """A `formula` for the tail of a statistic whose values lie from `least` to `largest`.

    The statistic has about the mean 0 and the deviation 1, or is the absolute value of such a one.
    """

    formula: Callable[[float], float]
    least: float
    largest: float
    method: str = "asymptotic"
    draws: int = 0

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= x), and its numerical error, which does not cover the formula's bias."""
        tails = np.array([self.formula(one) for one in x.tolist()])
        return tails, _FORMULA_ERROR * tails

    def critical(self, level: float, rule: str = "conservative") -> tuple[float, float]:
        """The value whose tail is `level`, or inf if no value is so rare; and its error."""
        attainable = level > 0 and level >= self.formula(self.largest)
        return self._solve(level) if attainable else math.inf, _FORMULA_ERROR

    def largest_with_tail(self, tails: Floats) -> Floats:
        """The values that have these tails, as far as any has."""
        distinct, places = np.unique(tails, return_inverse=True)
        return np.array([self._solve(tail) for tail in distinct.tolist()])[places]

    def _solve(self, tail: float) -> float:
        from scipy.optimize import brentq

        # On this scale a normal tail is nearly a straight line.
        def depth(probability: float) -> float:
            return math.sqrt(-math.log(max(probability, SMALLEST_TAIL)))

        def excess(x: float) -> float:
            return depth(self.formula(x)) - target

        target = depth(tail)
        low, high = self.least, min(max(2 * target, 1.0), self.largest)
        while excess(high) < 0:
            if high == self.largest:
                return high
            low, high = high, min(2 * high, self.largest)
        return low if excess(low) >= 0 else float(brentq(excess, low, high, xtol=1e-10))


PairDistribution = Tabulated | Approximated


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
    def distribution(self, budget: PairBudget) -> PairDistribution | None:
        """The null distribution; None where it is too large to count, and the normal will do."""

    def seconds(self, budget: PairBudget) -> float:
        """The longest that `distribution` may take, for this design or a smaller one."""
        return min(self.counting_seconds(), budget.share)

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

    With `normal_if_untied`, an untied design that is too large to count has no distribution of its
    own.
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

    def distribution(self, budget: PairBudget) -> PairDistribution | None:
        from cvtables_generators.ranks import mann_whitney
        from cvtables_generators.ranks.pairwise.large_pair import RankSumTail

        (n, m), lengths = self.sizes, self.run_lengths()
        if len(lengths) == 1:
            return Tabulated(Law(np.zeros(1), np.ones(1)))
        total = float(n + m)
        spread = total**3 - float(lengths @ (lengths * lengths.astype(float)))
        deviation = math.sqrt(n * m * spread / (12 * total * (total - 1)))
        if self.counting_seconds() <= max(budget.share, policy.SMALL_PAIR_SECONDS):
            of_u = mann_whitney.law(self.groups(), self.sides)
            return Tabulated(Law((of_u.values - n * m / 2) / deviation, of_u.tails))
        if self.normal_if_untied and self.ties is None:
            return None
        tail = RankSumTail(n, lengths, self.sides)
        least = 0.0 if self.sides == 2 else -n * m / 2 / deviation
        return Approximated(lambda z: tail(z * deviation), least, tail.largest / deviation)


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

    def distribution(self, budget: PairBudget) -> Tabulated | None:
        from cvtables_generators.ranks import signed_rank

        (n,), groups = self.sizes, self.groups()
        if n > policy.FEW_DIFFERENCES and self.counting_seconds() > budget.share:
            return None
        law, doubled = signed_rank.law(groups, self.sides), doubled_midranks(groups)
        deviation = math.sqrt(doubled @ doubled.astype(float)) / 4
        return Tabulated(Law((law.values - n * (n + 1) / 4) / deviation, law.tails))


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

    def distribution(self, budget: PairBudget) -> PairDistribution:
        """By the first that is affordable: a list, a count, a grid, the limit, or permutations."""
        from cvtables_generators.ranks.pairwise import small_pair

        steps = self._steps
        if steps and steps.paths()[-1] <= policy.MOST_LISTED:
            return Tabulated(small_pair.bws_by_listing(steps))
        if (budget.prefers_count or not steps) and self.counting_seconds() <= budget.share:
            law = statistics.B.engines.count(self._problem().design, unobserved)
            return Tabulated(Law(self._unstandardized(law.values), law.tails))
        if steps and self._grid_seconds() <= max(budget.share, policy.GRID_SECONDS):
            law, deviation = small_pair.bws_on_grid(steps)
            error = _GRID_DEVIATIONS * deviation
            # With ties, a value that was rounded down must not lose its own probability.
            raised = law.values + error if self.ties else law.values
            return Tabulated(Law(raised, law.tails), "integration", grid_error=error)
        draws = self._draws(budget)
        return self._permuted(budget, draws) if draws else self._limit()

    def seconds(self, budget: PairBudget) -> float:
        if self._steps and not budget.prefers_count:
            return min(self._grid_seconds(), super().seconds(budget))
        permuting = self._problem().cost("permutation", self._draws(budget)).seconds
        return max(super().seconds(budget), permuting)

    def has_slight_ties(self) -> bool:
        """Whether the ties, if there are any, may be left out of the limit."""
        return are_slight(self.sizes, self.run_lengths())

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
        return Tabulated(law, "permutation", draws)

    def _limit(self) -> Approximated:
        """Anderson and Darling's, moved to the exact mean and variance of B without ties."""
        from cvtables_generators.ranks.pairwise import anderson_darling
        from cvtables_generators.ranks.pairwise.bws_statistic import null_moments

        mean, deviation = null_moments(*self.sizes)
        scale = anderson_darling.DEVIATION / deviation

        def tail(b: float) -> float:
            return float(anderson_darling.tail(np.array(1 + scale * (b - mean))))

        return Approximated(tail, 0.0, anderson_darling.GREATEST / scale)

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


def pair_distribution(design: PairDesign, budget: PairBudget) -> PairDistribution | None:
    """The `design`'s distribution. Those without ties are kept, since many pairs share them."""
    return design.distribution(budget) if design.ties else untied_distribution(design, budget)


@functools.lru_cache(maxsize=32)
def untied_distribution(design: PairDesign, budget: PairBudget) -> PairDistribution | None:
    return design.distribution(budget)
