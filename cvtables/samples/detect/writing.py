"""How a file is written: its encoding, delimiter and decimal mark, and its sheet of data.

A table of numbers holds only a few words, which is too little for a statistical detector of
encodings. So the words are read in each code page that spreadsheets save in, and a reading counts
only if it is spelled as that script is. If more than one does, the user is asked.
"""

import csv
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from cvtables.errors import DataError
from cvtables.messages import listed, option, quoted
from cvtables.samples.cells import NARROW, OTHER_MARK, SPELLINGS, visible
from cvtables.samples.columns import Column
from cvtables.samples.detect.statistics import holds_number
from cvtables.samples.formats.text import (
    declared_delimiter,
    decoded_pieces,
    marked_encoding,
    records,
)
from cvtables.samples.formats.workbooks import Sheet

_SAMPLE_BYTES = 64 * 1024
# So many bytes of different words are enough for a statistical detector.
_ENOUGH_FOR_STATISTICS = 300
_MOST_READINGS_SHOWN = 4
_FIELD_WITH_HIGH_BYTE = re.compile(
    rb"(?<![^\r\n,;\t])[^\r\n,;\t\x80-\xff]*+[\x80-\xff][^\r\n,;\t]*+"
)
# Other scripts read as Windows-1252 give runs of accents, or signs that no Western table holds.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[ƒ†‡ˆ‹›˜¤¦¨¬¯¸]|[a-z][ŽŠŒŸ¹³¾¿]+[a-z]|[£¥][^\W\d]{2}")
# Signs that stand in tables in any language.
_SIGNS = "\u00a0°±µ²³·×–—‘’“”«»€£§№…‰"
_WORD = re.compile(r"[^\W\d_]+")


# In order of preference: commas and spaces also stand inside numbers and names.
_DELIMITERS = "\t;|, "
_SAMPLE_CHARACTERS = 64 * 1024
_SAMPLE_ROWS = 200
# How far down a sheet is searched for numbers.
_SEARCHED_ROWS = 200
_HUNDREDS = r"\n-?[0-9]{3}\n"


def detect_encoding(content: bytes, declared: str | None) -> tuple[str, list[str]]:
    """The encoding, and a note if it was a guess. A byte-order mark outranks what is declared."""
    if known := marked_encoding(content) or declared or _unmarked_utf16(content):
        return known, []
    try:
        if not content.isascii():
            for _ in decoded_pieces(content, "utf-8"):
                pass
    except DataError:
        encoding = _guess_code_page(content)
        if encoding is None:
            raise
        advice = f"If names look wrong, give {option('encoding')}"
        return encoding, [f"The file is not UTF-8; read it as {encoding}. {advice}."]
    return "utf-8", []


def _unmarked_utf16(content: bytes) -> str | None:
    """In UTF-16 every digit and delimiter has a zero byte, always on the same side."""
    even, odd = content[0:_SAMPLE_BYTES:2], content[1:_SAMPLE_BYTES:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 4 * high.count(0) > len(high) and high.count(0) > 4 * low.count(0):
            return name
    return None


def _guess_code_page(content: bytes) -> str | None:
    """The code page, or None for a file that is damaged UTF-8."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 100) if first else 0
    window = content[start : start + _SAMPLE_BYTES]
    if len(window) == _SAMPLE_BYTES:  # its last character may be cut in two
        window = window.rpartition(b"\n")[0] or window
    if b"\0" in content[: start + _SAMPLE_BYTES]:
        raise DataError("the file is neither text (CSV, TSV) nor a workbook", "data")
    fields = _FIELD_WITH_HIGH_BYTE.findall(window)
    # UTF-8 seldom arises by chance, so a file that is mostly so has merely been damaged.
    lenient = b"\n".join(fields).decode(errors="replace")
    if sum(not character.isascii() for character in lenient) > 3 * lenient.count("\ufffd"):
        return None
    sample = b"\n".join(dict.fromkeys(fields))
    readings = _readings(sample)
    if "cp1252" in readings and _is_western(readings["cp1252"]):
        return "cp1252"
    plausible = [page for page, text in readings.items() if _CODE_PAGES[page](text)]
    if len(plausible) == 1:
        return plausible[0]
    if sum(byte > 127 for byte in sample) >= _ENOUGH_FOR_STATISTICS:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=plausible or list(readings)).best():
            return best.encoding
    shown = [
        f"{quoted(readings[page].splitlines()[0])} with {option('encoding', page)}"
        for page in (plausible or list(readings))[:_MOST_READINGS_SHOWN]
    ]
    raise DataError(
        "the file is not UTF-8, and has too little text to show its encoding; give the one in "
        f"which it was saved. It reads as {', or '.join(shown)}",
        "data",
    )


def _readings(sample: bytes) -> dict[str, str]:
    """The sample's text in each code page that can read it, and reads it in a way of its own."""
    readings: dict[str, str] = {}
    for page in _CODE_PAGES:
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            continue
        if text not in readings.values():
            readings[page] = text
    return readings


def _is_western(text: str) -> bool:
    """A few accented names are nearly always Windows-1252. A name of accents alone is not."""
    if _NOT_WESTERN.search(text):
        return False
    return all(
        re.search("[A-Za-z]", field) or all(c.isascii() or c in _SIGNS + "¼½¾Øø" for c in field)
        for field in text.splitlines()
    ) and not re.search(r"(?<![A-Za-z])[^\W\d_\x00-\x7fµº²³]{2}(?![A-Za-z])", text)


def _is_alphabet(script: str, misspelling: str, text: str) -> bool:
    """Whether every word that is not plain ASCII is spelled as words in this script are."""
    text = text.translate(dict.fromkeys(map(ord, _SIGNS), " "))
    if not all(character.isascii() or character.isalpha() for character in text):
        return False
    for word in _WORD.findall(text):
        scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
        if not word.isascii() and (
            scripts != {script}
            or not (word[1:] == word[1:].lower() or word.isupper())
            or re.search(misspelling, word.lower())
        ):
            return False
    return True


def _is_common(page: str, ranges: tuple[tuple[int, int], ...], lowest: int, text: str) -> bool:
    """Whether all characters are in the ranges where an East Asian code page has its common ones.

    `lowest` is the least second byte of such a character.
    """
    for character in set(text):
        code = int.from_bytes(character.encode(page, errors="replace"))
        in_range = any(first <= code <= last for first, last in ranges) and code % 256 >= lowest
        if not character.isascii() and not in_range:
            return False
    return True


_is_latin = partial(_is_alphabet, "LATIN", r"[^a-z]{4}|^[^a-z]{2,}$")
_CODE_PAGES: dict[str, Callable[[str], bool]] = {
    "cp1252": _is_latin,
    # No word starts with a sign or ы, has one after a vowel, or is long without a vowel.
    "cp1251": partial(
        _is_alphabet, "CYRILLIC", r"^[ъьы].|[аеиоуыэюя][ъьы]|[^аеёиоуыэюяіїєъ]{6}|[^аеёиоуыэюяії]й"
    ),
    "gb18030": partial(_is_common, "gb18030", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)), 0xA1),
    "cp1250": _is_latin,
    "cp932": partial(_is_common, "cp932", ((0x8140, 0x8396), (0x889F, 0x9872)), 0x40),
    "cp949": partial(_is_common, "cp949", ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)), 0xA1),
    "cp950": partial(_is_common, "cp950", ((0xA140, 0xA2FE), (0xA440, 0xC67E)), 0x40),
    # A final sigma stands last, a word has one accent, and few consonants end one.
    "cp1253": partial(
        _is_alphabet, "GREEK", r"ς.|[άέήίόύώ].*[άέήίόύώ]|[^αεηιουωάέήίόύώϊϋ]{4}|...[βγδζθκλμπτφχΰ]$"
    ),
    "cp1254": _is_latin,
    # The final forms stand last, and only they do.
    "cp1255": partial(_is_alphabet, "HEBREW", r"[ךםןףץ].|..[כמנצ]$"),
    # Teh marbuta and alef maksura stand last.
    "cp1256": partial(_is_alphabet, "ARABIC", r"[ةى]."),
    "cp1257": _is_latin,
    "cp850": _is_latin,
    "mac_roman": _is_latin,
}


def detect_delimiter(start: str) -> str:
    """The delimiter of the text that starts so."""
    start = visible(start)
    sample = start.lstrip()[:_SAMPLE_CHARACTERS]
    return declared_delimiter(start) or max(
        _DELIMITERS, key=lambda each: _delimiter_fit(sample, each)
    )


def _delimiter_fit(sample: str, delimiter: str) -> tuple[float, bool]:
    """How well the delimiter isolates the numbers, and whether it splits a row of names.

    csv.Sniffer counts characters instead, which titles and decimal commas lead astray.
    """
    try:
        rows = list(islice(filter(None, records(sample, delimiter)), _SAMPLE_ROWS))
    except csv.Error:  # the program has lowered csv's limit on the length of a field
        return 0, False
    shares = [_share_in_numbers(row) for row in rows]
    widths = [len(row) for row, share in zip(rows, shares, strict=True) if share]
    named = {len(row) for row, share in zip(rows, shares, strict=True) if not share} - {1}
    if not widths:
        return 0, bool(named) and delimiter != " "
    # Unsplit rows count only beside split ones: "1,5" is a number under any other delimiter.
    if max(widths) == 1 or (max(widths[1:] or widths) == 1 and widths[0] not in named):
        return 0, False
    # Any title splits at its spaces, so only a header as long as the data speaks for them.
    return sum(shares), bool(named & set(widths) if delimiter == " " else named)


def _share_in_numbers(row: list[str]) -> float:
    """The share of the row's digits that stand in fields which are numbers."""
    digits = [sum(map(str.isdigit, field)) for field in row]
    # Split at spaces, "1, 2" would give "1,", which is a number with a decimal comma.
    row = [field.strip() for field in row]
    inside = sum(
        n
        for n, field in zip(digits, row, strict=True)
        if n and holds_number(field) and field[-1] != ","
    )
    return inside / sum(digits) if inside else 0


def detect_sheet(sheets: list[Sheet]) -> tuple[Sheet, list[str]]:
    """The only sheet that holds numbers, and a note if it was chosen among several."""
    if len(sheets) == 1:
        return sheets[0], []
    found = [sheet for sheet in sheets if _holds_numbers(sheet)] or sheets[:1]
    if len(found) > 1:
        names = listed([sheet.name for sheet in found])
        message = f"the sheets {names} all hold numbers; choose one with {option('sheet')}"
        raise DataError(message, "data")
    return found[0], [f"Read the sheet {quoted(found[0].name)}."]


def _holds_numbers(sheet: Sheet) -> bool:
    """More than one, since a cover sheet may give a year or a version."""
    return sum(map(holds_number, sheet.cells[: _SEARCHED_ROWS * sheet.width])) > 1


def detect_decimal_mark(columns: Sequence[Column], delimiter: str | None) -> tuple[str, list[str]]:
    """The mark, and notes on any guess.

    One number that can be read in only one way, such as 2,5, proves the mark. Where there is none,
    every mark has three digits after it, and might separate thousands.
    """
    with_comma = _first_numeral(columns, ",")
    point = _first_needing(columns, ".")
    comma = _first_needing(columns, ",") if with_comma or not point else None
    if point and comma:
        raise DataError(f"{point} has a decimal point, but {comma} has a comma; use one", "value")
    if point:
        return ".", [f"Commas separate thousands, as in {with_comma}."] if with_comma else []
    with_point = _first_numeral(columns, r"\.")
    if comma:
        return ",", [f"Points separate thousands, as in {with_point}."] if with_point else []
    as_point, as_comma = option("decimal", "."), option("decimal", ",")
    doubt = f"may mark decimals or thousands; give {as_point} or {as_comma}"
    if with_comma:
        # Where every number has the comma, the wrong reading would change only the unit.
        if delimiter == ";" and not _first_numeral(columns, r"\n[^,\n]+\n"):
            return ",", [f"Took the comma of {with_comma} as decimal; {as_point} changes that."]
        raise DataError(f"the comma of {with_comma} {doubt}", "value")
    if with_point and delimiter in (";", "\t") and _first_numeral(columns, _HUNDREDS):
        raise DataError(f"the point of {with_point} {doubt}", "value")
    if with_point and delimiter == ";":
        return ".", [f"Took the point of {with_point} as decimal; {as_comma} changes that."]
    return ".", []


def _first_needing(columns: Sequence[Column], mark: str) -> str | None:
    """The first cell that is a number only if `mark` is the decimal mark."""
    other = SPELLINGS[OTHER_MARK[mark]].pattern
    return _first_numeral(columns, rf"\n(?!(?:{other})\n).")


def _first_numeral(columns: Sequence[Column], pattern: str) -> str | None:
    """Cites the first numeral that holds the pattern, in which \\n stands for either end."""
    for column in (column for column in columns if column.numerals):
        lines = "\n".join(["", *column.numerals, ""])
        if match := re.search(pattern, lines if lines.isascii() else lines.translate(NARROW)):
            numeral = column.numerals[lines.count("\n", 0, match.start() + 1) - 1]
            return column.cite_first(numeral)
    return None
