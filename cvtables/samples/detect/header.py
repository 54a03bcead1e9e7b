"""Finds a file's header among its titles and data, and names the columns by it."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed, option
from cvtables.samples.cells import Cell, CellGrid, is_missing, is_number, is_text, label, to_float
from cvtables.samples.columns import ColumnTable, column_of
from cvtables.samples.detect.margins import without_footer
from cvtables.samples.detect.names import (
    TREATMENTS,
    Role,
    are_serial,
    count_from_one,
    has_word,
    role_of,
    words_of,
)
from cvtables.samples.detect.statistics import leading_number, make_a_summary, statistic_of
from cvtables.samples.options import ReadingOptions, split_names, together

# The header is sought in this many rows, and they show which columns hold numbers.
_SAMPLE_ROWS = 200
LABEL_ROLES = (Role.GROUP, Role.FACTOR, Role.BLOCK, Role.IDENTIFIER)


# The header stands just above the data, so the rows of a long preamble need not all be weighed.
_MOST_RIVAL_HEADERS = 5
_UNITS = re.compile(r"\(.*\)|\[.*\]")
# A row of whole numbers is taken for names where data would give one less often than this.
_CHANCE = 0.01


@dataclass(frozen=True)
class FirstRows:
    """The first rows of a file, and which of its columns hold data, and which numbers."""

    rows: list[list[Cell]]
    used: list[int]
    numeric: list[int]


def shown_row(row: list[Cell]) -> str:
    """The row, for a message."""
    return listed([label(cell) for cell in row if cell != ""])


def first_rows(grid: CellGrid) -> FirstRows:
    rows = [list(map(leading_number, grid.row(i))) for i in range(min(len(grid), _SAMPLE_ROWS))]
    data = [row for row in rows if any(map(is_number, row))] or rows
    used, numeric = [], []
    for index, cells in enumerate(zip(*data, strict=True)):
        numbers = sum(map(is_number, cells))
        if any(cell != "" for cell in cells[len(cells) // 2 :]) or numbers:
            used.append(index)
        if numbers > sum(map(is_text, cells)):
            numeric.append(index)
    return FirstRows(rows, used, numeric)


def table_of(grid: CellGrid, options: ReadingOptions) -> ColumnTable:
    """The columns below the header. Names that the options mention help to find it."""
    if not len(grid):
        raise DataError("the file is empty", "data")
    top = first_rows(grid)
    written = {label(cell).casefold() for row in top.rows for cell in row if "," in str(cell)}
    named = split_names([name.casefold() for name in options.column_names], written.__contains__)
    header, layout = options.header, options.layout
    index, start = _locate(top, grid, named)
    if header is False or (index is not None and header is None and _is_data(top, index, named)):
        index, start = None, _first_data_row(top, grid) if index is None else min(index, start)
    elif index is None and (header or has_numeric_header(top, start, grid, layout, named)):
        index, start = start, start + 1
    notes = _notes(grid, index, start)
    last_heading = "" if index is None else label(grid.row(index)[-1])
    body, footer = without_footer(grid[start:], last_heading, options)
    if not len(body):
        raise DataError(f"the file has no rows of data below {shown_row(grid.row(-1))}", "data")
    if index is None:
        names = [str(i + 1) for i in range(grid.cells.shape[1])]
    else:
        names = _names(grid, index, body)
    columns = [
        column_of(name, cells.tolist(), body.rows)
        for name, cells in zip(names, body.cells.T, strict=False)  # a margin may be gone
    ]
    kept = tuple(c for c in columns if c.cells != [""] or (c.name and index is not None))
    notes = [*grid.notes, *notes, *footer]
    return ColumnTable(kept, tuple(notes), delimiter=grid.delimiter, headed=index is not None)


def _first_data_row(top: FirstRows, grid: CellGrid) -> int:
    """The first row with numbers, and no text, where the others have numbers."""
    found = [
        index
        for index, row in enumerate(top.rows)
        if any(is_number(row[i]) for i in top.numeric)
        and not any(is_text(row[i]) for i in top.numeric)
    ]
    # Lines such as "Year,2024" look like data, but a header then follows a blank row.
    for index in range(1, len(top.rows) // 2):
        row = top.rows[index]
        if grid.follows_blank(index) and all(is_text(row[i]) for i in top.used):
            above = [i for i in found if i < index]
            if above and _is_preamble(top, index) and not _is_data(top, index, ()):
                return next((i for i in found if i > index), index)
    return found[0] if found else 0


def _is_preamble(top: FirstRows, end: int) -> bool:
    """Whether the rows before `end` are keys with one value each, rather than another table."""
    filled = [[cell for cell in row if cell != ""] for row in top.rows[:end]]
    keys = {cells[0] for cells in filled if len(cells) <= 2 and is_text(cells[0])}
    return len(keys) == end and all(map(keys.isdisjoint, top.rows[end:]))


def _locate(top: FirstRows, grid: CellGrid, named: Collection[str]) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row of data."""
    first = _first_data_row(top, grid)
    above = range(first) if top.numeric else range(len(top.rows))
    counts = {index: _names_in_row(top, index) for index in above}
    most = max(counts.values(), default=0)
    if most < min(2, len(top.used)):
        return None, first
    candidates = [index for index in above if counts[index] == most]
    # Of several, the upper may be a title that holds the delimiter, or the lower mistyped data.
    index = candidates[0]
    for lower in candidates[1:][-_MOST_RIVAL_HEADERS:] if top.numeric else ():
        upper, row = top.rows[index], top.rows[lower]
        if _has_names(upper, named) or not _could_name(top, lower):
            continue
        if (
            _has_names(row, named)
            or _has_roles(row)
            or make_a_summary([statistic_of(label(cell)) for cell in row])
            or grid.follows_blank(lower)
            or _is_title(upper)
        ):
            index = lower
    if index and _is_header_with_gaps(top, grid, index - 1):
        index -= 1
    start = index + 1
    if start < first and _is_units(top.rows[start]):
        start += 1
    return index, start


def _is_header_with_gaps(top: FirstRows, grid: CellGrid, index: int) -> bool:
    """Whether the row names most columns, above a full row that is all numbers but its label."""
    names = _names_in_row(top, index)
    as_long = grid.delimiter is None or grid.lengths[index] >= grid.lengths[index + 1]
    below = [top.rows[index + 1][i] for i in top.used]
    is_data = role_of(label(below[0])) not in LABEL_ROLES and all(map(is_number, below[1:]))
    return bool(names > max(2, len(top.used) / 2) and as_long and is_data)


def _names_in_row(top: FirstRows, index: int) -> int:
    """How many columns the row could name. The first, of row labels, often has no name."""
    row = top.rows[index]
    if not any(map(is_text, row)):
        return 0
    return sum(row[i] != "" or i == top.used[0] for i in top.used)


def _has_names(row: list[Cell], named: Collection[str]) -> bool:
    return bool(named) and {label(cell).casefold() for cell in row} >= set(named)


def _has_roles(row: list[Cell]) -> bool:
    return any(cell != "" and role_of(label(cell)) in (Role.VALUE, Role.GROUP) for cell in row)


def _is_title(row: list[Cell]) -> bool:
    names = [label(cell) for cell in row if cell != ""]
    if _has_roles(row) or (len(names) > 1 and are_serial(names)):
        return False
    return any(is_number(name) or " " in name for name in names)


def _is_units(row: list[Cell]) -> bool:
    return all(cell == "" or _UNITS.fullmatch(label(cell)) for cell in row)


def _could_name(top: FirstRows, index: int) -> bool:
    cells = [cell for cell in top.rows[index] if cell != ""]
    return (
        len(set(cells)) == len(cells)
        and not any(map(is_number, cells))
        and not any(
            is_missing(top.rows[index][i])
            for i in top.numeric
            if top.rows[index][i] or i != top.used[0]
        )
        and not _is_units(cells)
        and not _is_data(top, index, ())
    )


def _is_data(top: FirstRows, index: int, named: Collection[str]) -> bool:
    """Whether a row has a label that comes again below, as a header's names do not."""
    row, below = top.rows[index], top.rows[index + 1 :]
    if _has_names(row, named) or _has_roles(row):
        return False
    return any(
        is_text(cell)
        and column not in top.numeric
        and role_of(label(cell)) not in LABEL_ROLES
        and any(other[column] == cell and other != row for other in below)
        for column, cell in enumerate(row)
    )


def _notes(grid: CellGrid, index: int | None, start: int) -> list[str]:
    notes = []
    first = start if index is None else index
    if first:
        notes.append(f"Left out the title above row {grid.rows[first]}: {shown_row(grid.row(0))}.")
    if index is None:
        notes.append("The file has no header, so its columns are named 1, 2, ...")
    elif start > index + 1:
        notes.append(f"Left out the units in row {grid.rows[index + 1]}.")
    elif any(map(is_number, grid.row(index))):
        notes.append(f"Took row {grid.rows[index]} as the header: {shown_row(grid.row(index))}.")
    return notes


def _names(grid: CellGrid, index: int, body: CellGrid) -> list[str]:
    """The header's names. A row with more fields than it has would shift values silently."""
    names = [label(cell) for cell in grid.row(index)]
    length = int(grid.lengths[index])
    if grid.delimiter == " " and (body.lengths != body.lengths[0]).any():
        row = body.rows[(body.lengths != body.lengths[0]).argmax()]
        raise DataError(f"spaces do not show the columns of row {row}; use commas or tabs", "data")
    beyond = (body.cells[:, length:] != "").any(axis=1)
    if grid.delimiter is None or not np.any(beyond):
        return names
    # R's write.table gives no field to the heading of its row names.
    one_more = grid.delimiter != "," and (body.lengths == length + 1).all()
    if one_more and len(set(body.cells[:, 0])) == len(body):
        return ["", *names[:-1]]
    raise DataError(
        f"row {body.rows[np.argmax(beyond)]} has more fields than the header in row "
        f"{grid.rows[index]}; name every column, and quote what holds a {grid.delimiter!r}",
        "data",
    )


def has_numeric_header(
    top: FirstRows, index: int, grid: CellGrid, layout: str | None, named: Collection[str]
) -> bool:
    """Whether the first row with numbers names the columns, as doses or years do."""
    row, below = top.rows[index], top.rows[index + 1 :]
    numbers = [to_float(cell) for cell in row if is_number(cell)]
    if not numbers or not below:
        return False
    labels = [(label(row[i]), Counter(r[i] for r in below)) for i in top.used if is_text(row[i])]
    if any(_heads_labels(name) and name not in seen for name, seen in labels):
        return True
    if _heads_labelled_rows(top, index):
        return True
    rising = len(numbers) > 1 and all(map(float.is_integer, numbers)) and _ascend(numbers)
    if rising and not named and (layout == "wide" or _all_fractional(top, below)):
        return True
    if layout in ("rows", "summary") and not rising:
        return False
    odd_one = any(name not in seen and min(seen.values()) > 2 for name, seen in labels)
    if not odd_one and (len(top.numeric) == 1 or layout == "long" or named or not top.numeric):
        return False
    advice = f"{option('header', True)} or {option('header', False)}"
    are_labelled = len(labels) == 1 and len(labels[0][1]) == len(below) and len(top.numeric) > 1
    if layout is None and are_labelled:
        by_rows = together(layout="rows", header=False)
        advice = f"{by_rows} if each row is a group; if each column is, give {advice}"
    raise DataError(
        f"row {grid.rows[index]} ({shown_row(row)}) may be names or data; give {advice}, or put a "
        "row of names that are not numbers on top",
        "data",
    )


def _heads_labels(name: str) -> bool:
    is_one_word = len(words_of(name)) == 1
    return role_of(name) in LABEL_ROLES or (is_one_word and has_word(name, TREATMENTS))


def _heads_labelled_rows(top: FirstRows, index: int) -> bool:
    """Whether the rows below have labels, and this row has none or counts its columns from 1."""
    row, below, corner = top.rows[index], top.rows[index + 1 :], top.used[0]
    names = [label(row[i]) for i in top.numeric]
    if len(names) < 2 or len(set(names)) < len(names) or not all(is_text(r[corner]) for r in below):
        return False
    all_fractional = _all_fractional(top, below)
    return row[corner] == "" or (count_from_one(names) and (len(names) > 3 or all_fractional))


def _ascend(numbers: list[float]) -> bool:
    return all(a < b for a, b in pairwise(numbers))


def _all_fractional(top: FirstRows, rows: list[list[Cell]]) -> bool:
    """Whether nearly all numbers have a fraction, so that a row of whole ones stands out."""
    numbers = [to_float(row[i]) for row in rows for i in top.numeric if is_number(row[i])]
    whole = sum(map(float.is_integer, numbers)) + 1
    return (whole / (len(numbers) + 1)) ** len(top.numeric) < _CHANCE
