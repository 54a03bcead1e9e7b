"""Constants of the joint ranking: Kruskal and Wallis's h, and Rublík's c2 and c3."""

import math
from dataclasses import replace
from functools import partial

from cvtables.families.discrete.designs import INDEPENDENT_GROUPS, equal_groups
from cvtables.families.discrete.family import rank_family
from cvtables.families.discrete.generation import (
    QUICK_GROUPS,
    SIMULATED_COVERAGE,
    SIMULATED_GROUPS,
    Storage,
    StoredDesigns,
    counted_arrays,
)
from cvtables.families.stored import Task
from cvtables.store.format import Arrays
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.work import Progress

_RUBLIK = (
    "Rublík, F. (2001). On performance of multiple comparison methods used in conjunction with "
    "the Kruskal-Wallis test. Measurement Science Review 1(1)."
)
_RUBLIKS_ALPHAS = (0.045, 0.04, 0.035, 0.03)  # these give the exact size of his ca(n)
_INVERTED = equal_groups((5, 7), (5, 8), (5, 9))


def _inversion_task(design: Groups, alphas: tuple[float, ...]) -> Task | None:
    """The rest of Rublík's Table 2, which is too large to count, is exact by Fourier inversion."""
    from cvtables_generators.ranks.rank_sums import inversion

    if design not in _INVERTED or math.isinf((cost := inversion.c3_cost(design, alphas)).seconds):
        return None
    return Task(f"inversion{design!r}{alphas!r}", partial(_invert, design, alphas), cost)


def _invert(design: Groups, alphas: tuple[float, ...], progress: Progress) -> Arrays:
    """For equal groups of n, c2 is c3 over sqrt(2 n)."""
    from cvtables_generators.ranks.rank_sums import inversion

    c3 = inversion.c3_brackets(design, alphas, progress)
    c2 = c3 / [math.sqrt(2 * design.sizes[0]), 1]
    rows = [design.sizes]
    return {**counted_arrays("c3", rows, [c3]), **counted_arrays("c2", rows, [c2])}


_H = Storage(
    coverage="exact up to 3 groups of 40, 4 of 12, 5 of 6, 6 of 3 and 8 of 2; "
    + SIMULATED_COVERAGE,
    shipped=StoredDesigns(
        exact_up_to=equal_groups((2, 40), (3, 40), (4, 12), (5, 6), (6, 3), (7, 2), (8, 2)),
        simulated=SIMULATED_GROUPS,
    ),
    quick=QUICK_GROUPS,
    together=(statistics.H, statistics.C2, statistics.C3),
    alphas_together=_RUBLIKS_ALPHAS,
)
_C2 = replace(
    _H,
    coverage=_H.coverage.replace(";", ", and for 5 equal groups up to 9;"),
    special_count=_inversion_task,
)

H = rank_family(
    statistics.H,
    INDEPENDENT_GROUPS,
    _H,
    name="kruskal-h",
    aliases=("kruskal-wallis",),
    title="Kruskal-Wallis test",
    symbol="h",
    definition="Kruskal and Wallis's H measures how far the groups' mean ranks lie apart when all "
    "observations are ranked together. Under ties it has the usual correction.",
    scale="H, which tends to chi-square on k − 1 degrees of freedom",
    reference="Kruskal and Wallis (1952)",
    citation="Kruskal, W. H. and Wallis, W. A. (1952). Use of ranks in one-criterion variance "
    "analysis. Journal of the American Statistical Association 47, 583-621.",
    example={"sizes": (5, 5, 5)},
    procedures=("kruskal-conservative", "kruskal-exact", "kruskal-mann-whitney"),
)
C2 = rank_family(
    statistics.C2,
    INDEPENDENT_GROUPS,
    _C2,
    name="kruskal-c2",
    title="Largest difference of mean ranks",
    symbol="c2",
    signed=True,
    definition="All observations are ranked together. The statistic is the largest difference of "
    "two groups' mean ranks, each divided by the root of 1/n₁ + 1/n₂.",
    scale="D: a difference of mean ranks over √(1/n₁ + 1/n₂); divide by √(N(N + 1)/12) for z",
    reference="Rublík (2001)",
    citation=_RUBLIK,
    example={"sizes": (4, 5, 6)},
    procedures=("kruskal-exact",),
)
C3 = rank_family(
    statistics.C3,
    INDEPENDENT_GROUPS,
    replace(_C2, further_alphas=_RUBLIKS_ALPHAS),
    name="kruskal-c3",
    title="Largest difference of rank sums",
    symbol="c3",
    signed=True,
    definition="The observations of equal groups are ranked together. The statistic is the largest "
    "difference of two groups' rank sums. For unequal groups, use kruskal-c2.",
    scale="a difference of the rank sums of equal groups of n, which is c2 times √(2n)",
    reference="Rublík (2001)",
    citation=_RUBLIK,
    example={"sizes": (5, 5, 5)},
    procedures=("kruskal-exact",),
    digits=0,
)
