"""The largest Baumgartner-Weiss-Schindler statistic B of all pairs, each ranked by itself.

Where the sizes are not all equal, each B is first standardized by its exact null mean and standard
deviation without ties.
"""

import functools
import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import optimize, special

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines import walks
from cvtables_generators.ranks.engines.drawing import SamplingEngine
from cvtables_generators.ranks.engines.limits import NoLimit, too_many_groups
from cvtables_generators.ranks.engines.splitting import Walk
from cvtables_generators.ranks.pairwise import anderson_darling, b_sampling, exact, steel_dwass
from cvtables_generators.ranks.pairwise.bws_statistic import (
    null_moments,
    pair_moments,
    standardized,
    statistic,
)
from cvtables_generators.ranks.pairwise.sampling import pairs_of_sizes
from cvtables_generators.ranks.statistics import Limit, RankEngines, Sweeps
from cvtables_generators.work import Cost

_MOMENT_SECONDS = 1e-5
"""The time to find the null moments of B, for each observation of a group."""

# These limits keep a search for the greatest B to about a second. In larger designs, random draws
# almost never include that value anyway.
_MOST_STEPS = 20_000
_CELLS_PER_STEP = 2000


@dataclass(frozen=True)
class LargestB:
    """An approximate null distribution of the largest B, for large untied groups.

    The B of one pair is shifted and scaled to have the mean and variance of its limit, and is
    referred to the Anderson-Darling distribution. The first term of that limit is the squared
    Wilcoxon statistic, so the pairs are assumed to depend on one another as they do in the
    Steel-Dwass test. The largest B is therefore given the Steel-Dwass tail at the w that has the
    same p-value for one pair.
    """

    design: Groups

    def cost(self) -> Cost:
        dependence = self._largest_w.cost()
        moments = _MOMENT_SECONDS * self.design.sizes[0] if self.design.balanced else 0.0
        return Cost(dependence.seconds + moments, dependence.bytes)

    def quantile(self, alpha: float) -> tuple[float, float]:
        w, error = self._largest_w.quantile(alpha, refine=False)
        x = _limit_quantile(math.erfc(w / 2))
        low = _limit_quantile(math.erfc((w - error) / 2) * (1 + anderson_darling.RELATIVE_ERROR))
        high = _limit_quantile(math.erfc((w + error) / 2) * (1 - anderson_darling.RELATIVE_ERROR))
        mean, deviation = self._moments()
        scale = deviation / anderson_darling.DEVIATION
        return mean + scale * (x - 1), scale * max(x - low, high - x)

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        mean, deviation = self._moments()
        single = anderson_darling.tail(1 + anderson_darling.DEVIATION * (values - mean) / deviation)
        tails, errors = self._largest_w.tail(2 * special.erfcinv(single))
        return tails, np.asarray(errors + tails * anderson_darling.RELATIVE_ERROR)

    @property
    def _largest_w(self) -> steel_dwass.LargestW:
        return steel_dwass.LargestW(self.design.sizes)

    def _moments(self) -> tuple[float, float]:
        """The null mean and standard deviation of a pair's B, which unequal groups standardize."""
        n = self.design.sizes[0]
        return null_moments(n, n) if self.design.balanced else (0.0, 1.0)


def limit(design: Groups) -> Limit:
    if design.k > steel_dwass.MOST_GROUPS:
        return too_many_groups(design.k, steel_dwass.MOST_GROUPS)
    if design.ties:
        return NoLimit("the data have ties; use permutations")
    if design.sizes[-1] == 1:
        return NoLimit("it is constant in groups of one")
    return LargestB(design)


def _limit_quantile(p: float) -> float:
    def excess(x: float) -> float:
        return math.log(anderson_darling.tail(np.array(x)) / p)

    # The tail is below 2 exp(-x) everywhere.
    least, greatest = anderson_darling.LEAST, 1 - math.log(p)
    if excess(least) <= 0:
        return least
    return float(optimize.brentq(excess, least, greatest, xtol=1e-15))


def largest_b(design: Groups) -> float | None:
    pairs = pairs_of_sizes(design.sizes)
    if design.ties is None and design.balanced:
        # Swapping the groups between two ranks at which their counts are equal leaves B as it is.
        # So one count may be taken never to fall behind the other, and every term is then
        # greatest where the groups do not overlap.
        n = design.sizes[0]
        r = np.arange(1.0, n + 1)
        return math.fsum((r**2 + (n - r) ** 2) / (r * (n + 1 - r))) * (n + 1) ** 2 / (4 * n**2)
    if design.ties is not None and len(design.ties) == 1:
        found = [statistic(*np.split(np.full(n + m, (n + m + 1) / 2), [n])) for n, m in pairs]
    elif _steps(design, pairs) <= _MOST_STEPS:
        runs = design.ties or (1,) * design.observations
        found = [np.asarray(_best_path(runs, n, m)) for n, m in pairs]
    else:
        return None
    if not design.balanced:
        found = [standardized(b, *pair) for b, pair in zip(found, pairs, strict=True)]
    return float(np.max(found))


def _steps(design: Groups, pairs: list[tuple[int, int]]) -> int:
    return sum(
        count * (min(run, n) + 1) * (min(run, m) + 1) * (1 + n * m // _CELLS_PER_STEP)
        for n, m in pairs
        for run, count in design.run_counts().items()
    )


def _best_path(runs: tuple[int, ...], n: int, m: int) -> float:
    """The greatest B of a pair, by dynamic programming over the runs.

    `best[i, j]` is the greatest sum of the terms of the first i and j observations of the two
    groups.
    """
    gains = functools.cache(functools.partial(_gains, n, m))
    best = np.full((n + 1, m + 1), -np.inf)
    best[0, 0] = 0.0
    for run in runs:
        before = best.copy()
        for a in range(min(run, n) + 1):
            for b in range(min(run - a, m) + 1):
                reached = before[: n + 1 - a, : m + 1 - b] + gains(a, b)
                np.maximum(best[a:, b:], reached, out=best[a:, b:])
    return float(best[n, m])


def _gains(n: int, m: int, a: int, b: int) -> Floats:
    """What a run with a and b of the two groups adds to B, after i and j of them."""
    i, j = np.arange(n + 1 - a)[:, None, None], np.arange(m + 1 - b)[None, :, None]
    rank = i + j + (a + b + 1) / 2
    first, second = (
        ((size * rank - (n + m) * r) ** 2 * b_sampling.weight(size, r)).sum(axis=-1)
        for size, r in ((n, i + np.arange(1.0, a + 1)), (m, j + np.arange(1.0, b + 1)))
    )
    return np.asarray((first + second) / (2 * n * m * (n + m)))


def _walk(design: Groups) -> Walk:
    """A pair of single values has no deviation, and its standardized B is 0."""
    moments = np.array(
        [[pair_moments(design.sizes, n, m) for n in design.sizes] for m in design.sizes]
    ).T
    moments[1][moments[1] == 0] = math.inf
    return walks.of_pairs(design, walks.LARGEST_B, np.ascontiguousarray(moments))


ENGINES = {
    "b": RankEngines(
        partial(exact.law, "b"),
        partial(exact.cost, "b"),
        SamplingEngine(b_sampling.KERNEL, largest_b),
        limit,
        Sweeps(exact.sweep_cost, exact.sweep),
        _walk,
    )
}
