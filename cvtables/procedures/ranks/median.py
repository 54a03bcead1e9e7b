"""The median test of each pair, against the studentized range (Zwick, 1991, equation 14)."""

import numpy as np

from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.checks import (
    HEAVY_TIES,
    TOO_SMALL,
    UNEQUAL_SPREADS,
    shapes,
    small_samples,
    spreads,
)
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import APPROXIMATE
from cvtables.procedures.outcome import Differences, Outcome, note_if
from cvtables.procedures.procedure import Cautions, Check, Procedure
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.pair_rankings import (
    CONSTANT_PAIR,
    pair_rankings,
    rank_biserial,
    rank_sum_excesses,
)
from cvtables.procedures.ranks.rank_sums import RANK_BISERIAL
from cvtables.procedures.steps.decide import Q_PER_T, asymptotic, decide
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale

_CHECKS = (
    Check(TOO_SMALL, small_samples.median_counts_too_coarse),
    Check(UNEQUAL_SPREADS, spreads.medians_mislead),
    Check(HEAVY_TIES, shapes.heavy_ties),
)


def _analyse(batch: Batch, plan: Plan) -> Outcome:
    """For any sizes. A value at the pair's median counts half above it."""
    joint, z = JointRanks(batch), np.empty((batch.trials, plan.comparisons))
    for ranking in pair_rankings(joint, plan):
        total, ranks = ranking.n + ranking.m, ranking.ranks
        middle = (ranks[..., [(total - 1) // 2]] + ranks[..., [total // 2]]) / 2
        excess, deviation = ranking.score_sum(np.sign(ranks - middle))
        # Zwick's variance is the binomial one, without the factor N / (N - 1) of permutations.
        z[:, ranking.pairs] = quotient(excess, deviation * np.sqrt(1 - 1 / total))

    def differences() -> Differences:
        effect = rank_biserial(batch, plan, rank_sum_excesses(joint, plan))
        return Differences(plan.differences(batch.medians()), effect=effect)

    return Outcome(
        asymptotic(decide(plan, "studentized-range", z, Q_PER_T, k=batch.k, df=np.inf)),
        differences,
        mean_ranks=joint.means,
        notes=note_if(np.isnan(z[0]).any(), "untested", CONSTANT_PAIR),
    )


PROCEDURES = (
    Procedure(
        "median",
        "Pairwise median tests",
        "pairwise ranks",
        Scale(
            "z",
            "the standardized difference of the shares above the pair's median",
            "difference of medians",
            "median",
            RANK_BISERIAL,
        ),
        _analyse,
        Forecast(by_pairs=True),
        cautions=Cautions(_CHECKS),
        estimand="median difference",
        methods=APPROXIMATE,
        own_options=("pairs",),
        controls="approximate familywise",
    ),
)
