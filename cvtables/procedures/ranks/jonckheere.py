"""The Jonckheere-Terpstra test for a trend over ordered groups."""

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.checks import FEW_RANKS, LONG_TAILS, PAIR_SPREADS, TINY_UNTIED_GROUP
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import ANY_METHOD
from cvtables.procedures.outcome import Outcome, overall_only
from cvtables.procedures.procedure import Cautions, Procedure
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.steps.decide import trend_test
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats


def _jonckheere(batch: Batch, plan: Plan) -> Outcome:
    joint = JointRanks(batch)
    rises = _rising_pairs(joint)
    pairs = (batch.observations**2 - float((batch.sizes**2).sum())) / 2
    test = trend_test(plan, "jonckheere", "Jonckheere's J", rises, pairs - rises, joint.design)
    return overall_only(test, joint.means)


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


PROCEDURES = (
    Procedure(
        "jonckheere",
        "Jonckheere-Terpstra test for a trend",
        "pairwise ranks",
        Scale("J", "the pairs of values that go the way of the trend", centre="median"),
        _jonckheere,
        Forecast(families=("jonckheere",)),
        cautions=Cautions((PAIR_SPREADS, TINY_UNTIED_GROUP, FEW_RANKS, LONG_TAILS)),
        methods=ANY_METHOD,
        own_options=("sides", "rule"),
        target="overall",
        trend=True,
        given_ties=True,
    ),
)
