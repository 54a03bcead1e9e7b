"""The first rows of a file, among which its header is sought."""

from dataclasses import dataclass

from cvtables.messages import listed
from cvtables.samples.cells import Cell, is_number, is_text, label
from cvtables.samples.detect.column_names import Role
from cvtables.samples.detect.plus_minus import leading_number
from cvtables.samples.formats.cell_grid import CellGrid

# The header is sought in this many rows, and they show which columns hold numbers.
_SAMPLE_ROWS = 200
LABEL_ROLES = (Role.GROUP, Role.FACTOR, Role.BLOCK, Role.IDENTIFIER)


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
