"""Finds a file's header among its titles and data, and names the columns by it."""

import re
from collections.abc import Collection

import numpy as np

from cvtables.errors import DataError
from cvtables.samples.cells import Cell, is_missing, is_number, is_text, label
from cvtables.samples.columns import ColumnTable, column_of
from cvtables.samples.detect.column_names import Role, are_serial, role_of
from cvtables.samples.detect.first_rows import LABEL_ROLES, FirstRows, first_rows, shown_row
from cvtables.samples.detect.footer import without_footer
from cvtables.samples.detect.numeric_header import has_numeric_header
from cvtables.samples.detect.statistic_names import make_a_summary, statistic_of
from cvtables.samples.formats.cell_grid import CellGrid
from cvtables.samples.options import ReadingOptions, split_names

# The header stands just above the data, so the rows of a long preamble need not all be weighed.
_MOST_RIVAL_HEADERS = 5
_UNITS = re.compile(r"\(.*\)|\[.*\]")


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
    body, footer = without_footer(grid[start:])
    if not len(body):
        raise DataError(f"the file has no rows of data below {shown_row(grid.row(-1))}", "data")
    if index is None:
        names = [str(i + 1) for i in range(grid.cells.shape[1])]
    else:
        names = _names(grid, index, body)
    columns = [
        column_of(name, cells.tolist(), body.rows)
        for name, cells in zip(names, body.cells.T, strict=True)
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
