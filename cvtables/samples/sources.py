"""Any source of data as named columns."""

from dataclasses import replace
from typing import Any

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.columns import ColumnTable
from cvtables.samples.detect.delimiter import detect_delimiter
from cvtables.samples.detect.encoding import detect_encoding
from cvtables.samples.detect.header import table_of
from cvtables.samples.detect.long import check_groups_in_part
from cvtables.samples.detect.sheet import detect_sheet
from cvtables.samples.formats.delimited import check_size, read_delimited, some_lines
from cvtables.samples.formats.files import content_of, is_file
from cvtables.samples.formats.objects import from_object
from cvtables.samples.formats.signatures import format_of
from cvtables.samples.formats.spss_and_stata import read_variables
from cvtables.samples.formats.text import decoded_pieces
from cvtables.samples.formats.workbooks import grid_of_sheet, read_sheets
from cvtables.samples.options import ReadingOptions

# Smaller text is read so soon that it is not worth checking against the limits first.
_LARGE_TEXT_BYTES = 5 * 10**6


def table_from(source: Any, options: ReadingOptions) -> ColumnTable:
    if not is_file(source):
        return from_object(source, options.layout)
    content, was_text = content_of(source)
    file_format = "text" if was_text and content[:2] == b"PK" else format_of(content)
    if file_format in ("xlsx", "ods", "xls"):
        return _from_workbook(content, file_format, options)
    if options.sheet is not None:
        kind = {"text": "text", "spss": "from SPSS", "stata": "from Stata"}[file_format]
        raise DataError(f"{option('sheet')} is for workbooks, and this file is {kind}", "data")
    if file_format == "text":
        return _from_text(content, "utf-8" if was_text else options.encoding, options)
    return read_variables(content, file_format)


def _from_workbook(content: bytes, file_format: str, options: ReadingOptions) -> ColumnTable:
    sheet, notes = detect_sheet(read_sheets(content, file_format, options.sheet))
    table = table_of(grid_of_sheet(content, file_format, sheet), options)
    return replace(table, sheet=sheet.name).with_notes(notes)


def _from_text(content: bytes, declared: str | None, options: ReadingOptions) -> ColumnTable:
    encoding, notes = detect_encoding(content, declared)
    pieces = decoded_pieces(content, encoding)
    delimiter = detect_delimiter(next(filter(str.strip, pieces), ""))
    if len(content) > _LARGE_TEXT_BYTES:
        check_size(decoded_pieces(content, encoding), delimiter)
        _check_groups(some_lines(decoded_pieces(content, encoding)), delimiter, options)
    grid = read_delimited("".join(decoded_pieces(content, encoding)), delimiter)
    return table_of(grid, options).with_notes(notes)


def _check_groups(lines: str, delimiter: str, options: ReadingOptions) -> None:
    try:
        part = table_of(read_delimited(lines, delimiter), options)
        part.find_all(options.group, "group")
    except DataError:  # the whole text will say what is wrong, with the right row
        return
    check_groups_in_part(part, options)
