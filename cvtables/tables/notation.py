"""Text in a table: users' own, which is shown as it is, and ours, which holds mathematics."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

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
            inner = type(text)(inner[1:-1] if inner[0] == "(" else inner)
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
