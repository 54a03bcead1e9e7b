"""The distribution of T = sqrt(q F), where F has `q` and `df` degrees of freedom.

All the closed-form families rest on it: T is the absolute value of Student's t for q = 1, and
Scheffé's statistic for q = k - 1.
"""

import numpy as np
from scipy import special

from cvtables_generators.arrays import Floats

EPSILON = float(np.finfo(float).eps)

UNDERFLOW = 1e-280
"""The absolute error added to every tail. Below it, the special functions' own terms underflow."""

_INFINITE_DF = 1e30
"""From this df on, T has the chi distribution to the last digit."""

_POWER_LAW = 1e100
"""Beyond this t / sqrt(df), whose square may overflow, the tail is proportional to a power of t."""

_STUDENT_ERROR, _F_ERROR = 2e-13, 2e-11
"""The relative error allowed for scipy's incomplete beta and gamma functions, at q = 1 and beyond.

Against mpmath the beta function errs by up to 4e-12, at even q from about 10 to 40.
"""

_MOST_STEPS = 60
_SETTLED = 1e-11
"""Newton's method stops at a step in log t this small, which leaves an error below rounding."""


def probability(t: Floats, q: Floats, df: Floats, *, upper: bool = True) -> Floats:
    """P(T >= t), or P(T <= t) if not `upper`, for t >= 0."""
    t, q, df = np.broadcast_arrays(t, q, df)
    result = np.empty(t.shape)
    chi = df >= _INFINITE_DF
    with np.errstate(over="ignore"):
        gamma = special.gammaincc if upper else special.gammainc
        result[chi] = gamma(q[chi] / 2, t[chi] ** 2 / 2)
    finite = ~chi
    result[finite] = _beta(t[finite] / np.sqrt(df[finite]), q[finite] / 2, df[finite] / 2, upper)
    return np.asarray(result)


def _beta(root: Floats, a: Floats, b: Floats, upper: bool) -> Floats:
    """A tail of the beta(a, b) distribution at the point x whose odds x / (1 - x) are root^2.

    The smaller of x and 1 - x is passed to scipy, since only that one is known to full precision.
    """
    odds = np.minimum(root, _POWER_LAW) ** 2
    small = odds <= 1
    x = np.where(small, odds, 1.0) / (1 + odds)
    first, second = np.where(small, a, b), np.where(small, b, a)
    below = special.betainc(first, second, x)
    above = small == upper
    result = np.where(above, 1 - below, below)
    # betaincc is used only where 1 - below would cancel, since at a = b = 1/2 it is inaccurate
    # for a small x.
    cancels = above & (below > 0.5)
    result[cancels] = special.betaincc(first[cancels], second[cancels], x[cancels])
    if upper:
        result *= np.maximum(root / _POWER_LAW, 1.0) ** (-2 * b)
    return np.asarray(result)


def relative_error(p: Floats, q: Floats, df: Floats) -> Floats:
    """A bound on the relative error of a computed tail probability `p`.

    Rounding the argument matters more far out in the tail, and where both df are large.
    """
    depth = 1 - np.log(np.maximum(p, UNDERFLOW))
    narrowness = np.minimum(q, df)
    rounding = 32 * EPSILON * (depth + np.sqrt(narrowness * depth))
    # In scipy 1.14 the functions' own error also grows in proportion to the smaller df.
    library = np.where(q == 1, _STUDENT_ERROR, _F_ERROR) + 2 * EPSILON * narrowness
    return np.asarray(library + rounding)


def quantile(upper: Floats, lower: Floats, q: Floats, df: Floats) -> tuple[Floats, Floats]:
    """The t with P(T >= t) = `upper` and P(T <= t) = `lower`, and its error.

    The two sum to 1. The smaller is used, since it alone carries full relative precision.
    """
    upper, lower, q, df = np.broadcast_arrays(upper, lower, q, df)
    if np.any(upper < UNDERFLOW * 1e20):
        raise ArithmeticError(f"a level of {upper.min():g} is too small for double precision")
    values, errors = np.zeros(upper.shape), np.zeros(upper.shape)
    far = upper <= lower
    for chosen, p, is_upper in ((far, upper, True), (~far & (lower > 0), lower, False)):
        if chosen.any():
            values[chosen], errors[chosen] = _solve(p[chosen], q[chosen], df[chosen], is_upper)
    return values, errors


def _solve(p: Floats, q: Floats, df: Floats, upper: bool) -> tuple[Floats, Floats]:
    """Find the t whose tail is `p`, and its error, by Newton's method for log p against log t.

    log T has a log-concave density, so both log tails are concave. The steps therefore converge
    from any starting point whose tail does not underflow.
    """
    t = _first_guess(p, q, df, upper)
    nudge = 1e-6 / np.sqrt(np.minimum(q, df))
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            here, beside = probability(np.stack([t, t * np.exp(nudge)]), q, df, upper=upper)
            slope = np.log(beside / here) / nudge
            step = np.log(p / here) / slope
            t = t * np.exp(step)
            if np.all(np.abs(step) < _SETTLED):
                return t, t * (relative_error(p, q, df) / np.abs(slope) + 4 * EPSILON)
    worst = np.argmax(~(np.abs(step) < _SETTLED))
    raise ArithmeticError(
        f"the F quantile at {p[worst]:g} on {q[worst]:g} and {df[worst]:g} df does not settle"
    )


def _first_guess(p: Floats, q: Floats, df: Floats, upper: bool) -> Floats:
    """A starting point from scipy's inverse functions, or from a power of t in the far tail."""
    a, b = q / 2, np.minimum(df, _INFINITE_DF) / 2
    chi = np.sqrt(2 * (special.gammainccinv if upper else special.gammaincinv)(a, p))
    # The beta inverses are slow and unreliable where T is very nearly a chi variable.
    beta = df < 1e7 * (q + 1e3)
    a, b, p = a[beta], b[beta], p[beta]
    with np.errstate(all="ignore"):
        x = (special.betainccinv if upper else special.betaincinv)(a, b, p)
        rest = (special.betaincinv if upper else special.betainccinv)(b, a, p)
        guess = np.sqrt(2 * b * x) / np.sqrt(rest)
        power_law = np.sqrt(2 * b) * np.exp(-(np.log(p * b) + special.betaln(a, b)) / (2 * b))
    chi[beta] = np.where(guess < _POWER_LAW, guess, power_law)
    return np.asarray(chi)
