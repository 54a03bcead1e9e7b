"""The null distribution of one pair's statistic: a table of its values, or a formula."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import TAIL_ROUNDING, Law, nearest_depth

_SAME_VALUE = 1e-10  # relatively; two routes to one attainable value differ by less
_SAME_TAIL = 1e-11  # likewise for two counts of one probability
_STANDARD_ERRORS = 3.29  # of a simulated tail, for a 99.9% interval
_SMALLEST_TAIL = 1e-300


@dataclass(frozen=True, eq=False)
class Tabulated:
    """The values of a statistic and their tails: counted, simulated by `draws`, or on a grid.

    Rounding to the grid has moved each value by up to `blur`.
    """

    law: Law
    method: str = "exact"
    draws: int = 0
    blur: float = 0.0

    def tail(self, x: Floats) -> Floats:
        """P(statistic >= x). Beyond the values of an estimated table, the least it can tell."""
        values, tails = self.law.values, self.law.tails
        places = values.searchsorted(x - _SAME_VALUE * np.minimum(np.abs(x) + 1, 1e300))
        beyond = 1 / self.draws if self.draws else tails[-1] if self.blur else 0.0
        return np.where(places < len(tails), tails.take(places, mode="clip"), beyond)

    def error(self, x: Floats, tails: Floats) -> Floats:
        """The numerical error of the `tails` at `x`."""
        if self.draws:
            return np.asarray(_STANDARD_ERRORS * np.sqrt((tails + 4 / self.draws) / self.draws))
        if self.blur:
            return self.tail(x - self.blur) - self.tail(x + 2 * self.blur)
        return TAIL_ROUNDING * tails

    def critical(self, level: float, rule: str = "conservative") -> float:
        """The least value whose tail is at most `level`, or nearest to it. It may be inf."""
        if rule == "nearest":
            bracket = self.law.brackets([level])[0]
            return float(bracket[nearest_depth(bracket, level), 0])
        rare = int(self.law.tails[::-1].searchsorted(level * (1 + _SAME_TAIL), "right"))
        return float(self.law.values[-rare]) if rare else math.inf

    def largest_with_tail(self, tails: Floats) -> Floats:
        """For each of these tails, the largest value whose own is at least as great."""
        common = np.searchsorted(-self.law.tails, -tails * (1 - _SAME_TAIL), "right")
        return np.asarray(self.law.values[np.maximum(common - 1, 0)])


@dataclass(frozen=True, eq=False)
class Approximated:
    """A `formula` for the tail of a statistic whose values lie from `least` to `largest`.

    The statistic has about the mean 0 and the deviation 1, or is the absolute value of such a one.
    """

    formula: Callable[[float], float]
    least: float
    largest: float
    method: str = "asymptotic"
    draws: int = 0

    def tail(self, x: Floats) -> Floats:
        """P(statistic >= x)."""
        return np.array([self.formula(one) for one in x.tolist()])

    def error(self, x: Floats, tails: Floats) -> Floats:
        """The numerical error, which does not cover the bias of the formula."""
        return 1e-9 * tails

    def critical(self, level: float, rule: str = "conservative") -> float:
        """The value whose tail is `level`, or inf if no value is so rare."""
        attainable = level > 0 and level >= self.formula(self.largest)
        return self._solve(level) if attainable else math.inf

    def largest_with_tail(self, tails: Floats) -> Floats:
        """The values that have these tails, as far as any has."""
        distinct, places = np.unique(tails, return_inverse=True)
        return np.array([self._solve(tail) for tail in distinct.tolist()])[places]

    def _solve(self, tail: float) -> float:
        from scipy.optimize import brentq

        # On this scale a normal tail is nearly a straight line.
        def depth(probability: float) -> float:
            return math.sqrt(-math.log(max(probability, _SMALLEST_TAIL)))

        def excess(x: float) -> float:
            return depth(self.formula(x)) - target

        target = depth(tail)
        low, high = self.least, min(max(2 * target, 1.0), self.largest)
        while excess(high) < 0:
            if high == self.largest:
                return high
            low, high = high, min(2 * high, self.largest)
        return low if excess(low) >= 0 else float(brentq(excess, low, high, xtol=1e-10))


PairDistribution = Tabulated | Approximated
