"""Pipe tables, as GitHub and Pandoc read them."""

import re

from cvtables.tables.cells import Cell, Notation, Number, visible, with_raised_powers
from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.panels import Panel
from cvtables.tables.renderers.text import justified, parts, shown_width

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_ACTIVE = re.compile(r"[\\`*_\[\]|~$^#@&<>]|:(?=//)|(?<=www)\.")
_LIST_MARKER = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)](?= ))")


def render(table: TableContent, options: PrintOptions) -> str:
    title = f"**{_text(table.title).strip()}**" if table.title.strip() else ""
    return _joined([_anchor(options.label) + title, *_blocks(table)])


def render_book(book: BookContent, options: PrintOptions) -> str:
    contents, chapters = [], []
    for number, table in enumerate(book.tables.values(), 1):
        label = f"{options.label or 'table-'}{number}"
        contents.append(f"{number}. [{_text(table.title)}](#{label})")
        chapters += [f"## {_anchor(label)}{number}. {_text(table.title)}", *_blocks(table)]
    front = [f"# {_text(book.title)}", _line(book.preface), "## Contents", "\n".join(contents)]
    return _joined([*front, *chapters])


def _joined(blocks: list[str]) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def _anchor(label: str | None) -> str:
    return f'<a id="{label}"></a>' if label else ""


def _blocks(table: TableContent) -> list[str]:
    """The paragraphs that follow the title."""
    blocks = [_line(table.subtitle), _line(table.preface)]
    for panel in table.panels:
        for part in parts(panel):
            blocks += _panel(part)
    return [*blocks, *map(_line, table.notes)]


def _panel(panel: Panel) -> list[str]:
    """A pipe table has one row of headers. A spanner over the whole body joins the title."""
    body = sum(not column.stub for column in panel.columns)
    captions = [_line(panel.title)] if panel.title else []
    above: list[list[str]] = [[] for _ in panel.columns]
    for level in panel.spans():
        for span in level:
            if span.text and span.count >= body:
                captions.append(f"Across: {_text(span.text)}")
            elif span.text:
                for place in range(span.start, span.start + span.count):
                    above[place].append(_text(span.text))
    columns = []
    for column, cells, spanners in zip(panel.columns, panel.body, above, strict=True):
        heading = ": ".join(filter(None, (", ".join(spanners), _text(column.heading))))
        texts = cells.mapped(_cell)
        width, right = max(3, *map(shown_width, (heading, *texts))), bool(cells.numbers)
        rule = "-" * (width - 1) + ":" if right else "-" * width
        header = justified([heading, rule], width, right)
        columns.append(header + justified(texts, width, right))
    rows = " |\n| ".join(map(" | ".join, zip(*columns, strict=True)))
    return [". ".join(captions), f"| {rows} |"]


def _cell(cell: Cell) -> str:
    if not isinstance(cell, Number):
        return _text(cell)
    text = _text(cell.text if cell.power[1] is None else Notation(cell.text))
    return (f"**{text}**" if cell.bold else text) + (cell.mark and _text(cell.mark))


def _line(text: str) -> str:
    """Text that starts a paragraph, where it could also be taken for a list or for code."""
    return _LIST_MARKER.sub(r"\1\\\2", _text(text).strip())


def _text(text: str) -> str:
    if isinstance(text, Notation):
        text = with_raised_powers(text)
    return _ACTIVE.sub(lambda match: _ENTITIES.get(match[0], f"\\{match[0]}"), visible(text))
