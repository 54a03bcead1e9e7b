"""Many trials of one design. A user's data are a batch of one trial."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.samples import Samples
from cvtables_generators.arrays import Floats, Integers

Bools = NDArray[np.bool_]

EPSILON = float(np.finfo(np.float64).eps)

ROUNDING = 4 * EPSILON
"""Results of a few operations that differ by less than this, relatively, count as equal."""

_VALUES_AT_ONCE = 2**18  # the work arrays of a step then stay near the processor's cache


@dataclass(frozen=True, eq=False)
class Batch:
    """`values` has a row for each trial, in which the groups follow one another.

    `blocks` gives the block of each column, and ascends within each group. Laws that depend on
    ties take them from the first trial: only real data have any.
    """

    names: tuple[str, ...]
    sizes: Integers
    values: Floats
    blocks: Integers | None = None
    block_names: tuple[str, ...] = ()

    @classmethod
    def of(cls, samples: Samples) -> "Batch":
        within = samples.values if samples.blocks is None else samples.blocks
        order = np.lexsort((within, samples.groups))
        return cls(
            samples.names,
            np.bincount(samples.groups, minlength=len(samples.names)),
            samples.values[None, order],
            None if samples.blocks is None else samples.blocks[order],
            samples.block_names,
        )

    @property
    def k(self) -> int:
        return len(self.names)

    @property
    def trials(self) -> int:
        return len(self.values)

    @property
    def observations(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def starts(self) -> Integers:
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def groups(self) -> Integers:
        """The group of each column."""
        return np.repeat(np.arange(self.k), self.sizes)

    def sums(self, columns: Floats) -> Floats:
        """Each group's sum of an array in the shape of `values`."""
        return np.add.reduceat(columns, self.starts, axis=-1)

    def members(self, columns: NDArray[Any], groups: Integers) -> NDArray[Any]:
        """The columns of some groups of one size, by [trial, group, member]."""
        return columns[:, self.starts[groups, None] + np.arange(self.sizes[groups[0]])]

    def means(self) -> Floats:
        unit = unit_of(self.values)
        return self.sums(self.values / unit) / self.sizes * unit

    def medians(self) -> Floats:
        parts = np.split(self.values, self.starts[1:], axis=-1)
        return np.stack([np.median(part, axis=-1) for part in parts], axis=-1)


def portions(places: Integers, values_each: int) -> Iterator[Integers]:
    """`places` in portions that are small enough to work on at once."""
    step = max(1, _VALUES_AT_ONCE // values_each)
    for start in range(0, len(places), step):
        yield places[start : start + step]


def unit_of(values: Floats) -> float:
    """A power of two near the largest value. In this unit no square overflows or underflows."""
    return float(np.ldexp(1.0, np.frexp(np.abs(values).max())[1] - 1))


def quotient(numerator: Floats, denominator: Floats) -> Floats:
    """NaN, and so an undefined test, where the denominator is not positive."""
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.nan))
