"""Constants of rankings within complete blocks: Friedman's statistic, and the range of the sums."""

from cvtables.families.discrete.designs import COMPLETE_BLOCKS
from cvtables.families.discrete.family import rank_family
from cvtables.families.discrete.generation import Storage, StoredDesigns
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import Blocks

MOST_EXACT_BLOCKS = {2: 100, 3: 100, 4: 50, 5: 20, 6: 12, 7: 6, 8: 4, 9: 3, 10: 2}

_STORAGE = Storage(
    coverage="exact up to 3 groups in 100 blocks, 4 in 50, 5 in 20, 6 in 12, 7 in 6, 8 in 4, "
    "9 in 3 and 10 in 2; by permutation, up to 10 groups in 2 to 15 or 20 blocks",
    shipped=StoredDesigns(
        exact_up_to=[Blocks(k, blocks) for k, blocks in MOST_EXACT_BLOCKS.items()],
        simulated=[Blocks(k, blocks) for k in range(6, 11) for blocks in (*range(2, 16), 20)],
    ),
    quick=StoredDesigns(exact_up_to=[Blocks(3, 6)], simulated=[Blocks(8, 10)]),
    together=(statistics.FRIEDMAN, statistics.FRIEDMAN_RANGE),
)

FRIEDMAN = rank_family(
    statistics.FRIEDMAN,
    COMPLETE_BLOCKS,
    _STORAGE,
    name="friedman",
    title="Friedman's test",
    symbol="S",
    definition="The treatments are ranked within each block. Friedman's statistic measures how far "
    "their rank sums lie apart. Under ties it has the usual correction.",
    scale="Friedman's statistic, which tends to chi-square on k − 1 degrees of freedom",
    reference="Friedman (1937)",
    citation="Friedman, M. (1937). The use of ranks to avoid the assumption of normality implicit "
    "in the analysis of variance. Journal of the American Statistical Association 32, 675-701.",
    example={"k": 4, "blocks": 8},
    procedures=("friedman-conover",),
)
RANGE = rank_family(
    statistics.FRIEDMAN_RANGE,
    COMPLETE_BLOCKS,
    _STORAGE,
    name="friedman-range",
    title="Largest difference of rank sums in blocks",
    symbol="r",
    signed=True,
    definition="The treatments are ranked within each block. The statistic is the largest "
    "difference of two treatments' rank sums.",
    scale="a difference of rank sums over all blocks",
    reference="Nemenyi (1963)",
    citation="Nemenyi, P. (1963). Distribution-free multiple comparisons. PhD thesis, Princeton "
    "University.",
    example={"k": 4, "blocks": 8},
    procedures=("friedman-nemenyi",),
    digits=0,
)
