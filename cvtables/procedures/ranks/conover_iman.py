"""Conover and Iman's t tests on ranks or normal scores, after an overall test (1979, section V)."""

from dataclasses import replace
from typing import Any

import numpy as np

from cvtables.procedures.adjusting import adjusted_t_tests
from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import Decisions, asymptotic, chi_square_test, quotient
from cvtables.procedures.discrete_decisions import ANY_METHOD
from cvtables.procedures.estimates import one_way
from cvtables.procedures.moments import Moments
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import PARTIAL_NULLS, plain_seconds
from cvtables.procedures.ranks.joint_ranks import JointRanks, Z, joint_procedure, joint_seconds
from cvtables.procedures.transforms import normal_scores
from cvtables_generators.arrays import Floats

RANK_T = replace(Z, symbol="t", meaning="the difference over its residual standard error")

PROTECTED: dict[str, Any] = {
    "own_options": ("control", "pairs", "contrast", "sides"),
    "adjustment": "none",
    "two_stage": True,
    "paper_is_asymptotic": True,
    "controls": "weak familywise",
    "warning": PARTIAL_NULLS,
}
"""What the procedures of the report share. A third group can move a pair's ranks, so unlike
Fisher's protected t tests, they are not safe even for three groups."""


def _conover_iman(batch: Batch, plan: Plan) -> Outcome:
    """Section V.A. A named method serves the first stage, as in Rublík's study."""
    joint = JointRanks(batch)
    return _on_scores(joint, plan, joint.ranks, joint.kruskal_wallis(plan, plan.chi_square))


def _van_der_waerden(batch: Batch, plan: Plan) -> Outcome:
    """Section V.B."""
    joint, count, df = JointRanks(batch), batch.observations, batch.k - 1
    scores = normal_scores(joint.ranks, count)
    between = (batch.sums(scores) ** 2 / batch.sizes).sum(axis=-1)
    statistic = quotient(between, (scores**2).sum(axis=-1) / (count - 1))
    omnibus = OverallTest("van der Waerden's T", chi_square_test(plan, statistic, df), (df,))
    return _on_scores(joint, plan, scores, omnibus)


def t_tests_on_scores(
    plan: Plan, differences: Floats, errors: Floats, df: float
) -> tuple[Decisions, tuple[str, ...]]:
    """The second stage on ranks or scores, and a note if their residual variance is 0.

    Ranks can leave no residual by chance alone. The report's inequality then holds for every
    difference but 0, and the first stage is what guards against error.
    """
    limits = np.where(differences == 0, 0.0, np.copysign(np.inf, differences))
    t = np.where(errors > 0, quotient(differences, errors), limits)
    notes = note_if(
        errors[0].max() == 0,
        "The ranks leave no residual variance, so every difference but 0 has an infinite t. "
        "Its p-value, which is 0 and prints as a bound, is not to be taken literally.",
    )
    return asymptotic(adjusted_t_tests(plan, t, df)), notes


def _on_scores(joint: JointRanks, plan: Plan, scores: Floats, omnibus: OverallTest) -> Outcome:
    found = one_way(Moments.of(replace(joint.batch, values=scores)))
    gaps = plan.differences(found.centres)
    gaps[np.abs(gaps) <= plan.weighted_sums(found.fuzz, power=1) / 2] = 0.0
    differences, errors = found.unit * gaps, found.unit * found.standard_errors(plan)
    decisions, notes = t_tests_on_scores(plan, differences, errors, found.df)
    estimates = Differences(differences, effect=joint.effect_sizes(plan))
    return Outcome(decisions, lambda: estimates, omnibus, mean_ranks=joint.means, notes=notes)


def _seconds(batch: Batch, plan: Plan) -> float:
    return (plain_seconds if plan.chi_square else joint_seconds("kruskal-h"))(batch, plan)


PROCEDURES = (
    joint_procedure(
        "conover-iman",
        "Conover and Iman's test",
        RANK_T,
        _conover_iman,
        methods=ANY_METHOD,
        seconds=_seconds,
        given_ties=True,
        **PROTECTED,
    ),
    joint_procedure(
        "van-der-waerden",
        "Van der Waerden's normal scores",
        replace(RANK_T, difference="difference of mean normal scores"),
        _van_der_waerden,
        **PROTECTED,
    ),
)
