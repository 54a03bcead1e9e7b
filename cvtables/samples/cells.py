"""What one cell holds (a number, a missing value or text), and the grid of a table's cells."""

import datetime
import math
import numbers
import re
import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Text has no spaces at its ends, and "" is an empty cell. Numbers come from workbooks and Python.
Cell = str | int | float

# As R, pandas, SAS, Stata, SQL, Excel and typists write it.
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "null", "(null)", "none"}
    | {"nil", "missing", "\\n", "#null!", ".", "..", "?", "-", "--", "---", "–", "—", "−"}
)
# Ends the text that stands in for a formula whose result the workbook does not hold.
UNCOMPUTED = " (never calculated)"

# What a spreadsheet shows where a formula fails, in any language: #DIV/0!, #NOM ?, Err:502.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]* ?[!?]|#ERROR|#N/?[AVD]|(?:Err|Fehler) ?:\d{3}")

MINUS_SIGNS = "−–‒‐‑"
THOUSANDS_SPACES = " \u00a0\u202f\u2009'’"
_SIGN = f"[-+{MINUS_SIGNS}]?"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
# East Asian keyboards type these wide forms of + - . and the digits.
_WIDE = "＋－．０１２３４５６７８９"
NARROW = str.maketrans(_WIDE, "+-.0123456789")
_COLOUR_CODE = re.compile("\x1b\\[[0-9;]*m")


_PLAIN_LINES = re.compile(r"(?:-?[0-9]++(?:[.,][0-9]++)?(?:[eE][-+]?[0-9]++)?\n)*+")
_BATCH = 1024
_MOST_TYPED = 15  # characters of a number
OTHER_MARK = {".": ",", ",": "."}
_TO_PYTHON = {
    mark: str.maketrans(
        {**dict.fromkeys(MINUS_SIGNS, "-"), mark: ".", "∞": "inf"}
        | dict.fromkeys(THOUSANDS_SPACES + other, "")
    )
    for mark, other in OTHER_MARK.items()
}


def _spelling(mark: str, thousands: str) -> str:
    """Numbers with this decimal mark. Python's float also takes 1_000 and others that are not."""
    spaced = rf"[1-9][0-9]{{0,2}}(?:[{THOUSANDS_SPACES}][0-9]{{3}})+"
    marked = rf"[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+"
    indian = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}|" if thousands == "," else ""
    plain = rf"(?:[0-9]++(?:[{mark}][0-9]*+)?|[{mark}][0-9]++)(?:[eE]{_SIGN}[0-9]++)?"
    grouped = rf"(?:{indian}{spaced}|{marked})(?:[{mark}][0-9]++)?"
    return rf"{_SIGN}(?:{plain}|{grouped}|(?ai:inf|infinity)|∞)"


SPELLINGS = {".": re.compile(_spelling(".", ",")), ",": re.compile(_spelling(",", "."))}
_NUMBER = re.compile("|".join(spelling.pattern for spelling in SPELLINGS.values()))


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    if not isinstance(cell, str):
        return True
    return _NUMBER.fullmatch(cell if cell.isascii() else cell.translate(NARROW)) is not None


def texts_among(cells: Iterable[Cell]) -> list[str]:
    """The cells that are text."""
    return [cell for cell in cells if isinstance(cell, str)]


def are_numbers(cells: list[Cell]) -> NDArray[np.bool_]:
    """`is_number` of each cell. One match settles a whole batch of plain numbers."""
    found = np.ones(len(cells), dtype=np.bool_)
    if set(map(type, cells)) <= {int, float}:
        return found
    for start in range(0, len(cells), _BATCH):
        batch = cells[start : start + _BATCH]
        texts = texts_among(batch)
        lines = "\n".join([*texts, ""])
        if not _PLAIN_LINES.fullmatch(lines) or lines.count("\n") != len(texts):
            found[start : start + _BATCH] = list(map(is_number, batch))
    return found


def fits(text: str, mark: str) -> bool:
    """Whether the text is a number with this decimal mark."""
    return SPELLINGS[mark].fullmatch(text if text.isascii() else text.translate(NARROW)) is not None


def to_float(cell: Cell, mark: str = ".") -> float:
    """A cell that is a number, under `mark` if it can be read so, else under the other mark."""
    if not isinstance(cell, str):
        return float(cell)
    if not fits(cell, mark):
        mark = OTHER_MARK[mark]
    return float(cell.translate(NARROW).translate(_TO_PYTHON[mark]))


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def is_error(text: str) -> bool:
    """Whether the text is an error of a spreadsheet. Some of those also mean "missing"."""
    return _ERROR.fullmatch(text) is not None


def is_text(cell: Cell) -> bool:
    return not is_number(cell) and not is_missing(cell)


def visible(text: str) -> str:
    """The text without the colour codes and marks of no width that copying leaves in it."""
    if "\x1b" in text:
        text = _COLOUR_CODE.sub("", text)
    return text if text.isascii() else text.translate(_INVISIBLE)


def as_cell(item: object) -> Cell:
    """A Python, numpy or pandas object as a cell. Dates and truth values are text, not numbers."""
    if isinstance(item, float):
        return "" if math.isnan(item) else float(item)
    if isinstance(item, str):
        return visible(item).strip()
    if isinstance(item, np.float32 | np.float16):
        return as_cell(float(str(item)))
    if isinstance(item, bool | np.bool_):
        return str(item)
    if isinstance(item, int | np.integer) and not isinstance(item, np.timedelta64):
        whole = int(item)
        return whole if abs(whole) <= sys.float_info.max else math.inf
    if item is None or type(item).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if isinstance(item, numbers.Real | Decimal) and not isinstance(item, np.timedelta64):
        try:
            return as_cell(float(item))
        except (OverflowError, ValueError):
            return str(item)
    if isinstance(item, datetime.datetime):
        return str(item).removesuffix(" 00:00:00")
    return item.decode(errors="replace").strip() if isinstance(item, bytes) else str(item)


def from_single_precision(numbers: list[Any]) -> list[Any]:
    """Numbers that were kept in 32 bits, as they were written: 0.1 for 0.10000000149011612."""
    written = {x: float(str(np.float32(x))) for x in set(numbers) if isinstance(x, float)}
    return [written.get(number, number) for number in numbers]


def label(cell: Cell) -> str:
    """The cell as a name, such that cells which look the same give the same name."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", " ".join(cell.split()))
    text = str(cell)
    if len(text) > _MOST_TYPED and abs(cell) < 2**24 and float(np.float32(cell)) == cell:
        text = str(as_cell(np.float32(cell)))  # a code that was once kept in single precision
    return text.removesuffix(".0")


@dataclass(frozen=True)
class CellGrid:
    """The rows and columns of a text file or a sheet that are not blank.

    Parameters
    ----------
    cells : ndarray
        The cells, by row and column.
    rows : ndarray of int
        The number of each row, as a spreadsheet shows it.
    lengths : ndarray of int
        How many of the columns each row reached in the file, counting its empty fields.
    delimiter : str, optional
        That of a text file. It is None for a workbook.
    notes : tuple of str
        What the user should know of the file, such as that some of its rows are hidden.
    """

    cells: NDArray[np.object_]
    rows: NDArray[np.int64]
    lengths: NDArray[np.int64]
    delimiter: str | None = None
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rows: slice) -> "CellGrid":
        return replace(
            self, cells=self.cells[rows], rows=self.rows[rows], lengths=self.lengths[rows]
        )

    def row(self, index: int) -> list[Cell]:
        return list(self.cells[index])

    def follows_blank(self, index: int) -> bool:
        return index > 0 and bool(self.rows[index] - self.rows[index - 1] > 1)

    def without_blanks(self) -> "CellGrid":
        """The grid without its empty rows and columns."""
        filled = self.cells != ""
        rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
        lengths = np.searchsorted(columns, self.lengths[rows]).astype(np.int64)
        cells = self.cells[np.ix_(rows, columns)]
        return replace(self, cells=cells, rows=self.rows[rows], lengths=lengths)
