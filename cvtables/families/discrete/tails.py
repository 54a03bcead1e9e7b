"""The forms of the tail of a rank statistic: a table, a formula, or one joined to another."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cvtables.families.discrete import readings
from cvtables.results.single import Method
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import TAIL_ROUNDING, Law, Tail, nearest_depth

SMALLEST_TAIL = 1e-300
FORMULA_ERROR = 1e-9
"""The numerical error of a formula, relatively, and of a value that is solved for."""


@dataclass(frozen=True, eq=False)
class Tabulated:
    """The values of a statistic and their tails: counted, simulated by `draws`, or on a grid.

    Rounding to the grid has moved each value by up to `grid_error`. A tail that is given as the
    `floor` may be any smaller one.
    """

    law: Law
    method: Method = "exact"
    draws: int = 0
    grid_error: float = 0.0
    floor: float = 0.0

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= x), and its error."""
        tails = self._read(x)
        if self.draws:
            return readings.simulated_tails(tails, tails, self.draws)
        if self.grid_error:
            return tails, self._read(x - self.grid_error) - self._read(x + 2 * self.grid_error)
        return tails, TAIL_ROUNDING * tails

    def critical(self, level: float, rule: str = "conservative") -> tuple[float, float]:
        """The value that the `rule` chooses at this level, which may be inf; and its error.

        An estimated table may lack the values between this one and the next below.
        """
        bracket = self.law.brackets([level])[0]
        depth = nearest_depth(bracket, level) if rule == "nearest" else 0
        value, below = bracket[depth : depth + 2, 0].tolist()
        return value, 0.0 if self.method == "exact" else value - below

    def largest_with_tail(self, tails: Floats) -> Floats:
        """For each of these tails, the largest value whose own is at least as great."""
        common = np.searchsorted(-self.law.tails, -tails / (1 + TAIL_ROUNDING), "right")
        return np.asarray(self.law.values[np.maximum(common - 1, 0)])

    def provenance(self, tails: Floats) -> tuple[Any, Any]:
        """The method of each of these tails, and its draws."""
        return self.method, self.draws

    def _read(self, x: Floats) -> Floats:
        """The tails in the table. A grid's last cell holds all the values beyond it too."""
        tails, places = self.law.tails, readings.places_among(self.law.values, x)
        beyond = tails[-1] if self.grid_error else 0.0
        return np.where(places < len(tails), tails.take(places, mode="clip"), beyond)


@dataclass(frozen=True, eq=False)
class Approximated:
    """A formula for the `tail` of a statistic whose values lie from `least` to `largest`.

    The statistic has about the mean 0 and the deviation 1, or is the absolute value of such a one.
    Its critical values are found to this `resolution`.
    """

    tail: Tail
    least: float
    largest: float
    method: Method = "asymptotic"
    resolution: float = FORMULA_ERROR / 10

    def critical(self, level: float, rule: str = "conservative") -> tuple[float, float]:
        """The value whose tail is `level`, or inf if no value is so rare; and its error."""
        attainable = level > 0 and level >= self._tail_at(self.largest)
        return self._solve(level) if attainable else math.inf, 10 * self.resolution

    def largest_with_tail(self, tails: Floats) -> Floats:
        """The values that have these tails, as far as any has."""
        distinct, places = np.unique(tails, return_inverse=True)
        return np.array([self._solve(tail) for tail in distinct.tolist()])[places]

    def provenance(self, tails: Floats) -> tuple[Any, Any]:
        """The method of each of these tails, and its draws."""
        return self.method, 0

    def _tail_at(self, x: float) -> float:
        return float(self.tail(np.array([x]))[0][0])

    def _solve(self, tail: float) -> float:
        from scipy.optimize import brentq

        # On this scale a normal tail is nearly a straight line.
        def depth(probability: float) -> float:
            return math.sqrt(-math.log(max(probability, SMALLEST_TAIL)))

        def excess(x: float) -> float:
            return depth(self._tail_at(x)) - target

        target = depth(tail)
        low, high = self.least, min(max(2 * target, 1.0), self.largest)
        while excess(high) < 0:
            if high == self.largest:
                return high
            low, high = high, min(2 * high, self.largest)
        return low if excess(low) >= 0 else float(brentq(excess, low, high, xtol=self.resolution))


@dataclass(frozen=True, eq=False)
class Joined:
    """A distribution that is good `near` the centre, and another for the tails below an `edge`.

    The far one is found only once a near tail is below `doubt`. It decides which tails are below
    the edge, so that they fall across the join. Where it cannot be had, the near one has to serve.
    """

    near: Tabulated | Approximated
    find_far: Callable[[], Tabulated | Approximated | None]
    edge: float
    doubt: float

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= x), and its error."""
        tails, errors = self.near.tail(x)
        doubtful = tails < self.doubt
        if doubtful.any() and self._far:
            far, far_errors = self._far.tail(x[doubtful])
            near, is_far = np.maximum(tails[doubtful], self.edge), far < self.edge
            near_errors = errors[doubtful] + np.where(near == self.edge, far - near + far_errors, 0)
            tails[doubtful] = np.where(is_far, far, near)
            errors[doubtful] = np.where(is_far, far_errors, near_errors)
        return tails, errors

    def critical(self, level: float, rule: str = "conservative") -> tuple[float, float]:
        """The value that the `rule` chooses at this level, which may be inf; and its error."""
        if not 0 < level < self.doubt or not self._far:
            return self.near.critical(level, rule)
        if level >= self.edge:
            value, error = self.near.critical(level, rule)
            if value < math.inf and self._far.tail(np.array([value]))[0][0] >= self.edge:
                return value, error
        return self._far.critical(min(level, self.edge), rule)

    def largest_with_tail(self, tails: Floats) -> Floats:
        """For each of these tails, the largest value whose own is at least as great."""
        values, doubtful = self.near.largest_with_tail(tails), tails < self.doubt
        if doubtful.any() and self._far:
            far = self._far.largest_with_tail(np.minimum(tails[doubtful], self.edge))
            is_far = tails[doubtful] < self.edge
            values[doubtful] = np.where(is_far, far, np.minimum(values[doubtful], far))
        return values

    def provenance(self, tails: Floats) -> tuple[Any, Any]:
        """The method of each of these tails, and its draws. The floor of a table is a bound."""
        method, draws = self.near.provenance(tails)
        is_far = tails < self.edge
        if is_far.any() and self._far:
            method = np.where(is_far, self._far.method, method)
            draws = np.where(is_far, 0, draws)
        last = self._far if is_far.any() and self._far else self.near
        floor = last.floor if isinstance(last, Tabulated) else 0.0
        return np.where(is_far & (tails <= floor) & (floor > 0), "bound", method), draws

    @cached_property
    def _far(self) -> Tabulated | Approximated | None:
        return self.find_far()


PairDistribution = Tabulated | Approximated | Joined
