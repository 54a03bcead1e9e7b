"""A table's records as data: CSV, JSON, and flat columns for spreadsheets and pandas."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cvtables.errors import MissingExtraError
from cvtables.results.single import jsonable
from cvtables.tables.cells import visible
from cvtables.tables.content import PrintOptions, TableContent

# The fields of a result that hold two numbers. They keep both columns even where they are None.
_PARTS = {"size_interval": ("low", "high"), "below": ("value", "size")}

# What a spreadsheet would evaluate. A signed number, such as the dose "-1", is harmless.
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?$)\s*[=+\-@]")


Records = Sequence[Mapping[str, Any]]


def flattened(records: Records) -> Mapping[str, Sequence[Any]]:
    """Each column by its name. It holds numbers, text, truth values and None."""
    columns: dict[str, list[Any]] = {}
    for row, record in enumerate(records):
        for name, value in record.items():
            for column, item in _fields(name, value):
                if column not in columns:
                    columns[column] = [None] * len(records)
                columns[column][row] = item
    return columns


def data_frame(records: Records) -> Any:
    """The records as a pandas DataFrame."""
    return pandas_module().DataFrame(flattened(records))


def pandas_module() -> Any:
    """pandas, or the refusal that names its extra."""
    try:
        import pandas
    except ImportError:
        raise MissingExtraError("to_pandas", "pandas", "pandas") from None
    return pandas


def as_csv(table: TableContent, options: PrintOptions) -> str:
    """The records as comma-separated values."""
    columns = flattened(table.records)
    lines = [",".join(map(_csv_field, columns))]
    for row in zip(*columns.values(), strict=True):
        # A row of one empty field is quoted, or it would be taken for a blank line.
        lines.append(",".join(map(_csv_field, row)) or '""')
    return "\n".join([*lines, ""])


def as_json(table: TableContent, options: PrintOptions) -> str:
    """The records as a JSON array, one on each line."""
    objects = (json.dumps(jsonable(dict(record)), allow_nan=False) for record in table.records)
    return "[" + ",".join(f"\n  {text}" for text in objects) + "\n]\n"


def _csv_field(value: Any) -> str:
    if isinstance(value, str):
        text = visible(value)  # so it holds no line break
        text = f"'{text}" if _FORMULA.match(text) else text
        return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None or value != value else str(value)


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if name in _PARTS:
        for place, part in enumerate(_PARTS[name]):
            item = value[place] if isinstance(value, list | tuple) else getattr(value, part, None)
            yield f"{name}_{part}", item
    elif isinstance(value, list | tuple):
        yield name, ",".join(map(str, value))
    else:
        yield name, str(value) if isinstance(value, Mapping | set) else value
