"""Cells that hold a mean with its spread, as papers print them: "41.3 ± 5.2" or "41.3 (5.2)"."""

import re

from cvtables.samples.cells import MINUS_SIGNS, Cell, is_number

_NUMBER = rf"[-+{MINUS_SIGNS}]?[\d.,]++(?:[eE][-+]?\d++)?"
# Letters or stars may follow, to mark the groups that differ.
_MARKS = r"(?: ?(?:[a-h]{1,4}|[A-H]{1,4}|[*†‡#ᵃᵇᶜᵈᵉᶠ]{1,4}))?"
_SIZE = re.compile(r"[(\[,;]? ?\b[nN] ?= ?(\d++) ?[)\]]?")
_MEAN_AND_SPREAD = re.compile(
    rf"(?P<mean>{_NUMBER}){_MARKS} ?"
    rf"(?:(?:±|\+/?[-−]) ?(?P<after>{_NUMBER})|\((?:± ?)?(?P<inside>{_NUMBER})\)){_MARKS}"
    rf"(?: ?\((?:[nN] ?= ?)?(?P<size>\d++)\))?{_MARKS}"
)
_SIGNS = frozenset("±+(")
_LONGEST_CELL = 80


def split_mean(cell: Cell) -> tuple[str, str, str] | None:
    """The mean, the spread and the size (or "") that the cell holds, if it is such a cell."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_CELL or _SIGNS.isdisjoint(cell):
        return None
    match = _MEAN_AND_SPREAD.fullmatch(" ".join(cell.split()))
    if match is None:
        return None
    mean, spread = match["mean"], match["after"] or match["inside"]
    return (mean, spread, match["size"] or "") if is_number(mean) and is_number(spread) else None


def leading_number(cell: Cell) -> Cell:
    """The mean of a cell that holds one with its spread. Any other cell stays as it is."""
    parts = split_mean(cell)
    return cell if parts is None else parts[0]


def holds_number(cell: Cell) -> bool:
    return is_number(cell) or split_mean(cell) is not None


def split_size(name: str) -> tuple[str, str]:
    """A name such as "sham (n = 12)" as "sham" and "12". The size is "" if it has none."""
    match = _SIZE.search(name)
    if match is None:
        return name, ""
    return " ".join(f"{name[: match.start()]} {name[match.end() :]}".split()), match[1]
