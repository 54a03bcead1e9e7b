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
from cvtables.families.discrete.methods import Problem
from cvtables.messages import option
from cvtables.procedures.batch import Batch
from cvtables.procedures.discrete_decisions import ANY_METHOD, family_seconds
from cvtables.procedures.outcome import Differences, Outcome, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranks.bws_distribution import (
    SLIGHT_INFLATION,
    Bws,
    fewest_draws,
    tie_inflation,
)
from cvtables.procedures.ranks.joint_ranks import JointRanks
from cvtables.procedures.ranks.largest_pair import PairStatistics, largest_pair_tests
from cvtables.procedures.ranks.pair_designs import PairDesigns, Ties
from cvtables.procedures.ranks.pair_rankings import (
    CONSTANT_PAIR,
    pair_rankings,
    rank_sum_excesses,
    shift_seconds,
    shifts,
)
from cvtables.procedures.ranks.pair_tests import separate_tests_seconds
from cvtables.procedures.ranks.rank_sums import Z, has_ties
from cvtables_generators.ranks import all_pairs
from cvtables_generators.ranks.designs import Groups

_SECONDS_PER_PAIRING = 3e-6  # for a tied pair's distribution, times the product of its sizes
_MOST_PAIRINGS_ON_GRID = 10**4


def _analyse(batch: Batch, plan: Plan) -> Outcome:
    joint = JointRanks(batch)
    ties_left_out = plan.method == "asymptotic" and has_ties(batch)
    if ties_left_out and _too_tied_for_the_limit(joint):
        raise InputError(
            f"B has no asymptotic distribution with so many ties; use {option('method', 'auto')}",
            "method",
        )
    pairs = _statistics(batch, plan)
    decisions, omnibus = largest_pair_tests(plan, pairs, "B", _statistics)
    notes = (
        *note_if(np.isnan(pairs.statistic[0]).any(), CONSTANT_PAIR),
        *note_if(ties_left_out, "The ties are too slight to matter to the distribution of B."),
        *pairs.notes(plan),
    )

    def differences() -> Differences:
        return shifts(batch, plan, rank_sum_excesses(joint, plan), None)

    return Outcome(decisions, differences, omnibus, mean_ranks=joint.means, notes=notes)


def _statistics(batch: Batch, plan: Plan) -> PairStatistics:
    """B measures any departure from an even mix, so a pair that is all one value has no test."""
    from cvtables_generators.ranks.pairwise.bws import null_moments, statistic

    b = np.empty((batch.trials, plan.comparisons))
    centre, spread = np.zeros(plan.comparisons), np.ones(plan.comparisons)
    designs = PairDesigns(*b.shape)
    for ranking in pair_rankings(JointRanks(batch), plan):
        pairs, n, m = ranking.pairs, ranking.n, ranking.m
        mean, deviation = null_moments(n, m) if np.ptp(batch.sizes) else (0.0, 1.0)
        centre[pairs], spread[pairs] = mean, deviation
        standardized = (statistic(*ranking.own_ranks()) - mean) / (deviation or np.inf)
        b[:, pairs] = np.where(ranking.rises.any(axis=-1), standardized, np.nan)
        design = partial(
            _for_the_limit if plan.method == "asymptotic" else Bws, (min(n, m), max(n, m))
        )
        designs.places[:, pairs] = designs.places_of(ranking.rises, design)
    arguments = {"sizes": tuple(batch.sizes.tolist())}
    return PairStatistics(batch, "bws", arguments, b, b, designs, centre, spread)


def _for_the_limit(sizes: tuple[int, int], ties: Ties | None) -> Bws:
    """The limit leaves out slight ties. A pair may still hold more than its share of them."""
    slight = ties is None or tie_inflation(sizes, ties.lengths()) < SLIGHT_INFLATION
    return Bws(sizes, None if slight else ties)


def _too_tied_for_the_limit(joint: JointRanks) -> bool:
    design = joint.design
    return tie_inflation(design["sizes"], np.array(design["ties"])) >= SLIGHT_INFLATION


def _seconds(batch: Batch, plan: Plan) -> float:
    largest = family_seconds("bws", plan, {"sizes": tuple(batch.sizes.tolist())})
    own = 0.0
    if has_ties(batch):
        joint, (n, m) = JointRanks(batch), np.sort(batch.sizes)[-2:].tolist()
        own = separate_tests_seconds(plan, plan.comparisons, _SECONDS_PER_PAIRING * n * m)
        if n * m > _MOST_PAIRINGS_ON_GRID and _too_tied_for_the_limit(joint):
            # Each group is permuted with each of the others.
            pooled = Problem(
                all_pairs.B, Groups(tuple(sorted(joint.design["sizes"])), joint.design["ties"])
            )
            draws = plan.draws or fewest_draws(plan.comparisons)
            own += (batch.k - 1) * pooled.cost("permutation", draws).seconds
    return shift_seconds(batch, plan) + (largest + own) * (4 if plan.closure else 1)


PROCEDURES = (
    Procedure(
        "bws",
        "Baumgartner-Weiß-Schindler test",
        "pairwise ranks",
        replace(
            Z, symbol="B", meaning="the pair's BWS statistic, standardized if the sizes differ"
        ),
        _analyse,
        _seconds,
        methods=ANY_METHOD,
        own_options=("rule", "closure", "pairs"),
    ),
)
