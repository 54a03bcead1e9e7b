"""Comparisons of the data in a request's body."""

from collections.abc import Callable, Sequence
from typing import Any

from cvtables import procedures
from cvtables.errors import InputError
from cvtables.messages import shown, unknown_name
from cvtables.procedures import READER_OPTIONS, Comparison, procedure_named
from cvtables.procedures.from_estimates import MEANS_READER_OPTIONS
from cvtables.samples import read_data, read_means
from cvtables.service import costs
from cvtables.service.exchange import HttpError, Reply, Request, Work, file_reply, json_reply
from cvtables.service.limits import GROUPS, NAME_CHARACTERS, Limits
from cvtables.service.tables import take_printing
from cvtables.service.uploads import PICTURES, Options, read_request
from cvtables.tables import FORMATS
from cvtables_generators.work import Cost

_MEAN_SECONDS = 0.01  # for each mean, in the dearest procedure
_PICTURE_SECONDS = 1.0


def compare(request: Request) -> Work:
    data, options = read_request(request)
    format = options.pop("format", "json")
    if format not in (*FORMATS, *PICTURES):
        raise unknown_name("format", format, (*FORMATS, *PICTURES), "format")
    seconds, result = costed(data, options, request.limits)
    return Work(seconds + _PICTURE_SECONDS * (format in PICTURES), lambda: _reply(result(), format))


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
    samples = read_data(data, blocked=blocked, **reading)
    own = _among(options, procedure.options)
    seconds = _printing_seconds(samples.names) + procedures.seconds(samples, name, **own)
    costs.require_affordable(Cost(seconds, 0.0), limits, own)
    return seconds, lambda: procedures.compare(samples, name, **own)


def _reply(result: Comparison, format: str) -> Reply:
    if format == "json":
        return json_reply(result.to_dict())
    if format in PICTURES:
        return file_reply(result.image(format), PICTURES[format], f"{result.procedure}.{format}")
    return take_printing({"format": format}, result.procedure)(result.table())


def _among(options: Options, names: Sequence[str]) -> Options:
    return {name: value for name, value in options.items() if name in names}


def _printing_seconds(names: Sequence[str]) -> float:
    """Of the pairs of these groups. It refuses those whose pairs would be too much to print."""
    if len(names) > GROUPS:
        raise HttpError(413, f"the data have {len(names):,} groups; the limit is {GROUPS}", "data")
    if len(longest := max(names, key=len)) > NAME_CHARACTERS:
        message = f"the name {shown(longest)} is past the limit of {NAME_CHARACTERS} characters"
        raise HttpError(413, message, "data")
    return costs.CELL_SECONDS * len(names) ** 2 / 2
