"""The content of a path or an open file."""

import io
import os
import sys
from pathlib import Path
from typing import Any

from cvtables.errors import DataError
from cvtables.messages import quoted
from cvtables.samples.formats.frames import is_frame, is_groupby
from cvtables.samples.limits import MAX_FILE_BYTES

_CHUNK_BYTES = 2**22


def is_file(source: object) -> bool:
    if isinstance(source, str | os.PathLike | bytes | bytearray | memoryview):
        return True
    # A frame gives its columns as attributes, and one may be called "read".
    return callable(getattr(type(source), "read", None)) or (
        not is_frame(source) and not is_groupby(source) and callable(getattr(source, "read", None))
    )


def content_of(source: Any) -> tuple[bytes, bool]:
    """The bytes, and whether they came as text, which is then held in UTF-8."""
    if isinstance(source, bytes | bytearray | memoryview):
        _check_size(len(source))
        return bytes(source), False
    if isinstance(source, str | os.PathLike):
        return _read_path(os.fsdecode(source))
    # Standard input decodes by the locale, which fits neither workbooks nor other people's files.
    file = getattr(source, "buffer", source) if source is sys.stdin else source
    try:
        return _read_to_limit(file)
    except DataError:
        raise
    except UnicodeError as error:
        encoding = getattr(error, "encoding", "valid")
        message = f"the file is not {encoding} text; open it in binary mode, or give its path"
        raise DataError(message, "data") from None
    except (OSError, ValueError) as error:
        raise DataError(f"cannot read the file: {error}", "data") from None


def _read_to_limit(file: Any) -> tuple[bytes, bool]:
    """A raw pipe gives only what has arrived, so one read is not enough."""
    content, was_text = io.BytesIO(), False
    while part := file.read(_CHUNK_BYTES):
        was_text = isinstance(part, str)
        content.write(part.encode() if was_text else part)
        _check_size(content.tell())
    return content.getvalue(), was_text


def _read_path(name: str) -> tuple[bytes, bool]:
    if "\n" in name or "\0" in name:
        message = f"{quoted(name)} is not a path; pass a file's content as bytes or io.StringIO"
        raise DataError(message, "data")
    try:
        path = Path(name).expanduser()
        _check_size(path.stat().st_size)
        with path.open("rb") as file:
            return _read_to_limit(file)
    except (OSError, RuntimeError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"cannot read {name!r}: {reason}", "data") from None


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        message = f"the file is larger than the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB"
        raise DataError(message, "data")
