"""The null distribution of one pair's B, given its ties.

Unlike a standardized rank sum, B has no correction for ties, and grows with them.
"""

import math
from dataclasses import dataclass

import numpy as np

from cvtables.errors import TooCostlyError
from cvtables.families.discrete.methods import DRAWS, FEWER_DRAWS, NAMED_LIMIT, Problem
from cvtables.machine import cores
from cvtables.messages import option
from cvtables.procedures.ranks.pair_designs import Effort, Ties, run_lengths, seconds_within_memory
from cvtables.procedures.ranks.pair_distributions import Approximated, PairDistribution, Tabulated
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks import all_pairs
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law
from cvtables_generators.work import unobserved

SLIGHT_INFLATION = 0.02
"""Ties that raise the null mean of B by less than this move a p-value by under 2% of itself."""

_MOST_LISTED = 200_000  # ways to share the runs; this takes in two untied groups of 10
_SECONDS_PER_LISTED = 8e-8
_MOST_STEPS = 10**5
_ALWAYS_AFFORDABLE = 0.01  # seconds
_LONGEST_UNASKED = 120.0  # seconds, for all pairs
_DRAWS_PER_PAIR = 500  # the level of a pair falls with their number
_BLUR = 2.5  # standard deviations of the rounding to a grid


@dataclass(frozen=True)
class Bws:
    """The design of the raw B of two groups. The smaller is first."""

    sizes: tuple[int, int]
    ties: Ties | None

    def seconds(self) -> float:
        if (paths := self._paths()) <= _MOST_LISTED:
            return _SECONDS_PER_LISTED * paths
        return seconds_within_memory(self._problem().cost("exact"))

    def distribution(self, effort: Effort) -> PairDistribution:
        """By the first that is affordable: a count, a fine grid, or else permutations.

        Where ties are slight, the limit takes the place of permutations that would be few.
        """
        from cvtables_generators.ranks.pairwise import small_pair

        lengths = run_lengths(self.sizes, self.ties)
        count = small_pair.step_count(*self.sizes, lengths)
        steps = small_pair.Steps.of(*self.sizes, lengths) if count <= _MOST_STEPS else None
        if steps and steps.paths()[-1] <= _MOST_LISTED:
            return Tabulated(small_pair.bws_by_listing(steps))
        if (effort.insisting or not steps) and self.seconds() <= effort.seconds:
            law = self._problem().exact.law(self._problem().design, unobserved)
            return Tabulated(Law(self._raw(law.values), law.tails))
        if steps and small_pair.grid_seconds(count) <= max(effort.seconds, _ALWAYS_AFFORDABLE):
            law, deviation = small_pair.bws_on_grid(steps)
            blur = _BLUR * deviation
            # With ties, a value that was rounded down must not lose its own probability.
            raised = law.values + (blur if self.ties else 0.0)
            return Tabulated(Law(raised, law.tails), "integration", blur=blur)
        return self._beyond_the_grid(effort, tie_inflation(self.sizes, lengths) < SLIGHT_INFLATION)

    def _beyond_the_grid(self, effort: Effort, slight_ties: bool) -> PairDistribution:
        problem = self._problem()
        affordable = (
            draws
            for draws in (DRAWS[0], *FEWER_DRAWS)
            if problem.cost("permutation", draws).seconds <= effort.seconds
        )
        draws = effort.draws or max(next(affordable, 0), fewest_draws(effort.sharing))
        if slight_ties and not (effort.insisting and draws >= DRAWS[0]):
            return self._limit()
        seconds = effort.sharing * problem.cost("permutation", draws).seconds
        if seconds > (NAMED_LIMIT.seconds if effort.draws else _LONGEST_UNASKED):
            raise TooCostlyError(
                "with so many ties B has no limiting distribution, and permutations of these data "
                f"would take minutes or more; use steel-dwass, or give few {option('draws')}",
                "method",
            )
        tally = problem.sampling.draw(problem.design, effort.seed, 0, draws, cores(), unobserved)
        return Tabulated(Law(self._raw(tally.highs), tally.law().tails), "permutation", draws)

    def _limit(self) -> Approximated:
        """Anderson and Darling's, moved to the exact mean and variance of B without ties."""
        from cvtables_generators.ranks.asymptotic import anderson_darling
        from cvtables_generators.ranks.pairwise.bws import null_moments

        mean, deviation = null_moments(*self.sizes)
        scale = anderson_darling.DEVIATION / deviation

        def tail(b: float) -> float:
            return float(anderson_darling.tail(np.array(1 + scale * (b - mean))))

        return Approximated(tail, 0.0, anderson_darling.GREATEST / scale)

    def _paths(self) -> float:
        from cvtables_generators.ranks.pairwise import small_pair

        lengths = run_lengths(self.sizes, self.ties)
        if small_pair.step_count(*self.sizes, lengths) > _MOST_STEPS:
            return math.inf
        return float(small_pair.Steps.of(*self.sizes, lengths).paths()[-1])

    def _raw(self, values: Floats) -> Floats:
        """The family standardizes the B of unequal groups."""
        from cvtables_generators.ranks.pairwise.bws import null_moments

        n, m = self.sizes
        mean, deviation = (0.0, 1.0) if n == m else null_moments(n, m)
        return mean + deviation * values

    def _problem(self) -> Problem:
        return Problem(all_pairs.B, Groups(self.sizes, self.ties.runs() if self.ties else None))


def fewest_draws(pairs: int) -> int:
    """The permutations that each of so many pairs gets at least, if it needs any."""
    return max(FEWER_DRAWS[-1], _DRAWS_PER_PAIR * pairs)


def tie_inflation(sizes: tuple[int, ...], runs: Integers) -> float:
    """About how much ties add to the null mean of a pair's B, which is 1 without them.

    The `runs` are those of all the groups together. Within a run of L values of the pair, midranks
    stray by a variance of (L^2 - 1) / 12.
    """
    lengths, ordered = runs.astype(float), sorted(sizes)
    total, pair = sum(ordered), ordered[-1] + ordered[-2]
    middles = (np.cumsum(lengths) - lengths / 2) / total
    strays = (lengths**2 - 1) / 12 * (pair / total) ** 2
    imbalance = (ordered[-1] / ordered[0] + ordered[0] / ordered[-1]) / 2
    return float(imbalance * (lengths / total * strays / (pair * middles * (1 - middles))).sum())
