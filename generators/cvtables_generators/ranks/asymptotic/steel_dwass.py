"""The normal limit of the largest abs(W), with Neuhäuser and Bretz's correlations.

In the limit W = sqrt(2) Z, and the Z of groups i and j is

    (sqrt(n[j]) Y[i] - sqrt(n[i]) Y[j] + E[i, j]) / sqrt(n[i] + n[j] + 1),

for independent standard normal variables Y and E. Their maximum is that of the largest t with
infinite degrees of freedom, and is integrated in the same way.
"""

import functools
import math

import numpy as np
from scipy import sparse

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import closed_forms
from cvtables_generators.normal.max_t.effort import doubling_rules
from cvtables_generators.normal.max_t.refinement import Accuracy, IntegratedTail
from cvtables_generators.normal.max_t.thresholds import COPIES, MOST_THRESHOLDS
from cvtables_generators.normal.max_t.vectors import UnitVectors, unit_vectors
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


def tail(sizes: tuple[int, ...], w: Floats) -> tuple[Floats, Floats]:
    """P(max abs(W) >= w), and its error."""
    z = np.maximum(w, 0.0) / math.sqrt(2)
    if len(sizes) == 2:
        return closed_forms.bonferroni_tail(z, 1, math.inf, 2)
    tails, errors = _distribution(sizes, 1).tail(np.ravel(z))
    return tails.reshape(np.shape(z)), errors.reshape(np.shape(z))


def quantile(sizes: tuple[int, ...], alpha: float, *, refine: bool = True) -> tuple[float, float]:
    """The w whose tail is `alpha`, and its error. Without `refine` it inverts `tail` exactly."""
    if len(sizes) == 2:
        z, error = map(float, closed_forms.bonferroni_quantile(alpha, 1, math.inf, 2))
    else:
        z, error = _distribution(sizes, _MOST_RULES if refine else 1).quantile(alpha)
    return math.sqrt(2) * z, math.sqrt(2) * error


def cost(k: int) -> Cost:
    """The cost of the first lattice rule, which is enough for tails, and alpha to about .05."""
    if k > MOST_GROUPS:
        return Cost(math.inf)
    if k == 2:
        return Cost(1e-3)
    pairs = k * (k - 1) // 2
    point = 2e-9 * (k + 2 * pairs) + min(pairs, MOST_THRESHOLDS) * (2e-9 + 2e-10 * k)
    point *= _for_groups(_SLOWDOWNS, k)
    return Cost(0.05 + COPIES * _for_groups(_POINTS, k) * point, 3e7 + (4e3 + 40 * k) * pairs)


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
