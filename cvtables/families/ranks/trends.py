"""Tests for a trend in a stated order: Jonckheere's for groups, and Page's for blocks."""

import dataclasses

from cvtables.families import parameters
from cvtables.families.discrete.designs import COMPLETE_BLOCKS, INDEPENDENT_GROUPS
from cvtables.families.discrete.family import rank_family
from cvtables.families.family import Layout
from cvtables_generators.ranks import statistics

JONCKHEERE = rank_family(
    statistics.JONCKHEERE,
    dataclasses.replace(
        INDEPENDENT_GROUPS,
        parameters=(
            parameters.sizes("group sizes, from the lowest expected values to the highest"),
            parameters.POOLED_TIES,
        ),
        layout=Layout("n", "k", {"k": "3..6", "n": "2..12"}),
    ),
    None,
    name="jonckheere",
    title="Jonckheere's test",
    symbol="J",
    definition="J counts the pairs of observations from different groups in which the later group "
    "has the larger value. A tied pair counts a half. The test is one-sided.",
    scale="J: the number of pairs from different groups that are in the expected order",
    reference="Jonckheere (1954)",
    citation="Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered "
    "alternatives. Biometrika 41, 133-145.",
    example={"sizes": (6, 6, 6)},
    procedures=("jonckheere",),
    digits=0,
)
PAGE = rank_family(
    statistics.PAGE,
    dataclasses.replace(
        COMPLETE_BLOCKS, layout=Layout("blocks", "k", {"k": "3..8", "blocks": "2..20"})
    ),
    None,
    name="page",
    title="Page's test",
    symbol="L",
    definition="The treatments are ranked within each block, and numbered from the lowest expected "
    "values to the highest. L is the sum of each treatment's number times its rank sum. The test "
    "is one-sided.",
    scale="L: the sum of each treatment's place in the expected order times its rank sum",
    reference="Page (1963)",
    citation="Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test "
    "for linear ranks. Journal of the American Statistical Association 58, 216-230.",
    example={"k": 5, "blocks": 6},
    procedures=("page",),
    digits=0,
)
