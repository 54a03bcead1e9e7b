"""The tail of the largest statistic of several untied pairs, from the tails of the pairs.

The sum of their tails is an upper bound, and far out it is close, since two pairs are then seldom
extreme at once. Nearer in, the normal limit tells how the pairs overlap.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Groups, SidedGroups, Sizes
from cvtables_generators.ranks.engines.saddlepoint import LatticeTail, untied_tail
from cvtables_generators.ranks.statistics import Limit
from cvtables_generators.work import Cost

_CLASS_RATIO = 1.1  # sizes within this ratio have nearly the same standardized tail


@dataclass(frozen=True)
class Pairs:
    """All the pairs of groups of these `sizes`, or with `control` those that hold the first."""

    sizes: Sizes
    control: bool = False
    sides: int = 2

    @classmethod
    def of(cls, design: Groups) -> "Pairs":
        """Only Steel's design has sides."""
        if isinstance(design, SidedGroups):
            return cls(design.sizes, True, design.sides)
        return cls(design.sizes)

    @cached_property
    def shapes(self) -> Counter[Sizes]:
        """The number of pairs of each two sizes, the smaller first."""
        first, *others = self.sizes
        with_first = ((first, size) for size in others)
        pairs = with_first if self.control else itertools.combinations(self.sizes, 2)
        return Counter((min(pair), max(pair)) for pair in pairs)

    def overlap(self, total: Floats) -> Floats:
        """Where the pairs' tails have this sum: about how many more are extreme if one is.

        The sum is at most 1 plus this times the truth. It is reckoned for normal statistics, whose
        overlap is the greater.
        """
        sizes, k = np.array(self.sizes, float), len(self.sizes)
        shared = sizes[:1, None] if self.control else sizes[:, None]
        others = sizes[1:] if self.control else sizes
        correlations = (others / (others + shared + 1)).mean(axis=1, keepdims=True)
        z = -ndtri(np.minimum(total / (self.sides * self.shapes.total()), 0.5))
        also = (1 + correlations) * ndtr(-z * np.sqrt((1 - correlations) / (1 + correlations)))
        return np.asarray((1 if self.control else 2) * (k - 2) * also.mean(axis=0))


@dataclass(frozen=True)
class CorrectedLimit:
    """The normal `limit` of the largest `unit` times z of some `pairs`, at each pair's true level.

    The normal tail of a rank sum is too long, the more so the farther out, and many pairs put the
    critical value far out. So a value is first replaced by a normal one that is as rare in a pair.
    """

    limit: Limit
    pairs: Pairs
    unit: float

    def cost(self) -> Cost:
        return self.limit.cost()

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        return self.limit.tail(self.unit * self._as_normal(values / self.unit))

    def quantile(self, alpha: float) -> tuple[float, float]:
        normal, error = self.limit.quantile(alpha)

        def excess(z: float) -> float:
            return float(self._as_normal(np.array(z))) - normal / self.unit

        reach = 2 * abs(normal) + 2
        return self.unit * float(brentq(excess, -reach, reach, xtol=1e-12)), error

    def _as_normal(self, z: Floats) -> Floats:
        total = sum(count * tail(z * deviation)[0] for tail, deviation, count in self._tails)
        return np.asarray(-ndtri(np.clip(total / self.pairs.shapes.total(), 1e-300, 1 - 1e-16)))

    @cached_property
    def _tails(self) -> list[tuple[LatticeTail, float, int]]:
        """One tail for the pairs of nearly the same sizes, with its deviation and their number."""
        alike: dict[Sizes, list[Sizes]] = {}
        for sizes in self.pairs.shapes:
            classes = tuple(round(math.log(size, _CLASS_RATIO)) for size in sizes)
            alike.setdefault(classes, []).append(sizes)
        tails = []
        for shapes in alike.values():
            n, m = sorted(shapes)[len(shapes) // 2]
            count = sum(self.pairs.shapes[sizes] for sizes in shapes)
            tails.append((untied_tail((n, m)), math.sqrt(n * m * (n + m + 1) / 12), count))
        return tails
