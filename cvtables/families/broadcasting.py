"""Checks and broadcasts arguments that are arrays, so that one call can ask for many values."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import InputError
from cvtables.families.parameters import Arguments, Parameter
from cvtables.results import CriticalValue, ResultColumns
from cvtables_generators.arrays import Integers

MOST_ELEMENTS = 1_000_000
"""The most values that one call of `critical` may ask for."""


Columns = dict[str, Any]
"""Many cells at once: a flat array for each numerical argument, and one value for each other."""

PLAIN_TYPES = frozenset({int, float, np.int64, np.float64})


def broadcast(
    given: Mapping[str, Any], parameters: Mapping[str, Parameter]
) -> tuple[dict[str, NDArray[Any]], tuple[int, ...]]:
    """The unchecked numerical arguments as flat arrays of one length, and their common shape."""
    arrays = {
        name: _array(value, name)
        for name, value in given.items()
        if parameters[name].broadcasts and value is not None
    }
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes do not broadcast: {shapes}") from None
    if math.prod(shape) > MOST_ELEMENTS:
        raise InputError(f"{math.prod(shape):,} values are asked for; the limit is a million")
    return {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}, shape


def elements(given: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> list[Arguments]:
    """The unchecked arguments of each element of the broadcast `arrays`."""
    columns = [array.tolist() for array in arrays.values()]
    rows = zip(*columns, strict=True) if columns else [()]
    return [{**given, **dict(zip(arrays, row, strict=True))} for row in rows]


def checked_columns(
    given: Mapping[str, Any],
    arrays: Mapping[str, NDArray[Any]],
    parameters: Mapping[str, Parameter],
    check: Callable[[Arguments], Arguments],
) -> Columns | None:
    """The checked arguments as `Columns`, or None unless the arrays hold only plain numbers.

    Checking every element would be slow, and a few are enough. The valid values of a real parameter
    form an interval that does not depend on the other arguments, so only its least and greatest
    values are checked. Each distinct combination of the whole-number arguments is checked once.
    """
    count = min(map(len, arrays.values()), default=0)
    if not count or any(array.dtype == object for array in arrays.values()):
        return None
    whole = [array for name, array in arrays.items() if parameters[name].kind == "integer"]
    extremes = [end(array) for array in arrays.values() for end in (np.argmin, np.argmax)]
    places = np.union1d(distinct_rows(whole, count)[0], extremes)
    cells = [check(one) for one in elements(given, {n: x[places] for n, x in arrays.items()})]
    columns = cells[0]
    for name, value in columns.items():
        if parameters[name].broadcasts and value is not None:
            columns[name] = np.full(count, arrays.get(name, value), dtype=type(value))
    return columns


def solve_by_columns(
    solve_columns: Callable[[Columns], ResultColumns], cells: Sequence[Arguments]
) -> list[CriticalValue]:
    """Solve checked cells together, as far as they differ only in their numerical arguments."""
    groups: dict[tuple[Any, ...], list[int]] = {}
    for place, cell in enumerate(cells):
        shared = tuple(item for item in cell.items() if type(item[1]) not in PLAIN_TYPES)
        groups.setdefault(shared, []).append(place)
    results: dict[int, CriticalValue] = {}
    for shared, places in groups.items():
        names = cells[places[0]].keys() - dict(shared).keys()
        columns = {name: np.array([cells[place][name] for place in places]) for name in names}
        results.update(zip(places, solve_columns(columns | dict(shared)), strict=True))
    return [results[place] for place in range(len(cells))]


def distinct_rows(columns: Sequence[NDArray[Any]], count: int) -> tuple[Integers, Integers]:
    """The index at which each distinct row first occurs, and for each row, which of them it is."""
    firsts, labels = np.zeros(min(count, 1), np.int64), np.zeros(count, np.int64)
    for column in columns:
        if count and not (column == column[0]).all():
            values, own = np.unique(column, return_inverse=True)
            _, firsts, labels = np.unique(labels * len(values) + own, True, return_inverse=True)
    return firsts, labels


def _array(value: Any, name: str) -> NDArray[Any]:
    """An array of numbers if `value` holds nothing else, and otherwise one of objects."""
    kind = getattr(value, "dtype", None)
    if isinstance(kind, np.dtype) and kind.kind in "iuf" and kind.itemsize <= 8:
        return np.asarray(value)
    objects = unconverted(value, name)
    if PLAIN_TYPES.issuperset(map(type, objects.flat)):
        return np.array(objects.tolist()).reshape(objects.shape)  # huge integers stay objects
    return objects


def unconverted(value: Any, name: str) -> NDArray[Any]:
    """An array of objects, so that nothing is converted to a number before it is checked."""
    if isinstance(value, range) and value[MOST_ELEMENTS:]:
        raise InputError(f"{name} has more than a million values", name)
    try:
        array = np.asarray(value, dtype=object)
    except ValueError:
        raise InputError(f"{name} is ragged", name) from None
    if any(item is None for item in array.flat):
        raise InputError(f"{name} holds a None", name)
    return array
