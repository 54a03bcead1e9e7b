"""Warns where a column that was left unused shows that rows are not independent replicates."""

from collections.abc import Sequence

import numpy as np

from cvtables.messages import Note, option, quoted
from cvtables.samples.columns import Column, ColumnTable
from cvtables.samples.detect.column_types import (
    ROW_LABELS,
    column_role,
    has_fractions,
    holds_words,
    is_categorical,
    is_patterned,
)
from cvtables.samples.detect.names import REPLICATES, UNITS, Role, has_word, words_of
from cvtables.samples.layouts import LongLayout, RowsLayout, WideLayout

_MOST_LABELS = 0.75  # for each value; with more, repeats are more likely slips than a design
_WARNING = "Values of one unit are not independent, and counting each makes p-values too small."


def notes_on_repeats(
    table: ColumnTable, layout: LongLayout | WideLayout | RowsLayout, units: Sequence[Column]
) -> list[str]:
    """A warning with the option to give, if the values repeat a unit that the user has not named.

    That shows in a column that is nested in the groups, as subjects are in their treatments; or in
    one that is crossed within every cell of group and block, as subplots are in their plots.
    """
    groups = () if isinstance(layout, WideLayout) else layout.groups
    blocks = () if isinstance(layout, RowsLayout) else layout.blocks
    values_a_row = len(layout.replicates) if isinstance(layout, RowsLayout) and not units else 1
    used = {column.name for column in (*layout.number_columns, *groups, *blocks, *units)}
    unused = [
        column
        for column in table.columns
        if column.name and column.name not in used and _may_label(column, values_a_row)
    ]
    if not unused or not table.is_rectangular:
        return []

    replicates = _combinations(*groups, *units) if units else len(unused[0]) * values_a_row
    for column in sorted(unused, key=lambda column: column.distinct_count):
        labels = _combinations(*groups, column)
        is_nested = bool(groups) and labels == len(column.cells)
        # Units that are numbered anew in each group look crossed, so only their name tells.
        is_named = not blocks and _is_named_as_unit(column)
        if (is_nested or is_named) and _combinations(*groups) < labels <= _MOST_LABELS * replicates:
            advice = option("unit", column.name)
            if _combinations(*groups, *blocks, column) > labels:
                advice += " in place of the blocks"
            found = f"Several values of a group have the same {quoted(column.name)}."
            return [Note("error rate", f"{found} {_WARNING} To compare its means, give {advice}.")]

    for column in unused if blocks and groups and not units else ():
        in_cells = _combinations(*groups, *blocks, column)
        if in_cells > _combinations(*groups, *blocks) * max(
            1, 0.8 * len(column.cells)
        ) and not _is_replicate(column):
            advice = option("unit", [each.name for each in (*blocks, *groups)])
            found = f"Each cell of block and group is split by {quoted(column.name)}, as a plot is."
            advice = f"If the groups were assigned to whole cells, give {advice}."
            return [Note("error rate", f"{found} {_WARNING} {advice}")]
    return []


def _may_label(column: Column, values_a_row: int) -> bool:
    """Whether the column may hold labels that repeat, and not a second measurement."""
    if not 1 < column.distinct_count <= _MOST_LABELS * column.count * values_a_row:
        return False
    if column_role(column) is Role.REMARK or 2 * column.count < len(column):
        return False
    if holds_words(column) or is_categorical(column):
        return True
    if column_role(column) in ROW_LABELS or has_word(column.name, UNITS):
        return not has_fractions(column)
    is_balanced = np.ptp(np.bincount(column.codes)) == 0
    return not has_fractions(column) and column.repeats and (is_patterned(column) or is_balanced)


def _is_named_as_unit(column: Column) -> bool:
    words = set(words_of(column.name)) - {"name", "id", "no", "number"}
    return len(words) == 1 and words <= UNITS


def _is_replicate(column: Column) -> bool:
    """Whether the column only numbers the rows of a cell. Samples are taken from one plot."""
    is_number = column_role(column) is Role.IDENTIFIER and words_of(column.name) != ["sample"]
    return is_number or has_word(column.name, REPLICATES)


def _combinations(*columns: Column) -> int:
    """How many combinations of labels the rows have in these columns."""
    cells = np.zeros(1, np.int64)
    for column in columns:
        cells = np.unique(cells * len(column.cells) + column.codes, return_inverse=True)[1]
    return int(cells.max()) + 1
