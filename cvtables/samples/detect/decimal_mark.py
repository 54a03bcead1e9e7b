"""Whether the numbers have a decimal point or a decimal comma."""

import re
from collections.abc import Sequence

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.cells import NARROW, OTHER_MARK, SPELLINGS
from cvtables.samples.columns import Column

_HUNDREDS = r"\n-?[0-9]{3}\n"


def detect_decimal_mark(columns: Sequence[Column], delimiter: str | None) -> tuple[str, list[str]]:
    """The mark, and notes on any guess.

    One number that can be read in only one way, such as 2,5, proves the mark. Where there is none,
    every mark has three digits after it, and might separate thousands.
    """
    with_comma = _first(columns, ",")
    point = _first_needing(columns, ".")
    comma = _first_needing(columns, ",") if with_comma or not point else None
    if point and comma:
        raise DataError(f"{point} has a decimal point, but {comma} has a comma; use one", "value")
    if point:
        return ".", [f"Commas separate thousands, as in {with_comma}."] if with_comma else []
    with_point = _first(columns, r"\.")
    if comma:
        return ",", [f"Points separate thousands, as in {with_point}."] if with_point else []
    as_point, as_comma = option("decimal", "."), option("decimal", ",")
    doubt = f"may mark decimals or thousands; give {as_point} or {as_comma}"
    if with_comma:
        # Where every number has the comma, the wrong reading would change only the unit.
        if delimiter == ";" and not _first(columns, r"\n[^,\n]+\n"):
            return ",", [f"Took the comma of {with_comma} as decimal; {as_point} changes that."]
        raise DataError(f"the comma of {with_comma} {doubt}", "value")
    if with_point and delimiter in (";", "\t") and _first(columns, _HUNDREDS):
        raise DataError(f"the point of {with_point} {doubt}", "value")
    if with_point and delimiter == ";":
        return ".", [f"Took the point of {with_point} as decimal; {as_comma} changes that."]
    return ".", []


def _first_needing(columns: Sequence[Column], mark: str) -> str | None:
    """The first cell that is a number only if `mark` is the decimal mark."""
    other = SPELLINGS[OTHER_MARK[mark]].pattern
    return _first(columns, rf"\n(?!(?:{other})\n).")


def _first(columns: Sequence[Column], pattern: str) -> str | None:
    """Cites the first numeral that holds the pattern, in which \\n stands for either end."""
    for column in (column for column in columns if column.numerals):
        lines = "\n".join(["", *column.numerals, ""])
        if match := re.search(pattern, lines if lines.isascii() else lines.translate(NARROW)):
            numeral = column.numerals[lines.count("\n", 0, match.start() + 1) - 1]
            return column.cite(int((column.codes == column.cells.index(numeral)).argmax()))
    return None
