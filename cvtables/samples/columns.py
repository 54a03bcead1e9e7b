"""A table as named columns, whatever it was read from, and their cells as finite numbers."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import did_you_mean, listed, quoted
from cvtables.samples.cells import (
    UNCOMPUTED,
    Cell,
    are_numbers,
    fits,
    is_missing,
    label,
    texts_among,
    to_float,
)
from cvtables.samples.options import DECIMAL_MARKS, split_names

Item = TypeVar("Item", bound=Hashable)


def factorize(items: Sequence[Item]) -> tuple[list[Item], NDArray[np.int64]]:
    """The distinct items in order of first appearance, and each item's index among them."""
    first_row: dict[Item, int] = {}
    rows = np.fromiter(map(first_row.setdefault, items, range(len(items))), np.int64, len(items))
    if len(first_row) == len(items):
        return list(first_row), rows
    codes = np.cumsum(rows == np.arange(len(items)), dtype=np.int64) - 1
    return list(first_row), codes[rows]


@dataclass(frozen=True, eq=False)
class Column:
    """A column in which row i holds `cells[codes[i]]`, so each distinct cell is examined once.

    Parameters
    ----------
    name : str
        Its heading, which may be empty.
    cells : list
        Its distinct cells, in order of first appearance.
    codes : ndarray of int
        Each row's index into `cells`.
    rows : ndarray of int, optional
        The numbers of its rows as a spreadsheet shows them, if it comes from a file.
    categories : mapping
        The cells that its source declares, in their order, each with its name. These are the
        categories of a Categorical, or the value labels of an SPSS or Stata variable.
    ordered : bool
        Whether the source says that those categories run from low to high.
    is_index : bool
        Whether it is the index of a frame, which labels rows and never holds the values.
    row_names : tuple of str
        What messages call its rows, where they were the columns of the user's table.
    is_group : bool
        Whether the user's options say that it holds a group, whatever its name suggests.
    """

    name: str
    cells: list[Cell]
    codes: NDArray[np.int64]
    rows: NDArray[np.int64] | None = None
    categories: Mapping[Cell, str] = field(default_factory=dict)
    ordered: bool = False
    is_index: bool = False
    row_names: tuple[str, ...] = ()
    is_group: bool = False

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def number_cells(self) -> NDArray[np.bool_]:
        """Which of the distinct cells are numbers."""
        return are_numbers(self.cells)

    @cached_property
    def text_cells(self) -> NDArray[np.bool_]:
        """Which of the distinct cells are neither numbers nor missing."""
        text = ~self.number_cells
        text[text] = [not is_missing(self.cells[i]) for i in np.flatnonzero(text).tolist()]
        return text

    @cached_property
    def numerals(self) -> list[str]:
        """The distinct numbers that are written as text."""
        return texts_among(compress(self.cells, self.number_cells.tolist()))

    @cached_property
    def number_count(self) -> int:
        """How many rows hold a number."""
        return int(np.count_nonzero(self.number_cells[self.codes]))

    @cached_property
    def text_count(self) -> int:
        """How many rows hold text."""
        if self.number_count == len(self):
            return 0
        return int(np.count_nonzero(self.text_cells[self.codes]))

    @property
    def count(self) -> int:
        """How many rows are not missing."""
        return self.number_count + self.text_count

    @cached_property
    def distinct_count(self) -> int:
        """How many distinct cells are not missing."""
        return int((self.number_cells | self.text_cells).sum())

    @property
    def is_numeric(self) -> bool:
        """Whether the column is meant to hold numbers, though some may be mistyped."""
        return self.number_count >= max(self.text_count, 1)

    @property
    def repeats(self) -> bool:
        """Whether some cell that is not missing stands in several rows."""
        return self.distinct_count < self.count

    def cell(self, row: int) -> Cell:
        return self.cells[int(self.codes[row])]

    def row_cells(self) -> list[Cell]:
        """The cell of each row."""
        return [self.cells[code] for code in self.codes.tolist()]

    def first_row(self, cells: NDArray[np.bool_]) -> int:
        """The index of the first row that holds one of the marked cells."""
        return int(cells[self.codes].argmax())

    def with_cells(self, cells: Sequence[Cell]) -> "Column":
        """The column with each of its distinct cells replaced. Those that become equal merge."""
        distinct, merged = factorize(cells)
        return replace(self, cells=distinct, codes=merged[self.codes])

    def head(self, count: int) -> "Column":
        """The first `count` rows. Their distinct cells are the first of the whole column's."""
        codes = self.codes[:count]
        return replace(self, cells=self.cells[: codes.max(initial=-1) + 1], codes=codes)

    def only_rows(self, keep: NDArray[np.bool_]) -> "Column":
        cells, codes = factorize(list(compress(self.row_cells(), keep)))
        rows = None if self.rows is None else self.rows[keep]
        names = tuple(compress(self.row_names, keep))
        return replace(self, cells=cells, codes=codes, rows=rows, row_names=names)

    def cite_first(self, cell: Cell) -> str:
        """`cite` for the first row that holds this cell."""
        return self.cite(int((self.codes == self.cells.index(cell)).argmax()))

    def cite(self, row: int) -> str:
        """The cell at this index and where the user finds it, for a message."""
        cell = quoted(label(self.cell(row)))
        name = quoted(self.name) if self.name else "a column without a name"
        if self.row_names:
            return f"{cell} in {name} of {quoted(self.row_names[row])}"
        if self.rows is None:
            return f"{cell} in row {row + 1} (counting from 1) of {name}"
        return f"{cell} in row {self.rows[row]} of {name}"


def column_of(name: str, cells: Sequence[Cell], rows: NDArray[np.int64] | None = None) -> Column:
    return Column(name, *factorize(cells), rows)


def names_of(columns: Iterable[Column]) -> str:
    """The columns' names, for a message."""
    return listed([column.name for column in columns])


@dataclass(frozen=True)
class ColumnTable:
    """Named columns, and what their source says about them.

    Parameters
    ----------
    columns : tuple of Column
        Those of a mapping or a list may differ in length.
    notes : tuple of str
        What was detected or left out on the way here.
    kind : str
        A "table" is a file or a frame. The columns of a "mapping" are its keys, those of a
        "list" its items, and those of an "array" its rows.
    delimiter : str, optional
        That of a text file.
    sheet : str, optional
        The name of the workbook's sheet.
    headed : bool
        False where the columns have no names of their own, and are named 1, 2, ...
    heading : str
        What the columns are called as a set: the variable that a frame was pivoted on.
    row_numbers : Column, optional
        A frame's index of unnamed numbers, which matters only where the rows are groups.
    grouped_by : tuple of Column
        The columns that are the keys of a `groupby`.
    levels : tuple of str
        The columns' names in their declared order, where they come from a Categorical.
    ordered : bool
        Whether that Categorical is ordered.
    """

    columns: tuple[Column, ...]
    notes: tuple[str, ...] = ()
    kind: Literal["table", "mapping", "list", "array"] = "table"
    delimiter: str | None = None
    sheet: str | None = None
    headed: bool = True
    heading: str = ""
    row_numbers: Column | None = None
    grouped_by: tuple[Column, ...] = ()
    levels: tuple[str, ...] = ()
    ordered: bool = False

    @property
    def is_rectangular(self) -> bool:
        """Whether all the columns have one length."""
        return len({len(column) for column in self.columns}) <= 1

    def find(self, name: str | None, parameter: str) -> Column | None:
        """The column that an option names, if it was given."""
        return None if name is None else self._the_one(name, parameter)

    def find_all(self, items: Iterable[str], parameter: str) -> list[Column]:
        """The columns that a list option names."""
        names = split_names(items, lambda name: bool(self._matches(name)))
        return [self._the_one(name, parameter) for name in names]

    def with_notes(self, notes: Iterable[str]) -> "ColumnTable":
        """The table with these notes before its own."""
        return replace(self, notes=(*notes, *self.notes))

    @cached_property
    def _labels(self) -> list[str]:
        return [label(column.name) for column in self.columns]

    def _matches(self, name: str) -> list[Column]:
        """Case counts only where it must."""
        pairs = list(zip(self._labels, self.columns, strict=True))
        return [column for own, column in pairs if own == name] or [
            column for own, column in pairs if own.casefold() in (name.casefold(), f"{name}.0")
        ]

    def _the_one(self, name: str, parameter: str) -> Column:
        found = self._matches(name)
        if len(found) == 1:
            return found[0]
        if found:
            message = f"{len(found)} columns are named {quoted(name)}; rename all but one"
        else:
            message = f"no column is named {quoted(name)}; there are {names_of(self.columns)}"
            message += did_you_mean(name, self._labels)
        raise DataError(message, parameter)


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
            cell = column.cite_first(numeral)
            raise DataError(f"{cell} is not a number with a decimal {DECIMAL_MARKS[mark]}", "value")
