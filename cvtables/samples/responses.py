"""Reads many responses that share their labels, and the strata that their rows fall into."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import counted, listed, option, quoted
from cvtables.samples.columns import Column, ColumnTable, factorize, read_numbers
from cvtables.samples.detect.column_types import name_columns
from cvtables.samples.detect.layout import describe
from cvtables.samples.detect.writing import detect_decimal_mark
from cvtables.samples.formats.objects import column_from, is_frame, is_pandas_series, name_of
from cvtables.samples.labels import repeated_among
from cvtables.samples.layouts import Description, LongLayout, read_observations
from cvtables.samples.limits import MAX_COLUMNS
from cvtables.samples.observations import Samples, Summaries
from cvtables.samples.options import ReadingOptions, checked_options, name_list
from cvtables.samples.reading import read_table, table_from

_ROLES = ("group", "block", "unit", "by")
_SOME = 20  # so many responses of a very wide frame are searched for a row of totals


@dataclass(frozen=True, eq=False)
class Responses:
    """The `values` of the responses of these `names`, by [response, row]. NaN is a missing one.

    `table` has the labels of the same rows, and the responses too if it could hold them.
    `unreadable` gives the reason for each response that is not a column of numbers. A table whose
    values were not named has no `values`, and is read as `read_data` would read it.
    """

    names: Sequence[Any]
    values: NDArray[np.float64] | None
    table: ColumnTable
    options: ReadingOptions
    unreadable: Mapping[int, str]

    def only_rows(self, kept: NDArray[np.bool_]) -> "Responses":
        columns = tuple(column.only_rows(kept) for column in self.table.columns)
        values = None if self.values is None else self.values[:, kept]
        return replace(self, values=values, table=replace(self.table, columns=columns))

    def read(self, response: int) -> Samples | Summaries:
        """One response, as `read_data` gives it."""
        if self.values is None:
            return read_table(self.table, self.options)
        if response in self.unreadable:
            raise DataError(self.unreadable[response], "value")
        name, table = name_of(self.names[response]), self.table
        if all(column.name != name for column in table.columns):
            table = replace(
                table, columns=(column_from(name, self.values[response]), *table.columns)
            )
        return read_table(table, replace(self.options, value=name))

    def row_numbers(self, present: NDArray[np.bool_]) -> Samples:
        """A response that has values in the `present` rows, with each row's number as its value."""
        layout = self._description.layout
        assert isinstance(layout, LongLayout)
        numbers = column_from("value", np.where(present, np.arange(len(present)), np.nan))
        return read_observations(self._description, replace(layout, values=numbers))

    @cached_property
    def _description(self) -> Description:
        """That of the labels, beside one stand-in for all the responses."""
        responses = set(map(name_of, self.names))
        labels = [column for column in self.table.columns if column.name not in responses]
        name = name_of(self.names[0])
        stand_in = column_from(name, np.sqrt(np.arange(2.0, len(labels[0]) + 2)))
        table = replace(self.table, columns=(stand_in, *labels))
        return describe(table, replace(self.options, value=name, decimal="."))


def read_responses(
    source: Any, value: Any, by: Any, reading: Mapping[str, Any]
) -> tuple[list[str], Iterator[tuple[tuple[str, ...], Responses]], list[str]]:
    """The names of the `by` columns; the responses of each stratum, with its labels; and notes.

    The `source` is a table, in which the options name columns. Or it is a matrix with a column for
    each response, and then the options give the label of each row.
    """
    given = {"by": by, **reading}
    if _has_labels(source, given.get("group")):
        whole, by_names = _from_matrix(source, value, given)
    else:
        whole, by_names = _from_table(source, value, by, reading), list(name_list("by", by))
    columns = whole.table.find_all(by_names, "by")
    if not columns:
        return [], iter([((), whole)]), []
    roles = (*whole.options.column_names, *map(name_of, whole.names))
    if shared := [column.name for column in columns if column.name in roles]:
        raise DataError(f"{option('by')} names {listed(shared)}, which has another use", "by")
    if not whole.table.is_rectangular:
        raise DataError(f"{option('by')} needs columns of one length", "by")
    labels, notes = name_columns(columns, "stratum")
    keys, codes = factorize(
        list(zip(*(map(str, each.row_cells()) for each in labels), strict=True))
    )
    if lost := sum(int((codes == place).sum()) for place, key in enumerate(keys) if not all(key)):
        notes.append(f"Dropped {counted(lost, 'row')} with no stratum.")
    strata = ((key, whole.only_rows(codes == place)) for place, key in enumerate(keys) if all(key))
    return [column.name for column in columns], strata, notes


def _has_labels(source: Any, group: Any) -> bool:
    """Whether `group` gives a label for each row, and does not name columns."""
    if isinstance(source, np.ndarray) and not source.dtype.names:
        return True
    if not is_frame(source) or isinstance(group, str) or not isinstance(group, Sized):
        return False
    names = name_list("group", group)
    are_columns = set(names) <= set(map(name_of, source.columns)) and not repeated_among(names)
    return len(group) == len(source) and not are_columns


def _from_table(source: Any, value: Any, by: Any, reading: Mapping[str, Any]) -> Responses:
    options, names = checked_options(**reading), name_list("value", value)
    if not names:
        if by is None:
            message = (
                f"name the responses with {option('value')}, or the strata with {option('by')}"
            )
            raise DataError(message, "value")
        return Responses(["value"], None, table_from(source, options), options, {})
    options = checked_options(**reading, value=names[0].partition(",")[0])
    if is_frame(source) and source.shape[1] > MAX_COLUMNS:
        return _from_wide_frame(source, names, options)
    table = table_from(source, options)
    columns = table.find_all(names, "value")
    _refuse_repeats([column.name for column in columns])
    labels = replace(options, value=None).column_names
    if shared := [column.name for column in columns if column.name in labels]:
        raise DataError(f"{option('value')} names {listed(shared)}, which has another use", "value")
    if len(columns) == len(table.columns):
        raise DataError(
            "every column is a response, so none is left for the groups; if each column is a "
            f"group, leave out {option('value')} and compare them",
            "value",
        )
    if not table.is_rectangular:
        raise DataError("the responses and their labels must be columns of one length", "data")
    values, unreadable = _numbers(columns, options.decimal, table.delimiter)
    table = replace(table, kind="table")
    return Responses([column.name for column in columns], values, table, options, unreadable)


def _from_wide_frame(frame: Any, names: Sequence[str], options: ReadingOptions) -> Responses:
    """A frame with more columns than a table may have. Only its labels become one."""
    keys = {name_of(key): key for key in frame.columns}
    _refuse_repeats([*names])
    if absent := [name for name in names if name not in keys]:
        raise DataError(f"no column is named {quoted(absent[0])}", "value")
    wanted = set(names)
    others = [key for name, key in keys.items() if name not in wanted][: MAX_COLUMNS - _SOME]
    needed = [keys[name] for name in options.column_names if name in keys and name not in wanted]
    labels = list(dict.fromkeys([*needed, *others]))[: MAX_COLUMNS - _SOME]
    table = table_from(frame[[*labels, *(keys[name] for name in names[:_SOME])]], options)
    if len(table.columns[0]) != len(frame):
        raise DataError(
            "some rows are totals or remarks, and not observations; remove them", "data"
        )
    table = replace(table, columns=tuple(c for c in table.columns if c.name not in wanted))
    values, unreadable = _matrix(frame[[keys[name] for name in names]], names, options)
    return Responses(names, values, table, options, unreadable)


def _from_matrix(matrix: Any, value: Any, given: Mapping[str, Any]) -> tuple[Responses, list[str]]:
    """The responses, and the name of the column of strata if there is one."""
    if value is not None or len(matrix.shape) != 2 or not all(matrix.shape):
        raise DataError(
            "with a label for each row, the data must be a matrix with a column for each "
            f"response, and no {option('value')}",
            "data",
        )
    names = [name_of(key) for key in matrix.columns] if is_frame(matrix) else range(matrix.shape[1])
    _refuse_repeats(list(map(str, names)))
    roles = {role: role for role in _ROLES if given.get(role) is not None}
    if "group" not in roles:
        raise DataError(f"a matrix needs {option('group')}: the group of each row", "group")
    if taken := [role for role in roles if role in names]:
        raise DataError(
            f"a response is named {quoted(taken[0])}; leave it out or rename it", "data"
        )
    table = ColumnTable(tuple(_labels(matrix, role, given[role]) for role in roles))
    options = checked_options(**{**given, **roles})
    values, unreadable = _matrix(matrix, names, options)
    return Responses(names, values, table, options, unreadable), ["by"] if "by" in roles else []


def _labels(matrix: Any, role: str, labels: Any) -> Column:
    """A series is matched to the rows of a frame by its index."""
    if isinstance(labels, str) or not isinstance(labels, Sized) or len(labels) != len(matrix):
        raise DataError(
            f"{option(role)} must have a label for each of the {len(matrix):,} rows of the matrix, "
            "whose columns are the responses",
            role,
        )
    index = getattr(matrix, "index", None)
    series: Any = labels
    if index is not None and is_pandas_series(series) and not series.index.equals(index):
        if not (series.index.is_unique and index.isin(series.index).all()):
            raise DataError(f"the index of {option(role)} is not that of the frame", role)
        series = series.loc[index]
    return column_from(role, series)


def _matrix(
    matrix: Any, names: Sequence[Any], options: ReadingOptions
) -> tuple[NDArray[np.float64], dict[int, str]]:
    """Plain numbers are taken all at once, and anything else a column at a time."""
    kinds = set(map(str, matrix.dtypes)) if is_frame(matrix) else {str(matrix.dtype)}
    are_plain = all(kind.startswith(("float64", "int")) and kind.islower() for kind in kinds)
    if are_plain and not np.ma.isMaskedArray(matrix):
        values = np.asarray(matrix, np.float64).T
        infinite = np.flatnonzero(np.isinf(values).any(axis=1)).tolist()
        return values, dict.fromkeys(infinite, "a value is infinite; correct it or mark it NaN")
    each = (matrix[key] for key in matrix.columns) if is_frame(matrix) else matrix.T
    columns = [column_from(name, items) for name, items in zip(names, each, strict=True)]
    return _numbers(columns, options.decimal, None)


def _numbers(
    columns: Sequence[Column], decimal: str | None, delimiter: str | None
) -> tuple[NDArray[np.float64], dict[int, str]]:
    values, unreadable = np.full((len(columns), len(columns[0])), np.nan), {}
    for place, column in enumerate(columns):
        try:
            mark = decimal or detect_decimal_mark([column], delimiter)[0]
            values[place] = read_numbers(column, mark)
        except DataError as refusal:
            unreadable[place] = str(refusal)
    return values, unreadable


def _refuse_repeats(names: list[str]) -> None:
    if repeated := repeated_among(names):
        raise DataError(f"more than one response is named {listed(repeated)}", "value")
