"""SPSS and Stata files as columns, with their value labels."""

import importlib.util
from collections import Counter
from dataclasses import replace

from cvtables.errors import MissingExtraError
from cvtables.samples.cells import Cell, as_cell, from_single_precision, label
from cvtables.samples.columns import ColumnTable, column_of
from cvtables.samples.formats.separate_process import read_with_library
from cvtables.samples.limits import MAX_CELLS

_MOST_DEFLATED = 1032  # the greatest ratio of zlib


def read_variables(content: bytes, file_format: str) -> ColumnTable:
    """A column for each variable. A labelled one keeps its numbers, in case they are the values."""
    try:
        if importlib.util.find_spec("pyreadstat") is None:
            raise ImportError("pyreadstat")
        messages = list(read_with_library(file_format, content, _unpacked_size(content)))
    except ImportError:
        kind = "an SPSS file" if file_format == "spss" else "a Stata file"
        raise MissingExtraError(f"reading {kind}", "statfiles", "pyreadstat") from None
    columns = []
    for _, name, items, labels, is_single in (m for m in messages if m[0] == "variable"):
        cells = list(map(as_cell, from_single_precision(items) if is_single else items))
        columns.append(replace(column_of(name or "", cells), categories=_named(labels)))
    return ColumnTable(tuple(columns))


def _unpacked_size(content: bytes) -> int:
    """The most bytes that the values can take. SPSS packs 8 into 1, and a zsav file packs those."""
    packing = {b"$FL2": 8, b"$FL3": 8 * _MOST_DEFLATED}.get(content[:4], 1)
    return max(len(content), min(packing * len(content), 8 * MAX_CELLS))


def _named(labels: list[tuple[Cell, str]]) -> dict[Cell, str]:
    """The name of each code, in the order of the codes. Codes with one label stay apart."""
    uses = Counter(label(text or "") for _, text in labels)
    return {
        as_cell(code): label(text) if uses[label(text)] == 1 else f"{label(text)} ({label(code)})"
        for code, text in sorted(labels, key=lambda pair: (isinstance(pair[0], str), pair[0]))
        if text and as_cell(code) != ""
    }
