"""Removes the totals and footnotes below a table."""

import math
import re

from cvtables.errors import DataError
from cvtables.messages import quoted
from cvtables.samples.cells import UNCOMPUTED, Cell, is_number, is_text, label, to_float
from cvtables.samples.detect.plus_minus import holds_number
from cvtables.samples.detect.statistic_names import (
    Statistic,
    is_statistic,
    label_summary_rows,
    make_a_summary,
    statistic_of,
)
from cvtables.samples.detect.totals import is_total
from cvtables.samples.formats.cell_grid import CellGrid

_MOST_FOOTER_ROWS = 30
_FOOTNOTE = re.compile(
    r"# |#[a-z]|[*†]+ ?[^\W\d]|(sources?|notes?) ?:|\(?\d+ rows?\b", re.IGNORECASE
)
# Ends a table that is pasted from Markdown.
_CODE_FENCE = "```"
# In fewer rows, the last may equal the sum or mean of the others by chance.
_FEWEST_SUMMED_ROWS = 3


def without_footer(body: CellGrid) -> tuple[CellGrid, list[str]]:
    """The rows of data, and a note of those left out."""
    end = _start_of_footer(body)
    # In a table of summaries the rows Mean, SD and N are the data.
    if len(body) <= _MOST_FOOTER_ROWS:
        last = len(body)
        while last > 1 and not any(map(holds_number, body.row(last - 1))):
            last -= 1
        if label_summary_rows([_caption(body, index) for index in range(last)]):
            end = last
    _refuse_unlabelled_summary(body[:end])
    if end == len(body):
        return body, []
    caption = quoted(_caption(body, end))
    return body[:end], [f"Left out the footer from row {body.rows[end]} ({caption}) on."]


def _start_of_footer(body: CellGrid) -> int:
    """Labels such as "N" or "Max" could name groups, so they count only beside a total."""
    end = index = len(body)
    while index > max(1, len(body) - _MOST_FOOTER_ROWS):
        index -= 1
        caption = _caption(body, index)
        if _is_footnote(body, index) or is_total(caption):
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


def _refuse_unlabelled_summary(body: CellGrid) -> None:
    """Refuses a last row that gives every column's sum or, after a blank row, its mean."""
    if len(body) <= _FEWEST_SUMMED_ROWS:
        return
    last = body.row(-1)
    columns = [i for i, cell in enumerate(last) if is_number(cell)]
    if len(columns) < 2 or any(map(is_text, last)):
        return
    kinds = {"sum", "mean"} if body.follows_blank(len(body) - 1) else {"sum"}
    for column in columns:
        kinds &= _summaries([to_float(cell) for cell in body.cells[:, column] if is_number(cell)])
        if not kinds:
            return
    message = f"row {body.rows[-1]} holds the {min(kinds)} of each column; delete it"
    raise DataError(f"{message}, or move it up if it is data", "data")


def _summaries(numbers: list[float]) -> set[str]:
    *above, last = numbers
    if len(above) < _FEWEST_SUMMED_ROWS:
        return set()
    kinds = set()
    if last > max(above) and math.isclose(last, sum(above)):
        kinds.add("sum")
    # A mean is usually shown rounded.
    if math.isclose(last, sum(above) / len(above), rel_tol=2e-3):
        kinds.add("mean")
    return kinds
