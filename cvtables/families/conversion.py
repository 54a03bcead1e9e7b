"""Converts what a user gives to numbers and lists, and signals failure without raising."""

import itertools
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

_UNORDERED_OR_TEXT = (Mapping, set, frozenset, str, bytes)
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)", re.ASCII)


def parse_number(text: str) -> float | int | None:
    """The number that `text` spells, or None."""
    text = text.strip().lower().replace("∞", "inf")
    if text.isascii() and text.isdigit() and len(text) < 30:
        return int(text)
    return float(text) if _NUMBER.fullmatch(text) else None


def real_number(value: Any) -> float:
    """`value` as a float. What is not a real number becomes NaN, and so fails every range check."""
    if type(value) is float:
        return value
    if isinstance(value, bool | np.bool_ | str | bytes | complex | np.complexfloating):
        return math.nan
    try:
        return math.nan if getattr(value, "shape", ()) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def whole_number(value: Any, least: int, most: int) -> int | None:
    """`value` as an int, or None unless it is a whole number from `least` to `most`."""
    if type(value) is not int:
        real = real_number(value)
        if not real.is_integer():
            return None
        value = int(value) if isinstance(value, numbers.Integral) else int(real)
    return int(value) if least <= value <= most else None


def bounded_list(value: Any, most: int) -> list[Any] | None:
    """The items of an ordered collection, or None if it is not one or has more than `most`."""
    if type(value) not in (list, tuple) and (
        isinstance(value, _UNORDERED_OR_TEXT) or not np.iterable(value)
    ):
        return None
    items = list(itertools.islice(value, most + 1))
    return items if len(items) <= most else None
