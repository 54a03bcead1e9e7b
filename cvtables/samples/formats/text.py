"""Delimited text: from its bytes to a grid of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import option, quoted
from cvtables.samples.cells import CellGrid, is_number, visible
from cvtables.samples.limits import MAX_COLUMNS, check_shape

if TYPE_CHECKING:
    import _csv

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Python's codecs that are not character sets. The first two take quadratic time.
_NOT_CHARACTER_SETS = ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "undefined")
_PIECE_BYTES = 2**20


_EXCEL_DIRECTIVE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"^(?=[|: ]*+--)[-|: ]++(?=\r?$)", re.MULTILINE)
# Ends files from DOS.
_END_OF_FILE = "\x1a"
# A table past the limits is refused while it is read. Batches this small also die before the
# garbage collector looks at them, where a million row lists would keep it busy for seconds.
_ROWS_BETWEEN_CHECKS = 250
_SAMPLING_STEP = 101  # a prime, so that it seldom keeps step with groups that take turns


def marked_encoding(content: bytes) -> str | None:
    """The encoding that the file's byte-order mark declares, if it has one."""
    return next((name for m, name in _BYTE_ORDER_MARKS.items() if content.startswith(m)), None)


def decoded_pieces(content: bytes, encoding: str) -> Iterator[str]:
    """The text in pieces, so that a large file can be examined in little memory."""
    decoder = _decoder(content, encoding)
    for start in range(0, len(content), _PIECE_BYTES):
        end = start + _PIECE_BYTES
        try:
            yield decoder.decode(content[start:end], final=end >= len(content))
        except UnicodeError as error:
            line = content.count(b"\n", 0, start + getattr(error, "start", 0)) + 1
            name = "UTF-8" if encoding == "utf-8" else encoding
            message = f"line {line} is not {name} text; retype it, or give {option('encoding')}"
            raise DataError(message, "data") from None


def _decoder(content: bytes, encoding: str) -> codecs.IncrementalDecoder:
    try:
        name = codecs.lookup(encoding).name
        if name in _NOT_CHARACTER_SETS:
            raise LookupError(encoding)
        "a".encode(name)  # refuses codecs such as base64, which do not give text
    except (LookupError, ValueError):
        message = f"unknown encoding {quoted(encoding)}; try utf-8, utf-16 or cp1252"
        raise DataError(message, "data") from None
    if name in ("utf-16", "utf-32") and marked_encoding(content) is None:
        name += "-le"  # the order in which Windows writes them
    return codecs.getincrementaldecoder(name)()


def declared_delimiter(text: str) -> str | None:
    """The delimiter that Excel's first line "sep=;" declares, if the text has one."""
    directive = _EXCEL_DIRECTIVE.match(text)
    return directive[1] if directive else None


def records(text: str, delimiter: str, *, strict: bool = False) -> "_csv.Reader":
    """The fields of each row."""
    file = io.StringIO(text, newline=None)
    lines = map(str.strip, file) if delimiter == " " else file
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def read_delimited(text: str, delimiter: str) -> CellGrid:
    text = visible(text).rstrip(_END_OF_FILE)
    if "\0" in text:
        raise DataError("the file is neither text (CSV, TSV) nor a workbook", "data")
    if directive := _EXCEL_DIRECTIVE.match(text):
        text = text[directive.end() :]
    if delimiter == "|":
        text = _MARKDOWN_RULE.sub("", text, count=1)
    reader = records(text, delimiter)
    spanning: list[tuple[int, list[str]]] = []
    try:
        grid = _grid_of(_noting_spans(reader, spanning) if '"' in text else reader, delimiter)
    except csv.Error:
        message = f"a field that reaches line {reader.line_num} is too long; is a quote left open?"
        raise DataError(message, "data") from None
    return replace(grid, notes=_check_line_breaks(text, delimiter, spanning))


def check_size(pieces: Iterable[str], delimiter: str) -> None:
    """Refuses text that is past the limits, by counting its rows and fields without storing them.

    The counts never exceed the true ones, which are checked as the text is split.
    """
    rows, widest, open_fields, in_quotes = 0, 1, 0, False
    for piece in pieces:
        piece = piece.replace("\r\n", "\n").replace("\r", "\n") if "\r" in piece else piece
        codes = np.frombuffer(piece.encode(errors="replace"), dtype=np.uint8)
        ends, gaps = codes == ord("\n"), codes == (ord(delimiter) if delimiter.isascii() else 0)
        if delimiter == " ":  # a run of spaces is one gap, and none at the start of a line
            gaps[1:] &= ~gaps[:-1] & ~ends[:-1]
            gaps[:-1] &= ~ends[1:]
        row_ends = ends
        if len(codes) and (in_quotes or '"' in piece):
            quoted = np.logical_xor.accumulate(codes == ord('"')) ^ in_quotes
            in_quotes = bool(quoted[-1])
            gaps, row_ends = gaps & ~quoted, ends & ~quoted
        gaps_before = np.cumsum(gaps, dtype=np.int32)[ends] if ends.any() else np.zeros(0, np.int32)
        per_line = np.diff(gaps_before, prepend=-open_fields, append=np.count_nonzero(gaps))
        open_fields = int(per_line[-1])
        rows += int(np.count_nonzero(row_ends))
        widest = max(widest, int(per_line.max()) + 1)
        if widest > MAX_COLUMNS:
            message = f"the table has {widest:,} columns or more; the limit is {MAX_COLUMNS:,}"
            raise DataError(message, "data")
        check_shape(rows, widest)


def some_lines(pieces: Iterable[str]) -> str:
    """The first lines of a large text, and one in a hundred of the rest.

    It is empty if a field may span lines, since a line is then not a row.
    """
    lines: list[str] = []
    for piece in pieces:
        whole = piece.split("\n")[1 if lines else 0 : -1]
        first = [] if lines else whole[:_SAMPLING_STEP]
        lines += first + whole[len(first) :: _SAMPLING_STEP]
    return "" if any(line.count('"') % 2 for line in lines) else "\n".join(lines)


def _grid_of(rows: Iterator[list[str]], delimiter: str) -> CellGrid:
    fields: list[str] = []
    counts: list[int] = []
    width = 0
    while batch := list(islice(rows, _ROWS_BETWEEN_CHECKS)):
        counts.extend(map(len, batch))
        width = max(width, *map(len, batch))
        check_shape(len(counts), width)
        fields.extend(chain.from_iterable(batch))
    lengths = np.array(counts, dtype=np.int64)
    cells = np.full((len(counts), width), "", dtype=object)
    stripped = np.fromiter(map(str.strip, fields), object, len(fields))
    cells[np.arange(width) < lengths[:, None]] = stripped
    numbers = np.arange(1, len(counts) + 1, dtype=np.int64)
    return CellGrid(cells, numbers, lengths, delimiter).without_blanks()


def _noting_spans(reader: "_csv.Reader", found: list[tuple[int, list[str]]]) -> Iterator[list[str]]:
    """The records. Those that span several lines are also put in `found`, with their numbers."""
    line = 0
    for row, record in enumerate(reader, 1):
        if reader.line_num != line + 1:
            found.append((row, record))
        line = reader.line_num
        yield record


def _check_line_breaks(
    text: str, delimiter: str, spanning: list[tuple[int, list[str]]]
) -> tuple[str, ...]:
    """A quoted field may hold line breaks, but a stray quote swallows the rows below it.

    RFC 4180 tells the two apart: a stray quote is never closed, or is closed in mid-field.
    """
    inside = [
        (row, len(record), line.split(delimiter))
        for row, record in spanning
        for field in record
        for line in field.split("\n")[1:]
        if delimiter in line and any(is_number(part.strip()) for part in line.split(delimiter))
    ]
    if not inside:
        return ()
    whole_rows = [row for row, width, parts in inside if len(parts) == width]
    try:
        for _ in records(text, delimiter, strict=True):
            pass
    except csv.Error:
        row = whole_rows[0] if whole_rows else inside[0][0]
        raise DataError(f"row {row} opens a quote that it does not close", "data") from None
    if not whole_rows:
        return ()
    return (
        f"A quoted field in row {whole_rows[0]} holds lines that look like rows of data. They "
        "were read as its text; check its quotes.",
    )
