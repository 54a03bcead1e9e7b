"""What `compare` returns."""

import json
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cvtables.reports import exports, plots
from cvtables.reports.exports import MatrixField
from cvtables.reports.findings import Findings
from cvtables.reports.plots import PlotKind
from cvtables.reports.table import Part, comparison_table
from cvtables.results.single import jsonable
from cvtables.tables import Format, PrintOptions, Table
from cvtables.tables.table import Printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Comparison(Findings, Printable):
    """The result of a multiple-comparison procedure.

    It prints as text and shows itself in a notebook. `render` and `save` give the other formats of
    a table; as JSON they give the fields below, and as CSV the pairs.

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
    notes : tuple of Note
        What was detected, dropped or left untested, and cautions. Each is text with a `kind`.
    scale : Scale
        What the pairs' statistics, differences and effect sizes are.
    method : str
        How their critical values were found.
    lookup : CriticalValue or None
        The family's own answer, on the family's scale, where one serves for all pairs.
    controls : str
        The error rate that is held at alpha: "familywise", "false discovery", "per comparison" or
        "none"; or "weak familywise", which holds only where no groups differ at all; or
        "joint coverage", where the intervals hold together but the verdicts may not. It is
        "approximate familywise" where small groups can take that rate above alpha.
    adjust : str or None
        The adjustment of the p-values, where the procedure takes one.
    control : str or None
        The group that the others are compared with, if there is one.
    observations : tuple of ndarray, or None
        The values of each group, for plots. They are not written to JSON.
    second_alpha : float or None
        The level of the pairs and their intervals, where that is not `alpha`.
    against_grand_mean : bool
        Whether this is an analysis of means, which has its own chart. It is not written to JSON.
    best : {"largest", "smallest"} or None
        In blocks, which values were said to be the best.
    variable : str
        The heading of the column of values, for plots. It is not written to JSON.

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

    def _printed(self, format: Format, options: PrintOptions) -> str | bytes:
        if format.name == "json":
            return json.dumps(self.to_dict(), indent=2, allow_nan=False, ensure_ascii=False) + "\n"
        if format.name == "csv":  # it needs no panels
            return format.render(Table(self.title, (), records=exports.verdict_records(self)))
        return format.render(self.table(), options)

    @property
    def letters(self) -> dict[str, str]:
        """Each group's letters by its name. Groups that share a letter are not declared different.

        It is empty unless all pairs are compared.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.compare({"low": [1, 2, 3], "middle": [3, 4, 6], "high": [6, 7, 9]}).letters
        {'low': 'b', 'middle': 'ab', 'high': 'a'}
        """
        return {group.name: group.letters for group in self.groups if group.letters is not None}

    def to_dict(self) -> dict[str, Any]:
        """The fields, as the command line and the service write them in JSON.

        Returns
        -------
        dict
            Only JSON's types. Infinity is the text "inf".

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).to_dict()["pairs"][0]["difference"]
        -4.0
        """
        return dict(jsonable(self))

    def table(self, part: Part | None = None) -> Table:
        """The result as a table for print.

        Parameters
        ----------
        part : {"groups", "pairs"}, optional
            Only the groups with their letters and standard errors, or only the pairs.

        Returns
        -------
        Table
            Its records, which make its CSV, are the groups if those were asked for, and otherwise
            the pairs.

        Examples
        --------
        >>> import cvtables as cv
        >>> print(cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).table("groups").render("csv"))
        name,n,letters,mean,median,mean_rank,standard_error
        a,3,b,2.0,,,0.91287...
        b,3,a,6.0,,,0.91287...
        <BLANKLINE>
        """
        return comparison_table(self, part)

    def to_pandas(self, part: Part = "pairs") -> Any:
        """The pairs or the groups as a data frame. This needs the `pandas` extra.

        Parameters
        ----------
        part : {"pairs", "groups"}

        Returns
        -------
        pandas.DataFrame
            One row for each, with the fields of `Pair` or of `Group` as its columns.

        Examples
        --------
        >>> import cvtables as cv
        >>> groups = cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).to_pandas("groups")
        >>> groups[["name", "mean", "standard_error", "letters"]].round(2)
          name  mean  standard_error letters
        0    a   2.0            0.91       b
        1    b   6.0            0.91       a
        """
        if part == "pairs":
            return exports.pair_frame(self)
        return self.table(part).to_pandas()

    def matrix(self, field: MatrixField = "pvalue") -> Any:
        """One field of the pairs as a square data frame. This needs the `pandas` extra.

        Parameters
        ----------
        field : {"pvalue", "significant", "difference"}
            A difference is that of the row's group less the column's.

        Returns
        -------
        pandas.DataFrame
            With a row and a column for each group. Two groups that were not compared have a
            missing value. On the diagonal the p-value is 1. Contrasts are left out.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).matrix().round(4)
                a       b
        a  1.0000  0.0363
        b  0.0363  1.0000
        """
        return exports.matrix(self, field)

    def image(self, format: str = "svg", *, kind: PlotKind | None = None) -> bytes:
        """A plot as the content of a file. This needs the `plot` extra.

        Parameters
        ----------
        format : {"svg", "png", "pdf"}
        kind : str, optional
            As in `plot`.

        Returns
        -------
        bytes

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).image("pdf", kind="letters")[:4]
        b'%PDF'
        """
        return plots.image(self, format, kind)

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        kind: PlotKind | None = None,
        ax: "Axes | None" = None,
    ) -> Any:
        """Draw the result. This needs the `plot` extra.

        Parameters
        ----------
        path : str or path-like, optional
            A file that ends in .svg, .png or .pdf, in which to save the figure too.
        kind : {"summary", "intervals", "letters", "critical-difference", "anom"}, optional
            "intervals" shows each difference with its interval, and "letters" the data with each
            group's letters. "critical-difference" puts the groups on one axis, and joins those
            that do not differ. "anom" is the chart of the analysis of means. "summary", which has
            the letters above the intervals, is the default; with `ax`, "intervals" is.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, or the one that holds `ax`.

        Warns
        -----
        UserWarning
            If the font lacks a character of a group's name.

        Examples
        --------
        >>> import cvtables as cv
        >>> figure = cv.compare({"a": [1, 2, 3], "b": [4, 6, 8]}).plot(kind="letters")
        >>> [label.get_text() for label in figure.axes[0].get_xticklabels()]
        ['a', 'b']
        """
        if path is not None:
            plots.format_of(path)
        drawing = plots.figure(self, kind, ax)
        if path is not None:
            plots.save_figure(drawing, path)
        return drawing
