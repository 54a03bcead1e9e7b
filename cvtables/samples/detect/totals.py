"""Finds the totals and other statistics in the last columns of a table, or a frame's last rows."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from cvtables.messages import listed
from cvtables.samples.cells import is_number, label, to_float
from cvtables.samples.columns import Column, ColumnTable
from cvtables.samples.detect.column_names import Role, role_of, shared_words
from cvtables.samples.detect.column_types import has_fractions, holds_words
from cvtables.samples.detect.statistic_names import (
    Statistic,
    is_statistic,
    label_summary_rows,
    statistic_of,
)
from cvtables.samples.detect.vocabulary import words_of

_TOTAL = re.compile(
    r"((grand|overall|rep|replicate|replication|block|column|treatment) )?"
    r"(totals?|totale|sums?|(?-i:Σ)|summe|gesamt|somme|suma|soma|totaal|итого|всего|合计|"
    r"(mean|average|avg\.?)(s|[ _]ranks?)?|median|mittelwert|moyenne|promedio|média):?"
    # Agronomists print these below the treatments.
    r"|(lsd|hsd|c\.?d\.?|c\.?v\.?) ?\(?(at |p ?[=<≤] ?)?(0?\.0[15]|[15]? ?%)\)?",
    re.IGNORECASE,
)
_MOST_TOTAL_ROWS = 30
# Of fewer numbers, the next may be the sum by chance, as in 1, 2, 3.
FEWEST_SUMMED = 3
# A sum may be followed by a mean, a spread and the like.
MOST_AFTER_SUM = 3
# So many rows show whether a column is computed from the others.
_CHECKED_ROWS = 12
# What pandas calls the last row and the last column of a pivot table with margins.
_MARGIN = "All"


def is_total(name: str) -> bool:
    """Whether a row or column of this name surely sums up the others."""
    return _TOTAL.fullmatch(name) is not None


def total_columns(columns: Sequence[Column]) -> list[Column]:
    """The last columns, where they sum up the two or more before them: Total, or Mean and SD."""
    names = [column.name for column in columns]
    start = _start_of_totals(names)
    if any(_is_group_named_mean([*columns[:start], last]) for last in columns[start:]):
        return []
    places = range(max(FEWEST_SUMMED, len(names) - MOST_AFTER_SUM - 1), start)
    start = next((place for place in places if _last_is_computed(columns[: place + 1])), start)
    totals = list(columns[start:])
    # In "P, K, N, Total", N is nitrogen.
    return totals[1:] if totals and totals[0].name == "N" and has_fractions(totals[0]) else totals


def _first_rows(columns: Sequence[Column]) -> Iterator[list[float]]:
    """The numbers in those of the first rows that have one in the last column."""
    for row in range(min(_CHECKED_ROWS, *map(len, columns))):
        if is_number(columns[-1].cell(row)):
            yield [to_float(cell) for column in columns if is_number(cell := column.cell(row))]


def _last_is_computed(columns: Sequence[Column]) -> bool:
    """Whether the last column is the sum or the mean of those before it."""
    before, name = (column.name for column in columns[-2:])
    wanted = min(_CHECKED_ROWS, len(columns[-1]))
    test = margin_test(name, before)
    return wanted >= FEWEST_SUMMED and any(
        len(list(takewhile(test, _first_rows(summed)))) == wanted
        for summed in (columns, columns[1:])  # the first may hold doses
    )


def margin_test(name: str, before: str) -> Callable[[Sequence[float]], bool]:
    """What shows that the row or column of this name is computed from those before it.

    A sum shows under any name. A mean is rounded, and so needs a name that suggests one.
    """
    if shared_words([before, name]) is not None:
        return lambda _: False
    statistics = map(statistic_of, [name, *words_of(name)[:1]])  # "Mean ± SD" is also a spread
    is_mean = any(each and each.plain and each.kind == "mean" for each in statistics)
    return ends_in_mean if is_mean else ends_in_sum


def ends_in_sum(numbers: Sequence[float]) -> bool:
    *above, last = numbers
    return len(above) >= FEWEST_SUMMED and last > max(above) and math.isclose(last, sum(above))


def ends_in_mean(numbers: Sequence[float]) -> bool:
    """Whether the last is the mean of the others, rounded to one decimal or more."""
    *above, last = numbers
    if len(above) < FEWEST_SUMMED:
        return False
    decimals = len(np.format_float_positional(last).partition(".")[2]) or 1
    return math.isclose(last, sum(above) / len(above), abs_tol=0.501 * 10.0**-decimals)


def _is_group_named_mean(columns: Sequence[Column]) -> bool:
    """Whether the last column is plainly no mean of the others, as in "Poor, Good, Average".

    A mean, however weighted or rounded, lies among its values.
    """
    in_series = shared_words([column.name for column in columns[:-1]]) is not None
    if in_series or statistic_of(columns[-1].name) != Statistic("mean"):
        return False
    rows = [row for row in _first_rows(columns) if len(row) > 2]
    outside = sum(not min(row[:-1]) <= row[-1] <= max(row[:-1]) for row in rows)
    return outside > 1 and 3 * outside >= len(rows)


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
