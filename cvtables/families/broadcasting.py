"""Arguments that are arrays."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import InputError
from cvtables.families.parameters import Parameter

MOST_ELEMENTS = 1_000_000
"""The most values that one call of `critical` may ask for."""


def elements(
    given: Mapping[str, Any], parameters: Mapping[str, Parameter]
) -> tuple[list[dict[str, Any]], tuple[int, ...]]:
    """The unchecked arguments of each element of the broadcast arrays, and their shape."""
    arrays = {
        name: unconverted(value, name)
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
    columns = [np.broadcast_to(array, shape).ravel().tolist() for array in arrays.values()]
    rows = zip(*columns, strict=True) if columns else [()]
    return [{**given, **dict(zip(arrays, row, strict=True))} for row in rows], shape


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
