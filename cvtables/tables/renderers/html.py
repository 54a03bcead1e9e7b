"""HTML: a whole document, or one element whose styles touch nothing outside it."""

import functools
from html import escape

from cvtables.tables.cells import Cell, Number
from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.notation import Run, runs, visible
from cvtables.tables.panels import Panel
from cvtables.tables.renderers import html_styles
from cvtables.tables.renderers.text import parts, with_gaps

_WIDTH = 88  # characters of a panel, which then fits a printed page
_LONG = 30  # characters of a text cell that may wrap
_BLANKS = str.maketrans({"0": "\N{FIGURE SPACE}", ".": "\N{PUNCTUATION SPACE}"})


def render(table: TableContent, options: PrintOptions) -> str:
    figure = _figure(table, options.label)
    if options.standalone is False:
        return "\n".join([f"<div>\n<style>\n{html_styles.FIGURE}</style>", *figure, "</div>\n"])
    return _document(table.title, figure)


def render_book(book: BookContent, options: PrintOptions) -> str:
    contents, figures = [], []
    for number, (name, table) in enumerate(book.tables.items(), 1):
        label = (options.label or "") + name
        contents.append(f'<li><a href="#{escape(label)}">{_text(table.title)}</a></li>')
        figures += _figure(table, label, f"{number}. ")
    header = f"<header><h1>{_text(book.title)}</h1>\n<p>{_text(book.preface)}</p></header>"
    body = [header, "<nav><h2>Contents</h2>\n<ol>", *contents, "</ol></nav>", *figures]
    return _document(book.title, body, html_styles.BOOK)


def _document(title: str, body: list[str], style: str = "") -> str:
    head = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(visible(title))}</title>\n"
        f"<style>\n{html_styles.FIGURE}{html_styles.PAGE}{style}</style>\n</head>\n<body>"
    )
    return "\n".join([head, *body, "</body>\n</html>\n"])


def _figure(table: TableContent, label: str | None, number: str = "") -> list[str]:
    anchor = f' id="{escape(label)}"' if label else ""
    # The two classes keep a notebook's MathJax from reading dollar signs in users' text.
    lines = [
        f'<figure class="cvtables tex2jax_ignore mathjax_ignore"{anchor}>',
        f'<figcaption><span class="cv-title">{number}{_text(table.title)}</span>'
        f"{_text(table.subtitle)}</figcaption>",
    ]
    if table.preface:
        lines.append(f'<p class="cv-preface">{_text(table.preface)}</p>')
    for panel in table.panels:
        for part in parts(panel, _WIDTH):
            lines += ['<div class="cv-panel"><table>', *_panel(part), "</table></div>"]
    if table.notes:
        notes = (f"<p>{_text(note)}</p>" for note in table.notes)
        lines += ['<div class="cv-notes">', *notes, "</div>"]
    return [*lines, "</figure>"]


def _panel(panel: Panel) -> list[str]:
    lines = [f"<caption>{_text(panel.title)}</caption>"] if panel.title else []
    lines.append("<thead>")
    for level in panel.spans():
        spans = (
            f'<th class="cv-span" colspan="{span.count}"><span>{_text(span.text)}</span></th>'
            if span.text
            else f'<td colspan="{span.count}"></td>'
            for span in level
        )
        lines.append(f"<tr>{''.join(spans)}</tr>")
    headings, columns = [], []
    for place, (column, cells) in enumerate(zip(panel.columns, panel.body, strict=True)):
        attributes = "" if cells.numbers else ' class="cv-text"'
        headings.append(f'<th scope="col"{attributes}>{_text(column.heading)}</th>')
        element = functools.partial(_cell, column.stub, attributes, panel.places(place))
        columns.append(cells.mapped(element))
    rows = [f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True)]
    lines += [f"<tr>{''.join(headings)}</tr>", "</thead>", "<tbody>"]
    return [*lines, *with_gaps(rows, panel.gaps, "</tbody><tbody>"), "</tbody>"]


def _cell(stub: bool, attributes: str, places: tuple[int, int], cell: Cell) -> str:
    if isinstance(cell, Number) and cell.record is not None:
        attributes += f' data-record="{cell.record:d}"'
    content = _number(cell, places) if isinstance(cell, Number) else _text(cell)
    if isinstance(cell, str) and len(cell) > _LONG:
        content = f'<span class="cv-long">{content}</span>'
    return (
        f'<th scope="row"{attributes}>{content}</th>' if stub else f"<td{attributes}>{content}</td>"
    )


def _number(number: Number, places: tuple[int, int]) -> str:
    """Blanks as wide as digits fill it out, so that a centred column has its points in line."""
    digits, power = number.power
    text = escape(visible(digits.replace("-", "−")))
    if power is not None:
        text += _times_ten_to(str(power))
    if number.bold:
        text = f"<b>{text}</b>"
    if number.mark:
        text += f'<span class="cv-mark">{_text(number.mark)}</span>'
    before, after = number.lacking(places)
    return before.translate(_BLANKS) + text + after.translate(_BLANKS)


def _text(text: str) -> str:
    return "".join(map(_run, runs(text)))


def _run(run: Run) -> str:
    match run.kind:
        case "words":
            return escape(run.text)
        case "symbol":
            return f"<i>{run.text}</i>" + (run.script and f"<sub>{run.script}</sub>")
        case "power":
            return run.text + _times_ten_to(run.script)
        case "root":
            return f'√<span class="cv-root">{_text(run.text)}</span>'
        case "raised":
            return f"<sup>{_text(run.text)}</sup>"


def _times_ten_to(power: str) -> str:
    return f"×10<sup>{power.replace('-', '−')}</sup>"
