"""What a renderer is given: the content of a table, and the user's options for printing it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cvtables.errors import InputError
from cvtables.messages import option, shown
from cvtables.tables.panels import Panel

_LABEL = re.compile(r"[A-Za-z0-9:._/+-]+")  # what both LaTeX and HTML take as a name


@dataclass(frozen=True, repr=False)
class TableContent:
    """The fields of a `Table`. They are documented there."""

    title: str
    panels: Sequence[Panel]
    notes: Sequence[str] = ()
    records: Sequence[Mapping[str, Any]] = ()
    subtitle: str = ""
    preface: str = ""

    def __post_init__(self) -> None:
        for name in ("panels", "notes", "records"):
            object.__setattr__(self, name, tuple(getattr(self, name)))


@dataclass(frozen=True)
class PrintOptions:
    """How to print a table. A format ignores an option that has no meaning in it.

    Parameters
    ----------
    caption : str or None
        Text in place of the table's own title.
    label : str or None
        A name by which a manuscript refers to the table: LaTeX's label, or an anchor in HTML and
        Markdown.
    notes : bool
        Whether to print the notes below the table, and the preface above it.
    standalone : bool or None
        Whether to write a whole document, or a fragment to put in one. By default LaTeX is a
        fragment, and HTML a whole page.

    Examples
    --------
    >>> from cvtables.tables import FORMATS, PrintOptions, Table
    >>> FORMATS["text"].render(Table("Old", []), PrintOptions(caption="New"))
    'New\\n'
    """

    caption: str | None = None
    label: str | None = None
    notes: bool = True
    standalone: bool | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.caption, str | None):
            raise InputError(f"the caption must be text; got {shown(self.caption)}", "caption")
        if not (
            self.label is None or (isinstance(self.label, str) and _LABEL.fullmatch(self.label))
        ):
            raise InputError(
                "a label is made of letters, digits and the signs : . _ / + -, as in "
                f"{option('label', 'tab:tukey')}; got {shown(self.label)}",
                "label",
            )
        for name, allowed in ("notes", (True, False)), ("standalone", (True, False, None)):
            if getattr(self, name) not in allowed:
                given = shown(getattr(self, name))
                raise InputError(f"{name} must be True or False; got {given}", name)


def edited(table: TableContent, options: PrintOptions) -> TableContent:
    """The table with the user's caption, and without its notes if they are not wanted."""
    if options.caption is not None:
        table = replace(table, title=options.caption)
    return table if options.notes else replace(table, notes=(), preface="")


@dataclass(frozen=True)
class BookContent:
    """The fields of a `Book`. They are documented there."""

    title: str
    tables: Mapping[str, TableContent]
    preface: str = ""
