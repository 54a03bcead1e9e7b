"""Welsch's B_i, for a stretch of i among r ordered means."""

import math
from dataclasses import replace
from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.family import Layout
from cvtables.families.normal import studentized_range
from cvtables.families.normal.conventions import CLASSICAL_ROWS_FROM_5, Q_SCALE, range_reference
from cvtables.families.parameters import Arguments
from cvtables.results import PValue
from cvtables_generators.arrays import Floats

_MOST_MEANS = 1000


def level(alpha: float, r: int, i: Any) -> Floats:
    """The level at which a stretch of i among r means is tested: the paper's Table I."""
    from cvtables_generators.normal import welsch

    return welsch.level(alpha, r, i)


def _terms(alpha: Any, r: Any, i: Any, df: Any) -> tuple[Floats, Floats]:
    from cvtables_generators.normal import welsch

    values = welsch.unordered_values(alpha, r, i, df)
    return values, values * welsch.RELATIVE_ERROR


def _tails(q: Floats, design: Arguments) -> list[PValue]:
    from cvtables_generators.normal.studentized_range import sf

    return studentized_range.multiple_range_pvalues(
        lambda i: sf(q[:, None], i, design["df"]) / level(1.0, design["r"], i), design["i"]
    )


_QUANTILES = Quantiles(
    axes={"r": range(2, 31), "i": "r"},
    quick=range(2, 7),
    terms=_terms,
    method="inverse interpolation in the studentized range's probability integral",
    reference=range_reference("sf", lambda alpha, r, i: math.log(level(alpha, r, i))),
    running_maximum=True,
)

_STRETCH = parameters.integer("i", "number of means in the stretch", 2, _MOST_MEANS, "3")

FAMILY = stored_family(
    "welsch",
    _QUANTILES,
    coverage="r 2 to 30; df 1 to inf",
    title="Welsch's step-down range test",
    symbol="B",
    definition="The critical value for a stretch of i among r ordered means is the studentized "
    "range of i means at the level alpha · i / r, or at alpha for i ≥ r − 1. It is raised where "
    "needed so that it never falls with i.",
    is_range=True,
    scale=Q_SCALE,
    reference="Welsch (1972)",
    citation="Welsch, R. E. (1972). A modification of the Newman-Keuls procedure for multiple "
    "comparisons. Working paper, Sloan School of Management, MIT.",
    example={"r": 6, "i": 3, "df": 30},
    procedures=("welsch",),
    design=(
        parameters.integer("r", "total number of means", 2, _MOST_MEANS, "6"),
        replace(_STRETCH, at_most="r"),
        parameters.DF,
    ),
    layout=Layout("i", "r", {"r": "2..10", "df": CLASSICAL_ROWS_FROM_5}, digits=2),
    tails=_tails,
    signed=True,
    underlying=lambda cell: studentized_range.range_of(cell["i"], cell["df"]),
)
