"""Each pair's differences within blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cvtables.errors import DataError
from cvtables.procedures.batch import EPSILON, Batch, Bools, portions, unit_of
from cvtables.procedures.blocks import block_designs
from cvtables.procedures.outcome import note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import plain_seconds
from cvtables_generators.arrays import Floats, Integers

_PAIR_SECONDS = 1.5e-5
_DIFFERENCE_SECONDS = 1.2e-7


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
        return d, (np.diff(np.abs(d)) > fuzz[..., 1:] + fuzz[..., :-1]) | (d[..., :-1] == 0)


class Pairing:
    """The values by [trial, group, block], in a safe `unit`."""

    def __init__(self, batch: Batch, plan: Plan) -> None:
        cells = block_designs.cell_counts(batch)
        block_designs.require_no_repeats(batch, cells)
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
            cells.min() == 0, "Some blocks are incomplete. Each pair uses those that hold both."
        )

    def __iter__(self) -> Iterator[Portion]:
        plan, grid = self._plan, self.grid
        for pairs in portions(np.arange(len(plan.first)), grid.shape[0] * grid.shape[2]):
            x, y = grid[:, plan.first[pairs]], grid[:, plan.second[pairs]]
            differences, fuzz = x - y, EPSILON * (np.abs(x) + np.abs(y))
            fuzz[np.isnan(fuzz)] = np.inf
            yield Portion(pairs, np.where(np.abs(differences) > fuzz, differences, 0.0), fuzz)


def pairing_seconds(batch: Batch, plan: Plan) -> float:
    """The time to go once through the differences of every pair."""
    each = _PAIR_SECONDS + _DIFFERENCE_SECONDS * len(batch.block_names)
    return plain_seconds(batch, plan) + each * plan.comparisons
