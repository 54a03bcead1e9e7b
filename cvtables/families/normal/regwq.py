"""The Ryan-Einot-Gabriel-Welsch critical values, for a stretch of i among r ordered means."""

import math
from typing import Any

from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.normal import studentized_range, welsch
from cvtables.families.normal.conventions import Q_SCALE, range_reference
from cvtables.families.parameters import Arguments
from cvtables.results import PValue
from cvtables_generators.arrays import Floats


def _terms(alpha: Any, r: Any, i: Any, df: Any) -> tuple[Floats, Floats]:
    from cvtables_generators.normal import regwq

    return studentized_range.with_errors(regwq.unordered_values(alpha, r, i, df), i)


def _tails(q: Floats, design: Arguments) -> list[PValue]:
    from cvtables_generators.normal import regwq

    return studentized_range.multiple_range_pvalues(
        lambda i: regwq.unordered_levels(q[:, None], design["r"], i, design["df"]), design["i"]
    )


def _log_level(alpha: float, r: int, i: int) -> float:
    """The log of a stretch's level, restated so that `verify` is independent of the generator."""
    return math.log(alpha if i >= r - 1 else -math.expm1(i / r * math.log1p(-alpha)))


FAMILY = stored_family(
    "regwq",
    Quantiles(
        axes={"r": range(2, 21), "i": "r"},
        quick=range(2, 7),
        terms=_terms,
        method="numerical integration, and Halley's method for the quantile",
        reference=range_reference("sf", _log_level),
        running_maximum=True,
    ),
    coverage="r 2 to 20; df 1 to inf",
    title="Ryan-Einot-Gabriel-Welsch range test",
    symbol="q",
    is_range=True,
    scale=Q_SCALE,
    reference="Einot and Gabriel (1975)",
    citation="Einot, I. and Gabriel, K. R. (1975). A study of the powers of several methods of "
    "multiple comparisons. Journal of the American Statistical Association 70, 574-583.",
    definition="The critical value for a stretch of i among r ordered means is the studentized "
    "range of i means at the level 1 − (1 − alpha)^(i / r), or at alpha for i ≥ r − 1. It is "
    "raised where needed so that it never falls with i.",
    example={"r": 6, "i": 3, "df": 30},
    signed=True,
    procedures=("regwq",),
    design=welsch.FAMILY.design,
    layout=welsch.FAMILY.layout,
    tails=_tails,
    underlying=welsch.FAMILY.underlying,
)
