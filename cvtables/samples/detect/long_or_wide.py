"""Whether several columns of numbers are groups, or values beside codes and row labels."""

from collections.abc import Sequence
from dataclasses import replace

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.columns import Column, ColumnTable, names_of
from cvtables.samples.detect.column_names import Role, has_word, read_as_groups, shared_words
from cvtables.samples.detect.column_types import (
    ROW_LABELS,
    column_role,
    counts_up,
    has_fractions,
    holds_words,
    is_categorical,
    is_factor,
    is_patterned,
    like_codes,
    measurements,
    most_have_fractions,
    numbers_rows,
    numbers_units,
    rises,
    rises_evenly,
    with_role,
)
from cvtables.samples.detect.orientation import both_readings
from cvtables.samples.detect.totals import total_columns
from cvtables.samples.detect.vocabulary import UNITS
from cvtables.samples.detect.wide import (
    labels_or_remarks,
    possible_groups,
    wide_advice,
)
from cvtables.samples.options import ReadingOptions, together

# A column with this many times fewer distinct values than another is unlike it in kind.
_FEWER_VALUES = 3
# Codes that repeat this often outweigh a header that reads as names of groups.
_ROWS_A_CODE = 3


def long_or_wide(table: ColumnTable, options: ReadingOptions) -> str:
    """The layout "long" or "wide", or a refusal that gives the options for each reading."""
    block = table.find(options.block, "block")
    columns = [column for column in table.columns if column is not block]
    if len(measurements(columns)) < 2 or with_role(columns, Role.GROUP, Role.VALUE):
        return "long"
    aside = labels_or_remarks(columns)
    numeric = measurements([column for column in columns if column not in aside])
    numeric = numeric[: len(numeric) - len(total_columns(numeric))]
    named_as_groups = (
        table.headed
        and read_as_groups([column.name for column in numeric])
        and not any(_codes_beside_measurements(c, numeric, _ROWS_A_CODE) for c in numeric)
    )
    if not named_as_groups and any(_is_design_factor(column, numeric) for column in columns):
        return "long"
    # The wide reading has its own message for a column without a name.
    totals = total_columns([column for column in columns if column not in aside])
    others = [c for c in columns if c.count and c not in (*numeric, *totals)]
    unexplained = [
        column
        for column in others
        if (column.name or column is columns[0])
        and not (column in aside and _only_labels_rows(column, named_as_groups, options.blocked))
    ]
    if named_as_groups:  # a control among the names does not speak for the first column
        in_series = shared_words([column.name for column in numeric]) is not None
        first = [] if in_series else with_role(numeric[:1], None, Role.FACTOR)
        suspects = [column for column in first if _may_label_rows(column, numeric[1:])]
    else:
        suspects = [column for column in numeric if _is_suspect(column, numeric)]
    if not unexplained and not suspects:
        return "wide"
    if len(numeric) == 2 and len(unexplained) == 1 and any(map(numbers_units, numeric)):
        return "long"  # as in "taster, brand, mark"
    if unexplained == columns[:1] and unexplained[0] in aside and not unexplained[0].repeats:
        raise both_readings(table, unexplained, numeric)
    raise _cannot_tell(replace(table, columns=tuple(columns)), suspects)


def _cannot_tell(table: ColumnTable, suspects: list[Column]) -> DataError:
    """The refusal of a table that may be long or wide. `suspects` may hold codes or row labels."""
    groups = possible_groups(table.columns)
    long = f"{option('value')} and {option('group')}"
    if len(table.columns) == 2 and len(suspects) == 1 and suspects[0].repeats:
        values = next(column for column in table.columns if column is not suspects[0])
        long = together(value=values.name, group=suspects[0].name)
    readings = [f"{long} if each row is an observation"]
    if len(groups) > 2 and len(suspects) == 1 and not suspects[0].repeats:
        others = [column for column in groups if column not in suspects]
        readings.append(f"{wide_advice(table, others)} if {names_of(suspects)} labels the rows")
    if any(holds_words(column) and like_codes(column) for column in table.columns):
        groups = [column for column in groups if column not in suspects]
    if len(groups) > 1:
        readings.append(f"{wide_advice(table, groups)} if each of {names_of(groups)} is a group")
    message = f"cannot tell how the columns {names_of(table.columns)} are laid out"
    return DataError(f"{message}; give {', or '.join(readings)}", "data")


def _is_design_factor(column: Column, numeric: Sequence[Column]) -> bool:
    """A column of numbers called "drug" may be a group with ties, so its name is not enough."""
    if not is_factor(column):
        return False
    if not column.is_numeric or (is_categorical(column) and column not in numeric):
        return True
    return is_patterned(column) and not all(map(like_codes, numeric))


def _only_labels_rows(column: Column, named_as_groups: bool, blocked: bool) -> bool:
    """Whether a column of labels beside several of numbers is surely not a column of groups."""
    role = column_role(column)
    if role in ROW_LABELS:
        return named_as_groups or not column.repeats
    if (column.is_numeric or has_word(column.name, UNITS)) and not column.repeats:
        return True
    return role is Role.REMARK or (blocked and role is None and not column.repeats)


def _codes_beside_measurements(column: Column, numeric: Sequence[Column], rows_a_code: int) -> bool:
    """Whether whole numbers, in runs or a cycle, stand beside the only column with fractions."""
    return (
        len(numeric) == 2
        and 2 <= column.distinct_count <= column.count / rows_a_code
        and is_patterned(column)
        and [has_fractions(c) for c in numeric] == [c is not column for c in numeric]
    )


def _is_suspect(column: Column, numeric: Sequence[Column]) -> bool:
    """Whether a column of numbers may hold group codes or row labels, not measurements."""
    others = [other for other in numeric if other is not column]
    if _codes_beside_measurements(column, numeric, 1):
        return True
    if counts_up(column):
        return not all(map(counts_up, others))
    if column is numeric[0] and _may_label_rows(column, others):
        return True
    if not like_codes(column) or any(other.count > column.count + 1 for other in others):
        return False
    if len(others) == 1 and set(column.cells) != set(others[0].cells):
        return True
    most = max((other.distinct_count for other in others), default=0)
    return is_patterned(column) or most >= _FEWER_VALUES * column.distinct_count


def _may_label_rows(first: Column, others: Sequence[Column]) -> bool:
    """Whether the first column rises as times or doses do, and the others are of another kind."""
    if len(others) < 2 or len(first) < 3 or not rises(first):
        return False
    alone_is_whole = not has_fractions(first) and most_have_fractions(others)
    alone_is_even = (rises_evenly(first) or numbers_rows(first)) and not any(
        map(rises_evenly, others)
    )
    in_series = shared_words([column.name for column in others]) is not None
    return alone_is_whole + alone_is_even + in_series >= 2
