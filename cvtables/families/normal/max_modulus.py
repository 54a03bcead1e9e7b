"""The studentized maximum modulus, which Hochberg's GT2 and Dunnett's T3 use."""

import math
from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.computed import Integration
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.normal.conventions import DF_BY_COMPARISONS, T_SCALE
from cvtables.families.parameters import Arguments

_ALL_PAIRS = tuple(math.comb(k, 2) for k in range(10, 31))


def _known_variance_tail(cell: Arguments) -> Any:
    from cvtables_generators.normal import max_modulus

    return max_modulus.known_variance_tail(cell["comparisons"], cell["sides"])


def _true_tail(t: float, comparisons: int, sides: int, df: float) -> float:
    from cvtables_generators.normal import maxima_reference

    return maxima_reference.max_modulus(t, comparisons, df, sides)


_INTEGRATION = Integration(_known_variance_tail)

FAMILY = stored_family(
    "max-modulus",
    Quantiles(
        axes={"comparisons": sorted({*range(1, 51), *_ALL_PAIRS, 100}), "sides": (1, 2)},
        quick=range(1, 4),
        terms=_INTEGRATION.terms,
        method="numerical integration over s",
        reference=_INTEGRATION.reference("mpmath", ("comparisons", "sides"), _true_tail),
        setup_seconds=lambda cell: 3e-3,
        term_seconds=1.5e-4,
    ),
    coverage="one or two sides: 1 to 50 comparisons, 100, and all pairs of up to 30 groups; "
    "df 1 to inf",
    title="Studentized maximum modulus",
    symbol="t",
    scale=T_SCALE,
    reference="Pillai and Ramachandran (1954)",
    citation="Pillai, K. C. S. and Ramachandran, K. V. (1954). On the distribution of the ratio of "
    "the ith observation in an ordered sample from a normal population to an independent estimate "
    "of the standard deviation. Annals of Mathematical Statistics 25, 565-572.",
    definition="The statistic is the largest absolute value of several independent standard "
    "normals, over one estimate s of their standard deviation. With one side it is their largest "
    "value. Two sides hold the familywise error rate for correlated comparisons too.",
    example={"comparisons": 6, "df": 36},
    signed=True,
    procedures=("gt2", "gabriel", "dunnett-t3"),
    design=(
        parameters.integer("comparisons", "number of comparisons", 1, 10**9, "6"),
        parameters.DF,
        parameters.SIDES,
    ),
    layout=DF_BY_COMPARISONS,
    tails=_INTEGRATION.tails,
)
