"""Hayter's one-sided studentized range, for means in an expected order."""

from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.computed import Integration
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.normal import conventions
from cvtables.families.normal.conventions import DF_BY_GROUPS, Q_SCALE
from cvtables.families.parameters import Arguments


def _known_variance_tail(cell: Arguments) -> Any:
    from cvtables_generators.normal import one_sided_range

    return one_sided_range.known_variance_tail(cell["k"])


def _true_tail(q: float, k: int, df: float) -> float:
    from cvtables_generators.normal import maxima_reference

    return maxima_reference.one_sided_range(q, k, df)


_INTEGRATION = Integration(_known_variance_tail)

FAMILY = stored_family(
    "one-sided-range",
    Quantiles(
        axes={"k": conventions.STORED_GROUPS},
        quick=range(2, 5),
        terms=_INTEGRATION.terms,
        method="a recursion on the density of the running minimum, and integration over s",
        reference=_INTEGRATION.reference("a backward recursion", ("k",), _true_tail),
        setup_seconds=lambda cell: 5e-3 + 8e-4 * cell["k"],
        term_seconds=1.5e-4,
    ),
    coverage=f"{conventions.STORED_GROUPS_IN_WORDS}; df 1 to inf",
    title="Hayter's one-sided studentized range",
    symbol="q",
    is_range=True,
    scale=Q_SCALE,
    reference="Hayter (1990)",
    citation="Hayter, A. J. (1990). A one-sided studentized range test for testing against a "
    "simple ordered alternative. Journal of the American Statistical Association 85, 778-785.",
    definition="The statistic is the largest rise from an earlier mean to a later one, among k "
    "means of equal groups in their expected order, over the standard error of one mean.",
    example={"k": 4, "df": 36},
    procedures=(),
    design=(parameters.groups(parameters.MOST_GROUPS), parameters.DF),
    layout=DF_BY_GROUPS,
    tails=_INTEGRATION.tails,
)
