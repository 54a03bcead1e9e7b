"""Turns columns into finite numbers, under a given decimal mark."""

from itertools import compress

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.samples.cells import UNCOMPUTED, Cell, fits, to_float
from cvtables.samples.columns import Column
from cvtables.samples.options import DECIMAL_MARKS


def read_numbers(column: Column, mark: str) -> NDArray[np.float64]:
    """The column's numbers, with NaN where one is missing. Any other cell is refused."""
    _refuse_text(column)
    cells = list(compress(column.cells, column.number_cells.tolist()))
    parsed = _parse_plain(cells, mark)
    if parsed is None:
        _refuse_other_mark(column, mark)
        parsed = [to_float(cell, mark) for cell in cells]
    floats = _by_row(column, parsed)
    if (infinite := np.isinf(floats)).any():
        cell = column.cite(int(infinite.argmax()))
        raise DataError(f"{cell} is infinite; correct it or mark it NA", "value")
    return floats


def approximate_numbers(column: Column) -> NDArray[np.float64]:
    """The numbers before the decimal mark is known, with NaN for every other cell."""
    cells = list(compress(column.cells, column.number_cells.tolist()))
    return _by_row(column, _parse_plain(cells, ".") or list(map(to_float, cells)))


def _by_row(column: Column, numbers: list[float]) -> NDArray[np.float64]:
    floats = np.full(len(column.cells), np.nan)
    floats[column.number_cells] = numbers
    return floats[column.codes]


def _parse_plain(cells: list[Cell], mark: str) -> list[float] | None:
    """None if some number needs respelling. Most need none, which takes five times as long."""
    if mark == ",":
        # A point separates thousands here, so float must not accept it.
        cells = [
            cell.replace(".", "?").replace(",", ".") if isinstance(cell, str) else cell
            for cell in cells
        ]
    try:
        return list(map(float, cells))
    except ValueError:
        return None


def _refuse_text(column: Column) -> None:
    if not column.text_count:
        return
    row = column.first_row(column.text_cells)
    if str(column.cell(row)).endswith(UNCOMPUTED):
        advice = (
            "is a formula without a result; open the workbook in a spreadsheet, recalculate it "
            "and save it"
        )
    else:
        advice = "is not a number; correct it, or mark it NA if it is missing"
    others = f" ({column.text_count:,} such cells)" if column.text_count > 1 else ""
    raise DataError(f"{column.cite(row)} {advice}{others}", "value")


def _refuse_other_mark(column: Column, mark: str) -> None:
    for numeral in column.numerals:
        if not fits(numeral, mark):
            cell = column.cite(int((column.codes == column.cells.index(numeral)).argmax()))
            raise DataError(f"{cell} is not a number with a decimal {DECIMAL_MARKS[mark]}", "value")
