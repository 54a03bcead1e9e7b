"""The sheets of an xlsx, ods or xls workbook, as grids of cells."""

import contextlib
import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import counted, listed, quoted
from cvtables.samples.cells import Cell, CellGrid, as_cell, is_number, label, texts_among
from cvtables.samples.formats.files import damaged
from cvtables.samples.formats.separate_process import read_with_library
from cvtables.samples.formats.sheet_xml import (
    SheetFacts,
    check_ods,
    column_letters,
    ods_facts,
    xlsx_facts,
)
from cvtables.samples.limits import MAX_COLUMNS, MAX_UNPACKED_BYTES, check_shape

# Excel allows 65,490 styles, of a few tags each.
_MOST_TAGS_IN_SETTINGS = 1_000_000
_SETTINGS = ("styles.xml", "workbook.xml", "workbook.xml.rels", "manifest.xml")
# A spreadsheet has 16,384 columns, and a cell has a few tags.
_MOST_TAGS_IN_A_ROW = 8 * 16_384
# A smaller sheet is opened so soon that it is not worth examining first.
_LARGE_SHEET_BYTES = 32 * 10**6
_CHUNK_BYTES = 2**23
_MOST_NAMED = 8


@dataclass
class Sheet:
    """A sheet's stored values: `width` cells for each of `rows`, after `left` empty columns."""

    name: str
    left: int
    width: int = 0
    rows: list[int] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    facts: SheetFacts = field(default_factory=SheetFacts)


def read_sheets(content: bytes, file_format: str, wanted: str | None) -> list[Sheet]:
    """The sheet with the `wanted` name or number, or else all the sheets that are not hidden."""
    size = len(content)
    if file_format != "xls":
        with _archive(content, file_format) as archive:
            size = _check_size(archive)
            if file_format == "ods":
                check_ods(archive)
    sheets: list[Sheet] = []
    names: list[str] = []
    for message in read_with_library(file_format, content, size, wanted):
        match message:
            case ("sheet names", found):
                names = found
            case ("sheet", name, left):
                sheets.append(Sheet(name, left))
            case ("shape", _, width):
                sheets[-1].width = width
            case ("rows", numbers, cells):
                sheets[-1].rows += numbers
                sheets[-1].cells += _tidied(cells)
            case ("hidden", rows, columns):
                sheets[-1].facts.hidden_rows = [range(row, row + 1) for row in rows]
                sheets[-1].facts.hidden_columns = [range(each, each + 1) for each in columns]
            case ("merged", corners):
                sheets[-1].facts.merged = [
                    (range(*rows), range(*across)) for rows, across in corners
                ]
            case ("empty texts", count) if count:
                sheets[-1].facts.notes.append(
                    f"Took {counted(count, 'cell')} of empty text as blank. In an xls file, a "
                    "formula that was never calculated looks the same."
                )
    if not names:
        raise damaged(file_format)
    if not sheets:
        raise DataError(f"no sheet is named {quoted(wanted)}; there are {listed(names)}", "data")
    return sheets


def grid_of_sheet(content: bytes, file_format: str, sheet: Sheet) -> CellGrid:
    """The sheet's cells, with its errors and uncalculated formulas as text."""
    facts = sheet.facts
    if file_format != "xls":
        with _archive(content, file_format) as archive:
            facts = (xlsx_facts if file_format == "xlsx" else ods_facts)(archive, sheet.name)
    rows = np.array(sheet.rows, dtype=np.int64)
    columns = np.arange(sheet.left + 1, sheet.left + sheet.width + 1, dtype=np.int64)
    cells = np.fromiter(sheet.cells, object, len(sheet.cells)).reshape(len(rows), len(columns))
    if facts.replacements:
        cells, rows, columns = _with_replacements(cells, rows, columns, facts.replacements)
    covered = _cleared_under_merged(cells, rows, columns, facts)
    notes = (*facts.notes, *covered, *_notes_on_hidden(cells, rows, columns, facts))
    grid = CellGrid(cells, rows, np.full(len(rows), len(columns), dtype=np.int64))
    return replace(grid.without_blanks(), notes=notes)


@contextlib.contextmanager
def _archive(content: bytes, file_format: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield archive
    except (DataError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails anywhere in zipfile, zlib or expat
        raise damaged(file_format) from error


def _check_size(archive: zipfile.ZipFile) -> int:
    """The unpacked size of a workbook that is within the limits."""
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"the workbook unpacks to {size / 1e6:,.0f} MB; the limit is "
            f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB, so save the sheet as CSV",
            "data",
        )
    for member in archive.infolist():
        name = member.filename.lower()
        if name.endswith(_SETTINGS):
            if (
                sum(chunk.count(b"<") for chunk in _chunks(archive, member))
                > _MOST_TAGS_IN_SETTINGS
            ):
                limit = f"the limit of {_MOST_TAGS_IN_SETTINGS:,} styles or names"
                raise DataError(f"the workbook has more than {limit}; save it as CSV", "data")
        elif member.file_size > _LARGE_SHEET_BYTES and ("sheets/" in name or name == "content.xml"):
            for chunk in _chunks(archive, member):
                rows = chunk.count(b"row>") + chunk.count(b"row ") + 1
                values = chunk.count(b"</v>") + chunk.count(b"office:value-type")
                if values > MAX_COLUMNS * rows or chunk.count(b"<") > _MOST_TAGS_IN_A_ROW * rows:
                    limit = f"the limit of {MAX_COLUMNS:,} columns"
                    raise DataError(f"the workbook has a row that is past {limit}", "data")
    return size


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(member) as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


def _tidied(cells: list[Cell]) -> list[Cell]:
    """The cells without stray spaces and invisible marks, which most sheets do not have."""
    tidy = {text: cell for text in set(texts_among(cells)) if (cell := as_cell(text)) != text}
    return (
        [tidy.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]
        if tidy
        else cells
    )


def _with_replacements(
    cells: NDArray[np.object_],
    rows: NDArray[np.int64],
    columns: NDArray[np.int64],
    replacements: list[tuple[int, int, str]],
) -> tuple[NDArray[np.object_], NDArray[np.int64], NDArray[np.int64]]:
    """The cells with these put in, which may lie in rows or columns that were blank."""
    at_rows, at_columns, texts = zip(*replacements, strict=True)
    all_rows, all_columns = np.union1d(rows, at_rows), np.union1d(columns, at_columns)
    check_shape(len(all_rows), len(all_columns))
    merged = np.full((len(all_rows), len(all_columns)), "", dtype=object)
    merged[np.ix_(all_rows.searchsorted(rows), all_columns.searchsorted(columns))] = cells
    merged[all_rows.searchsorted(at_rows), all_columns.searchsorted(at_columns)] = np.array(
        texts, dtype=object
    )
    return merged, all_rows, all_columns


def _cleared_under_merged(
    cells: NDArray[np.object_],
    rows: NDArray[np.int64],
    columns: NDArray[np.int64],
    facts: SheetFacts,
) -> list[str]:
    """Empties the cells that merged ones cover, and notes any that held something.

    A label that only repeats the one on show stays, since it is true of its row or column.
    """
    cleared = []
    for down, across in facts.merged:
        top, bottom = rows.searchsorted([down.start, down.stop])
        left, right = columns.searchsorted([across.start, across.stop])
        area = cells[top:bottom, left:right]
        is_hidden = area != ""
        if area.size and (rows[top], columns[left]) == (down.start, across.start):
            is_hidden &= (area != area[0, 0]) | is_number(area[0, 0])
            is_hidden[0, 0] = False
        area[is_hidden] = ""
        if is_hidden.any():
            cleared.append(f"{column_letters(across.start)}{down.start}")
    return (
        [f"Left out what is hidden under the merged cells at {listed(cleared)}."] if cleared else []
    )


def _notes_on_hidden(
    cells: NDArray[np.object_],
    rows: NDArray[np.int64],
    columns: NDArray[np.int64],
    facts: SheetFacts,
) -> list[str]:
    """Names the hidden rows and columns that hold something."""
    row_names = [str(rows[i]) for i in _within(rows, facts.hidden_rows) if (cells[i] != "").any()]
    column_names = [
        f"{column_letters(int(columns[i]))} ({quoted(label(filled[0]))})"
        for i in _within(columns, facts.hidden_columns)
        if len(filled := cells[:, i][cells[:, i] != ""])
    ]
    notes = []
    for noun, names in ("row", row_names), ("column", column_names):
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        if names:
            notes.append(
                f"Read the hidden {noun}{'s' if len(names) > 1 else ''} "
                f"{', '.join(names[:_MOST_NAMED])}{more} with the rest; delete what should not "
                "count."
            )
    return notes


def _within(numbers: NDArray[np.int64], ranges: list[range]) -> list[int]:
    """The positions of those among the sorted numbers that lie in any of the ranges."""
    inside = np.zeros(len(numbers), dtype=np.bool_)
    for each in ranges:
        inside[numbers.searchsorted(each.start) : numbers.searchsorted(each.stop)] = True
    return list(map(int, np.flatnonzero(inside)))
