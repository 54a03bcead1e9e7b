"""What a table holds: text, and numbers that are already rounded."""

import math
import re
from dataclasses import dataclass

DASH = "—"
"""What stands in a cell that has no value."""
INFINITY = "∞"

SMALLEST_FIXED = 1e-4
"""A smaller probability is written with a power of ten."""
_LARGEST_FIXED = 1e15  # beyond this, a float's digits before the point mean nothing
_WITH_POWER = re.compile(r"(.*\d)e([+-]?\d+)")


@dataclass(frozen=True)
class Number:
    """A number as it is printed. A column aligns its numbers on their decimal points.

    Parameters
    ----------
    text : str
        The digits, such as "-3.81", "<0.0001" or "2.5e-07".
    mark : str
        A sign after them, which refers to a note.
    record : int or None
        The index, among the table's records, of the result that this number shows.
    bold : bool
        Whether to print it in bold. Give it a mark too, since plain text has no bold.

    Examples
    --------
    >>> from cvtables.tables import Number
    >>> Number("3.81", mark="*")
    Number(text='3.81', mark='*', record=None, bold=False)
    """

    text: str
    mark: str = ""
    record: int | None = None
    bold: bool = False

    @property
    def parts(self) -> tuple[str, str]:
        """What stands before the decimal point, and the rest.

        Examples
        --------
        >>> Number("-3.81").parts
        ('-3', '.81')
        """
        whole, point, fraction = self.text.partition(".")
        return whole, point + fraction

    def lacking(self, places: tuple[int, int]) -> tuple[str, str]:
        """The characters that this number lacks to be as wide as the others in its column.

        Parameters
        ----------
        places : tuple of int
            The column's most characters before the decimal point, and its most from the point on.

        Returns
        -------
        tuple of str
            Zeros, and perhaps a point, for which to leave room before and after the number. A dash
            or a number with a power of ten lacks none.

        Examples
        --------
        >>> Number("5").lacking((2, 3))
        ('0', '.00')
        """
        if self.text == DASH or self.power[1] is not None:
            return "", ""
        whole, fraction = self.parts
        return "0" * (places[0] - len(whole)), ".".ljust(places[1], "0")[len(fraction) : places[1]]

    @property
    def power(self) -> tuple[str, int | None]:
        """The text without its power of ten, and that power if it has one.

        Examples
        --------
        >>> Number("2.5e-07").power
        ('2.5', -7)
        """
        match = "e" in self.text and _WITH_POWER.fullmatch(self.text)
        return (match[1], int(match[2])) if match else (self.text, None)


Cell = str | Number
"""What a panel holds in one place: text or a `Number`. The empty string is an empty cell."""


def fixed(value: float | None, decimals: int, mark: str = "") -> Number:
    """Round a value to the nearest, at a fixed number of decimals.

    Parameters
    ----------
    value : float or None
        None and NaN give a dash.
    decimals : int
        If negative, the value is rounded to tens, hundreds and so on, and has a power of ten.
    mark : str
        A sign that refers to a note.

    Returns
    -------
    Number

    Examples
    --------
    >>> from cvtables.tables import fixed
    >>> fixed(4.16494, 2).text, fixed(None, 2).text
    ('4.16', '—')
    """
    if value is None or math.isnan(value):
        return Number(DASH, mark)
    if math.isinf(value):
        return Number(INFINITY if value > 0 else f"-{INFINITY}", mark)
    if decimals < 0 or abs(value) >= _LARGEST_FIXED:
        places = math.floor(math.log10(abs(value) or 1)) + decimals
        return Number(f"{value:.{min(max(places, 0), 14)}e}", mark)
    return Number(f"{value:z.{decimals}f}", mark)


def probability(p: float | None, decimals: int = 4, mark: str = "") -> Number:
    """Round a probability. A small one keeps two digits, and so never shows as 0.

    Parameters
    ----------
    p : float or None
        None and NaN give a dash.
    decimals : int
        The decimals of a probability that is not small.
    mark : str
        A sign that refers to a note.

    Returns
    -------
    Number

    Examples
    --------
    >>> from cvtables.tables import probability
    >>> probability(0.04876).text, probability(3.14e-9).text
    ('0.0488', '3.1e-09')
    """
    if p is not None and 0 < p < max(SMALLEST_FIXED, 10.0**-decimals):
        return Number(f"{p:.1e}", mark)
    return fixed(p, decimals, mark)


def exactly(value: float) -> Number:
    """Write an argument, such as a level or degrees of freedom, in full.

    Parameters
    ----------
    value : float

    Returns
    -------
    Number
        The fewest digits that name the value.

    Examples
    --------
    >>> from cvtables.tables import exactly
    >>> [exactly(value).text for value in (24.0, 0.025, float("inf"))]
    ['24', '0.025', '∞']
    """
    return Number(INFINITY if value == math.inf else repr(float(value)).removesuffix(".0"))
