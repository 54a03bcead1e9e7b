"""Whole-number keys that determine a pair's W or B, and grow as observations are added in order.

For W the key is (D << tie_bits) + T. D is the number of comparisons in which the first group has
the larger value, less the number in which it has the smaller. T is the sum of t^3 - t over the
pair's runs of t equal values. For B the key is B times a common denominator of its terms.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import inner
from cvtables_generators.ranks.designs import Groups, tie_sum
from cvtables_generators.ranks.pairwise.bws_statistic import null_moments

KEY_LIMIT = 2**62
_EXACT_IN_FLOAT = 2**53

Number = TypeVar("Number", float, Floats)


class Keys(NamedTuple):
    """How to build and read the keys of groups g and h.

    For B, `terms[g, h, r]` weighs the r-th observation of g, and `scales[g, h]` holds the
    denominator, mean and standard deviation. For W, `scales[g, h, 0]` is N^3 - N for the pair's
    N observations, less the part of T that the key leaves out.
    """

    is_w: bool
    tie_bits: int
    sizes: Integers
    terms: Floats
    scales: Floats


def w_keys(design: Groups) -> Keys:
    k, sizes = design.k, design.sizes
    scales = np.ones((k, k, 3))
    for g, h in itertools.permutations(range(k), 2):
        scales[g, h, 0] = rank_spread(sizes[g] + sizes[h], design.ties if k == 2 else None)
    return Keys(True, tie_bits(design), np.array(sizes, np.int64), np.zeros((k, k, 0)), scales)


def b_keys(design: Groups) -> Keys:
    k, sizes = design.k, design.sizes
    terms, scales = np.zeros((k, k, sizes[-1])), np.ones((k, k, 3))
    longest = max(design.ties or (1,))
    for g, h in itertools.permutations(range(k), 2):
        n, m = sizes[g], sizes[h]
        scales[g, h, 0], terms[g, h, :n] = _bws_terms(n, m, longest)
        mean, deviation = (0.0, 1.0) if design.balanced else null_moments(n, m)
        scales[g, h, 1:] = mean, deviation or math.inf
    return Keys(False, 0, np.array(sizes, np.int64), terms, scales)


def tie_bits(design: Groups) -> int:
    """The bits that T needs. It needs none for two groups, since it is then constant."""
    if design.ties is None or design.k == 2:
        return 0
    return tie_sum(design.ties).bit_length()


def rank_spread(observations: int, ties: tuple[int, ...] | None = None) -> float:
    """N^3 - N - T, which is 12 times the sum of the squared deviations of the midranks."""
    return float(observations**3 - observations - tie_sum(ties))


def absolute_w(excess: Number, n: float, m: float, spread: float) -> Number:
    """abs(W) from D. Its square is one division of integers, so equal values are equal floats."""
    square = 6.0 * excess * excess * (n + m) * (n + m - 1) / (n * m * max(spread, 1.0))
    root: Number = np.sqrt(square)
    return root


_absolute_w = inner(absolute_w)


@inner
def step(keys: Keys, g: int, h: int, i: int, j: int, x: int, y: int) -> int:
    """The increase in the key of groups g and h from one run of ties.

    The run has x observations from g and y from h, which already have i and j smaller ones.
    """
    if keys.is_w:
        run = x + y if keys.tie_bits else 0
        return ((x * j - y * i) << keys.tie_bits) + run * run * run - run
    doubled_rank, both = 2 * (i + j) + x + y + 1, keys.sizes[g] + keys.sizes[h]
    total = 0
    for _ in range(2):
        for r in range(i, i + x):
            gap = float(keys.sizes[g] * doubled_rank - 2 * both * (r + 1))
            total += int(np.rint(keys.terms[g, h, r] * (gap * gap)))
        g, h, i, x = h, g, j, y
    return total


@inner
def exchanged(key: int, tie_bits: int) -> int:
    """The key of W when its two groups change places."""
    return 2 * (key & ((1 << tie_bits) - 1)) - key


@inner
def bws_value(key: int, scales: Floats, g: int, h: int) -> float:
    return float((key / scales[g, h, 0] - scales[g, h, 1]) / scales[g, h, 2]) + 0.0


@inner
def w_value(key: int, tie_bits: int, n: int, m: int, spread: float) -> float:
    tied = key & ((1 << tie_bits) - 1)
    return _absolute_w(float(key >> tie_bits), float(n), float(m), spread - tied)


@functools.lru_cache(maxsize=64)
def _bws_terms(n: int, m: int, longest_run: int) -> tuple[float, Floats]:
    """The denominator of a pair's B, and the first group's weights times it.

    Each weight multiplies (2 n R - 2 (n + m) r)^2, for the r-th observation with midrank R. Where
    no denominator keeps the keys exact, they are fixed-point numbers of 62 bits.
    """
    largest = _largest_share(n, m, longest_run) + _largest_share(m, n, longest_run)
    denominator = 1
    for weight in itertools.chain(_weights(n, m), _weights(m, n)):
        denominator = math.lcm(denominator, weight.denominator)
        if denominator * largest >= _EXACT_IN_FLOAT:
            denominator = 2 ** int(math.log2(KEY_LIMIT / largest))
            break
    return float(denominator), np.array([float(w * denominator) for w in _weights(n, m)])


def _weights(n: int, m: int) -> Iterator[Fraction]:
    shared = 8 * n * n * m * (n + m)
    return (Fraction((n + 1) ** 2, shared * r * (n + 1 - r)) for r in range(1, n + 1))


def _largest_share(n: int, m: int, longest_run: int) -> float:
    """A bound on the first group's terms: R is within m + (longest_run - 1) / 2 of its mean."""
    return (n + 1) * (1 + math.log(n)) * (m + (longest_run - 1) / 2) ** 2 / (m * (n + m))
