"""The analysis of means, which compares each mean with the grand mean."""

from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.computed import Integration
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.normal import conventions
from cvtables.families.normal.conventions import DF_BY_GROUPS
from cvtables.families.parameters import Arguments


def _known_variance_tail(cell: Arguments) -> Any:
    from cvtables_generators.normal import anom

    return anom.known_variance_tail(tuple(sorted(conventions.sizes_of(cell))))


def _true_tail(h: float, k: int, df: float) -> float:
    from cvtables_generators.normal import maxima_reference

    return maxima_reference.anom(h, k, df)


def _seconds(cell: Arguments) -> float:
    from cvtables_generators.normal import anom

    return anom.seconds(conventions.sizes_of(cell))


_INTEGRATION = Integration(_known_variance_tail)
_GROUPS = conventions.k_or_sizes("number of equal groups", "group sizes")

FAMILY = stored_family(
    "anom",
    Quantiles(
        axes={"k": conventions.STORED_GROUPS},
        quick=range(2, 5),
        terms=_INTEGRATION.terms,
        method="a Fourier integral of Faddeeva functions, and integration over s",
        reference=_INTEGRATION.reference("convolution", ("k",), _true_tail),
        setup_seconds=_seconds,
        term_seconds=1.5e-4,
    ),
    coverage=f"equal groups: {conventions.STORED_GROUPS_IN_WORDS}; df 1 to inf",
    title="Analysis of means",
    symbol="h",
    scale="t: a mean's deviation from the grand mean, over the standard error of that deviation",
    reference="Nelson (1982)",
    citation="Nelson, P. R. (1982). Exact critical points for the analysis of means. "
    "Communications in Statistics - Theory and Methods 11, 699-709.",
    definition="The statistic is the largest absolute deviation of a group's mean from the mean of "
    "all the observations, each deviation over its own standard error.",
    example={"k": 4, "df": 36},
    signed=True,
    procedures=("anom",),
    design=(*_GROUPS, parameters.DF),
    layout=DF_BY_GROUPS,
    tails=_INTEGRATION.tails,
    relate=conventions.one_of_them("anom", *_GROUPS),
)
