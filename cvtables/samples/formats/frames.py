"""pandas and polars objects as columns. Neither library is imported."""

import sys
from collections.abc import Iterable, Mapping, Set, Sized
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import counted, quoted
from cvtables.samples.cells import Cell, as_cell, label
from cvtables.samples.columns import Column, ColumnTable, column_of
from cvtables.samples.limits import MAX_CELLS, MAX_GROUPS, check_groups, check_shape


def is_frame(source: object) -> bool:
    kind = type(source)
    return hasattr(kind, "get_columns") or (hasattr(kind, "iloc") and hasattr(kind, "columns"))


def is_groupby(source: object) -> bool:
    return any(kind.__name__ == "GroupBy" for kind in type(source).__mro__)


def is_pandas_series(source: object) -> bool:
    return hasattr(type(source), "iloc") and not is_frame(source)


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
    # Plain Python objects are much the quickest to examine, but numpy's times would become ints.
    if isinstance(items, np.ndarray):
        items = items if items.dtype.kind in "mM" else items.tolist()
    elif hasattr(items, "to_list"):
        items = items.to_list()
    cells = list(map(as_cell, islice(items, MAX_CELLS + 1)))
    check_shape(len(cells), 1)
    return replace(column_of(name, cells), categories=categories, ordered=ordered)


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
    parts = dict(iter(grouped))
    return list(from_frame(keys).columns), [parts[key] for key in keys.iter_rows()], 0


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
