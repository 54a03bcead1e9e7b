"""Whether the groups of a table of numbers are its columns or its rows.

The two look alike, so it is mostly the names that tell: the headings and the row labels.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, auto

from cvtables.errors import DataError
from cvtables.messages import listed, quoted
from cvtables.samples.cells import label
from cvtables.samples.columns import Column, ColumnTable, names_of
from cvtables.samples.detect.column_types import (
    column_role,
    has_fractions,
    holds_words,
    most_have_fractions,
    numbers_rows,
    rises,
    rises_evenly,
    tell_rows_apart,
    with_role,
)
from cvtables.samples.detect.names import (
    ALGORITHMS,
    CONTROLS,
    OCCASIONS,
    REPLICATES,
    TIMES,
    TREATMENTS,
    UNITS,
    Role,
    count_from_one,
    has_word,
    is_no_name,
    role_of,
    shared_words,
    words_of,
)
from cvtables.samples.detect.rows import row_labels, rows_advice, split_columns
from cvtables.samples.detect.wide import wide_advice
from cvtables.samples.limits import MAX_GROUPS
from cvtables.samples.options import together

_PEOPLE = re.compile(r"subj|participant|patient|person|judge|rater", re.IGNORECASE)
# One letter before a number, as in R1 or T1.
_REPLICATE_LETTERS = (["r"], ["rp"])
_UNIT_LETTERS = (["s"], ["b"], ["d"], ["m"], ["n"], ["u"], ["x"], ["y"], ["v"])
_TREATMENT_LETTERS = (["t"], ["g"])


class Hint(Flag):
    """What the names along one side of a table suggest that its columns, or its rows, are."""

    REPLICATES = auto()
    PERHAPS_REPLICATES = auto()
    NOTHING = auto()
    PERHAPS_GROUPS = auto()
    GROUPS = auto()


@dataclass(frozen=True)
class _Sides:
    """A table's columns of row `labels` and of `values`, and whether the user has `chosen`."""

    table: ColumnTable
    labels: list[Column]
    values: list[Column]
    chosen: bool

    def rows_are_blocks(self) -> bool:
        return any(_names_people(c) or has_word(c.name, REPLICATES) for c in self.labels)

    def only_letters(self) -> bool:
        """As in S1, S2 by R1, R2, which may as well be subjects by raters."""
        return is_no_name(self.labels[0].name) and not has_word(self.values[0].name, REPLICATES)

    def columns_were_chosen(self) -> bool:
        return self.chosen

    def rows_have_words(self) -> bool:
        return holds_words(self.labels[0])

    def not_over_time(self) -> bool:
        """Anything but named rows that are followed over times, such as Day 1 and Day 2."""
        are_times = all(has_word(column.name, TIMES) for column in self.values)
        return not (are_times and self.rows_have_words())

    def far_wider_than_long(self) -> bool:
        """Few tables have twice as many treatments as blocks."""
        in_series = shared_words([column.name for column in self.values]) is not None
        if in_series or self.table.heading or not self.rows_have_words():
            return False
        return len(self.values) >= 2 * len(self.labels[0]) and self.not_over_time()

    def not_a_pivot(self) -> bool:
        """A pivot says which variable the user put across."""
        return not self.table.heading

    def labels_are_an_index(self) -> bool:
        return all(column.is_index for column in self.labels)


_ANY = ~Hint(0)

# The first line that fits decides. If none does, the names have nothing to say.
_ORIENTATIONS: tuple[tuple[Hint, Hint, Callable[[_Sides], bool] | None, str], ...] = (
    # the headings say        the row labels say       and also                    outcome
    (Hint.REPLICATES,         _ANY,                    _Sides.rows_are_blocks,     "wide"),
    (Hint.REPLICATES,         Hint.REPLICATES,         None,                       "refuse"),
    (Hint.REPLICATES,         Hint.PERHAPS_REPLICATES, _Sides.only_letters,        "refuse"),
    (Hint.REPLICATES,         _ANY,                    None,                       "rows"),
    (Hint.PERHAPS_REPLICATES, Hint.GROUPS,             None,                       "rows"),
    (_ANY,                    _ANY,                    _Sides.columns_were_chosen, "wide"),
    (Hint.PERHAPS_REPLICATES, Hint.NOTHING,            _Sides.not_over_time,       "refuse"),
    (Hint.PERHAPS_REPLICATES, Hint.PERHAPS_GROUPS,     None,                       "refuse"),
    (Hint.NOTHING,            Hint.NOTHING,            _Sides.far_wider_than_long, "refuse"),
    (Hint.NOTHING,            Hint.PERHAPS_GROUPS,     None,                       "refuse"),
    (Hint.NOTHING,            Hint.GROUPS,             None,                       "refuse"),
    (Hint.PERHAPS_GROUPS,     Hint.GROUPS,             None,                       "refuse"),
    (Hint.GROUPS,             Hint.GROUPS,             _Sides.not_a_pivot,         "refuse"),
    (Hint.GROUPS,             _ANY,                    _Sides.rows_have_words,     "wide"),
    (_ANY,                    _ANY,                    _Sides.labels_are_an_index, "wide"),
)  # fmt: skip


def detect_orientation(table: ColumnTable, chosen: Sequence[Column]) -> str | None:
    """The layout, "rows" or "wide", where the names show it; None where they say nothing.

    `chosen` are the columns of values, if the user has named them. Names that point both ways, or
    only weakly to the rows, are refused.
    """
    labels, values = split_columns(table)
    values = list(chosen) or values
    labels = row_labels([column for column in labels if column not in values])
    if len(values) < 2 or len(values[0]) < 2 or any(map(holds_words, values)):
        return None
    if not chosen:
        named = with_role([c for c in table.columns if not c.is_index], Role.VALUE)
        if named and not _share_one_heading(values):
            return None
        _refuse_replicates_of_groups(values)
    across = _hint_of_headings(table, values)
    is_index = bool(labels) and all(column.is_index for column in labels)
    one_label = (len(labels) == 1 or is_index) and tell_rows_apart(labels)
    if not one_label or len(values[0]) > MAX_GROUPS:
        plainly_replicates = all(has_word(column.name, REPLICATES) for column in values)
        if plainly_replicates and not chosen and not any(map(_names_people, labels)):
            raise both_readings(table, labels, values)
        return None
    if not (across is Hint.REPLICATES or is_index or _may_be_labels(labels[0], values, across)):
        return None
    sides = _Sides(table, labels, values, bool(chosen))
    down = _hint_of_labels(labels)
    for headings, row_labels_say, condition, outcome in _ORIENTATIONS:
        if across in headings and down in row_labels_say and (not condition or condition(sides)):
            if outcome == "refuse":
                raise both_readings(table, labels, values)
            return outcome
    return None


def both_readings(table: ColumnTable, labels: list[Column], values: list[Column]) -> DataError:
    """The refusal of a table whose groups may be its rows or its columns."""
    rows = f"the rows ({listed(list(filter(None, _row_names(labels))))})" if labels else "the rows"
    return DataError(
        f"the groups may be {rows} or the columns ({names_of(values)}); give "
        f"{rows_advice(labels)} to compare the rows, or {wide_advice(table, values)} to compare "
        "the columns",
        "data",
    )


def note_on_rows(table: ColumnTable, groups: Sequence[Column]) -> list[str]:
    """For a table that was taken as wide: the other reading, if its rows have names."""
    labels = row_labels([column for column in split_columns(table)[0] if column not in groups])
    if len(labels) != 1 or labels[0].repeats or not holds_words(labels[0]):
        return []
    across = _hint_of_headings(table, groups)
    if across is not Hint.REPLICATES and _hint_of_labels(labels) is Hint.REPLICATES:
        return []
    first = quoted(next(cell for cell in labels[0].cells if cell != ""))
    advice = f"to compare the rows ({first}, ...), give {together(layout='rows')}"
    return [f"Took each column as a group; {advice}."]


def _may_be_labels(column: Column, values: Sequence[Column], across: Hint) -> bool:
    """A column of numbers is more often a group, unless it looks as doses or times do."""
    if holds_words(column) or is_no_name(column.name):
        return True
    if column.text_count:
        return _has_control(column)
    if across is Hint.GROUPS or any(has_word(other.name, TREATMENTS) for other in values):
        return False
    is_named = has_word(column.name, TREATMENTS)
    alone_is_whole = not has_fractions(column) and most_have_fractions(values)
    alone_rises = rises(column) and len(column) > 2 and not any(map(rises, values))
    stands_out = alone_is_whole or alone_rises or rises_evenly(column, 3)
    if across is not Hint.PERHAPS_REPLICATES:
        return is_named and rises(column) and len(column) > 2 and stands_out
    return is_named or stands_out or count_from_one([other.name for other in values])


def _refuse_replicates_of_groups(values: Sequence[Column]) -> None:
    """Refuses columns such as "A rep 1, A rep 2, B rep 1, B rep 2", which fit no layout."""
    names = [column.name for column in values]
    numbered = all(has_word(name, REPLICATES) and words_of(name)[-1].isdigit() for name in names)
    if numbered and len(names) > 2 and shared_words(names) is None:
        raise DataError(
            f"the columns {listed(names)} look like the replicates of several groups; put all the "
            "values of each group in one column, or in one row",
            "data",
        )


def _names_people(column: Column) -> bool:
    return column_role(column) is Role.BLOCK and _PEOPLE.match(column.name) is not None


def _hint_of_headings(table: ColumnTable, values: Sequence[Column]) -> Hint:
    if has_word(table.heading, TREATMENTS):
        return Hint.GROUPS
    if has_word(table.heading, REPLICATES):
        return Hint.REPLICATES
    if has_word(table.heading, UNITS):
        return Hint.PERHAPS_REPLICATES
    names = [column.name for column in values]
    if not table.headed:
        return Hint.NOTHING
    if _share_one_heading(values):
        return Hint.REPLICATES
    if count_from_one(names):
        return Hint.NOTHING if table.heading else Hint.PERHAPS_REPLICATES
    return _hint_of_names(names)


def _share_one_heading(values: Sequence[Column]) -> bool:
    """Whether only the first has a name, as below merged cells, though the others are as full."""
    first, *others = values
    are_full = len(others) > 1 and 2 * others[0].count > first.count
    return are_full and bool(first.name) and not any(column.name for column in others)


def _are_algorithms(names: Sequence[str]) -> bool:
    return sum(has_word(name, ALGORITHMS) for name in names) >= max(2, len(names) / 2)


def _hint_of_labels(labels: Sequence[Column]) -> Hint:
    names = [column.name for column in labels]
    if any(has_word(name, TREATMENTS) for name in names):
        return Hint.GROUPS
    if any(has_word(name, UNITS | REPLICATES) or role_of(name) is Role.BLOCK for name in names):
        return Hint.REPLICATES
    column = labels[0]
    row_names = [label(cell) for cell in column.cells[:MAX_GROUPS] if cell != ""]
    hint = _hint_of_names(row_names)
    if _has_control(column) or (hint is Hint.GROUPS and shared_words(row_names)):
        return Hint.GROUPS
    if _are_algorithms(row_names):
        return Hint.GROUPS
    is_identifier = role_of(column.name) is Role.IDENTIFIER and not is_no_name(column.name)
    if numbers_rows(column) or (is_identifier and words_of(column.name) != ["sample"]):
        return Hint.REPLICATES
    if role_of(column.name) is Role.FACTOR:
        return Hint.PERHAPS_GROUPS
    if is_identifier and hint is Hint.NOTHING:
        return Hint.PERHAPS_REPLICATES
    is_lettered = hint is Hint.PERHAPS_GROUPS and not shared_words(row_names)
    return Hint.NOTHING if is_lettered else hint


def _has_control(column: Column) -> bool:
    return any(
        isinstance(cell, str) and has_word(cell, CONTROLS) for cell in column.cells[:MAX_GROUPS]
    )


def _hint_of_names(names: Sequence[str]) -> Hint:
    """What the names of several columns, or of several rows, suggest by themselves."""
    shared = shared_words(names)
    if shared is None:
        has_control = any(
            has_word(name, CONTROLS) or role_of(name) is Role.GROUP_NAME for name in names
        )
        return Hint.GROUPS if has_control or _are_algorithms(names) else Hint.NOTHING
    if REPLICATES.intersection(shared) or shared in _REPLICATE_LETTERS:
        return Hint.REPLICATES
    if TREATMENTS.intersection(shared):
        return Hint.GROUPS
    if (UNITS | OCCASIONS).intersection(shared) or shared in _UNIT_LETTERS:
        return Hint.PERHAPS_REPLICATES
    is_lettered = not shared and all(len(name) == 1 and name.isalpha() for name in names)
    return Hint.PERHAPS_GROUPS if is_lettered or shared in _TREATMENT_LETTERS else Hint.NOTHING


def _row_names(labels: Sequence[Column]) -> list[str]:
    rows = zip(*(column.row_cells() for column in labels), strict=True)
    return list(dict.fromkeys(":".join(map(label, row)) for row in rows))
