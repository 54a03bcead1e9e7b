"""Mappings, lists and arrays as columns."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.cells import Cell, as_cell, is_text
from cvtables.samples.columns import ColumnTable
from cvtables.samples.formats.frames import (
    categories_of,
    column_from,
    from_frame,
    from_groupby,
    from_series,
    is_frame,
    is_groupby,
    is_pandas_series,
    is_sequence,
)
from cvtables.samples.limits import MAX_COLUMNS, check_groups, check_shape


def from_object(source: Any, layout: str | None) -> ColumnTable:
    """Anything but a file as columns. `layout` says how a matrix is to be turned."""
    if is_frame(source):
        return _from_frame_of_lists(source) or from_frame(source)
    if is_groupby(source):
        return from_groupby(source)
    if is_pandas_series(source):
        return _from_series_of_lists(source) if _holds_lists(source) else from_series(source)
    if isinstance(source, Mapping):
        return _from_nested(source) if _is_nested(source) else from_mapping(source)
    if isinstance(source, np.ndarray) and source.dtype.names:
        return replace(from_mapping({key: source[key] for key in source.dtype.names}), kind="table")
    if is_sequence(source):
        return _from_sequence(
            np.asarray(source) if isinstance(source, np.matrix) else source, layout
        )
    raise DataError(
        f"cannot read data from a {type(source).__name__}; give a path, a data frame, a mapping of "
        "names to values or a list of groups",
        "data",
    )


def from_mapping(mapping: Mapping[Any, Any]) -> ColumnTable:
    table = _from_pairs(list(islice(mapping.items(), MAX_COLUMNS + 1)), len(mapping))
    indexes = [items.index for items in mapping.values() if is_pandas_series(items)]
    if any(_is_shuffled(index, indexes[0]) for index in indexes[1:]):
        note = "The series have the same labels in different orders; they were not aligned by them."
        return table.with_notes([note])
    return table


def _is_shuffled(index: Any, first: Any) -> bool:
    return len(index) == len(first) and not index.equals(first) and bool(index.isin(first).all())


def numbered(items: Iterable[Any]) -> dict[int, Any]:
    """The items under the names 1, 2, ..."""
    if isinstance(items, Sized):
        check_groups(len(items))
    return dict(enumerate(islice(items, MAX_COLUMNS + 1), 1))


def _from_pairs(pairs: list[tuple[Any, Any]], count: int) -> ColumnTable:
    if count > MAX_COLUMNS:
        check_groups(count)
    check_shape(sum(len(items) for _, items in pairs if _has_length(items)), 1)
    columns, cells = [], 0
    for key, items in pairs:
        columns.append(column_from(key, items))
        cells += len(columns[-1])
        check_shape(cells, 1)
    return ColumnTable(tuple(columns), kind="mapping")


def _has_length(items: object) -> bool:
    return is_sequence(items) and isinstance(items, Sized)


def _holds_lists(series: Any) -> bool:
    may_hold = getattr(series.dtype, "kind", "O") == "O"  # polars has no kinds
    return may_hold and any(map(is_sequence, islice(series, MAX_COLUMNS)))


def _from_frame_of_lists(frame: Any) -> ColumnTable | None:
    """The groups, if the last column has a list in each row, which the other columns name."""
    if not frame.shape[1]:
        return None
    by_place = getattr(frame, "iloc", frame)
    lists = by_place[:, -1]
    if not _holds_lists(lists):
        return None
    if frame.shape[1] == 1 and is_pandas_series(lists):
        return _from_series_of_lists(lists)
    keys = from_frame(by_place[:, :-1]).columns
    # Beside a column of numbers and another, the lists may be only a remark on each observation.
    if len(keys) > 1 and any(key.number_count for key in keys):
        return None
    if keys and _holds_lists(by_place[:, 0]):
        return None
    check_groups(len(lists))
    names = [tuple(key.cell(row) for key in keys) or row + 1 for row in range(len(lists))]
    return _from_named_lists(names, lists, keys[0].categories if len(keys) == 1 else {})


def _from_named_lists(names: Any, lists: Any, categories: Mapping[Cell, str]) -> ColumnTable:
    # An empty category has NaN in place of a list.
    pairs = [(n, [] if _is_nan(items) else items) for n, items in zip(names, lists, strict=True)]
    return replace(_from_pairs(pairs, len(pairs)), kind="list", levels=tuple(categories.values()))


def _from_series_of_lists(series: Any) -> ColumnTable:
    """Its index names the groups, unless it is the one that pandas gives by default."""
    index = series.index
    if index.name is None and type(index).__name__ == "RangeIndex":
        return _from_sequence(list(series), None)
    check_groups(len(series))
    categories, ordered = categories_of(index)
    return replace(_from_named_lists(index, series, categories), ordered=ordered)


def _is_nan(item: object) -> bool:
    return item is None or (isinstance(item, float) and item != item)


def _is_nested(mapping: Mapping[Any, Any]) -> bool:
    return bool(mapping) and all(isinstance(inner, Mapping) for inner in mapping.values())


def _from_nested(mapping: Mapping[Any, Mapping[Any, Any]]) -> ColumnTable:
    """The outer keys name columns and the inner keys rows, as in a frame's `to_dict()`."""
    rows = list(dict.fromkeys(key for inner in mapping.values() for key in inner))
    check_shape(len(rows), len(mapping))
    table = from_mapping({key: [inner.get(row) for row in rows] for key, inner in mapping.items()})
    labels = replace(column_from(None, rows), is_index=True)
    if labels.is_numeric:
        return ColumnTable(table.columns, row_numbers=labels)
    return ColumnTable((labels, *table.columns))


def _from_sequence(items: Any, layout: str | None) -> ColumnTable:
    """Each item is a group, unless `layout` says that the items are the rows of a table."""
    if isinstance(items, list | tuple) and items:
        if all(isinstance(item, Mapping) for item in items):  # records, one for each row
            keys = dict.fromkeys(key for item in items for key in item)
            check_shape(len(items), len(keys))
            return ColumnTable(from_mapping({k: [x.get(k) for x in items] for k in keys}).columns)
        if all(map(_is_named_list, items)):
            names, lists = zip(*items, strict=True)
            return _from_named_lists(names, lists, {})
    if _is_table(items, layout):
        check_shape(len(items), len(items[0]))
        columns = items.T if isinstance(items, np.ndarray) else zip(*items, strict=True)
        return replace(from_mapping(dict(enumerate(columns, 1))), headed=False)
    table = replace(from_mapping(numbered(items)), kind="list", headed=False)
    if getattr(items, "ndim", 1) != 2:
        return table
    note = f"Took each row of the array as a group; {option('layout', 'wide')} takes each column."
    return replace(table, kind="array", notes=() if layout else (note,))


def _is_named_list(item: object) -> bool:
    """Whether this is a name with its values, such as iterating over a groupby gives."""
    if not isinstance(item, tuple) or len(item) != 2:
        return False
    return is_sequence(item[1]) and (isinstance(item[0], tuple) or not is_sequence(item[0]))


def _is_table(items: Any, layout: str | None) -> bool:
    if isinstance(items, np.ndarray):
        is_matrix = items.ndim == 2 and items.size > 0
    else:
        is_matrix = isinstance(items, list | tuple)
        is_matrix = is_matrix and all(isinstance(row, list | tuple) for row in items)
        is_matrix = is_matrix and len({len(row) for row in items}) == 1 and len(items[0]) > 0
    if not is_matrix:
        return False
    if layout is None:  # pairs of a name and a value
        words = ([is_text(as_cell(item)) for item in row] for row in islice(items, MAX_COLUMNS))
        return len(items[0]) == 2 and set(map(tuple, words)) in ({(True, False)}, {(False, True)})
    if layout == "wide":  # each list is a group already, whether or not their lengths agree
        return isinstance(items, np.ndarray)
    if layout == "rows":  # without a column of names, that is one group an item already
        return isinstance(items[0][0], str)
    return layout != "long" or len(items) > len(items[0])
