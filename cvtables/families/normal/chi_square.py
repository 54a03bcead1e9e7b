"""The chi-square distribution."""

from cvtables.families import parameters
from cvtables.families.continuous.closed_form import Formula, closed_form_family
from cvtables.families.display import Layout

_MOST_DF = 1e300


def _formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.variance_ratio import chi_square_quantile, chi_square_tail

    return chi_square_quantile, chi_square_tail


FAMILY = closed_form_family(
    _formulas,
    design=(
        parameters.number(
            "df",
            "degrees of freedom",
            "at least 1, and finite",
            lambda df: 1 <= df <= _MOST_DF,
            "3",
        ),
    ),
    name="chi-square",
    title="Chi-square",
    symbol="χ²",
    definition="The statistic is the sum of the squares of df independent standard normals. The "
    "critical value cuts off alpha in the upper tail, so a lower point is that for 1 − alpha.",
    scale="a sum of squares, not divided by df",
    reference="Pearson (1900)",
    citation="Pearson, K. (1900). On the criterion that a given system of deviations from the "
    "probable in the case of a correlated system of variables is such that it can be reasonably "
    "supposed to have arisen from random sampling. Philosophical Magazine, Series 5, 50, 157-175.",
    example={"df": 3},
    procedures=(),
    layout=Layout(
        "df",
        "alpha",
        {
            "alpha": "0.99,0.975,0.95,0.9,0.1,0.05,0.025,0.01,0.001",
            "df": "1..30,40,50,60,70,80,90,100",
        },
    ),
)
