"""Finds the means and their names in a table of means alone."""

from collections.abc import Sequence

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.cells import label
from cvtables.samples.columns import Column, ColumnTable, names_of
from cvtables.samples.detect.column_names import Role, role_of
from cvtables.samples.options import ReadingOptions

_MEAN_NAMES = ("mean", "means", "average", "avg", "lsmean", "emmean")


def detect_means(table: ColumnTable, options: ReadingOptions) -> tuple[list[Column], list[str]]:
    """The columns that hold the means, laid end to end, and the name of each mean."""
    columns = list(table.columns)
    one_row = all(len(column) == 1 for column in columns)
    if one_row and not options.column_names and not _named_means(columns):
        return columns, [column.name for column in columns]
    labels = table.find_all(options.group, "group")
    means = table.find(options.value, "value")
    if means is None:
        means = _column_of_means([column for column in columns if column not in labels])
    labels = labels or _columns_of_names([column for column in columns if column is not means])
    if not labels:
        return [means], [str(row + 1) for row in range(len(means))]
    for column in labels:
        if len(column) != len(means):
            raise DataError(f"there are {len(column)} names but {len(means)} means", "data")
    parts = [[c.categories.get(cell) or label(cell) for cell in c.row_cells()] for c in labels]
    return [means], [":".join(row) for row in zip(*parts, strict=True)]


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
