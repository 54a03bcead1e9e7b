"""Comparisons of the data in a request's body.

The readers take a `str` for a path, so text from a request reaches them only as bytes.
"""

import codecs
import contextlib
import io
import zipfile
from collections.abc import Callable, Sequence
from typing import Any

from cvtables import procedures
from cvtables.errors import DataError, InputError
from cvtables.messages import shown, unknown_name
from cvtables.procedures import OPTIONS, PROCEDURES, READER_OPTIONS, Comparison, procedure_named
from cvtables.procedures.comparing import MEANS_READER_OPTIONS
from cvtables.samples import read_means, read_samples
from cvtables.service import costs
from cvtables.service.limits import BODY_BYTES, GROUPS, NAME_CHARACTERS, UNPACKED_BYTES, Limits
from cvtables.service.messages import HttpError, Job, Reply, Work, file_reply, json_reply
from cvtables.service.parsing import read_json, read_query, without_repeats
from cvtables.service.tables import rendered
from cvtables.tables import FORMATS, format_named
from cvtables_generators.work import Cost

SOURCES = ("groups", "data", "csv", "means")
PICTURES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}
READER_FLAGS = ("header", "blocked")

_FLAGS = [*READER_FLAGS, *(name for name, option in OPTIONS.items() if option.kind == "flag")]
_LISTS = [name for name, option in OPTIONS.items() if option.kind == "list"]
_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_MEAN_SECONDS = 0.01  # for each mean, in the dearest procedure
_PICTURE_SECONDS = 1.0

Options = dict[str, Any]


def listing(job: Job, limits: Limits) -> Work:
    return Work(0, lambda: json_reply([each.description() for each in PROCEDURES.values()]))


def compare(job: Job, limits: Limits) -> Work:
    data, options = read_request(job)
    format = options.pop("format", "json")
    if format not in (*FORMATS, *PICTURES):
        raise unknown_name("format", format, (*FORMATS, *PICTURES), "format")
    seconds, result = costed(data, options, limits)
    return Work(seconds + _PICTURE_SECONDS * (format in PICTURES), lambda: _reply(result(), format))


def read_request(job: Job) -> tuple[Any, Options]:
    """The data, and the options from both the query and a JSON body."""
    options = read_query(job.query, _LISTS)
    if job.content_type.startswith("multipart/"):
        raise HttpError(415, "send the file itself as the body, as with curl --data-binary @FILE")
    start = job.body.removeprefix(codecs.BOM_UTF8).lstrip()[:2]
    if "json" in job.content_type or start == b'{"':
        body = read_json(job.body)
        if not isinstance(body, dict):
            raise InputError('the JSON must be an object, such as {"groups": {"a": [1, 2], ...}}')
        given = {name: value for name, value in body.items() if value is not None}
        data = _take_data(given)
        options = without_repeats([*options.items(), *given.items()])
    else:
        data = job.body
        _require_small_workbook(data)
    return data, {name: _typed(name, value) for name, value in options.items()}


def costed(data: Any, options: Options, limits: Limits) -> tuple[float, Callable[[], Comparison]]:
    """The seconds that the comparison will take, and the comparison to be made."""
    name = options.pop("procedure", "tukey")
    procedure = procedure_named(name)
    known = (*READER_OPTIONS, *procedure.options, "se", "df")
    if unknown := [option for option in options if option not in known]:
        message = f"{procedure.name} takes no option {shown(unknown[0])}"
        raise InputError(f"{message}; it takes {', '.join(known)}", unknown[0])
    if "se" in options or "df" in options:
        names = read_means(data, **_among(options, MEANS_READER_OPTIONS))[0]
        seconds = _printing_seconds(names) + _MEAN_SECONDS * len(names)
        return seconds, lambda: procedures.compare_means(data, procedure=name, **options)
    reading = _among(options, READER_OPTIONS)
    blocked = reading.pop("blocked", False) or procedure.needs_blocks
    samples = read_samples(data, blocked=blocked, **reading)
    own = _among(options, procedure.options)
    seconds = _printing_seconds(samples.names) + procedures.seconds(samples, name, **own)
    costs.require_affordable(Cost(seconds, 0.0), limits, own)
    return seconds, lambda: procedures.compare(samples, name, **own)


def _reply(result: Comparison, format: str) -> Reply:
    if format == "json":
        return json_reply(result.to_dict())
    if format in PICTURES:
        return file_reply(result.image(format), PICTURES[format], f"{result.procedure}.{format}")
    return rendered(result.table(), format_named(format), result.procedure)


def _take_data(body: Options) -> Any:
    found = [name for name in SOURCES if name in body]
    if len(found) != 1:
        raise InputError(f"give the data under just one of {', '.join(SOURCES)}", "data")
    source = found[0]
    data = body.pop(source)
    if source == "means" and not {"se", "df"} & body.keys():
        body["se"] = None  # so that they are read as means, and refused for want of it
    if isinstance(data, str):
        return data.encode()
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


def _typed(name: str, value: Any) -> Any:
    if name in _FLAGS:
        truth = _TRUTH.get(str(value).lower())
        if truth is None:
            raise InputError(f"{name} must be true or false; got {shown(value)}", name)
        return truth
    if name in ("procedure", "format", *READER_OPTIONS) and not isinstance(value, str):
        if name == "sheet" and type(value) is int:
            return value
        raise InputError(f"{name} must be text; got {shown(value)}", name)
    return value


def _among(options: Options, names: Sequence[str]) -> Options:
    return {name: value for name, value in options.items() if name in names}


def _require_small_workbook(content: bytes) -> None:
    size = 0
    # What is not a sound archive is left to the reader, which says what is wrong with it.
    with contextlib.suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if size > UNPACKED_BYTES:
        message = f"the workbook unpacks to more than the limit of {UNPACKED_BYTES / 1e6:g} MB"
        raise HttpError(413, message, "data")


def _printing_seconds(names: Sequence[str]) -> float:
    """Of the pairs of these groups. It refuses those whose pairs would be too much to print."""
    if len(names) > GROUPS:
        raise HttpError(413, f"the data have {len(names):,} groups; the limit is {GROUPS}", "data")
    if len(longest := max(names, key=len)) > NAME_CHARACTERS:
        message = f"the name {shown(longest)} is past the limit of {NAME_CHARACTERS} characters"
        raise HttpError(413, message, "data")
    return costs.CELL_SECONDS * len(names) ** 2 / 2
