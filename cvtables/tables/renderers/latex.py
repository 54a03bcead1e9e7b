"""LaTeX: floats to put in a manuscript, a whole document, or the book.

The floats need booktabs and no other package. A long table becomes several floats of a page each.
"""

import functools
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvtables.tables.cells import Cell, Number
from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.panels import Panel
from cvtables.tables.renderers.latex_sizes import GUTTER, NOTES, USUAL, Setting, fitted
from cvtables.tables.renderers.latex_text import escaped, times_ten_to


class TextBlock(NamedTuple):
    """The room on a page, in points."""

    width: float
    height: float


# The text block of the standard classes at 10 points, which is about the smallest in use.
_MANUSCRIPT = TextBlock(345.0, 545.0)
# That of our own documents, on A4 paper.
_DOCUMENT = TextBlock(460.0, 725.0)
_ENTRIES_A_PAGE = 36  # of the contents

_PREAMBLE = rf"""\documentclass[a4paper]{{article}}
\usepackage[textwidth={_DOCUMENT.width:g}pt,textheight={_DOCUMENT.height:g}pt,top=55pt]{{geometry}}
\usepackage{{booktabs}}"""

# The size is fixed, so that the estimates of room hold whatever the document's own size.
_SETUP = rf"\centering{USUAL.font}"


_NUDGES = (0, -1, 1, -2, 2)  # rows by which a page break moves to meet a gap
_STRETCHED = 0.6  # a panel that fills this share of the line is stretched to all of it
_GAP = 5.0  # points, as booktabs leaves
_MOST_NOTES = 0.7  # of a page; longer notes cannot stay with the last rows
_LEAST_LAST_ROWS = 3


def render(table: TableContent, options: PrintOptions) -> str:
    label = rf"\label{{{options.label}}}" if options.label else ""
    caption = rf"\caption{{{escaped(table.title)}}}{label}"
    continued = r"{\centering\tablename~\thetable{} (continued)\par}"
    floats = (
        "\n".join([r"\begin{table}[!htbp]", continued if number else caption, *_page(table, lines)])
        + "\n\\end{table}\n"
        for number, lines in enumerate(
            pages(table, _DOCUMENT if options.standalone else _MANUSCRIPT)
        )
    )
    # LaTeX holds only so many floats at once, so each full page is sent out before the next.
    body = "\\clearpage\n".join(floats)
    if options.standalone:
        return f"{_PREAMBLE}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    return f"% Needs \\usepackage{{booktabs}}\n{body}"


def render_book(book: BookContent, options: PrintOptions) -> str:
    """Each page is one box, so the page numbers are known, and one run of pdflatex is enough."""
    first_page = 1 + max(1, math.ceil(len(book.tables) / _ENTRIES_A_PAGE))
    entries: list[str] = []
    boxes: list[list[str]] = []
    for number, (name, table) in enumerate(book.tables.items(), 1):
        title, target, page = escaped(table.title), f"table.{number}", first_page + len(boxes)
        entries.append(
            rf"\hyperlink{{{target}}}{{\makebox[2em][r]{{{number}.}}\quad {title}}}"
            rf"\dotfill\makebox[2em][r]{{{page}}}\par\vspace{{3pt}}"
        )
        plain_name = re.sub(r"[^A-Za-z0-9-]", "-", name)
        anchors = (
            rf"\hypertarget{{{target}}}{{}}\bookmark[dest={target}]{{{number}. {plain_name}}}"
            + (rf"\label{{{options.label}{plain_name}}}" if options.label else "")
        )
        for place, lines in enumerate(pages(table, _DOCUMENT)):
            heading = f"{title} (continued)" if place else title + anchors
            boxes.append([rf"{{\centering\large {number}. {heading}\par}}", *_page(table, lines)])
    starts = range(0, max(1, len(entries)), _ENTRIES_A_PAGE)
    contents = [entries[start : start + _ENTRIES_A_PAGE] for start in starts]
    contents[0][:0] = [
        rf"{{\centering\LARGE {escaped(book.title)}\par}}\bigskip",
        rf"{escaped(book.preface)}\par\bigskip",
        r"{\large\bfseries Contents\par}\medskip",
    ]
    lines = [_PREAMBLE, r"\usepackage[hidelinks]{hyperref}", r"\usepackage{bookmark}"]
    lines.append(r"\begin{document}")
    for box in (*contents, *boxes):
        lines += [r"\noindent\begin{minipage}[t]{\linewidth}", *box, r"\end{minipage}\clearpage"]
    return "\n".join([*lines, r"\end{document}", ""])


def _page(table: TableContent, lines: list[str]) -> list[str]:
    """What follows the title on one page."""
    subtitle = [rf"{escaped(table.subtitle)}\par\smallskip"] if table.subtitle else []
    return [_SETUP, r"\smallskip", *subtitle, *lines]


class _Block(NamedTuple):
    """Lines of LaTeX that stay on one page."""

    height: float
    lines: list[str]


def pages(table: TableContent, page: TextBlock) -> list[list[str]]:
    """The lines of each page below the title. The notes share a page with the last rows."""
    heading = sum(
        USUAL.paragraph_height(t, 0.75 * page.width) for t in (table.title, table.subtitle)
    )
    preface = [_note(table.preface, page, r"\medskip")] if table.preface else []
    room = max(page.height - heading - 2 * USUAL.line, page.height / 2)
    notes = [_note(note, page, r"\vspace{2pt}") for note in table.notes]
    below = sum(note.height for note in notes)
    below = below if below <= _MOST_NOTES * room else 0.0
    parts = []
    for panel in table.panels:
        setting, divided = fitted(panel, page.width)
        parts += [(part, setting) for part in divided]
    blocks: list[_Block] = []
    for number, (part, setting) in enumerate(parts, 1):
        above = sum(block.height for block in preface) if number == 1 else 0.0
        margins = (min(above, room / 4), below if number == len(parts) else 0.0)
        blocks += _pieces(part, setting, page._replace(height=room), margins)
    if blocks and below:
        blocks[-1], notes = _together([blocks[-1], *notes]), []
    filled: list[list[str]] = [[]]
    used = 0.0
    for height, lines in (*preface, *blocks, *notes):
        if filled[-1] and used + height > room:
            filled.append([])
            used = 0.0
        filled[-1] += lines
        used += height
    return filled


def _together(blocks: list[_Block]) -> _Block:
    return _Block(sum(b.height for b in blocks), [line for b in blocks for line in b.lines])


def _note(text: str, page: TextBlock, space: str) -> _Block:
    line = rf"{{\raggedright{NOTES.font} {escaped(text)}\par}}{space}"
    return _Block(NOTES.paragraph_height(text, page.width) + 3, [line])


def _pieces(
    panel: Panel, setting: Setting, page: TextBlock, margins: tuple[float, float]
) -> Iterator[_Block]:
    """The panel as tabulars that each fit a page, leaving `margins` above and below them all."""
    head, foot = _frame(panel, setting, page.width)
    columns = [
        cells.mapped(functools.partial(_cell, setting, panel.places(place)))
        for place, cells in enumerate(panel.body)
    ]
    rows = [rf"{row} \\" for row in map(" & ".join, zip(*columns, strict=True))]
    heights = np.full(len(rows), setting.line)
    for cells in panel.body:
        if math.isfinite(setting.fold) and not cells.numbers:
            lines = cells.mapped(lambda cell: len(setting.folded(str(cell))))
            heights = np.maximum(heights, setting.line * np.array(lines))
    heights[[gap for gap in panel.gaps if gap < len(rows)]] += _GAP
    depths = np.append(0.0, heights.cumsum())
    # The rules and the space below take about two lines.
    header = max((len(setting.folded(column.heading)) for column in panel.columns), default=1)
    frame = setting.line * (2 + header + 1.5 * len(panel.spans()))
    frame += USUAL.paragraph_height(panel.title, page.width) + 6 * bool(panel.title)
    for start, stop in itertools.pairwise(
        _breaks(depths, panel.gaps, page.height - frame, margins)
    ):
        body = rows[start:stop]
        for gap in panel.gaps.intersection(range(start + 1, stop)) if panel.gaps else ():
            body[gap - start] = "\\addlinespace\n" + body[gap - start]
        yield _Block(frame + depths[stop] - depths[start], [*head, *body, *foot])


def _breaks(
    depths: NDArray[np.float64], gaps: frozenset[int], room: float, margins: tuple[float, float]
) -> list[int]:
    """The rows at which pages start, and the number of rows. `depths` are the rows' tops.

    The pages are as few as can be, about equally full, and end at a gap if one is near.
    """
    rows, tops = len(depths) - 1, depths + margins[0]
    tops[0] = 0.0
    tops[-1] += margins[1]
    count = max(1, math.ceil(tops[-1] / room)) if room > 0 else rows
    last = max(1, rows - _LEAST_LAST_ROWS)
    while count < rows:
        even = np.searchsorted(tops, tops[-1] * np.arange(1, count) / count).clip(1, last).tolist()
        nudged = [next((row + by for by in _NUDGES if row + by in gaps), row) for row in even]
        for starts in (nudged, even):
            breaks = sorted({0, *starts, rows})
            if np.diff(tops[breaks]).max() <= room:
                return breaks
        count += 1 + count // 50
    return list(range(rows + 1)) if rows else [0, 0]


def _frame(panel: Panel, setting: Setting, width: float) -> tuple[list[str], list[str]]:
    """The lines before a tabular's rows, and those after them."""
    kinds = "".join("r" if cells.numbers else "l" for cells in panel.body)
    # The last column keeps its margin if a mark hangs in it.
    specification = "@{}" + kinds + ("" if kinds and panel.body[-1].mark_length else "@{}")
    begin, end = rf"\begin{{tabular}}{{{specification}}}", r"\end{tabular}"
    stretched = sum(setting.widths(panel)) > _STRETCHED * width
    if stretched:
        specification = specification.replace("@{}", r"@{\extracolsep{\fill}}", 1)
        begin, end = rf"\begin{{tabular*}}{{\linewidth}}{{{specification}}}", r"\end{tabular*}"
    lines = [rf"\smallskip {escaped(panel.title)}\par\smallskip"] if panel.title else []
    margin = GUTTER / 2 if stretched else GUTTER
    lines += [rf"{{{setting.font}\setlength{{\tabcolsep}}{{{margin:g}pt}}%", begin, r"\toprule"]
    for level in panel.spans():
        lines.append(_row(rf"\multicolumn{{{s.count}}}{{c}}{{{escaped(s.text)}}}" for s in level))
        lines.append(
            "".join(
                rf"\cmidrule({'l' if s.start + s.count == len(kinds) else 'lr'})"
                f"{{{s.start + 1}-{s.start + s.count}}}"
                for s in level
                if s.text
            )
        )
    headings = (_text(column.heading, setting, "b") for column in panel.columns)
    return [*lines, _row(headings), r"\midrule"], [r"\bottomrule", end + r"\par}\medskip"]


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _text(text: str, setting: Setting, level_with: str) -> str:
    """A long text is folded, with its top ("t") or bottom ("b") line level with its row."""
    lines = r"\\".join(map(escaped, folded := setting.folded(text)))
    if len(folded) == 1:
        return lines
    return rf"\begin{{tabular}}[{level_with}]{{@{{}}l@{{}}}}{lines}\end{{tabular}}"


def _cell(setting: Setting, places: tuple[int, int], cell: Cell) -> str:
    if not isinstance(cell, Number):
        return _text(cell, setting, "t")
    digits, power = cell.power
    text = "$-$".join(map(escaped, digits.split("-")))
    if power is not None:
        text += times_ten_to(power)
    if cell.bold:
        text = rf"\textbf{{{text}}}"
    if cell.mark:
        mark = "$^*$" if cell.mark == "*" else rf"\textsuperscript{{{escaped(cell.mark)}}}"
        text += rf"\rlap{{{mark}}}"
    lacking = cell.lacking(places)[1]
    return text + (lacking and rf"\phantom{{{lacking}}}")
