"""The largest t of any set of contrasts."""

import functools

import numpy as np

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.family import Family, Layout, computed_pvalues, each
from cvtables.families.matrix_parameters import CONTRASTS, CORRELATION, Matrix
from cvtables.families.normal import conventions
from cvtables.families.normal.conventions import CLASSICAL_ROWS_FROM_5
from cvtables.families.parameters import Arguments
from cvtables.messages import option
from cvtables.results import CriticalValue, PValue
from cvtables_generators.arrays import Floats
from cvtables_generators.normal import max_t
from cvtables_generators.normal.max_t import contrasts
from cvtables_generators.normal.max_t.correlations import MOST_CONTRASTS

_USUAL_CONTRASTS = "all-pairs"
_GROUPS = conventions.k_or_sizes("number of equal groups", "group sizes")

TOLERANCE = parameters.number(
    "tolerance",
    "largest error of a critical value, and twice that of a p-value "
    "(if left out, 2e-4 for up to 50 contrasts and 2e-3 for more)",
    "from 1e-9 to 0.1",
    lambda tolerance: 1e-9 <= tolerance <= 0.1,
    "1e-4",
    None,
)


def _correlation(cell: Arguments) -> Floats:
    if cell["correlation"] is not None:
        return np.asarray(cell["correlation"].array)
    return _contrast_correlation(cell["contrasts"] or _USUAL_CONTRASTS, _sizes(cell))


def _sizes(cell: Arguments) -> tuple[int, ...]:
    """The groups are equal unless their sizes are given."""
    if cell["k"] or cell["sizes"]:
        return conventions.sizes_of(cell)
    return (1,) * int(cell["contrasts"].array.shape[1])


@functools.lru_cache(maxsize=16)
def _contrast_correlation(given: str, sizes: tuple[int, ...]) -> Floats:
    rows = given.array if isinstance(given, Matrix) else contrasts.named_contrasts(given, sizes)
    return contrasts.contrast_correlation(rows, sizes)


def _critical(cell: Arguments) -> CriticalValue:
    design = _correlation(cell), cell["df"], cell["sides"], cell["tolerance"]
    value, error = max_t.quantile(cell["alpha"], *design)
    return CriticalValue(value, "integration", "computed", error, cell["alpha"])


def _tails(t: Floats, cell: Arguments) -> list[PValue]:
    design = _correlation(cell), cell["df"], cell["sides"], cell["tolerance"]
    return computed_pvalues("integration", *max_t.tail(t, *design))


def _seconds(cell: Arguments) -> float:
    design = _correlation(cell), cell["sides"], cell["tolerance"]
    return max_t.seconds(*design, df=cell["df"], alpha=cell.get("alpha"))


def _relate(cell: Arguments) -> None:
    k, sizes, given = cell["k"], cell["sizes"], cell["contrasts"] or _USUAL_CONTRASTS
    if cell["correlation"] is not None:
        for name in ("contrasts", "sizes", "k"):
            if cell[name] is not None:
                raise InputError(
                    f"give either {option('correlation')} or {option(name)}, not both: the "
                    "correlations already describe the whole design",
                    name,
                )
        return
    if k is None and sizes is None and not isinstance(given, Matrix):
        raise InputError(
            f"max-t needs {option('sizes')}, or {option('k')} for equal groups, to go with the "
            f"{given} contrasts; or else {option('correlation')}",
            "k",
        )
    if k and sizes:
        conventions.one_of_them("max-t", *_GROUPS)(cell)
    groups = len(_sizes(cell))
    if isinstance(given, Matrix) and given.array.shape[1] != groups:
        raise InputError(
            f"{option('contrasts')} must have a column for each of the {groups} groups, "
            f"but has {given.array.shape[1]}",
            "contrasts",
        )
    count = (
        len(given.array) if isinstance(given, Matrix) else contrasts.contrast_count(given, groups)
    )
    if count > MOST_CONTRASTS:
        message = f"max-t takes at most {MOST_CONTRASTS:,} contrasts, but this design has {count:,}"
        if given == "all-pairs":
            message += "; studentized-range serves all pairs of more groups"
        raise InputError(message, "contrasts")


FAMILY = Family(
    name="max-t",
    title="The largest t of several contrasts",
    symbol="t",
    scale="t: a contrast's estimate over its standard error",
    reference="Hothorn, Bretz and Westfall (2008)",
    citation="Hothorn, T., Bretz, F. and Westfall, P. (2008). Simultaneous inference in general "
    "parametric models. Biometrical Journal 50, 346-363.",
    definition="The statistic is the largest t, or the largest absolute t, of several jointly "
    "normal estimates that share one estimate of variance. The design is either a set of contrasts "
    "among group means, or the estimates' correlation matrix.",
    example={"contrasts": "successive", "k": 5, "df": 30},
    signed=True,
    procedures=("max-t",),
    level=parameters.ALPHA,
    design=(
        *_GROUPS,
        CONTRASTS,
        CORRELATION,
        parameters.DF,
        parameters.SIDES,
    ),
    options=(TOLERANCE,),
    layout=Layout(
        "df", "k", {"contrasts": _USUAL_CONTRASTS, "k": "2..10", "df": CLASSICAL_ROWS_FROM_5}
    ),
    solve=each(_critical),
    tails=_tails,
    seconds=_seconds,
    relate=_relate,
)
