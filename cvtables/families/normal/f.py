"""The variance ratio F."""

from dataclasses import replace

from cvtables.families import parameters
from cvtables.families.continuous.closed_form import Formula, closed_form_family
from cvtables.families.display import Layout


def _formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.variance_ratio import f_quantile, f_tail

    return f_quantile, f_tail


FAMILY = closed_form_family(
    _formulas,
    design=(
        replace(parameters.DF, name="df1", description="numerator degrees of freedom", example="3"),
        replace(parameters.DF, name="df2", description="denominator degrees of freedom"),
    ),
    name="f",
    title="Variance ratio F",
    symbol="F",
    definition="The statistic is the ratio of two independent estimates of one variance, with df1 "
    "degrees of freedom in the numerator and df2 in the denominator. The critical value cuts off "
    "alpha in the upper tail.",
    scale="a ratio of mean squares",
    reference="Snedecor (1934)",
    citation="Snedecor, G. W. (1934). Calculation and Interpretation of Analysis of Variance and "
    "Covariance. Collegiate Press.",
    example={"df1": 3, "df2": 36},
    procedures=("regwf", "roy-bose"),
    layout=Layout(
        "df2", "df1", {"df1": "1..6,8,12,24,inf", "df2": "1..30,40,60,120,inf"}, digits=2
    ),
)
