"""A workbook: the table as it prints on one sheet, and its records in full on another."""

import re
from collections.abc import Iterator

from cvtables.tables.cells import Cell, Number
from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.panels import Panel, Span
from cvtables.tables.records import flattened
from cvtables.tables.renderers.text import column_widths
from cvtables.tables.renderers.workbook import OutputSheet, SheetCell, workbook

_PLAIN = re.compile(r"-?\d+(\.\d+)?")
_MARGIN = 3  # characters added to a column's width
_LONGEST_SHEET_NAME = 31


def render(table: TableContent, options: PrintOptions) -> bytes:
    columns = flattened(table.records)
    header = [SheetCell(name, bold=True) for name in columns]
    widths = [max(len(name), 10) + _MARGIN for name in columns]
    rows = (row for part in ([header], zip(*columns.values(), strict=True)) for row in part)
    return workbook(
        [_table_sheet("Table", table), OutputSheet("Records", widths, rows, records=True)]
    )


def render_book(book: BookContent, options: PrintOptions) -> bytes:
    sheets, entries = [], []
    for number, (name, table) in enumerate(book.tables.items(), 1):
        sheet = f"{number} {re.sub(r'[^A-Za-z0-9-]', ' ', name)}"[:_LONGEST_SHEET_NAME].strip()
        sheets.append(_table_sheet(sheet, table))
        entries.append([SheetCell(sheet, link=sheet), SheetCell(table.title)])
    front = [[SheetCell(book.title, bold=True)], [SheetCell(book.preface)], []]
    return workbook([OutputSheet("Contents", [_LONGEST_SHEET_NAME, 80], front + entries), *sheets])


def _table_sheet(name: str, table: TableContent) -> OutputSheet:
    widths: dict[int, int] = {}
    for panel in table.panels:
        for column, width in enumerate(column_widths(panel)):
            widths[column] = max(widths.get(column, 0), width + _MARGIN)
    return OutputSheet(name, list(widths.values()), _table_rows(table))


def _table_rows(table: TableContent) -> Iterator[list[SheetCell]]:
    yield [SheetCell(table.title, bold=True)]
    yield from ([SheetCell(text)] for text in (table.subtitle, table.preface) if text)
    for panel in table.panels:
        yield []
        yield from _panel_rows(panel)
    yield []
    yield from ([SheetCell(note)] for note in table.notes)


def _panel_rows(panel: Panel) -> Iterator[list[SheetCell]]:
    if panel.title:
        yield [SheetCell(panel.title)]
    header = [[cell for span in level for cell in _span(span)] for level in panel.spans()]
    aligns = ["right" if cells.numbers else None for cells in panel.body]
    header.append(
        [
            SheetCell(c.heading, align=a, below="thin")
            for c, a in zip(panel.columns, aligns, strict=True)
        ]
    )
    header[0] = [cell._replace(above="medium") for cell in header[0]]
    yield from header
    columns = [
        [_cell(cell, align) for cell in cells.cells]
        for cells, align in zip(panel.body, aligns, strict=True)
    ]
    for column in filter(None, columns):
        column[-1] = column[-1]._replace(below="medium")
    yield from map(list, zip(*columns, strict=True))


def _span(span: Span) -> list[SheetCell]:
    if not span.text:
        return [SheetCell("")] * span.count
    first = SheetCell(span.text, align="center", below="thin", merged=span.count)
    return [first, *[SheetCell("", below="thin")] * (span.count - 1)]


def _cell(cell: Cell, align: str | None) -> SheetCell:
    """A number stays a number. Its decimals and its mark are in the cell's format."""
    if not isinstance(cell, Number):
        return SheetCell(cell, align=align)
    digits, power = cell.power
    if not _PLAIN.fullmatch(digits):
        return SheetCell(cell.text + cell.mark, bold=cell.bold, align=align)
    decimals = len(digits.partition(".")[2])
    pattern = ("0." + "0" * decimals if decimals else "0") + ("" if power is None else "E+00")
    pattern += "".join(f"\\{sign}" for sign in cell.mark)
    return SheetCell(float(cell.text), pattern, cell.bold, align)
