"""Comparisons of the data in a request's body."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from cvtables import procedures
from cvtables.procedures import Comparison, Procedure, procedure_named
from cvtables.procedures.from_estimates import MEANS_READER_OPTIONS, procedure_for_estimates
from cvtables.procedures.options import unknown_option
from cvtables.samples import READING_OPTIONS, Samples, Summaries, read_data, read_means
from cvtables.service import costs
from cvtables.service.exchange import HttpError, Reply, Request, Work, file_reply, json_reply
from cvtables.service.limits import GROUPS, NAME_CHARACTERS, Limits
from cvtables.service.tables import take_printing
from cvtables.service.uploads import PICTURES, Options, read_request
from cvtables.messages import shown, unknown_name
from cvtables.tables import FORMATS
from cvtables_generators.work import Cost

_PICTURE_SECONDS = 1.0


def compare(request: Request) -> Work:
    data, options = read_request(request)
    format = options.get("format", "json")
    if format in PICTURES:
        del options["format"]
        seconds, compared = prepared(data, options, request.limits)

        def drawn() -> Reply:
            result = compared()
            return file_reply(result.image(format), PICTURES[format], f"{result.procedure}.{format}")

        return Work(seconds + _PICTURE_SECONDS, drawn)
    if format not in FORMATS:
        raise unknown_name("format", format, (*FORMATS, *PICTURES), "format")
    printed = take_printing(options, _procedure(options).name)
    seconds, compared = prepared(data, options, request.limits)
    if format == "json":
        return Work(seconds, lambda: json_reply(compared().to_dict()))
    return Work(seconds, lambda: printed(compared().table()))


def prepared(data: Any, options: Options, limits: Limits) -> tuple[float, Callable[[], Comparison]]:
    """Read the data. Gives the seconds that the comparison will take, and what makes it."""
    procedure = _procedure(options)
    name, own = procedure.name, _among(options, procedure.options)
    if "se" in options or "df" in options:
        procedure_for_estimates(name)
        reading = _reading(options, procedure, (*MEANS_READER_OPTIONS, "order", "se", "df"))
        names, means = read_means(data, **_among(reading, MEANS_READER_OPTIONS))
        # Bare means take as long as summaries. Unequal standard errors are like unequal sizes.
        unequal = isinstance(options.get("se"), list) or "," in str(options.get("se"))
        sizes = 2 + np.arange(len(names)) * unequal
        like = Summaries(tuple(names), np.array(means), np.ones(len(names)), sizes)
        seconds = _seconds(like, name, own, limits)
        return seconds, lambda: procedures.compare_means(data, procedure=name, **reading, **own)
    if isinstance(data, Summaries):
        _reading(options, procedure, ())
    else:
        reading = _reading(options, procedure, READING_OPTIONS)
        data = read_data(data, **reading | ({"blocked": True} if procedure.needs_blocks else {}))
    return _seconds(data, name, own, limits), lambda: procedures.compare(data, name, **own)


def _procedure(options: Options) -> Procedure:
    return procedure_named(options.get("procedure", "tukey"))


def _reading(options: Options, procedure: Procedure, names: Collection[str]) -> Options:
    """The options that have these `names`. Any other must be the procedure's."""
    known: Sequence[str] = ("procedure", *procedure.options, *names)
    for name, value in options.items():
        if name not in known and value is not False:
            raise unknown_option(procedure.name, name, known)
    return _among(options, names)


def _among(options: Options, names: Collection[str]) -> Options:
    return {name: value for name, value in options.items() if name in names}


def _seconds(data: Samples | Summaries, procedure: str, own: Options, limits: Limits) -> float:
    """Of comparing the groups and printing their pairs. It refuses what is past a limit."""
    names = data.names
    if len(names) > GROUPS:
        raise HttpError(413, f"the data have {len(names):,} groups; the limit is {GROUPS}", "data")
    if len(longest := max(names, key=len)) > NAME_CHARACTERS:
        message = f"the name {shown(longest)} is past the limit of {NAME_CHARACTERS} characters"
        raise HttpError(413, message, "data")
    seconds = procedures.seconds(data, procedure, **own) + costs.CELL_SECONDS * len(names) ** 2 / 2
    costs.require_affordable(Cost(seconds, 0.0), limits, own)
    return seconds
