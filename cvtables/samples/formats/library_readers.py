"""Calls the libraries that read workbooks, and SPSS and Stata files.

This module is run as a program by `separate_process`, which says why. It must start quickly, so it
imports nothing of cvtables. Each reader yields messages: tuples of plain values that begin with a
word for their kind.
"""

import gc
import io
import marshal
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import chain, compress, islice

_BATCH_CELLS = 100_000
_PLAIN_TYPES = {str, float, int}

Message = tuple[object, ...]


def read(
    file_format: str, content: bytes, sheet: str | None, most_columns: int, most_cells: int
) -> Iterator[Message]:
    """The messages for a file. A table past the limits gives only its "shape"."""
    if file_format in ("spss", "stata"):
        messages = _read_variables(file_format, content, most_cells)
    else:
        messages = (_read_xls if file_format == "xls" else _read_sheets)(content, sheet)
    try:
        for message in messages:
            yield message
            match message:
                case ("shape", int(rows), int(columns)):
                    if columns > most_columns or rows * columns > most_cells:
                        return
    except MemoryError:
        yield ("too large",)
    except BaseException as error:  # a panic in Rust is not an Exception
        if isinstance(error, KeyboardInterrupt | GeneratorExit | SystemExit):
            raise
        text = f"{type(error).__name__} {error}".lower()
        if isinstance(error, ImportError):
            yield ("missing library", str(error))
        elif "password" in text or "encrypted" in text:
            yield ("password",)
        else:
            yield ("too many cells",) if "limit exceeded" in text else ("damaged",)


def _chosen(names: list[str], shown: list[bool], wanted: str | None) -> list[str]:
    """The sheet of the wanted name, else of that number. If none is wanted, all that are shown."""
    if wanted is None:
        return list(compress(names, shown)) or names
    for keys in ([name.casefold() for name in names], [str(i + 1) for i in range(len(names))]):
        if wanted.casefold() in keys:
            return [names[keys.index(wanted.casefold())]]
    return [name for name in names if name.casefold().split() == wanted.casefold().split()][:1]


def _read_sheets(content: bytes, wanted: str | None) -> Iterator[Message]:
    """An xlsx or ods workbook."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    yield ("sheet names", names)
    for name in _chosen(names, [s.visible == SheetVisibleEnum.Visible for s in sheets], wanted):
        sheet = book.get_sheet_by_name(name)
        top, left = sheet.start or (0, 0)
        yield ("sheet", name, left)
        yield ("shape", sheet.height, sheet.width)
        if sheet.height:
            # The iterator starts at the sheet's first row, but at the first column in use.
            yield from _batches(islice(sheet.iter_rows(), top, None), top + 1, sheet.width)


def _batches(rows: Iterator[Sequence[object]], number: int, width: int) -> Iterator[Message]:
    """The rows that are not blank, with their numbers, as flat lists of text and numbers."""
    blank = [""] * width
    while batch := list(islice(rows, _BATCH_CELLS // width + 1)):
        filled = list(map(blank.__ne__, batch))
        numbers = list(compress(range(number, number + len(batch)), filled))
        yield ("rows", numbers, _plain(list(chain.from_iterable(compress(batch, filled)))))
        number += len(batch)


def _plain(items: list[object]) -> list[object]:
    """Dates and truth values become text, so that they are never taken for numbers."""
    if set(map(type, items)) <= _PLAIN_TYPES:
        return items
    return [
        item if item is None or type(item) in _PLAIN_TYPES else str(item).removesuffix(" 00:00:00")
        for item in items
    ]


def _read_xls(content: bytes, wanted: str | None) -> Iterator[Message]:
    """calamine reads these too, but it reports neither error values nor what is hidden."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(kind: int, stored: float) -> object:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(stored, "#ERROR")
        if kind == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(stored, book.datemode)
        return bool(stored) if kind == xlrd.XL_CELL_BOOLEAN else stored

    names = book.sheet_names()
    yield ("sheet names", names)
    for name in _chosen(names, [not sheet.visibility for sheet in book.sheets()], wanted):
        sheet = book.sheet_by_name(name)
        yield ("sheet", name, 0)
        yield ("shape", sheet.nrows, sheet.ncols)
        rows = (
            [*map(value, sheet.row_types(i), sheet.row_values(i))]
            + [""] * (sheet.ncols - sheet.row_len(i))
            for i in range(sheet.nrows)
        )
        yield from _batches(rows, 1, max(sheet.ncols, 1))
        hidden_rows = [i + 1 for i, row in sheet.rowinfo_map.items() if row.hidden]
        yield ("hidden", hidden_rows, [i + 1 for i, c in sheet.colinfo_map.items() if c.hidden])
        yield ("merged", [((a + 1, b + 1), (c + 1, d + 1)) for a, b, c, d in sheet.merged_cells])
        empty_texts = sum(
            kind == xlrd.XL_CELL_TEXT and stored == ""
            for i in range(sheet.nrows)
            for kind, stored in zip(sheet.row_types(i), sheet.row_values(i), strict=True)
        )
        yield ("empty texts", empty_texts)


def _read_variables(file_format: str, content: bytes, most_cells: int) -> Iterator[Message]:
    """An SPSS or Stata file. Values that it declares to be missing come as None."""
    import pyreadstat

    if tuple(map(int, re.findall(r"\d+", pyreadstat.__version__))) < (1, 3, 3):
        raise ImportError("before version 1.3.3, pyreadstat reads only from a path")

    reader = pyreadstat.read_sav if file_format == "spss" else pyreadstat.read_dta
    _, about = reader(io.BytesIO(content), metadataonly=True, output_format="dict")
    width = len(about.column_names)
    yield ("shape", about.number_rows or 0, width)
    most_rows = most_cells // max(width, 1) + 1  # some files do not say how many they have
    variables, about = reader(io.BytesIO(content), output_format="dict", row_limit=most_rows)
    for name in about.column_names:
        labels = about.variable_value_labels.get(name, {})
        yield ("shape", len(variables[name]), width)
        is_single = about.readstat_variable_types[name] == "float"
        yield ("variable", name, _plain(list(variables.pop(name))), list(labels.items()), is_single)


def main() -> None:
    """Takes the arguments of `read` on standard input, and writes its messages."""
    gc.disable()  # the rows are many, and hold no cycles
    sys.path, most_bytes, arguments = marshal.loads(sys.stdin.buffer.read())
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    for message in read(*arguments):
        encoded = marshal.dumps(message)  # type: ignore[arg-type]
        most_bytes -= len(encoded)  # one long text may stand in any number of cells
        if most_bytes < 0:
            encoded = marshal.dumps(("too large",))
        output.write(len(encoded).to_bytes(8, "little"))
        output.write(encoded)
        if most_bytes < 0:
            break
    output.flush()


if __name__ == "__main__":
    main()
