"""The scales, printed rows, designs and references that several normal-theory families have."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.continuous.quantiles import Reference
from cvtables.families.family import Layout
from cvtables.families.parameters import Arguments, Parameter
from cvtables.messages import option
from cvtables_generators.arrays import Floats

Q_SCALE = "q: a difference of means over the standard error of one mean; divide by √2 for t or z"
T_SCALE = "t: a difference of means over the standard error of that difference"

CLASSICAL_ROWS = "1..20,24,30,40,60,120,inf"
CLASSICAL_ROWS_FROM_5 = "5..20,24,30,40,60,120,inf"

DF_BY_GROUPS = Layout("df", "k", {"k": "2..10", "df": CLASSICAL_ROWS})
DF_BY_COMPARISONS = Layout(
    "df", "comparisons", {"comparisons": "1..6,10,15,21,28", "df": CLASSICAL_ROWS}
)


STORED_GROUPS = (*range(2, 51), 60, 70, 80, 90, 100)
STORED_GROUPS_IN_WORDS = "every k from 2 to 50, and 60 to 100 in tens"


_MOST_DF = 1e12  # the greatest finite df that the mpmath reference takes


def k_or_sizes(k_words: str, sizes_words: str) -> tuple[Parameter, Parameter]:
    """The two parameters, with these descriptions. Neither is required by itself."""
    k = parameters.integer("k", k_words, 2, parameters.MOST_GROUPS, "4", None)
    return k, parameters.sizes(f"{sizes_words}, in place of k", None)


def one_of_them(family: str, k: Parameter, sizes: Parameter) -> Callable[[Arguments], None]:
    """Refuses a cell that has neither k nor sizes, or both where they disagree."""

    def relate(cell: Arguments) -> None:
        if cell["k"] is None and cell["sizes"] is None:
            raise InputError(
                f"{family} needs {option('k')}, the {k.description}; or {option('sizes')}, the "
                f"{sizes.description}",
                "k",
            )
        if cell["k"] is not None and cell["sizes"] and cell["k"] != len(cell["sizes"]):
            raise InputError(
                f"k is {cell['k']}, but there are {len(cell['sizes'])} sizes; give one of them", "k"
            )

    return relate


def sizes_of(cell: Arguments) -> tuple[int, ...]:
    """The group sizes of a cell. Only their ratios matter, so equal ones are all 1."""
    sizes = cell.get("sizes") or (1,) * cell["k"]
    return tuple(sizes) if len(set(sizes)) > 1 else (1,) * len(sizes)


def range_reference(tail: Literal["sf", "cdf"], log_level: Callable[..., float]) -> Reference:
    """For a term that cuts off this `tail` of the range, with the log probability `log_level`.

    `log_level` takes alpha and the family's axes, of which the last is the number of means.
    """

    def error(term: float, *cell: Any) -> float:
        from cvtables_generators.normal.range_reference import quantile_error

        *axes, df = cell
        return quantile_error(tail, log_level(*axes), term, axes[-1], df)

    def cuts_off(terms: Floats, tolerance: float, *cell: Any) -> NDArray[np.bool_]:
        from cvtables_generators.normal.studentized_range import logcdf, logsf

        *axes, df = cell
        ends = terms * np.array([[1 - tolerance], [1 + tolerance]])
        low, high = (logsf if tail == "sf" else logcdf)(ends, axes[-1], df) - log_level(*axes)
        return np.asarray(np.sign(low) * np.sign(high) <= 0)

    return Reference("mpmath", error, cuts_off, _MOST_DF)
