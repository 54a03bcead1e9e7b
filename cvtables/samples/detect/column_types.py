"""What a column's name and contents say of its part in a table, and which labels are names."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed, quoted
from cvtables.samples.cells import is_error, is_missing, is_number, label, to_float
from cvtables.samples.columns import Column, approximate_numbers, names_of
from cvtables.samples.detect.names import UNITS, Role, has_word, role_of, shared_words, words_of
from cvtables.samples.labels import as_names, refuse_errors
from cvtables.samples.limits import MAX_GROUPS, check_groups

ROW_LABELS = (Role.BLOCK, Role.IDENTIFIER)
# Measurements seldom count upwards by one for this many rows.
_SHORTEST_COUNT = 5
# Enough distinct cells to tell what kind of number a column holds.
_SAMPLE_CELLS = 200


_SUBTOTAL = re.compile(r"(.+) (?:total|mean|average)|(?:total|mean|average) (.+)", re.IGNORECASE)


def column_role(column: Column) -> Role | None:
    # R's read.csv gives the name X to the row numbers that write.csv wrote.
    if column.name == "X" and counts_up(column):
        return Role.IDENTIFIER
    role = role_of(column.name)
    # Groups are called "No", "Day" or "Field" too, and labels of rows have no fractions.
    if role in ROW_LABELS and column.name and not like_codes(column) and has_fractions(column):
        return None
    return role


def numbers_units(column: Column) -> bool:
    """Whether the column says which taster, plot or the like each row is from, by number."""
    if not has_word(column.name, UNITS) or not like_codes(column) or not is_patterned(column):
        return False
    names = [label(cell) for cell in column.cells[:_SAMPLE_CELLS]]
    is_name_alone = set(words_of(column.name)) - UNITS <= {"name", "id", "no", "number"}
    is_balanced = len(names) > 2 and np.ptp(np.bincount(column.codes)) <= 1
    are_numbered = shared_words(names) is not None and all(name[-1:].isdigit() for name in names)
    return bool(is_name_alone and is_balanced and are_numbered)


def with_role(columns: Sequence[Column], *roles: Role | None) -> list[Column]:
    return [column for column in columns if column_role(column) in roles]


def measurements(columns: Sequence[Column]) -> list[Column]:
    """The columns of numbers, but for those that label rows or hold labelled codes.

    Answers on a labelled scale are measurements where there are no others.
    """
    numeric = [
        column
        for column in columns
        if column.is_numeric
        and not column.is_index
        and column_role(column) not in (*ROW_LABELS, Role.REMARK)
    ]
    return [column for column in numeric if not is_categorical(column)] or numeric


def is_categorical(column: Column) -> bool:
    """Whether the source declares each of the column's cells as a category."""
    declared = column.categories
    return bool(declared) and all(cell in declared for cell in column.cells if cell != "")


def holds_words(column: Column) -> bool:
    """Whether the column is mostly text."""
    return column.text_count > 0 and not column.is_numeric


def has_fractions(column: Column) -> bool:
    numbers = (to_float(cell) for cell in column.cells[:_SAMPLE_CELLS] if is_number(cell))
    return column.is_numeric and not all(map(float.is_integer, numbers))


def most_have_fractions(columns: Sequence[Column]) -> bool:
    return 2 * sum(map(has_fractions, columns)) > len(columns)


def counts_up(column: Column, shortest: int = _SHORTEST_COUNT) -> bool:
    """Whether each of at least so many rows holds 1 more than the row above."""
    return len(column) >= shortest and _steps(column) == {1}


def numbers_rows(column: Column) -> bool:
    """Whether the column counts up from 0 or 1, or for so long that it cannot be chance."""
    return counts_up(column) or (counts_up(column, 2) and to_float(column.cell(0)) in (0, 1))


def rises(column: Column) -> bool:
    steps = _steps(column)
    return bool(steps) and min(steps) > 0


def rises_evenly(column: Column, shortest: int = _SHORTEST_COUNT - 1) -> bool:
    """Whether the column rises in equal steps, as temperatures or times are set."""
    steps = _steps(column)
    return len(column) >= shortest and len(steps) == 1 and min(steps) > 0


def _steps(column: Column) -> set[float]:
    """The differences between neighbouring rows, if all rows hold different numbers."""
    if not column.number_count == column.distinct_count == len(column):
        return set()
    with np.errstate(all="ignore"):
        return set(np.unique(np.diff(approximate_numbers(column)).round(9)).tolist())


def like_codes(column: Column) -> bool:
    """Whether a few distinct cells stand in two rows or more each, on average."""
    return 2 <= column.distinct_count <= column.count / 2


def is_patterned(column: Column) -> bool:
    """Whether the cells come in runs or in a cycle, as a design's codes do."""
    codes, period = column.codes, len(column.cells)
    in_runs = np.count_nonzero(np.diff(codes)) < period
    return column.repeats and bool(in_runs or (codes[period:] == codes[:-period]).all())


def is_factor(column: Column) -> bool:
    return column_role(column) is Role.FACTOR and (not column.is_numeric or like_codes(column))


def tell_rows_apart(columns: Sequence[Column]) -> bool:
    """Whether no two rows that have labels have the same ones in all these columns."""
    if len(columns) == 1:
        return not columns[0].repeats
    rows = [row for row in zip(*(c.row_cells() for c in columns), strict=True) if set(row) != {""}]
    return len(set(rows)) == len(rows)


def note_unused(columns: Sequence[Column]) -> list[str]:
    columns = [column for column in columns if column.name]
    if not columns:
        return []
    advice = " Blocks are used only if asked for." if with_role(columns, Role.BLOCK) else ""
    return [f"Left unused: {names_of(columns)}.{advice}"]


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
    note = f"The {role} names {listed(alike)} differ only in case, and were kept apart."
    return [note] if alike else []


def _refuse_subtotals(column: Column, counts: dict[str, int]) -> None:
    """A spreadsheet's subtotals are single rows, labelled "a Total" below the group a."""
    for name, count in counts.items():
        match = _SUBTOTAL.fullmatch(name)
        if match and (match[1] or match[2]) in counts and count == 1:
            cell = column.cite_first(name)
            raise DataError(f"{cell} is a summary of a group; delete such rows", "group")


def _refuse_lost_labels(column: Column, counts: dict[str, int], role: str) -> None:
    refuse_errors((name for name in counts if not is_missing(name)), role)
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
    absent = {name for name in counts if is_error(name)}
    notes: list[str] = []
    doubtful = [name for name in counts if name and is_missing(name) and name not in absent]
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
