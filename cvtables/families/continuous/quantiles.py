"""How the values of a stored continuous family are computed, and how they are checked.

The generator's quantiles are called *terms*. In most families a term is itself the critical value.
In a multiple range test, the critical value for k means is the largest of the terms for 2 to k.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import InputError
from cvtables.families.broadcasting import Columns, distinct_rows
from cvtables.families.parameters import Arguments
from cvtables_generators.arrays import Floats

# fmt: off
STORED_DF = (
    1, 1.015625, 1.03125, *np.arange(1.0625, 2, 1 / 16), *np.arange(2, 4, 1 / 8),
    *np.arange(4, 8, 1 / 4), *np.arange(8, 12, 1 / 2), *range(12, 31), 32.5, 35, 37.5, 40, 44, 48,
    52, 56, 60, 66, 72, 80, 90, 100, 110, 120, 140, 160, 180, 210, 240, 300, 360, 450, 600, 800,
    1200, 2000, 5000, math.inf,
)
"""The classical rows, and enough between them to meet the tolerance at every stored k."""
# fmt: on

NO_DF = (math.inf,)
"""The one row of a family that has no degrees of freedom."""


@dataclass(frozen=True)
class Reference:
    """The independent method against which a family's stored terms are verified.

    `error(term, alpha, *axes, df)` is the relative error of one term by the method called `name`.
    It is tried at random cells, at an infinite df or one up to `most_df`.
    `cuts_off(terms, tolerance, alpha, *axes, df)` is a quicker check that is made of every term,
    along all stored df: whether each is within `tolerance` of cutting off the tail that it should.
    """

    name: str
    error: Callable[..., float]
    cuts_off: Callable[..., NDArray[np.bool_]] | None = None
    most_df: float = math.inf


@dataclass(frozen=True, eq=False)
class Quantiles:
    """The critical values of a continuous family, over alpha, its `axes` and df.

    Parameters
    ----------
    axes : mapping
        The shipped values of each parameter between alpha and df. In place of values, the last may
        name an earlier axis: it then runs from 2 to that.
    quick : sequence of int
        The values of the first axis in a quick store.
    terms : callable
        The generator, which gives values and their absolute errors. It takes alpha, the axes and
        df as keywords, which broadcast; and `sizes`, if the family has them and they are unequal.
        It is pickled for a cluster, so it cannot be a lambda.
    method : str
        How the terms are computed, in words for the file.
    reference : Reference
        How they are verified.
    df : sequence of float
        The shipped rows, or `NO_DF`.
    running_maximum : bool
        Whether a critical value is the largest of the terms from 2 up to its place on the last
        axis, as in a multiple range test. Otherwise it is its own term.
    trends : mapping
        The axes along which the values do not rise (1) as usual, but fall (-1) or do neither (0).
        Alpha descends, and the values usually fall with df.
    exists : callable
        Takes the axes as keywords, which broadcast, and says which cells exist.
    setup_seconds : callable
        The time to prepare a new design, given a cell of it.
    term_seconds : float
        The time to compute each term after that.
    """

    axes: Mapping[str, Sequence[Any] | str]
    quick: Sequence[int]
    terms: Callable[..., tuple[Floats, Floats]]
    method: str
    reference: Reference
    df: Sequence[float] = STORED_DF
    running_maximum: bool = False
    trends: Mapping[str, int] = field(default_factory=dict)
    exists: Callable[..., Any] = lambda **axes: True
    setup_seconds: Callable[[Arguments], float] = lambda cell: 1.5e-3
    term_seconds: float = 5e-5

    @property
    def names(self) -> tuple[str, ...]:
        """The axes of the stored values."""
        return "alpha", *self.axes, "df"

    @property
    def last_axis(self) -> str:
        return list(self.axes)[-1]

    @property
    def bounding_axis(self) -> str | None:
        """The axis up to whose value the last one runs, if there is one."""
        bound = self.axes[self.last_axis]
        return bound if isinstance(bound, str) else None

    def seconds(self, cell: Arguments) -> float:
        """The time to compute this cell alone."""
        terms = cell[self.last_axis] - 1 if self.running_maximum else 1
        return float(self.setup_seconds(cell) + terms * self.term_seconds)

    def compute(self, columns: Columns) -> tuple[Floats, Floats]:
        """The critical values and their errors, straight from the generator."""
        values, errors = (self._running_maxima if self.running_maximum else self.terms)(**columns)
        if not np.isfinite(values).all():
            raise InputError("this quantile cannot be computed to its stated accuracy")
        return values, errors

    def _running_maxima(self, **columns: NDArray[Any]) -> tuple[Floats, Floats]:
        """Cells that differ only on the last axis share one run of terms."""
        places = columns.pop(self.last_axis) - 2
        firsts, runs = distinct_rows(list(columns.values()), len(places))
        lengths = np.zeros(len(firsts), dtype=int)
        np.maximum.at(lengths, runs, places + 1)
        values, errors = np.empty((2, len(places)))
        for length in np.unique(lengths).tolist():
            chosen = np.flatnonzero(lengths == length)
            arguments = {name: column[firsts[chosen], None] for name, column in columns.items()}
            terms = self.terms(**arguments, **{self.last_axis: np.arange(2, length + 2)})
            cells = np.flatnonzero(lengths[runs] == length)
            index = np.searchsorted(chosen, runs[cells]), places[cells]
            values[cells], errors[cells] = np.maximum.accumulate(terms, axis=-1)[:, *index]
        return values, errors
