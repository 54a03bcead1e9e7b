"""Treatments against a control: Steel's test for groups, and differences of rank sums in blocks."""

import dataclasses

from cvtables.families import parameters
from cvtables.families.discrete.designs import SIDED_BLOCKS, SIDED_GROUPS
from cvtables.families.discrete.family import rank_family
from cvtables.families.discrete.generation import Storage, StoredDesigns
from cvtables.families.family import Layout
from cvtables.families.ranks import friedman
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import SidedBlocks, SidedGroups

_SIDES = (1, 2)

_DRAWS = (5 * 10**6,)
"""The attainable values lie far apart, so this many draws settle most of them."""


def _equal_groups(*shapes: tuple[int, int]) -> list[SidedGroups]:
    return [SidedGroups((n,) * k, sides=sides) for k, n in shapes for sides in _SIDES]


def _blocks(*shapes: tuple[int, int]) -> list[SidedBlocks]:
    return [SidedBlocks(k, blocks, sides=sides) for k, blocks in shapes for sides in _SIDES]


STEEL = rank_family(
    statistics.STEEL,
    dataclasses.replace(
        SIDED_GROUPS,
        parameters=(
            parameters.sizes("group sizes, with the control's first"),
            parameters.SIDES,
            parameters.POOLED_TIES,
        ),
        layout=Layout("n", "k", {"k": "3..6", "n": "4..10"}),
    ),
    Storage(
        coverage="for both sides and equal groups, the control among them: exact up to 3 groups of "
        "20, 4 of 12, 5 of 7, 8 of 5 and 10 of 4; by permutation, up to 10 groups of 2 to 15 or 20",
        shipped=StoredDesigns(
            exact=_equal_groups(*((k, n) for k in (2, 3) for n in range(2, 21))),
            simulated=_equal_groups(*((k, n) for k in range(4, 11) for n in (*range(2, 16), 20))),
        ),
        quick=StoredDesigns(exact=_equal_groups((3, 4), (3, 5)), simulated=_equal_groups((6, 10))),
        longest_count=4.0,
        draws=_DRAWS,
    ),
    name="steel",
    title="Steel's test",
    symbol="z",
    signed=True,
    definition="Each treatment is ranked with the control alone, and has Wilcoxon's standardized "
    "rank sum, which is positive where the treatment has the larger values. The statistic is the "
    "largest of these, or for two sides the largest in absolute value.",
    scale="z: a treatment's standardized Wilcoxon statistic against the control, which is one of "
    "the k groups",
    reference="Steel (1959)",
    citation="Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus "
    "control. Biometrics 15, 560-572.",
    example={"sizes": (8, 8, 8)},
    procedures=("steel",),
)

FRIEDMAN_CONTROL = rank_family(
    statistics.FRIEDMAN_CONTROL,
    SIDED_BLOCKS,
    Storage(
        coverage=f"for both sides: {friedman.RANGE.coverage}",
        shipped=StoredDesigns(
            # One sweep gives both sides.
            exact_up_to=[SidedBlocks(k, most) for k, most in friedman.MOST_EXACT_BLOCKS.items()],
            simulated=_blocks(
                *((k, blocks) for k in range(6, 11) for blocks in (*range(2, 16), 20))
            ),
        ),
        quick=StoredDesigns(exact_up_to=[SidedBlocks(3, 6)], simulated=_blocks((8, 10))),
        longest_count=4.0,
        draws=_DRAWS,
    ),
    name="friedman-control",
    title="Largest difference from a control's rank sum in blocks",
    symbol="r",
    signed=True,
    definition="The treatments and the control are ranked within each block. The statistic is the "
    "largest of the treatments' rank sums less the control's, or for two sides the largest such "
    "difference in absolute value.",
    scale="a treatment's rank sum less that of the control, which is one of the k groups",
    reference="Nemenyi (1963)",
    citation=friedman.RANGE.citation,
    example={"k": 4, "blocks": 9},
    procedures=("friedman-control",),
    digits=0,
)
