"""Which character separates the fields of a text file."""

import csv
from itertools import islice

from cvtables.samples.cells import visible
from cvtables.samples.detect.plus_minus import holds_number
from cvtables.samples.formats.delimited import declared_delimiter, records

# In order of preference: commas and spaces also stand inside numbers and names.
_DELIMITERS = "\t;|, "
_SAMPLE_CHARACTERS = 64 * 1024
_SAMPLE_ROWS = 200


def detect_delimiter(start: str) -> str:
    """The delimiter of the text that starts so."""
    start = visible(start)
    sample = start.lstrip()[:_SAMPLE_CHARACTERS]
    return declared_delimiter(start) or max(_DELIMITERS, key=lambda each: _fit(sample, each))


def _fit(sample: str, delimiter: str) -> tuple[float, bool]:
    """How well the delimiter isolates the numbers, and whether it splits a row of names.

    csv.Sniffer counts characters instead, which titles and decimal commas lead astray.
    """
    try:
        rows = list(islice(filter(None, records(sample, delimiter)), _SAMPLE_ROWS))
    except csv.Error:  # the program has lowered csv's limit on the length of a field
        return 0, False
    shares = [_share_in_numbers(row) for row in rows]
    widths = [len(row) for row, share in zip(rows, shares, strict=True) if share]
    named = {len(row) for row, share in zip(rows, shares, strict=True) if not share} - {1}
    if not widths:
        return 0, bool(named) and delimiter != " "
    # Unsplit rows count only beside split ones: "1,5" is a number under any other delimiter.
    if max(widths) == 1 or (max(widths[1:] or widths) == 1 and widths[0] not in named):
        return 0, False
    # Any title splits at its spaces, so only a header as long as the data speaks for them.
    return sum(shares), bool(named & set(widths) if delimiter == " " else named)


def _share_in_numbers(row: list[str]) -> float:
    """The share of the row's digits that stand in fields which are numbers."""
    digits = [sum(map(str.isdigit, field)) for field in row]
    # Split at spaces, "1, 2" would give "1,", which is a number with a decimal comma.
    row = [field.strip() for field in row]
    inside = sum(
        n
        for n, field in zip(digits, row, strict=True)
        if n and holds_number(field) and field[-1] != ","
    )
    return inside / sum(digits) if inside else 0
