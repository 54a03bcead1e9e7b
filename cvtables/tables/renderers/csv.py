"""The records as comma-separated values."""

import re
from typing import Any

from cvtables.tables.content import PrintOptions, TableContent, held_records
from cvtables.tables.notation import visible
from cvtables.tables.records import flattened, in_batches, written

# What a spreadsheet would evaluate. A signed number, such as the dose "-1", is harmless.
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?$)\s*[=+\-@]")


def render(table: TableContent, options: PrintOptions) -> str:
    columns = flattened(held_records(table))
    blocks = [",".join(map(_field, columns))]
    for batch in in_batches(columns):
        rows = zip(*(written(column, _field) for column in batch), strict=True)
        # A row of one empty field is quoted, or it would be taken for a blank line.
        blocks.append("\n".join([",".join(row) or '""' for row in rows]))
    return "\n".join([*blocks, ""])


def _field(value: Any) -> str:
    if isinstance(value, str):
        text = visible(value)  # so it holds no line break
        text = f"'{text}" if _FORMULA.match(text) else text
        return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None or value != value else str(value)
