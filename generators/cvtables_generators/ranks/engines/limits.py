"""The large-sample null distributions of rank statistics.

None has a correction for continuity. The errors are numerical only: they do not cover the distance
from the limit to the true distribution.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import max_t, studentized_range, variance_ratio
from cvtables_generators.normal.root_f import EPSILON, UNDERFLOW
from cvtables_generators.ranks.designs import Design, midrank_variance
from cvtables_generators.ranks.engines.score_sums import scores_of
from cvtables_generators.ranks.law import Tail
from cvtables_generators.ranks.statistics import Limit
from cvtables_generators.work import IMPOSSIBLE, Cost

_QUICK = Cost(0.01)


@dataclass(frozen=True)
class NoLimit:
    """Stands for the limit of a design that has none, and gives the `reason`."""

    reason: str

    def cost(self) -> Cost:
        return Cost(math.inf)

    def quantile(self, alpha: float) -> tuple[float, float]:
        raise self._refusal()

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        raise self._refusal()

    def _refusal(self) -> ValueError:
        return ValueError(f"this statistic has no asymptotic distribution here: {self.reason}")


@dataclass(frozen=True)
class Constant:
    """A statistic that cannot vary, since all the observations are equal."""

    value: float = 0.0

    def cost(self) -> Cost:
        return _QUICK

    def quantile(self, alpha: float) -> tuple[float, float]:
        return math.inf, 0.0

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        return np.asarray(values <= self.value, dtype=float), np.zeros(values.shape)


@dataclass(frozen=True)
class ChiSquare:
    """The chi-square distribution on `df` degrees of freedom."""

    df: int

    def cost(self) -> Cost:
        return _QUICK

    def quantile(self, alpha: float) -> tuple[float, float]:
        value, error = variance_ratio.chi_square_quantile(alpha, self.df)
        return float(value), float(error)

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        return variance_ratio.chi_square_tail(values, self.df)


@dataclass(frozen=True)
class NormalRange:
    """`unit` times the range of `k` standard normal variables."""

    k: int
    unit: float

    def cost(self) -> Cost:
        return _QUICK

    def quantile(self, alpha: float) -> tuple[float, float]:
        value = self.unit * float(studentized_range.isf(alpha, self.k, math.inf))
        return value, value * float(studentized_range.relative_error(self.k))

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        q = np.maximum(values, 0.0) / self.unit
        tails = np.asarray(studentized_range.sf(q, self.k, math.inf))
        # The rounding of q is magnified by q^2 / 2, which is about twice the size of the log tail.
        rounding = -8 * EPSILON * np.log(tails + UNDERFLOW)
        relative = studentized_range.relative_error(self.k) + rounding
        return tails, np.asarray(tails * relative + UNDERFLOW)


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
            return Constant(self.mean).quantile(alpha)
        z, error = max_t.quantile(alpha, self._correlation(), math.inf, self.sides)
        return self.mean + self.deviation * float(z), self.deviation * float(error)

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= value), and its error."""
        if self.deviation == 0:
            return Constant(self.mean).tail(values)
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


def chi_square_limit(design: Design) -> Limit:
    """The limit of the standardized sum of squares of the groups' rank sums."""
    return ChiSquare(design.k - 1) if midrank_variance(design) else Constant()


def range_limit(k: int, variance: float) -> Limit:
    """The limit of the range of `k` terms that have this `variance`."""
    if k > studentized_range.MOST_MEANS:
        return too_many_groups(k, studentized_range.MOST_MEANS)
    return NormalRange(k, math.sqrt(variance)) if variance else Constant()


def log_bias(design: Design, tails: Floats) -> Floats:
    """A generous estimate of abs(log(truth / tail)), for these `tails` of a limit.

    It has the first two terms of Cramér's series for the rank sum of the smallest group: one in its
    skewness, and one in its kurtosis.
    """
    scores = scores_of(design).astype(float)
    scores /= math.sqrt((scores**2).mean()) or 1.0
    skewness = abs((scores**3).mean()) / math.sqrt(design.replication)
    kurtosis = (abs((scores**4).mean() - 3) + 1) / design.replication
    z = np.maximum(-ndtri(np.maximum(tails, UNDERFLOW)), 0.0)
    return np.asarray(skewness * z**3 / 6 + kurtosis * z**4 / 24)


def with_bias(tail: Tail, design: Design) -> Tail:
    """The `tail` of a limit, with errors that take in its `log_bias`."""

    def biased(values: Floats) -> tuple[Floats, Floats]:
        tails, errors = tail(values)
        bias = np.expm1(np.minimum(log_bias(design, tails), 700))
        return tails, np.minimum(errors + np.maximum(tails, UNDERFLOW) * bias, 1.0)

    return biased


def too_many_groups(k: int, most: int) -> NoLimit:
    return NoLimit(f"it takes at most {most} groups, not {k}")
