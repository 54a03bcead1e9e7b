"""The cells of a printed table: numbers as they are printed, plain text, and notation."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

DASH = "—"
"""What stands in a cell that has no value."""
INFINITY = "∞"

SMALLEST_FIXED = 1e-4
"""A smaller probability is written with a power of ten."""
_LARGEST_FIXED = 1e15  # beyond this, a float's digits before the point mean nothing
_WITH_POWER = re.compile(r"(.*\d)e([+-]?\d+)")


# A lone letter is a symbol, perhaps with a subscript: q, c3, n₁, B_i. "a", "A" and "I" are words,
# except where "a" stands for the first of a pair.
_SYMBOL = (
    r"(?<![\w'’])(?P<letter>[b-zB-HJ-Zαχ]\u0304?|A(?=_)|^a$|a(?= (?:−|exceeds) b))"
    r"(?:_(?P<below>\w+)|(?P<digit>[\d₀-₉]))?(?:(?![\w'’])|(?=²))"
)
_POWER = r"(?<![\w.])(?P<digits>\d+(?:\.\d+)?)e(?P<power>[+-]\d+)\b"
_BRACKETED = r"\((?:[^()]|\([^()]*\))*\)"
_ROOT = rf"√(?P<root>\d+(?:\.\d+)?|[^\W\d]+|{_BRACKETED})"
_RAISED = rf"\^(?P<raised>\w+|{_BRACKETED})"
_IN_NOTATION = re.compile("|".join((_ROOT, _RAISED, _POWER, _SYMBOL)))
_IN_ANY_TEXT = re.compile(_ROOT)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Directional overrides, which reorder the text around them, and what XML cannot hold.
_DISRUPTIVE = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")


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


class Notation(str):
    """Text with mathematics in it, which LaTeX and HTML typeset.

    A lone letter is a symbol, as in "k = 3", "c3" and "B_i". "4e-12" is a power of ten, and
    "^(k − 1)" an exponent. A plain `str` gets none of this, so users' text is never a `Notation`.

    Examples
    --------
    >>> from cvtables.tables import Notation, Table
    >>> "<i>k</i> = 3" in Table(Notation("k = 3"), []).render("html")
    True
    """

    __slots__ = ()


class Run(NamedTuple):
    """A stretch of text that is set in one way.

    A "symbol" has its subscript in `script`, and a "power" its power of ten. The `text` of a
    "root", or of what is "raised", is divided into runs in its turn.
    """

    kind: Literal["words", "symbol", "power", "root", "raised"]
    text: str
    script: str = ""


def runs(text: str) -> Iterator[Run]:
    """Divide text into words and mathematics."""
    start = 0
    for match in (_IN_NOTATION if isinstance(text, Notation) else _IN_ANY_TEXT).finditer(text):
        yield Run("words", visible(text[start : match.start()]))
        start = match.end()
        if match.lastgroup in ("root", "raised"):
            inner = match[match.lastgroup]
            inner = like(text, inner[1:-1] if inner[0] == "(" else inner)
            yield Run("root" if match.lastgroup == "root" else "raised", inner)
        elif match.lastgroup == "power":
            yield Run("power", match["digits"], str(int(match["power"])))
        else:
            digit = unicodedata.normalize("NFKC", match["digit"] or "")
            yield Run("symbol", match["letter"], match["below"] or digit)
    yield Run("words", visible(text[start:]))


def with_raised_powers(text: str) -> str:
    """Plain text in which 4e-12 has become 4×10⁻¹²."""

    def raised(match: re.Match[str]) -> str:
        return f"{match['digits']}×10{str(int(match['power'])).translate(_SUPERSCRIPTS)}"

    return re.sub(_POWER, raised, text)


def visible(text: str) -> str:
    """Text on one line, with its control characters spelled out."""
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if _is_control(c) else c for c in text)


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") or character in _DISRUPTIVE


def like(text: str, changed: str) -> str:
    """The `changed` form of a `text`, which is still `Notation` if that was."""
    return Notation(changed) if isinstance(text, Notation) else changed
