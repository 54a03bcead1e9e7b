"""Examines a column of groups or blocks: which labels mean "missing", and which are not groups."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed, quoted
from cvtables.samples.cells import UNCOMPUTED, is_missing, is_number
from cvtables.samples.columns import Column
from cvtables.samples.layouts.labels import as_names
from cvtables.samples.limits import MAX_GROUPS, check_groups

_SUBTOTAL = re.compile(r"(.+) (?:total|mean|average)|(?:total|mean|average) (.+)", re.IGNORECASE)


def name_columns(columns: Sequence[Column], role: str) -> tuple[tuple[Column, ...], list[str]]:
    """The columns as names of a "group" or "block", with "" where one is missing, and notes."""
    named, notes = [], []
    for column in columns:
        # Refused before a column of a million distinct labels is tidied, which merges only a few.
        if role == "group" and column.distinct_count > 2 * MAX_GROUPS:
            check_groups(column.distinct_count)
        column = as_names(column)
        sizes = np.bincount(column.codes, minlength=len(column.cells)).tolist()
        counts = dict(zip(map(str, column.cells), sizes, strict=True))
        _refuse_lost_labels(column, counts, role)
        if role == "group":
            _refuse_subtotals(column, counts)
        absent, on_absent = _absent_labels(column, counts, role)
        if absent:
            column = column.with_cells(["" if name in absent else name for name in counts])
        named.append(column)
        notes += on_absent + _note_on_case([name for name in counts if name not in absent], role)
    return tuple(named), notes


def _note_on_case(names: list[str], role: str) -> list[str]:
    folded = Counter(name.casefold() for name in names)
    alike = [name for name in names if folded[name.casefold()] > 1]
    note = f"The {role}s {listed(alike)} differ only in case, and were kept apart."
    return [note] if alike else []


def _refuse_subtotals(column: Column, counts: dict[str, int]) -> None:
    """A spreadsheet's subtotals are single rows, labelled "a Total" below the group a."""
    for code, (name, count) in enumerate(counts.items()):
        match = _SUBTOTAL.fullmatch(name)
        if match and (match[1] or match[2]) in counts and count == 1:
            cell = column.cite(int((column.codes == code).argmax()))
            raise DataError(f"{cell} is a summary of a group; delete such rows", "group")


def _refuse_lost_labels(column: Column, counts: dict[str, int], role: str) -> None:
    for name in counts:
        if name.endswith(UNCOMPUTED):
            message = f"the {role} column holds formulas without results, such as {quoted(name)}"
            raise DataError(f"{message}; recalculate the workbook and save it", role)
    written = len(column) - counts.get("", 0)
    if len(column) and not written:
        raise DataError(f"the {role} column {quoted(column.name)} is empty", role)
    if 0 < written == len(counts) - 1 <= counts.get("", 0):
        raise DataError(
            f"{quoted(column.name)} names each {role} once and is empty in the other rows, as "
            f"merged cells are; write the {role} in every row",
            role,
        )


def _absent_labels(column: Column, counts: dict[str, int], role: str) -> tuple[set[str], list[str]]:
    """The labels that mean "missing". NA may as well be North America, and None a treatment."""
    absent: set[str] = set()
    notes: list[str] = []
    doubtful = [name for name in counts if name and is_missing(name)]
    # Python has None and NaN for what is missing, so its text is always a name.
    if column.rows is None or not doubtful:
        return absent, notes
    others = {name: count for name, count in counts.items() if not is_missing(name)}
    smallest = min(others.values(), default=1)
    coded = bool(others) and all(map(is_number, others))
    for name in doubtful:
        sizeable = counts[name] >= max(smallest / 2, min(smallest, 2))
        if name.casefold() == "none" or (sizeable and not coded):
            notes.append(f"Took {quoted(name)} as a {role}; empty its cells if it means missing.")
        else:
            notes.append(f"Took the {role} {quoted(name)} as missing; rename it if it is real.")
            absent.add(name)
    return absent, notes
