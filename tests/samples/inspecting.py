"""Samples in a form that is easy to compare."""

import io
from pathlib import Path

import openpyxl
import pytest

from cvtables.errors import DataError
from cvtables.messages import speaking
from cvtables.samples import read_data

EXAMPLES = Path(__file__).parents[2] / "examples"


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
