"""Williams' (1971, 1972) t-bar: the isotonic estimate at the top dose, less the control's mean.

That estimate is the largest of the running means of the doses, taken from the top dose down. For
equal doses its tail follows from Sparre Andersen's identity for random walks, and is then
integrated over the control's mean. For unequal ones, each further dose takes one such integral.
"""

import functools
import math

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.fitted_tail import ROUNDING, FittedTail, fit_tail, normal_density

_NODES, _WEIGHTS = legendre.leggauss(16)
_STANDARD_EDGES = np.linspace(-10.0, 10.0, 9)
"""Panels that integrate a normal density to the last digit."""


@functools.lru_cache(maxsize=512)
def known_variance_tail(doses: int, dose_size: float = 1, control_size: float = 1) -> FittedTail:
    """The tail for this many equal doses beside the control, for use with `maxima`."""
    top_dose = _top_dose_tail(doses)
    return _less_a_normal(top_dose, control_size, dose_size, doses, floor=-math.inf)


@functools.lru_cache(maxsize=512)
def tail_of_sizes(sizes: tuple[float, ...]) -> FittedTail:
    """The same for any `sizes`, from the control's to the top dose's. Only their ratios matter.

    The running mean M[j] of the top j doses differs from M[j + 1] by a step that is independent of
    all the longer means. So if X[j] is the largest of M[1] to M[j], less M[j + 1], then X[j + 1] is
    the larger of X[j] and 0, plus the next step. With the control's mean in place of a last M, the
    last X is the numerator of t-bar.
    """
    control, *doses = sizes
    if len(set(doses)) == 1:
        return known_variance_tail(len(doses), doses[0], control)
    downward = np.array(doses[::-1], dtype=np.float64)
    totals = downward.cumsum()
    variances = np.append(downward[1:] / totals[1:] / totals[:-1], 1 / totals[-1] + 1 / control)
    largest = _top_dose_tail(1)
    for step in range(1, len(doses)):
        largest = _less_a_normal(
            largest, variances[:step].sum(), variances[step], step + 1, floor=0
        )
    return largest


def _less_a_normal(
    largest: FittedTail, variance: float, normal_variance: float, comparisons: int, floor: float
) -> FittedTail:
    """The tail of the larger of a maximum and `floor`, less an independent normal; standardized.

    `variance` is that of the most variable term of the maximum, in any unit that it shares with
    `normal_variance`.
    """
    total = variance + normal_variance
    shared, own = math.sqrt(normal_variance / total), math.sqrt(variance / total)
    return fit_tail(
        lambda c: _over_normal(c[:, None], largest, shared, own, floor),
        comparisons,
        1,
        noise=largest.noise + min(largest.noise, 3 * ROUNDING),
    )


@functools.lru_cache(maxsize=128)
def _top_dose_tail(doses: int) -> FittedTail:
    """h[doses](y), the chance that some running mean of that many standard normals passes y.

    With Q[j] the normal tail at y sqrt(j), n h[n] is the sum over j <= n of
    Q[j] + (1 - Q[j]) h[n - j]. Every term is positive, so a small tail keeps its digits.
    """

    def tails_at(y: Floats) -> Floats:
        scaled = np.sqrt(np.arange(1, doses + 1))[:, None] * y
        passes, stays = np.cumsum(special.ndtr(-scaled), axis=0), special.ndtr(scaled)
        h = np.zeros((doses + 1, len(y)))
        for n in range(1, doses + 1):
            h[n] = (passes[n - 1] + np.einsum("jy,jy->y", stays[:n], h[n - 1 :: -1])) / n
        return np.asarray(h[doses])

    return fit_tail(tails_at, doses, 1, noise=ROUNDING + 1e-16 * doses)


def _over_normal(c: Floats, largest: FittedTail, shared: float, own: float, floor: float) -> Floats:
    """The chance that own Y - shared Z passes c, for a normal Z and the `largest` Y or its `floor`.

    The variable u runs along the line where they are equal, from its point nearest the origin:
    Y = own c + shared u, and Z = -shared c + own u. The integrand has three scales, and the panels
    follow them all: u's own, that of Z's density, and the pieces of Y's tail.
    """
    y_start, z_start = own * c, -shared * c
    about_z = (_STANDARD_EDGES - np.maximum(z_start, 0.0)) / own
    widening = -10.0 * 1.6 ** np.arange(1, math.log(1 / own, 1.6))
    fixed = np.tile(np.concatenate([_STANDARD_EDGES, widening]), (len(c), 1))
    edges = np.sort(np.hstack([fixed, about_z, (largest.edges - y_start) / shared]), axis=1)
    edges = np.clip(edges, about_z[:, :1], np.where(c < 0, about_z[:, -1:], _STANDARD_EDGES[-1]))
    row, panel = np.nonzero(np.diff(edges, axis=1))
    halves = (edges[row, panel + 1] - edges[row, panel]) / 2
    u = edges[row, panel, None] + halves[:, None] * (1 + _NODES)
    y = y_start[row] + shared * u
    values = normal_density(z_start[row] + own * u) * np.where(y < floor, 1.0, largest.at(y))
    return np.asarray(own * np.bincount(row, halves * (values @ _WEIGHTS)))
