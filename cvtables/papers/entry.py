"""A published table that cvtables can print from its own values."""

from collections.abc import Callable
from dataclasses import dataclass

from cvtables.tables import Table


@dataclass(frozen=True)
class Paper:
    """A published table that cvtables can print from its own values. `PAPERS` holds them all.

    Parameters
    ----------
    name : str
        The name that `paper` takes.
    description : str
        The source and the subject, in one line.
    build : callable
        Gives the table, in its paper's layout.
    errata : callable or None
        Gives the table of the cells where print differs. None if we hold no printed values.
    simulated : bool
        Whether the table is a simulation study. If so, `build` and `errata` take the optional
        keywords `trials` and `seed`. Otherwise they take nothing.

    Examples
    --------
    >>> from cvtables.papers import PAPERS
    >>> PAPERS["zwick-3"].description
    'Zwick (1991), Table 3: critical values of five procedures'
    """

    name: str
    description: str
    build: Callable[..., Table]
    errata: Callable[..., Table] | None = None
    simulated: bool = False


def recomputed(table: str) -> str:
    """The note that gives the number of the table in its paper.

    That number is kept out of the title, since a manuscript puts its own "Table 1:" before a title.
    """
    return f"Recomputed in the layout of the paper's {table}."
