"""SPSS and Stata files as columns, with their value labels."""

import importlib.util
from collections import Counter
from dataclasses import replace

from cvtables.errors import MissingExtraError
from cvtables.samples.cells import Cell, as_cell, label
from cvtables.samples.columns import ColumnTable, column_of
from cvtables.samples.formats.separate_process import read_with_library


def read_variables(content: bytes, file_format: str) -> ColumnTable:
    """A column for each variable. A labelled one keeps its numbers, in case they are the values."""
    try:
        if importlib.util.find_spec("pyreadstat") is None:
            raise ImportError("pyreadstat")
        messages = list(read_with_library(file_format, content, len(content)))
    except ImportError:
        kind = "an SPSS file" if file_format == "spss" else "a Stata file"
        raise MissingExtraError(f"reading {kind}", "statfiles", "pyreadstat") from None
    variables = [message[1:] for message in messages if message[0] == "variable"]
    return ColumnTable(
        tuple(
            replace(column_of(name or "", list(map(as_cell, items))), categories=_named(labels))
            for name, items, labels in variables
        )
    )


def _named(labels: list[tuple[Cell, str]]) -> dict[Cell, str]:
    """The name of each code, in the order of the codes. Codes with one label stay apart."""
    uses = Counter(label(text or "") for _, text in labels)
    return {
        as_cell(code): label(text) if uses[label(text)] == 1 else f"{label(text)} ({label(code)})"
        for code, text in sorted(labels, key=lambda pair: (isinstance(pair[0], str), pair[0]))
        if text and as_cell(code) != ""
    }
