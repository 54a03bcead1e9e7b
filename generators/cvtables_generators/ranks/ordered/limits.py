"""The normal limits of the ordered rank statistics, with their exact moments given the ties.

None has a correction for continuity. The errors are numerical only: they do not cover the distance
from the limit to the true distribution.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import max_t
from cvtables_generators.ranks.asymptotic.rank_sums import variance as midrank_variance
from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.ordered import jonckheere as exact_jonckheere
from cvtables_generators.ranks.ordered import page as exact_page
from cvtables_generators.ranks.ordered.designs import SidedBlocks, SidedGroups
from cvtables_generators.ranks.statistic import LimitEngine
from cvtables_generators.work import IMPOSSIBLE, Cost

_MOST_TREATMENTS = 1000
"""The limit of a largest difference from the control is found from its whole correlation matrix."""


@dataclass(frozen=True, eq=False)
class NormalMaximum:
    """`mean` plus `deviation` times the largest Z[j], or with `sides=2` the largest abs(Z[j]).

    The Z are standard normal, and two of them have the correlation `loadings[i] * loadings[j]`.
    """

    mean: float
    deviation: float
    sides: int
    loadings: tuple[float, ...] = (1.0,)

    def quantile(self, alpha: float) -> tuple[float, float]:
        """The value whose tail is `alpha`, and its error; inf if the statistic cannot vary."""
        if self.deviation == 0:
            return math.inf, 0.0
        z, error = max_t.quantile(alpha, self._correlation(), math.inf, self.sides)
        return self.mean + self.deviation * float(z), self.deviation * float(error)

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= value), and its error."""
        if self.deviation == 0:
            return np.asarray(values <= self.mean, dtype=float), np.zeros(values.shape)
        z = (values - self.mean) / self.deviation
        z = np.maximum(z, 0.0) if self.sides == 2 else z
        return max_t.tail(z, self._correlation(), math.inf, self.sides)

    def cost(self) -> Cost:
        """The cost of a first quantile or tail."""
        if len(self.loadings) > _MOST_TREATMENTS:
            return IMPOSSIBLE
        return Cost(max_t.seconds(self._correlation(), self.sides))

    def _correlation(self) -> Floats:
        correlation = np.outer(self.loadings, self.loadings)
        np.fill_diagonal(correlation, 1.0)
        return correlation


def jonckheere(design: Groups, sides: int = 1) -> NormalMaximum:
    """The limit of J, which for two groups is that of Mann and Whitney's U.

    2 J less its mean is a sum of signs. Two of them are correlated only if they share an
    observation: positively if it is on the same side of both, and otherwise negatively.
    """
    alone, shared = _sign_moments(design)
    pairs, total = exact_jonckheere.pairs(design.sizes), design.observations
    ends = zip(design.sizes, itertools.accumulate(design.sizes), strict=True)
    sharing = sum(size * (total + size - 2 * end) ** 2 for size, end in ends) - 2 * pairs
    return NormalMaximum(pairs / 2, math.sqrt(alone * pairs + shared * sharing) / 2, sides)


def signed_rank(design: SidedGroups) -> NormalMaximum:
    """The limit of the sum of the positive ranks."""
    n = design.observations
    variance = (2 * n * (n + 1) * (2 * n + 1) - _tie_sum(design, 3) + _tie_sum(design, 1)) / 48
    return NormalMaximum(n * (n + 1) / 4, math.sqrt(variance), design.sides)


def page(design: Blocks) -> NormalMaximum:
    """The limit of L."""
    variance = midrank_variance(design) * (design.k**3 - design.k) / 12
    return NormalMaximum(exact_page.mean(design), math.sqrt(variance), 1)


def steel(design: SidedGroups) -> NormalMaximum:
    """The limit of the largest z, with the correlations of the treatments' U given the ties.

    Without ties, the square of a loading is n / (control + n + 1).
    """
    alone, shared = _sign_moments(design)
    if alone == 0:
        return NormalMaximum(0.0, 0.0, design.sides)
    control, *sizes = design.sizes
    loadings = (math.sqrt(n * shared / (alone + (control + n - 2) * shared)) for n in sizes)
    return NormalMaximum(0.0, 1.0, design.sides, tuple(loadings))


def friedman_control(design: SidedBlocks) -> NormalMaximum:
    """The limit of the largest difference from the control: Dunnett's, at a known variance."""
    deviation = math.sqrt(2 * midrank_variance(design))
    return NormalMaximum(0.0, deviation, design.sides, (math.sqrt(0.5),) * (design.k - 1))


def _sign_moments(design: Groups) -> tuple[float, float]:
    """The means of sign(x - y)^2 and of sign(x - y) sign(x - z), for three of the pooled values."""
    n = design.observations
    unequal = n**2 - _tie_sum(design, 2)
    shared = (n**3 - _tie_sum(design, 3)) // 3 - unequal
    return unequal / (n * (n - 1)), shared / max(n * (n - 1) * (n - 2), 1)


def _tie_sum(design: Groups, power: int) -> int:
    """The sum of this power of the lengths of all runs, those of one value included."""
    return sum(count * int(length**power) for length, count in design.run_counts().items())


def _engine(limit: Callable[[Any], NormalMaximum]) -> LimitEngine:
    return LimitEngine(
        lambda design: limit(design).cost(),
        lambda design, alpha: limit(design).quantile(alpha),
        lambda design, values: limit(design).tail(values),
    )


ENGINES = {
    "mann-whitney": _engine(lambda design: jonckheere(design, design.sides)),
    "signed-rank": _engine(signed_rank),
    "jonckheere": _engine(jonckheere),
    "page": _engine(page),
    "steel": _engine(steel),
    "friedman-control": _engine(friedman_control),
}
