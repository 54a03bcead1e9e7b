"""Recognises a table of summaries, and brings each of its shapes to one: a row for each group."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cvtables.samples.cells import Cell, is_missing, label
from cvtables.samples.columns import Column, ColumnTable, column_of
from cvtables.samples.detect.column_types import (
    column_role,
    has_fractions,
    holds_words,
    is_patterned,
    tell_rows_apart,
    with_role,
)
from cvtables.samples.detect.margins import is_total
from cvtables.samples.detect.names import (
    CONTROLS,
    REPLICATES,
    TREATMENTS,
    Role,
    has_word,
    role_of,
    words_of,
)
from cvtables.samples.detect.statistics import (
    Statistic,
    are_the_three,
    is_statistic,
    label_summary_rows,
    make_a_summary,
    split_mean,
    statistic_of,
)
from cvtables.samples.detect.wide import names_subjects
from cvtables.samples.limits import MAX_GROUPS
from cvtables.samples.options import SPREADS, ReadingOptions

# No program prints more statistics than this for a group.
_MOST_STATISTICS = 40
_LIMITS = frozenset({"lower", "upper", "ci", "lcl", "ucl"})
_P_VALUE = re.compile(r"p|[pP][- _.]?[vV]al(ue)?|[sS]ig\.?")


def looks_like_summary(table: ColumnTable, options: ReadingOptions) -> bool:
    """Whether the table's numbers are means, spreads and sizes, by rows or by columns."""
    if not table.columns or not 0 < len(table.columns[0]) <= MAX_GROUPS:
        return False
    if options.value is not None:
        return _value_is_a_mean(table, options)
    if statistics_are_rows(table):
        return True
    chosen = table.find_all(options.columns, "columns")
    named = table.find_all(options.group, "group")
    columns = chosen or [column for column in table.columns if column not in named]
    values = columns if chosen or named else columns[1:]  # the first would name the groups
    if any(map(holds_means_and_spreads, values)):
        return True
    statistics = statistics_of(columns)
    others = [column for column in columns if column not in statistics]
    if not statistics or _has_observations(others, columns, statistics):
        return False
    kinds = [each.kind for each in statistics.values()]
    labels = [*named, *others]
    if (
        len(labels) == 1
        and has_word(labels[0].name, TREATMENTS)
        and are_the_three([*statistics.values()])
    ):
        return True
    if "mean" in kinds:
        if len(labels) == 1 and sum(has_word(c.name, _LIMITS) for c in statistics) > 1:
            return True
        # Several means each have a spread or a size. "Media A" and "Media B" may be groups.
        enough = max(map(kinds.count, (*SPREADS, "size"))) >= min(kinds.count("mean"), 2)
        return enough and make_a_summary(list(statistics.values()))
    return _has_unnamed_means(named, others, statistics)


def _has_unnamed_means(
    named: list[Column], others: list[Column], statistics: dict[Column, Statistic]
) -> bool:
    """Whether the centres are named by what was measured ("diet, weight, sd"), or are medians."""
    first = next(iter(named or others), None)
    if first is None or (first.name and names_subjects(replace(first, is_index=False))):
        return False
    if not (holds_words(first) or first.is_index or has_word(first.name, TREATMENTS)):
        return False
    measured = [c for c in others if c.is_numeric and c is not first and not is_patterned(c)]
    if not tell_rows_apart([column for column in (*named, *others) if column not in measured]):
        return False
    plain = [statistics[column].kind for column in statistics if is_statistic(column.name)]
    if any(column.name.casefold() == "median" for column in statistics):
        return len(plain) > 1 and not measured
    if len(measured) == 2 and plain == ["size"]:  # a mean and a spread, in a language not known
        (sizes,) = (column for column in statistics if is_statistic(column.name))
        may_be_group = sizes.name == "N" and not has_word(first.name, TREATMENTS)
        return not may_be_group and not has_fractions(sizes) and all(map(has_fractions, measured))
    return len(measured) == 1 and any(kind in SPREADS for kind in plain)


def statistics_of(columns: Sequence[Column]) -> dict[Column, Statistic]:
    """The columns of numbers that are named as statistics."""
    found = {}
    for column in columns:
        statistic = statistic_of(column.name)
        if statistic is None or column.is_index or holds_words(without_signs(column)):
            continue
        if statistic.kind != "size" or is_statistic(column.name) or not has_fractions(column):
            found[column] = statistic
    return found


def without_signs(column: Column) -> Column:
    """A column of spreads such as "± 5.2" as one of numbers."""
    if not column.text_count:
        return column
    return column.with_cells(
        [c.removeprefix("±").strip() if isinstance(c, str) else c for c in column.cells]
    )


def holds_means_and_spreads(column: Column) -> bool:
    """Whether most of the column's cells are such as "41.3 ± 5.2"."""
    if column.is_index or not holds_words(column):
        return False
    cells = [cell for cell in column.cells[:MAX_GROUPS] if not is_missing(cell)]
    return 2 * sum(split_mean(cell) is not None for cell in cells) > len(cells)


def statistics_are_rows(table: ColumnTable) -> bool:
    if len(table.columns) < 2 or len(table.columns[0]) > _MOST_STATISTICS:
        return False
    labels = _column_of_statistics(table)
    numbers = [column for column in table.columns if column is not labels]
    with_text = [column for column in numbers if column.text_count]
    rows_with_spreads = [
        row
        for row in range(len(numbers[0]))
        if sum(split_mean(column.cell(row)) is not None for column in with_text) > 1
    ]
    if len(rows_with_spreads) == 1 or labels is None:
        return len(rows_with_spreads) == 1
    names = [label(cell) for cell in labels.row_cells()]
    return label_summary_rows(names) or _has_row_of_sizes(names, numbers)


def transposed(table: ColumnTable, groups: Sequence[Column]) -> ColumnTable:
    """A table with a row for each statistic as one with a row for each of these columns."""
    labels = _column_of_statistics(table)
    if not groups:
        groups = [c for c in table.columns if c is not labels and _is_group_of_summary(c)]
    names = tuple(column.name for column in groups)
    declared: dict[Cell, str] = {name: name for name in table.levels or names}
    first = replace(column_of("", names), is_index=True, categories=declared, ordered=table.ordered)
    columns = [
        replace(
            column_of(label(labels.cell(row)) if labels else "", [c.cell(row) for c in groups]),
            row_names=names,
        )
        for row in range(len(table.columns[0]))
    ]
    left_out = [c.name for c in table.columns if c.name and c is not labels and c not in groups]
    unused = [column_of(name, [""] * len(names)) for name in left_out]
    return replace(table, columns=(first, *columns, *unused), row_numbers=None)


def one_row_a_group(table: ColumnTable) -> ColumnTable | None:
    """A single row such as "A mean, A SD, A n, B mean, ..." as a row for each of A, B, ..."""
    found = {c: each for c, each in statistics_of(table.columns).items() if each.subject}
    means = [column for column, each in found.items() if each.kind == "mean"]
    if len(means) < 2:
        return None
    cells = {(each.subject, each.kind): column.cell(0) for column, each in found.items()}
    kinds = dict.fromkeys(each.kind for each in found.values() if each.kind != "other")
    subjects = [found[column].subject for column in means]
    names = tuple(_as_written(found[column].subject, column.name) for column in means)
    columns = [
        replace(
            column_of(
                "n" if kind == "size" else kind, [cells.get((s, kind), "") for s in subjects]
            ),
            row_names=names,
        )
        for kind in kinds
    ]
    return replace(table, columns=(replace(column_of("", names), is_index=True), *columns))


def _as_written(subject: str, name: str) -> str:
    """The subject of a column's name, in the letters that the name has for it."""
    for size in range(len(subject.replace(" ", "")), len(name)):
        for part in name[:size], name[-size:]:
            if words_of(part) == subject.split():
                return part
    return subject


def _is_group_of_summary(column: Column) -> bool:
    if column.is_index or is_total(column.name) or role_of(column.name) is Role.REMARK:
        return False
    has_values = column.number_count or any(map(split_mean, column.cells))
    return bool(has_values) and not names_subjects(column) and not _P_VALUE.fullmatch(column.name)


def _column_of_statistics(table: ColumnTable) -> Column | None:
    """The column that names each row's statistic, or else the last of the leading ones of words."""
    for column in filter(holds_words, table.columns):
        if label_summary_rows([label(cell) for cell in column.row_cells()]):
            return column
    found = None
    for column in table.columns[:-1]:
        if column.text_count == 0 and (column.is_index or not column.name):
            continue
        if not holds_words(column) or any(map(split_mean, column.cells)):
            break
        found = column
    return found


def _has_row_of_sizes(names: list[str], columns: Sequence[Column]) -> bool:
    """Whether two or three rows, whose other labels are unknown, include sizes or spreads."""
    if not 2 <= len(names) <= 3 or len(set(names)) < len(names) or not all(names):
        return False
    for row, name in enumerate(names):
        statistic = statistic_of(name) if is_statistic(name) else None
        if statistic is not None and statistic.kind == "size":  # or else N is nitrogen, or north
            sizes = column_of(name, [column.cell(row) for column in columns])
            if not has_fractions(sizes) and any(map(has_fractions, columns)):
                return True
        elif statistic is not None and statistic.kind in SPREADS and row > 0:
            return True
    return False


def _has_observations(
    others: list[Column], columns: Sequence[Column], statistics: dict[Column, Statistic]
) -> bool:
    """Whether the statistics only accompany observations, as in "Rep 1, Rep 2, Mean, SD"."""
    numeric = [column for column in others if column.is_numeric and not column.is_index]
    if sum(has_word(column.name, REPLICATES) for column in numeric) > 1:
        return True
    if any(column.name.casefold() in CONTROLS for column in numeric):
        return True  # the others are groups too, whatever their names
    labels = [column for column in others if holds_words(column) or column.is_index]
    if with_role(numeric, Role.VALUE) and any(column.repeats for column in labels):
        return True
    means = [column for column, each in statistics.items() if each.kind == "mean"]
    first = min(map(columns.index, means or statistics), default=len(columns))
    before = [
        column
        for column in numeric
        if columns.index(column) < first
        and column_role(column) not in (Role.GROUP, Role.FACTOR, Role.BLOCK, Role.IDENTIFIER)
        and not is_patterned(column)
    ]
    return len(before) > (1 if means else 2)


def _value_is_a_mean(table: ColumnTable, options: ReadingOptions) -> bool:
    """Whether the user's column of values holds one mean for each group, beside its spread."""
    value = table.find(options.value, "value")
    statistics = statistics_of(table.columns)
    if value is None or value not in statistics or statistics[value].kind != "mean":
        return value is not None and holds_means_and_spreads(value)
    others = [column for column in table.columns if column not in statistics]
    labels = table.find_all(options.group, "group") or (others if len(others) == 1 else [])
    return bool(labels) and tell_rows_apart(labels) and make_a_summary(list(statistics.values()))
