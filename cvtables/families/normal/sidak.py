"""Šidák's t: Student's t at the level that would be exact for independent comparisons."""

from cvtables.families.continuous.closed_form import Formula, closed_form_family
from cvtables.families.continuous.conventions import DF_BY_COMPARISONS, T_SCALE
from cvtables.families.normal import bonferroni


def _formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import sidak_quantile, sidak_tail

    return sidak_quantile, sidak_tail


FAMILY = closed_form_family(
    _formulas,
    design=bonferroni.FAMILY.design,
    name="sidak",
    title="Šidák's t",
    symbol="t",
    signed=True,
    definition="The critical value is Student's t at the level 1 − (1 − alpha)^(1 / comparisons), "
    "which is a little smaller than Bonferroni's.",
    scale=T_SCALE,
    reference="Šidák (1967)",
    citation="Šidák, Z. (1967). Rectangular confidence regions for the means of multivariate "
    "normal distributions. Journal of the American Statistical Association 62, 626-633.",
    example={"comparisons": 6, "df": 36},
    procedures=("sidak", "tamhane-t2"),
    layout=DF_BY_COMPARISONS,
    underlying=bonferroni.one_comparison,
)
