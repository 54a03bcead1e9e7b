"""Compiled loops for the studentized range Q = W / s, given the fitted distribution of the range W.

A tail or the density of Q at q is an average over s of g(q s), where g is the same tail or the
density of W. The argument `kind` says which: `UPPER`, `LOWER` or `DENSITY`. As a function of x =
log s the integrand is log-concave, so it has a single peak, and the trapezoid rule around that peak
converges geometrically.

In the code, `slope` and `bend` are the first and second derivatives of a logarithm in log w.
"""

import math

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.jit import inner, kernel, reordered
from cvtables_generators.normal.mean_over_s import STIRLING_SERIES
from cvtables_generators.normal.range_fit import FIT_END, PIECES_PER_UNIT, TERMS

UPPER, LOWER, DENSITY = 0, 1, 2

_NORMAL_DF = 1e300  # above this, twice the df could overflow, and s is 1 to every digit
_BLOCK = 16  # nodes evaluated side by side
_NEGLIGIBLE_LOG = -36.0  # a term this far below the peak ends the sum
_LAPLACE_LOG = -1e10  # below this the peak's rounding noise exceeds the error of Laplace's method
_MOST_STEPS = 200
_LAST_WIDTH = FIT_END - 1e-9
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(12, 1, -1))


def _lattices() -> tuple[Floats, Floats]:
    """The nodes of the trapezoid rule, as steps from the peak, and the logs of their weights.

    Both arrays have the axes (rule, side, node). Side 0 is left of the peak, and side 1 right. Rule
    0 is evenly spaced. Rule 1 is for an upper tail, whose integrand falls to the left only as s^df:
    its nodes spread out exponentially there, once they are well past the bulk of the range.
    """
    nodes = np.arange(64.0 * _BLOCK)
    even = np.stack([-1 - nodes, nodes])
    start, scale = 30, 4
    spread = np.exp(-(even + start) / scale)
    return np.stack([even, even - scale * spread]), np.stack([0 * even, np.log1p(spread)])


_OFFSETS, _LOG_WEIGHTS = _lattices()


@inner
def _expm1_and_excess(x: float) -> tuple[float, float]:
    """exp(x) - 1 and exp(x) - 1 - x, both free of the cancellation that a huge df would magnify.

    A Taylor series is summed at x / 128, and the argument is then doubled seven times. That needs
    no branch and no library call, so a loop over it can use vector instructions. exp(x) is taken to
    be zero below x = -40.
    """
    bounded = min(max(x, -40.0), 40.0)
    small = bounded / 128
    series = 0.0
    for coefficient in _EXP_SERIES:
        series = series * small + coefficient
    excess = series * small * small
    growth = small + excess
    for _ in range(7):
        square = growth * growth
        growth, excess = 2 * growth + square, 2 * excess + square
    return growth, excess + (bounded - x)


@inner
def _log_chi_constant(df: float) -> float:
    """The log density of log s at zero. Stirling's series is used where lgamma would cancel."""
    a = df / 2
    if a < 10:
        return math.log(2) + a * math.log(a) - a - math.lgamma(a)
    series = 0.0
    for coefficient in STIRLING_SERIES:
        series = series / (a * a) + coefficient
    return math.log(df / math.pi) / 2 - series / a


@inner
def _log_beyond_fit(kind: int, k: float, w: float) -> tuple[float, float, float]:
    """What `_log_range` gives beyond the fit, where the pairwise differences' tails simply add."""
    if kind == LOWER:
        return 0.0, 0.0, 0.0
    square = w * w
    log_density = math.log(k * (k - 1) / (2 * math.sqrt(math.pi))) - square / 4
    if kind == DENSITY:
        return log_density, -square / 2, -square
    mills = 1.0  # the asymptotic series of the normal tail
    for n in range(25, 0, -2):
        mills = 1 - mills * 2 * n / square
    return log_density + math.log(2 * mills / w), -square / (2 * mills), -square


@inner
def _log_range(fit: Floats, kind: int, k: float, w: float) -> tuple[float, float, float]:
    """log g(w), and its first two derivatives in log w."""
    scaled = min(w, _LAST_WIDTH) * (2 * PIECES_PER_UNIT)
    piece = np.uint32(scaled / 2)
    local = scaled - (2 * piece + 1)
    value = first = second = 0.0
    for term in range(TERMS - 1, -1, -1):
        second = second * local + first
        first = first * local + value
        value = value * local + fit[piece, term]
    slope = first * scaled
    return _completed(kind, k, w, value, slope, slope + 2 * second * scaled * scaled)


@inner
def _completed(
    kind: int, k: float, w: float, value: float, slope: float, bend: float
) -> tuple[float, float, float]:
    """Put back what the fit leaves out: the power of w near zero, and all w beyond its end."""
    if w > _LAST_WIDTH:
        return _log_beyond_fit(kind, k, w)
    power = k - kind
    if w < 1 and kind != UPPER and power > 0:
        return value + power * math.log(w), slope + power, bend
    return value, slope, bend


@reordered
def _peak(
    fit: Floats, kind: int, k: float, median: float, q: float, df: float
) -> tuple[float, float, float, float]:
    """Locate the peak of the integrand, by Newton's method with bisection as a safeguard.

    Returns its position x, the log of its height, its curvature, and the slope of log g there.
    """
    tilt = 1.0 if kind == DENSITY else 0.0
    if q > median and kind != LOWER:
        ratio = q / math.sqrt(2 * df)
        x = -math.log1p(ratio * ratio) / 2 if ratio < 1e8 else -math.log(ratio)
        x = max(x, math.log(median / q))
    elif q < median and kind != UPPER:
        x = min(math.log1p((k - 1) / df) / 2, math.log(median / q))
    else:
        x = 0.0
    left, right = -math.inf, math.inf
    for _ in range(_MOST_STEPS):
        s = math.exp(x)
        value, slope, bend = _log_range(fit, kind, k, q * s)
        growth = s - 1 if abs(x) > 1e-5 else x + x * x / 2
        rise = slope + tilt - df * growth * (2 + growth)
        curvature = 2 * df * s * s + abs(bend)
        if abs(rise) < 0.1 * math.sqrt(curvature):
            break
        if rise > 0:
            left = x
        else:
            right = x
        target = x + max(-0.5, min(0.5, rise / curvature))
        if target == x:
            break
        x = target if left < target < right else (left + right) / 2
    return x, value + tilt * x - df / 2 * _expm1_and_excess(2 * x)[1], curvature, slope


@reordered
def _log_mean(
    fit: Floats,
    kind: int,
    k: float,
    median: float,
    q: float,
    df: float,
    rough: np.bool_,
    scratch: Floats,
) -> tuple[float, float, float]:
    """The log of a tail or of the density of Q at q, and its first two derivatives in log q.

    That is the log of the mean of g(q s), or of s g(q s) for the density. `rough` asks for
    Laplace's approximation only. It is a numpy boolean because numba would compile the function
    once for each value of a literal `bool`. `scratch` has room for four numbers for each node of a
    block: w, the log of the term, and the two derivatives of log g.
    """
    if df > _NORMAL_DF:
        return _log_range(fit, kind, k, q)
    x, height, curvature, peak_slope = _peak(fit, kind, k, median, q, df)
    height += _log_chi_constant(df)
    if rough or height < _LAPLACE_LOG:
        return height + math.log(2 * math.pi / curvature) / 2, peak_slope, 0.0

    # The step resolves both the peak and the bulk of log W, which narrows as k grows. A step
    # half as long changes no result by more than 1e-13.
    step = 1 / math.hypot(1.35 * math.sqrt(curvature), 5 + 3 * math.log(k))
    s = math.exp(x)
    w = q * s
    top = _log_range(fit, kind, k, w)[0]
    drift = (1.0 if kind == DENSITY else 0.0) - df * math.expm1(2 * x)
    pull = df * s * s
    lattice = 1 if kind == UPPER else 0
    total = first = second = 0.0
    for side in range(2):
        for start in range(0, _OFFSETS.shape[2], _BLOCK):
            for j in range(_BLOCK):
                node = np.uint64(start + j)
                offset = step * _OFFSETS[lattice, side, node]
                growth, excess = _expm1_and_excess(offset)
                scratch[j] = max(w + w * growth, 0.0)
                chi = drift * offset - pull * (excess + growth * growth / 2)
                scratch[_BLOCK + j] = chi + _LOG_WEIGHTS[lattice, side, node]
            for j in range(_BLOCK):
                value, slope, bend = _log_range(fit, kind, k, scratch[j])
                scratch[_BLOCK + j] += value - top
                scratch[2 * _BLOCK + j] = slope
                scratch[3 * _BLOCK + j] = bend
            for j in range(_BLOCK):
                term = 1 + _expm1_and_excess(scratch[_BLOCK + j])[0]
                slope = scratch[2 * _BLOCK + j]
                total += term
                first += term * slope
                second += term * (scratch[3 * _BLOCK + j] + slope * slope)
            if not scratch[2 * _BLOCK - 1] > _NEGLIGIBLE_LOG:
                break
    first /= total
    return height + math.log(total * step), first, second / total - first * first


@kernel
def log_means(
    fit: Floats, kind: int, k: float, median: float, q: Floats, df: Floats, out: Floats
) -> None:
    """Write to `out` the log of a tail or of the density of Q, at each finite q > 0.

    A tail is accurate if it is below about 3/4, so callers ask for the smaller of the two.
    """
    scratch = np.empty(4 * _BLOCK)
    for i in range(len(q)):
        out[i] = _log_mean(fit, kind, k, median, q[i], df[i], np.bool_(False), scratch)[0]


@inner
def _first_guess(kind: int, k: float, log_p: float, df: float) -> float:
    """A starting point beyond the quantile, from which Newton's steps do not overshoot."""
    if kind == LOWER:
        return math.exp(log_p / (k - 1)) * math.sqrt(2 * math.pi / (k ** (2 / (k - 1)) + k / df))
    depth = math.log(k * (k - 1) / 2) - log_p
    if df > _NORMAL_DF:
        return 2 * math.sqrt(depth)
    return math.sqrt(-2 * df * math.expm1(-2 * depth / df)) * math.exp(min(depth / df, 700.0))


@kernel
def quantiles(
    fit: Floats, kind: int, k: float, median: float, log_p: Floats, df: Floats, out: Floats
) -> None:
    """Write to `out` each q whose tail is exp(log_p) <= 1/2, or NaN if the search fails.

    Newton's method on Laplace's approximation comes close, and Halley's method on the full integral
    finishes.
    """
    scratch = np.empty(4 * _BLOCK)
    # The median of Q lies between these. Beyond it the tail flattens, and a step would run away.
    least, most = (0.9 * median, math.inf) if kind == UPPER else (0.0, 1.6 * median)
    for i in range(len(log_p)):
        q = max(_first_guess(kind, k, log_p[i], df[i]), 5e-324)
        rough: np.bool_ = np.bool_(True)
        out[i] = math.nan
        for count in range(_MOST_STEPS):
            value, slope, bend = _log_mean(fit, kind, k, median, q, df[i], rough, scratch)
            miss = log_p[i] - value
            move = miss / slope
            move /= 1 + max(-0.5, min(0.5, move * bend / (2 * slope)))
            moved = max(least, min(most, q * math.exp(max(-30.0, min(30.0, move)))))
            subnormal = moved < 1e-308 and moved in (q, 0.0)
            if (not rough and abs(miss) < 2e-5) or subnormal or moved == math.inf:
                out[i] = moved
                break
            if abs(miss) < 0.03 or moved in (least, most) or count > 20:
                rough = np.bool_(False)
            q = moved
