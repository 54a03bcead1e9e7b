"""HTML: a whole document, or one element whose styles touch nothing outside it."""

import functools
from html import escape

from cvtables.tables.cells import Cell, Number, Run, runs, visible
from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.panels import Panel
from cvtables.tables.renderers.text import parts, with_gaps

_WIDTH = 88  # characters of a panel, which then fits a printed page
_LONG = 30  # characters of a text cell that may wrap
_BLANKS = str.maketrans({"0": "\N{FIGURE SPACE}", ".": "\N{PUNCTUATION SPACE}"})


# Colours are inherited, so that the table suits a dark notebook too. The selectors are specific
# enough to undo the stripes and borders that notebooks give every table.
FIGURE = """\
figure.cvtables { box-sizing: border-box; width: fit-content; min-width: min(32em, 100%);
  max-width: 100%; margin: 1em 0; line-height: 1.3; text-align: left;
  font-family: Charter, "Bitstream Charter", Cambria, "Times New Roman", serif;
  font-variant-numeric: lining-nums tabular-nums; }
figure.cvtables :is(figcaption, .cv-preface, .cv-notes) { width: 0; min-width: 100%;
  overflow-wrap: anywhere; }
figure.cvtables figcaption { margin-bottom: .7em; text-align: center; break-after: avoid; }
figure.cvtables .cv-title { display: block; font-size: 1.15em; font-weight: 600; }
figure.cvtables .cv-panel { overflow-x: auto; }
figure.cvtables .cv-panel + .cv-panel { margin-top: 1.4em; }
figure.cvtables .cv-panel table { width: 100%; margin: 0; border-collapse: collapse;
  table-layout: auto; border: 0; border-top: 2px solid; border-bottom: 2px solid;
  color: inherit; font: inherit; }
figure.cvtables .cv-panel caption { caption-side: top; padding: 0 0 .3em; color: inherit;
  text-align: left; }
figure.cvtables .cv-panel table tr { background: none; break-inside: avoid; }
figure.cvtables .cv-panel :is(th, td) { padding: .1em .6em; border: 0; font-weight: normal;
  text-align: center; white-space: nowrap; }
figure.cvtables .cv-panel thead { border-bottom: 1px solid; }
figure.cvtables .cv-panel thead th { padding-block: .3em; vertical-align: bottom; }
figure.cvtables .cv-panel th.cv-span { padding-bottom: 0; }
figure.cvtables .cv-span > span { display: block; padding-bottom: .25em; border-bottom: 1px solid; }
figure.cvtables .cv-panel .cv-text { text-align: left; }
figure.cvtables .cv-long { display: block; min-width: 10em; white-space: normal;
  overflow-wrap: anywhere; }
figure.cvtables .cv-panel tbody tr:first-child > * { padding-top: .55em; }
figure.cvtables .cv-panel tbody:last-child tr:last-child > * { padding-bottom: .45em; }
figure.cvtables :is(sub, sup) { font-size: .72em; line-height: 0; }
figure.cvtables .cv-mark { display: inline-block; width: 0; }
figure.cvtables .cv-root { border-top: 1px solid; }
figure.cvtables .cv-preface { margin: 0 0 .9em; font-size: .85em; }
figure.cvtables .cv-notes { margin-top: .7em; font-size: .85em; }
figure.cvtables .cv-notes p { margin: .25em 0; }
@media print { figure.cvtables .cv-panel { overflow: visible; break-inside: avoid; }
  figure.cvtables .cv-notes { break-before: avoid; break-inside: avoid; } }
"""
PAGE = """\
:root { color-scheme: light dark; }
body { margin: 2.5em 1em; font-size: 17px; }
body > figure.cvtables { margin: auto; }
@media print { body { margin: 0; font-size: 10pt; } }
"""
BOOK = """\
header, nav { max-width: 40em; margin: auto;
  font-family: Charter, "Bitstream Charter", Cambria, "Times New Roman", serif; }
h1 { text-align: center; }
nav li { margin: .25em 0; }
nav a { color: inherit; }
body > figure.cvtables { margin-top: 4em; min-width: min(40em, 100%); break-before: page; }
"""


def render(table: TableContent, options: PrintOptions) -> str:
    lines = figure(table, options.label)
    if options.standalone is False:
        return "\n".join([f"<div>\n<style>\n{FIGURE}</style>", *lines, "</div>\n"])
    return document(table.title, lines, f"<style>\n{FIGURE}{PAGE}</style>\n")


def render_book(book: BookContent, options: PrintOptions) -> str:
    contents, figures = [], []
    for number, (name, table) in enumerate(book.tables.items(), 1):
        label = (options.label or "") + name
        contents.append(f'<li><a href="#{escape(label)}">{markup(table.title)}</a></li>')
        figures += figure(table, label, f"{number}. ")
    header = f"<header><h1>{markup(book.title)}</h1>\n<p>{markup(book.preface)}</p></header>"
    body = [header, "<nav><h2>Contents</h2>\n<ol>", *contents, "</ol></nav>", *figures]
    return document(book.title, body, f"<style>\n{FIGURE}{PAGE}{BOOK}</style>\n")


def document(title: str, body: list[str], styles: str) -> str:
    """A whole page. The `styles` are elements of its head."""
    head = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(visible(title))}</title>\n{styles}</head>\n<body>"
    )
    return "\n".join([head, *body, "</body>\n</html>\n"])


def figure(table: TableContent, label: str | None, number: str = "") -> list[str]:
    """The lines of a table's element, without its styles."""
    anchor = f' id="{escape(label)}"' if label else ""
    # The two classes keep a notebook's MathJax from reading dollar signs in users' text.
    lines = [
        f'<figure class="cvtables tex2jax_ignore mathjax_ignore"{anchor}>',
        f'<figcaption><span class="cv-title">{number}{markup(table.title)}</span>'
        f"{markup(table.subtitle)}</figcaption>",
    ]
    if table.preface:
        lines.append(f'<p class="cv-preface">{markup(table.preface)}</p>')
    for panel in table.panels:
        for part in parts(panel, _WIDTH):
            lines += ['<div class="cv-panel"><table>', *_panel(part), "</table></div>"]
    if table.notes:
        notes = (f"<p>{markup(note)}</p>" for note in table.notes)
        lines += ['<div class="cv-notes">', *notes, "</div>"]
    return [*lines, "</figure>"]


def _panel(panel: Panel) -> list[str]:
    lines = [f"<caption>{markup(panel.title)}</caption>"] if panel.title else []
    lines.append("<thead>")
    for level in panel.spans():
        spans = (
            f'<th class="cv-span" colspan="{span.count}"><span>{markup(span.text)}</span></th>'
            if span.text
            else f'<td colspan="{span.count}"></td>'
            for span in level
        )
        lines.append(f"<tr>{''.join(spans)}</tr>")
    headings, columns = [], []
    for place, (column, cells) in enumerate(zip(panel.columns, panel.body, strict=True)):
        attributes = "" if cells.numbers else ' class="cv-text"'
        headings.append(f'<th scope="col"{attributes}>{markup(column.heading)}</th>')
        element = functools.partial(_cell, column.stub, attributes, panel.places(place))
        columns.append(cells.mapped(element))
    rows = [f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True)]
    lines += [f"<tr>{''.join(headings)}</tr>", "</thead>", "<tbody>"]
    return [*lines, *with_gaps(rows, panel.gaps, "</tbody><tbody>"), "</tbody>"]


def _cell(stub: bool, attributes: str, places: tuple[int, int], cell: Cell) -> str:
    if isinstance(cell, Number) and cell.record is not None:
        attributes += f' data-record="{cell.record:d}"'
    content = _number(cell, places) if isinstance(cell, Number) else markup(cell)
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
        text += f'<span class="cv-mark">{markup(number.mark)}</span>'
    before, after = number.lacking(places)
    return before.translate(_BLANKS) + text + after.translate(_BLANKS)


def markup(text: str) -> str:
    """Escaped text, with any notation in it set as such."""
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
            return f'√<span class="cv-root">{markup(run.text)}</span>'
        case "raised":
            return f"<sup>{markup(run.text)}</sup>"


def _times_ten_to(power: str) -> str:
    return f"×10<sup>{power.replace('-', '−')}</sup>"
