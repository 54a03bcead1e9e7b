"""The partitioned range: the largest of the ranges of several sets of means."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cvtables.families import parameters
from cvtables.families.broadcasting import Columns, solve_by_columns
from cvtables.families.continuous.computed import Integration
from cvtables.families.family import Family, Layout
from cvtables.families.normal.conventions import Q_SCALE
from cvtables.families.parameters import Arguments
from cvtables.results import ResultColumns

_MOST_MEANS = 1000

_GROUP_SIZES = parameters.sizes()


def _accept(value: Any) -> tuple[int, ...] | None:
    """As group sizes are, but a single set will do."""
    alone = isinstance(value, list | tuple | np.ndarray) and np.iterable(value) and len(value) == 1
    sizes = _GROUP_SIZES.accept([*value, 1] if alone else value)
    if sizes is None or not 2 <= max(sizes) <= _MOST_MEANS:
        return None
    return tuple(sizes[:1] if alone else sizes)


def _known_variance_tail(cell: Arguments) -> Any:
    from cvtables_generators.normal import partitioned_range

    return partitioned_range.known_variance_tail(tuple(sorted(cell["sizes"])))


_INTEGRATION = Integration(_known_variance_tail)


def _solve_columns(columns: Columns) -> ResultColumns:
    return ResultColumns.computed("integration", columns["alpha"], *_INTEGRATION.terms(**columns))


def _setup_seconds(cell: Arguments) -> float:
    return 3e-3 + 3e-3 * len(set(cell["sizes"]))


FAMILY = Family(
    name="partitioned-range",
    title="Partitioned studentized range",
    symbol="q",
    is_range=True,
    scale=Q_SCALE,
    reference="Hochberg and Tamhane (1987)",
    citation="Hochberg, Y. and Tamhane, A. C. (1987). Multiple Comparison Procedures. Wiley.",
    definition="The means of equal groups are split into sets, and sizes says how many means each "
    "set has. The statistic is the largest of the sets' ranges, over the standard error of one "
    "mean. It serves all the pairwise comparisons that are within a set.",
    example={"sizes": (3, 4), "df": 36},
    signed=True,
    procedures=(),
    level=parameters.ALPHA,
    design=(
        replace(
            _GROUP_SIZES,
            description="number of means in each set",
            expected=f"up to {parameters.MOST_GROUPS:,} whole numbers from 1 to {_MOST_MEANS:,}, "
            "such as 3,4, of which one is at least 2",
            accept=_accept,
            example="3,4",
        ),
        parameters.DF,
    ),
    layout=Layout(
        "sizes",
        "alpha",
        {
            "alpha": "0.1,0.05,0.025,0.01",
            "sizes": "2,2;2,3;3,3;2,4;3,4;4,4;5,5;2,2,2;3,3,3",
            "df": "5,10,20,60,inf",
        },
    ),
    solve=partial(solve_by_columns, _solve_columns),
    solve_columns=_solve_columns,
    tails=_INTEGRATION.tails,
    seconds=lambda cell: _setup_seconds(cell) + 1.5e-4,
    setup_seconds=_setup_seconds,
)
