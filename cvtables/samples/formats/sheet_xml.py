"""What the XML of an xlsx or ods sheet says that calamine does not report.

calamine gives an empty cell for an error such as #DIV/0!, and gives the stored result of a formula
whether or not it was ever calculated. It does not say which rows and columns are hidden, or
which cells are merged. Most sheets have none of these, which a quick search shows, and then they
are not parsed again.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from cvtables.errors import DataError
from cvtables.samples.cells import UNCOMPUTED, is_error
from cvtables.samples.limits import check_shape

Attributes = dict[str, str]

_TRUE = ("1", "true")
# Each pattern starts with a character that is rare in a sheet, which makes the search quick.
_XLSX_FORMULA = re.compile(rb"f(?<=[<:]f)[\s>/]")
_XLSX_CALCULATED = re.compile(rb"f(?<=<f)(?: [^>]*)?(?:/>|>[^<]*+</f>)<v>(?![-0.]*<)")
_XLSX_DOUBTS = (
    re.compile(rb"hidden\s*=\s*[\"'](?:1|true)"),
    re.compile(rb"e(?<=[\"']e)[\"']"),  # the type of an error
    re.compile(rb"!(?<=<!)"),  # a document type, or a comment that the others might miss
)
_SMALL_ODS_BYTES = 2 * 10**6
_ODS_DOUBTS = (b"collapse", b"filter", b"formula", b'"error"', b"-spanned", b">#", b">Err")
_XLSX_MERGED = re.compile(rb"mergeCell\s+ref\s*=\s*[\"']([A-Z]+)(\d+):([A-Z]+)(\d+)")
_MOST_REPLACEMENTS = 10**6


@dataclass
class SheetFacts:
    """Rows and columns are numbered from 1.

    `replacements` holds (row, column, text) for each cell that holds an error or a formula without
    a result. The hidden rows and columns are ranges, since one tag may hide a million. `merged`
    holds the rows and the columns of each merged cell.
    """

    replacements: list[tuple[int, int, str]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def xlsx_facts(archive: zipfile.ZipFile, sheet: str) -> SheetFacts:
    parts = {"/" + name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def linked_from(part: str, is_wanted: Callable[[Attributes], bool]) -> str:
        folder, name = posixpath.split(part)
        links = archive.read(parts[posixpath.join(folder, "_rels", f"{name}.rels")])
        link = next(filter(is_wanted, _attributes_by_tag(links)["Relationship"]))
        return posixpath.normpath(posixpath.join(folder, link["Target"])).lower()

    main = "/xl/workbook.xml"
    if main not in parts:
        main = linked_from("/", lambda link: link["Type"].endswith("/officeDocument"))
    book = _attributes_by_tag(archive.read(parts[main]))
    identifier = next(each["id"] for each in book["sheet"] if each["name"] == sheet)
    xml = archive.read(parts[linked_from(main, lambda link: link["Id"] == identifier)])

    reader = _XlsxReader()
    for left, top, right, bottom in _XLSX_MERGED.findall(xml):
        columns = range(_column_number(left.decode()), _column_number(right.decode()) + 1)
        reader.facts.merged.append((range(int(top), int(bottom) + 1), columns))
    if _may_mislead(xml):
        _parse(xml, reader.start, reader.end, reader.text.append)
    uncalculated = any(each.get("fullCalcOnLoad") in _TRUE for each in book.get("calcPr", ()))
    return reader.finish(uncalculated)


def ods_facts(archive: zipfile.ZipFile, sheet: str) -> SheetFacts:
    xml = archive.read("content.xml")
    reader = _OdsReader(sheet)
    if any(doubt in xml for doubt in _ODS_DOUBTS):
        _parse(xml, reader.start, reader.end, reader.add_text)
    return reader.facts


def check_ods(archive: zipfile.ZipFile) -> None:
    """Refuses what calamine would only call an unknown format: a password, or too many cells.

    A tag may repeat a cell or a row any number of times. A large file is left to the limit on
    memory, since to parse it here would take long.
    """
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise DataError("the workbook has a password; save a copy without one", "data")
    if archive.getinfo("content.xml").file_size <= _SMALL_ODS_BYTES:
        reader = _OdsReader(None)
        _parse(archive.read("content.xml"), reader.start, reader.end, reader.add_text)


def _may_mislead(xml: bytes) -> bool:
    """Whether an xlsx sheet may have hidden parts, errors, or formulas with no result or 0."""
    if any(pattern.search(xml) for pattern in _XLSX_DOUBTS):
        return True
    return len(_XLSX_FORMULA.findall(xml)) != len(_XLSX_CALCULATED.findall(xml))


def _parse(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_entities(*_: object) -> None:
        raise ValueError("a workbook has no document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)


def _local(name: str) -> str:
    """A name without its prefix, which differs from writer to writer."""
    return name.rpartition(":")[2]


def _attributes_by_tag(xml: bytes) -> dict[str, list[Attributes]]:
    found: dict[str, list[Attributes]] = {}

    def start(tag: str, attributes: Attributes) -> None:
        found.setdefault(_local(tag), []).append({_local(k): v for k, v in attributes.items()})

    _parse(xml, start)
    return found


class _XlsxReader:
    """Follows the tags of an xlsx sheet. A row or cell with no address follows the one before."""

    def __init__(self) -> None:
        self.facts = SheetFacts()
        self.text: list[str] = []
        self.zeros: list[tuple[int, int, str]] = []
        self.has_other_results = False
        self.row = self.column = 0
        self.kind = ""
        self.formula: str | None = None
        self.value: str | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self.text.clear()
        tag = _local(tag)
        if tag == "c":
            self.kind, self.formula, self.value = attributes.get("t", "n"), None, None
            self.column += 1
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.row, self.column = int(address[len(letters) :]), _column_number(letters)
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            if attributes.get("hidden") in _TRUE:
                self.facts.hidden_rows.append(range(self.row, self.row + 1))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            columns = range(int(attributes["min"]), int(attributes["max"]) + 1)
            self.facts.hidden_columns.append(columns)

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag == "v":
            self.value = "".join(self.text).strip()
        elif tag == "f":
            self.formula = f"={''.join(self.text)}{UNCOMPUTED}"
        elif tag == "c" and self.kind == "e":
            self.facts.replacements.append((self.row, self.column, self.value or "#ERROR"))
        # A formula whose result is empty text has the type of text, and an empty value.
        elif tag == "c" and self.formula and self.kind in ("str", "b") and self.value is None:
            self.facts.replacements.append((self.row, self.column, self.formula))
        elif tag == "c" and self.formula and self.kind == "n":
            if not self.value:
                self.facts.replacements.append((self.row, self.column, self.formula))
            elif float(self.value) == 0:
                self.zeros.append((self.row, self.column, self.formula))
            else:
                self.has_other_results = True

    def finish(self, uncalculated: bool) -> SheetFacts:
        """Programs that cannot calculate store 0 for each formula, and mark the workbook so."""
        if uncalculated and not self.has_other_results:
            self.facts.replacements += self.zeros
        elif self.zeros and (uncalculated or not self.has_other_results):
            row, column, _ = self.zeros[0]
            self.facts.notes.append(
                f"The formula in {column_letters(column)}{row} has the stored result 0, as have "
                "formulas that were never calculated. If that is wrong, recalculate the workbook."
            )
        return self.facts


class _OdsReader:
    """Follows the tags of the named sheet in an ods file, or of all its sheets."""

    def __init__(self, sheet: str | None) -> None:
        self.facts = SheetFacts()
        self.text: list[str] = []
        self.sheet = sheet
        self.in_sheet = self.has_text = self.in_comment = False
        self.row = self.column = self.next_row = self.next_column = 1
        self.cell: Attributes = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self.in_sheet = self.sheet in (None, attributes.get("table:name"))
            self.next_row = self.next_column = 1
        self.in_comment |= tag == "office:annotation"
        if not self.in_sheet or self.in_comment:
            return
        hidden = attributes.get("table:visibility") in ("collapse", "filter")
        if tag == "table:table-row":
            self.row, self.next_column = self.next_row, 1
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
            if hidden:
                self.facts.hidden_rows.append(range(self.row, self.next_row))
        elif tag in ("table:table-column", "table:table-cell", "table:covered-table-cell"):
            self.column, self.cell, self.has_text = self.next_column, attributes, False
            self.next_column += int(attributes.get("table:number-columns-repeated", 1))
            self.text.clear()
            if hidden:
                self.facts.hidden_columns.append(range(self.column, self.next_column))
        elif tag == "text:p":
            self.has_text = True
        spans = [int(attributes.get(f"table:number-{x}-spanned", 1)) for x in ("rows", "columns")]
        if max(spans) > 1:
            rows = range(self.row, self.row + spans[0])
            self.facts.merged.append((rows, range(self.column, self.column + spans[1])))

    def add_text(self, text: str) -> None:
        if not self.in_comment:
            self.text.append(text)

    def end(self, tag: str) -> None:
        self.in_comment &= tag != "office:annotation"
        if not self.in_sheet or tag != "table:table-cell":
            return
        if "office:value-type" in self.cell:
            check_shape(self.next_row - 1, self.next_column - 1)
        formula, text = self.cell.get("table:formula"), "".join(self.text).strip()
        if self.cell.get("calcext:value-type") == "error":
            self._replace(text if is_error(text) else "#ERROR")
        elif is_error(text) or (formula and text.startswith("#")):
            self._replace(text)
        elif formula and not self.has_text and not any(map(_is_stored_result, self.cell)):
            self._replace(f"{formula.removeprefix('of:')}{UNCOMPUTED}")

    def _replace(self, text: str) -> None:
        """One tag stands for each repeat of its cell, in each repeat of its row."""
        rows, columns = range(self.row, self.next_row), range(self.column, self.next_column)
        if len(self.facts.replacements) + len(rows) * len(columns) > _MOST_REPLACEMENTS:
            raise DataError("over a million cells hold errors or lack results; clear them", "data")
        self.facts.replacements += [(row, column, text) for row in rows for column in columns]


def _is_stored_result(attribute: str) -> bool:
    return attribute.startswith("office:") and attribute.endswith("value")


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def column_letters(number: int) -> str:
    """A, B, ..., Z, AA, ... for the columns 1, 2, ..."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before > 0 else "") + chr(ord("A") + last)
