"""Comparisons of the data in a request's body."""

from collections.abc import Callable, Collection
from typing import Any

from cvtables.errors import InputError
from cvtables.messages import option, shown, unknown_name
from cvtables.procedures import Comparison, Procedure, procedure_named
from cvtables.procedures.comparing import compare_groups, forecast_groups
from cvtables.procedures.inputs.means import MEANS_READER_OPTIONS, labelled_means
from cvtables.procedures.inputs.observations import read_for
from cvtables.procedures.options import unknown_option
from cvtables.procedures.steps.arrange import Labelled
from cvtables.reports import plots
from cvtables.reports.table import PARTS
from cvtables.samples import READING_OPTIONS
from cvtables.service import costs
from cvtables.service.exchange import HttpError, Reply, Request, Work, file_reply, json_reply
from cvtables.service.limits import GROUPS, NAME_CHARACTERS, Limits
from cvtables.service.tables import take_printing
from cvtables.service.uploads import PICTURES, Options, read_request
from cvtables.tables import FORMATS
from cvtables_generators.work import Cost

_PICTURE_SECONDS = 1.0


def compare(request: Request) -> Work:
    data, options = read_request(request)
    format, name = options.get("format", "json"), _procedure(options).name
    if format not in (*FORMATS, *PICTURES):
        raise unknown_name("format", format, (*FORMATS, *PICTURES), "format")
    reply = _picture(options, name) if format in PICTURES else _table(options, name)
    seconds, compared = prepared(data, options, request.limits)
    return Work(seconds + _PICTURE_SECONDS * (format in PICTURES), lambda: reply(compared()))


def prepared(data: Any, options: Options, limits: Limits) -> tuple[float, Callable[[], Comparison]]:
    """Read the data. Gives the seconds that the comparison will take, and what makes it."""
    procedure = _procedure(options)
    own = _among(options, procedure.options)
    labelled: Labelled
    if "se" in options or "df" in options:
        reading = _reading(options, procedure, (*MEANS_READER_OPTIONS, "order", "se", "df"))
        labelled = labelled_means(data, reading.get("se"), reading.get("df"), reading)
    else:
        reading = _reading(options, procedure, READING_OPTIONS)
        labelled = read_for(procedure, data, reading)
    seconds = _seconds(labelled, procedure, own, limits)
    return seconds, lambda: compare_groups(procedure, labelled, own)


def _picture(options: Options, name: str) -> Callable[[Comparison], Reply]:
    """Takes the options of a plot out of `options`, and gives what draws it."""
    format, kind = options.pop("format"), plots.kind_named(options.pop("kind", None))
    file = f"{name}.{format}"
    return lambda result: file_reply(plots.image(result, format, kind), PICTURES[format], file)


def _table(options: Options, name: str) -> Callable[[Comparison], Reply]:
    """Takes the options of printing out of `options`, and gives what prints a result."""
    if "kind" in options:
        raise InputError(f"kind is for a plot; add {option('format', 'svg')}", "kind")
    part, as_json = options.pop("table", None), options.get("format", "json") == "json"
    if part not in (None, *PARTS):
        raise unknown_name("part of a result", part, PARTS, "table")
    printed = take_printing(options, name)
    if as_json and part is None:
        return lambda result: json_reply(result.to_dict())
    return lambda result: printed(result.table(part))


def _procedure(options: Options) -> Procedure:
    return procedure_named(options.get("procedure", "tukey"))


def _reading(options: Options, procedure: Procedure, names: Collection[str]) -> Options:
    """The options that have these `names`. Any other must be the procedure's."""
    known = ("procedure", *procedure.options, *names)
    for name, value in options.items():
        if name not in known and value is not False:
            raise unknown_option(procedure.name, name, known)
    return _among(options, names)


def _among(options: Options, names: Collection[str]) -> Options:
    return {name: value for name, value in options.items() if name in names}


def _seconds(data: Labelled, procedure: Procedure, own: Options, limits: Limits) -> float:
    """Of comparing the groups and printing their pairs. It refuses what is past a limit."""
    names = data.names
    if len(names) > GROUPS:
        raise HttpError(413, f"the data have {len(names):,} groups; the limit is {GROUPS}", "data")
    if len(longest := max(names, key=len)) > NAME_CHARACTERS:
        message = f"the name {shown(longest)} is past the limit of {NAME_CHARACTERS} characters"
        raise HttpError(413, message, "data")
    seconds = forecast_groups(procedure, data, own) + costs.CELL_SECONDS * len(names) ** 2 / 2
    costs.require_affordable(Cost(seconds, 0.0), limits, own)
    return seconds
