"""Critical values from a tail probability, many at a time, each with its error."""

from collections.abc import Callable

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.root_f import EPSILON

TARGET = 1e-9
"""The largest error of a point, which is usually the logarithm of a critical value."""

Tails = Callable[[Floats, Integers], tuple[Floats, Floats]]
"""Takes points and the places of their problems, and gives falling tails with their errors."""

_SECANT_STEPS = 30
"""After this many steps only bisection is used, which cannot fail."""

_MOST_STEPS = 100


def invert(
    tails_at: Tails, alpha: Floats, low: Floats, high: Floats, nudge: Floats
) -> tuple[Floats, Floats]:
    """Find where each tail is `alpha`, by the secant method on its logarithm.

    Parameters
    ----------
    tails_at
        The tails. Their logarithms should be roughly straight between the bounds.
    alpha
        The levels, in one dimension.
    low, high
        Bounds on each answer. A step that would leave them is replaced by bisection.
    nudge
        A small step over which each tail's slope is measured.

    Returns
    -------
    points, errors
        An error is the tail's own error and its distance from `alpha`, over its slope. It is
        infinite where the tail is too flat for its slope to be measured.
    """
    low, high, points = low.copy(), high.copy(), high.copy()
    everything = rows = np.arange(len(alpha))
    tails, errors, last_points, last_misses = np.zeros((4, len(alpha)))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for step in range(_MOST_STEPS + 1):
            tails[rows], errors[rows] = tails_at(points[rows], rows)
            rows = rows[np.abs(tails[rows] - alpha[rows]) > errors[rows] / 4]
            if not len(rows) or step == _MOST_STEPS:
                break
            here, misses = points[rows], np.log(tails[rows] / alpha[rows])
            low[rows] = below = np.where(misses > 0, here, low[rows])
            high[rows] = above = np.where(misses > 0, high[rows], here)
            if step == 0:
                trial = above - (above - below) / 32
            else:
                trial = here - misses * (here - last_points[rows]) / (misses - last_misses[rows])
            usable = (below < trial) & (trial < above) & (step < _SECANT_STEPS)
            last_points[rows], last_misses[rows] = here, misses
            points[rows] = np.where(usable, trial, (below + above) / 2)
        fall = tails - tails_at(points + nudge, everything)[0]
        run = np.where(fall > 10 * errors, nudge / fall, np.inf)
        # One last Newton step costs nothing, and leaves the error well inside its estimate.
        corrections = np.where(np.isfinite(run), (tails - alpha) * run, 0.0)
        return points + corrections, np.asarray((errors + np.abs(tails - alpha)) * run)


def checked_inverse(
    tails_at: Tails, alpha: Floats, low: Floats, high: Floats, nudge: Floats
) -> tuple[Floats, Floats]:
    """As `invert`, but refuses a level whose point is not found to the `TARGET`."""
    points, errors = invert(tails_at, alpha, low, high, nudge)
    missed = ~(errors <= TARGET)
    if missed.any():
        raise level_too_large(float(alpha[missed][0]), TARGET)
    return points, errors + 2 * EPSILON * np.abs(points)


def level_too_large(alpha: float, target: float) -> ArithmeticError:
    """The refusal of a level at which the tail is too flat to fix the critical value."""
    return ArithmeticError(
        f"alpha = {alpha!r} is too close to 1 for the critical value to be found to {target:g}; "
        "use a smaller alpha"
    )
