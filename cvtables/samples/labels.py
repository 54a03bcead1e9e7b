"""The names of groups and blocks, and the matching of arguments to the groups by their labels."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import did_you_mean, listed, option, quoted
from cvtables.samples.cells import NARROW, UNCOMPUTED, Cell, is_error, is_number, label, to_float
from cvtables.samples.columns import Column, factorize
from cvtables.samples.formats.objects import (
    categories_of,
    is_default_index,
    is_frame,
    is_pandas_series,
    name_of,
)
from cvtables.samples.limits import MAX_GROUPS
from cvtables.samples.options import split_names

_WHOLE_CODE = re.compile(r"(0|-?[1-9][0-9]*+)[.,]00?")


@dataclass(frozen=True)
class Labels:
    """Names, and each value's index among them, which is -1 where it has none.

    `levels` and `ordered` are as in `Samples`.
    """

    names: list[str]
    codes: NDArray[np.int64]
    levels: tuple[str, ...] = ()
    ordered: bool = False

    def repeated(self, times: int) -> "Labels":
        """The labels of a table's rows, for the values of so many columns laid end to end."""
        return replace(self, codes=np.tile(self.codes, times))


def as_names(column: Column) -> Column:
    """The column with each cell as the name that it stands for, and its categories likewise."""
    names = [column.categories.get(cell) or label(cell) for cell in column.cells]
    names = _respell_codes([*names, *column.categories.values()])
    declared: dict[Cell, str] = {name: name for name in names[len(column.cells) :]}
    return replace(column.with_cells(names[: len(column.cells)]), categories=declared)


def _respell_codes(names: list[str]) -> list[str]:
    """Codes written as 5.0 become 5, unless they stand beside fractions, as doses do."""
    names = [n.translate(NARROW) if not n.isascii() and is_number(n) else n for n in names]
    short = list(map(_shortened, names))
    if short == names or not any(is_number(n) and ("." in n or "," in n) for n in short):
        return short
    written = set(names)
    return [code if code in written else name for code, name in zip(short, names, strict=True)]


def _shortened(name: str) -> str:
    return match[1] if (match := _WHOLE_CODE.fullmatch(name)) else name


def numbered_labels(count: int) -> Labels:
    return Labels([str(place + 1) for place in range(count)], np.arange(count, dtype=np.int64))


def labels_of(columns: Sequence[Column]) -> Labels:
    """The names in one column, or the cells of several, named as in "juice:0.5"."""
    if len(columns) == 1:
        column = columns[0]
        levels = tuple(column.categories.values())
        return _labels(list(map(str, column.cells)), column.codes, levels, column.ordered)
    parts = [column.with_cells([_shortened(str(c)) for c in column.cells]) for column in columns]
    keys, codes = factorize(list(zip(*(part.row_cells() for part in parts), strict=True)))
    names = [":".join(map(str, key)) if all(key) else "" for key in keys]
    if repeated := repeated_among(filter(None, names)):
        message = f"more than one cell would be named {listed(repeated)}"
        raise DataError(f"{message}; take the colons out of the names", "group")
    declared = [list(map(_shortened, column.categories.values())) for column in columns]
    too_many = math.prod(map(len, declared)) > MAX_GROUPS
    levels = () if too_many else tuple(map(":".join, itertools.product(*declared)))
    return _labels(names, codes, levels, ordered=False)


def _labels(
    names: list[str], codes: NDArray[np.int64], levels: tuple[str, ...], ordered: bool
) -> Labels:
    named = np.array([name != "" for name in names], dtype=np.bool_)
    renumbered = np.where(named, np.cumsum(named) - 1, -1).astype(np.int64)
    kept = list(filter(None, names))
    if levels:  # value labels need not cover every code
        levels = tuple(dict.fromkeys([*filter(None, levels), *kept]))
    return Labels(kept, renumbered[codes], levels, ordered)


def repeated_among(names: Iterable[str]) -> list[str]:
    """The names that occur more than once."""
    return [name for name, count in Counter(names).items() if count > 1]


def refuse_repeated_names(names: Sequence[str]) -> None:
    if repeated := repeated_among(names):
        raise DataError(f"more than one group is named {listed(repeated)}; rename them", "group")


def refuse_errors(names: Iterable[str], role: str) -> None:
    """Refuse the name of a group, block or unit that a failed formula has left."""
    for name in names:
        if name.endswith(UNCOMPUTED):
            message = f"the {role} column holds formulas without results, such as {quoted(name)}"
            raise DataError(f"{message}; recalculate the workbook and save it", role)
        if is_error(name):
            message = f"{quoted(name)} is an error of the spreadsheet, and not the name of a {role}"
            raise DataError(f"{message}; correct it, or empty the cell if it is missing", role)


def ordered_names(order: Sequence[str], names: Sequence[str], empty: Sequence[str]) -> list[str]:
    """The groups that the option `order` lists: all `names`, and perhaps some `empty` ones."""
    known = list(dict.fromkeys([*names, *empty]))
    wanted = split_names(order, lambda item: matching_name(item, known) is not None)
    found = []
    for item in wanted:
        name = matching_name(item, known)
        if name is None:
            message = f"{option('order')} names {quoted(item)}, which is not among {listed(known)}"
            raise DataError(message + did_you_mean(item, known), "order")
        found.append(name)
    if twice := repeated_among(found):
        raise DataError(f"{option('order')} names {listed(twice)} more than once", "order")
    if absent := [name for name in names if name not in found]:
        message = f"{option('order')} must name every group, and leaves out {listed(absent)}"
        raise DataError(message, "order")
    return found


def matching_name(item: str, names: Sequence[str]) -> str | None:
    """The name as it is written, or else the only one that has the same value or letters."""
    if item in names:
        return item
    if is_number(item):
        alike = [name for name in names if is_number(name) and to_float(name) == to_float(item)]
    else:
        alike = [name for name in names if label(name).casefold() == item.casefold()]
    return alike[0] if len(alike) == 1 else None


def keys_of(items: Any, names: Sequence[str] = ()) -> list[str] | None:
    """The labels of a mapping or a series, for groups of these `names` if those are known."""
    if is_pandas_series(items):
        return labels_on(items.index, names)
    return [label(name_of(key)) for key in items] if isinstance(items, Mapping) else None


def labels_on(axis: Any, names: Sequence[str] = ()) -> list[str] | None:
    """The labels of a frame's rows or columns, or None if they are only numbered.

    Numbers that count from 0 are labels if they are just the `names`. Other whole numbers are
    labels unless none is among the `names`: a sorted or filtered frame keeps its row numbers.
    """
    labels = [label(name_of(key)) for key in axis]
    if is_default_index(axis):
        return labels if set(labels) == set(names) else None
    is_numbered = hasattr(axis, "dtype") and axis.dtype.kind == "i" and axis.name is None
    if is_numbered and names and not any(matching_name(key, names) for key in labels):
        return None
    return None if labels == [f"column_{place}" for place in range(len(labels))] else labels


def values_of(items: Any) -> list[Any]:
    """The values of a mapping, or the items of anything else."""
    return list(items.values() if isinstance(items, Mapping) else items)


def by_label(parameter: str, items: Any, names: Sequence[str]) -> list[Any]:
    """The `items` of an argument, in the order of the groups' `names` if they have labels.

    Labels that do not name each group once are refused. Items without labels stay as they are.
    """
    if is_frame(items):
        items = _only_line(parameter, items, names)
    keys = keys_of(items, names)
    if keys is None:
        return values_of(items)
    refuse_repeated_names(keys)
    known = set(names)
    matched = [key if key in known else matching_name(key, names) for key in keys]
    if len(matched) != len(names) or set(matched) != known:
        message = f"{option(parameter)} is for {listed(keys)}, but the groups are {listed(names)}"
        raise DataError(f"{message}; correct the labels, or give a list in that order", parameter)
    by_name = dict(zip(matched, values_of(items), strict=True))
    return [by_name[name] for name in names]


def _only_line(parameter: str, frame: Any, names: Sequence[str]) -> Any:
    """The one column of a frame, or its one row with the columns' labels."""
    if frame.shape[1] == 1:
        return frame[frame.columns[0]]
    if frame.shape[0] != 1:
        raise DataError(f"{option(parameter)} is one row or one column, not a table", parameter)
    row, labels = np.asarray(frame)[0].tolist(), labels_on(frame.columns, names)
    return row if labels is None else dict(zip(labels, row, strict=True))


def declared_order(items: Any) -> tuple[tuple[str, ...], bool]:
    """The levels of a series whose index is a Categorical, and whether they are ordered."""
    categories, ordered = categories_of(getattr(items, "index", None))
    return tuple(categories.values()), ordered
