"""What the web page asks for. Numbers are worded here, so that the page rounds none itself."""

import functools
from pathlib import Path
from typing import Any

from cvtables.errors import InputError
from cvtables.families import FAMILIES
from cvtables.families.family import Family
from cvtables.families.grid import Grid
from cvtables.families.normal import outliers
from cvtables.families.parameters import Arguments
from cvtables.procedures import PROCEDURES, QUESTIONS
from cvtables.reports import plots
from cvtables.results import CriticalValue, PValue
from cvtables.samples import READING_OPTIONS
from cvtables.service import comparisons, costs, distributions, neighbourhoods
from cvtables.service.exchange import HttpError, Reply, Request, Work, json_reply
from cvtables.service.limits import BODY_BYTES
from cvtables.service.lookups import Question, critical_question, pvalue_question, served_family
from cvtables.service.parsing import read_query
from cvtables.service.uploads import MEANS_OPTIONS, PICTURES, read_request
from cvtables.tables import FORMATS, Table, grid_table
from cvtables.version import __version__
from cvtables.wording import describe_critical, describe_pvalue, rounding_note

_HEADERS = {
    "cache-control": "no-cache",
    "content-security-policy": "default-src 'self'; img-src 'self' blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
}
# Not from the platform's table, which on Windows may call a script plain text.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".csv": "text/csv",
}


def static_file(request: Request) -> Reply:
    reply = _static_files().get(request.name or "index.html")
    if reply is None:
        raise HttpError(404, "no such file")
    return reply


@functools.cache
def _static_files() -> dict[str, Reply]:
    """They are read all at once, so that no request ever names a path."""
    return {
        path.name: Reply(path.read_bytes(), media_type, headers=_HEADERS)
        for path in (Path(__file__).parent / "static").iterdir()
        if (media_type := _MEDIA_TYPES.get(path.suffix))
    }


def setup(request: Request) -> Reply:
    """The declarations from which the page makes its menus and forms."""
    declarations = {
        "families": [_family_form(family) for family in FAMILIES.values()],
        "procedures": [procedure.description() for procedure in PROCEDURES.values()],
        "questions": QUESTIONS,
        "reading_options": [*READING_OPTIONS.values(), *MEANS_OPTIONS],
        "formats": {name: format.endings[0] for name, format in FORMATS.items()},
        "pictures": {name: f".{name}" for name in PICTURES},
        "body_bytes": BODY_BYTES,
        "version": __version__,
    }
    return json_reply(declarations, headers=_HEADERS)


def stored_value(request: Request) -> Reply | None:
    family, cell, _ = question = _question(request)
    return _worded(question) if costs.stored_value(family, cell) else None


def value(request: Request) -> Work:
    return _lookup(request, _question(request))


def pvalue(request: Request) -> Work:
    """The page sends its whole form, of which a p-value takes only a part."""
    family, given = served_family(request.name), read_query(request.query)
    unused = family.critical_parameters.keys() - family.pvalue_parameters.keys()
    design = {name: text for name, text in given.items() if name not in unused}
    return _lookup(request, pvalue_question(family, design), given.get("statistic", ""))


def distribution(request: Request) -> Work:
    family, cell, _ = _question(request)
    if family.tails is None:
        raise family.lacks_pvalue()
    design = distributions.drawn_design(family, cell)
    seconds = costs.total_seconds(family, [cell, design], request.limits)
    return Work(seconds, lambda: json_reply(distributions.picture(family, cell, design)))


def table(request: Request) -> Work:
    family, cell, _ = _question(request)
    cells, seconds = neighbourhoods.around(family, cell, request.limits)

    def run() -> Reply:
        try:
            return json_reply(_marked(cells, cell))
        except InputError:  # the draws may be too few for a neighbour's level
            return json_reply(_marked(neighbourhoods.grid_at(family, cell, {}), cell))

    return Work(seconds, run)


def comparison(request: Request) -> Work:
    seconds, compare = comparisons.prepared(*read_request(request), request.limits)

    def run() -> Reply:
        result = compare()
        kinds = {kind: plots.KINDS[kind] for kind in plots.kinds_for(result)}
        return json_reply(result.to_dict() | {"html": _figure(result.table()), "plot_kinds": kinds})

    return Work(seconds, run)


def _family_form(family: Family) -> dict[str, Any]:
    level = {family.level.name: family.level.example}
    example = level | neighbourhoods.as_query(family.example)
    return family.description() | {"example": example, "menu": _menu_heading(family)}


def _menu_heading(family: Family) -> str:
    names = {parameter.name for parameter in family.design}
    if family.discrete:
        return "Ranks: independent groups" if "sizes" in names else "Ranks: pairs and blocks"
    if family in outliers.FAMILIES:
        return "Outliers and laboratories"
    if all(name.startswith("df") for name in names - {"sides"}):
        return "Common distributions"
    return "Means: studentized ranges" if family.is_range else "Means and variances"


def _question(request: Request) -> Question:
    return critical_question(served_family(request.name), read_query(request.query))


def _lookup(request: Request, question: Question, typed: str = "") -> Work:
    seconds = costs.total_seconds(question.family, [question.cell], request.limits)
    return Work(seconds, lambda: _worded(question, typed))


def _worded(question: Question, typed: str = "") -> Reply:
    """`typed` is the statistic as the user wrote it, which may have been rounded up."""
    result = question.answer()
    if isinstance(result, PValue):
        return json_reply({"lines": describe_pvalue(result) + rounding_note(typed, result)})
    arguments = neighbourhoods.as_query(question.cell)
    return json_reply({"lines": _critical_lines(question.family, result), "cell": arguments})


def _critical_lines(family: Family, result: CriticalValue) -> list[str]:
    lines = describe_critical(family.symbol, result, family.small_rejects)
    if result.size is not None and result.method in ("integration", "closed-form"):
        # Stepwise and adjusted values hold alpha for the whole procedure, not for one statistic.
        lines.insert(1, f"level {result.size:g}")
    return lines


def _marked(cells: Grid, cell: Arguments) -> dict[str, Any]:
    """The table, the record to mark in it, the query for each record, and that for the whole."""
    return {
        "html": _figure(grid_table(cells)),
        "marked": neighbourhoods.place_of(cells, cell),
        "records": [neighbourhoods.as_query(each) for each in cells.cells.values()],
        "query": neighbourhoods.axes_query(cells),
    }


def _figure(table: Table) -> str:
    """Without the fragment's styles: the page has its own, and its policy forbids inline ones."""
    fragment = table.html_fragment()
    return fragment[fragment.index("<figure") : fragment.rindex("</div>")]
