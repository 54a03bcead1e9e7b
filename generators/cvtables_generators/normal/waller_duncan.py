"""Waller and Duncan's Bayes t: the critical t ratio that minimizes the expected loss.

In their model the true means are a normal sample, and the priors of the error variance and of the
expected treatment mean square are flat in their logarithms. Let u < 1 be the ratio of the first to
the second, and q = k - 1. Given the observed F, the posterior density of u is proportional to

    u^(q/2 - 1) (1 + q F u / df)^(-(q + df) / 2).

Given u too, a true difference d with the observed ratio t is distributed, in standard errors, as

    (1 - u) t + scale T,    scale^2 = (1 - u) (df + q F u) / (q + df),

where T is Student's t on q + df degrees of freedom. The losses are linear in d, and a type I error
weighs `ratio` times as much as a type II error. So the Bayes t is the one at which

    E max(d, 0) = ratio E max(-d, 0),    or equivalently    E d = (ratio - 1) E max(-d, 0).
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from cvtables_generators.arrays import Floats

LARGEST_RATIO = 1e200
"""Beyond this ratio, the expected loss depends on tail probabilities that underflow."""

_INFINITE_DF = 1e20
"""An infinite df is taken as this, which changes no digit."""

_ROUNDING = 1e-10
"""The relative error allowed for cancellation in the expected loss and in the posterior's log."""

_AGREEMENT = 1e-9
"""The trapezoid rule must agree this closely, relatively, with the rule of twice its step."""

_NEGLIGIBLE = 50.0
"""A term whose logarithm is this far below that of the greatest term is left out."""

_MOST_HALVINGS = 4
_POWER_LAW = 1e8
"""Beyond this z / sqrt(df), Student's tail is proportional to a power of z."""

_LEAST_TAIL = 1e-290


def bayes_t(ratio: float, k: int, df: float, f: float) -> tuple[float, float]:
    """The least t ratio that is declared significant after an observed `f`, and its error.

    It is infinite at df = 1 with an infinite F, where both decisions have an infinite expected
    loss.
    """
    if ratio == 1:
        return 0.0, 0.0
    if ratio > LARGEST_RATIO:
        raise ArithmeticError(
            f"the loss at ratio = {ratio:g} underflows; use at most {LARGEST_RATIO:g}"
        )
    if math.isinf(f) and df == 1:
        return math.inf, 0.0
    df, log_odds = min(df, _INFINITE_DF), math.log(ratio - 1)
    if math.isinf(f):  # u is 0, and d is t plus Student's variable on df degrees of freedom
        t = _solve(lambda log_t: log_t - _log_shortfall(np.array([log_t]), df)[0] - log_odds)
        return t, t * _ROUNDING
    return _at_finite_f(log_odds, k - 1, df, f)


def _at_finite_f(log_odds: float, q: int, df: float, f: float) -> tuple[float, float]:
    """The Bayes t and its error. The integral's step is halved until the result is stable."""
    # The integrands' logs have a curvature of at most about q/2 + log(ratio) in logit u.
    step = 0.45 / math.sqrt(q / 2 + max(log_odds, 0.0) + 10)

    def imbalance(log_t: float) -> float:
        return _log_gain_over_loss(log_t, q, df, f, step) - log_odds

    for _ in range(_MOST_HALVINGS):
        t = _solve(imbalance)
        # The imbalance rises at least as fast as log t, so its error bounds t's relative error.
        gap = abs(_log_gain_over_loss(math.log(t), q, df, f, 2 * step) - log_odds)
        if gap < _AGREEMENT:
            return t, t * (gap + _ROUNDING)
        step /= 2
    raise ArithmeticError(f"the Bayes t for k = {q + 1}, df = {df:g}, F = {f:g} does not settle")


def _solve(imbalance: Callable[[float], float]) -> float:
    """The t at which `imbalance(log t)` is 0. That has a slope of at least 1, which bounds t."""
    start = 1.0
    first = imbalance(start)
    stride = -math.copysign(min(abs(first), 1.0) + 1e-6, first)
    while imbalance(start + stride) * first > 0:
        start, stride = start + stride, 2 * stride
    return math.exp(optimize.brentq(imbalance, start, start + stride, xtol=1e-14))


def _log_gain_over_loss(log_t: float, q: int, df: float, f: float, step: float) -> float:
    """log(E d / E max(-d, 0)), by the trapezoid rule in logit u."""
    log_f = math.log(f)
    # The posterior falls as u^(q/2) below u = 1/F, and the loss may lie out at 1 - u = 1/t^2.
    shift = max(log_f, 0.0)
    low, high = -shift - 5 - 2 * _NEGLIGIBLE / q, 30 + math.log(q) + 2 * max(log_t, 0.0)
    logit = step * np.arange(math.floor(low / step), math.ceil(high / step))
    log_u, log_rest = special.log_expit(logit), special.log_expit(-logit)
    log_spread = np.logaddexp(0.0, log_u + log_f + math.log(q / df))
    log_weight = q / 2 * (log_u + shift) + log_rest - (q + df) / 2 * log_spread
    log_scale = (log_rest + log_spread - math.log1p(q / df)) / 2
    log_z = log_t + log_rest - log_scale
    bound = log_weight + log_scale + _log_partial_mean(log_z, q + df)
    kept = bound > bound.max() - _NEGLIGIBLE
    loss = bound[kept] + _log_shortfall_share(log_z[kept], q + df)
    return log_t + _log_sum(log_weight + log_rest) - _log_sum(loss)


def _log_sum(logs: Floats) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))


def _log_shortfall(log_z: Floats, df: float) -> Floats:
    """log E max(T - z, 0), for Student's T and z > 0."""
    return _log_partial_mean(log_z, df) + _log_shortfall_share(log_z, df)


def _log_partial_mean(log_z: Floats, df: float) -> Floats:
    """log E(T; T > z), which is the density at z times (df + z^2) / (df - 1)."""
    constant = special.poch(df / 2, 0.5) * math.sqrt(df / math.pi) / (df - 1)
    return math.log(constant) - (df - 1) / 2 * np.logaddexp(0.0, 2 * log_z - math.log(df))


def _log_shortfall_share(log_z: Floats, df: float) -> Floats:
    """log(1 - z P(T > z) / E(T; T > z)). Far out the share is 1/df + 1/z^2."""
    farthest = math.log(_POWER_LAW * math.sqrt(df))
    z = np.exp(np.minimum(log_z, farthest))
    tail = special.stdtr(df, -z)
    near = (log_z < farthest) & (tail > _LEAST_TAIL)
    share = np.empty(z.shape)
    share[~near] = 1 / df + z[~near] ** -2
    share[near] = 1 - z[near] * tail[near] / np.exp(_log_partial_mean(log_z[near], df))
    return np.log(share)
