"""Decides a table's layout, and describes it so that it can be read without another guess."""

from dataclasses import replace

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.columns import Column, ColumnTable
from cvtables.samples.detect.column_names import Role, role_of
from cvtables.samples.detect.column_types import (
    holds_words,
    measurements,
)
from cvtables.samples.detect.decimal_mark import detect_decimal_mark
from cvtables.samples.detect.long import detect_long
from cvtables.samples.detect.long_or_wide import long_or_wide
from cvtables.samples.detect.orientation import detect_orientation, note_on_rows
from cvtables.samples.detect.rows import detect_rows
from cvtables.samples.detect.summary import detect_summary
from cvtables.samples.detect.summary_shapes import looks_like_summary
from cvtables.samples.detect.totals import without_total_rows
from cvtables.samples.detect.wide import (
    detect_wide,
    is_all_words,
)
from cvtables.samples.layouts.descriptions import Description, Layout
from cvtables.samples.options import ReadingOptions


def describe(table: ColumnTable, options: ReadingOptions) -> Description:
    """The explicit description of a table, from the options and from what the table shows."""
    has_words = table.kind == "mapping" and any(
        len(c) > 1 and is_all_words(c) for c in table.columns
    )
    if has_words and _is_rectangular(table):
        table = replace(table, kind="table")  # its keys cannot all be groups
    table = without_total_rows(table)
    kind = _kind_of_layout(table, options)
    if kind != "wide" and not _is_rectangular(table):
        lengths = [len(column) for column in table.columns]
        message = f"the columns differ in length, from {min(lengths)} to {max(lengths)}"
        raise DataError(message, "data")
    if options.spread is not None and kind != "summary":
        raise DataError(f"{option('spread')} is for {option('layout', 'summary')}", "data")
    layout = _detect_columns(kind, table, options)
    notes = [*table.notes, *layout.notes]
    if options.layout in ("wide", "rows") and not options.columns and _is_summary(table, options):
        advice = f"if so, give {option('layout', 'summary')}"
        notes.append(f"The values look like means, spreads and sizes, not observations; {advice}.")
    elif kind == "wide" and options.layout is None and not options.columns and not options.block:
        notes += note_on_rows(table, layout.number_columns) if table.kind == "table" else []
    decimal = options.decimal
    if decimal is None:
        decimal, on_mark = detect_decimal_mark(layout.number_columns, table.delimiter)
        notes += on_mark
    return Description(table, layout, decimal, tuple(notes), options.order, options.drop_incomplete)


def _detect_columns(kind: str, table: ColumnTable, options: ReadingOptions) -> Layout:
    if kind == "long":
        return detect_long(table, options)
    if kind == "wide":
        return detect_wide(table, options)
    return detect_rows(table, options) if kind == "rows" else detect_summary(table, options)


def _is_rectangular(table: ColumnTable) -> bool:
    return len({len(column) for column in table.columns}) <= 1


def _is_summary(table: ColumnTable, options: ReadingOptions) -> bool:
    return _is_rectangular(table) and looks_like_summary(table, options)


def _kind_of_layout(table: ColumnTable, options: ReadingOptions) -> str:
    """One of "long", "wide", "rows" and "summary"."""
    if table.grouped_by:
        if options.layout not in (None, "long") or options.group or options.columns:
            message = "a groupby names its own groups, and is read as a long table"
            raise DataError(f"{message}; choose its column with {option('value')}", "data")
        return "long"
    if options.layout is not None:
        # The items of a list are its rows.
        return (
            "wide"
            if options.layout == "rows" and table.kind in ("list", "array")
            else options.layout
        )
    if options.spread is not None or _is_summary(table, options):
        return "summary"
    if options.value is not None:
        return "long"
    if table.kind != "table" and not options.group and not _has_column_keys(table):
        return "wide"
    chosen = table.find_all(options.columns, "columns")
    if options.group:
        return "rows" if _has_replicates(table, options, chosen) else "long"
    if options.block is None and _is_rectangular(table):
        orientation = detect_orientation(table, chosen)
        if orientation is not None:
            return orientation
    if chosen:
        return "wide"
    return long_or_wide(table, options) if table.kind == "table" else "long"


def _has_column_keys(table: ColumnTable) -> bool:
    """Whether a mapping's keys name the columns of a table, rather than groups."""
    roles = [role_of(column.name) for column in table.columns]
    return any(
        role in (Role.GROUP, Role.FACTOR) and (Role.VALUE in roles or holds_words(column))
        for role, column in zip(roles, table.columns, strict=True)
    )


def _has_replicates(table: ColumnTable, options: ReadingOptions, chosen: list[Column]) -> bool:
    """Whether the groups that the user has named are rows, each with several values."""
    if chosen:
        return True
    if options.block is not None or not _is_rectangular(table):
        return False
    named = table.find_all(options.group, "group")
    others = [column for column in table.columns if column not in named]
    labelled = replace(table, columns=(*(replace(c, is_index=True) for c in named), *others))
    return len(measurements(others)) > 1 and _orientation_or_none(labelled) == "rows"


def _orientation_or_none(table: ColumnTable) -> str | None:
    try:
        return detect_orientation(table, [])
    except DataError:  # the long reading will ask for the column of values
        return None
