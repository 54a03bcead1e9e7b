"""Checks that the blocks fit a procedure's design, and each pair's differences within them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import Note, counted, option, quoted
from cvtables.procedures.batch import EPSILON, Batch, Bools, portions, unit_of
from cvtables.procedures.outcome import note_if
from cvtables.procedures.steps.plan import Plan
from cvtables.results.single import STATISTIC_ROUNDING
from cvtables.samples import MAX_CELLS
from cvtables_generators.arrays import Floats, Integers

ALL_CONSTANT = Note("untested", "Every block is constant, so the ranks tell nothing.")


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
            f"need {usual} in every cell. For blocks with gaps, skillings-mack tests all the "
            "groups, and eisinga or signed-rank the pairs; durbin takes balanced incomplete "
            f"blocks; or give {option('drop_incomplete', True)}",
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
    raise DataError(
        f"Durbin's test needs balanced incomplete blocks: {cause}. "
        "skillings-mack and eisinga take any gaps",
        "block",
    )


def _described(batch: Batch, cells: Integers, place: int) -> str:
    group, block = divmod(place, cells.shape[1])
    return (
        f"block {quoted(batch.block_names[block])} has "
        f"{counted(int(cells[group, block]), 'value')} of {quoted(batch.names[group])}"
    )


@dataclass(frozen=True, eq=False)
class Portion:
    """The `differences` of some `pairs` by [trial, pair, block]; 0 where a block lacks one.

    `fuzz` bounds the rounding error of each, and is infinite for those that are lacking.
    """

    pairs: Integers
    differences: Floats
    fuzz: Floats

    def by_size(self) -> tuple[Floats, Bools]:
        """The differences from the smallest in size, and where the size rises or leaves 0.

        Sizes that are equal but for rounding, such as 0.3 - 0.2 and 0.2 - 0.1, tie.
        """
        order = np.argsort(np.abs(self.differences), axis=-1)
        d, fuzz = (np.take_along_axis(x, order, -1) for x in (self.differences, self.fuzz))
        # The values may themselves be computed, and carry more than their own rounding.
        fuzz += STATISTIC_ROUNDING * np.abs(d)
        return d, (np.diff(np.abs(d)) > fuzz[..., 1:] + fuzz[..., :-1]) | (d[..., :-1] == 0)


class Pairing:
    """The values by [trial, group, block], in a safe `unit`."""

    def __init__(self, batch: Batch, plan: Plan) -> None:
        cells = cell_counts(batch)
        require_no_repeats(batch, cells)
        self._plan, self.unit = plan, unit_of(batch.values)
        self.shape = batch.trials, len(plan.first)
        meetings = cells.astype(float) @ cells.T.astype(float)
        self.shared: Floats = meetings[plan.first, plan.second]
        if np.triu(meetings, 1).max() < 2:
            raise DataError(
                "no two groups share more than one block, so there is nothing to pair; durbin "
                "and tukey take incomplete blocks",
                "block",
            )
        self.grid = np.full((batch.trials, *cells.shape), np.nan)
        self.grid[:, batch.groups, batch.blocks] = batch.values / self.unit
        self.notes = note_if(
            cells.min() == 0,
            "method",
            "Some blocks are incomplete. Each pair uses those that hold both.",
        )

    def __iter__(self) -> Iterator[Portion]:
        plan, grid = self._plan, self.grid
        for pairs in portions(np.arange(len(plan.first)), grid.shape[0] * grid.shape[2]):
            x, y = grid[:, plan.first[pairs]], grid[:, plan.second[pairs]]
            differences, fuzz = x - y, EPSILON * (np.abs(x) + np.abs(y))
            fuzz[np.isnan(fuzz)] = np.inf
            yield Portion(pairs, np.where(np.abs(differences) > fuzz, differences, 0.0), fuzz)
