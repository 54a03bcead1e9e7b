"""Welsch's (1972) critical values B_i, by inverse interpolation in the probability integral."""

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import studentized_range

RELATIVE_ERROR = 1e-11
"""Subtabulation goes on until two successive answers agree this closely."""

# The tabulated arguments around an answer, in table steps.
_ENTRIES = np.arange(-2.5, 3.0, dtype=np.float64)
_FIRST_STEP = 1 / 32  # in log q
_LOG_Q_SPAN = (-64.0, 704.0)  # holds the quantile of every level that a float can express


def level(alpha: ArrayLike, r: ArrayLike, i: ArrayLike) -> Floats:
    """The level at which a stretch of i among r means is tested: the paper's Table I."""
    r, i = np.asarray(r), np.asarray(i)
    return np.asarray(alpha, dtype=np.float64) * np.where(i >= r - 1, 1.0, i / r)


def unordered_values(alpha: ArrayLike, r: ArrayLike, i: ArrayLike, df: ArrayLike) -> Floats:
    """The studentized range of i means at its `level`. B_i is the running maximum of these in i.

    As in the paper, the probability integral is tabulated and the argument is interpolated as a
    function of the probability. The table is then made finer around that answer, until it settles.
    """
    levels, means, dfs = np.broadcast_arrays(level(alpha, r, i), i, df)
    log_q, step = _bracket(levels, means, dfs), _FIRST_STEP
    while step > RELATIVE_ERROR:
        arguments = log_q[..., None] + step * _ENTRIES
        log_tails = studentized_range.logsf(np.exp(arguments), means[..., None], dfs[..., None])
        misses = _log_odds(log_tails) - _log_odds(np.log(levels))[..., None]
        correction = step * _interpolate_at_zero(misses, _ENTRIES)
        log_q = log_q + correction
        if np.all(np.abs(correction) < RELATIVE_ERROR):
            return np.asarray(np.exp(log_q))
        step /= 8
    raise ArithmeticError("the inverse interpolation for Welsch's B_i did not settle")


def _bracket(levels: Floats, means: Floats, df: Floats) -> Floats:
    """The middle of the step of the first table in which each level lies, by binary search."""
    low, high = _LOG_Q_SPAN
    middle, half_width = np.full(levels.shape, (low + high) / 2), (high - low) / 2
    while half_width > _FIRST_STEP / 2:
        half_width /= 2
        beyond = studentized_range.sf(np.exp(middle), means, df) > levels
        middle += np.where(beyond, half_width, -half_width)
    return middle


def _log_odds(log_p: Floats) -> Floats:
    """The scale on which log q is nearly straight in both tails."""
    return np.asarray(log_p - np.log(-np.expm1(log_p)))


def _interpolate_at_zero(x: Floats, y: Floats) -> Floats:
    """Aitken and Neville's scheme along the last axis."""
    for span in range(1, x.shape[-1]):
        left, right = x[..., :-span], x[..., span:]
        y = (right * y[..., :-1] - left * y[..., 1:]) / (right - left)
    return y[..., 0]
