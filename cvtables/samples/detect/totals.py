"""Finds the totals and other statistics in the last columns of a table, or a frame's last rows."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cvtables.messages import listed
from cvtables.samples.cells import label
from cvtables.samples.columns import Column, ColumnTable
from cvtables.samples.detect.column_names import Role, role_of
from cvtables.samples.detect.column_types import has_fractions, holds_words
from cvtables.samples.detect.statistic_names import is_statistic, label_summary_rows, statistic_of

_TOTAL = re.compile(
    r"((grand|overall|rep|replicate|replication|block|column|treatment) )?"
    r"(total[es]?|sum|(?-i:Σ)|summe|gesamt|somme|suma|soma|totaal|итого|всего|合计|"
    r"means?|average|avg|median|mittelwert|moyenne|promedio|média):?",
    re.IGNORECASE,
)
_MOST_TOTAL_ROWS = 30
# What pandas calls the last row and the last column of a pivot table with margins.
_MARGIN = "All"


def is_total(name: str) -> bool:
    """Whether a row or column of this name surely sums up the others."""
    return _TOTAL.fullmatch(name) is not None


def total_columns(columns: Sequence[Column]) -> list[Column]:
    """The last columns, where they sum up the two or more before them: Total, or Mean and SD."""
    names = [column.name for column in columns]
    totals = list(columns[_start_of_totals(names) :])
    # In "P, K, N, Total", N is nitrogen.
    return totals[1:] if totals and totals[0].name == "N" and has_fractions(totals[0]) else totals


def _start_of_totals(names: Sequence[str]) -> int:
    """Names such as "N" or "Max" could be those of groups, so they count only beside a total."""
    start = len(names)
    while start > 2 and (_sums_up(names[start - 1]) or is_statistic(names[start - 1])):
        start -= 1
    kinds = {each.kind for name in names[start:] if (each := statistic_of(name))}
    surely = any(map(_sums_up, names[start:])) or {"mean", "sd"} <= kinds or {"mean", "se"} <= kinds
    return start if surely else len(names)


def _sums_up(name: str) -> bool:
    return role_of(name) is Role.TOTAL or (is_total(name) and name.casefold() != "median")


def without_total_rows(table: ColumnTable) -> ColumnTable:
    """A frame without the rows of totals at its foot. Those of a file go with its footer."""
    if table.kind != "table" or not table.columns or table.grouped_by:
        return table
    first, last = table.columns[0], table.columns[-1]
    if first.rows is not None or first.repeats or not (first.is_index or holds_words(first)):
        return table
    skipped = max(0, len(first) - _MOST_TOTAL_ROWS)
    labels = [label(first.cell(row)) for row in range(skipped, len(first))]
    has_margins = last.name == _MARGIN and labels[-1:] == [_MARGIN]
    start = len(labels) - 1 if has_margins else _start_of_totals(labels)
    if start == len(labels) or label_summary_rows(labels):
        return table
    keep = np.arange(len(first)) < skipped + start
    columns = table.columns[:-1] if has_margins else table.columns
    note = f"Left out the totals in {listed(labels[start:])}."
    kept = tuple(column.only_rows(keep) for column in columns)
    return replace(table, columns=kept, row_numbers=None, notes=(*table.notes, note))
