"""Reads the means of groups, where neither observations nor spreads are at hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import listed, option, quoted
from cvtables.samples.cells import as_cell, label
from cvtables.samples.columns import Column, ColumnTable, names_of, read_numbers
from cvtables.samples.detect.names import Role, role_of
from cvtables.samples.detect.writing import detect_decimal_mark
from cvtables.samples.formats.files import is_file
from cvtables.samples.formats.objects import from_mapping, is_frame, is_sequence, numbered
from cvtables.samples.labels import declared_order, refuse_errors, repeated_among
from cvtables.samples.limits import check_groups
from cvtables.samples.options import Names, ReadingOptions, checked_options
from cvtables.samples.reading import table_from

_MEAN_NAMES = ("mean", "means", "average", "avg", "lsmean", "emmean")


@dataclass(frozen=True)
class NamedMeans:
    """The groups' `names` and their `means`. The other fields are as in `Samples`."""

    names: tuple[str, ...]
    means: NDArray[np.float64]
    levels: tuple[str, ...]
    ordered: bool
    notes: tuple[str, ...]


def read_means(
    source: Any,
    *,
    value: str | None = None,
    group: Names | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> tuple[tuple[str, ...], tuple[float, ...]]:
    """Read the names and the means of groups.

    Parameters
    ----------
    source : path, bytes, file, frame, series, mapping or list
        A table with a row for each group, or with one row of means below the names; a mapping of
        names to means; or a list of means.
    value : str, optional
        The column of means.
    group, sheet, encoding, decimal, header
        As in `read_data`.

    Returns
    -------
    names : tuple of str
        The groups' names, which are 1, 2, ... if the source has none.
    means : tuple of float
        Their means.

    Examples
    --------
    >>> from cvtables.samples import read_means
    >>> read_means(b"diet,mean\\nhay,4.25\\noats,5.3\\n")
    (('hay', 'oats'), (4.25, 5.3))
    """
    read = read_named_means(**locals())
    return read.names, tuple(read.means.tolist())


def read_named_means(source: Any, **given: object) -> NamedMeans:
    """As `read_means`, with the order that the source declares."""
    options = checked_options(**given)
    if is_file(source) or is_frame(source):
        table = table_from(source, replace(options, layout="long"))
    else:
        table = _table_of_items(source)
    columns, names, declared = _detect_means(table, options)
    check_groups(len(names))
    mark = options.decimal or detect_decimal_mark(columns, table.delimiter)[0]
    means = np.concatenate([np.empty(0), *(read_numbers(column, mark) for column in columns)])
    # A row with neither name nor mean is as good as blank.
    kept = ~np.isnan(means) | np.array([name != "" for name in names], dtype=np.bool_)
    names, means = list(compress(names, kept)), means[kept]
    _check(names, means.tolist())
    levels, ordered = declared_order(source)
    if table.levels:
        levels, ordered = table.levels, table.ordered
    if declared is not None:
        levels, ordered = tuple(declared.categories.values()), declared.ordered
    return NamedMeans(tuple(names), means, levels, ordered, table.notes)


def _table_of_items(source: Any) -> ColumnTable:
    if not isinstance(source, Mapping) and not is_sequence(source):
        message = f"cannot read means from a {type(source).__name__}"
        raise DataError(f"{message}; give a path, a mapping of names to means or a list", "data")
    # A pandas series has items too, named by its index.
    items = source if hasattr(source, "items") else numbered(source)
    columns = {key: item if is_sequence(item) else [item] for key, item in items.items()}
    if len(columns) < len(items):  # such an index may repeat a name
        _refuse_repeats([label(as_cell(key)) for key, _ in items.items()])
    return from_mapping(columns)


def _check(names: list[str], means: list[float]) -> None:
    if "" in names:
        raise DataError(f"mean number {names.index('') + 1} has no name", "group")
    refuse_errors(names, "group")
    _refuse_repeats(names)
    for name, mean in zip(names, means, strict=True):
        if np.isnan(mean):
            raise DataError(f"the mean of {quoted(name)} is missing", "value")
    if len(names) < 2:
        raise DataError(f"comparisons need at least two means, not {len(names)}", "group")


def _refuse_repeats(names: list[str]) -> None:
    if repeated := repeated_among(names):
        message = f"more than one mean is given for {listed(repeated)}; give one row a group"
        raise DataError(message, "group")


def _detect_means(
    table: ColumnTable, options: ReadingOptions
) -> tuple[list[Column], list[str], Column | None]:
    """The columns that hold the means, the name of each mean, and the one column of those names."""
    columns = list(table.columns)
    one_row = all(len(column) == 1 for column in columns)
    if one_row and not options.column_names and not _named_means(columns):
        return columns, [column.name for column in columns], None
    labels = table.find_all(options.group, "group")
    means = table.find(options.value, "value")
    if means is None:
        means = _column_of_means([column for column in columns if column not in labels])
    labels = labels or _columns_of_names([column for column in columns if column is not means])
    if not labels:
        return [means], [str(row + 1) for row in range(len(means))], None
    for column in labels:
        if len(column) != len(means):
            raise DataError(f"there are {len(column)} names but {len(means)} means", "data")
    parts = [[c.categories.get(cell) or label(cell) for cell in c.row_cells()] for c in labels]
    names = [":".join(row) for row in zip(*parts, strict=True)]
    return [means], names, labels[0] if len(labels) == 1 else None


def _named_means(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.name.casefold() in _MEAN_NAMES]


def _column_of_means(columns: list[Column]) -> Column:
    found = _named_means(columns) or [
        column
        for column in columns
        if column.is_numeric
        and not column.is_index
        and role_of(column.name) in (None, Role.VALUE, Role.TOTAL)
    ]
    if len(found) != 1:
        message = f"cannot tell which of {names_of(columns)} holds the means"
        raise DataError(f"{message}; name it with {option('value')}", "value")
    return found[0]


def _columns_of_names(columns: list[Column]) -> list[Column]:
    found = (
        [column for column in columns if role_of(column.name) in (Role.GROUP, Role.FACTOR)]
        or [column for column in columns if column.text_count]
        or columns
    )
    if len(found) > 1:
        message = f"cannot tell which of {names_of(found)} names the groups"
        raise DataError(f"{message}; name it with {option('group')}", "group")
    return found
