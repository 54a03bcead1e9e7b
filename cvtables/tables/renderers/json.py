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
    fields = (f"{_dumped(name).replace('%', '%%')}: %s" for name in records.columns)
    template = start + between.join(fields) + end
    for number, batch in enumerate(in_batches(flattened(records))):
        columns = (written(column, lambda x: _dumped(x, ensure_ascii)) for column in batch)
        yield "," * bool(number)
        yield ",".join(map(template.__mod__, zip(*columns, strict=True)))


def _dumped(value: Any, ensure_ascii: bool = True) -> str:
    return json.dumps(jsonable(value), allow_nan=False, ensure_ascii=ensure_ascii)
