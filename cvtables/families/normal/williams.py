"""Williams' t-bar, for rising doses against a control."""

from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.computed import Integration
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.family import Layout
from cvtables.families.normal import conventions
from cvtables.families.normal.conventions import CLASSICAL_ROWS_FROM_5, T_SCALE
from cvtables.families.parameters import Arguments


def _known_variance_tail(cell: Arguments) -> Any:
    from cvtables_generators.normal import williams

    return williams.tail_of_sizes(conventions.sizes_of(cell))


def _true_tail(t: float, k: int, df: float) -> float:
    from cvtables_generators.normal import maxima_reference

    return maxima_reference.williams(t, k - 1, df)


def _setup_seconds(cell: Arguments) -> float:
    doses = conventions.sizes_of(cell)[1:]
    return 0.015 + (3e-4 if len(set(doses)) == 1 else 0.02) * (1 + len(doses))


_INTEGRATION = Integration(_known_variance_tail)
_GROUPS = conventions.k_or_sizes(
    "number of equal groups, with the control", "group sizes, from the control to the top dose"
)


FAMILY = stored_family(
    "williams",
    Quantiles(
        axes={"k": conventions.STORED_GROUPS},
        quick=range(2, 5),
        terms=_INTEGRATION.terms,
        method="Sparre Andersen's recurrence, and integration over the control's mean and over s",
        reference=_INTEGRATION.reference("a random walk's density", ("k",), _true_tail),
        setup_seconds=_setup_seconds,
        term_seconds=1.5e-4,
    ),
    coverage=f"equal groups: {conventions.STORED_GROUPS_IN_WORDS}; df 1 to inf",
    title="Williams' one-sided test of doses against a control",
    symbol="t",
    scale=T_SCALE + "; k counts the control",
    reference="Williams (1971)",
    citation="Williams, D. A. (1971). A test for differences between treatment means when several "
    "dose levels are compared with a zero dose control. Biometrics 27, 103-117.",
    definition="The statistic, t-bar, is the top dose's mean as estimated under a response that "
    "does not fall with the dose, less the control's mean, over the standard error of a difference "
    "between that dose and the control. The test is one-sided.",
    example={"k": 4, "df": 36},
    procedures=("williams",),
    design=(*_GROUPS, parameters.DF),
    layout=Layout("df", "k", {"k": "2..11", "df": CLASSICAL_ROWS_FROM_5}),
    tails=_INTEGRATION.tails,
    relate=conventions.one_of_them("williams", *_GROUPS),
)
