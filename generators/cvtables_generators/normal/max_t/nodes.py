"""The values of t at which a tail is worked out, and Student's distribution between them."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal import root_f

INFINITE_DF = 1e13
"""From here on, df changes the ratio of a tail to Student's by less than the integration sees."""

_CENTRE, _FINEST, _GROWTH = math.log(3.0), 1 / 96, 1 / 32
"""In log t, the nodes are `_FINEST` apart at `_CENTRE`, and `_GROWTH` of their distance far off."""

_SMALLEST, _LARGEST = 1e-6, 1e7
_LEAST_TAIL, _LEAST_LOWER_TAIL = 1e-285, 1e-13
_STENCIL = 6
_DEEPEST_GAP = 22.0
_GAUSS_NODES, _GAUSS_WEIGHTS = legendre.leggauss(14)


@dataclass(frozen=True, eq=False)
class Nodes:
    """Ascending values `t`, with Student's upper tail and its hazard (density over tail) at each.

    `depths` is minus the log of the tail. The integral of Student's density times a smooth function
    h, from node j to the next, is the sum of weights[j] * h[stencils[j]].
    """

    t: Floats
    tails: Floats
    depths: Floats
    hazards: Floats
    stencils: Integers
    weights: Floats


def student_depth(t: Floats, df: float) -> Floats:
    """Minus the log of P(T >= t) for Student's T, which is infinite where that underflows."""
    half = root_f.probability(np.abs(t), np.ones(1), np.array([df])) / 2
    with np.errstate(divide="ignore"):
        return np.asarray(np.where(t < 0, -np.log1p(-half), -np.log(half)))


@functools.lru_cache(maxsize=64)
def nodes(df: float, sides: int) -> Nodes:
    """The nodes start at 0 for two sides, and mirror each other about 0 for one."""
    steps = np.arange(math.ceil(_step(_LARGEST) - _step(_SMALLEST)) + 1.0)
    steps = steps if sides == 2 else np.concatenate([-steps[:0:-1], steps])
    depths = student_depth(_value(steps)[0], df)
    kept = (depths < -math.log(_LEAST_TAIL)) & (depths > _LEAST_LOWER_TAIL)
    steps, depths = steps[kept], depths[kept]
    t, tails = _value(steps)[0], np.exp(-depths)
    log_density = _log_density(t, df)

    # Far out, the density has died away long before the next node.
    spans = np.minimum(1.0, _DEEPEST_GAP / np.diff(depths))
    inner = spans[:, None] * (_GAUSS_NODES + 1) / 2
    inner_t, stretch = _value(steps[:-1, None] + inner)
    shares = _GAUSS_WEIGHTS * stretch * np.exp(_log_density(inner_t, df) - log_density[:-1, None])
    shares *= (tails[:-1] * -np.expm1(-np.diff(depths)) / shares.sum(axis=1))[:, None]
    gaps = np.arange(len(t) - 1)
    firsts = np.clip(gaps - (_STENCIL // 2 - 1), 0, len(t) - _STENCIL)
    basis = lagrange_weights((gaps - firsts)[:, None] + inner, _STENCIL)
    weights = np.einsum("jg,jgs->js", shares, basis)
    hazards = np.exp(log_density + depths)
    return Nodes(t, tails, depths, hazards, firsts[:, None] + np.arange(_STENCIL), weights)


def lagrange_weights(x: Floats, count: int) -> Floats:
    """The weights, along a new last axis, that interpolate at `x` from 0, 1, ..., count - 1."""
    powers = np.vander(x.ravel(), count, increasing=True)
    return np.asarray(powers @ _inverse_vandermonde(count)).reshape(*x.shape, count)


@functools.cache
def _inverse_vandermonde(count: int) -> Floats:
    return np.asarray(np.linalg.inv(np.vander(np.arange(float(count)), increasing=True)))


def _step(t: float) -> float:
    return math.asinh((math.log(t) - _CENTRE) * _GROWTH / _FINEST) / _GROWTH


def _value(steps: Floats) -> tuple[Floats, Floats]:
    """The t that lies so many steps from 0, and its derivative up to a constant factor."""
    angle = (np.abs(steps) + _step(_SMALLEST)) * _GROWTH
    size = np.exp(_CENTRE + np.sinh(angle) * _FINEST / _GROWTH)
    return np.sign(steps) * (size - _SMALLEST), size * np.cosh(angle)


def _log_density(t: Floats, df: float) -> Floats:
    df = min(df, 1e300)
    constant = math.log(special.poch(df / 2, 0.5) / math.sqrt(math.pi * df))
    return np.asarray(constant - (df + 1) / 2 * np.log1p(t * t / df))
