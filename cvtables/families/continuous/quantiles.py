"""How the values of a stored continuous family are computed, and how they are checked."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import InputError
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue, Source
from cvtables_generators.arrays import Floats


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
        The shipped values of each parameter between alpha and df, in the order that `terms` takes
        them. In place of values, the last may name an earlier axis: it then runs from 2 to that.
    quick : sequence of int
        The values of the first axis in a quick store.
    terms : callable
        The generator, `terms(alpha, *axes, df)`. Its arguments broadcast. It must be a named
        function, since it is pickled for a cluster.
    relative_error : callable
        The generator's accuracy, given the value of the last axis.
    method : str
        How the terms are computed, in words for the file.
    reference : Reference
        How they are verified.
    running_maximum : bool
        Whether a critical value is the largest of the terms from 2 up to its place on the last
        axis, as in a multiple range test. Otherwise it is its own term.
    falls_with_df : bool
        Whether the values fall as df grows, which an upper quantile does.
    setup_seconds, term_seconds : float
        The time to compute one term: for a new design, and for each term after that.
    """

    axes: Mapping[str, Sequence[int] | str]
    quick: Sequence[int]
    terms: Callable[..., Floats]
    relative_error: Callable[[int], float]
    method: str
    reference: Reference
    running_maximum: bool = False
    falls_with_df: bool = True
    setup_seconds: float = 1.5e-3
    term_seconds: float = 5e-5

    @property
    def last_axis(self) -> str:
        return list(self.axes)[-1]

    @property
    def bounding_axis(self) -> str | None:
        """The axis up to whose value the last one runs, if there is one."""
        bound = self.axes[self.last_axis]
        return bound if isinstance(bound, str) else None

    def seconds(self, cell: Arguments) -> float:
        terms = cell[self.last_axis] - 1 if self.running_maximum else 1
        return float(self.setup_seconds + terms * self.term_seconds)

    def compute(self, cells: Sequence[Arguments]) -> list[CriticalValue]:
        """The critical values straight from the generator."""
        if self.running_maximum:
            values = self._running_maxima(cells)
        else:
            columns = ([cell[name] for cell in cells] for name in ("alpha", *self.axes, "df"))
            values = self.terms(*columns).tolist()
        if not all(map(math.isfinite, values)):
            raise InputError("this quantile cannot be computed to its stated accuracy")
        return [
            integrated(value, "computed", self.relative_error(cell[self.last_axis]), cell["alpha"])
            for cell, value in zip(cells, values, strict=True)
        ]

    def _running_maxima(self, cells: Sequence[Arguments]) -> list[float]:
        """Cells that differ only on the last axis share one run of terms."""
        *others, last = self.axes

        def run_of(cell: Arguments) -> tuple[Any, ...]:
            return cell["alpha"], *(cell[name] for name in others), cell["df"]

        ends = {run_of(cell): cell[last] for cell in sorted(cells, key=lambda cell: cell[last])}
        runs = {
            run: np.maximum.accumulate(self.terms(*run[:-1], np.arange(2, end + 1), run[-1]))
            for run, end in ends.items()
        }
        return [float(runs[run_of(cell)][cell[last] - 2]) for cell in cells]


def integrated(value: float, source: Source, relative_error: float, alpha: float) -> CriticalValue:
    """A result, made without the dataclass's constructor: that is a quarter of a stored lookup."""
    result = object.__new__(CriticalValue)
    result.__dict__.update(
        value=value, method="integration", source=source, error=value * relative_error, size=alpha
    )
    return result
