"""Student's t, for one comparison."""

from dataclasses import replace

from cvtables.families import parameters
from cvtables.families.continuous.closed_form import Formula, closed_form_family
from cvtables.families.display import Layout, Underlying


def _formulas() -> tuple[Formula, Formula]:
    from cvtables_generators.normal.closed_forms import bonferroni_quantile, bonferroni_tail

    return (
        lambda alpha, df, sides: bonferroni_quantile(alpha, 1, df, sides),
        lambda t, df, sides: bonferroni_tail(t, 1, df, sides),
    )


FAMILY = closed_form_family(
    _formulas,
    design=(replace(parameters.DF, description="degrees of freedom"), parameters.SIDES),
    name="student-t",
    aliases=("t",),
    title="Student's t",
    symbol="t",
    signed=True,
    definition="The statistic is a standard normal over an independent estimate s of its standard "
    "deviation. At an infinite df it is the normal z.",
    scale="t: an estimate over its standard error",
    reference="Student (1908)",
    citation="Student (1908). The probable error of a mean. Biometrika 6, 1-25.",
    example={"df": 36},
    underlying=lambda cell: Underlying(
        "student-t", {"df": cell["df"], "sides": 1}, "The null density.", cell["sides"] == 2
    ),
    procedures=("lsd", "welch", "paired-t", "brunner-munzel"),
    layout=Layout(
        "df", "alpha", {"alpha": "0.2,0.1,0.05,0.02,0.01,0.002,0.001", "df": "1..30,40,60,120,inf"}
    ),
)
