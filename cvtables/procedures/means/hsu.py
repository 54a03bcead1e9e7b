"""Hsu's multiple comparisons with the best, with his constrained intervals (Hsu, 1996).

A group is ruled out as the best if some other beats it in Dunnett's one-sided test, with that group
as the control. The groups that are not ruled out hold the best one with probability 1 - alpha.
"""

import numpy as np

from cvtables.messages import Note
from cvtables.procedures.batch import quotient
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.means import largest_t
from cvtables.procedures.means.pooled import T, pooled_outcome, pooled_procedure
from cvtables.procedures.outcome import Decisions, Differences, Outcome, PValues
from cvtables.procedures.steps.decide import family_pvalues
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats


def _with_the_best(found: Estimates, plan: Plan) -> Outcome:
    """Arrays are by [trial, group] or [trial, group, rival], and turned so that large is good."""
    k, groups = found.k, np.arange(found.k)
    references = [
        largest_t.against_control(found, plan, g, np.delete(groups, g), 1) for g in range(k)
    ]
    constants = np.array([plan.critical(name, **design).value for name, design in references])
    centres, own = plan.best * found.centres, np.diag(found.covariance)
    spreads = np.maximum(own[:, None] + own - 2 * found.covariance, 0)
    errors = np.sqrt(found.variance[:, None, None] * spreads)
    gaps = np.where(np.eye(k, dtype=bool), np.inf, centres[:, :, None] - centres[:, None, :])
    ratios = np.where(np.isinf(gaps), np.inf, quotient(gaps, errors))
    beaten_by = -ratios.min(axis=-1)
    ruled_out = beaten_by >= constants
    # The best in the sample stands alone once every other is ruled out, so its test is the
    # closest of theirs. Of groups that tie for the best, none can.
    trials = np.arange(len(centres))
    is_top = gaps.min(axis=-1) > found.fuzz.max(axis=-1, keepdims=True)
    closest = np.where(is_top, np.inf, beaten_by - constants).argmin(axis=-1)
    alone = is_top & (ruled_out | is_top).all(axis=-1, keepdims=True)
    statistic = np.where(is_top, beaten_by[trials, closest, None], -beaten_by)
    critical = np.where(is_top, constants[closest, None], constants)

    def pvalues() -> PValues:
        each = PValues.stacked(
            [family_pvalues(name, beaten_by[:, g], **x) for g, (name, x) in enumerate(references)]
        )
        of_top = np.where(is_top, 0.0, each.value).max(axis=-1, keepdims=True)
        error = np.where(is_top, np.max(each.error, axis=-1, keepdims=True), each.error)
        return PValues(np.where(is_top, of_top, each.value), each.method, error)

    def differences() -> Differences:
        high = np.maximum((gaps + constants[:, None] * errors).min(axis=-1), 0.0)
        against_rivals = np.where(ruled_out[:, None, :], np.inf, gaps - constants * errors)
        low = np.minimum(against_rivals.min(axis=-1), 0.0)
        ends: Floats = plan.best * found.unit * np.where(np.isnan(statistic), np.nan, [low, high])
        low, high = ends if plan.best > 0 else ends[::-1]
        estimate = plan.differences(found.centres)
        return Differences(found.unit * estimate, low, high, found.effect_sizes(estimate))

    significant = ruled_out | alone
    decisions = Decisions(plan.best * statistic, critical, significant, "integration", pvalues)
    note = (
        "Each group is compared with the best of the others. An interval that ends at 0 says "
        "either that no other group is better, or that this one is no better than some other. "
        "The intervals hold together, and a sole best group is ruled out with chance at most α. "
        "If several tie for the best, some one of them is ruled out more often than that; to show "
        "that groups differ, use tukey."
    )
    return pooled_outcome(found, plan, decisions, differences, (Note("method", note),))


PROCEDURES = (
    pooled_procedure(
        "hsu",
        "Hsu's comparisons with the best",
        _with_the_best,
        Scale("t", "the t ratio that decides whether the group can be the best", effect=T.effect),
        own_options=("best",),
        seconds=Forecast(per_comparison=0.04),
        target="best",
        controls="joint coverage",
    ),
)
