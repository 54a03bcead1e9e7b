"""The content of a file, and its format as its first bytes show it."""

import io
import os
import re
import sys
import zipfile
from pathlib import Path
from typing import Any, Literal

from cvtables.errors import DataError
from cvtables.messages import quoted
from cvtables.samples.formats.objects import is_frame, is_groupby
from cvtables.samples.limits import MAX_FILE_BYTES

_CHUNK_BYTES = 2**22


FileFormat = Literal["text", "xlsx", "ods", "xls", "spss", "stata"]
_ZIP = b"PK\x03\x04"
_TYPES = "[Content_Types].xml"
_ZIP_ENTRY = b"PK\x01\x02"
# Listing the entries of an archive takes time. A workbook has a few for each sheet.
_MOST_ZIP_ENTRIES = 50_000
# Microsoft's container, which holds xls and doc files, and xlsx files that have a password.
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SPSS = re.compile(rb"\$FL[23]")
# Before version 13, Stata began with the format's number, the byte order and a constant.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_SIGNATURE_BYTES = 1024
_SAVE = "save the table as CSV or xlsx"
_UNPACK = "unpack it first"
_LOAD = "load it in pandas and pass the frame, or save it as CSV"
_TEXT_START = rb"(?is)(?:\xef\xbb\xbf)?\s*"
# The start of each file that is not read, what it is, and what to do.
_NOT_READ = (
    (rb"%PDF-", "a PDF document", _SAVE),
    (rb"\{\\rtf", "an RTF document", _SAVE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP", "a picture, not text", _SAVE),
    (rb"\x1f\x8b", "compressed with gzip, as R's .rds and .RData files are too", _UNPACK),
    (rb"BZh[1-9]1AY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ", "compressed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"(?s).{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"PAR1\x15", "a Parquet file", _LOAD),
    (rb"ARROW1\0|FEA1\0", "an Arrow (Feather) file", _LOAD),
    (rb"\x89HDF", "an HDF5 file", _LOAD),
    (rb"SQLite format 3\0", "an SQLite database", _LOAD),
    (rb"\x80[\x02-\x05][\x95c\]}(]", "a Python pickle", _LOAD),
    (rb"\x93NUMPY", "a NumPy array", "load it with numpy.load and pass the array"),
    (rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", "write it with write.csv"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _SAVE),
    (rb"\0{12}\xc2\xea\x81\x60", "a SAS data set", _LOAD),
    (rb"HEADER RECORD\*{7}LIB", "a SAS transport file", _LOAD),
    (rb"(?s).{40}ASCII SPSS PORT FILE", "an SPSS portable file", "save it as .sav or CSV"),
    (rb"\0\x01\0\0Standard (?:Jet|ACE)", "an Access database", _SAVE),
    (rb"PCFFGRA", "a GraphPad Prism file", _SAVE),
    (_TEXT_START + rb"<.*<GraphPadPrismFile", "a GraphPad Prism file", _SAVE),
    (_TEXT_START + rb"(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|table)[\s>]", "HTML", _SAVE),
    (_TEXT_START + rb"<\?xml", "XML", _SAVE),
    (_TEXT_START + rb'(?:\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[\s*[-\d"]', "JSON", _LOAD),
)
# A part that marks each kind of zip archive that is not read.
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "a binary Excel workbook (xlsb)",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
    "xdata.json": "a jamovi file",
    "analyses.json": "a JASP file",
    "document.json": "a GraphPad Prism file",
}
_OTHER_COMPOUND_FILES = {
    "EncryptedPackage": "a workbook with a password",
    "WordDocument": "a Word document",
    "PowerPoint Document": "a PowerPoint presentation",
}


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


def format_of(content: bytes) -> FileFormat:
    """The format of a file, or a refusal that says what the file is."""
    start = content[:_SIGNATURE_BYTES]
    if start.startswith(_ZIP):
        return _format_of_archive(content)
    if start.startswith(_COMPOUND_FILE):
        for part, kind in _OTHER_COMPOUND_FILES.items():
            if f"{part}\0".encode("utf-16-le") in content:
                raise _not_read(kind, f"open it and {_SAVE}")
        return "xls"
    if _SPSS.match(start):
        return "spss"
    if _STATA.match(start):
        return "stata"
    for signature, kind, advice in _NOT_READ:
        if re.match(signature, start):
            raise _not_read(kind, advice)
    return "text"


def damaged(file_format: str) -> DataError:
    """The refusal of a file that begins as this format does, but cannot be read as it."""
    kind = {
        "xls": "an .xls workbook",
        "spss": "an SPSS file",
        "stata": "a Stata file",
    }.get(file_format, f"an {file_format} workbook")
    return DataError(f"the file is damaged or not {kind}; save it again, or as CSV", "data")


def _format_of_archive(content: bytes) -> FileFormat:
    if content.count(_ZIP_ENTRY) > _MOST_ZIP_ENTRIES:
        raise _not_read(f"a zip archive of more than {_MOST_ZIP_ENTRIES:,} parts", _UNPACK)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = set(archive.namelist())
            media_type = archive.open("mimetype").read(100) if "mimetype" in names else b""
            part_types = archive.open(_TYPES).read(_CHUNK_BYTES) if _TYPES in names else b""
    except Exception as error:  # a damaged archive fails anywhere in zipfile or zlib
        raise damaged("xlsx") from error
    for part, kind in _OTHER_ARCHIVES.items():
        if part in names:
            raise _not_read(kind, _SAVE)
    if b"opendocument.spreadsheet" in media_type:
        return "ods"
    if b"opendocument" in media_type:
        raise _not_read("an OpenDocument text, drawing or presentation", _SAVE)
    if b"spreadsheetml" in part_types or any(
        name.lower().startswith(("xl/", "xl\\")) for name in names
    ):
        return "xlsx"
    raise _not_read("a zip archive that holds no workbook", _UNPACK)


def _not_read(kind: str, advice: str) -> DataError:
    return DataError(f"the file is {kind}; {advice}", "data")
