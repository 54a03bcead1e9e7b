"""The table of routes, which drives the server, its workers and the OpenAPI description."""

import dataclasses
from typing import Any

from cvtables.families import FAMILIES
from cvtables.procedures import PROCEDURES, QUESTIONS, Comparison, Question
from cvtables.results import CriticalValue, PValue
from cvtables.results.single import json_fields
from cvtables.service import comparisons, lookups, openapi, page, snapshot, tables
from cvtables.service.exchange import Refusal, Reply, Request, Route, Work, json_reply
from cvtables.service.uploads import PICTURES
from cvtables.tables import FORMATS

_TABLE_TYPES = [format.media_type for format in FORMATS.values()]
_Objects = list[dict[str, Any]]
# A result keeps the observations for its plots, but they are not in its JSON. Notes are text.
_ComparisonJson = dataclasses.make_dataclass(
    "Comparison",
    [(f.name, list[str] if f.name == "notes" else f.type) for f in json_fields(Comparison)],
    namespace={"__doc__": "The result of a multiple-comparison procedure."},
)


def _families(request: Request) -> Reply:
    return json_reply([family.description() for family in FAMILIES.values()])


def _procedures(request: Request) -> Reply:
    return json_reply([procedure.description() for procedure in PROCEDURES.values()])


def _questions(request: Request) -> Reply:
    return json_reply(QUESTIONS)


def _description(request: Request) -> Work:
    return Work(0, lambda: json_reply(openapi.description(ROUTES, request.limits)))


ROUTES = [
    Route(
        "GET",
        "/v1/critical/{name}",
        "A critical value",
        at_once=lookups.stored_critical,
        work=lookups.critical,
        result=CriticalValue,
        media_types=["text/plain"],
        query=openapi.critical_query,
    ),
    Route(
        "GET",
        "/v1/pvalue/{name}",
        "A p-value",
        work=lookups.pvalue,
        result=PValue,
        media_types=["text/plain"],
        query=openapi.pvalue_query,
    ),
    Route(
        "GET",
        "/v1/table/{name}",
        "A table",
        work=tables.table,
        result=_Objects,
        media_types=_TABLE_TYPES,
        query=openapi.table_query,
    ),
    Route(
        "POST",
        "/v1/batch",
        "Many critical values and p-values at once",
        work=lookups.batch,
        result=list[CriticalValue | PValue | Refusal],
        body=openapi.batch_body,
    ),
    Route(
        "POST",
        "/v1/compare",
        "Which groups differ",
        work=comparisons.compare,
        result=_ComparisonJson,
        media_types=[*_TABLE_TYPES, *PICTURES.values()],
        query=openapi.compare_query,
        body=openapi.compare_body,
    ),
    Route("GET", "/v1/families", "The families", at_once=_families, result=_Objects),
    Route("GET", "/v1/procedures", "The procedures", at_once=_procedures, result=_Objects),
    Route("GET", "/v1/questions", "What each procedure is for", _questions, result=list[Question]),
    Route(
        "GET",
        "/healthz",
        "The state of the server",
        snapshot.health,
        result=snapshot.Health,
        failing="The server has lost its store",
    ),
    Route("GET", "/openapi.json", "This description", work=_description),
    Route("GET", "/", at_once=page.static_file),
    Route("GET", "/static/{name}", at_once=page.static_file),
    Route("GET", "/page/setup", at_once=page.setup),
    Route("GET", "/page/value/{name}", at_once=page.stored_value, work=page.value),
    Route("GET", "/page/pvalue/{name}", work=page.pvalue),
    Route("GET", "/page/distribution/{name}", work=page.distribution),
    Route("GET", "/page/table/{name}", work=page.table),
    Route("POST", "/page/compare", work=page.comparison),
]
