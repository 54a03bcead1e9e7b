"""The largest Baumgartner-Weiß-Schindler statistic B of all pairs.

References
----------
Neuhäuser, M. and Bretz, F. (2001). Nonparametric all-pairs multiple comparisons. Biometrical
Journal 43, 571-580.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from cvtables.errors import InputError
from cvtables.families.discrete.pairs import Bws, Ties, are_slight
from cvtables.messages import option
from cvtables.procedures.batch import Batch
from cvtables.procedures.checks import TINY_UNTIED_GROUP, UNEQUAL_SPREADS, spreads
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import ANY_METHOD
from cvtables.procedures.outcome import Differences, Outcome, note_if
from cvtables.procedures.procedure import Cautions, Check, Procedure
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.largest_pair import PairStatistics, largest_pair_tests
from cvtables.procedures.ranks.pair_rankings import (
    CONSTANT_PAIR,
    pair_rankings,
    rank_sum_excesses,
    shifts,
)
from cvtables.procedures.ranks.pair_tests import PairDesigns
from cvtables.procedures.ranks.rank_sums import PAIR_Z
from cvtables.procedures.steps.plan import Plan

_SPREADS = Check(f"{UNEQUAL_SPREADS}, and B responds to that too", spreads.spreads_differ)


def _analyse(batch: Batch, plan: Plan) -> Outcome:
    joint = JointRanks(batch)
    ties_left_out = plan.method == "asymptotic" and joint.design["ties"] is not None
    if ties_left_out and not are_slight(batch.sizes.tolist(), np.array(joint.design["ties"])):
        raise InputError(
            f"B has no asymptotic distribution with so many ties; use {option('method', 'auto')}",
            "method",
        )
    pairs = _statistics(batch, plan)
    decisions, omnibus = largest_pair_tests(plan, pairs, "B", _statistics)
    notes = (
        *note_if(np.isnan(pairs.statistic[0]).any(), "untested", CONSTANT_PAIR),
        *note_if(
            ties_left_out, "method", "The ties are too slight to matter to the distribution of B."
        ),
        *pairs.notes(plan),
    )

    def differences() -> Differences:
        return shifts(batch, plan, rank_sum_excesses(joint, plan), None)

    return Outcome(decisions, differences, omnibus, mean_ranks=joint.means, notes=notes)


def _statistics(batch: Batch, plan: Plan) -> PairStatistics:
    """B measures any departure from an even mix, so a pair that is all one value has no test."""
    from cvtables_generators.ranks.pairwise.bws_statistic import pair_moments, statistic

    b = np.empty((batch.trials, plan.comparisons))
    centre, spread = np.zeros(plan.comparisons), np.ones(plan.comparisons)
    designs = PairDesigns(*b.shape)
    for ranking in pair_rankings(JointRanks(batch), plan):
        pairs, n, m = ranking.pairs, ranking.n, ranking.m
        mean, deviation = pair_moments(batch.sizes.tolist(), n, m)
        centre[pairs], spread[pairs] = mean, deviation
        standardized = (statistic(*ranking.own_ranks()) - mean) / (deviation or np.inf)
        b[:, pairs] = np.where(ranking.rises.any(axis=-1), standardized, np.nan)
        design = partial(_design, plan, (min(n, m), max(n, m)))
        designs.places[:, pairs] = designs.places_of(ranking.rises, design)
    arguments = {"sizes": tuple(batch.sizes.tolist())}
    return PairStatistics(batch, "bws", arguments, b, b, designs, centre, spread)


def _design(plan: Plan, sizes: tuple[int, int], ties: Ties | None) -> Bws:
    """The limit leaves out slight ties. A pair may still hold more than its share of them."""
    design = Bws(sizes, ties=ties)
    return Bws(sizes) if plan.method == "asymptotic" and design.has_slight_ties() else design


PROCEDURES = (
    Procedure(
        "bws",
        "Baumgartner-Weiß-Schindler test",
        "pairwise ranks",
        replace(
            PAIR_Z, symbol="B", meaning="the pair's BWS statistic, standardized if the sizes differ"
        ),
        _analyse,
        Forecast(pair_design=Bws, families=("bws",), untied=True),
        cautions=Cautions((_SPREADS, TINY_UNTIED_GROUP)),
        estimand="shift",
        methods=ANY_METHOD,
        own_options=("rule", "closure", "pairs"),
    ),
)
