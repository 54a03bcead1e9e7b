"""A table that is ready to print in any format."""

import os
import sys
from typing import Any, Literal, overload

from cvtables.files import save_bytes
from cvtables.tables.content import PrintOptions, TableContent
from cvtables.tables.formats import Format, format_named, format_of
from cvtables.tables.records import data_frame
from cvtables.tables.renderers.text import within_encoding

TextFormat = Literal["text", "markdown", "latex", "html", "csv", "json"]


class Printable:
    """A table, a book or a result. A subclass says in `_printed` how it is printed."""

    def _printed(self, format: Format, options: PrintOptions) -> str | bytes:
        raise NotImplementedError

    # fmt: off
    @overload
    def render(
        self, format: TextFormat = "text", *, caption: str | None = None, label: str | None = None,
        notes: bool = True, standalone: bool | None = None,
    ) -> str: ...
    @overload
    def render(
        self, format: Literal["xlsx"], *, caption: str | None = None, label: str | None = None,
        notes: bool = True, standalone: bool | None = None,
    ) -> bytes: ...
    @overload
    def render(
        self, format: str, *, caption: str | None = None, label: str | None = None,
        notes: bool = True, standalone: bool | None = None,
    ) -> str | bytes: ...
    # fmt: on
    def render(
        self,
        format: str = "text",
        *,
        caption: str | None = None,
        label: str | None = None,
        notes: bool = True,
        standalone: bool | None = None,
    ) -> str | bytes:
        r"""Print in one of the formats.

        Parameters
        ----------
        format : {"text", "markdown", "latex", "html", "csv", "json", "xlsx"}
            CSV and JSON hold the results at full precision, and ignore the options below.
        caption : str, optional
            Text in place of the title.
        label : str, optional
            A name by which a manuscript refers to the table, such as "tab:tukey".
        notes : bool
            Whether to print the notes.
        standalone : bool, optional
            Whether to write a whole LaTeX or HTML document, or a fragment to put in one. By default
            a table in LaTeX is a fragment, and in HTML a whole page.

        Returns
        -------
        str or bytes
            Bytes for xlsx, and text for the others.

        Examples
        --------
        >>> import cvtables as cv
        >>> table = cv.tukey.table(k=[2, 3], df=[10, 20])
        >>> print(table.render("latex", caption="Our constants", label="tab:q"))
        % Needs \usepackage{booktabs}
        \begin{table}[!htbp]
        \caption{Our constants}\label{tab:q}
        ...
        """
        return self._printed(format_named(format), PrintOptions(caption, label, notes, standalone))

    def save(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        caption: str | None = None,
        label: str | None = None,
        notes: bool = True,
        standalone: bool | None = None,
    ) -> None:
        """Write a file. If that fails, an older file of the same name is left as it was.

        Parameters
        ----------
        path : str or path-like
        format : str, optional
            One of the formats of `render`. By default the file's ending chooses it.
        caption, label, notes, standalone
            As in `render`.

        Examples
        --------
        >>> import tempfile
        >>> import cvtables as cv
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     cv.tukey.table(k=[2, 3], df=[10, 20]).save(f"{folder}/q.tex", standalone=True)
        """
        chosen = format_of(path) if format is None else format_named(format)
        content = self._printed(chosen, PrintOptions(caption, label, notes, standalone))
        save_bytes(path, content.encode() if isinstance(content, str) else content, "output")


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
        return within_encoding(self.render("text").removesuffix("\n"), sys.stdout)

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
        return data_frame(self.records)
