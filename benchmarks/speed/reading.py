"""Reading data: a workbook against the same CSV, and how soon input past a limit is refused."""

import io
import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import Row, best_time
from cvtables.samples import read_samples

_ROWS = 100_000
_REFUSAL_SECONDS = 5.0
_REFUSAL_BYTES = 500e6
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns"
_ODS_CELL = '<table:table-cell office:value-type="float" office:value="1"{}/>'
# Run in a new process, whose peak memory is then that of one reading.
_TIMED_READING = """
import json, resource, sys, time
from cvtables.errors import DataError
from cvtables.samples import read_samples
start, refusal = time.perf_counter(), None
try:
    read_samples(sys.argv[1])
except DataError as error:
    refusal = str(error)
processes = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
peaks = [resource.getrusage(who).ru_maxrss for who in processes]
unit = 1 if sys.platform == "darwin" else 1024
print(json.dumps([time.perf_counter() - start, unit * peaks[0], unit * peaks[1], refusal]))
"""


def measure() -> Iterator[Row]:
    # These come first, since a new process starts with the peak memory of the one that made it.
    with tempfile.TemporaryDirectory() as folder:
        for what, write in _PAST_A_LIMIT.items():
            write(Path(folder, "data"))
            yield _refusal(what, Path(folder, "data"))
        yield _workbook(Path(folder, "data"))


def _workbook(path: Path) -> Row:
    rng = np.random.default_rng(1)
    pairs = list(zip(rng.normal(size=_ROWS).round(6), rng.integers(20, size=_ROWS), strict=True))
    text = ("value,group\n" + "".join(f"{x},g{group}\n" for x, group in pairs)).encode()
    names = [*(f"g{group}" for group in range(20)), "value", "group"]
    header = '<row r="1"><c r="A1" t="s"><v>20</v></c><c r="B1" t="s"><v>21</v></c></row>'
    rows = (
        f'<row r="{r}"><c r="A{r}"><v>{x}</v></c><c r="B{r}" t="s"><v>{group}</v></c></row>'
        for r, (x, group) in enumerate(pairs, 2)
    )
    _write_xlsx(path, [header, "".join(rows)], strings=names)
    book = path.read_bytes()
    assert np.array_equal(read_samples(book).values, read_samples(text).values)
    return Row("reading a workbook of 100,000 rows", best_time(lambda: read_samples(book)))


def _refusal(what: str, path: Path) -> Row:
    output = subprocess.check_output([sys.executable, "-c", _TIMED_READING, str(path)])
    seconds, own_bytes, reader_bytes, refusal = json.loads(output)
    assert refusal is not None, f"{what} was read"
    peak = max(own_bytes, reader_bytes)
    assert peak < _REFUSAL_BYTES, f"{what} took {peak / 1e6:.0f} MB"
    return Row(f"refusing {what}", seconds, limit=_REFUSAL_SECONDS, note=f"{peak / 1e6:.0f} MB")


def _many(text: str, count: int) -> Iterator[str]:
    """The text so many times, in pieces."""
    for start in range(0, count, 10_000):
        yield text * min(10_000, count - start)


def _write(file: io.BufferedIOBase, *parts: str | Iterable[str]) -> None:
    with file:
        for part in parts:
            for piece in [part] if isinstance(part, str) else part:
                file.write(piece.encode())


def _write_xlsx(
    path: Path, rows: Iterable[str], styles: Iterable[str] = (), strings: Iterable[str] = ()
) -> None:
    def link(kind: str, target: str) -> str:
        item = f'<Relationship Id="rId1" Type="{_LINKS}/{kind}" Target="{target}"/>'
        return f'<Relationships xmlns="{_PACKAGE}">{item}</Relationships>'

    sheets = '<sheets><sheet name="data" sheetId="1" r:id="rId1"/></sheets>'
    parts: dict[str, list[str | Iterable[str]]] = {
        "_rels/.rels": [link("officeDocument", "xl/workbook.xml")],
        "xl/_rels/workbook.xml.rels": [link("worksheet", "worksheets/sheet1.xml")],
        "xl/workbook.xml": [f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">{sheets}</workbook>'],
        "xl/styles.xml": ["<styleSheet><cellXfs>", styles, "</cellXfs></styleSheet>"],
        "xl/sharedStrings.xml": ["<sst>", (f"<si><t>{s}</t></si>" for s in strings), "</sst>"],
        "xl/worksheets/sheet1.xml": ["<worksheet><sheetData>", rows, "</sheetData></worksheet>"],
    }
    _write_archive(path, parts)


def _write_ods(path: Path, rows: Iterable[str]) -> None:
    spaces = f'xmlns:office="{_OFFICE}:office:1.0" xmlns:table="{_OFFICE}:table:1.0"'
    start = f"<office:document-content {spaces}><office:body><office:spreadsheet>"
    end = "</office:spreadsheet></office:body></office:document-content>"
    parts: dict[str, list[str | Iterable[str]]] = {
        "mimetype": ["application/vnd.oasis.opendocument.spreadsheet"],
        "META-INF/manifest.xml": ["<manifest:manifest></manifest:manifest>"],
        "content.xml": [start, '<table:table table:name="data">', rows, "</table:table>", end],
    }
    _write_archive(path, parts)


def _write_archive(path: Path, parts: dict[str, list[str | Iterable[str]]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in parts.items():
            _write(archive.open(name, "w"), *pieces)  # type: ignore[arg-type]


def _far_cells(address: str) -> list[str]:
    return [f'<row><c r="{place}"><v>1</v></c></row>' for place in ("A1", address)]


def _repeated(rows: int, columns: int) -> list[str]:
    cell = _ODS_CELL.format(f' table:number-columns-repeated="{columns}"')
    return [f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>']


_PAST_A_LIMIT: dict[str, Callable[[Path], None]] = {
    "an xlsx row of 2 million cells": lambda path: _write_xlsx(
        path, ["<row>", *_many("<c><v>1</v></c>", 2 * 10**6), "</row>"]
    ),
    "an xlsx row of 13 million cells": lambda path: _write_xlsx(
        path, ["<row>", *["<c><v>1</v></c>" * 10**4] * 1300, "</row>"]
    ),
    "an xlsx of 1,000 rows of 10,000 cells": lambda path: _write_xlsx(
        path, [f"<row>{'<c><v>1</v></c>' * 10**4}</row>"] * 1000
    ),
    "an xlsx of 5 million styles": lambda path: _write_xlsx(
        path, _far_cells("B2"), styles=_many('<xf numFmtId="0" fontId="0"/>', 5 * 10**6)
    ),
    "an xlsx with a cell at XFD1048576": lambda path: _write_xlsx(path, _far_cells("XFD1048576")),
    "an xlsx with a cell at CV1000000": lambda path: _write_xlsx(path, _far_cells("CV1000000")),
    "an xlsx with one long text in 100,000 cells": lambda path: _write_xlsx(
        path, _many('<row><c t="s"><v>0</v></c></row>', 10**5), strings=["x" * 32_000]
    ),
    "an ods that repeats a cell 17 billion times": lambda path: _write_ods(
        path, _repeated(2**20, 2**14)
    ),
    "an ods that repeats a cell 50 million times": lambda path: _write_ods(
        path, _repeated(10**6, 50)
    ),
    "an ods row of 3 million cells": lambda path: _write_ods(
        path, ["<table:table-row>", *[_ODS_CELL.format("") * 10**4] * 300, "</table:table-row>"]
    ),
    "a CSV row of 95 million cells": lambda path: _write(path.open("wb"), _many("1,", 95 * 10**6)),
    "a CSV of 32 million cells": lambda path: _write(
        path.open("wb"), "value,group\n", _many('1.25,"é"\n', 16 * 10**6)
    ),
    "a CSV of 10 million rows in 5,000 groups": lambda path: _write(
        path.open("wb"), "value,group\n", ["".join(f"1.5,g{i}\n" for i in range(5000))] * 2000
    ),
}
