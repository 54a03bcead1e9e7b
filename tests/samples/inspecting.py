"""Samples in a form that is easy to compare."""

import ast
import io
import re
from pathlib import Path

import openpyxl
import pytest

from cvtables.errors import DataError
from cvtables.messages import speaking
from cvtables.samples import read_data

EXAMPLES = Path(__file__).parents[2] / "examples"
CASES = Path(__file__).parent / "cases"


def read(source, **options):
    """Text stands for a file's content."""
    with speaking("command line"):
        return read_data(source.encode() if isinstance(source, str) else source, **options)


def groups(source, **options):
    samples = read(source, **options)
    return {n: samples.values[samples.groups == i].tolist() for i, n in enumerate(samples.names)}


def cells(source, **options):
    samples = read(source, **options)
    triples = zip(samples.groups, samples.blocks, samples.values, strict=True)
    return {(samples.names[g], samples.block_names[b]): value for g, b, value in triples}


def notes(source, **options):
    return " ".join(read(source, **options).notes)


def refusal(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    assert "\n" not in str(caught.value)
    assert caught.value.parameter in ("value", "group", "block", "columns", "order", "data")
    return str(caught.value)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def table(rows):
    """The text of a file whose rows are written with slashes between them."""
    return rows.replace(" / ", "\n") + "\n"


def advice(source, **options):
    """The options of each reading that the refusal offers, as a Python user would copy them."""
    with pytest.raises(DataError) as caught:
        read_data(source.encode() if isinstance(source, str) else source, **options)
    one = r'\w+=(?:"[^"]*"|\[[^]]*\]|True|False)'
    calls = re.findall(rf"{one}(?:, {one})*", str(caught.value))
    keywords = (ast.parse(f"f({call})").body[0].value.keywords for call in calls)
    return [options | {k.arg: ast.literal_eval(k.value) for k in each} for each in keywords]


def summaries(source, **options):
    """Each group's mean, standard deviation and size."""
    found = read(source, **options)
    rows = zip(found.means.tolist(), found.sds.round(9).tolist(), found.sizes.tolist(), strict=True)
    return dict(zip(found.names, rows, strict=True))
