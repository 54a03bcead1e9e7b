"""Converts results to the types that JSON has."""

import dataclasses
import math
from typing import Any

import numpy as np


def jsonable(value: Any) -> Any:
    """`value` in JSON's types: dataclasses as objects, infinity as "inf" and NaN as null."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if dataclasses.is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {name: jsonable(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return value
