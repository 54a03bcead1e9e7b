"""A table that is ready to print in any format."""

from typing import Any

from cvtables.tables.content import PrintOptions, TableContent, held_records
from cvtables.tables.formats import Format
from cvtables.tables.printable import Printable
from cvtables.tables.records import data_frame


class Table(TableContent, Printable):
    """A table that is ready to print. It prints as text, and shows itself in a notebook.

    Parameters
    ----------
    title : str
    panels : sequence of Panel
        The rounded numbers under their headers, for the eye.
    notes : sequence of str
        What is printed below the panels.
    records : sequence of mappings
        The same results at full precision, one mapping a row, for CSV, JSON and pandas.
    subtitle : str
        What holds for the whole table, such as its level.
    preface : str
        A note that is printed above the panels, such as what data were read.

    Examples
    --------
    >>> import cvtables as cv
    >>> table = cv.tukey.table(0.05, k=[2, 3, 4], df=[10, 20])
    >>> print(table.render(notes=False))
    Tukey's studentized range: critical values of q
    α = 0.05
    <BLANKLINE>
    ────────────────────────
        Number of groups (k)
        ────────────────────
    df       2      3      4
    ────────────────────────
    10   3.151  3.877  4.327
    20   2.950  3.578  3.958
    ────────────────────────
    <BLANKLINE>
    >>> round(table.records[0]["value"], 6)
    3.151064
    """

    def __repr__(self) -> str:
        return self.render("text").removesuffix("\n")

    def _repr_html_(self) -> str:
        return self.html_fragment()

    def _printed(self, format: Format, options: PrintOptions) -> str | bytes:
        return format.render(self, options)

    def html_fragment(self) -> str:
        """The table as one HTML element with its own styles, for a notebook or a page.

        Returns
        -------
        str
            A cell that shows a record has that record's index in its attribute `data-record`.

        Examples
        --------
        >>> import cvtables as cv
        >>> '<td data-record="0">3.877</td>' in cv.tukey.table(k=3, df=10).html_fragment()
        True
        """
        return self.render("html", standalone=False)

    def to_pandas(self) -> Any:
        """The records as a data frame. This needs the `pandas` extra.

        Returns
        -------
        pandas.DataFrame
            With the columns of the CSV.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.tukey.table(k=[2, 3], df=10).to_pandas()[["k", "value"]].round(3)
           k  value
        0  2  3.151
        1  3  3.877
        """
        return data_frame(held_records(self))
