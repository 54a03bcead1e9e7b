"""The book: the usual tables of many families, as one document with a contents page."""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from cvtables.errors import InputError
from cvtables.families import FAMILIES, family_named
from cvtables.families.family import Family
from cvtables.families.grid import axis_parameters, grid
from cvtables.messages import option
from cvtables.tables.cells import Notation
from cvtables.tables.content import BookContent, PrintOptions, edited
from cvtables.tables.formats import Format
from cvtables.tables.layouts import grid_table
from cvtables.tables.renderers import BOOK_RENDERERS
from cvtables.tables.table import Printable, Table
from cvtables.version import __version__

# What the book adds to a family's usual table, where that does not choose these itself.
_BOOK_AXES: dict[str, Any] = {"alpha": (0.05, 0.01), "sides": (2, 1)}


@dataclass(frozen=True, repr=False)
class Book(BookContent, Printable):
    """Tables that print as one document with a contents page. `book` makes one.

    It has `render` and `save` as a table does, in LaTeX, HTML, xlsx, Markdown or text. It is a
    whole document in each, `caption` is its title, and `label` comes before each table's name.

    Parameters
    ----------
    title : str
    tables : mapping of str to Table
        Each table by a short name, which also names its sheet in a workbook.
    preface : str
        A note on the contents page.

    Examples
    --------
    >>> import cvtables as cv
    >>> book = cv.Book("Constants", {"q": cv.tukey.table(k=3), "h": cv.kruskal_h.table(k=3, n=5)})
    >>> book.render("latex").count(r"\\begin{document}")
    1
    """

    tables: Mapping[str, Table]

    def __repr__(self) -> str:
        return f"<Book {self.title!r}: {', '.join(self.tables)}>"

    def _printed(self, format: Format, options: PrintOptions) -> str | bytes:
        require_printable(format, options)
        for_tables = PrintOptions(notes=options.notes)
        content = BookContent(
            self.title if options.caption is None else options.caption,
            {name: edited(table, for_tables) for name, table in self.tables.items()},
            self.preface if options.notes else "",
        )
        return BOOK_RENDERERS[format.name](content, options)


def require_printable(format: Format, options: PrintOptions) -> None:
    """Refuse a way in which no book can be printed. Call it before the tables are computed."""
    if format.name not in BOOK_RENDERERS:
        raise InputError(
            f"a book is {', '.join(BOOK_RENDERERS)}; for {format.name}, print one table at a time",
            "format",
        )
    if options.standalone is False:
        raise InputError(
            f"a book is a whole document; leave out {option('standalone', False)}, or print one "
            "table at a time",
            "standalone",
        )


def book(
    families: str | Iterable[str] | None = None,
    *,
    alpha: float | Iterable[float] | str | None = None,
) -> Book:
    """Collect the usual tables of every family, or of some, in one document.

    Parameters
    ----------
    families : str or iterable of str, optional
        The names of the families, in the order in which to print them. By default, all.
    alpha : float, iterable of float or str, optional
        The levels. By default they are 0.05 and 0.01, or those of a family's usual table if that
        has several. A family that has `sides` is printed for both.

    Returns
    -------
    Book
        `save` writes it as LaTeX, HTML or xlsx.

    Examples
    --------
    >>> import cvtables as cv
    >>> book = cv.book(["tukey", "duncan"], alpha=0.05)
    >>> list(book.tables)
    ['studentized-range', 'duncan']
    >>> book.render("html").startswith("<!DOCTYPE html>")
    True
    """
    names = [families] if isinstance(families, str) else list(() if families is None else families)
    chosen = dict.fromkeys(map(family_named, names or FAMILIES))
    levels = alpha if isinstance(alpha, str) or not isinstance(alpha, Iterable) else list(alpha)
    grids = [grid(family, _axes(family, levels)) for family in chosen]
    return Book(
        "Tables of critical values",
        {cells.family.name: _introduced(grid_table(cells), cells.family) for cells in grids},
        f"Computed by cvtables {__version__}. The notes to each table say how its values were "
        "found, and how to read them.",
    )


def _axes(family: Family, levels: Any) -> dict[str, Any]:
    added = {name: x for name, x in _BOOK_AXES.items() if name not in family.layout.defaults}
    added |= {each.name: each.choices for each in family.design if each.kind == "choice"}
    given = added if levels is None else added | {"alpha": levels}
    return {name: values for name, values in given.items() if name in axis_parameters(family)}


def _introduced(table: Table, family: Family) -> Table:
    """With the statistic's definition above, and its source in full in place of the last note."""
    return dataclasses.replace(
        table,
        preface=Notation(re.sub(r"\balpha\b", "α", family.definition)),
        notes=[
            *table.notes[:-1],
            f"Source of the statistic: {family.citation or family.reference}",
        ],
    )
