"""Wilcoxon's two tests: Mann and Whitney's U for two groups, and signed ranks for differences."""

import dataclasses
import math

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.discrete.designs import SIDED_GROUPS, DesignKind
from cvtables.families.discrete.family import rank_family
from cvtables.families.family import Layout
from cvtables.families.parameters import MOST_OBSERVATIONS, Arguments, Shorthand
from cvtables_generators.ranks import reference, statistics
from cvtables_generators.ranks.designs import SignedDifferences
from cvtables_generators.ranks.statistics import RankStatistic


def _two_sizes() -> parameters.Parameter:
    sizes = parameters.sizes("sizes of the two groups")

    def accept(value: object) -> tuple[int, ...] | None:
        accepted: tuple[int, ...] | None = sizes.accept(value)
        return accepted if accepted and len(accepted) == 2 else None

    expected = (
        f"two whole numbers of at least 1, such as 8,10, and {MOST_OBSERVATIONS:,} in all at most"
    )
    return dataclasses.replace(sizes, accept=accept, expected=expected, example="8,10")


_TWO_GROUPS = dataclasses.replace(
    SIDED_GROUPS,
    parameters=(_two_sizes(), parameters.SIDES, parameters.POOLED_TIES),
    layout=Layout("n", "m", {"n": "2..20", "m": "2..20"}),
    shorthand=Shorthand(
        (
            parameters.integer("n", "size of the first group", 1, MOST_OBSERVATIONS, "8", None),
            parameters.integer("m", "size of the second group", 1, MOST_OBSERVATIONS, "10", None),
        ),
        replaces="sizes",
        combine=lambda n, m: (n, m),
    ),
)


def _differences_of(cell: Arguments, statistic: RankStatistic) -> SignedDifferences:
    n, ties = cell["n"], cell["ties"]
    if ties and sum(ties) != n:
        raise InputError(f"ties add up to {sum(ties)}, but n is {n}", "ties")
    return SignedDifferences((n,), ties if ties and len(ties) < n else None, cell["sides"])


_DIFFERENCES = DesignKind(
    parameters=(
        parameters.integer("n", "number of differences that are not 0", 1, MOST_OBSERVATIONS, "12"),
        parameters.SIDES,
        dataclasses.replace(
            parameters.POOLED_TIES,
            description="the length of each run of equal absolute differences, from the smallest "
            "to the largest",
        ),
    ),
    of_cell=_differences_of,
    columns="sides,n",
    row=SIDED_GROUPS.row,
    of_row=lambda row: SignedDifferences((row[1],), sides=row[0]),
    layout=Layout("n", "alpha", {"n": "5..50", "alpha": "0.1,0.05,0.02,0.01"}),
    arrangement_count=lambda design: int(2**design.observations),
    every_arrangement=reference.every_signing,
    random_arrangements=reference.random_signings,
)

MANN_WHITNEY = rank_family(
    statistics.MANN_WHITNEY,
    _TWO_GROUPS,
    None,
    name="mann-whitney",
    title="Mann-Whitney test",
    symbol="U",
    signed=True,
    centre=lambda cell: math.prod(cell["sizes"]) / 2,
    definition="U counts the pairs of observations in which the first group has the larger value. "
    "A tied pair counts a half. A two-sided test measures how far U lies from its null mean, half "
    "the number of pairs, in either direction.",
    scale="U: the number of pairs in which one group has the larger value",
    reference="Mann and Whitney (1947)",
    citation="Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random "
    "variables is stochastically larger than the other. Annals of Mathematical Statistics 18, "
    "50-60.",
    example={"sizes": (10, 10)},
    procedures=("wilcoxon", "wilcoxon-bonferroni", "kruskal-mann-whitney"),
    digits=0,
)
SIGNED_RANK = rank_family(
    statistics.SIGNED_RANK,
    _DIFFERENCES,
    None,
    name="signed-rank",
    title="Wilcoxon's signed-rank test",
    symbol="T",
    signed=True,
    centre=lambda cell: cell["n"] * (cell["n"] + 1) / 4,
    definition="The differences that are not 0 are ranked by their absolute values. The statistic "
    "is the sum of the ranks of the positive ones.",
    scale="T: the sum of the ranks of the differences of one sign",
    reference="Wilcoxon (1945)",
    citation="Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin "
    "1, 80-83.",
    example={"n": 10},
    procedures=("signed-rank",),
    digits=0,
)
