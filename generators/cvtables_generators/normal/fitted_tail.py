"""The tail of the largest of several standard normal comparisons, fitted once for each design.

What is fitted is the log of its ratio to the normal tail. That is smooth, and lies between 0 and
the log of the number of one-sided comparisons, so the fit keeps its relative accuracy far out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from cvtables_generators.arrays import Floats

FIT_END = 36.5
"""The fit ends where the normal tail, 5e-292, is about to underflow."""

NORMAL_END = 9.0
"""A normal variable passes this with a chance of 1e-19."""

ROUNDING = 5e-14
"""A little above the rounding noise in a short computation of a tail."""

_FIRST_EDGES = (-NORMAL_END, -4.0, -2.0, 0.0, 1.5, 3.0, 5.0, 8.0, 13.0, 21.0, FIT_END)
_TERMS = 20
_NODES = chebyshev.chebpts1(_TERMS)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_MOST_PIECES = 200


@dataclass(frozen=True, eq=False)
class FittedTail:
    """P(largest comparison >= c) at a known variance.

    Attributes
    ----------
    edges, coefficients
        Chebyshev series between the edges, with a column of coefficients for each piece.
    comparisons, sides
        How many comparisons there are, and 2 if their absolute values are taken.
    noise
        The relative error of the values that were fitted, near c = 0.
    scale
        The statistic over the largest comparison: 1 on the t scale, sqrt(2) on the q scale.
    """

    edges: Floats
    coefficients: Floats
    comparisons: int
    sides: int
    noise: float
    scale: float

    def at(self, c: Floats) -> Floats:
        """The tail at each c, by Clenshaw's recurrence."""
        inside = np.clip(c, self.edges[0], self.edges[-1])
        piece = np.searchsorted(self.edges[1:-1], inside)
        low, high = self.edges[piece], self.edges[piece + 1]
        twice_x = 2 * (2 * inside - low - high) / (high - low)
        current = previous = np.zeros(c.shape)
        for row in self.coefficients[:0:-1]:
            current, previous = row.take(piece) + twice_x * current - previous, current
        ratio = self.coefficients[0].take(piece) + twice_x / 2 * current - previous
        return np.asarray(np.exp(ratio) * special.ndtr(-c))


def tolerance(c: Floats, noise: float = ROUNDING) -> Floats:
    """The relative noise in a tail at c. Rounding c costs about c^2 units in the last place."""
    return np.asarray(noise + 1e-15 * np.maximum(c, 0.0) ** 2)


def fit_tail(
    tails_at: Callable[[Floats], Floats],
    comparisons: int,
    sides: int,
    *,
    noise: float = ROUNDING,
    scale: float = 1.0,
    correlation: float = 1.0,
) -> FittedTail:
    """Fit a tail, halving each piece until the last terms of its series are negligible.

    Parameters
    ----------
    tails_at
        Gives the tail at ascending points c, which never lie on both sides of 0.
    comparisons, sides, noise, scale
        As in `FittedTail`.
    correlation
        The largest correlation of two comparisons. Far enough out, two of them so seldom pass c
        together that their tails simply add, and `tails_at` is not called. The default of 1 never
        assumes that.
    """
    overlap_rate = (1 - correlation) / (1 + correlation) / 2

    def log_ratios(c: Floats) -> Floats:
        tails = sides * comparisons * special.ndtr(-c)
        overlapping = comparisons * np.exp(-overlap_rate * np.maximum(c, 0.0) ** 2) > 1e-16
        if overlapping.any():
            tails[overlapping] = tails_at(c[overlapping])
        return np.asarray(np.log(tails / special.ndtr(-c)))

    edges = [edge for edge in _FIRST_EDGES if edge >= 0 or sides == 1]
    series: list[Floats] = []
    while len(series) < len(edges) - 1:
        if len(edges) > _MOST_PIECES:
            raise ArithmeticError("the group sizes are too unequal for the tail to be computed")
        low, high = edges[len(series) : len(series) + 2]
        c = (low + high) / 2 + (high - low) / 2 * _NODES
        coefficients = _TO_COEFFICIENTS @ log_ratios(c)
        if np.abs(coefficients[-3:]).max() < tolerance(c, noise)[0]:
            series.append(coefficients)
        else:
            edges.insert(len(series) + 1, (low + high) / 2)
    return FittedTail(np.array(edges), np.array(series).T.copy(), comparisons, sides, noise, scale)


def normal_density(x: Floats) -> Floats:
    """The standard normal density."""
    return np.asarray(np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi))
