"""Each group's mean and spread, in a unit in which no square overflows."""

from dataclasses import dataclass

import numpy as np

from cvtables.errors import DataError
from cvtables.procedures.batch import ROUNDING, Batch, unit_of
from cvtables.samples import Summaries
from cvtables_generators.arrays import Floats, Integers

_LARGEST_VALUE = 1e305  # differences and intervals of larger values would overflow


@dataclass(frozen=True, eq=False)
class Moments:
    """Each group's mean and sum of squares about it, by [trial, group].

    The means are `unit * (origin + centres)`, and `squares` are in that unit too. `fuzz` is the
    gap between two centres that rounding alone can make.
    """

    names: tuple[str, ...]
    sizes: Integers
    centres: Floats
    squares: Floats
    origin: float
    unit: float
    fuzz: Floats

    @classmethod
    def of(cls, batch: Batch) -> "Moments":
        """A group whose values differ by rounding alone has a sum of squares of exactly 0."""
        shifted, origin, unit = standardized(batch.values)
        centres = batch.sums(shifted) / batch.sizes
        squares = batch.sums((shifted - centres[:, batch.groups]) ** 2)
        least = np.minimum.reduceat(shifted, batch.starts, axis=-1)
        most = np.maximum.reduceat(shifted, batch.starts, axis=-1)
        fuzz = ROUNDING * np.maximum(np.abs(least + origin), np.abs(most + origin))
        squares = np.where(most - least > fuzz, squares, 0.0)
        return cls(batch.names, batch.sizes, centres, squares, origin, unit, fuzz)

    @classmethod
    def of_summaries(cls, summaries: Summaries) -> "Moments":
        unit = unit_of(np.append(summaries.means, summaries.sds))
        centres, origin, unit = standardized(summaries.means[None], unit)
        squares = (summaries.sizes - 1) * (summaries.sds[None] / unit) ** 2
        fuzz = ROUNDING * np.abs(centres + origin)
        return cls(summaries.names, summaries.sizes, centres, squares, origin, unit, fuzz)

    @property
    def means(self) -> Floats:
        return self.unit * (self.origin + self.centres)

    @property
    def variances(self) -> Floats:
        """Each group's own variance, in the unit. It is NaN for a single value."""
        return np.asarray(self.squares / np.where(self.sizes > 1, self.sizes - 1, np.nan))

    @property
    def standard_errors(self) -> Floats:
        """The standard error of each mean, from its own group alone."""
        return np.asarray(self.unit * np.sqrt(self.variances / self.sizes))


def standardized(values: Floats, unit: float | None = None) -> tuple[Floats, float, float]:
    """The values in a safe unit, less an offset that they all share; and that offset and unit."""
    unit = unit or unit_of(values)
    scaled = values / unit
    origin = float(np.clip(0.0, scaled.min(), scaled.max()))
    return scaled - origin, origin, unit


def require_moderate(values: Floats) -> None:
    if not np.abs(values).max() <= _LARGEST_VALUE:
        raise DataError(f"values must be finite, and at most {_LARGEST_VALUE:g} in size", "value")
