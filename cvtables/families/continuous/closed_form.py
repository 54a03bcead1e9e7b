"""Makes a family whose values come in closed form, such as from Student's t or Fisher's F."""

from collections.abc import Callable
from functools import partial
from typing import Any

from cvtables.families import parameters
from cvtables.families.broadcasting import Columns, solve_by_columns
from cvtables.families.continuous.pvalues import computed_pvalues
from cvtables.families.family import Family
from cvtables.families.inaccuracy import refusing_inaccuracy
from cvtables.families.parameters import Arguments, Parameter
from cvtables.results import PValue, ResultColumns
from cvtables_generators.arrays import Floats

_SECONDS = 1e-4

Formula = Callable[..., tuple[Floats, Floats]]
"""Gives values and their errors. Its arguments broadcast."""


def closed_form_family(
    formulas: Callable[[], tuple[Formula, Formula]], design: tuple[Parameter, ...], **facts: Any
) -> Family:
    """A family with these `design` parameters. `facts` are as `Family` takes them.

    `formulas` imports and returns the quantile and the tail. The quantile takes alpha, and the
    tail a statistic; then both take the parameters of the design, in order.
    """
    names = [parameter.name for parameter in design]

    def solve_columns(columns: Columns) -> ResultColumns:
        quantile, _ = formulas()
        with refusing_inaccuracy():
            found = quantile(*(columns[name] for name in ("alpha", *names)))
        return ResultColumns.computed("closed-form", columns["alpha"], *found)

    def tails(statistics: Floats, cell: Arguments) -> list[PValue]:
        _, tail = formulas()
        return computed_pvalues("closed-form", *tail(statistics, *(cell[n] for n in names)))

    return Family(
        level=parameters.ALPHA,
        design=design,
        solve=partial(solve_by_columns, solve_columns),
        solve_columns=solve_columns,
        tails=tails,
        seconds=lambda cell: _SECONDS,
        **facts,
    )
