"""The formats in which a table prints."""

import os
from dataclasses import dataclass
from pathlib import PurePath

from cvtables.errors import InputError
from cvtables.messages import unknown_name
from cvtables.tables.content import PrintOptions, TableContent, edited
from cvtables.tables.renderers import TABLE_RENDERERS


@dataclass(frozen=True)
class Format:
    """A format in which tables print. `FORMATS` holds them all.

    Parameters
    ----------
    name : str
    endings : tuple of str
        The endings of its files, the usual one first. Each also serves as a name.
    media_type : str
        Its type in an HTTP answer.

    Examples
    --------
    >>> from cvtables.tables import FORMATS
    >>> FORMATS["latex"]
    Format(name='latex', endings=('.tex',), media_type='application/x-latex')
    """

    name: str
    endings: tuple[str, ...]
    media_type: str

    def render(self, table: TableContent, options: PrintOptions | None = None) -> str | bytes:
        """Print a table in this format.

        Parameters
        ----------
        table : Table
        options : PrintOptions, optional
            The caption, the label, and whether to print notes or a whole document.

        Returns
        -------
        str or bytes
            Bytes for xlsx, and text for the others. The same table always gives the same bytes.

        Examples
        --------
        >>> from cvtables.tables import FORMATS, Table
        >>> FORMATS["csv"].render(Table("Means", [], records=[{"group": "A", "mean": 9.5}]))
        'group,mean\\nA,9.5\\n'
        """
        options = options or PrintOptions()
        return TABLE_RENDERERS[self.name](edited(table, options), options)


FORMATS = {
    format.name: format
    for format in (
        Format("text", (".txt",), "text/plain"),
        Format("markdown", (".md", ".markdown"), "text/markdown"),
        Format("latex", (".tex",), "application/x-latex"),
        Format("html", (".html", ".htm"), "text/html"),
        Format("csv", (".csv",), "text/csv"),
        Format("json", (".json",), "application/json"),
        Format(
            "xlsx", (".xlsx",), "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        ),
    )
}
"""Each `Format` by its name: text, markdown, latex, html, csv, json and xlsx."""

_BY_ENDING = {ending: format for format in FORMATS.values() for ending in format.endings}


def format_named(name: str) -> Format:
    """Find a format by its name, or by one of its endings without the dot.

    Parameters
    ----------
    name : str

    Returns
    -------
    Format

    Examples
    --------
    >>> from cvtables.tables import format_named
    >>> format_named("tex").name
    'latex'
    """
    key = str(name).lower()
    format = FORMATS.get(key) or _BY_ENDING.get(f".{key}")
    if format is None:
        raise unknown_name("format", name, FORMATS, "format")
    return format


def format_of(path: str | os.PathLike[str]) -> Format:
    """Find the format that a file's ending stands for.

    Parameters
    ----------
    path : str or path-like

    Returns
    -------
    Format

    Examples
    --------
    >>> from cvtables.tables import format_of
    >>> format_of("tables/tukey.md").name
    'markdown'
    """
    file = PurePath(path)
    format = _BY_ENDING.get(file.suffix.lower())
    if format is None:
        endings = ", ".join(format.endings[0] for format in FORMATS.values())
        raise InputError(
            f"the ending of {file.name!r} names no format; use one of {endings}, or name a format",
            "format",
        )
    return format
