"""Steel and Dwass's statistic: the largest abs(W) of all pairs, each ranked by itself.

W is sqrt(2) times a pair's standardized rank sum. Each pair has its own variance, corrected for its
ties, and W is 0 where a pair's values are all equal.

In the limit W = sqrt(2) Z, with Neuhäuser and Bretz's correlations. The Z of groups i and j is

    (sqrt(n[j]) Y[i] - sqrt(n[i]) Y[j] + E[i, j]) / sqrt(n[i] + n[j] + 1),

for independent standard normal variables Y and E. Their maximum is that of the largest t with
infinite degrees of freedom, and is integrated in the same way.
"""

import functools
import itertools
import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import closed_forms
from cvtables_generators.normal.max_t.effort import doubling_rules
from cvtables_generators.normal.max_t.refinement import Accuracy, IntegratedTail
from cvtables_generators.normal.max_t.thresholds import COPIES, MOST_THRESHOLDS
from cvtables_generators.normal.max_t.vectors import UnitVectors, unit_vectors
from cvtables_generators.ranks.designs import Groups, Sizes, midrank_variance
from cvtables_generators.ranks.engines import walks
from cvtables_generators.ranks.engines.drawing import SamplingEngine
from cvtables_generators.ranks.engines.limits import Constant, too_many_groups
from cvtables_generators.ranks.pairwise import exact, w_sampling
from cvtables_generators.ranks.pairwise.sampling import pairs_of_sizes
from cvtables_generators.ranks.statistics import Limit, RankEngines, Sweeps
from cvtables_generators.work import Cost

MOST_GROUPS = 200

_POINTS = ((5, 163840), (10, 40960), (16, 12288), (50, 2560), (MOST_GROUPS, 384))
"""Pairs (k, points): for up to k groups, the first lattice rule has about so many points."""

_SLOWDOWNS = ((16, 1.0), (50, 1.3), (MOST_GROUPS, 2.0))
"""Pairs (k, factor): many groups are slower, as their statistics outgrow the processor's cache."""

_TARGETS = ((10, 1e-4), (30, 1e-3), (MOST_GROUPS, 1e-2))
"""Pairs (k, error): for up to k groups, a critical value of w aims at this error."""

_MOST_RULES = 4
"""A quantile may double the points three times."""


_MOST_SPLITS = 300_000
"""A search for the greatest W through so many ways to split a run takes about a second."""


@dataclass(frozen=True)
class LargestW:
    """The normal limit of the largest abs(W), for groups of these `sizes`."""

    sizes: Sizes

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        """P(max abs(W) >= value), and its error."""
        z = np.maximum(values, 0.0) / math.sqrt(2)
        if len(self.sizes) == 2:
            return closed_forms.bonferroni_tail(z, 1, math.inf, 2)
        tails, errors = _distribution(self.sizes, 1).tail(np.ravel(z))
        return tails.reshape(np.shape(z)), errors.reshape(np.shape(z))

    def quantile(self, alpha: float, *, refine: bool = True) -> tuple[float, float]:
        """The w whose tail is `alpha`, and its error. Without `refine` it inverts `tail`."""
        if len(self.sizes) == 2:
            z, error = map(float, closed_forms.bonferroni_quantile(alpha, 1, math.inf, 2))
        else:
            z, error = _distribution(self.sizes, _MOST_RULES if refine else 1).quantile(alpha)
        return math.sqrt(2) * z, math.sqrt(2) * error

    def cost(self) -> Cost:
        """The cost of the first lattice rule, which is enough for tails, and alpha to about .05."""
        k = len(self.sizes)
        if k == 2:
            return Cost(1e-3)
        pairs = k * (k - 1) // 2
        point = 2e-9 * (k + 2 * pairs) + min(pairs, MOST_THRESHOLDS) * (2e-9 + 2e-10 * k)
        point *= _for_groups(_SLOWDOWNS, k)
        return Cost(0.05 + COPIES * _for_groups(_POINTS, k) * point, 3e7 + (4e3 + 40 * k) * pairs)


def limit(design: Groups) -> Limit:
    if design.k > MOST_GROUPS:
        return too_many_groups(design.k, MOST_GROUPS)
    return LargestW(design.sizes) if midrank_variance(design) else Constant()


def _for_groups(by_groups: tuple[tuple[int, float], ...], k: int) -> float:
    return next(value for most, value in by_groups if k <= most)


@functools.lru_cache(maxsize=64)
def _distribution(sizes: tuple[int, ...], rules: int) -> IntegratedTail:
    k = len(sizes)
    points = doubling_rules(int(_for_groups(_POINTS, k)), rules)
    accuracy = Accuracy(_for_groups(_TARGETS, k) / math.sqrt(2))
    return IntegratedTail(_vectors(sizes), math.inf, points, accuracy)


@functools.lru_cache(maxsize=64)
def _vectors(sizes: tuple[int, ...]) -> UnitVectors:
    """The first k variables are the Y, and the others the E."""
    n, k = np.array(sizes, dtype=float), len(sizes)
    i, j = np.triu_indices(k, 1)
    values = np.column_stack([np.sqrt(n[j]), -np.sqrt(n[i]), np.ones(len(i))])
    values /= np.linalg.norm(values, axis=1, keepdims=True)
    columns = np.column_stack([i, j, k + np.arange(len(i))]).astype(np.int32)
    starts = np.arange(0, values.size + 1, 3, dtype=np.int32)
    return unit_vectors(sparse.csr_array((values.ravel(), columns.ravel(), starts)), 2, k)


def largest_w(design: Groups) -> float | None:
    n, m = design.sizes[-2:]
    if design.ties is None:
        return math.sqrt(6 * n * m / (n + m + 1))
    if len(design.ties) == 1:
        return 0.0
    # W^2 is 2 (n + m - 1) times a squared correlation, which is 1 if each group fits in one run.
    second, first = sorted(design.ties)[-2:]
    if n <= second and m <= first:
        return math.sqrt(2 * (n + m - 1))
    pairs = {(n, m) for pair in pairs_of_sizes(design.sizes) for n, m in (pair, pair[::-1])}
    splits = sum((min(run, m) + 1) ** 2 + len(design.ties) for run in design.ties)
    if splits * len(pairs) > _MOST_SPLITS:
        return None
    return math.sqrt(max(_separated_w(design.ties, n, m) for n, m in pairs))


def _separated_w(ties: tuple[int, ...], n: int, m: int) -> float:
    """The greatest W^2 of a group of n that lies below one of m.

    The two share one run at most. On each side of it the variance is least where the longest
    runs are filled first.
    """
    both, greatest = n + m, 0.0
    for place, run in enumerate(ties):
        below, above = ties[:place], ties[place + 1 :]
        lower = {a: _cubes(below, n - a) for a in range(max(n - sum(below), 0), min(n, run) + 1)}
        upper = {b: _cubes(above, m - b) for b in range(max(m - sum(above), 0), min(m, run) + 1)}
        for a, b in itertools.product(lower, upper):
            if a + b <= run and (spread := both**3 - lower[a] - upper[b] - (a + b) ** 3):
                square = 6 * (n * m - a * b) ** 2 * both * (both - 1) / (n * m * spread)
                greatest = max(greatest, square)
    return greatest


def _cubes(runs: tuple[int, ...], count: int) -> int:
    """The greatest sum of the cubed shares of `count` observations that these runs hold."""
    total = 0
    for run in sorted(runs, reverse=True):
        total += min(run, count) ** 3
        count -= min(run, count)
    return total


ENGINES = {
    "w": RankEngines(
        partial(exact.law, "w"),
        partial(exact.cost, "w"),
        SamplingEngine(w_sampling.KERNEL, largest_w),
        limit,
        Sweeps(exact.sweep_cost, exact.sweep),
        lambda design: walks.of_pairs(design, walks.LARGEST_W),
    )
}
