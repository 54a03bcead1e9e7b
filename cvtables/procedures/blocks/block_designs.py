"""Checks that blocks fit a procedure's design."""

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import counted, quoted
from cvtables.procedures.batch import Batch
from cvtables.samples import MAX_CELLS
from cvtables_generators.arrays import Integers


def cell_counts(batch: Batch) -> Integers:
    """The number of values by [group, block]."""
    assert batch.blocks is not None
    count = len(batch.block_names)
    if count < 2:
        raise DataError("there is only one block; comparisons need at least two", "block")
    if batch.k * count > MAX_CELLS:
        raise DataError(
            f"{count:,} blocks of {batch.k} groups leave nearly every cell empty; check the block "
            "column",
            "block",
        )
    cells = np.bincount(batch.groups * count + batch.blocks, minlength=batch.k * count)
    return cells.reshape(batch.k, count)


def require_no_repeats(batch: Batch, cells: Integers) -> None:
    if cells.max() > 1:
        raise DataError(
            f"{_described(batch, cells, int(cells.argmax()))}, but this procedure takes one a "
            "cell; friedman-conover and tukey take several",
            "block",
        )


def require_complete(batch: Batch, cells: Integers) -> None:
    """Every cell holds the same number of values."""
    usual = int(np.bincount(cells.ravel())[1:].argmax()) + 1
    if (cells != usual).any():
        raise DataError(
            f"{_described(batch, cells, int((cells != usual).argmax()))}, but Friedman's ranks "
            f"need {usual} in every cell; durbin takes balanced incomplete blocks, and "
            "signed-rank missing values",
            "block",
        )


def require_balanced(batch: Batch, cells: Integers) -> None:
    """Blocks of one size, in which every two groups meet equally often."""
    widths, meetings = cells.sum(axis=0), cells.astype(float) @ cells.T.astype(float)
    rows, columns = np.triu_indices(batch.k, 1)
    together = meetings[rows, columns].astype(np.int64)

    def block(place: np.intp) -> str:
        return f"block {quoted(batch.block_names[place])} has {counted(widths[place], 'value')}"

    def pair(place: np.intp) -> str:
        names = (quoted(batch.names[side[place]]) for side in (rows, columns))
        return f"{' and '.join(names)} share {counted(together[place], 'block')}"

    if np.ptp(widths):
        cause = f"{block(widths.argmin())}, but {block(widths.argmax())}"
    elif np.ptp(together):
        cause = f"{pair(together.argmin())}, but {pair(together.argmax())}"
    elif widths[0] < 2:
        cause = "every block has a single value"
    else:
        return
    raise DataError(f"Durbin's test needs balanced incomplete blocks: {cause}", "block")


def _described(batch: Batch, cells: Integers, place: int) -> str:
    group, block = divmod(place, cells.shape[1])
    return (
        f"block {quoted(batch.block_names[block])} has "
        f"{counted(int(cells[group, block]), 'value')} of {quoted(batch.names[group])}"
    )
