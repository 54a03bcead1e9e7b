"""Finds the names and the replicates in a table with one row a group."""

from collections.abc import Sequence

from cvtables.errors import DataError
from cvtables.messages import listed, option, quoted
from cvtables.samples.columns import Column, ColumnTable, names_of
from cvtables.samples.detect.column_types import (
    ROW_LABELS,
    column_role,
    has_fractions,
    holds_words,
    is_categorical,
    most_have_fractions,
    name_columns,
    note_unused,
    numbers_rows,
    rises,
    tell_rows_apart,
)
from cvtables.samples.detect.margins import total_columns
from cvtables.samples.detect.names import (
    CONTROLS,
    REPLICATES,
    TREATMENTS,
    UNITS,
    Role,
    has_word,
    is_no_name,
    shared_words,
)
from cvtables.samples.layouts import RowsLayout
from cvtables.samples.options import ReadingOptions, together

# Columns of labels come first, and there are never many.
_MOST_LABEL_COLUMNS = 5


def detect_rows(table: ColumnTable, options: ReadingOptions) -> RowsLayout:
    names = table.find_all(options.group, "group")
    replicates = table.find_all(options.columns, "columns")
    if set(names) & set(replicates):
        message = f"{option('group')} and {option('columns')} must name different columns"
        raise DataError(message, "group")
    if replicates:
        labels = [column for column in table.columns if column not in replicates]
        labels = [column for column in labels if _may_name_rows(column, table)]
    else:
        labels, replicates = split_columns(table, names)
        _refuse_doubtful_first_column(table, labels, replicates)
    if not replicates:
        raise DataError(f"none of the columns {names_of(table.columns)} holds values", "value")
    notes = []
    if not names:
        names = _detect_names(row_labels(labels), table)
    if names and not tell_rows_apart(names):
        notes.append("Rows of the same name were taken as one group.")
    notes += note_unused([c for c in table.columns if c not in (*names, *replicates)])
    groups, on_names = name_columns(names, "group")
    return RowsLayout(groups, tuple(replicates), options.blocked, (*notes, *on_names))


def split_columns(
    table: ColumnTable, named: Sequence[Column] = ()
) -> tuple[list[Column], list[Column]]:
    """The columns that label the rows, most often at the left, and the columns of values."""
    columns = [c for c in table.columns if c not in named and column_role(c) is not Role.REMARK]
    start = 0
    while start < len(columns) and _is_label(columns[start], first=not start and not named):
        start += 1
    values = columns[start:]
    last = []
    while values and not values[-1].number_count and values[-1].text_count == len(values[-1]):
        last = [values.pop()]  # the labels, if there are no others; else remarks or letters
    labels = [*named, *columns[:start]]
    values = values[: len(values) - len(total_columns(values))]
    values = _up_to_last_replicate(values)
    # In "dose, Rep 1, Rep 2" only the names show where the values begin.
    for skipped in range(min(_MOST_LABEL_COLUMNS, len(values) - 2) + 1):
        if shared_words([column.name for column in values[skipped:]]) is not None:
            leading = values[:skipped]
            if all(c.name and not has_word(c.name, CONTROLS | REPLICATES) for c in leading):
                return [*labels, *leading] or last, values[skipped:]
    if not labels and not last and len(values) > 2 and _is_numeric_label(values[0]):
        return values[:1], values[1:]
    return labels or last, values


def _up_to_last_replicate(columns: list[Column]) -> list[Column]:
    """Columns that follow "Rep 1, Rep 2" under other names are not further replicates."""
    places = [place for place, column in enumerate(columns) if has_word(column.name, REPLICATES)]
    in_series = shared_words([columns[place].name for place in places]) is not None
    return columns[: places[-1] + 1] if in_series else columns


def row_labels(labels: Sequence[Column]) -> list[Column]:
    """The columns of labels, without the numbers of the rows if there is something better."""
    better = [
        column
        for column in labels
        if not (column_role(column) is Role.IDENTIFIER and numbers_rows(column))
        and column.distinct_count > 1
    ]
    return better or list(labels[:1])


def rows_advice(names: Sequence[Column]) -> str:
    """The options that read each row as a group with these names."""
    if len(names) > 1 and not all(column.is_index for column in names):
        return together(layout="rows", group=[column.name for column in names])
    return together(layout="rows")


def _is_label(column: Column, *, first: bool) -> bool:
    if column.is_index or holds_words(column):
        return True
    return first and (is_no_name(column.name) or (is_categorical(column) and not column.repeats))


def _is_numeric_label(column: Column) -> bool:
    """Whether the first column's numbers name the rows, as doses do."""
    says_so = has_word(column.name, TREATMENTS | UNITS) or column_role(column) in ROW_LABELS
    has_control = any(isinstance(c, str) and has_word(c, CONTROLS) for c in column.cells[:2])
    return not column.repeats and (says_so or has_control)


def _may_name_rows(column: Column, table: ColumnTable) -> bool:
    """Whether a column that the user did not choose for values could name the rows."""
    if column in split_columns(table)[0]:
        return True
    first = column is table.columns[0]
    return first and not column.repeats and not has_fractions(column)


def _refuse_doubtful_first_column(
    table: ColumnTable, labels: list[Column], values: list[Column]
) -> None:
    """Rising whole numbers before measurements may be doses, or the first replicate."""
    if labels or len(values) < 3:
        return
    first, others = values[0], values[1:]
    in_series = table.headed and shared_words([column.name for column in values]) is not None
    if in_series or has_fractions(first) or not rises(first):
        return
    if table.headed or most_have_fractions(others):
        everything = [column.name for column in values]
        raise DataError(
            f"the column {quoted(first.name)} ({listed(first.cells)}) may name the rows or hold "
            f"values; give {together(layout='rows', group=first.name)} if it names them, or "
            f"{together(layout='rows', columns=everything)} if not",
            "group",
        )


def _detect_names(labels: list[Column], table: ColumnTable) -> list[Column]:
    if not labels:
        own = table.row_numbers
        return [own] if own is not None and not own.repeats else []
    if len(labels) == 1 or all(column.is_index for column in labels):
        return labels
    raise DataError(
        f"any of {names_of(labels)} may name the groups; choose one with {option('group')}, or "
        f"give {rows_advice(labels)} to compare their cells",
        "group",
    )
