"""Checks on the outlier statistics whose answers owe nothing to their generators.

Dixon's tail is integrated over other values. The other statistics do not depend on the scale, so
they are independent of the sum of squares. Their moments then follow from those of order
statistics, which are single integrals.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy import special, stats

from cvtables_generators.arrays import Floats
from cvtables_generators.outliers import cochran, grubbs, grubbs_pair
from cvtables_generators.outliers.shares import Shares

POWER = 4
"""The moment that is compared. A high one gives weight to the tail in which the tables lie."""


def _rule(edges: Floats, count: int = 24) -> tuple[Floats, Floats]:
    """Gauss and Legendre's nodes and weights, between each two `edges`."""
    nodes, weights = legendre.leggauss(count)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()


def dixon(ratio: float, n: int, name: str) -> float:
    """The tail at one end, over the lower end of the range and the lower end of the gap."""
    gap, left_out = int(name[1]), int(name[2])
    (low, low_weights), (width, weights) = (
        _rule(np.linspace(-16, 6, 23)),
        _rule(np.linspace(0, 26, 27)),
    )
    low, between = low[:, None], n - left_out - gap - 2
    start = low + (1 - ratio) * width  # of the gap, which must reach low + width
    above, beyond = special.ndtr(-start), special.ndtr(-low - width)
    reached = beyond if gap == 1 else beyond * (above - beyond / 2)
    density = stats.norm.pdf(low) * stats.norm.pdf(start) * special.ndtr(low) ** left_out
    inner = (special.ndtr(start) - special.ndtr(low)) ** between
    ways = math.perm(n, n - between) / math.factorial(left_out)
    return float(ways * (1 - ratio) * low_weights @ (density * inner * reached) @ weights)


def grubbs_moment(n: int) -> float:
    """The mean of G^4. The largest value is its deviation plus the mean, which is independent."""
    x, weights = _rule(np.linspace(-10, 12, 45))
    density = n * stats.norm.pdf(x) * special.ndtr(x) ** (n - 1) * weights
    second = density @ x**2 - 1 / n
    return float(density @ x**4 - 6 * second / n - 3 / n**2) * (n - 1) / (n + 1)


def cochran_moment(k: int, df: float) -> float:
    """The mean of C^4."""
    ends = stats.chi2.ppf(1e-20 ** (1 / k), df), stats.chi2.isf(1e-25, df)
    x, weights = _rule(np.geomspace(*ends, 100))
    density = k * stats.chi2.pdf(x, df) * stats.chi2.cdf(x, df) ** (k - 1) * weights
    return float(density @ x**POWER / density.sum() / np.prod(k * df + 2.0 * np.arange(POWER)))


def grubbs_pair_mean(n: int) -> float:
    """The mean of the ratio. Given the second largest value, those below it are independent."""
    x, weights = _rule(np.linspace(-10, 10, 41))
    density = n * (n - 1) * stats.norm.pdf(x) * special.ndtr(x) ** (n - 2) * special.ndtr(-x)
    hazard = stats.norm.pdf(x) / special.ndtr(x)
    return float((density * weights) @ (1 - x * hazard - hazard**2)) * (n - 3) / (n - 1)


def moment_of(tail: Callable[[Floats], Floats], edges: Floats, power: int = POWER) -> float:
    """The moment of a statistic with this upper `tail`, which lies within the `edges`."""
    x, weights = _rule(np.unique(edges), 16)
    return float(np.min(edges) ** power + (power * x ** (power - 1) * weights) @ tail(x))


def dixon_error(ratio: float, alpha: float, n: int, name: str, sides: int, *row: float) -> float:
    """The relative error of a critical value. This and the next three are for a store's cells."""
    step = 1e-6 * min(ratio, 1 - ratio)
    tail, farther = (sides * dixon(x, n, name) for x in (ratio, ratio + step))
    return abs(tail - alpha) / (tail - farther) * step / ratio


def grubbs_error(g: float, alpha: float, n: int, *others: float) -> float:
    """The relative error of the root of the generator's moment."""
    shares = Shares(n, deviations=True)
    edges = np.sqrt(shares.edges(shares.least, 1) / n) * (n - 1)
    found = moment_of(lambda x: grubbs.tail(x, (n, 1))[0], edges)
    return abs(found / grubbs_moment(n) - 1) / POWER


def cochran_error(c: float, alpha: float, k: int, df: float) -> float:
    """The relative error of the root of the generator's moment."""
    if math.isinf(df):
        return abs(k * c - 1)
    found = moment_of(lambda x: cochran.tail(x, k, df)[0], Shares(k, df).edges(1 / k, 1))
    return abs(found / cochran_moment(k, df) - 1) / POWER


def grubbs_pair_error(ratio: float, alpha: float, n: int, *others: float) -> float:
    """How far the generator's integral over every ratio is from 1."""
    return abs(grubbs_pair.lower_tail(1 - 1e-13, n)[0] - 1)
