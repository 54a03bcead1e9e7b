"""Finds the groups of a table with one column a group."""

import re
from collections.abc import Sequence

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import option, quoted
from cvtables.samples.columns import Column, ColumnTable, approximate_numbers, names_of
from cvtables.samples.detect.column_types import (
    ROW_LABELS,
    column_role,
    counts_up,
    has_fractions,
    holds_words,
    is_patterned,
    most_have_fractions,
    name_columns,
    note_unused,
    numbers_rows,
    rises,
    with_role,
)
from cvtables.samples.detect.margins import total_columns
from cvtables.samples.detect.names import TREATMENTS, UNITS, Role, has_word, shared_words
from cvtables.samples.layouts import WideLayout
from cvtables.samples.options import ReadingOptions, together

_COUNTED = UNITS | {"trial", "experiment", "measurement", "reading"}
_AMOUNT = re.compile(r"\W{0,2}\d[\d.,]*+ ?\D{0,5}")
# Unlike "day" or "field", these never name a group.
_SUBJECTS = re.compile(
    r"(block|subj|subject|participant|patient|person|judge|rater)([\s_.-]*(id|no\.?|nr|number|#))?"
    r"|(.*[\s_.-])?id|unnamed: \d+",
    re.IGNORECASE,
)


def detect_wide(table: ColumnTable, options: ReadingOptions) -> WideLayout:
    block = table.find(options.block, "block")
    columns = [column for column in table.columns if column is not block]
    groups = table.find_all(options.columns, "columns")
    if block in groups:
        raise DataError(f"{option('block')} names one of the {option('columns')}", "block")
    if table.kind == "table":
        aside = _set_aside(columns)
    else:  # the keys of a mapping are its groups, whatever they are called
        aside = [column for column in columns if len(columns) > 2 and names_subjects(column)]
    if not groups:
        groups = [column for column in columns if column not in aside]
        _refuse_other_columns(groups, table)
    unused = [column for column in columns if column not in groups]
    blocks = [block] if block else []
    notes = []
    if options.blocked and block is None:
        blocks = _detect_row_labels([column for column in unused if column in aside])
    if table.kind == "table" and not options.columns and groups and _may_number_rows(groups):
        others = option("columns", [column.name for column in groups[1:]])
        notes.append(f"Took {quoted(groups[0].name)} as a group; if it labels rows, give {others}.")
    notes += note_unused([column for column in unused if column not in blocks])
    block_names, on_names = name_columns(blocks, "block")
    return WideLayout(tuple(groups), options.blocked, block_names, (*notes, *on_names))


def wide_advice(table: ColumnTable, groups: Sequence[Column]) -> str:
    """The options that read just these columns as the groups."""
    aside = _set_aside(list(table.columns))
    if list(groups) == [column for column in table.columns if column not in aside]:
        return together(layout="wide")
    return together(layout="wide", columns=[column.name for column in groups])


def possible_groups(columns: Sequence[Column]) -> list[Column]:
    """The columns that would be the groups of a wide table, apart from any of words."""
    aside = _set_aside(list(columns))
    return [column for column in columns if column not in aside and not is_all_words(column)]


def names_subjects(column: Column) -> bool:
    """Whether a column surely labels the rows, wherever it stands."""
    if column.is_index or _SUBJECTS.fullmatch(column.name):
        return True
    return column_role(column) in ROW_LABELS and holds_words(column)


def labels_or_remarks(columns: Sequence[Column]) -> list[Column]:
    """Those of a wide table's columns that describe its rows, and so are not groups."""
    first = next((column for column in columns if not column.is_index), None)
    aside = [column for column in columns if _stands_aside(column, first=column is first)]
    rest = [column for column in columns if column not in aside]
    if len(rest) > 2 and _surely_numbers_rows(rest[0], rest[1:]):
        return [*aside, rest[0]]
    if (
        len(rest) > 2
        and has_word(rest[-1].name, UNITS)
        and _surely_numbers_rows(rest[-1], rest[:-1])
    ):
        return [*aside, rest[-1]]
    return aside


def _set_aside(columns: list[Column]) -> list[Column]:
    aside = labels_or_remarks(columns)
    return aside + total_columns([column for column in columns if column not in aside])


def _stands_aside(column: Column, *, first: bool) -> bool:
    if column.is_index:
        return True
    if not column.name and not first:
        return not column.number_count
    if column_role(column) is Role.REMARK or (first and is_all_words(column)):
        return True
    if column_role(column) not in ROW_LABELS:
        return False
    if not column.name or names_subjects(column) or counts_up(column):
        return True
    if not first:
        return False
    with np.errstate(all="ignore"):
        return is_patterned(column) or bool((np.diff(approximate_numbers(column)) >= 0).all())


def is_all_words(column: Column) -> bool:
    """Whether a column is all text, and not of numbers with a unit or a sign of currency."""
    if column.number_count or not column.text_count:
        return False
    return not any(_AMOUNT.fullmatch(str(cell)) for cell in column.cells)


def _surely_numbers_rows(column: Column, others: list[Column]) -> bool:
    """Whether the column numbers the rows, as in "Item, Group 1, Group 2"."""
    names = [other.name for other in others]
    if len(column) < 3 or column_role(column) is Role.GROUP_NAME or has_fractions(column):
        return False
    if shared_words([column.name, *names]) is not None:
        return False
    series = shared_words(names)
    if has_word(column.name, _COUNTED) and not any(has_word(name, _COUNTED) for name in names):
        stands_out = rises(column) and most_have_fractions(others)
        return numbers_rows(column) or stands_out or not TREATMENTS.isdisjoint(series or ())
    return series is not None and numbers_rows(column)


def _may_number_rows(columns: list[Column]) -> bool:
    if len(columns) < 3 or all(counts_up(column, 2) for column in columns[1:]):
        return False
    stands_out = len(columns[0]) > 3 and not any(map(rises, columns[1:]))
    return counts_up(columns[0]) or (stands_out and numbers_rows(columns[0]))


def _refuse_other_columns(groups: list[Column], table: ColumnTable) -> None:
    """Refuses a column that cannot be a group, since it has no name or no numbers."""
    if table.kind != "table":
        return
    for column in groups:
        if not column.name:
            cell = column.cite(column.first_row(column.number_cells))
            raise DataError(f"{cell} belongs to no group; name the column or delete it", "group")
    numeric = [column for column in groups if not is_all_words(column)]
    if 2 <= len(numeric) < len(groups):
        column = next(column for column in groups if column not in numeric)
        raise DataError(
            f"{column.cite(column.first_row(column.text_cells))} is not a number; to compare only "
            f"the columns of numbers, give {wide_advice(table, numeric)}",
            "value",
        )


def _detect_row_labels(columns: list[Column]) -> list[Column]:
    """The columns that name the blocks. Without any, the rows are numbered."""
    full = [column for column in columns if 2 * column.count > len(column) or column.name]
    index = [column for column in full if column.is_index]
    if len(index) > 1:
        return index
    labels = with_role(full, Role.BLOCK) or with_role(full, Role.IDENTIFIER, None) or index
    if len(labels) > 1 and any(column.repeats for column in labels):
        message = f"any of {names_of(labels)} may hold the blocks; name one with {option('block')}"
        raise DataError(message, "block")
    return labels[:1]
