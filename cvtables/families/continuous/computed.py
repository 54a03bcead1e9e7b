"""Makes a family whose values are computed on request: in closed form, or by integrating a tail."""

import importlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables.families import parameters
from cvtables.families.broadcasting import Columns, distinct_rows, solve_by_columns
from cvtables.families.continuous.quantiles import Reference
from cvtables.families.family import Family, computed_pvalues, refusing_inaccuracy
from cvtables.families.parameters import Arguments, Parameter
from cvtables.results import PValue, ResultColumns
from cvtables_generators.arrays import Floats

_SECONDS = 1e-4

Formula = Callable[..., tuple[Floats, Floats]]
"""Gives values and their errors. Its arguments broadcast."""


_NUDGE = 1e-7
"""The relative step over which the slope of a tail is measured."""


def closed_form_family(
    formulas: Callable[[], tuple[Formula, Formula]], design: tuple[Parameter, ...], **facts: Any
) -> Family:
    """A family with these `design` parameters. `facts` are as `Family` takes them.

    `formulas` imports and returns the quantile and the tail. The quantile takes alpha, and the
    tail a statistic; then both take the parameters of the design, in order.
    """
    names = [parameter.name for parameter in design]

    def solve_columns(columns: Columns) -> ResultColumns:
        quantile, _ = formulas()
        with refusing_inaccuracy():
            found = quantile(*(columns[name] for name in ("alpha", *names)))
        return ResultColumns.computed("closed-form", columns["alpha"], *found)

    def tails(statistics: Floats, cell: Arguments) -> list[PValue]:
        _, tail = formulas()
        return computed_pvalues("closed-form", *tail(statistics, *(cell[n] for n in names)))

    return Family(
        level=parameters.ALPHA,
        design=design,
        solve=partial(solve_by_columns, solve_columns),
        solve_columns=solve_columns,
        tails=tails,
        seconds=lambda cell: _SECONDS,
        **facts,
    )


@dataclass(frozen=True)
class Integration:
    """Connects a family to its generator, which is imported only when something is computed.

    Parameters
    ----------
    prepare : callable
        Takes a cell, and gives what the generator needs to know of its design. For the largest of
        several comparisons that share one estimate of variance, that is their tail probability
        when the variance is known. It is None for a design that does not exist.
    generator : str
        The module that has `quantile(alpha, design, df)` and `tail(statistic, design, df)`.
    has_df : bool
        Whether those take a df.
    """

    prepare: Callable[[Arguments], Any]
    generator: str = "cvtables_generators.normal.maxima"
    has_df: bool = True

    def terms(
        self, alpha: ArrayLike, df: ArrayLike, sizes: tuple[int, ...] | None = None, **axes: Any
    ) -> tuple[Floats, Floats]:
        """Critical values and their errors. All but `sizes` broadcast."""
        shape = np.broadcast_shapes(*map(np.shape, (alpha, df, *axes.values())))
        alpha, df, *columns = (
            np.broadcast_to(x, shape).ravel() for x in (alpha, df, *axes.values())
        )
        firsts, designs = distinct_rows(columns, len(df))
        groups = np.split(np.argsort(designs, kind="stable"), np.cumsum(np.bincount(designs))[:-1])
        values, errors = np.empty((2, len(df)))
        for first, cells in zip(firsts, groups, strict=True):
            cell = {name: column[first].item() for name, column in zip(axes, columns, strict=True)}
            found = self._call("quantile", alpha[cells], cell | {"sizes": sizes}, df[cells])
            values[cells], errors[cells] = found
        return values.reshape(shape), errors.reshape(shape)

    def tails(self, statistics: Floats, cell: Arguments) -> list[PValue]:
        """The p-values of many statistics on one design."""
        return computed_pvalues(
            "integration", *self._call("tail", statistics, cell, cell.get("df", math.inf))
        )

    def reference(
        self,
        name: str,
        axes: tuple[str, ...],
        true_tail: Callable[..., float],
        most_df: float = math.inf,
        steepest: Callable[[Floats, Floats], Floats] = lambda x, df: np.minimum(df, x**2) + 2,
    ) -> Reference:
        """How stored values are verified, against `true_tail(statistic, *axes, df)`.

        `steepest(statistic, df)` bounds the slope of the log tail in the log of the statistic.
        """

        def tails(statistics: ArrayLike, design: list[Any], df: ArrayLike) -> Floats:
            cell = dict(zip(axes, design, strict=True)) | {"sizes": None}
            return self._call("tail", statistics, cell, df)[0]

        def error(term: float, alpha: float, *cell: Any) -> float:
            *design, df = cell
            above, below = tails(term * np.array([1 - _NUDGE, 1 + _NUDGE]), design, df)
            if above == 1 and below == 0:  # the statistic is constant, and no tail is alpha
                return 0.0 if true_tail(term, *cell) == 1 else math.inf
            with np.errstate(divide="ignore", invalid="ignore"):
                return float(abs(true_tail(term, *cell) - alpha) / abs(above - below) * 2 * _NUDGE)

        def cuts_off(terms: Floats, tolerance: float, alpha: float, *cell: Any) -> NDArray[Any]:
            *design, df = cell
            misses = np.abs(tails(terms, design, df) / alpha - 1)
            return np.asarray(misses <= tolerance * steepest(terms, df))

        return Reference(name, error, cuts_off, most_df)

    def _call(
        self, name: str, x: ArrayLike, cell: Arguments, df: ArrayLike
    ) -> tuple[Floats, Floats]:
        function = getattr(importlib.import_module(self.generator), name)
        design = self.prepare(cell)
        if design is None:
            return np.full(np.shape(x), np.nan), np.zeros(np.shape(x))
        with refusing_inaccuracy():
            values, errors = function(x, design, df) if self.has_df else function(x, design)
        return values, errors
