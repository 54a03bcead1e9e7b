"""Duncan's significant studentized ranges."""

import math
from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import stored_family
from cvtables.families.normal import studentized_range
from cvtables.families.normal.conventions import DF_BY_GROUPS, Q_SCALE, range_reference
from cvtables.families.parameters import Arguments
from cvtables.results import PValue
from cvtables_generators.arrays import Floats


def _terms(alpha: Any, k: Any, df: Any) -> tuple[Floats, Floats]:
    from cvtables_generators.normal import duncan

    return studentized_range.with_errors(duncan.unordered_values(alpha, k, df), k)


def _tails(q: Floats, design: Arguments) -> list[PValue]:
    from cvtables_generators.normal import duncan

    return studentized_range.multiple_range_pvalues(
        lambda k: duncan.unordered_levels(q[:, None], k, design["df"]), design["k"]
    )


_QUANTILES = Quantiles(
    axes={"k": range(2, 201)},
    quick=range(2, 11),
    terms=_terms,
    method="numerical integration of the lower tail, and Halley's method for the quantile",
    reference=range_reference("cdf", lambda alpha, k: (k - 1) * math.log1p(-alpha)),
    running_maximum=True,
    trends={"df": 0},
)

FAMILY = stored_family(
    "duncan",
    _QUANTILES,
    coverage="k 2 to 200; df 1 to inf",
    title="Duncan's multiple range test",
    symbol="q",
    definition="The critical value for a stretch of k ordered means is the studentized range at "
    "the protection level (1 − alpha)^(k − 1), raised where needed so that it never falls with k.",
    is_range=True,
    scale=Q_SCALE,
    reference="Duncan (1955)",
    citation="Duncan, D. B. (1955). Multiple range and multiple F tests. Biometrics 11, 1-42.",
    example={"k": 4, "df": 36},
    procedures=("duncan",),
    design=(parameters.groups(1000), parameters.DF),
    layout=DF_BY_GROUPS,
    tails=_tails,
    signed=True,
    underlying=lambda cell: studentized_range.range_of(cell["k"], cell["df"]),
)
