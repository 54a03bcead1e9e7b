"""An approximate null distribution of the largest B of all pairs, for large groups.

The B of one pair is shifted and scaled to have the mean and variance of its limit, and is referred
to the Anderson-Darling distribution. The first term of that limit is the squared Wilcoxon
statistic, so the pairs are assumed to depend on one another as they do in the Steel-Dwass test. The
largest B is therefore given the Steel-Dwass tail at the w that has the same p-value for one pair.
"""

import math

import numpy as np
from scipy import optimize, special

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.asymptotic import anderson_darling, steel_dwass
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.pairwise.bws import null_moments
from cvtables_generators.work import Cost

_MOMENT_SECONDS = 1e-5
"""The time to find the null moments of B, for each observation of a group."""


def tail(design: Groups, b: Floats) -> tuple[Floats, Floats]:
    mean, deviation = _moments(design)
    single = anderson_darling.tail(1 + anderson_darling.DEVIATION * (b - mean) / deviation)
    tails, errors = steel_dwass.tail(design.sizes, 2 * special.erfcinv(single))
    return tails, np.asarray(errors + tails * anderson_darling.RELATIVE_ERROR)


def quantile(design: Groups, alpha: float) -> tuple[float, float]:
    w, error = steel_dwass.quantile(design.sizes, alpha, refine=False)
    x = _limit_quantile(math.erfc(w / 2))
    low = _limit_quantile(math.erfc((w - error) / 2) * (1 + anderson_darling.RELATIVE_ERROR))
    high = _limit_quantile(math.erfc((w + error) / 2) * (1 - anderson_darling.RELATIVE_ERROR))
    mean, deviation = _moments(design)
    scale = deviation / anderson_darling.DEVIATION
    return mean + scale * (x - 1), scale * max(x - low, high - x)


def cost(design: Groups) -> Cost:
    dependence = steel_dwass.cost(design.k)
    moments = _MOMENT_SECONDS * design.sizes[0] if design.balanced else 0.0
    return Cost(dependence.seconds + moments, dependence.bytes)


def _moments(design: Groups) -> tuple[float, float]:
    """The null mean and standard deviation of a pair's B. In unequal groups it is standardized."""
    return null_moments(design.sizes[0], design.sizes[0]) if design.balanced else (0.0, 1.0)


def _limit_quantile(p: float) -> float:
    def excess(x: float) -> float:
        return math.log(anderson_darling.tail(np.array(x)) / p)

    # The tail is below 2 exp(-x) everywhere.
    least, greatest = anderson_darling.LEAST, 1 - math.log(p)
    if excess(least) <= 0:
        return least
    return float(optimize.brentq(excess, least, greatest, xtol=1e-15))
