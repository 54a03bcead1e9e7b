"""Which groups are compared: the procedure's own choice, or the named pairs and contrasts."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.parameters import parse_fraction
from cvtables.messages import counted, listed, option, shown, unknown_name
from cvtables.procedures.options import (
    BEST,
)
from cvtables.samples.cells import label
from cvtables.samples.formats.objects import is_frame, is_sequence, name_of
from cvtables.samples.labels import keys_of, labels_on, matching_name, values_of
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.max_t.contrasts import NAMES as CONTRAST_SETS
from cvtables_generators.normal.max_t.contrasts import named_contrasts

MOST_CONTRASTS = 10_000

_BETWEEN = re.compile(r"[-:]| vs\.? ")
_LONGEST_PAIR = 1000  # in characters; a longer text is a list of pairs
_SUM_ROUNDING = 1e-9


Target = Literal["all-pairs", "control", "grand-mean", "best", "overall"]
"""What a procedure compares unless it is told otherwise. "overall" is no pair at all."""


ORDERED_SETS = ("successive", "changepoint", "williams")
"""The usual sets of contrasts that take the groups in an order. A control comes first in it."""

SETS_WITH_CONTROL = ("control", "williams")


@dataclass(frozen=True)
class Comparisons:
    """As in `Plan`. Those that are `directed` have a way round that the user chose."""

    first: Sequence[int] | Integers = ()
    second: Sequence[int] | Integers = ()
    contrasts: Floats | None = None
    labels: tuple[tuple[str, str], ...] = ()
    control: int | None = None
    directed: bool = True


def choose_comparisons(
    given: Mapping[str, Any], names: Sequence[str], weights: Floats, target: Target
) -> Comparisons:
    """The comparisons that the `given` options ask for, or else those of the `target`."""
    usual, name = given.get("contrasts"), named_set(given)
    if name is not None:
        control_is_first = group_named(names, given.get("control", names[0]), "control") == 0
        if name == "control" or (name in ORDERED_SETS and control_is_first):
            _refuse_others(given, "contrasts", "control")
        else:
            _refuse_others(given, "contrasts")
        return _usual_set(name, given, names, weights)
    if usual is not None:
        _refuse_others(given, "contrasts")
        return _chosen({"contrast": usual.split(";") if isinstance(usual, str) else usual}, names)
    if "control" in given:
        _refuse_others(given, "control")
        return _usual_set("control", given, names, weights)
    if "pairs" in given or "contrast" in given:
        return _chosen(given, names)
    if target == "best":
        rival = f"{'largest' if best_sign(given) > 0 else 'smallest'} other"
        return Comparisons(labels=tuple((name, rival) for name in names))
    return Comparisons() if target == "overall" else _usual_set(target, given, names, weights)


def named_set(given: Mapping[str, Any]) -> str | None:
    """The name of the usual set of contrasts that the options ask for, if they do."""
    usual = given.get("contrasts")
    return usual.replace("_", "-") if isinstance(usual, str) and "," not in usual else None


def _refuse_others(given: Mapping[str, Any], *names: str) -> None:
    """Refuse any other way of choosing the comparisons."""
    for other in ("control", "pairs", "contrast"):
        if other in given and other not in names:
            raise InputError(
                f"{option(names[0])} and {option(other)} each choose the comparisons; give one",
                other,
            )


def _chosen(given: Mapping[str, Any], names: Sequence[str]) -> Comparisons:
    pairs = pairs_named(names, given["pairs"]) if "pairs" in given else []
    first, second = [a for a, _ in pairs], [b for _, b in pairs]
    if "contrast" not in given:
        return Comparisons(first, second)
    contrasts = contrasts_named(names, given["contrast"])
    return Comparisons(first, second, contrasts, _labels(names, contrasts))


def _usual_set(
    name: str, given: Mapping[str, Any], names: Sequence[str], weights: Floats
) -> Comparisons:
    k = len(names)
    if name not in CONTRAST_SETS:
        raise unknown_name("set of contrasts", name, CONTRAST_SETS, "contrasts")
    if name == "all-pairs":
        first, second = np.triu_indices(k, 1)
        return Comparisons(first, second, directed=False)
    if name == "control":
        control = group_named(names, given.get("control", names[0]), "control")
        return Comparisons(np.delete(np.arange(k), control), [control] * (k - 1), control=control)
    if name == "successive":
        return Comparisons(range(1, k), range(k - 1))
    contrasts = named_contrasts(name, weights)
    if name == "grand-mean":
        return Comparisons(contrasts=contrasts, labels=tuple((a, "grand mean") for a in names))
    return Comparisons(contrasts=contrasts, labels=_labels(names, contrasts))


def _labels(names: Sequence[str], contrasts: Floats) -> tuple[tuple[str, str], ...]:
    return tuple((_side(names, weights), _side(names, -weights)) for weights in contrasts)


def best_end(given: Mapping[str, Any]) -> str:
    """Which values are the best: the largest, unless the smallest are said to be."""
    return str(parameters.choice("best", "", *BEST).read(given.get("best", "largest")))


def best_sign(given: Mapping[str, Any]) -> int:
    """1 if the largest mean is the best, and -1 if the smallest is."""
    return BEST[best_end(given)]


def group_named(names: Sequence[str], name: Any, option: str) -> int:
    """The place of the group that an `option` names."""
    found = matching_name(label(name_of(name)), names)
    if found is None:
        raise InputError(f"there is no group {shown(name)}; there are {listed(names)}", option)
    return names.index(found)


def pairs_named(names: Sequence[str], chosen: Any) -> list[tuple[int, int]]:
    """From text such as "A-B,A-C", or from a list of such texts or of two names each."""
    items = _items(chosen, "pairs")
    if len(items) == 2 and all(label(name_of(item)) in names for item in items):
        items = [items]
    places = {name: place for place, name in enumerate(names)}
    found: list[tuple[int, int]] = []
    for item in items:
        if isinstance(item, str):
            parts = [item] if _readings(places, item) else item.split(",")
            found += [_pair_in(places, part) for part in parts]
        elif len(both := _items(item, "pairs")) == 2:
            found.append(
                (group_named(names, both[0], "pairs"), group_named(names, both[1], "pairs"))
            )
        else:
            raise InputError(f"a pair is two names; got {shown(item)}", "pairs")
    seen = set()
    for a, b in found:
        if a == b or frozenset((a, b)) in seen:
            fault = "compares a group with itself" if a == b else "is given twice"
            raise InputError(f"the pair {listed([names[a], names[b]])} {fault}", "pairs")
        seen.add(frozenset((a, b)))
    return found


def contrasts_named(names: Sequence[str], chosen: Any) -> Floats:
    """A row of weights for each contrast: a text, a list, or weights with their labels.

    A frame holds several contrasts, and its columns or its index name the groups.
    """
    if is_frame(chosen):
        items = _rows_of_frame(names, chosen)
    else:
        has_labels = keys_of(chosen, names) is not None
        is_one = has_labels and not any(map(is_sequence, values_of(chosen)))
        items = [chosen] if is_one or isinstance(chosen, Mapping) else _items(chosen, "contrast")
    if not any(np.iterable(item) for item in items):
        items = [items]
    if len(items) > MOST_CONTRASTS:
        raise InputError(f"there are more than {MOST_CONTRASTS:,} contrasts", "contrast")
    return np.array([_contrast(names, item) for item in items])


def shares_of_alpha(given: Any, names: Sequence[str], chosen: Comparisons) -> Floats:
    """Each comparison's share, scaled so that they add up to 1. Labels such as "A-B" name pairs."""
    count = len(chosen.first) + len(chosen.labels)
    if isinstance(given, str):
        items = given.split(",")
    elif keys_of(given, names) is not None:
        items = _shares_by_pair(given, names, chosen)
    else:
        items = list(given) if np.iterable(given) else [given]
    shares = np.array([read_weight(item, "shares") for item in items])
    if len(shares) != count or not (shares > 0).all():
        raise InputError(
            f"shares are numbers above 0, one for each of the {counted(count, 'comparison')} "
            f"in the order of the result; got {shown(given)}",
            "shares",
        )
    return np.asarray(shares / shares.sum())


def _shares_by_pair(given: Any, names: Sequence[str], chosen: Comparisons) -> list[Any]:
    places = {name: place for place, name in enumerate(names)}
    by_pair = {}
    for key, share in zip(keys_of(given) or (), values_of(given), strict=True):
        by_pair.update({frozenset(pair): share for pair in _readings(places, key)})
    wanted = [frozenset(pair) for pair in zip(chosen.first, chosen.second, strict=True)]
    if chosen.labels or len(given) != len(wanted) or by_pair.keys() != set(wanted):
        raise InputError(
            "the labels of shares must name each pair that is compared, as in A-B; or give a list "
            f"in the order of the result. Got {shown(given)}",
            "shares",
        )
    return [by_pair[pair] for pair in wanted]


def _side(names: Sequence[str], weights: Floats) -> str:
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


def _rows_of_frame(names: Sequence[str], frame: Any) -> list[Any]:
    """The contrasts of a frame. One whose columns are only numbered is read by position."""
    weights = np.asarray(frame).tolist()
    headings, index = labels_on(frame.columns, names), labels_on(getattr(frame, "index", ()), names)
    if index and set(index) <= set(names) and not (headings and set(headings) <= set(names)):
        return [dict(zip(index, column, strict=True)) for column in zip(*weights, strict=True)]
    if headings is None:
        return list(weights)
    return [dict(zip(headings, row, strict=True)) for row in weights]


def _contrast(names: Sequence[str], item: Any) -> Floats:
    terms: list[Any]
    if (keys := keys_of(item, names)) is not None:
        terms, named = list(zip(keys, values_of(item), strict=True)), True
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
        weights[group_named(names, name, "contrast")] += read_weight(given, "contrast")
    if not weights.any() or abs(weights.sum()) > _SUM_ROUNDING * np.abs(weights).sum():
        raise InputError(
            "the weights of a contrast must add up to 0, and not all be 0 (write thirds as 1/3); "
            f"got {shown(item)}",
            "contrast",
        )
    return weights


def read_weight(given: Any, parameter: str) -> float:
    """A number, which as text may be a fraction."""
    try:
        number = parse_fraction(given) if isinstance(given, str) else float(given)
    except (TypeError, ValueError, OverflowError):
        number = None
    if number is None or not (number == 0 or 1e-100 < abs(number) < 1e100):
        raise InputError(f"a weight is a number such as -0.5 or 1/3; got {shown(given)}", parameter)
    return number
