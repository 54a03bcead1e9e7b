"""The exact null distribution of Mann and Whitney's U.

U counts the pairs in which the first group has the larger value. A tied pair counts a half.
With `sides=2` the statistic is the larger of U and n m - U, so an outcome is as extreme as it is
far from the null mean, n m / 2, even where ties make the distribution lopsided.

References
----------
Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is
stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.ordered import jonckheere, subset_sums
from cvtables_generators.ranks.ordered.frequencies import lattice_law
from cvtables_generators.ranks.pairwise.tally import law_from_counts
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

_NOT_WORTH_COMPARING = 1e-3
"""A count of so few seconds takes little longer than estimating the others."""


def law(design: Groups, sides: int, progress: Progress = unobserved) -> Law:
    """The null distribution of U, given the ties of `design`. Ask for its `cost` first."""
    values, frequencies = u_frequencies(design, progress)
    if sides == 1:
        return lattice_law(values, frequencies)
    n, m = design.sizes
    return law_from_counts(np.maximum(values, n * m - values), frequencies)


def cost(design: Groups) -> Cost:
    """The estimated cost of `law`, for either number of sides."""
    return _cheapest_count(design)[0]


def u_frequencies(design: Groups, progress: Progress) -> tuple[Floats, Floats]:
    """Distinct values of U in ascending order, and their frequencies up to a common factor."""
    return _cheapest_count(design)[1](progress)


def _cheapest_count(design: Groups) -> tuple[Cost, Callable[[Progress], tuple[Floats, Floats]]]:
    by_subsets = subset_sums.cost(design) if design.ties else IMPOSSIBLE
    if by_subsets.seconds > _NOT_WORTH_COMPARING:
        # U is Jonckheere's J of the two groups in reverse order.
        trend = Groups(design.sizes[::-1], design.ties)
        as_trend, count = jonckheere.cheapest_count(trend)
        if as_trend.seconds <= by_subsets.seconds:
            return as_trend, partial(count, trend)
    return by_subsets, partial(subset_sums.frequencies, design)
