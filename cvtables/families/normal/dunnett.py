"""Dunnett's t, for comparisons with a control."""

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.continuous.conventions import DF_BY_GROUPS, T_SCALE
from cvtables.families.continuous.pvalues import computed_pvalues
from cvtables.families.family import Family, each
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue, PValue
from cvtables_generators.arrays import Floats


def _sizes(cell: Arguments) -> tuple[int, ...]:
    return tuple(cell["sizes"] or (1,) * cell["k"])


def _critical(cell: Arguments) -> CriticalValue:
    from cvtables_generators.normal import dunnett

    value, error = dunnett.quantile(cell["alpha"], _sizes(cell), cell["df"], cell["sides"])
    return CriticalValue(value, "integration", "computed", error, cell["alpha"])


def _tails(t: Floats, cell: Arguments) -> list[PValue]:
    from cvtables_generators.normal import dunnett

    tails, errors = dunnett.tail(t, _sizes(cell), cell["df"], cell["sides"])
    return computed_pvalues("integration", tails, errors)


def _seconds(cell: Arguments) -> float:
    from cvtables_generators.normal import dunnett

    return dunnett.seconds(_sizes(cell))


def _relate(cell: Arguments) -> None:
    k, sizes = cell["k"], cell["sizes"]
    if k is None and sizes is None:
        raise InputError("dunnett needs k (the control counts), or sizes (control first)", "k")
    if k is not None and sizes is not None and k != len(sizes):
        raise InputError(f"k is {k}, but there are {len(sizes)} sizes; give one of them", "k")


FAMILY = Family(
    name="dunnett",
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
    procedures=("dunnett",),
    level=parameters.ALPHA,
    design=(
        parameters.integer(
            "k", "number of equal groups, with the control", 2, parameters.MOST_GROUPS, "4", None
        ),
        parameters.sizes("group sizes, control first, in place of k", None),
        parameters.DF,
        parameters.SIDES,
    ),
    layout=DF_BY_GROUPS,
    solve=each(_critical),
    tails=_tails,
    seconds=_seconds,
    relate=_relate,
)
