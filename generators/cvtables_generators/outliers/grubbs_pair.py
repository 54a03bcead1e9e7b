"""Grubbs's (1950) ratio for two outliers on one side: the sum of squares without them, over all.

Small values reject. Measure two given values from the mean of the others, in units of the root of
the others' sum of squares. They form a point at a distance r in a uniform direction, and the ratio
1 / (1 + r^2) is beta, with the parameters (n - 3) / 2 and 1. They are the two largest if the lesser
passes all the others, whose largest has Grubbs's distribution for n - 2. The direction integrates
in closed form, which leaves one integral over that lesser value.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.inversion import checked_inverse
from cvtables_generators.normal.root_f import UNDERFLOW
from cvtables_generators.outliers.shares import WEIGHTS, Shares, largest_share, points_on

_RELATIVE_ERROR = 2e-11
_FALLS = 1.5 * np.arange(1, 28)  # of the logarithm of the integrand, from panel to panel at its end


def tail(ratio: ArrayLike, design: tuple[int, int]) -> tuple[Floats, Floats]:
    """The chance of `ratio` or less on one side, times the sides; and its error."""
    n, sides = design
    found = np.array([lower_tail(each, n) for each in np.atleast_1d(ratio).tolist()]).T
    return np.minimum(sides * found[0], 1.0), sides * found[1]


def quantile(alpha: Floats, design: tuple[int, int]) -> tuple[Floats, Floats]:
    """The inverse of `tail`. It is found as minus its logarithm, in which the tail falls."""
    n, sides = design
    levels = alpha / sides
    high = np.log(math.comb(n, 2) / 2 / levels) / ((n - 3) / 2)
    depths, errors = checked_inverse(
        lambda depth, _: tail(np.exp(-depth), (n, 1)), levels, 0 * high, high, 1e-6 * high
    )
    return np.exp(-depths), np.exp(-depths) * errors


def lower_tail(ratio: float, n: int) -> tuple[float, float]:
    """The tail on one side, and its error.

    The variable is c, the lesser value in such units that its share of the others is `scale` c^2.
    """
    if not 1e-300 < ratio < 1:
        return float(ratio >= 1), 1e-140 * (0 < ratio < 1)
    power, scale = (n - 3) / 2, (n - 1) / (n - 3)
    stretch = 2 * (n - 1) / n  # r^2 is at least this times c^2
    others = Shares(n - 2, deviations=True)
    low, high = 1.0, 1.0
    if others.k > 2:
        low, high = largest_share(others).start, others.where_expected(1e-17)
    among = np.sqrt((others.edges(low, high) if low < high else np.ones(1)) / scale)

    # Beyond the others, the panels double up to the kink, and then follow the integrand's fall.
    kink = math.sqrt((1 / ratio - 1) / stretch)
    last = max(kink, among[0])
    doubling = np.geomspace(
        among[-1], max(kink, among[-1]), 2 + int(abs(math.log2(kink / among[-1])))
    )
    falling = np.sqrt(np.expm1(np.log1p(stretch * last**2) + _FALLS / power) / stretch)
    c, halves = points_on(np.unique(np.concatenate([among, doubling, [last], falling])))

    passed, errors = np.ones(c.shape), np.zeros(c.shape)
    if (inside := c < among[-1]).any():
        above, errors[inside] = largest_share(others).tail(scale * c[inside] ** 2)
        passed[inside] -= above
    least_ratio = np.minimum(ratio, 1 / (1 + stretch * c**2))
    density = special.betainc(power + 0.5, 0.5, (1 + c**2) * least_ratio)
    density *= np.exp(-(power + 0.5) * np.log1p(c**2)) * halves * WEIGHTS
    density *= math.comb(n, 2) * power * special.beta(power + 0.5, 0.5) / math.pi
    total = float((density * passed).sum())
    return total, _RELATIVE_ERROR * total + float((density * errors).sum()) + UNDERFLOW
