"""LaTeX: floats to put in a manuscript, a whole document, or the book.

The floats need booktabs and no other package. A long table becomes several floats of a page each.
"""

import math
import re

from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.renderers.latex_pages import TextBlock, pages
from cvtables.tables.renderers.latex_sizes import USUAL
from cvtables.tables.renderers.latex_text import escaped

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
