"""The encoding of a text file that does not declare one.

A table of numbers holds only a few words, which is too little for a statistical detector. So the
words are read in each code page that spreadsheets save in, and a reading counts only if it is
spelled as that script is. If more than one does, the user is asked.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import partial

from cvtables.errors import DataError
from cvtables.messages import option, quoted
from cvtables.samples.formats.text import decoded_pieces, marked_encoding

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


def detect_encoding(content: bytes, declared: str | None) -> tuple[str, list[str]]:
    """The encoding, and a note if it was a guess. A byte-order mark outranks what is declared."""
    if known := marked_encoding(content) or declared or _unmarked_utf16(content):
        return known, []
    try:
        for _ in () if content.isascii() else decoded_pieces(content, "utf-8"):
            pass
    except DataError:
        encoding = _guess(content)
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


def _guess(content: bytes) -> str | None:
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
