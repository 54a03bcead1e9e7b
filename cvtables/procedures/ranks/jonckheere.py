"""The Jonckheere-Terpstra test for a trend over ordered groups."""

from typing import Any

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.discrete_decisions import ANY_METHOD, family_seconds
from cvtables.procedures.outcome import Outcome, overall_only
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure, plain_seconds
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.trends import trend_test
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_VALUE_SECONDS = 4e-8  # for each value and group


def _jonckheere(batch: Batch, plan: Plan) -> Outcome:
    joint = JointRanks(batch)
    rises, ties = _rising_pairs(joint), joint.design["ties"]
    pairs = (batch.observations**2 - float((batch.sizes**2).sum())) / 2

    def directed(sign: int) -> tuple[Floats, dict[str, Any]]:
        design = joint.design | {"ties": ties and ties[::sign]}
        return rises if sign > 0 else pairs - rises, design

    return overall_only(trend_test(plan, "jonckheere", "Jonckheere's J", directed), joint.means)


def _rising_pairs(joint: JointRanks) -> Floats:
    """J: the pairs of values in which the later group has the larger. A tie counts as half."""
    batch = joint.batch
    # Each trial's ranks are lifted above those of the one before, so that one search serves all.
    ranks = joint.ranks + np.arange(batch.trials)[:, None] * (batch.observations + 1.0)
    doubled = np.zeros(batch.trials)
    for start, size in zip(batch.starts[:-1].tolist(), batch.sizes[:-1].tolist(), strict=True):
        earlier, later = np.sort(ranks[:, start : start + size], None), ranks[:, start + size :]
        places = np.searchsorted(earlier, later, "left") + np.searchsorted(earlier, later, "right")
        doubled += (places - 2 * size * np.arange(batch.trials)[:, None]).sum(axis=-1)
    return doubled / 2


def _seconds(batch: Batch, plan: Plan) -> float:
    law = family_seconds("jonckheere", plan, JointRanks(batch).design)
    return (
        plain_seconds(batch, plan)
        + plan.sides * law
        + _VALUE_SECONDS * batch.observations * batch.k
    )


PROCEDURES = (
    Procedure(
        "jonckheere",
        "Jonckheere-Terpstra test for a trend",
        "pairwise ranks",
        Scale("J", "the pairs of values that go the way of the trend", centre="median"),
        _jonckheere,
        _seconds,
        methods=ANY_METHOD,
        own_options=("sides", "rule"),
        target="overall",
        trend=True,
        given_ties=True,
    ),
)
