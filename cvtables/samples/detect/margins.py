"""Finds a table's margins: the totals and footnotes below it, and the totals in its last columns.

Files and frames go through the same pass. A name such as "Total" or "Average" is enough to mark a
margin, unless the user has said that the rows, or the columns, are the groups. Its numbers must
then bear the name out. What the option `order` names is always a group.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import listed, quoted
from cvtables.samples.cells import UNCOMPUTED, Cell, CellGrid, is_number, is_text, label, to_float
from cvtables.samples.columns import Column, ColumnTable
from cvtables.samples.detect.column_types import has_fractions
from cvtables.samples.detect.names import Role, role_of, shared_words, words_of
from cvtables.samples.detect.statistics import (
    Statistic,
    holds_number,
    is_statistic,
    label_summary_rows,
    leading_number,
    make_a_summary,
    statistic_of,
)
from cvtables.samples.options import ReadingOptions, split_names

_TOTAL = re.compile(
    r"((grand|overall|rep|replicate|replication|block|column|treatment) )?"
    r"(totals?|totale|sums?|(?-i:Σ)|summe|gesamt|somme|suma|soma|totaal|итого|всего|合计|"
    r"(mean|average|avg\.?)s?|median|mittelwert|moyenne|promedio|média):?",
    re.IGNORECASE,
)
# Mean ranks, a mean of all, and what agronomists print below the treatments. The numbers above
# need not bear these out: a grand mean may be weighted.
_NEVER_A_GROUP = re.compile(
    r"((grand|overall|rep|replicate|replication|block|column|treatment) )?"
    r"(mean|average|avg\.?)[ _]ranks?:?"
    r"|(grand|overall) (mean|average|total):?"
    r"|(lsd|hsd|c\.?d\.?|c\.?v\.?) ?\(?(at |p ?[=<≤] ?)?(0?\.0[15]|[15]? ?%)\)?",
    re.IGNORECASE,
)
# Of fewer numbers, the next may be the sum by chance, as in 1, 2, 3.
FEWEST_SUMMED = 3
# A sum may be followed by a mean, a spread and the like.
MOST_AFTER_SUM = 3
# So many rows show whether a column is computed from the others.
_CHECKED_ROWS = 12
# What pandas calls the last row and the last column of a pivot table with margins.
_MARGIN = "All"


_MOST_FOOTER_ROWS = 30
_FOOTNOTE = re.compile(
    r"# |#[a-z]|[*†]+ ?[^\W\d]|(sources?|notes?) ?:|\(?\d+ rows?\b", re.IGNORECASE
)
# Ends a table that is pasted from Markdown.
_CODE_FENCE = "```"
# Longer tables are not added up by hand, and adding them up here would take time.
_MOST_SUMMED_ROWS = 200


def without_footer(
    body: CellGrid, last_heading: str, options: ReadingOptions
) -> tuple[CellGrid, list[str]]:
    """The rows of data, and notes on the others. A pivot table also loses its last column."""
    is_pivot = len(body) > 1 and last_heading == _caption(body, len(body) - 1) == _MARGIN
    if is_pivot and not _is_in_order(_MARGIN, options) and _MARGIN not in options.columns:
        note = f"Left out the last row and the last column ({quoted(_MARGIN)})."
        return replace(body[:-1], cells=body.cells[:-1, :-1]), [note]
    end = _start_of_footer(body)
    if end <= _MOST_SUMMED_ROWS:
        end = _start_of_margin(body[:end])
    # In a table of summaries the rows Mean, SD and N are the data.
    if len(body) <= _MOST_FOOTER_ROWS:
        last = len(body)
        while last > 1 and not any(map(holds_number, body.row(last - 1))):
            last -= 1
        if label_summary_rows([_caption(body, index) for index in range(last)]):
            end = last
    end, notes = _after_the_users_groups(body, end, options)
    _refuse_unlabelled_summary(body[:end])
    if end < len(body):
        caption = quoted(_caption(body, end))
        notes.append(f"Left out the footer from row {body.rows[end]} ({caption}) on.")
    return body[:end], notes


def frame_without_footer(table: ColumnTable, options: ReadingOptions) -> ColumnTable:
    """`without_footer` for columns that did not come from a grid; rows are counted from 1."""
    names_columns = table.kind == "mapping" and table.is_rectangular and bool(options.column_names)
    is_table = table.kind == "table" or names_columns
    if not is_table or table.grouped_by or not table.columns or not len(table.columns[0]):
        return table
    count, width = len(table.columns[0]), len(table.columns)
    cells = np.column_stack([np.array(c.cells, dtype=object)[c.codes] for c in table.columns])
    filled = np.flatnonzero((cells != "").any(axis=1))
    grid = CellGrid(cells[filled], filled + 1, np.full(len(filled), width))
    body, notes = without_footer(grid, table.columns[-1].name, options)
    if len(body) < len(grid):
        count = int(filled[len(body)])
    return replace(
        table,
        columns=tuple(column.head(count) for column in table.columns[: body.cells.shape[1]]),
        row_numbers=table.row_numbers and table.row_numbers.head(count),
        notes=(*table.notes, *notes),
    )


def with_groups_marked(
    table: ColumnTable, values: Sequence[Column], options: ReadingOptions
) -> ColumnTable:
    """Marks the last columns of `values` that look like totals, but are groups by the options."""
    totals = total_columns(values)
    groups = [column for column in totals if _is_in_order(column.name, options)]
    notes = []
    must_be_borne_out = options.layout == "wide" and not options.columns and totals and not groups
    first = len(values) - len(totals)
    if must_be_borne_out and not any(_sums_up_columns(values, first, last) for last in totals):
        groups = totals
        notes.append(_taken_as_groups([column.name for column in totals]))
    columns = tuple(replace(c, is_group=True) if c in groups else c for c in table.columns)
    return replace(table, columns=columns, notes=(*table.notes, *notes))


def _after_the_users_groups(
    body: CellGrid, start: int, options: ReadingOptions
) -> tuple[int, list[str]]:
    """The start of the footer, past any of its rows that the options say are groups."""
    for index in range(start, len(body)):
        if _is_in_order(_caption(body, index), options):
            start = index + 1
    if not options.rows_are_groups or start == len(body):
        return start, []
    # A footnote, or a statistic of only some columns, has few numbers in its row.
    usual = sum(map(holds_number, body.row(start - 1)))
    end = start
    while end < len(body) and 2 * sum(map(holds_number, body.row(end))) > usual:
        end += 1
    # A margin takes the rest of the footer with it, unless it sums up those rows too.
    for index in range(start, end):
        if _sums_up_rows(body, start, index, options):
            return start, []
        if _sums_up_rows(body, index, index, options):
            end = index
            break
    names = [_caption(body, index) for index in range(start, end)]
    return end, [_taken_as_groups(names)] if names else []


def _sums_up_rows(body: CellGrid, count: int, index: int, options: ReadingOptions) -> bool:
    """Whether the row at `index` bears its name out, as a margin of the first `count` rows."""
    columns = list(_numbers_by_column(body.cells[[*range(count), index]]))
    # Of a table of summaries, only the sizes add up.
    adds_sizes = options.layout != "rows" and any(
        all(n.is_integer() and n > 1 for n in sizes) and last == sum(sizes)
        for *sizes, last in columns
    )
    return adds_sizes or _is_borne_out(_caption(body, index), columns)


def _sums_up_columns(values: Sequence[Column], first_total: int, last: Column) -> bool:
    """Whether the `last` column bears its name out. The first of the `values` may hold doses."""
    return any(
        _is_borne_out(last.name, _first_rows([*values[start:stop], last]))
        for start in (0, 1)
        for stop in (first_total, values.index(last))
    )


def _is_in_order(name: str, options: ReadingOptions) -> bool:
    items = split_names(options.order, lambda item: item == name)
    return name.casefold() in (item.casefold() for item in items)


def _is_borne_out(name: str, lines: Iterable[Sequence[float]]) -> bool:
    """Whether most lines end in their sum, or most in their mean, or most in their median.

    Not all need to, since a line may itself be a margin. A margin may have been computed before
    the other numbers were rounded.
    """
    if _NEVER_A_GROUP.fullmatch(name):
        return True
    found = []
    for *others, last in (line for line in lines if len(line) > 1):
        # Small whole numbers are counts, and were not rounded.
        rounding = np.minimum(min(map(_half_a_digit, others)), 0.05 * np.abs(others))
        summaries = np.array([sum(others), np.mean(others), np.median(others)])
        allowed = _half_a_digit(last) + np.array([rounding.sum(), rounding.mean(), rounding.max()])
        found.append(np.abs(summaries - last) <= allowed)
    return bool(found) and bool((np.mean(found, axis=0) > 0.5).any())


def _half_a_digit(number: float) -> float:
    """How far rounding to its last digit may have moved a number."""
    decimals = len(np.format_float_positional(number).partition(".")[2])
    return 0.501 * 10.0**-decimals + 1e-9 * abs(number)


def _taken_as_groups(names: Sequence[str]) -> str:
    return f"Took {listed(names)} as data, since the numbers are no totals or means of the others."


def is_total(name: str) -> bool:
    """Whether a row or column of this name is taken to sum up the others."""
    return bool(_TOTAL.fullmatch(name) or _NEVER_A_GROUP.fullmatch(name))


def total_columns(columns: Sequence[Column]) -> list[Column]:
    """The last columns, where they sum up the two or more before them: Total, or Mean and SD."""
    if any(column.is_group for column in columns):
        last_group = max(place for place, column in enumerate(columns) if column.is_group)
        unmarked = [replace(column, is_group=False) for column in columns]
        return list(columns[max(last_group + 1, len(columns) - len(total_columns(unmarked))) :])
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


def ends_in_mean(numbers: Sequence[float], allowed: float | None = None) -> bool:
    """Whether the last is the mean of the others, within what is `allowed`.

    By default it may have been rounded to one decimal or more.
    """
    *above, last = numbers
    if allowed is None:
        allowed = min(_half_a_digit(last), _half_a_digit(0.1))
    return len(above) >= FEWEST_SUMMED and math.isclose(
        last, sum(above) / len(above), abs_tol=allowed
    )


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


def _start_of_footer(body: CellGrid) -> int:
    """Labels such as "N" or "Max" could name groups, so they count only beside a total."""
    end = index = len(body)
    # Where even the first row looks like a footnote, as "# 1" does, that is how rows are labelled.
    may_have_footnotes = len(body) > 0 and not _is_footnote(body, 0)
    while index > max(1, len(body) - _MOST_FOOTER_ROWS):
        index -= 1
        caption = _caption(body, index)
        if (may_have_footnotes and _is_footnote(body, index)) or is_total(caption):
            if _labels_data(body, index):
                break
            end = index
        elif not is_statistic(caption):
            break
    while 1 < end < len(body) and is_statistic(_caption(body, end - 1)):
        if _labels_data(body, end - 1):
            break
        end -= 1
    return _start_of_statistics(body, end)


def _start_of_statistics(body: CellGrid, end: int) -> int:
    """The first of the rows before `end` that give a mean with its spread, if there are such."""
    found: list[Statistic] = []
    while len(found) < min(end - 2, _MOST_FOOTER_ROWS):
        index = end - len(found) - 1
        statistic = statistic_of(_caption(body, index))
        if statistic is None or statistic.subject or _labels_data(body, index):
            break
        found.append(statistic)
    has_mean = any(statistic.kind == "mean" for statistic in found)
    return end - len(found) if has_mean and make_a_summary(found) else end


def _caption(body: CellGrid, index: int) -> str:
    return next((label(cell) for cell in body.row(index) if _is_caption(cell)), "")


def _is_caption(cell: Cell) -> bool:
    return is_text(cell) and not str(cell).endswith(UNCOMPUTED)


def _is_footnote(body: CellGrid, index: int) -> bool:
    row, caption = body.row(index), _caption(body, index)
    filled = [cell for cell in row if cell != ""]
    if not _is_caption(filled[0]):
        return False
    if filled == [_CODE_FENCE]:
        return True
    if _FOOTNOTE.match(caption) and (" " in caption or caption.endswith(":")):
        return ":" in caption or caption.startswith("# ") or not any(map(holds_number, row))
    # A mistyped value is a word or two; a footnote is a sentence, or stands apart.
    words = len(caption.split())
    apart = body.follows_blank(index) and not any(map(holds_number, row))
    return (apart and words > 1) or (len(filled) == 1 and words > 3)


def _labels_data(body: CellGrid, index: int) -> bool:
    """Whether the row's caption stands higher up too, as the name of a group does."""
    column = next(i for i, cell in enumerate(body.row(index)) if _is_caption(cell))
    return bool((body.cells[:index, column] == body.cells[index, column]).any())


def _start_of_margin(body: CellGrid) -> int:
    """One of the last rows that is computed from those above, though its label is not known."""
    for index in range(max(FEWEST_SUMMED, len(body) - MOST_AFTER_SUM - 1), len(body)):
        caption = _caption(body, index)
        if not caption or _labels_data(body, index):
            continue
        test = margin_test(caption, _caption(body, index - 1))
        # In two columns of small whole numbers, a row may be the sum by chance.
        if _holds(test, body[: index + 1], 3 if test is ends_in_sum else 2):
            return index
    return len(body)


def _refuse_unlabelled_summary(body: CellGrid) -> None:
    """Refuses a last row that gives every column's sum or, after a blank row, its mean."""
    if len(body) <= FEWEST_SUMMED or any(map(is_text, body.row(-1))):
        return
    is_mean = body.follows_blank(len(body) - 1) and _holds(_ends_in_unlabelled_mean, body)
    # A sum is the largest number of its column, which the last rows are quick to rule out.
    is_largest = _holds(lambda numbers: numbers[-1] == max(numbers), body[-_MOST_SUMMED_ROWS:])
    if is_mean or (is_largest and _holds(ends_in_sum, body)):
        message = f"row {body.rows[-1]} holds the {'mean' if is_mean else 'sum'} of each column"
        raise DataError(f"{message}; delete it, or move it up if it is data", "data")


def _holds(test: Callable[[list[float]], bool], body: CellGrid, fewest: int = 2) -> bool:
    """Whether enough columns end in a number, and the test holds in each of them."""
    if sum(map(holds_number, body.row(-1))) < fewest:
        return False
    return all(map(test, _numbers_by_column(body.cells)))


def _numbers_by_column(cells: NDArray[np.object_]) -> Iterator[list[float]]:
    """The numbers of each column that ends in one."""
    for column in cells.T:
        if holds_number(column[-1]):
            yield [to_float(cell) for cell in map(leading_number, column) if is_number(cell)]


def _ends_in_unlabelled_mean(numbers: list[float]) -> bool:
    """Without a label to suggest a mean, it must be one to about three digits."""
    return ends_in_mean(numbers, allowed=2e-3 * abs(numbers[-1]))
