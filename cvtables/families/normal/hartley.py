"""Hartley's F-max, for equal variances."""

import math
from dataclasses import replace
from operator import itemgetter

from cvtables.families import parameters
from cvtables.families.continuous.computed import Integration
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.family import Layout

_ROWS = (
    1 + 1 / 64,
    1 + 1 / 32,
    *(2**octave * (1 + step / 16) for octave in range(10) for step in range(16)),
    *range(1024, 1344, 64),
    math.inf,
)
"""The log of the ratio falls as the root of 1/df, which needs close rows up to a large df."""

_MOST_REFERENCE_DF = 1e5


def _true_tail(ratio: float, k: int, df: float) -> float:
    from cvtables_generators.normal import maxima_reference

    return float(ratio == 1) if math.isinf(df) else maxima_reference.hartley(ratio, k, df)


_INTEGRATION = Integration(itemgetter("k"), "cvtables_generators.normal.hartley")

FAMILY = stored_family(
    "hartley",
    Quantiles(
        axes={"k": range(2, 31)},
        df=sorted(_ROWS),
        quick=(2, 3),
        terms=_INTEGRATION.terms,
        method="numerical integration over the smallest variance",
        reference=_INTEGRATION.reference(
            "mpmath", ("k",), _true_tail, _MOST_REFERENCE_DF, steepest=lambda ratio, df: df
        ),
        setup_seconds=lambda cell: 3e-3,
        term_seconds=4e-4,
    ),
    coverage="k 2 to 30; df 1 to 1,024, and inf",
    title="Hartley's maximum F ratio",
    symbol="F",
    scale="a ratio of variances, not of standard deviations",
    reference="Hartley (1950)",
    citation="Hartley, H. O. (1950). The maximum F-ratio as a short-cut test for heterogeneity of "
    "variance. Biometrika 37, 308-312.",
    definition="The statistic is the largest of k independent sample variances over the smallest. "
    "Each has df degrees of freedom, one less than the size of its group.",
    example={"k": 4, "df": 9},
    procedures=(),
    design=(
        parameters.groups(parameters.MOST_GROUPS),
        replace(parameters.DF, description="degrees of freedom of each variance", example="9"),
    ),
    layout=Layout("df", "k", {"k": "2..12", "df": "2..10,12,15,20,30,60,inf"}, digits=2),
    tails=_INTEGRATION.tails,
)
