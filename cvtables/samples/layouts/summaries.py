"""Reads the means, spreads and sizes of groups, and checks that they are possible."""

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import DataError
from cvtables.messages import counted, listed, quoted
from cvtables.samples.layouts.descriptions import Description, SummaryLayout
from cvtables.samples.layouts.labels import (
    labels_of,
    numbered_labels,
    ordered_names,
    refuse_repeated_names,
)
from cvtables.samples.layouts.numbers import read_numbers
from cvtables.samples.layouts.observations import of_sheet, require_two_groups
from cvtables.samples.limits import check_groups
from cvtables.samples.observations import Summaries

_SPREAD_NAMES = {"sd": "standard deviation", "se": "standard error", "variance": "variance"}
# The sum of the sizes of the most groups is then still exact as a float.
_LARGEST_SIZE = 1e12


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
        _check(names[row], means[row], spreads[row], sizes[row], _SPREAD_NAMES[layout.spread])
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
    source = _source(description, layout, kept, int(sizes[rows].sum()))
    ordered = labels.ordered or bool(description.order)
    counts = sizes[rows].astype(np.int64)
    return Summaries(tuple(kept), means[rows], sds, counts, notes, source, levels, ordered)


def _check(name: str, mean: float, spread: float, size: float, spread_name: str) -> None:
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


def _source(description: Description, layout: SummaryLayout, names: list[str], total: int) -> str:
    kinds = ("means", f"{_SPREAD_NAMES[layout.spread]}s", "sizes")
    means, spreads, sizes = (
        f"{kind} ({quoted(column.name)})" if column.name and description.table.columns else kind
        for kind, column in zip(kinds, layout.number_columns, strict=True)
    )
    return (
        f"Read the {means}, {spreads} and {sizes} of {counted(total, 'value')}"
        f"{of_sheet(description.table)}: {counted(len(names), 'group')} ({listed(names)})."
    )
