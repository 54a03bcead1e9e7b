"""Dixon's (1951) ratios: the gap at one end of a normal sample, over a range.

The ratio r_ij has the gap from the largest value to the i-th next, and a range that leaves out the
j smallest values. Given the two ends of that range, the values between them are independent. The
ratio is reached if fewer than i of them pass a point, so its tail is a double integral of a
binomial sum. A design is the number of values, the name of the ratio, and the number of sides.
"""

import math

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.inversion import checked_inverse
from cvtables_generators.normal.root_f import UNDERFLOW

Design = tuple[int, str, int]

_BOX = ((-25.0, 8.0), (-22.0, 4.0))  # of the lower end, and of the logarithm of the range
_SEARCH_POINTS, _SEARCHES, _POINTS = 33, 4, 129
_DEPTH = 32.0  # the integrand is left out where its logarithm is so far below its top
_RELATIVE_ERROR = 1e-11

_SHORT = 0.05  # over an interval as short as this, a difference of two tails would lose digits
_NODES, _WEIGHTS = legendre.leggauss(5)


def tail(ratio: ArrayLike, design: Design) -> tuple[Floats, Floats]:
    """The chance of `ratio` or more at one end, times the sides; and its error."""
    tails, errors = _tails(1 - np.atleast_1d(ratio), design)
    return np.minimum(design[2] * tails, 1.0), design[2] * errors


def quantile(alpha: Floats, design: Design) -> tuple[Floats, Floats]:
    """The inverse of `tail`. It is found as minus the logarithm of 1 less the ratio."""
    n, name, sides = design
    levels, free = alpha / sides, n - int(name[1]) - int(name[2]) - 1
    high = 2 * np.log(n**2 / levels) / free + 2 * np.sqrt(-np.log(levels) / free) + 1
    high = np.minimum(high, 600)
    depths, errors = checked_inverse(
        lambda depth, _: _tails(np.exp(-depth), design), levels, 0 * high, high, 1e-6 * high
    )
    return -np.expm1(-depths), np.exp(-depths) * errors + math.ulp(1.0)


def _tails(rests: Floats, design: Design) -> tuple[Floats, Floats]:
    """The tails at one end, of the ratios that are 1 less these `rests`."""
    n, name, _ = design
    found = [_integral(rest, n, int(name[1]), int(name[2])) for rest in rests.tolist()]
    tails, errors = np.array(found).T
    return tails, errors


def _integral(rest: float, n: int, gap: int, left_out: int) -> tuple[float, float]:
    """By the trapezoid rule, on a box that is first narrowed to where the integrand lies."""
    if not 0 < rest < 1:
        return float(rest >= 1), 0.0
    box = _BOX
    for _ in range(_SEARCHES):
        low, log_range = (np.linspace(*ends, _SEARCH_POINTS) for ends in box)
        logs = _log_integrand(low[:, None], log_range, rest, n, gap, left_out)
        rows, columns = np.nonzero(logs >= logs.max() - _DEPTH)
        box = _around(low, rows), _around(log_range, columns)
    low, log_range = (np.linspace(*ends, _POINTS) for ends in box)
    logs = _log_integrand(low[:, None], log_range, rest, n, gap, left_out)
    ways = math.lgamma(left_out + 1) - math.log(math.perm(n, left_out + 2))
    terms = np.exp(logs - ways) * (low[1] - low[0]) * (log_range[1] - log_range[0]) / (2 * math.pi)
    total, coarse = float(terms.sum()), 4 * float(terms[::2, ::2].sum())
    # Halving the step of this rule about squares its error.
    relative = _RELATIVE_ERROR + abs(coarse / max(total, UNDERFLOW) - 1) ** 1.5
    return total, total * relative + UNDERFLOW


def _around(points: Floats, places: ArrayLike) -> tuple[float, float]:
    step = points[1] - points[0]
    return points[np.min(places)] - step, points[np.max(places)] + step


def _log_integrand(
    low: Floats, log_range: Floats, rest: float, n: int, gap: int, left_out: int
) -> Floats:
    """Of the `low` end of the range and its width. At most gap - 1 lie above its lower `rest`."""
    width, between = np.exp(log_range), n - left_out - 2
    below = _between(low, rest * width)
    logs = left_out * special.log_ndtr(low) - (low**2 + (low + width) ** 2) / 2 + log_range
    with np.errstate(divide="ignore"):
        if gap == 1:
            return np.asarray(logs + between * np.log(below))
        above = _between(low + rest * width, (1 - rest) * width)
        return np.asarray(logs + (between - 1) * np.log(below) + np.log(below + between * above))


def _between(start: Floats, width: Floats) -> Floats:
    """The chance that a standard normal value lies in an interval."""
    start, width = np.broadcast_arrays(start, width)
    lower = np.minimum(start, -start - width)  # the mirror image has the smaller tails
    chances = special.ndtr(lower + width) - special.ndtr(lower)
    short = width * (1 - lower) < _SHORT
    points = lower[short, None] + width[short, None] * (1 + _NODES) / 2
    chances[short] = np.exp(-(points**2) / 2) @ _WEIGHTS * width[short] / math.sqrt(8 * math.pi)
    return np.asarray(chances)
