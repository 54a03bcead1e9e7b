"""Brunner and Munzel's (2000) test of each pair, which needs neither normality nor equal spreads.

It asks whether a value of one group is as likely to exceed a value of the other as to fall short.
Each value's placement is the share of the other group that it exceeds, and the test is Welch's on
those placements.
"""

import math
from dataclasses import replace

import numpy as np

from cvtables.errors import DataError
from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.checks import TIES_IN_UNEQUAL_GROUPS, TOO_SMALL, small_samples
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import APPROXIMATE
from cvtables.procedures.outcome import Decisions, Differences, Outcome, PValues, around, note_if
from cvtables.procedures.procedure import Cautions, Check, Procedure
from cvtables.procedures.ranking import sorted_midranks
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.pair_rankings import pair_rankings
from cvtables.procedures.steps.decide import adjusted, asymptotic, at_most, t_tests
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_CHECKS = (Check(TOO_SMALL, small_samples.placements_too_few), TIES_IN_UNEQUAL_GROUPS)


def _brunner_munzel(batch: Batch, plan: Plan) -> Outcome:
    from cvtables_generators.ranks.engines.combinatorics import log_multinomial

    if np.count_nonzero(batch.sizes > 1) < 2:
        raise DataError("brunner-munzel needs at least two groups of two values or more", "data")
    joint = JointRanks(batch)
    delta, variance, df = np.empty((3, batch.trials, plan.comparisons))
    separation = np.empty(plan.comparisons)
    for ranking in pair_rankings(joint, plan):
        n, m, pairs = ranking.n, ranking.m, ranking.pairs
        first, second = (
            ranks - sorted_midranks(np.diff(ranks) > 0) for ranks in ranking.own_ranks()
        )
        parts = _variance_of_mean(first / m), _variance_of_mean(second / n)
        total = parts[0] + parts[1]
        delta[:, pairs], variance[:, pairs] = 2 * first.mean(axis=-1) / m - 1, 4 * total
        df[:, pairs] = quotient(
            total**2, parts[0] ** 2 / max(n - 1, 1) + parts[1] ** 2 / max(m - 1, 1)
        )
        separation[pairs] = plan.sides * math.exp(-log_multinomial(n, m))
    errors = np.sqrt(np.where(variance > 0, variance, np.nan))
    apart = (variance == 0) & (delta != 0)
    t = np.where(apart, np.copysign(np.inf, delta), delta / errors)
    floor = PValues(separation, "exact", 1e-10 * separation)

    def tests_at(level: Floats) -> Decisions:
        """No outcome is rarer than that the groups do not overlap, whatever t says of it."""
        own = asymptotic(t_tests(plan, t, df, level))
        attainable = at_most(separation, level)

        def pvalues() -> PValues:
            by_t = own.found_pvalues()
            return floor.where(by_t.value < separation, by_t)

        critical = np.where(apart, np.nan, np.where(attainable, own.critical, np.inf))
        significant = own.significant & attainable
        return replace(own, critical=critical, significant=significant, pvalues=pvalues)

    decisions = adjusted(plan, tests_at)

    def differences() -> Differences:
        found = around(delta, decisions.critical * errors, plan.direction)
        assert found.low is not None
        assert found.high is not None
        return Differences(delta, np.clip(found.low, -1, 1), np.clip(found.high, -1, 1), delta)

    notes = note_if(
        (t_tests(plan, t[:1], df[:1], plan.alpha).found_pvalues().value < separation).any(),
        "method",
        "Where groups hardly overlap, t overstates the evidence, and is infinite if they do not. "
        "Their p-value is the least that a permutation test could give.",
    )
    return Outcome(decisions, differences, mean_ranks=joint.means, notes=notes)


def _variance_of_mean(placements: Floats) -> Floats:
    """Exactly 0 where the placements are all equal, and NaN where there is only one."""
    count = placements.shape[-1]
    spread = np.where(np.ptp(placements, axis=-1) > 0, placements.var(axis=-1), 0.0)
    return quotient(spread, np.array(count - 1.0))


PROCEDURES = (
    Procedure(
        "brunner-munzel",
        "Brunner-Munzel tests with Holm's adjustment",
        "pairwise ranks",
        Scale(
            "t",
            "that estimate over its standard error",
            "chance that a exceeds b, less the chance that b exceeds a",
            "median",
            "Cliff's delta: the same difference of chances",
        ),
        _brunner_munzel,
        Forecast(by_pairs=True),
        cautions=Cautions(_CHECKS),
        estimand="chance",
        methods=APPROXIMATE,
        own_options=("control", "pairs", "sides"),
        adjustment="holm",
        controls="approximate familywise",
        tests="Brunner-Munzel tests",
    ),
)
