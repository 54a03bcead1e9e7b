"""Hayter's (1990) one-sided studentized range: the largest X[j] - X[i] with i < j, over s.

At a known variance the means are taken one at a time. While no rise has passed w, all that matters
of the past is its minimum, so the density of that minimum is carried forward on a grid.
"""

import functools
import math

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.fitted_tail import ROUNDING, FittedTail, fit_tail, normal_density

_ORDER = 16
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)

_TO_PANEL_END = -legendre.legval(
    _NODES, legendre.legint(np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1)), lbnd=1)
)
"""Values at the nodes, times this matrix, give the integral from each node to 1."""

_NEVER_DESCENDING = 20
"""This many means are in descending order with a chance below 1e-18."""


class _Panels:
    """Gauss-Legendre panels. A function on them has the axes (width w, panel, node)."""

    def __init__(self, edges: Floats) -> None:
        self._halves = np.diff(edges)[:, None] / 2
        self.x = edges[:-1, None] + self._halves * (1 + _NODES)
        self.weights = self._halves * _WEIGHTS

    def integral(self, values: Floats) -> Floats:
        return np.asarray(values.reshape(len(values), -1) @ self.weights.ravel())

    def integral_above(self, values: Floats) -> Floats:
        """The integral from each node to the end of the last panel."""
        scaled = (values * self._halves).reshape(-1, _ORDER)
        above = (scaled @ _TO_PANEL_END).reshape(values.shape)
        masses = (scaled @ _WEIGHTS).reshape(values.shape[:2])
        above[:, :-1] += np.cumsum(masses[:, :0:-1], axis=1)[:, ::-1, None]
        return np.asarray(above)


@functools.lru_cache(maxsize=512)
def known_variance_tail(k: int) -> FittedTail:
    """The tail for `k` equally precise means, for use with `maxima`."""

    def tails_at(c: Floats) -> Floats:
        widths = math.sqrt(2) * c[:, None, None]
        return _some_rise(widths, k) if c[0] > 0 else 1 - _only_falls(-widths, k)

    noise = ROUNDING + 2e-16 * k
    return fit_tail(tails_at, math.comb(k, 2), 1, noise=noise, scale=math.sqrt(2), correlation=0.5)


def _some_rise(widths: Floats, k: int) -> Floats:
    """The chance that some mean exceeds an earlier one by each positive width."""
    # A large rise starts near -w / 2. The minimum of many means has a narrow density near -3.
    far_left = np.arange(-7, -widths.max() / 2 - 10, -2)[::-1]
    panels = _Panels(np.concatenate([far_left, np.arange(-6, 0, 0.5), [0, 1, 2, 3, 4, 5, 7, 9]]))
    density = normal_density(panels.x)
    rises = special.ndtr(-panels.x - widths)
    stays = special.ndtr(-panels.x) - rises
    minimum = np.broadcast_to(density, rises.shape)
    minima = minimum.copy()
    for _ in range(k - 2):
        minimum = minimum * stays + density * panels.integral_above(minimum)
        minima += minimum
    return panels.integral(minima * rises)


def _only_falls(gaps: Floats, k: int) -> Floats:
    """The chance that each mean is below the one before it by at least each gap.

    Adding j gaps to the jth mean turns this into the chance that normals are in descending order.
    It is at most 1/2, so the tail that is its complement loses nothing.
    """
    if k >= _NEVER_DESCENDING:
        return np.zeros(len(gaps))
    panels = _Panels(np.arange(-9, 9.1, 0.75))
    shifts = np.arange(k) - (k - 1) / 2
    last = normal_density(panels.x - shifts[0] * gaps)
    for shift in shifts[1:]:
        last = normal_density(panels.x - shift * gaps) * panels.integral_above(last)
    return panels.integral(last)
