"""The groups, pairs and contrasts that a user names."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.messages import listed, shown
from cvtables.samples.cells import label
from cvtables_generators.arrays import Floats

MOST_CONTRASTS = 10_000

_BETWEEN = re.compile(r"[-:]| vs\.? ")
_LONGEST_PAIR = 1000  # in characters; a longer text is a list of pairs
_SUM_ROUNDING = 1e-9


def group(names: Sequence[str], name: Any, option: str) -> int:
    if label(name) not in names:
        raise InputError(f"there is no group {shown(name)}; there are {listed(names)}", option)
    return names.index(label(name))


def pairs(names: Sequence[str], chosen: Any) -> list[tuple[int, int]]:
    """From text such as "A-B,A-C", or from a list of such texts or of two names each."""
    items = _items(chosen, "pairs")
    if len(items) == 2 and all(label(item) in names for item in items):
        items = [items]
    places = {name: place for place, name in enumerate(names)}
    found: list[tuple[int, int]] = []
    for item in items:
        if isinstance(item, str):
            parts = [item] if _readings(places, item) else item.split(",")
            found += [_pair_in(places, part) for part in parts]
        elif len(both := _items(item, "pairs")) == 2:
            found.append((group(names, both[0], "pairs"), group(names, both[1], "pairs")))
        else:
            raise InputError(f"a pair is two names; got {shown(item)}", "pairs")
    seen = set()
    for a, b in found:
        if a == b or frozenset((a, b)) in seen:
            fault = "compares a group with itself" if a == b else "is given twice"
            raise InputError(f"the pair {listed([names[a], names[b]])} {fault}", "pairs")
        seen.add(frozenset((a, b)))
    return found


def contrasts(names: Sequence[str], chosen: Any) -> Floats:
    """A row of weights for each contrast: a text, a mapping of names to weights, or a list."""
    items = [chosen] if isinstance(chosen, Mapping) else _items(chosen, "contrast")
    if not any(np.iterable(item) for item in items):
        items = [items]
    if len(items) > MOST_CONTRASTS:
        raise InputError(f"there are more than {MOST_CONTRASTS:,} contrasts", "contrast")
    return np.array([_contrast(names, item) for item in items])


def side(names: Sequence[str], weights: Floats) -> str:
    """The groups with positive weights, as "0.5 G + 0.5 I"."""
    terms = zip(names, weights.tolist(), strict=True)
    return " + ".join(name if w == 1 else f"{w:.4g} {name}" for name, w in terms if w > 0)


def _items(chosen: Any, option: str) -> list[Any]:
    if isinstance(chosen, str):
        return [chosen]
    items = list(chosen) if np.iterable(chosen) and not isinstance(chosen, Mapping) else []
    if not items:
        raise InputError(f"{option} must be text or a list; got {shown(chosen)}", option)
    return items


def _readings(places: Mapping[str, int], text: str) -> list[tuple[int, int]]:
    """Names may hold hyphens themselves, so every place is tried."""
    marks = _BETWEEN.finditer(text) if len(text) <= _LONGEST_PAIR else ()
    halves = [(label(text[: mark.start()]), label(text[mark.end() :])) for mark in marks]
    return [(places[a], places[b]) for a, b in halves if a in places and b in places]


def _pair_in(places: Mapping[str, int], text: str) -> tuple[int, int]:
    readings = _readings(places, text)
    if len(readings) > 1:
        raise InputError(f"{shown(text)} can be read in two ways; write it as A vs B", "pairs")
    if not readings:
        raise InputError(
            f"{shown(text)} is not a pair such as A-B of the groups {listed(list(places))}", "pairs"
        )
    return readings[0]


def _contrast(names: Sequence[str], item: Any) -> Floats:
    terms: list[Any]
    if isinstance(item, Mapping):
        terms, named = list(item.items()), True
    elif isinstance(item, str):
        named = "=" in item
        terms = [term.rpartition("=")[::2] if named else term for term in item.split(",")]
    else:
        terms, named = _items(item, "contrast"), False
    if not named and len(terms) != len(names):
        raise InputError(
            f"a contrast needs {len(names)} weights, for {listed(names)}; got {shown(item)}",
            "contrast",
        )
    weights = np.zeros(len(names))
    for name, given in terms if named else zip(names, terms, strict=True):
        weights[group(names, name, "contrast")] += weight(given, "contrast")
    if not weights.any() or abs(weights.sum()) > _SUM_ROUNDING * np.abs(weights).sum():
        raise InputError(
            "the weights of a contrast must add up to 0, and not all be 0 (write thirds as 1/3); "
            f"got {shown(item)}",
            "contrast",
        )
    return weights


def weight(given: Any, parameter: str) -> float:
    """A number, which as text may be a fraction."""
    try:
        top, slash, bottom = given.partition("/") if isinstance(given, str) else (given, "", "")
        number = float(top) / (float(bottom) if slash else 1.0)
    except (TypeError, ValueError, ArithmeticError):
        number = math.nan
    if not (number == 0 or 1e-100 < abs(number) < 1e100):
        raise InputError(f"a weight is a number such as -0.5 or 1/3; got {shown(given)}", parameter)
    return number
