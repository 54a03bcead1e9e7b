"""Dunnett's t: the largest t ratio, or absolute t ratio, of treatments against one control.

A treatment of size n and a control of size n0 give Z = a Z0 + b E, where a^2 = n / (n + n0) and
b^2 = 1 - a^2. Given the control's Z0 the comparisons are independent, so at a known variance the
tail at c is one integral over Z0. Everywhere here, `sizes` has the control first.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import maxima
from cvtables_generators.normal.fitted_tail import (
    NORMAL_END,
    FittedTail,
    fit_tail,
    normal_density,
    tolerance,
)

TARGET = maxima.TARGET

_GAUSS_NODES, _GAUSS_WEIGHTS = legendre.leggauss(24)
_MOST_PANELS = 256

_BLOCK = 16
"""Distinct sizes taken at a time, which keeps the work arrays in the cache."""


def tail(t: Floats, sizes: Sequence[int], df: float, sides: int) -> tuple[Floats, Floats]:
    """P(statistic >= t) and its error, in the shape of `t`. Two sides use abs(t)."""
    return maxima.tail(t, known_variance_tail(sizes, sides), df)


def quantile(alpha: float, sizes: Sequence[int], df: float, sides: int) -> tuple[float, float]:
    """The t whose tail is `alpha`, and its error."""
    value, error = maxima.quantile(alpha, known_variance_tail(sizes, sides), df)
    return float(value), float(error)


def seconds(sizes: Sequence[int]) -> float:
    """The time of a design's first quantile. Later ones reuse its fit, and take a few ms."""
    crowding = math.log1p(max(sizes[1:]) / sizes[0])
    return 0.01 + 0.0015 * len(set(sizes[1:])) * (1 + crowding / 2) * (1 + math.log(len(sizes)) / 4)


def known_variance_tail(sizes: Sequence[float], sides: int) -> FittedTail:
    """The tail for groups of these sizes, which need not be whole, for use with `maxima`."""
    return _fit(sizes[0], tuple(sorted(sizes[1:])), sides)


@dataclass(frozen=True, eq=False)
class _Comparisons:
    """The a and b of each distinct treatment size, and how many treatments have it."""

    shared: Floats
    own: Floats
    counts: Floats
    sides: int


@functools.lru_cache(maxsize=512)
def _fit(control: float, treatments: tuple[float, ...], sides: int) -> FittedTail:
    sizes, counts = np.unique(np.array(treatments, dtype=float), return_counts=True)
    shared, own = np.sqrt(sizes / (sizes + control)), np.sqrt(control / (sizes + control))
    comparisons = _Comparisons(shared, own, counts.astype(float), sides)
    return fit_tail(lambda c: _tails(c, comparisons), len(treatments), sides)


def _tails(c: Floats, comparisons: _Comparisons) -> Floats:
    """Add panels until two rules agree."""
    panels = 3
    coarse = _integral(c, comparisons, panels)
    while panels < _MOST_PANELS:
        panels = math.ceil(1.5 * panels)
        fine = _integral(c, comparisons, panels)
        if np.all(np.abs(coarse - fine) < tolerance(c) * fine):
            return fine
        coarse = fine
    raise ArithmeticError("the group sizes are too unequal to integrate Dunnett's tail")


def _integral(c: Floats, comparisons: _Comparisons, panels: int) -> Floats:
    z, weights = _rule(c[:, None], comparisons, panels)
    log_none = np.zeros(z.shape)
    for start in range(0, len(comparisons.counts), _BLOCK):
        block = slice(start, start + _BLOCK)
        centre, own = comparisons.shared[block, None, None] * z, comparisons.own[block, None, None]
        beyond = special.ndtr((centre - c[:, None]) / own)
        if comparisons.sides == 2:
            beyond += special.ndtr((-centre - c[:, None]) / own)
        with np.errstate(divide="ignore"):
            log_within = np.log1p(-np.minimum(beyond, 1.0))
        log_none += np.einsum("s,scz->cz", comparisons.counts[block], log_within)
    density = normal_density(z)
    return np.asarray(comparisons.sides * np.sum(weights * density * -np.expm1(log_none), axis=1))


def _rule(c: Floats, comparisons: _Comparisons, panels: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights for Z0, a row to each c.

    A comparison passes c when Z0 is near a c, and does so within a stretch of width b. So the
    nodes are even in v, where Z0 = c + 3 asinh(b sinh v) for the least b: they crowd at c by the
    factor b. The two-sided integrand is even, and is taken from 0.
    """
    crowding, spread = comparisons.own.min(), 3.0
    positive = np.maximum(c, 0.0)
    low = comparisons.shared.min() * positive - NORMAL_END
    if comparisons.sides == 2:
        low = np.maximum(low, 0.0)
    high = np.minimum(
        comparisons.shared.max() * positive + NORMAL_END, np.hypot(positive, NORMAL_END)
    )
    first, last = (np.arcsinh(np.sinh((end - c) / spread) / crowding) for end in (low, high))
    width = (last - first) / panels
    v = first + width * (np.arange(panels)[:, None] + (_GAUSS_NODES + 1) / 2).ravel()
    inner = crowding * np.sinh(v)
    stretch = spread * crowding * np.cosh(v) / np.hypot(1.0, inner)
    return c + spread * np.arcsinh(inner), width / 2 * np.tile(_GAUSS_WEIGHTS, panels) * stretch
