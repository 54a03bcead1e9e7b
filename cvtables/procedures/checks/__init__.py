"""The checks that a procedure may declare, and the usual sets of them.

A check looks at the data alone, never at the verdicts, and asks whether they are of a kind on which
the familywise error rate passes 1.2 alpha. Checks work on many trials at once, so that
`scripts/accuracy levels` can measure both what they miss and how often they trouble ordinary data.
"""

from dataclasses import replace

from cvtables.procedures.batch import Bools
from cvtables.procedures.checks import shapes, small_samples, spreads
from cvtables.procedures.checks.situation import Situation
from cvtables.procedures.procedure import Cautions, Check

UNEQUAL_SPREADS = "the groups' spreads differ"
TOO_SMALL = "the groups are too small for this test's approximate distribution"
HEAVY_TIES = "the data are heavily tied"


def _in_blocks(situation: Situation) -> bool:
    return situation.blocks is not None


def _without_blocks(situation: Situation) -> bool:
    return situation.blocks is None


def _by_a_limit(situation: Situation) -> bool:
    return situation.is_approximate


def _by_normal_theory(situation: Situation) -> bool:
    return situation.is_approximate or not situation.uses_ranks


def _tiny_and_untied(situation: Situation) -> Bools:
    return spreads.tiny_beside_large(situation) & ~shapes.heavy_ties(situation)


def _skewed_and_apart(situation: Situation) -> Bools:
    values = replace(situation, on_values=True, wary=False)
    return spreads.ranks_differ(situation) & shapes.is_skewed(values)


TINY_GROUP = Check(
    "a very small group stands beside much larger ones, and may have a wider spread than it shows",
    spreads.tiny_beside_large,
    _without_blocks,
)
TINY_UNTIED_GROUP = Check(TINY_GROUP.cause, _tiny_and_untied)
PILED = Check("a group is piled up at an end of the scale", spreads.piled_at_an_end)
POOLED_SPREADS = Check(UNEQUAL_SPREADS, spreads.pooled_variance_misleads, _without_blocks)
SPHERICITY = Check(
    "some pairs' differences vary much more than others'",
    spreads.pooled_variance_misleads,
    _in_blocks,
)
RANK_SPREADS = Check(
    "all the groups are ranked together, and some have far more widely spread ranks than others",
    spreads.pooled_variance_misleads,
)
SET_APART = Check(
    "a group that stands apart makes the others' joint ranks seem precise", spreads.ranks_set_apart
)
SKEWED_APART = Check(
    "skewed groups that differ leave the joint ranks unevenly spread", _skewed_and_apart
)
PAIR_SPREADS = Check(UNEQUAL_SPREADS, spreads.rank_sums_mislead, _without_blocks)
LONG_TAILS = Check(
    "the data are so skewed, long-tailed or tied that a few values can decide a comparison",
    shapes.long_tails_with_a_pooled_variance,
    _by_normal_theory,
)
SKEW = Check("the data are skewed", shapes.skew_with_separate_variances)
SKEWED_DIFFERENCES = Check("some pairs' differences are skewed", shapes.skewed_differences)
SKEW_AND_SPREADS = Check("the data are skewed and unevenly spread", shapes.skew_hides_spreads)
TIES_IN_UNEQUAL_GROUPS = Check(HEAVY_TIES, shapes.heavy_ties_in_unequal_groups)
FEW_RANKS = Check(TOO_SMALL, small_samples.ranks_too_few, _by_a_limit)
FEW_RANKS_IN_TWO_GROUPS = Check(TOO_SMALL, small_samples.ranks_too_few_in_two_groups, _by_a_limit)

FOR_T_ON_RANKS = (
    FEW_RANKS,
    LONG_TAILS,
    RANK_SPREADS,
    SET_APART,
    SKEWED_APART,
    PAIR_SPREADS,
    PILED,
    TINY_GROUP,
)
"""For t tests on the joint ranks, with the variance that is left within the groups."""

FOR_Z_ON_RANKS = Cautions(
    (FEW_RANKS_IN_TWO_GROUPS, LONG_TAILS, RANK_SPREADS, PAIR_SPREADS, PILED, TINY_GROUP),
    null_variance=True,
)
"""For tests on the joint ranks, with their null variance."""

FOR_POOLED_VARIANCE = Cautions(
    (LONG_TAILS, POOLED_SPREADS, SPHERICITY, SKEW_AND_SPREADS, PILED, TINY_GROUP),
    if_transformed=FOR_T_ON_RANKS,
)
"""For tests of means with one pooled estimate of variance."""

FOR_SEPARATE_VARIANCES = (SKEW, TIES_IN_UNEQUAL_GROUPS, SKEW_AND_SPREADS)
"""For Welch's t. Each procedure adds its own check for small groups."""

FOR_RANK_SUMS = Cautions((PAIR_SPREADS, TINY_UNTIED_GROUP, FEW_RANKS_IN_TWO_GROUPS, LONG_TAILS))
"""For Wilcoxon's rank sum of each pair."""
