"""Dunnett's t, for comparisons with a control."""

from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.computed import Integration
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.normal import conventions
from cvtables.families.normal.conventions import DF_BY_GROUPS, T_SCALE
from cvtables.families.parameters import Arguments


def _known_variance_tail(cell: Arguments) -> Any:
    from cvtables_generators.normal import dunnett

    return dunnett.known_variance_tail(conventions.sizes_of(cell), cell["sides"])


def _true_tail(t: float, k: int, sides: int, df: float) -> float:
    from cvtables_generators.normal import maxima_reference

    return maxima_reference.dunnett(t, (1,) * k, df, sides)


def _seconds(cell: Arguments) -> float:
    from cvtables_generators.normal import dunnett

    return dunnett.seconds(conventions.sizes_of(cell))


_INTEGRATION = Integration(_known_variance_tail)
_GROUPS = conventions.k_or_sizes(
    "number of equal groups, with the control", "group sizes, control first"
)

FAMILY = stored_family(
    "dunnett",
    Quantiles(
        axes={"k": conventions.STORED_GROUPS, "sides": (1, 2)},
        quick=range(2, 5),
        terms=_INTEGRATION.terms,
        method="numerical integration over the control's mean and over s",
        reference=_INTEGRATION.reference("brute-force integration", ("k", "sides"), _true_tail),
        setup_seconds=_seconds,
        term_seconds=1.5e-4,
    ),
    coverage=f"equal groups, one or two sides: {conventions.STORED_GROUPS_IN_WORDS}; df 1 to inf",
    title="Dunnett's comparisons with a control",
    symbol="t",
    scale=T_SCALE + "; k counts the control",
    reference="Dunnett (1955)",
    citation="Dunnett, C. W. (1955). A multiple comparison procedure for comparing several "
    "treatments with a control. Journal of the American Statistical Association 50, 1096-1121.",
    definition="The statistic is the largest t, or the largest absolute t, of the treatments "
    "against one control.",
    example={"k": 4, "df": 36},
    signed=True,
    procedures=("dunnett", "hsu"),
    design=(*_GROUPS, parameters.DF, parameters.SIDES),
    layout=DF_BY_GROUPS,
    tails=_INTEGRATION.tails,
    relate=conventions.one_of_them("dunnett", *_GROUPS),
)
