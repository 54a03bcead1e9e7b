"""Each statistic as an increasing function of a whole-number key of the groups' sums of scores.

Two arrangements have the same statistic exactly when they have the same key, so rounding error
cannot split or merge attainable values.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Sizes
from cvtables_generators.ranks.rank_sums.scores import Scores

KEY_LIMIT = 2**63

Term = tuple[int, int, int, int, int]
"""(i, j, a, b, w) stands for w (a S[i] - b S[j])^2, where S holds the groups' sums of scores."""


@dataclass(frozen=True, eq=False)
class Form:
    """How to compute a statistic from the groups' sums of scores, with one `Term` for each pair.

    If `summed`, the key is the sum of the terms, and the statistic is key * numerator /
    denominator. Otherwise the key is the largest term, and that same expression is the square of
    the statistic. No key exceeds `largest_key`.
    """

    pairs: Sequence[Term]
    summed: bool
    numerator: int
    denominator: int
    largest_key: int

    @property
    def fits(self) -> bool:
        """Whether every key fits a 64-bit integer."""
        return self.largest_key < KEY_LIMIT

    @cached_property
    def pair_table(self) -> Integers:
        return np.array(self.pairs, dtype=np.int64)

    def keys(self, sums: Integers) -> Integers:
        """The key of each column of `sums`."""
        combine = np.add if self.summed else np.maximum
        keys = np.zeros(sums.shape[1], dtype=np.int64)
        for i, j, a, b, weight in self.pairs:
            combine(keys, weight * (a * sums[i] - b * sums[j]) ** 2, out=keys)
        return keys

    def values(self, keys: Integers) -> Floats:
        """The statistic that each key stands for."""
        # Where all observations are equal the denominator is 0, and so is the only key.
        scaled = keys * float(self.numerator) / float(self.denominator or 1)
        return scaled if self.summed else np.sqrt(scaled)


def _weighted_pairs(sizes: Sizes, factor: Callable[[int, int], int]) -> tuple[list[Term], int]:
    """The terms x^2 / (a b factor(n[i], n[j])) of all pairs, and their common denominator.

    Here x = a S[i] - b S[j], where a : b is n[j] : n[i] in lowest terms. Each term is multiplied
    by the common denominator, which makes its weight a whole number.
    """
    contrasts, divisors = [], []
    for i, j in itertools.combinations(range(len(sizes)), 2):
        shared = math.gcd(sizes[i], sizes[j])
        a, b = sizes[j] // shared, sizes[i] // shared
        contrasts.append((i, j, a, b))
        divisors.append(a * b * factor(sizes[i], sizes[j]))
    common = math.lcm(*divisors)
    return [(*pair, common // d) for pair, d in zip(contrasts, divisors, strict=True)], common


def _kruskal_h(sizes: Sizes, scores: Scores) -> Form:
    """H follows from the sum of squares between groups, which is the sum of x^2 / (a b N).

    That cannot exceed the total sum of squares, which therefore bounds the key.
    """
    pairs, common = _weighted_pairs(sizes, lambda n, m: 1)
    return Form(pairs, True, sum(sizes) - 1, common * scores.spread, common * scores.spread)


def _largest_d(sizes: Sizes, scores: Scores) -> Form:
    """Rublík's D^2 is x^2 / (a b (n[i] + n[j])), and the total sum of squares bounds it too."""
    pairs, common = _weighted_pairs(sizes, lambda n, m: n + m)
    return Form(pairs, False, scores.unit**2, 4 * common, common * scores.spread // sum(sizes))


def _range(sizes: Sizes, scores: Scores) -> Form:
    """In equal groups, the range of the rank sums is a multiple of the largest D."""
    return replace(_largest_d(sizes, scores), denominator=4)


_FORMS = {"h": _kruskal_h, "c2": _largest_d, "c3": _range}

EQUAL_SIZES_ONLY = frozenset({"c3"})
"""The statistics that are undefined for unequal groups."""


def group_form(statistic: str, sizes: Sizes, scores: Scores) -> Form:
    """The `Form` of the named statistic, for independent groups of these ascending sizes."""
    if statistic not in _FORMS:
        raise ValueError(f"{statistic!r} is not a statistic of rank sums; use h, c2 or c3")
    if statistic in EQUAL_SIZES_ONLY and sizes[0] != sizes[-1]:
        raise ValueError(f"{statistic} needs groups of equal size, not {sizes}; use c2")
    return _FORMS[statistic](sizes, scores)
