"""Frames, series, mappings, lists and arrays as columns. Neither pandas nor polars is imported."""

import sys
from collections.abc import Iterable, Mapping, Set, Sized
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import counted, option, quoted
from cvtables.samples.cells import Cell, as_cell, from_single_precision, is_text, label
from cvtables.samples.columns import Column, ColumnTable, factorize
from cvtables.samples.limits import MAX_CELLS, MAX_COLUMNS, MAX_GROUPS, check_groups, check_shape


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
    if is_default_index(index):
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


def is_frame(source: object) -> bool:
    kind = type(source)
    return hasattr(kind, "get_columns") or (hasattr(kind, "iloc") and hasattr(kind, "columns"))


def is_groupby(source: object) -> bool:
    return any(kind.__name__ == "GroupBy" for kind in type(source).__mro__)


def is_pandas_series(source: object) -> bool:
    return hasattr(type(source), "iloc") and not is_frame(source)


def is_default_index(index: Any) -> bool:
    """Whether this is what pandas gives rows or columns that have no labels: 0, 1, 2 and so on.

    Any evenly spaced labels, such as the doses 20, 10 and 0, may be a `RangeIndex` too.
    """
    is_range = type(index).__name__ == "RangeIndex"
    return is_range and index.name is None and (index.start, index.step) == (0, 1)


def is_sequence(source: object) -> bool:
    """Whether this holds items in an order."""
    if isinstance(source, str | bytes | Mapping | Set) or is_frame(source):
        return False
    return isinstance(source, Iterable) and getattr(source, "ndim", 1) != 0


def name_of(key: object) -> str:
    """A key as a name. The parts of a tuple are joined by colons, as the factors of a cell are."""
    if isinstance(key, tuple):
        return ":".join(name for part in key if (name := name_of(part)))
    return key if isinstance(key, str) else label(as_cell(key))


def column_from(key: object, items: Any) -> Column:
    """A list, array or series as a column."""
    name = str(name_of(key))
    if not is_sequence(items) or getattr(items, "ndim", 1) != 1:
        message = f"each group or column must be a flat list of values, but {quoted(name)} is of"
        raise DataError(f"{message} type {type(items).__name__}", "data")
    if isinstance(items, Sized):
        check_shape(len(items), 1)
    categories, ordered = categories_of(items)
    is_single = str(getattr(items, "dtype", "")).lower().startswith(("float32", "float["))
    # Plain Python objects are much the quickest to examine, but numpy's times would become ints.
    if isinstance(items, np.ndarray):
        items = items if items.dtype.kind in "mM" else items.tolist()
    elif hasattr(items, "to_list"):
        items = items.to_list()
    cells = list(map(as_cell, islice(items, MAX_CELLS + 1)))
    cells = from_single_precision(cells) if is_single else cells
    check_shape(len(cells), 1)
    return Column(name, *factorize(cells), categories=categories, ordered=ordered)


def categories_of(items: Any) -> tuple[dict[Cell, str], bool]:
    """Those of a pandas Categorical or a polars Enum, and whether they are ordered."""
    dtype: Any = getattr(items, "dtype", None)
    if type(dtype).__name__ not in ("CategoricalDtype", "Enum"):
        return {}, False
    cells = map(as_cell, dtype.categories.to_list())
    return {cell: label(cell) for cell in cells}, bool(getattr(dtype, "ordered", True))


def from_frame(frame: Any) -> ColumnTable:
    check_shape(*frame.shape)
    if hasattr(type(frame), "get_columns"):
        return ColumnTable(tuple(column_from(each.name, each) for each in frame.get_columns()))
    names, heading = _column_names(frame.columns)
    columns = [
        column_from(name, each) for name, (_, each) in zip(names, frame.items(), strict=True)
    ]
    labels, row_numbers = [], None
    for place in range(frame.index.nlevels):
        level = frame.index.get_level_values(place)
        if level.name is None and level.dtype.kind != "O":
            if len(level) <= MAX_GROUPS:  # they are needed only as the names of groups
                row_numbers = replace(column_from(None, level), is_index=True)
        elif level.name is None or name_of(level.name) not in names:
            labels.append(replace(column_from(level.name, level), is_index=True))
    categories, ordered = categories_of(frame.columns.get_level_values(-1))
    levels = tuple(categories.values()) if set(categories.values()) & set(names) else ()
    table = ColumnTable((*labels, *columns), heading=heading, row_numbers=row_numbers)
    return replace(table, levels=levels, ordered=ordered and bool(levels))


def _column_names(columns: Any) -> tuple[list[str], str]:
    """Their names, and what they are called as a set.

    `pivot` and `agg` put the name of the variable above every column. Such a level is left out.
    """
    levels = [columns.get_level_values(place) for place in range(columns.nlevels)]
    if len(levels) > 1:
        # `reset_index` adds columns that have a name on the top level only.
        full = [all(map(name_of, key)) for key in columns]
        varying = [level for level in levels if len(set(level[full])) > 1] or levels
        keys = zip(*varying, strict=True)
        names = [
            name_of(k if f else whole) for k, f, whole in zip(keys, full, columns, strict=True)
        ]
        return names, name_of(tuple(level.name for level in varying))
    return [name_of(key) for key in columns], name_of(columns.name)


def from_groupby(grouped: Any) -> ColumnTable:
    """A long table, with the keys in its first columns and the groups in their own order."""
    library = "pandas" if hasattr(type(grouped), "ngroups") else "polars"
    keys, parts, left_out = (_pandas_parts if library == "pandas" else _polars_parts)(grouped)
    sizes = [len(part) for part in parts]
    key_columns = tuple(
        replace(key, codes=np.repeat(key.codes, sizes), is_index=True) for key in keys
    )
    if not parts:
        return ColumnTable(key_columns, grouped_by=key_columns)
    table = from_frame(sys.modules[library].concat(parts))
    key_names = {key.name for key in keys}
    others = tuple(column for column in table.columns if column.name not in key_names - {""})
    notes = (f"Dropped {counted(left_out, 'row')} with no group.",) if left_out else ()
    return ColumnTable((*key_columns, *others), notes, grouped_by=key_columns)


def _pandas_parts(grouped: Any) -> tuple[list[Column], list[Any], int]:
    """The keys, each group's rows, and how many rows belong to no group."""
    check_groups(grouped.ngroups)
    check_shape(len(grouped.obj), 1)
    sizes = grouped.size()
    index = sizes.index if sizes.ndim == 1 else sizes.set_index(list(sizes.columns[:-1])).index
    pairs = [(key if isinstance(key, tuple) else (key,), part) for key, part in grouped]
    keys = []
    for place in range(index.nlevels):
        level = index.get_level_values(place)
        categories, ordered = categories_of(level)
        column = column_from(level.name, [key[place] for key, _ in pairs])
        keys.append(replace(column, categories=categories, ordered=ordered))
    parts = [part if part.ndim == 2 else _series_frame(part) for _, part in pairs]
    return keys, parts, len(grouped.obj) - sum(map(len, parts))


def _polars_parts(grouped: Any) -> tuple[list[Column], list[Any], int]:
    check_shape(*grouped.df.shape)
    keys = grouped.len(name="\0").drop("\0")
    check_groups(len(keys))
    if not grouped.maintain_order:  # polars then gives another order in every run
        keys = keys.sort(keys.columns, nulls_last=True)
    parts = {repr(key): part for key, part in grouped}  # a key of NaN does not equal itself
    return list(from_frame(keys).columns), [parts[repr(key)] for key in keys.iter_rows()], 0


def from_series(series: Any) -> ColumnTable:
    """A pandas series of numbers, whose index holds their groups."""
    if series.index.is_unique and series.index.nlevels == 1:
        raise DataError(
            "the series has one value for each label, so it holds no groups; pass it grouped, as "
            "series.groupby(groups), or pass means to compare_means",
            "data",
        )
    return from_frame(_series_frame(series))


def _series_frame(series: Any) -> Any:
    unnamed = series.name is None or series.name in series.index.names
    return series.to_frame("value" if unnamed else series.name)
