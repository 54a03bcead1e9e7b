"""Writes sheets as an xlsx file, row by row, with openpyxl. The bytes depend on nothing else."""

import copy
import datetime
import io
import math
import shutil
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from cvtables.errors import InputError
from cvtables.tables.cells import visible

_NO_TIME = (1980, 1, 1, 0, 0, 0)  # the earliest that a zip file can state
_MOST_ROWS = 1_048_576


class SheetCell(NamedTuple):
    """A value with its look. `above` and `below` name rules, and `link` another sheet."""

    value: Any
    pattern: str = "General"
    bold: bool = False
    align: str | None = None
    above: str | None = None
    below: str | None = None
    merged: int = 1
    link: str = ""


@dataclass(frozen=True)
class OutputSheet:
    """Rows of `SheetCell`s or bare values. One of `records` has grid lines and a fixed header."""

    name: str
    widths: Sequence[float]
    rows: Iterable[Sequence[Any]]
    records: bool = False


def workbook(sheets: Sequence[OutputSheet]) -> bytes:
    """The content of an xlsx file."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter
    from openpyxl.writer.excel import ExcelWriter

    book = Workbook(write_only=True)
    book.properties.creator = "cvtables"
    book.properties.created = book.properties.modified = datetime.datetime(*_NO_TIME)
    for sheet in sheets:
        target = book.create_sheet(sheet.name)
        target.sheet_view.showGridLines = sheet.records
        target.freeze_panes = "A2" if sheet.records else None
        for column, width in enumerate(sheet.widths, 1):
            target.column_dimensions[get_column_letter(column)].width = width
        _fill(target, sheet.rows)
    file = io.BytesIO()
    # `Workbook.save` would write the time of day.
    ExcelWriter(book, _UndatedArchive(file, "w", zipfile.ZIP_DEFLATED)).save()
    return file.getvalue()


class _UndatedArchive(zipfile.ZipFile):
    """A zip file whose members state neither a time nor a platform."""

    def writestr(self, name: Any, data: Any, *_: Any, **__: Any) -> None:  # type: ignore[override]
        super().writestr(self._member(name), data)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        with Path(filename).open("rb") as source, self.open(self._member(arcname), "w") as member:
            shutil.copyfileobj(source, member)

    def _member(self, name: str) -> zipfile.ZipInfo:
        member = zipfile.ZipInfo(name, _NO_TIME)
        member.compress_type, member.create_system = self.compression, 0
        return member


def _fill(sheet: Any, rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.worksheet.cell_range import CellRange
    from openpyxl.worksheet.hyperlink import Hyperlink

    styles: dict[tuple[Any, ...], Any] = {}  # openpyxl is slow to look up a style that it has

    def written(item: Any, row: int, column: int) -> Any:
        if not isinstance(item, SheetCell | str):
            return _finite(item)
        given = item if isinstance(item, SheetCell) else SheetCell(item)
        value = visible(str(given.value)) or None if isinstance(given.value, str) else given.value
        cell = WriteOnlyCell(sheet, value)
        if (look := given[1:]) in styles:
            cell._style = copy.copy(styles[look])
        else:
            cell.number_format = given.pattern
            underline = "single" if given.link else None
            cell.font = Font(name="Calibri", size=11, bold=given.bold, underline=underline)
            cell.alignment = Alignment(horizontal=given.align)
            cell.border = Border(top=Side(given.above), bottom=Side(given.below))
            styles[look] = copy.copy(cell._style)
        if cell.data_type in ("f", "e"):  # openpyxl took it for a formula, or for an error's code
            cell.data_type, cell.quotePrefix = "s", True
        if given.merged > 1:
            last = column + given.merged - 1
            sheet.merged_cells.add(CellRange(None, column, row, last, row))
        if given.link:
            cell.hyperlink = Hyperlink("", location=f"'{given.link}'!A1")
        return cell

    for row, items in enumerate(rows, 1):
        if row > _MOST_ROWS:
            raise InputError(f"a sheet holds at most {_MOST_ROWS:,} rows; use csv", "format")
        sheet.append([written(item, row, column) for column, item in enumerate(items, 1)])


def _finite(value: Any) -> Any:
    """A workbook has no NaN and no infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
