"""Scheffé's t, which holds for all contrasts at once."""

from cvtables.families import parameters
from cvtables.families.continuous.closed_form import Formula, closed_form_family
from cvtables.families.continuous.conventions import DF_BY_GROUPS, T_SCALE


def _formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import scheffe_quantile, scheffe_tail

    return scheffe_quantile, scheffe_tail


FAMILY = closed_form_family(
    _formulas,
    design=(parameters.groups(10_000), parameters.DF),
    name="scheffe",
    title="Scheffé's test",
    symbol="t",
    signed=True,
    definition="The statistic is the largest absolute t of any contrast among k means. It is the "
    "root of (k − 1) times F, on k − 1 and df degrees of freedom.",
    scale=T_SCALE,
    reference="Scheffé (1953)",
    citation="Scheffé, H. (1953). A method for judging all contrasts in the analysis of variance. "
    "Biometrika 40, 87-104.",
    example={"k": 4, "df": 36},
    procedures=("scheffe", "brown-forsythe"),
    layout=DF_BY_GROUPS,
)
