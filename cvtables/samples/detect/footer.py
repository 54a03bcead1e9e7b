"""Removes the totals and footnotes below a table."""

import math
import re
from collections.abc import Callable

from cvtables.errors import DataError
from cvtables.messages import quoted
from cvtables.samples.cells import UNCOMPUTED, Cell, is_number, is_text, label, to_float
from cvtables.samples.detect.plus_minus import holds_number, leading_number
from cvtables.samples.detect.statistic_names import (
    Statistic,
    is_statistic,
    label_summary_rows,
    make_a_summary,
    statistic_of,
)
from cvtables.samples.detect.totals import (
    FEWEST_SUMMED,
    MOST_AFTER_SUM,
    ends_in_sum,
    is_total,
    margin_test,
)
from cvtables.samples.formats.cell_grid import CellGrid

_MOST_FOOTER_ROWS = 30
_FOOTNOTE = re.compile(
    r"# |#[a-z]|[*†]+ ?[^\W\d]|(sources?|notes?) ?:|\(?\d+ rows?\b", re.IGNORECASE
)
# Ends a table that is pasted from Markdown.
_CODE_FENCE = "```"
# Longer tables are not added up by hand, and adding them up here would take time.
_MOST_SUMMED_ROWS = 200


def without_footer(body: CellGrid) -> tuple[CellGrid, list[str]]:
    """The rows of data, and a note of those left out."""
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
    is_mean = body.follows_blank(len(body) - 1) and _holds(_ends_in_mean, body)
    if is_mean or _holds(ends_in_sum, body):
        message = f"row {body.rows[-1]} holds the {'mean' if is_mean else 'sum'} of each column"
        raise DataError(f"{message}; delete it, or move it up if it is data", "data")


def _holds(test: Callable[[list[float]], bool], body: CellGrid, fewest: int = 2) -> bool:
    """Whether enough columns end in a number, and the test holds in each of them."""
    columns = [map(leading_number, cells) for cells in body.cells.T if holds_number(cells[-1])]
    return len(columns) >= fewest and all(
        test([to_float(cell) for cell in cells if is_number(cell)]) for cells in columns
    )


def _ends_in_mean(numbers: list[float]) -> bool:
    """Without a label to suggest a mean, it must be one to about three digits."""
    *above, last = numbers
    return len(above) >= FEWEST_SUMMED and math.isclose(last, sum(above) / len(above), rel_tol=2e-3)
