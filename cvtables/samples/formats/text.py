"""A text file's bytes as text, in a given encoding."""

import codecs
from collections.abc import Iterator

from cvtables.errors import DataError
from cvtables.messages import option, quoted

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Python's codecs that are not character sets. The first two take quadratic time.
_NOT_CHARACTER_SETS = ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "undefined")
_PIECE_BYTES = 2**20


def marked_encoding(content: bytes) -> str | None:
    """The encoding that the file's byte-order mark declares, if it has one."""
    return next((name for m, name in _BYTE_ORDER_MARKS.items() if content.startswith(m)), None)


def decoded_pieces(content: bytes, encoding: str) -> Iterator[str]:
    """The text in pieces, so that a large file can be examined in little memory."""
    decoder = _decoder(content, encoding)
    for start in range(0, len(content), _PIECE_BYTES):
        end = start + _PIECE_BYTES
        try:
            yield decoder.decode(content[start:end], final=end >= len(content))
        except UnicodeError as error:
            line = content.count(b"\n", 0, start + getattr(error, "start", 0)) + 1
            name = "UTF-8" if encoding == "utf-8" else encoding
            message = f"line {line} is not {name} text; retype it, or give {option('encoding')}"
            raise DataError(message, "data") from None


def _decoder(content: bytes, encoding: str) -> codecs.IncrementalDecoder:
    try:
        name = codecs.lookup(encoding).name
        if name in _NOT_CHARACTER_SETS:
            raise LookupError(encoding)
        "a".encode(name)  # refuses codecs such as base64, which do not give text
    except (LookupError, ValueError):
        message = f"unknown encoding {quoted(encoding)}; try utf-8, utf-16 or cp1252"
        raise DataError(message, "data") from None
    if name in ("utf-16", "utf-32") and marked_encoding(content) is None:
        name += "-le"  # the order in which Windows writes them
    return codecs.getincrementaldecoder(name)()
