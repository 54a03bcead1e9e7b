"""Whether a first row of numbers holds data, or names the columns as doses or years do."""

from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.cells import Cell, is_number, is_text, label, to_float
from cvtables.samples.detect.column_names import count_from_one, has_word, role_of
from cvtables.samples.detect.first_rows import LABEL_ROLES, FirstRows, shown_row
from cvtables.samples.detect.vocabulary import TREATMENTS, words_of
from cvtables.samples.formats.cell_grid import CellGrid
from cvtables.samples.options import together

# A row of whole numbers is taken for names where data would give one less often than this.
_CHANCE = 0.01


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
    rising = len(numbers) > 1 and all(map(float.is_integer, numbers)) and _rises(numbers)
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


def _rises(numbers: list[float]) -> bool:
    return all(a < b for a, b in pairwise(numbers))


def _all_fractional(top: FirstRows, rows: list[list[Cell]]) -> bool:
    """Whether nearly all numbers have a fraction, so that a row of whole ones stands out."""
    numbers = [to_float(row[i]) for row in rows for i in top.numeric if is_number(row[i])]
    whole = sum(map(float.is_integer, numbers)) + 1
    return (whole / (len(numbers) + 1)) ** len(top.numeric) < _CHANCE
