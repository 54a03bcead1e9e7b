"""Interpolation between tabled degrees of freedom, in 1/df (harmonic interpolation).

Critical values are smooth in 1/df, and an infinite df is then an ordinary point. A *row* is one
tabled df. The variable in the code is -1/df, so that it ascends with the rows.
"""

import bisect
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables_generators.arrays import Floats, Integers

CLASSICAL_DF = (*map(float, range(1, 21)), 24.0, 30.0, 40.0, 60.0, 120.0, math.inf)
"""The degrees of freedom that the classical printed tables list."""

ORDER = 10
"""The number of rows through which the interpolating polynomial passes."""

_HUGE_DF = 1e200  # as good as infinite, and small enough that no weight overflows


class Stencil(NamedTuple):
    """The rows used to interpolate within one interval between neighbouring rows.

    `interval` is the index of the interval's lower row. `terms` holds, for each of the `rows`, its
    -1/df and its constant in the barycentric form of Lagrange's formula.
    """

    interval: int
    rows: slice
    terms: list[tuple[float, float]]

    def weights(self, df: float) -> list[float]:
        """The weight of each of the `rows` at this df. The caller divides them by their sum."""
        x = -1 / df if df < _HUGE_DF else -1 / _HUGE_DF
        return [weight / (x - node) for node, weight in self.terms]

    def interpolate(self, df: float, values: list[float]) -> float:
        """The polynomial at `df`, given the values at all the rows of the table."""
        x = -1 / df if df < _HUGE_DF else -1 / _HUGE_DF
        row = self.rows.start
        total = weights = 0.0
        for node, weight in self.terms:
            weight /= x - node
            total += weight * values[row]
            weights += weight
            row += 1
        return total / weights


class HarmonicRows:
    """Polynomial interpolation in 1/df through the nearest `ORDER` of the ascending rows `df`."""

    def __init__(self, df: Sequence[float]) -> None:
        self._nodes = [-1 / row for row in df]
        self._stencils: dict[int, Stencil] = {}

    def locate(self, df: float) -> int | Stencil | None:
        """The index of `df` if it is a row, its `Stencil` if it is between rows, and else None."""
        x, nodes = -1 / df, self._nodes
        below = bisect.bisect(nodes, x) - 1
        if nodes[below] == x:
            return below
        return self._stencils.get(below) or self._stencil(below)

    def locate_all(self, df: Floats) -> tuple[Integers, NDArray[np.bool_], NDArray[np.bool_]]:
        """For each df: the row at or below it, whether it is that row, and whether it is between.

        A df that is outside the rows is neither.
        """
        x, nodes = -1 / df, np.array(self._nodes)
        below = np.maximum(np.searchsorted(nodes, x, side="right") - 1, 0)
        return below, x == nodes[below], (x > nodes[below]) & (below < len(nodes) - 1)

    def weights_of_all(self, intervals: Integers, df: Floats) -> tuple[Integers, Floats]:
        """The rows to interpolate through and their weights, with a column for each df.

        Each df must lie strictly inside its interval. Each column of weights sums to 1.
        """
        starts, nodes, weights = (array.take(intervals, axis=-1) for array in self._all_stencils)
        weights /= -1 / np.minimum(df, _HUGE_DF) - nodes
        return starts + np.arange(len(weights))[:, None], weights / weights.sum(axis=0)

    @cached_property
    def _all_stencils(self) -> tuple[NDArray[Any], ...]:
        stencils = list(filter(None, map(self._stencil, range(len(self._nodes)))))
        nodes, weights = np.transpose([stencil.terms for stencil in stencils]).copy()
        return np.array([stencil.rows.start for stencil in stencils]), nodes, weights

    def _stencil(self, below: int) -> Stencil | None:
        count = len(self._nodes)
        if not 0 <= below < count - 1:
            return None
        start = max(0, min(below + 1 - ORDER // 2, count - ORDER))
        rows = slice(start, start + ORDER)
        nodes = self._nodes[rows]
        span = nodes[-1] - nodes[0]
        terms = [(a, math.prod(span / (a - b) for b in nodes if b != a)) for a in nodes]
        self._stencils[below] = Stencil(below, rows, terms)
        return self._stencils[below]


def classical_neighbours(df: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """The printed rows around each df, and the upper one's weight in linear interpolation."""
    rows = np.array(CLASSICAL_DF)
    place = np.minimum(np.searchsorted(rows, df, side="right"), len(rows) - 1)
    lower, upper = rows[place - 1], rows[place]
    return lower, upper, (1 / lower - 1 / np.asarray(df)) / (1 / lower - 1 / upper)
