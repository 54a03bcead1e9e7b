"""Makes a family whose usual critical values are stored."""

from typing import Any

from cvtables.families import parameters
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.table import INTERPOLATION, ContinuousTable
from cvtables.families.family import Family


def stored_family(name: str, quantiles: Quantiles, coverage: str, **facts: Any) -> Family:
    """A family with these `quantiles`. `coverage` says in words which of them are shipped.

    The other `facts` are as `Family` takes them.
    """
    table = ContinuousTable(name, quantiles, coverage)
    return Family(
        name=name,
        level=parameters.ALPHA,
        options=(INTERPOLATION,),
        solve=table.solve,
        solve_columns=table.solve_columns,
        seconds=table.seconds,
        setup_seconds=table.setup_seconds,
        stored=table,
        **facts,
    )
