"""Reads samples or summaries by following an explicit description of a table. Nothing here guesses.

A column that names groups or blocks holds the names as they are to be shown (see
`labels.as_names`), and "" in a row that has none. Several such columns make cells.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import counted, listed, quoted
from cvtables.samples.columns import Column, ColumnTable, names_of, read_numbers
from cvtables.samples.labels import (
    Labels,
    labels_of,
    numbered_labels,
    ordered_names,
    refuse_errors,
    refuse_repeated_names,
)
from cvtables.samples.limits import check_groups
from cvtables.samples.observations import Samples, Summaries
from cvtables.samples.units import means_of_units

_SPREAD_NAMES = {"sd": "standard deviation", "se": "standard error", "variance": "variance"}
# The sum of the sizes of the most groups is then still exact as a float.
_LARGEST_SIZE = 1e12


@dataclass(frozen=True)
class LongLayout:
    """One row an observation. There are no blocks if `blocks` is empty."""

    values: Column
    groups: tuple[Column, ...]
    blocks: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return (self.values,)


@dataclass(frozen=True)
class WideLayout:
    """One column a group. If `blocked`, each row is a block, named by `blocks` or by its number."""

    groups: tuple[Column, ...]
    blocked: bool = False
    blocks: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return self.groups


@dataclass(frozen=True)
class RowsLayout:
    """One row a group, named by `groups` or by its number. If `blocked`, each column is a block."""

    groups: tuple[Column, ...]
    replicates: tuple[Column, ...]
    blocked: bool = False
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return self.replicates


@dataclass(frozen=True)
class SummaryLayout:
    """One row a group, with its mean, spread and size. `spread` is "sd", "se" or "variance"."""

    groups: tuple[Column, ...]
    means: Column
    spreads: Column
    sizes: Column
    spread: str
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return self.means, self.spreads, self.sizes


Layout = LongLayout | WideLayout | RowsLayout | SummaryLayout


@dataclass(frozen=True)
class Description:
    """All that is needed to read a table. `notes` say how it was arrived at.

    `units` are the columns that name each row's experimental unit, if the rows are not the units.
    """

    table: ColumnTable
    layout: Layout
    decimal: str
    notes: tuple[str, ...]
    order: tuple[str, ...] = ()
    drop_incomplete: bool = False
    units: tuple[Column, ...] = ()


@dataclass(frozen=True)
class _LabelledValues:
    """Every cell that should hold a value, with its group and block.

    `padding` counts the empty cells that only show that a group is smaller than the others.
    `origin` says where the values and the groups stood, and `block_origin` where the blocks did.
    """

    values: NDArray[np.float64]
    groups: Labels
    blocks: Labels | None
    origin: str
    block_origin: str = ""
    padding: int = 0
    units: Labels | None = None


def read_observations(
    description: Description, layout: LongLayout | WideLayout | RowsLayout
) -> Samples:
    if isinstance(layout, LongLayout):
        cells = _from_long(layout, description.decimal)
    elif isinstance(layout, WideLayout):
        cells = _from_wide(layout, description.decimal, description.table)
    else:
        cells = _from_rows(layout, description.decimal)
    if description.units:
        units = labels_of(description.units)
        cells = replace(cells, units=units.repeated(len(cells.values) // max(len(units.codes), 1)))
    keep, notes = _usable(cells)
    names, codes, empty = _occupied(cells.groups, keep)
    if empty:
        notes.append(f"Dropped {counted(len(empty), 'group')} with no values: {listed(empty)}.")
    require_two_groups(names)
    if description.drop_incomplete and cells.blocks is not None:
        keep, dropped = _complete_blocks(cells.blocks, keep, codes, len(names))
        codes = _occupied(cells.groups, keep)[1]
        notes += dropped
    block_names: tuple[str, ...] = ()
    blocks = None
    if cells.blocks is not None:
        block_names, blocks, _ = _occupied(cells.blocks, keep)
    all_notes = (*description.notes, *notes)
    samples = Samples(names, cells.values[keep], codes, blocks, block_names, all_notes)
    samples = replace(samples, levels=cells.groups.levels, ordered=cells.groups.ordered)
    if isinstance(layout, LongLayout) and description.table.headed:
        samples = replace(samples, variable=layout.values.name)
    if description.order:
        samples = _in_order(samples, description.order, empty)
    samples = replace(samples, source=_source(samples, cells, description.table))
    if cells.units is None:
        return samples
    units = replace(cells.units, codes=cells.units.codes[keep])
    return means_of_units(samples, units, [column.name for column in description.units])


def require_two_groups(names: Sequence[str]) -> None:
    if not names:
        raise DataError("the data hold no values; comparisons need at least two groups", "data")
    if len(names) == 1:
        message = f"only one group, {quoted(names[0])}, has values; comparisons need at least two"
        raise DataError(message, "group")


def of_sheet(table: ColumnTable) -> str:
    """The words that say which sheet was read, if one was."""
    return "" if table.sheet is None else f" from the sheet {quoted(table.sheet)}"


def _from_long(layout: LongLayout, decimal: str) -> _LabelledValues:
    groups = labels_of(layout.groups)
    check_groups(len(groups.names))
    blocks = labels_of(layout.blocks) if layout.blocks else None
    origin = f"{_called([layout.values])} by {_called(layout.groups)}"
    values = read_numbers(layout.values, decimal)
    return _LabelledValues(values, groups, blocks, origin, f"by {_called(layout.blocks)}")


def _from_wide(layout: WideLayout, decimal: str, table: ColumnTable) -> _LabelledValues:
    names = [column.name for column in layout.groups]
    check_groups(len(names))
    refuse_errors(names, "group")
    refuse_repeated_names(names)
    values, codes = _stacked(layout.groups, decimal)
    levels = (table.levels or tuple(names)) if table.headed else ()
    groups = Labels(names, codes, tuple(dict.fromkeys([*levels, *names])) if levels else ())
    groups = replace(groups, ordered=table.ordered)
    is_column = table.kind == "table" or (table.kind == "mapping" and not table.headed)
    origin = "one group a row" if table.kind == "array" else "one group a list"
    if is_column:
        origin = "one group a column"
    if not layout.blocked:
        padding = sum(_trailing_blanks(_is_blank(column)) for column in layout.groups)
        return _LabelledValues(values, groups, None, origin, padding=padding)
    lengths = {len(column) for column in (*layout.groups, *layout.blocks)}
    if len(lengths) > 1:
        raise DataError(
            f"blocks need groups of one length, not {min(lengths)} to {max(lengths)}; put None "
            "where a block has no value",
            "block",
        )
    blocks = labels_of(layout.blocks) if layout.blocks else numbered_labels(max(lengths, default=0))
    by_place = "one block a row" if is_column else "by position"
    block_origin = f"by {_called(layout.blocks)}" if layout.blocks else by_place
    return _LabelledValues(values, groups, blocks.repeated(len(names)), origin, block_origin)


def _from_rows(layout: RowsLayout, decimal: str) -> _LabelledValues:
    columns = layout.replicates
    groups = labels_of(layout.groups) if layout.groups else numbered_labels(len(columns[0]))
    check_groups(len(groups.names))
    values, codes = _stacked(columns, decimal)
    origin = f"one group a row, across the columns {names_of(columns)}"
    cells = _LabelledValues(values, groups.repeated(len(columns)), None, origin)
    if not layout.blocked:
        blanks = np.column_stack([_is_blank(column) for column in columns])
        return replace(cells, padding=sum(map(_trailing_blanks, blanks)))
    names = [column.name for column in columns]
    if "" in names or len(set(names)) < len(names):
        names = numbered_labels(len(names)).names
    return replace(cells, blocks=Labels(names, codes), block_origin="one block a column")


def _stacked(
    columns: Sequence[Column], decimal: str
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The columns' numbers laid end to end, and the index of the column that each came from."""
    values = np.concatenate([np.empty(0), *(read_numbers(column, decimal) for column in columns)])
    sizes = [len(column) for column in columns]
    return values, np.repeat(np.arange(len(columns), dtype=np.int64), sizes)


def _is_blank(column: Column) -> NDArray[np.bool_]:
    """Which rows of a file's column are empty. In Python's own objects, None is always missing."""
    if column.rows is None or "" not in column.cells:
        return np.zeros(len(column), dtype=np.bool_)
    return np.equal(column.codes, column.cells.index(""))


def _trailing_blanks(blank: NDArray[np.bool_]) -> int:
    return len(blank) if blank.all() else int(blank[::-1].argmin())


def _usable(cells: _LabelledValues) -> tuple[NDArray[np.bool_], list[str]]:
    """Which cells have a value and all their labels, and notes on the others."""
    keep = ~np.isnan(cells.values)
    missing = int((~keep).sum()) - cells.padding
    notes = [f"Dropped {counted(missing, 'missing value')}."] if missing else []
    for role, labels in (("group", cells.groups), ("block", cells.blocks), ("unit", cells.units)):
        if labels is not None and (unlabelled := keep & (labels.codes < 0)).any():
            notes.append(f"Dropped {counted(int(unlabelled.sum()), 'value')} with no {role}.")
            keep &= ~unlabelled
    return keep, notes


def _occupied(
    labels: Labels, keep: NDArray[np.bool_]
) -> tuple[tuple[str, ...], NDArray[np.int64], list[str]]:
    """The labels that keep a value, the values' new indices, and the labels that keep none."""
    names, codes = labels.names, labels.codes[keep]
    occupied = np.bincount(codes, minlength=len(names)) > 0
    renumbered = np.cumsum(occupied, dtype=np.int64) - 1
    return tuple(compress(names, occupied)), renumbered[codes], list(compress(names, ~occupied))


def _complete_blocks(
    blocks: Labels, keep: NDArray[np.bool_], groups: NDArray[np.int64], k: int
) -> tuple[NDArray[np.bool_], list[str]]:
    """Which values lie in blocks that hold all k groups, and a note that counts the others."""
    filled_cells = np.unique(blocks.codes[keep] * k + groups)
    complete = np.bincount(filled_cells // k, minlength=len(blocks.names)) == k
    if not complete.any():
        raise DataError("no block has a value for every group, so none would be left", "block")
    dropped = list(compress(blocks.names, ~complete))
    note = f"Dropped {counted(len(dropped), 'incomplete block')}: {listed(dropped)}."
    return keep & complete[blocks.codes], [note] if dropped else []


def _in_order(samples: Samples, order: Sequence[str], empty: list[str]) -> Samples:
    levels = ordered_names(order, samples.names, [*empty, *samples.levels])
    names = tuple(name for name in levels if name in samples.names)
    places = np.array([names.index(name) for name in samples.names], dtype=np.int64)
    groups = places[samples.groups]
    return replace(samples, names=names, groups=groups, levels=tuple(levels), ordered=True)


def _called(columns: Sequence[Column]) -> str:
    return " and ".join(quoted(each.name) if each.name else "the row labels" for each in columns)


def _source(samples: Samples, cells: _LabelledValues, table: ColumnTable) -> str:
    read = f"Read {counted(len(samples.values), 'value')}{of_sheet(table)}, {cells.origin}"
    groups = f"{counted(len(samples.names), 'group')} ({listed(samples.names)})"
    if samples.blocks is None:
        return f"{read}: {groups}."
    return (
        f"{read}: {groups} in {counted(len(samples.block_names), 'block')}, {cells.block_origin}."
    )


def read_summaries(description: Description, layout: SummaryLayout) -> Summaries:
    check_groups(len(layout.means))
    labels = labels_of(layout.groups) if layout.groups else numbered_labels(len(layout.means))
    means, spreads, sizes = (read_numbers(c, description.decimal) for c in layout.number_columns)
    names = [labels.names[code] if code >= 0 else "" for code in labels.codes.tolist()]
    # pandas gives a category that has no rows a count of 0, and no mean.
    is_empty = np.isnan(means) & np.isnan(spreads) & (np.isnan(sizes) | (sizes == 0))
    empty = [names[row] for row in np.flatnonzero(is_empty) if names[row]]
    rows = np.flatnonzero(~is_empty).tolist()
    for row in rows:
        if not names[row]:
            raise DataError(f"{layout.means.cite(row)} belongs to no group; name it", "group")
        _check_summary(
            names[row], means[row], spreads[row], sizes[row], _SPREAD_NAMES[layout.spread]
        )
    kept = [names[row] for row in rows]
    refuse_repeated_names(kept)
    require_two_groups(kept)
    levels = labels.levels
    if description.order:
        levels = tuple(ordered_names(description.order, kept, [*empty, *levels]))
        rows.sort(key=lambda row: levels.index(names[row]))
        kept = [names[row] for row in rows]
    notes = description.notes
    if empty:
        notes += (f"Dropped {counted(len(empty), 'group')} with no values: {listed(empty)}.",)
    sds = _standard_deviations(spreads[rows], sizes[rows], layout.spread)
    source = _source_of_summaries(description, layout, kept, int(sizes[rows].sum()))
    ordered = labels.ordered or bool(description.order)
    counts = sizes[rows].astype(np.int64)
    return Summaries(tuple(kept), means[rows], sds, counts, notes, source, levels, ordered)


def _check_summary(name: str, mean: float, spread: float, size: float, spread_name: str) -> None:
    group = quoted(name)
    if np.isnan(mean):
        problem = f"the mean of {group} is missing"
    elif np.isnan(size):
        problem = f"the size of {group} is missing"
    elif not 1 <= size <= _LARGEST_SIZE or size % 1:
        limits = f"from 1 to {_LARGEST_SIZE:g}"
        problem = f"the size of {group} must be a whole number {limits}, not {size:g}"
    elif np.isnan(spread) and size > 1:
        problem = f"the {spread_name} of {group} is missing"
    elif spread < 0:
        problem = f"the {spread_name} of {group} cannot be negative, but is {spread:g}"
    elif spread > 0 and size == 1:
        problem = f"{group} has one value, so it cannot have a {spread_name} of {spread:g}"
    else:
        return
    raise DataError(problem, "value")


def _standard_deviations(
    spreads: NDArray[np.float64], sizes: NDArray[np.float64], spread: str
) -> NDArray[np.float64]:
    spreads = np.where(sizes == 1, 0.0, spreads)
    if spread == "variance":
        return np.sqrt(spreads)
    with np.errstate(over="ignore"):
        sds: NDArray[np.float64] = spreads * np.sqrt(sizes) if spread == "se" else spreads
    if not np.isfinite(sds).all():
        raise DataError("the standard errors are too large to compute with; rescale them", "value")
    return sds


def _source_of_summaries(
    description: Description, layout: SummaryLayout, names: list[str], total: int
) -> str:
    kinds = ("means", f"{_SPREAD_NAMES[layout.spread]}s", "sizes")
    means, spreads, sizes = (
        f"{kind} ({quoted(column.name)})" if column.name and description.table.columns else kind
        for kind, column in zip(kinds, layout.number_columns, strict=True)
    )
    return (
        f"Read the {means}, {spreads} and {sizes} of {counted(total, 'value')}"
        f"{of_sheet(description.table)}: {counted(len(names), 'group')} ({listed(names)})."
    )
