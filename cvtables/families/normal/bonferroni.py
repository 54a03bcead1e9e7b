"""Bonferroni's t: Student's t at an equal share of alpha for each comparison."""

from cvtables.families import parameters
from cvtables.families.continuous.closed_form import Formula, closed_form_family
from cvtables.families.continuous.conventions import DF_BY_COMPARISONS, T_SCALE
from cvtables.families.display import Underlying
from cvtables.families.parameters import Arguments

COMPARISONS = parameters.integer("comparisons", "number of comparisons", 1, 10**12, "6")


def _formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import bonferroni_quantile, bonferroni_tail

    return bonferroni_quantile, bonferroni_tail


def one_comparison(cell: Arguments) -> Underlying:
    return Underlying(
        "bonferroni",
        {"comparisons": 1, "df": cell["df"], "sides": 1},
        "The null density of one comparison’s t, which has its share of α.",
        mirrored=cell["sides"] == 2,
    )


FAMILY = closed_form_family(
    _formulas,
    design=(COMPARISONS, parameters.DF, parameters.SIDES),
    name="bonferroni",
    title="Bonferroni's t",
    symbol="t",
    signed=True,
    definition="The critical value is Student's t at the level alpha / comparisons. It holds the "
    "familywise error rate however the comparisons depend on one another.",
    scale=T_SCALE,
    reference="Dunn (1961)",
    citation="Dunn, O. J. (1961). Multiple comparisons among means. Journal of the American "
    "Statistical Association 56, 52-64.",
    example={"comparisons": 6, "df": 36},
    procedures=(
        *("bonferroni", "lsd", "fisher-lsd", "welch-bonferroni", "dunn", "conover-iman"),
        *("van-der-waerden", "paired-t", "friedman-conover", "durbin", "durbin-1979"),
    ),
    layout=DF_BY_COMPARISONS,
    underlying=one_comparison,
)
