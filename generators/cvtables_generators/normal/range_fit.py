"""The distribution of the range W of k standard normal variables, as piecewise polynomials.

The studentized range needs this distribution at very many points, so it is integrated once for each
k and then approximated. Write D(u, w) for the normal probability of an interval of width w centred
on u. Then

    density(w) = k (k-1) / (2 pi) exp(-w^2/4) * integral of exp(-u^2) D^(k-2) du,
    P(W <= w)  = k * integral of phi(u - w/2) D^(k-1) du.

log D does not depend on k, so it is tabulated once, and a new k only needs the exponential of each
entry of that table. The upper tail is found by integrating the density from the right, so that a
small tail keeps its relative accuracy.

A fit is an array of shape (PIECES, TERMS). Each row holds the coefficients of a polynomial for the
logarithm of the density or tail on one piece, in a local variable that runs from -1 to 1. Near w =
0 the density and the lower tail behave as a power of w, whose logarithm no polynomial can follow.
So below w = 1 that power is left out of the fit, and the reader of the fit puts it back.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import log_ndtr, ndtr

from cvtables_generators.arrays import Floats

PIECES_PER_UNIT = 4
TERMS = 12
FIT_END = 26
"""The largest w that is fitted.

Beyond it, the tail of the range is the sum of the tails of all pairwise differences, with a
relative error of about k exp(-w^2/12) < 1e-20.
"""

PIECES = FIT_END * PIECES_PER_UNIT

# The fit interpolates at Chebyshev points. They are rounded so that each w is an exact float, since
# the tails would magnify its rounding error by a factor of up to k.
_LOCAL = np.round(-np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS) * 2**20) / 2**20
_WIDTHS = ((np.arange(PIECES)[:, None] + (1 + _LOCAL) / 2) / PIECES_PER_UNIT).ravel()
_NARROW = int(np.sum(_WIDTHS < 1))
_LOG_NARROW = np.log(np.minimum(_WIDTHS, 1))
_LOG_SQRT_2PI = math.log(2 * math.pi) / 2
# Terms this far below the largest are negligible. They are clipped, as exp is slow to underflow.
_NEGLIGIBLE_LOG = -80.0


@dataclass(frozen=True, eq=False)
class RangeTails:
    """The fits of log P(W > w) and of log P(W <= w), and a w near the median of W."""

    upper: Floats
    lower: Floats
    median: float


@functools.lru_cache(maxsize=4096)  # 20 kB each
def fit_tails(k: int) -> RangeTails:
    """Fits of log P(W > w) and log P(W <= w)."""
    upper = _upper_tail(k)
    below = int(np.sum(upper > 0.5))
    direct = _log_lower_tail(k, below)
    powers = (k - 1) * _LOG_NARROW
    log_upper = np.concatenate([np.log1p(-np.exp(direct + powers[:below])), np.log(upper[below:])])
    log_lower = np.concatenate([direct, np.log1p(-upper[below:]) - powers[below:]])
    return RangeTails(_interpolate(log_upper), _interpolate(log_lower), float(_WIDTHS[below]))


@functools.lru_cache(maxsize=1024)
def fit_density(k: int) -> Floats:
    """A fit of the log density of W."""
    centres, weights, log_masses = _intervals()
    integral = _log_power_sum(log_masses, k - 2, weights * np.exp(-(centres**2)))
    return _interpolate(integral + math.log(k * (k - 1) / (2 * math.pi)) - _WIDTHS**2 / 4)


def _log_lower_tail(k: int, count: int) -> Floats:
    """log P(W <= w), without its power of w, at the first `count` widths."""
    centres, weights, log_masses = _intervals()
    widths = _WIDTHS[:count]
    folded = weights * np.exp(-(centres**2) / 2) * np.cosh(np.outer(widths / 2, centres))
    integral = _log_power_sum(log_masses[:count], k - 1, folded)
    return np.asarray(integral + (math.log(k) - _LOG_SQRT_2PI - widths**2 / 8))


def _log_power_sum(log_masses: Floats, power: int, weights: Floats) -> Floats:
    """The log of the weighted sum of D^power along each row. D is largest in the first column."""
    terms = log_masses - log_masses[:, :1]
    terms *= power
    np.exp(np.maximum(terms, _NEGLIGIBLE_LOG, out=terms), out=terms)
    terms *= weights
    return np.asarray(power * log_masses[:, 0] + np.log(terms.sum(axis=1)))


def _upper_tail(k: int) -> Floats:
    """P(W > w) at every fitted w, by Gauss quadrature of the fitted density between neighbours."""
    powers, log_narrow, weights = _gap_rule()
    log_density = (fit_density(k) @ powers).reshape(log_narrow.shape) + (k - 2) * log_narrow
    gaps = (np.exp(log_density) * weights).sum(axis=2)
    beyond = k * (k - 1) * float(ndtr(-FIT_END / math.sqrt(2)))
    tails = beyond + np.cumsum(gaps.ravel()[::-1])[::-1]
    return np.asarray(tails.reshape(gaps.shape)[:, 1:].ravel())


@functools.cache
def _gap_rule() -> tuple[Floats, Floats, Floats]:
    """The Gauss rule for the gaps between neighbouring fitted values of w.

    It gives the powers of the local variable at each node, log min(w, 1) there, and the weights.
    """
    points, weights = leggauss(8)
    edges = np.concatenate([[-1.0], _LOCAL, [1.0]])
    halves = np.diff(edges)[:, None] / 2
    local = edges[:-1, None] + halves * (1 + points)
    widths = (np.arange(PIECES)[:, None, None] + (1 + local) / 2) / PIECES_PER_UNIT
    powers = np.vander(local.ravel(), TERMS, increasing=True).T
    return powers, np.log(np.minimum(widths, 1)), halves * weights / (2 * PIECES_PER_UNIT)


@functools.cache
def _intervals() -> tuple[Floats, Floats, Floats]:
    """The rule for the integrals over u: its nodes u >= 0, their weights, and log D at each (w, u).

    The weights are those of the trapezoid rule on the whole line. Below w = 1, log(D / w) is given
    in place of log D. The nodes are 0.005 apart near zero, where the integrand has a peak of width
    1/sqrt(k), and 0.05 apart far from it.
    """
    step, squeeze = 0.05, 0.1
    lattice = np.arange(0, 11.5, step)
    centres = np.arcsinh(squeeze * np.sinh(lattice))
    weights = 2 * step * squeeze * np.cosh(lattice) / np.cosh(centres)
    weights[0] /= 2

    # A difference of two normal tails would cancel on a narrow interval: average the density.
    points, shares = leggauss(16)
    inside = centres[:, None] + _WIDTHS[:_NARROW, None, None] / 2 * points
    narrow = np.log(np.exp(-(inside**2) / 2) @ (shares / shares.sum())) - _LOG_SQRT_2PI

    half = _WIDTHS[_NARROW:, None] / 2
    log_below_end = log_ndtr(half - centres)
    wide = log_below_end + np.log1p(-ndtr(-half - centres) / np.exp(log_below_end))
    return centres, weights, np.concatenate([narrow, wide])


def _interpolate(values: Floats) -> Floats:
    """The fit whose polynomials pass through `values`, one for each fitted w."""
    pieces = values.reshape(PIECES, TERMS)
    middle = pieces[:, TERMS // 2]
    vandermonde = np.vander(_LOCAL, increasing=True)
    coefficients = np.linalg.solve(vandermonde, (pieces - middle[:, None]).T).T
    coefficients[:, 0] += middle
    return np.ascontiguousarray(coefficients, dtype=np.float64)
