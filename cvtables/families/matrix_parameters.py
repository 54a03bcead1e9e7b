"""Parameters that are matrices: arrays in Python, and text such as "1,-1,0;1/2,1/2,-1" anywhere."""

import functools
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families.parameters import Parameter, parse_fraction
from cvtables.messages import option, quoted, unknown_name
from cvtables_generators.arrays import Floats
from cvtables_generators.normal.max_t.contrasts import NAMES
from cvtables_generators.normal.max_t.correlations import MOST_CONTRASTS, checked_correlation

_MOST_ENTRIES = MOST_CONTRASTS**2
_FORM = "with commas between the numbers of a row and semicolons between the rows"


class Matrix(str):
    """A checked matrix. It is its own text, so it can stand in a table, a URL or JSON as it is.

    Attributes
    ----------
    array : ndarray
        The numbers, which cannot be changed.

    Examples
    --------
    >>> matrix = CONTRASTS.read("1 -1/2 -1/2; 0 1 -1")
    >>> matrix, matrix.array.shape
    ('1,-0.5,-0.5;0,1,-1', (2, 3))
    """

    array: Floats


def _matrix(array: Floats) -> Matrix:
    return _remembered(array.tobytes(), array.shape)


@functools.lru_cache(maxsize=16)
def _remembered(entries: bytes, shape: tuple[int, ...]) -> Matrix:
    array = np.frombuffer(entries).reshape(shape)
    rows = (",".join(repr(x).removesuffix(".0") for x in row) for row in (array + 0.0).tolist())
    matrix = Matrix(";".join(rows))
    matrix.array = array
    return matrix


def _numbers(value: Any, name: str) -> Floats:
    """The rows of a matrix, from text or from anything like an array. One row may stand alone."""
    if isinstance(value, Matrix):
        return value.array
    if isinstance(value, str):
        value = _rows_of_text(value, name)
    try:
        given = np.asarray(value)
        numbers = given.astype(float) if given.dtype.kind in "iufO" else None
    except (TypeError, ValueError, OverflowError):
        numbers = None
    if numbers is None or numbers.ndim not in (1, 2) or not 0 < numbers.size <= _MOST_ENTRIES:
        raise InputError(
            f"{option(name)} must be one or more rows of numbers, all of the same length, and "
            f"{_MOST_ENTRIES:,} numbers at most",
            name,
        )
    return np.atleast_2d(numbers)


def _rows_of_text(text: str, name: str) -> list[list[float]]:
    lines = re.split(r"[;\n]", text)
    rows = [re.split(r"\s*,\s*|\s+", line.strip()) for line in lines if line.strip()]
    numbers = [[_entry(word, name, place) for word in row] for place, row in enumerate(rows, 1)]
    for place, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"the rows of {option(name)} must be of the same length, but row 1 has a length of "
                f"{len(rows[0])} and row {place} of {len(row)}; write it {_FORM}",
                name,
            )
    return numbers


def _entry(word: str, name: str, row: int) -> float:
    number = parse_fraction(word)
    if number is None:
        raise InputError(
            f"row {row} of {option(name)} holds {quoted(word)}, which is not a number or a "
            f"fraction such as -1/2; write the matrix {_FORM}",
            name,
        )
    return number


def _correlation(value: Any) -> Matrix:
    try:
        return _matrix(checked_correlation(_numbers(value, "correlation")))
    except InputError:
        raise
    except ValueError as fault:
        raise InputError(str(fault), "correlation") from None


def _contrasts(value: Any) -> str:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        if value.strip() not in NAMES:
            raise unknown_name("set of contrasts named", value, NAMES, "contrasts")
        return value.strip()
    rows = _numbers(value, "contrasts")
    for faults, fault in (
        (~np.isfinite(rows).all(axis=1), "holds something other than a finite number"),
        (~rows.any(axis=1), "is all zeros, so it compares nothing"),
    ):
        if faults.any():
            place = np.argmax(faults) + 1
            raise InputError(f"row {place} of {option('contrasts')} {fault}", "contrasts")
    return _matrix(rows)


def _settled_by_contrasts(contrasts: Any) -> tuple[str, ...]:
    """A matrix of contrasts has a column for each group."""
    return ("k",) if isinstance(CONTRASTS.read_axis(contrasts)[0], Matrix) else ()


def _matrix_parameter(
    name: str, description: str, expected: str, accept: Callable[[Any], str], **more: Any
) -> Parameter:
    return Parameter(name, description, "matrix", expected, accept, None, annotation="Rows", **more)


CORRELATION = _matrix_parameter(
    "correlation",
    "correlation matrix of the estimates, in place of contrasts and groups",
    f"symmetric and positive semidefinite, with 1 on its diagonal; as text, {_FORM}",
    _correlation,
    example="1,0.5,0.2;0.5,1,0.5;0.2,0.5,1",
    settles=lambda correlation: ("contrasts", "k"),
)
CONTRASTS = _matrix_parameter(
    "contrasts",
    f"contrasts among the group means: a matrix, or one of {', '.join(NAMES)} "
    "(all-pairs if left out)",
    "one of those names, or a row for each contrast and a column for each group, as in "
    "1,-1,0;1/2,1/2,-1",
    _contrasts,
    example="successive",
    settles=_settled_by_contrasts,
)
