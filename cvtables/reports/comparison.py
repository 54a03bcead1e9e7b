"""What `compare` returns."""

import os
from dataclasses import dataclass
from typing import Any

from cvtables.reports import plots
from cvtables.reports.findings import Findings, Pair
from cvtables.reports.table import comparison_table
from cvtables.results import jsonable
from cvtables.tables import Table


@dataclass(frozen=True, repr=False)
class Comparison(Findings):
    """The result of a multiple-comparison procedure.

    Attributes
    ----------
    procedure, title : str
        What was run: its name, and its heading.
    alpha : float
        The significance level.
    source : str
        What was read: which groups, from where, how many values, and which is the control.
    omnibus : Omnibus or None
        The overall test, where the procedure has one.
    groups : tuple of Group
        The groups, in the order in which they were read.
    pairs : tuple of Pair
        The comparisons. A test for a trend has none.
    notes : tuple of str
        What was detected, dropped or left untested, and cautions.
    scale : Scale
        What the pairs' statistics, differences and effect sizes are.
    method : str
        How their critical values were found.
    lookup : CriticalValue or None
        The family's own answer, where one serves for all pairs.
    controls : str
        The error rate that is held at alpha: "familywise", "false discovery", "per comparison" or
        "none"; or "weak familywise", which holds only where no groups differ at all.
    adjust : str or None
        The adjustment of the p-values, where the procedure takes one.
    control : str or None
        The group that the others are compared with, if there is one.
    observations : tuple of ndarray, or None
        The values of each group, for plots. They are not written to JSON.

    Examples
    --------
    >>> import cvtables as cv
    >>> result = cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]})
    >>> result.controls, result.pairs[0].significant
    ('familywise', True)
    """

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table().html_fragment()

    def to_dict(self) -> dict[str, Any]:
        """The fields, as the command line and the service write them in JSON."""
        return {
            name: [_plain(pair) for pair in value] if name == "pairs" else jsonable(value)
            for name, value in vars(self).items()
            if name != "observations"
        }

    def table(self) -> Table:
        """For print, in any of the table formats. Its records are the pairs."""
        return comparison_table(self)

    def to_pandas(self) -> Any:
        """The pairs, as a DataFrame."""
        return Table(self.title, (), records=[pair.record() for pair in self.pairs]).to_pandas()

    def image(self, format: str = "svg") -> bytes:
        """The plot as the content of an svg, png or pdf file."""
        return plots.image(self, format)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Draw the groups with their letters, and the intervals. Gives matplotlib's Figure.

        With a `path` that ends in .svg, .png or .pdf, it is saved there too.
        """
        if path is not None:
            plots.save(self, path)
        return plots.figure(self)


def _plain(pair: Pair) -> dict[str, Any]:
    """Quicker than `jsonable`, for there may be half a million."""
    return {name: _INFINITIES.get(x, x) for name, x in pair.record().items()}


_INFINITIES: dict[Any, str] = {float("inf"): "inf", float("-inf"): "-inf"}
