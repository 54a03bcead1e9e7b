"""Waller and Duncan's Bayes t, which Conover and Iman call BET."""

from cvtables.families import parameters
from cvtables.families.family import Family, Layout, each
from cvtables.families.normal.conventions import T_SCALE
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue

_SECONDS = 0.01


def _critical(cell: Arguments) -> CriticalValue:
    from cvtables_generators.normal import waller_duncan

    value, error = waller_duncan.bayes_t(cell["ratio"], cell["k"], cell["df"], cell["f"])
    return CriticalValue(value, "integration", "computed", error, None)


FAMILY = Family(
    name="waller-duncan",
    title="Waller and Duncan's Bayes t",
    symbol="t",
    scale=T_SCALE,
    reference="Waller and Duncan (1969)",
    citation="Waller, R. A. and Duncan, D. B. (1969). A Bayes rule for the symmetric multiple "
    "comparisons problem. Journal of the American Statistical Association 64, 1484-1503.",
    definition="The critical t of a Bayes rule, which weighs the two kinds of error by a ratio in "
    "place of a level. It is smaller where the observed F ratio is larger.",
    example={"k": 4, "df": 36, "f": 4},
    signed=True,
    procedures=("waller-duncan",),
    level=parameters.number(
        "ratio",
        "seriousness of a type I error relative to a type II error",
        "from 1 to 1e200 (100 is usual)",
        lambda ratio: 1 <= ratio <= 1e200,
        "100",
        100.0,
    ),
    design=(
        parameters.groups(1000),
        parameters.DF,
        parameters.number("f", "observed F ratio", "above 0, or inf", lambda f: f > 0, "4"),
    ),
    layout=Layout(
        "df", "k", {"k": "3,5,7,9,11,21", "df": "6,8,10,12,16,20,30,60,120,inf", "f": "2,4,10,inf"}
    ),
    solve=each(_critical),
    tails=None,
    seconds=lambda cell: _SECONDS,
)
