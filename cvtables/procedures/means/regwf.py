"""The step-down F test of Ryan, Einot, Gabriel and Welsch.

A pair differs if F rejects every set of groups that holds it, each set at its own level. All sets
are tested, and not only the stretches of the ordered means: an F ratio can fall when a mean is
added or left out, so the shortcut that serves the range tests would not hold the error rate.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import TooCostlyError
from cvtables.procedures.batch import portions, quotient
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.means.pooled import ratio_procedure
from cvtables.procedures.outcome import Decisions, PValues
from cvtables.procedures.steps.plan import Plan
from cvtables_generators.arrays import Floats, Integers

MOST_GROUPS = 20


def _all_sets(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    """A set is a number whose bits are its members."""
    from cvtables_generators.normal.closed_forms import scheffe_quantile, scheffe_tail

    k = found.k
    if k > MOST_GROUPS:
        raise TooCostlyError(
            f"regwf tests every set of groups, and takes at most {MOST_GROUPS} groups; use regwq",
            "procedure",
        )
    weights = 1 / found.independent_variances("regwf")
    counts = np.maximum(np.bitwise_count(np.arange(2**k)), 2).astype(np.int64)
    powers = np.where(np.arange(k + 1) >= k - 1, 1.0, np.arange(k + 1) / k)
    levels = -np.expm1(powers[2:] * np.log1p(-plan.alpha))
    critical = scheffe_quantile(levels, np.arange(2, k + 1), found.df)[0]
    pairs = (1 << plan.first) | (1 << plan.second)
    trials = list(portions(np.arange(len(t)), 2**k))

    def roots(rows: Integers) -> Floats:
        """Scheffé's t of each set, which is the root of its sum of squares over the variance."""
        squares = _between_squares(found.centres[rows], weights)
        return np.sqrt(quotient(squares, found.variance[rows, None]))

    def pvalues() -> PValues:
        def of(rows: Integers) -> Floats:
            tails = scheffe_tail(np.nan_to_num(roots(rows)), counts, found.df)[0]
            with np.errstate(divide="ignore"):
                return _largest_above(-np.expm1(np.log1p(-tails) / powers[counts]))[:, pairs]

        value = np.where(np.isnan(t), np.nan, np.concatenate([of(rows) for rows in trials]))
        return PValues(value, "closed-form", 1e-10 * value)

    kept = [_largest_above(~(roots(rows) >= critical[counts - 2]))[:, pairs] for rows in trials]
    return Decisions(t, critical[:1], ~np.concatenate(kept), "closed-form", pvalues)


def _between_squares(centres: Floats, weights: Floats) -> Floats:
    """The weighted sum of squares about its own mean of every set, built up a group at a time."""
    totals, (means, squares) = np.zeros(1), np.zeros((2, len(centres), 1))
    for centre, weight in zip(centres.T, weights, strict=True):
        gaps, share = centre[:, None] - means, weight / (totals + weight)
        squares = np.concatenate([squares, squares + totals * share * gaps**2], axis=-1)
        means = np.concatenate([means, means + share * gaps], axis=-1)
        totals = np.concatenate([totals, totals + weight])
    return np.asarray(squares)


def _largest_above(values: NDArray[Any]) -> NDArray[Any]:
    """For each set, the largest value of the sets that hold it. `values` is overwritten."""
    for group in range(values.shape[-1].bit_length() - 1):
        halves = values.reshape(len(values), -1, 2, 1 << group)
        np.maximum(halves[:, :, 0], halves[:, :, 1], out=halves[:, :, 0])
    return values


PROCEDURES = (
    ratio_procedure(
        "regwf",
        "Ryan-Einot-Gabriel-Welsch F test",
        _all_sets,
        intervals=False,
        seconds=Forecast(per_comparison=0.01),
    ),
)
