"""`render` and `save`, for everything that prints in the table formats."""

import os
from typing import Literal, overload

from cvtables.files import save_bytes
from cvtables.tables.content import PrintOptions
from cvtables.tables.formats import Format, format_named, format_of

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
