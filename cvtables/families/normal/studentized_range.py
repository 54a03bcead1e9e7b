"""The studentized range q, which Tukey's test uses."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cvtables.families import parameters
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.family import Underlying, computed_pvalues
from cvtables.families.normal.conventions import DF_BY_GROUPS, Q_SCALE, range_reference
from cvtables.families.parameters import Arguments
from cvtables.results import PValue
from cvtables_generators.arrays import Floats, Integers


def _quantiles(alpha: Any, k: Any, df: Any) -> tuple[Floats, Floats]:
    from cvtables_generators.normal import studentized_range

    return with_errors(studentized_range.isf(alpha, k, df), k)


def with_errors(q: Floats, k: Any) -> tuple[Floats, Floats]:
    """Quantiles of the range of k means, and their absolute errors."""
    means, places = np.unique(k, return_inverse=True)
    return q, q * np.array([relative_error(count) for count in means.tolist()])[places]


def relative_error(k: int) -> float:
    from cvtables_generators.normal import studentized_range

    return studentized_range.relative_error(k)


def _tails(q: Floats, design: Arguments) -> list[PValue]:
    from cvtables_generators.normal import studentized_range

    tails = studentized_range.sf(q, design["k"], design["df"])
    return computed_pvalues("integration", tails, tails * relative_error(design["k"]))


def multiple_range_pvalues(levels: Callable[[Integers], Floats], means: int) -> list[PValue]:
    """The p-values of a multiple range test, for a stretch of so many `means`.

    Its critical value is the largest of the terms for stretches of 2 up to `means`. So a statistic
    is significant from the least alpha at which it is at least every term. `levels(stretches)`
    gives the alpha at which each statistic (a row) equals the term of each stretch (a column).
    """
    tails = np.minimum(levels(np.arange(2, means + 1)).max(axis=1), 1.0)
    return computed_pvalues("integration", tails, tails * relative_error(means))


def range_of(means: int, df: float) -> Underlying:
    """The distribution from which a multiple range test takes the value for so many means."""
    caption = f"The null density of the range of {means:,} means, which has a level of its own."
    return Underlying("studentized-range", {"k": means, "df": df}, caption)


_QUANTILES = Quantiles(
    axes={"k": (*range(2, 101), 120, 150, 200, 250, 300, 400, 500, 750, 1000)},
    quick=range(2, 11),
    terms=_quantiles,
    method="numerical integration, and Halley's method for the quantile",
    reference=range_reference("sf", lambda alpha, k: math.log(alpha)),
)

FAMILY = stored_family(
    "studentized-range",
    _QUANTILES,
    coverage="every k from 2 to 100, and selected k up to 1,000; df 1 to inf",
    aliases=("tukey",),
    title="Tukey's studentized range",
    symbol="q",
    definition="The statistic is the range of k independent normal means, over an independent "
    "estimate of the standard error of one mean. Tukey's test uses its upper quantile.",
    is_range=True,
    scale=Q_SCALE,
    reference="Harter, Clemm and Guthrie (1959)",
    citation="Harter, H. L., Clemm, D. S. and Guthrie, E. H. (1959). The probability integrals of "
    "the range and of the studentized range. WADC Technical Report 58-484.",
    example={"k": 4, "df": 36},
    procedures=(
        *("tukey", "newman-keuls", "games-howell", "nemenyi", "median"),
        *("tukey-b", "hayter-fisher", "dunnett-c"),
    ),
    design=(parameters.groups(10_000), parameters.DF),
    layout=DF_BY_GROUPS,
    tails=_tails,
    signed=True,
)
