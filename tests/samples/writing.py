"""Tables as files of each format, written by libraries other than those that read them."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import pandas as pd
import pyreadstat
import xlwt

from tests.samples.inspecting import workbook

OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def text(rows, delimiter=","):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(rows)
    return file.getvalue().encode()


def xlsx(rows):
    return workbook(data=rows)


def xls(rows, change=lambda sheet: None):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("data")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if cell is not None:
                sheet.write(i, j, cell)
    change(sheet)
    book.save(file)
    return file.getvalue()


def ods_row(row, attributes=""):
    """A cell that starts with < is taken as its own XML."""

    def tag(cell):
        if cell is None:
            return "<table:table-cell/>"
        if not isinstance(cell, str):
            return f'<table:table-cell office:value-type="float" office:value="{cell}"/>'
        if cell.startswith("<"):
            return cell
        paragraph = f"<text:p>{escape(cell)}</text:p>"
        return f'<table:table-cell office:value-type="string">{paragraph}</table:table-cell>'

    return f"<table:table-row {attributes}>{''.join(map(tag, row))}</table:table-row>"


def ods(rows):
    """A row that is text is taken as its own XML."""
    spaces = " ".join(f'xmlns:{name}="{OFFICE}:{name}:1.0"' for name in ("office", "table", "text"))
    table = "".join(row if isinstance(row, str) else ods_row(row) for row in rows)
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest></manifest:manifest>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def archive(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as written:
        for name, content in parts.items():
            written.writestr(name, content)
    return file.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        return {name: source.read(name) for name in source.namelist()}


def edited(content, old, new, part="xl/worksheets/sheet1.xml"):
    parts = parts_of(content)
    assert old in parts[part]
    return archive(parts | {part: parts[part].replace(old, new)})


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def labelled(folder, suffix, columns, labels, **options):
    """An SPSS or Stata file with value labels."""
    path = folder / f"data.{suffix}"
    write = pyreadstat.write_sav if suffix == "sav" else pyreadstat.write_dta
    write(pd.DataFrame(columns), str(path), variable_value_labels=labels, **options)
    return path
