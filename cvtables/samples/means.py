"""Reads the means of groups, where neither observations nor spreads are at hand."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed, quoted
from cvtables.samples.cells import as_cell, label
from cvtables.samples.columns import ColumnTable
from cvtables.samples.detect.decimal_mark import detect_decimal_mark
from cvtables.samples.detect.means import detect_means
from cvtables.samples.formats.files import is_file
from cvtables.samples.formats.frames import is_frame, is_sequence
from cvtables.samples.formats.objects import from_mapping, numbered
from cvtables.samples.layouts.numbers import read_numbers
from cvtables.samples.limits import check_groups
from cvtables.samples.options import Names, checked_options
from cvtables.samples.sources import table_from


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
    options = checked_options(
        value=value, group=group, sheet=sheet, encoding=encoding, decimal=decimal, header=header
    )
    if is_file(source) or is_frame(source):
        table = table_from(source, replace(options, layout="long"))
    else:
        table = _table_of_items(source)
    columns, names = detect_means(table, options)
    check_groups(len(names))
    mark = options.decimal or detect_decimal_mark(columns, table.delimiter)[0]
    means = np.concatenate([np.empty(0), *(read_numbers(column, mark) for column in columns)])
    # A row with neither name nor mean is as good as blank.
    kept = ~np.isnan(means) | np.array([name != "" for name in names], dtype=np.bool_)
    names, means = list(compress(names, kept)), means[kept]
    _check(names, means.tolist())
    return tuple(names), tuple(means.tolist())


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
    _refuse_repeats(names)
    for name, mean in zip(names, means, strict=True):
        if np.isnan(mean):
            raise DataError(f"the mean of {quoted(name)} is missing", "value")
    if len(names) < 2:
        raise DataError(f"comparisons need at least two means, not {len(names)}", "group")


def _refuse_repeats(names: list[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        message = f"more than one mean is given for {listed(repeated)}; give one row a group"
        raise DataError(message, "group")
