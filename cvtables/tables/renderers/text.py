"""Aligned text, for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len

from cvtables.tables.cells import Cell, Number, visible
from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.panels import Panel, Span, divided, widened

WIDTH = 100
_LEAST_PROSE_WIDTH = 72
_GUTTER = "  "
_RULE = "─"
_SPELLED = {
    _RULE: "-", "−": "-", "—": "-", "α": "alpha", "χ": "chi", "∞": "inf", "√": "sqrt ", "≤": "<=",
    "≥": ">=",
}  # fmt: skip


def render(table: TableContent, options: PrintOptions) -> str:
    blocks = [_panel(part) for panel in table.panels for part in parts(panel)]
    widest = max((len(block[-1]) for block in blocks), default=0)  # of their last rules
    width = min(max(widest, _LEAST_PROSE_WIDTH), WIDTH)
    texts = (table.title, table.subtitle, table.preface)
    heading = [line for text in texts for line in _wrapped(text, WIDTH)]
    notes = [line for note in table.notes for line in _wrapped(note, width, indent="  ")]
    lines = [line for block in (heading, *blocks, notes) if block for line in (*block, "")]
    return "\n".join(lines) or "\n"


def render_book(book: BookContent, options: PrintOptions) -> str:
    tables = list(enumerate(book.tables.values(), 1))
    contents = [f"{number:3}. {visible(table.title)}" for number, table in tables]
    front = [visible(book.title), *_wrapped(book.preface, WIDTH), "", "Contents", *contents, ""]
    chapters = (f"{number}. {render(table, options)}" for number, table in tables)
    return "\n\n".join(["\n".join(front), *chapters])


def parts(panel: Panel, width: int = WIDTH) -> list[Panel]:
    """The panel, divided so that each part is at most `width` characters wide."""

    def measure(panel: Panel) -> list[int]:
        return [width + len(_GUTTER) for width in column_widths(panel)]

    return divided(panel, measure, width + len(_GUTTER)) if panel.divisible else [panel]


def column_widths(panel: Panel) -> list[int]:
    """In characters, with room for the headers that span them."""
    return _widths(panel, [_column(panel, place) for place in range(len(panel.columns))])


def justified(texts: Iterable[str], width: int, right: bool) -> list[str]:
    """Each text with spaces on one side, so that a terminal shows it `width` characters wide."""
    pad = str.rjust if right else str.ljust
    return [pad(text, width + len(text) - shown_width(text)) for text in texts]


def shown_width(text: str) -> int:
    """The places that printable text takes in a terminal, where some characters take two."""
    return len(text) if text.isascii() else cell_len(text)


def with_gaps(rows: list[str], gaps: frozenset[int], gap: str) -> Iterator[str]:
    """The lines of a panel's rows, with the line `gap` before each of those in `gaps`."""
    start = 0
    for stop in sorted(place for place in gaps if 0 <= place < len(rows)):
        yield from (*rows[start:stop], gap)
        start = stop
    yield from rows[start:]


def _panel(panel: Panel) -> list[str]:
    texts = [_column(panel, place) for place in range(len(panel.columns))]
    widths = _widths(panel, texts)
    headings, columns = [], []
    for cells, column, width in zip(panel.body, texts, widths, strict=True):
        heading, *lines = justified(column, width, right=bool(cells.numbers))
        headings.append(heading)
        columns.append(lines)
    rule = _RULE * _span_width(Span("", 0, len(widths)), widths)
    lines = [*_wrapped(panel.title, WIDTH), rule]
    for level in panel.spans():
        spanned = [(visible(span.text), _span_width(span, widths)) for span in level]
        lines.append(_GUTTER.join(_centred(text, width) for text, width in spanned))
        lines.append(_GUTTER.join((_RULE if text else " ") * width for text, width in spanned))
    lines += [_GUTTER.join(headings), rule]
    rows = list(map(str.rstrip, map(_GUTTER.join, zip(*columns, strict=True))))
    return [*map(str.rstrip, lines), *with_gaps(rows, panel.gaps, ""), rule]


def _column(panel: Panel, place: int) -> list[str]:
    """The heading and the cells, padded on the right so that points and marks line up."""
    places, mark = panel.places(place), panel.body[place].mark_length

    def aligned(cell: Cell) -> str:
        if not isinstance(cell, Number):
            return visible(cell) + " " * mark
        padding = len(cell.lacking(places)[1]) + mark - len(cell.mark)
        return visible(cell.text + cell.mark) + " " * padding

    return [aligned(cell) for cell in (panel.columns[place].heading, *panel.body[place].cells)]


def _widths(panel: Panel, columns: Sequence[Sequence[str]]) -> list[int]:
    gutter = len(_GUTTER)
    widths = [max(map(shown_width, column)) + gutter for column in columns]
    grown = widened(panel, widths, lambda text: shown_width(visible(text)) + gutter)
    return [int(width) - gutter for width in grown]


def _span_width(span: Span, widths: list[int]) -> int:
    return sum(widths[span.start : span.start + span.count]) + len(_GUTTER) * (span.count - 1)


def _centred(text: str, width: int) -> str:
    spare = width - shown_width(text)
    return " " * (spare // 2) + text + " " * (spare - spare // 2)


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    return textwrap.wrap(visible(text), width, subsequent_indent=indent, break_on_hyphens=False)


def within_encoding(text: str, stream: object) -> str:
    """The text as a `stream` can take it, such as a pipe on Windows, whose encoding lacks α.

    The usual signs are spelled out, and any other character that it lacks is given by its code.
    """
    encoding = getattr(stream, "encoding", None) or "utf-8"
    lacking = {sign: word for sign, word in _SPELLED.items() if not sign.encode(encoding, "ignore")}
    spelled = text.translate(str.maketrans(lacking))
    return spelled.encode(encoding, "backslashreplace").decode(encoding)
