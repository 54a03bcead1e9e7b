"""Decides a table's layout, and describes it so that it can be read without another guess."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.columns import Column, ColumnTable, names_of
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
    name_columns,
    numbers_rows,
    numbers_units,
    rises,
    rises_evenly,
    with_role,
)
from cvtables.samples.detect.long import detect_long
from cvtables.samples.detect.margins import total_columns, with_groups_marked
from cvtables.samples.detect.names import (
    UNITS,
    Role,
    has_word,
    read_as_groups,
    role_of,
    shared_words,
)
from cvtables.samples.detect.orientation import both_readings, detect_orientation, note_on_rows
from cvtables.samples.detect.repeats import notes_on_repeats
from cvtables.samples.detect.rows import detect_rows
from cvtables.samples.detect.summary import detect_summary
from cvtables.samples.detect.summary_shapes import looks_like_summary
from cvtables.samples.detect.wide import (
    detect_wide,
    labels_or_remarks,
    possible_groups,
    wide_advice,
)
from cvtables.samples.detect.writing import detect_decimal_mark
from cvtables.samples.layouts import Description, Layout, SummaryLayout
from cvtables.samples.options import ReadingOptions, together

# A column with this many times fewer distinct values than another is unlike it in kind.
_FEWER_VALUES = 3
# Codes that repeat this often outweigh a header that reads as names of groups.
_ROWS_A_CODE = 3


def describe(table: ColumnTable, options: ReadingOptions) -> Description:
    """The explicit description of a table, from the options and from what the table shows."""
    whole, units = table, table.find_all(options.unit, "unit")
    table = _without_units(table, units, options)
    if table.kind == "table":
        aside = labels_or_remarks(table.columns)
        table = with_groups_marked(table, [c for c in table.columns if c not in aside], options)
    kind = _kind_of_layout(table, options)
    if kind != "wide" and not table.is_rectangular:
        lengths = [len(column) for column in table.columns]
        message = f"the columns differ in length, from {min(lengths)} to {max(lengths)}"
        raise DataError(message, "data")
    if options.spread is not None and kind != "summary":
        raise DataError(f"{option('spread')} is for {option('layout', 'summary')}", "data")
    layout = _detect_columns(kind, table, options)
    notes = [*table.notes, *layout.notes]
    was_guessed = options.layout is None and not options.columns and not options.block
    if options.layout in ("wide", "rows") and not options.columns and _is_summary(table, options):
        advice = f"if so, give {option('layout', 'summary')}"
        notes.append(f"The values look like means, spreads and sizes, not observations; {advice}.")
    elif kind == "wide" and table.kind == "table" and was_guessed:
        notes += note_on_rows(table, layout.number_columns)
    decimal = options.decimal
    if decimal is None:
        decimal, on_mark = detect_decimal_mark(layout.number_columns, table.delimiter)
        notes += on_mark

    unit_names = name_columns(units, "unit")[0]
    if units and (isinstance(layout, SummaryLayout) or not whole.is_rectangular):
        raise DataError(f"{option('unit')} needs a table of observations", "unit")
    if not isinstance(layout, SummaryLayout):
        notes += notes_on_repeats(table, layout, units)
    return Description(
        table, layout, decimal, tuple(notes), options.order, options.drop_incomplete, unit_names
    )


def _without_units(table: ColumnTable, units: list[Column], options: ReadingOptions) -> ColumnTable:
    """The table without the columns of units, unless they are needed as groups or blocks too."""
    if not units:
        return table
    values = [table.find(options.value, "value"), *table.find_all(options.columns, "columns")]
    if any(column in values for column in units):
        raise DataError(f"{option('unit')} names a column of values", "unit")
    needed = [*table.find_all(options.group, "group"), table.find(options.block, "block")]
    others = [column for column in table.columns if column not in (*units, *needed)]
    may_be_blocks = options.blocked and options.block is None and not with_role(others, Role.BLOCK)
    unneeded = [column for column in units if column not in needed and not may_be_blocks]
    columns = tuple(column for column in table.columns if column not in unneeded)
    return replace(table, columns=columns, kind="table" if table.kind == "mapping" else table.kind)


@dataclass(frozen=True)
class _Evidence:
    """What the options and the table say of its layout."""

    table: ColumnTable
    options: ReadingOptions

    def is_a_groupby(self) -> bool:
        options = self.options
        if self.table.grouped_by and (
            options.layout not in (None, "long") or options.group or options.columns
        ):
            message = "a groupby names its own groups, and is read as a long table"
            raise DataError(f"{message}; choose its column with {option('value')}", "data")
        return bool(self.table.grouped_by)

    def rows_are_its_items(self) -> bool:
        """The items of a list are its rows, and they have been made columns already."""
        return self.options.layout == "rows" and self.table.kind in ("list", "array")

    def holds_summaries(self) -> bool:
        return self.options.spread is not None or _is_summary(self.table, self.options)

    def keys_name_groups(self) -> bool:
        """For a mapping or a list, unless its keys are such as "value" and "group"."""
        if self.table.kind == "table" or self.options.group:
            return False
        roles = [role_of(column.name) for column in self.table.columns]
        return not any(
            role in (Role.GROUP, Role.FACTOR) and (Role.VALUE in roles or holds_words(column))
            for role, column in zip(roles, self.table.columns, strict=True)
        )

    def named_groups_have_replicates(self) -> bool:
        """The groups that the user has named are rows, each with several values."""
        table, options = self.table, self.options
        if not options.group or self.chosen:
            return bool(options.group)
        if options.block is not None or not table.is_rectangular:
            return False
        named = table.find_all(options.group, "group")
        others = [column for column in table.columns if column not in named]
        if len(measurements(others)) < 2:
            return False
        labelled = replace(table, columns=(*(replace(c, is_index=True) for c in named), *others))
        try:
            return detect_orientation(labelled, []) == "rows"
        except DataError:  # the long reading will ask for the column of values
            return False

    @cached_property
    def chosen(self) -> list[Column]:
        """The columns that the user has named as those of values."""
        return self.table.find_all(self.options.columns, "columns")

    @cached_property
    def orientation(self) -> str | None:
        """What the headings and the row labels show, if anything."""
        if self.options.block is not None or not self.table.is_rectangular:
            return None
        return detect_orientation(self.table, self.chosen)


# The first line whose evidence holds gives the layout. The options come first, so that nothing is
# guessed which the user has said. Evidence that allows two readings raises a refusal.
_LAYOUTS: tuple[tuple[Callable[[_Evidence], object], str], ...] = (
    (lambda it: it.is_a_groupby(),                         "long"),
    (lambda it: it.rows_are_its_items(),                   "wide"),
    (lambda it: it.options.layout == "long",               "long"),
    (lambda it: it.options.layout == "wide",               "wide"),
    (lambda it: it.options.layout == "rows",               "rows"),
    (lambda it: it.options.layout == "summary",            "summary"),
    (lambda it: it.holds_summaries(),                      "summary"),
    (lambda it: it.options.value is not None,              "long"),
    (lambda it: it.keys_name_groups(),                     "wide"),
    (lambda it: it.named_groups_have_replicates(),         "rows"),
    (lambda it: it.options.group,                          "long"),
    (lambda it: it.orientation == "rows",                  "rows"),
    (lambda it: it.orientation == "wide",                  "wide"),
    (lambda it: it.chosen,                                 "wide"),
    (lambda it: it.table.kind != "table",                  "long"),
    (lambda it: _numbers_are_groups(it.table, it.options), "wide"),
)  # fmt: skip


def _kind_of_layout(table: ColumnTable, options: ReadingOptions) -> str:
    """One of "long", "wide", "rows" and "summary"."""
    evidence = _Evidence(table, options)
    return next((kind for holds, kind in _LAYOUTS if holds(evidence)), "long")


def _detect_columns(kind: str, table: ColumnTable, options: ReadingOptions) -> Layout:
    if kind == "long":
        return detect_long(table, options)
    if kind == "wide":
        return detect_wide(table, options)
    return detect_rows(table, options) if kind == "rows" else detect_summary(table, options)


def _is_summary(table: ColumnTable, options: ReadingOptions) -> bool:
    return table.is_rectangular and looks_like_summary(table, options)


def _numbers_are_groups(table: ColumnTable, options: ReadingOptions) -> bool:
    """Whether several columns of numbers are groups, and not values beside codes and row labels.

    Where they could be either, the refusal gives the options for each reading.
    """
    block = table.find(options.block, "block")
    columns = [column for column in table.columns if column is not block]
    if len(measurements(columns)) < 2 or with_role(columns, Role.GROUP, Role.VALUE):
        return False
    aside = labels_or_remarks(columns)
    numeric = measurements([column for column in columns if column not in aside])
    numeric = numeric[: len(numeric) - len(total_columns(numeric))]
    named_as_groups = (
        table.headed
        and read_as_groups([column.name for column in numeric])
        and not any(_codes_beside_measurements(c, numeric, _ROWS_A_CODE) for c in numeric)
    )
    if not named_as_groups and any(_is_design_factor(column, numeric) for column in columns):
        return False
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
        return True
    if len(numeric) == 2 and len(unexplained) == 1 and any(map(numbers_units, numeric)):
        return False  # as in "taster, brand, mark"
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
    return [alone_is_whole, alone_is_even, in_series].count(True) >= 2
