"""The largest statistic of all pairs, each ranked by itself: Steel and Dwass's w, and the BWS b."""

from cvtables.families.discrete.designs import INDEPENDENT_GROUPS, equal_groups
from cvtables.families.discrete.family import rank_family
from cvtables.families.discrete.generation import (
    QUICK_GROUPS,
    SIMULATED_COVERAGE,
    SIMULATED_GROUPS,
    Storage,
    StoredDesigns,
)
from cvtables_generators.ranks import statistics

NEUHAUSER_BRETZ = (
    "Neuhäuser, M. and Bretz, F. (2001). Nonparametric all-pairs multiple comparisons. "
    "Biometrical Journal 43, 571-580."
)

STEEL_DWASS = rank_family(
    statistics.W,
    INDEPENDENT_GROUPS,
    Storage(
        coverage="exact up to 2 groups of 40, 3 of 20, 4 of 5, 5 of 4 and 7 of 3; "
        + SIMULATED_COVERAGE,
        shipped=StoredDesigns(
            exact_up_to=equal_groups((2, 40), (3, 20), (4, 5), (5, 4), (6, 3), (7, 3)),
            simulated=SIMULATED_GROUPS,
        ),
        quick=QUICK_GROUPS,
    ),
    name="steel-dwass",
    title="Steel-Dwass test",
    symbol="w",
    signed=True,
    definition="Each pair of groups is ranked by itself, and has Wilcoxon's standardized rank sum. "
    "The statistic is the largest of these in absolute value, times √2.",
    scale="W: √2 times a pair's standardized Wilcoxon statistic, comparable with q",
    reference="Neuhäuser and Bretz (2001)",
    citation=NEUHAUSER_BRETZ,
    example={"sizes": (10, 10, 10)},
    procedures=("steel-dwass", "kruskal-mann-whitney", "wilcoxon-bonferroni"),
)


BWS = rank_family(
    statistics.B,
    INDEPENDENT_GROUPS,
    Storage(
        coverage="exact up to 2 groups of 13, 3 of 9, 4 of 5, 5 of 4 and 7 of 3, "
        "and for 3 equal groups of 10; " + SIMULATED_COVERAGE,
        shipped=StoredDesigns(
            exact_up_to=equal_groups((2, 13), (3, 9), (4, 5), (5, 4), (6, 3), (7, 3)),
            exact=equal_groups((3, 10)),
            simulated=SIMULATED_GROUPS,
        ),
        quick=QUICK_GROUPS,
    ),
    name="bws",
    title="Baumgartner-Weiß-Schindler test",
    symbol="b",
    definition="Each pair of groups is ranked by itself, and has Baumgartner, Weiß and Schindler's "
    "B, which weighs the tails more than a rank sum does. The statistic is the largest B.",
    scale="B of a pair; where sizes differ, B less its null mean, over its standard deviation",
    reference="Neuhäuser and Bretz (2001)",
    citation=NEUHAUSER_BRETZ,
    example={"sizes": (5, 5, 5)},
    procedures=("bws",),
)
