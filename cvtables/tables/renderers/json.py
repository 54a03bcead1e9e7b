"""The records as a JSON array, one on each line."""

import json
from collections.abc import Iterator
from typing import Any

from cvtables.results import jsonable
from cvtables.tables.columnar import RecordColumns
from cvtables.tables.content import PrintOptions, TableContent, held_records
from cvtables.tables.records import flattened, in_batches, written


def render(table: TableContent, options: PrintOptions) -> str:
    records = held_records(table)
    if isinstance(records, RecordColumns):
        return "".join(["[", *objects(records, "\n  {", ", ", "}"), "\n]\n"])
    return "[" + ",".join(f"\n  {_dumped(dict(record))}" for record in records) + "\n]\n"


def objects(
    records: RecordColumns, start: str, between: str, end: str, ensure_ascii: bool = True
) -> Iterator[str]:
    """The records as JSON objects between commas, in pieces, with this text around the fields."""
    keys = [f"{between if n else start}{_dumped(name)}: " for n, name in enumerate(records.columns)]
    for number, batch in enumerate(in_batches(flattened(records))):
        rows, step = len(batch[0]), 2 * len(batch) + 1
        pieces = [f"{end},"] * (rows * step)  # of each row: keys and values in turn, then this
        for place, (key, column) in enumerate(zip(keys, batch, strict=True)):
            pieces[2 * place :: step] = [key] * rows
            pieces[2 * place + 1 :: step] = written(column, lambda x: _dumped(x, ensure_ascii))
        pieces[-1] = end
        yield "," * bool(number)
        yield "".join(pieces)


def _dumped(value: Any, ensure_ascii: bool = True) -> str:
    return json.dumps(jsonable(value), allow_nan=False, ensure_ascii=ensure_ascii)
