"""The weights of the terms of B, and their moments over a run of ties.

For groups of n and m, let the r-th smallest of the n have the rank R in the pair. B is the sum,
over both groups, of (n R - (n + m) r)^2 (n + 1)^2 / (n r (n + 1 - r)), over 2 n m (n + m).
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.pairwise.bws import null_moments
from cvtables_generators.ranks.permutation.dealing import Pool

# Larger groups have weights whose common denominator is far too long for a float.
_LARGEST_INTEGRAL_SIZE = 30


class Weights(NamedTuple):
    """The weights of all distinct sizes are the leaves of a binary `tree`, stored as a heap.

    Group g's r-th weight is `tree[0, leaves[g] + r - 1]`. `tree[p, node]` is the sum of
    weight * i^p over the leaves i = 0, 1, ... below a node.
    """

    tree: Floats
    leaves: Integers


class PairScales(NamedTuple):
    """A pair's statistic is (sum of terms / divisors - means) / deviations, each at [g, h]."""

    divisors: Floats
    means: Floats
    deviations: Floats


def weights_of(pool: Pool) -> Weights:
    distinct, classes = np.unique(pool.sizes, return_inverse=True)
    unit, count = _unit(distinct), int(distinct.sum())
    width = 1 << count.bit_length()
    tree = np.zeros((3, 2 * width))
    tree[0, width : width + count] = np.concatenate([_weights(n, unit) for n in distinct.tolist()])
    for level in range(int(min(pool.runs.max(), distinct[-1])).bit_length() - 1):
        nodes, half = width >> level, float(1 << level)
        left, right = tree[:, nodes : 2 * nodes : 2], tree[:, nodes + 1 : 2 * nodes : 2]
        parents = tree[:, nodes // 2 : nodes]
        parents[:] = left + right
        parents[1] += half * right[0]
        parents[2] += half * (half * right[0] + 2 * right[1])
    return Weights(tree, (width + np.cumsum(distinct) - distinct)[classes])


def scales_of(sizes: Integers) -> PairScales:
    distinct, classes = np.unique(sizes, return_inverse=True)
    moments = np.tile([0.0, 1.0], (len(distinct), len(distinct), 1))
    if len(distinct) > 1:
        for i, j in set(zip(*classes[np.array(np.triu_indices(len(sizes), 1))], strict=True)):
            mean, deviation = null_moments(int(distinct[j]), int(distinct[i]))
            moments[i, j] = moments[j, i] = mean, deviation or math.inf
    n, m = sizes[:, None].astype(float), sizes[None, :]
    # The kernels double each difference of ranks, which makes it whole and the terms four times.
    divisors = 8 * n * m * (n + m) * float(_unit(distinct))
    return PairScales(divisors, *(moments[classes[:, None], classes, i].copy() for i in range(2)))


def _unit(distinct: Integers) -> Fraction:
    """A factor that makes all weights whole, so that small designs sum their terms exactly."""
    if distinct[-1] > _LARGEST_INTEGRAL_SIZE:
        return Fraction(1)
    weights = [exact for n in distinct.tolist() for exact in _exact_weights(n)]
    denominator = math.lcm(*(exact.denominator for exact in weights))
    return Fraction(denominator, math.gcd(*(exact.numerator for exact in weights)))


def _exact_weights(n: int) -> list[Fraction]:
    return [Fraction((n + 1) ** 2, n * r * (n + 1 - r)) for r in range(1, n + 1)]


def _weights(n: int, unit: Fraction) -> Floats:
    if n <= _LARGEST_INTEGRAL_SIZE:
        return np.array([float(unit * exact) for exact in _exact_weights(n)])
    return weight(n, np.arange(1.0, n + 1))


def weight(n: int, r: Floats) -> Floats:
    return (n + 1) ** 2 / (n * r * (n + 1 - r))


@kernel
def run_moments(tree: Floats, first: int, count: int) -> tuple[float, float, float]:
    """The sums of weight * j^p, p = 0, 1, 2, over `count` leaves, j = 1 - count, 3 - count, ...

    Differences of running sums would cancel; whole nodes of the tree do not.
    """
    plain = linear = quadratic = 0.0
    done = level = 0
    while done < count:
        while (first + done) & (1 << level) == 0 and 2 << level <= count - done:
            level += 1
        while 1 << level > count - done:
            level -= 1
        node, j = (first + done) >> level, 2.0 * done + 1 - count
        plain += tree[0, node]
        linear += j * tree[0, node] + 2 * tree[1, node]
        quadratic += j * (j * tree[0, node] + 4 * tree[1, node]) + 4 * tree[2, node]
        done += 1 << level
    return plain, linear, quadratic


@kernel
def run_terms(
    cross: float, n: float, m: float, plain: float, linear: float, quadratic: float
) -> float:
    """The sum of the terms of B for the observations that a group of n has in one run of ties.

    `cross` is n times the other group's balance, less m times its own (see `pairs`). The last three
    arguments come from `run_moments`.
    """
    middle, both = cross - m, n + m
    return middle * (middle * plain - 2 * both * linear) + both * both * quadratic
