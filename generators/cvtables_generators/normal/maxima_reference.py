"""The tails of the stored normal-theory maxima and of Hartley's ratio, by slow and plain methods.

They check the generators, with which they share no code, and they take other routes: no tail is
fitted, s is integrated by adaptive Gauss-Kronrod quadrature, and each tail at a known variance has
a method of its own. They are good to about 1e-12, relatively.
"""

import functools
import math
from collections import Counter
from collections.abc import Callable, Sequence

import mpmath
import numpy as np
from numpy.polynomial import legendre
from scipy import integrate, special

from cvtables_generators.arrays import Floats

_mp = mpmath.MPContext()
_mp.dps = 50  # leaves 25 digits in the density of s at df = 1e22

_SQRT_2PI = math.sqrt(2 * math.pi)


def max_modulus(t: float, comparisons: int, df: float, sides: int) -> float:
    """The tail of the studentized maximum modulus, in mpmath."""

    def known_variance(c: float) -> float:
        return float(-_mp.expm1(comparisons * _mp.log1p(-sides * _mp.ncdf(-c))))

    return studentized(known_variance, t, df)


def dunnett(t: float, sizes: Sequence[int], df: float, sides: int) -> float:
    """The tail of Dunnett's t, with a fine even grid for the control's mean."""
    control = sizes[0]
    step = math.sqrt(control / (control + max(sizes[1:]))) / (3 + math.log(len(sizes)))

    def known_variance(c: float) -> float:
        count = math.ceil(math.hypot(min(abs(c), 40), 9) / step)
        z = step * np.arange(-count, count + 1, dtype=np.float64)
        log_none = np.zeros(len(z))
        for n, repeats in Counter(sizes[1:]).items():
            limit, mean = c * math.sqrt(1 + n / control), z * math.sqrt(n / control)
            beyond = special.ndtr(mean - limit) + (sides == 2) * special.ndtr(-mean - limit)
            with np.errstate(divide="ignore"):
                log_none += repeats * np.log1p(-np.minimum(beyond, 1))
        return float(step * np.sum(_density(z) * -np.expm1(log_none)))

    return studentized(known_variance, t, df)


def one_sided_range(q: float, k: int, df: float) -> float:
    """The tail of the one-sided range at q > 0, by a recursion from the last mean to the first.

    `rise` is the chance that the means still to come hold a rise of w, when the minimum so far is
    x. The trapezoid rule is used on even grids, and extrapolated to a step of 0.
    """

    def on_grid(w: float, step: float) -> float:
        x = np.arange(-math.ceil(w / 2 + 9), 9, step)
        weights, at_once = step * _density(x), special.ndtr(-x - w)
        stays, rise = special.ndtr(-x) - at_once, at_once
        for _ in range(k - 2):
            masses = weights * rise
            rise = at_once + stays * rise + np.cumsum(masses) - masses / 2
        return float(weights @ rise)

    def known_variance(c: float) -> float:
        steps = [1 / n for n in (8, 16, 32, 64, 128)]
        return _at_step_zero(steps, [on_grid(math.sqrt(2) * c, step) for step in steps])

    return studentized(known_variance, q / math.sqrt(2), df)


def williams(t: float, doses: int, df: float, size_ratio: float = 1.0) -> float:
    """The tail of Williams' t-bar. `size_ratio` is a dose's size over the control's."""
    spread = math.sqrt(size_ratio)
    y, weights, passes = _running_mean_tails(doses, min(1.0, 2 * spread))

    def known_variance(c: float) -> float:
        mean = c * math.hypot(1, spread)
        inside = (weights * passes) @ _density((y - mean) / spread) / spread
        return float(special.ndtr((-9 - mean) / spread) + inside)

    return studentized(known_variance, t, df)


@functools.lru_cache(maxsize=8)
def _running_mean_tails(doses: int, width: float) -> tuple[Floats, Floats, Floats]:
    """Nodes y from -9 up, their weights, and the chance that some running mean passes each.

    A running mean passes y when the walk with steps of mean -y passes 0, so the density of that
    walk is carried forward below 0, and what escapes at each step is added up.
    """
    near_zero = np.outer([-1, 1], 0.5 ** np.arange(1, 2 + math.log2(doses) / 2)).ravel()
    y, weights = _panels(np.union1d(np.linspace(-9, 60, 1 + math.ceil(69 / width)), near_zero))
    below, lengths = _panels(np.arange(0, 14 + 6 * math.sqrt(doses), 4))
    passes = special.ndtr(-y)
    for place in np.flatnonzero(y < 12):  # beyond that, only the first mean can pass
        mass = lengths * _density(below - y[place])
        moves = lengths * _density(below - below[:, None] - y[place])
        escapes = special.ndtr(-below - y[place])
        for _ in range(doses - 1):
            passes[place] += mass @ escapes
            mass = mass @ moves
    return y, weights, passes


def anom(h: float, k: int, df: float) -> float:
    """The tail of the analysis of means for equal groups, by convolution on even grids.

    The deviations are normals whose sum is 0. The tail is summed over the first of them that is
    outside its limits: those before it are convolved by the midpoint rule, and those after it are
    free. The rule is extrapolated to a step of 0.
    """

    def on_grid(limit: float, cells: int) -> float:
        step = limit / (cells + 0.5)
        one = step * _density(step * np.arange(-cells, cells + 1, dtype=np.float64))
        mass, total = np.ones(1), 0.0
        for left in range(k, 1, -1):
            x = step * (np.arange(len(mass)) - len(mass) // 2)
            # x is symmetric, so the next one is as likely to be above its limits as below them.
            # The last two are taken together: one is outside when the one farther from 0 is.
            mean = np.abs(x) / 2 if left == 2 else x / left
            outside = 2 * special.ndtr((mean - limit) / math.sqrt(1 - 1 / left))
            outside = np.minimum(outside, 1.0) if left == 2 else outside
            total += (mass * outside) @ _density(x / math.sqrt(left)) / math.sqrt(left)
            mass = np.convolve(mass, one)
            spread = math.sqrt((k - left + 1) * (left - 1) / k)  # of x, given that the sum is 0
            cut = max(0, len(mass) // 2 - math.ceil((8 * spread + 2 * limit) / step))
            mass = mass[cut : len(mass) - cut]
            if mass.sum() < 1e-17:
                break
        return float(total * _SQRT_2PI * math.sqrt(k))

    def known_variance(c: float) -> float:
        if c > 16:  # two deviations are outside together with a relative chance below 1e-17
            return float((2 * k if k > 2 else 2) * special.ndtr(-c))
        limit = c * math.sqrt(1 - 1 / k)
        cells = [math.ceil(max(limit, 1)) * n for n in (2, 3, 4, 6, 8, 11)]
        return _at_step_zero([1 / (n + 0.5) for n in cells], [on_grid(limit, n) for n in cells])

    return studentized(known_variance if k > 2 else lambda c: 2 * special.ndtr(-c), h, df)


def hartley(ratio: float, k: int, df: float) -> float:
    """The tail of Hartley's ratio for a df up to 100,000, over the largest variance, in mpmath."""
    shape = _mp.mpf(df) / 2

    def below(x: mpmath.mpf) -> mpmath.mpf:
        """The gamma distribution function, from Kummer's series."""
        series = _mp.hyp1f1(1, shape + 1, x, maxterms=10**6)
        return series * _mp.exp(shape * _mp.log(x) - x - _mp.loggamma(shape + 1))

    def given_largest(log_s: float) -> float:
        x = shape * _mp.exp(2 * _mp.mpf(log_s))
        others = below(x)
        return float(
            -k * others ** (k - 1) * _mp.expm1((k - 1) * _mp.log1p(-below(x / ratio) / others))
        )

    return _over_s(given_largest, math.log(2 / (1 + 1 / ratio)) / 2, df)


def studentized(known_variance: Callable[[float], float], t: float, df: float) -> float:
    """The mean over s of a tail at t s, on the t scale."""
    if df > 1e22:
        return known_variance(t)
    peak = -math.log1p(max(t, 0) ** 2 / df) / 2
    return _over_s(lambda log_s: known_variance(min(t * math.exp(log_s), 40.0)), peak, df)


def _over_s(function: Callable[[float], float], peak: float, df: float) -> float:
    shape = _mp.mpf(df) / 2
    constant = _mp.log(2) - _mp.loggamma(shape)

    def integrand(log_s: float) -> float:
        x = shape * _mp.exp(2 * _mp.mpf(log_s))
        return float(_mp.exp(constant + shape * _mp.log(x) - x)) * function(log_s)

    width = math.sqrt(48 / df)
    low, high = peak - width - width**2, peak + min(width, 2.5)
    breaks = [peak - width, peak]
    # The rule's estimate of its error is far too large for so smooth an integrand.
    return float(integrate.quad(integrand, low, high, points=breaks, epsabs=0, epsrel=1e-10)[0])


def _density(x: Floats) -> Floats:
    return np.asarray(np.exp(-(x**2) / 2) / _SQRT_2PI)


def _panels(edges: Floats) -> tuple[Floats, Floats]:
    nodes, weights = legendre.leggauss(16)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()


def _at_step_zero(steps: Sequence[float], values: Sequence[float]) -> float:
    """Richardson's extrapolation, for an error in even powers of the step."""
    weights = [math.prod(b**2 / (b**2 - a**2) for b in steps if b != a) for a in steps]
    return math.fsum(weight * value for weight, value in zip(weights, values, strict=True))
