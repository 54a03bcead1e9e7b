"""The data and the options of a request for a comparison.

The readers take a `str` for a path, so text from a request reaches them only as bytes.
"""

import codecs
import contextlib
import email.message
import io
import zipfile
from typing import Any

from cvtables.errors import DataError, InputError
from cvtables.messages import shown
from cvtables.option import Option
from cvtables.procedures import OPTIONS, PROCEDURES
from cvtables.reports import plots
from cvtables.reports.table import PARTS
from cvtables.samples import READING_OPTIONS, summaries_of
from cvtables.service.exchange import HttpError, Request
from cvtables.service.limits import BODY_BYTES, UNPACKED_BYTES
from cvtables.service.parsing import read_json, read_query, with_truths, without_repeats
from cvtables.service.tables import PRINT_OPTIONS
from cvtables.tables import FORMATS

PICTURES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}

SOURCES = {
    "groups": "the values of each group, by its name or in a list",
    "data": "groups, columns by name, or an object for each row",
    "csv": "the text of a CSV or TSV file",
    "means": "means, with sizes and one of sds, variances and ses; or with se and df",
}
"""The keys of a JSON body that can hold the data."""

SUMMARY_KEYS = {
    "sizes": "the number of observations behind each mean, or one number for all",
    "sds": "the standard deviations",
    "variances": "the variances, in place of sds",
    "ses": "the standard errors of the means, in place of sds",
    "names": "the names of the groups",
}
"""The keys that go with `means`, and make summaries of them."""

MEANS_OPTIONS = (
    Option("se", "if the data are bare means, the standard error of one", "text"),
    Option("df", "the degrees of freedom of se", "number"),
)
REQUEST_OPTIONS = {
    option.name: option
    for option in (
        Option("procedure", "the procedure; tukey by default", "choice", choices=(*PROCEDURES,)),
        *OPTIONS.values(),
        *READING_OPTIONS.values(),
        *MEANS_OPTIONS,
        Option("format", "the format of the answer", "choice", choices=(*FORMATS, *PICTURES)),
        Option("table", "only the groups, or only the pairs", "choice", choices=PARTS),
        Option("kind", "the kind of plot", "choice", choices=(*plots.KINDS,)),
        *PRINT_OPTIONS,
    )
}
"""Every option, whether in the query or in a JSON body."""

_LISTS = [name for name, option in REQUEST_OPTIONS.items() if option.kind == "list"]

Options = dict[str, Any]


def read_request(request: Request) -> tuple[Any, Options]:
    """The data, and the options from both the query and a JSON body."""
    options = read_query(request.query, _LISTS)
    header = email.message.Message()
    header["content-type"] = request.content_type
    media_type, charset = header.get_content_type(), header.get_content_charset()
    if media_type.startswith("multipart/"):
        raise HttpError(415, "send the file itself as the body, as with curl --data-binary @FILE")
    start = request.body.removeprefix(codecs.BOM_UTF8).lstrip()[:2]
    if "json" in media_type or start == b'{"':
        body = read_json(request.body, charset)
        if not isinstance(body, dict):
            raise InputError('the JSON must be an object, such as {"groups": {"a": [1, 2], ...}}')
        given = {name: value for name, value in body.items() if value is not None}
        if stray := next((name for name in (*SOURCES, *SUMMARY_KEYS) if name in options), None):
            raise InputError(f"{stray} belongs in the JSON, and not in the query", stray)
        options = without_repeats([*options.items(), *given.items()])
        data = _take_data(options)
    else:
        data = request.body
        _require_small_workbook(data)
        if charset:
            options.setdefault("encoding", charset)
    for name in ("procedure", "format"):
        if not isinstance(options.get(name, ""), str):
            raise InputError(f"{name} must be text; got {shown(options[name])}", name)
    return data, with_truths(options, REQUEST_OPTIONS.values())


def _take_data(body: Options) -> Any:
    found = [name for name in SOURCES if name in body]
    if len(found) != 1:
        raise InputError(f"give the data under just one of {', '.join(SOURCES)}", "data")
    source = found[0]
    data = body.pop(source)
    if source == "means" and body.keys() & SUMMARY_KEYS.keys():
        others = {name: body.pop(name, None) for name in (*SUMMARY_KEYS, "order")}
        return summaries_of(means=data, **others)
    if source == "means" and not {"se", "df"} & body.keys():
        body["se"] = None  # so that they are read as means, and refused for want of it
    if isinstance(data, str):
        return codecs.BOM_UTF8 + data.removeprefix("\ufeff").encode()
    if source == "csv" or not isinstance(data, dict | list):
        expected = "text" if source == "csv" else "an object, an array or the text of a CSV file"
        raise DataError(f"{source} must be {expected}; got {shown(data)}", source)
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        return _columns(data)
    return data


def _columns(rows: list[dict[str, Any]]) -> dict[str, list[Any]]:
    """From an object for each row, which is how R and pandas write a data frame."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    if len(names) * len(rows) > BODY_BYTES:  # more cells than a body could fill
        raise DataError(f"the rows have {len(names):,} different keys; give each the same", "data")
    return {name: [row.get(name) for row in rows] for name in names}


def _require_small_workbook(content: bytes) -> None:
    size = 0
    # What is not a sound archive is left to the reader, which says what is wrong with it.
    with contextlib.suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if size > UNPACKED_BYTES:
        message = f"the workbook unpacks to more than the limit of {UNPACKED_BYTES / 1e6:g} MB"
        raise HttpError(413, message, "data")
