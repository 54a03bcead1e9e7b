"""The OpenAPI description. It follows from the routes, the families and the procedures."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from cvtables.families import FAMILIES
from cvtables.families.family import Family
from cvtables.families.grid import axis_parameters
from cvtables.families.parameters import REQUIRED, STATISTIC, Parameter
from cvtables.option import Option
from cvtables.results.single import json_fields
from cvtables.service import limits as stated
from cvtables.service.exchange import JSON_TYPE, Refusal, Route, Schema
from cvtables.service.limits import Limits
from cvtables.service.lookups import FORMAT, offered
from cvtables.service.tables import TABLE_OPTIONS
from cvtables.service.uploads import REQUEST_OPTIONS, SOURCES, SUMMARY_KEYS
from cvtables.version import __version__

_TEXT: Schema = {"type": "string"}
_NUMBER: Schema = {"anyOf": [{"type": "number"}, {"enum": ["inf", "-inf"]}]}
_KINDS: dict[str, Schema] = {
    "number": _NUMBER,
    "integer": {"type": "integer"},
    "flag": {"type": "boolean"},
    "switch": {"type": "boolean"},
    "list": {"type": "array", "items": _TEXT},
}


def description(routes: Iterable[Route], limits: Limits) -> Schema:
    """A route whose path has a name is described once for each family."""
    public = [route for route in routes if route.summary]
    results, schemas = _schemas([Refusal, *(route.result for route in public)])
    paths = {}
    for route in public:
        for family in FAMILIES.values() if "{name}" in route.path else [None]:
            query = route.query(*filter(None, [family])) if route.query else []
            if query is not None:
                path = route.path.format(name=family and family.name)
                operation = _operation(route, path, family, results) | {"parameters": query}
                paths[path] = {route.method.lower(): operation}
    summary = (
        "Critical values for multiple comparisons. Limits on one request: an estimated "
        f"{limits.seconds:g} s and {limits.bytes / 1e9:g} GB; a body of {stated.BODY_BYTES:,} "
        f"bytes; {stated.BATCH_ITEMS:,} items in a batch; {stated.TABLE_CELLS:,} cells in a table; "
        f"{stated.GROUPS} groups in a comparison."
    )
    return {
        "openapi": "3.1.0",
        "info": {"title": "cvtables", "version": __version__, "description": summary},
        "paths": paths,
        "components": {"schemas": schemas},
    }


def critical_query(family: Family) -> list[Schema]:
    return [_parameter(p, family) for p in (*offered(family).values(), FORMAT)]


def pvalue_query(family: Family) -> list[Schema] | None:
    parameters = (STATISTIC, *offered(family, pvalue=True).values(), FORMAT)
    return [_parameter(p, family) for p in parameters] if family.tails else None


def table_query(family: Family) -> list[Schema]:
    axes = [_axis(parameter, family) for parameter in axis_parameters(family).values()]
    return axes + [_parameter(p, family) for p in family.options] + [*map(_option, TABLE_OPTIONS)]


def compare_query() -> list[Schema]:
    return [_option(option) for option in REQUEST_OPTIONS.values()]


def batch_body() -> Schema:
    item = {
        "type": "object",
        "description": "A family's parameters. With a statistic, the answer is its p-value.",
        "required": ["family"],
        "properties": {"family": {"enum": [*FAMILIES]}, "statistic": _NUMBER},
    }
    items = {"type": "array", "items": item, "maxItems": stated.BATCH_ITEMS}
    example = [{"family": "studentized-range", "alpha": 0.05, "k": 4, "df": 36}]
    return {JSON_TYPE: {"schema": items, "example": example}}


def compare_body() -> Schema:
    sources = {name: {"description": about} for name, about in (SOURCES | SUMMARY_KEYS).items()}
    options = {option["name"]: option["schema"] for option in compare_query()}
    example = {"groups": {"a": [1, 2, 3], "b": [4, 6, 8]}, "procedure": "tukey"}
    schema = {"type": "object", "properties": sources | options}
    files: Schema = {"text/csv": {}, "application/octet-stream": {}}
    return {JSON_TYPE: {"schema": schema, "example": example}, **files}


def _schemas(types: Sequence[Any]) -> tuple[dict[Any, Schema], Schema]:
    """The schema of each type, and the named schemas that those refer to."""
    from pydantic import TypeAdapter
    from pydantic.json_schema import GenerateJsonSchema

    class AsWritten(GenerateJsonSchema):
        """Infinity is written as text, and no field is ever left out."""

        def dataclass_schema(self, schema: Any) -> Schema:
            written = [field.name for field in json_fields(schema["cls"])]
            described = super().dataclass_schema(schema)
            properties = {name: described["properties"][name] for name in written}
            return described | {"properties": properties, "required": written}

        def float_schema(self, schema: Any) -> Schema:
            return dict(_NUMBER)

        def field_is_required(self, field: Any, total: bool) -> bool:
            return True

    each, named = TypeAdapter.json_schemas(
        [(kind, "serialization", TypeAdapter(kind)) for kind in types],
        ref_template="#/components/schemas/{model}",
        schema_generator=AsWritten,
    )
    return {kind: schema for (kind, _), schema in each.items()}, named["$defs"]


def _operation(route: Route, path: str, family: Family | None, results: Any) -> Schema:
    answer: Schema = {media_type: {} for media_type in route.media_types}
    answer[JSON_TYPE] = {"schema": results[route.result]}
    error = {JSON_TYPE: {"schema": results[Refusal]}}
    operation: Schema = {
        "operationId": re.sub(r"\W", "_", path.removeprefix("/v1")[1:]),
        "summary": route.summary,
        "responses": {
            "200": {"description": "The answer", "content": answer},
            "4XX": {"description": "Bad input, or past a limit", "content": error},
            "503": {"description": "Busy: try again after Retry-After seconds", "content": error},
        },
    }
    if route.failing:
        operation["responses"]["503"] = {"description": route.failing, "content": answer}
    if family:
        about = f"{family.title}. {family.definition} Scale: {family.scale}."
        operation |= {"tags": [family.name], "description": about}
    if route.body:
        operation["requestBody"] = {"required": True, "content": route.body()}
    return operation


def _parameter(parameter: Parameter, family: Family) -> Schema:
    described = _query(parameter, f"{parameter.description}: {parameter.expected}")
    if parameter.default not in (REQUIRED, None):
        described["schema"]["default"] = parameter.default
    replaceable = family.shorthand and family.shorthand.replaces == parameter.name
    example = parameter.read(parameter.example) if parameter.broadcasts else parameter.example
    required = parameter.default is REQUIRED and not replaceable
    return described | {"required": required, "example": example}


def _axis(parameter: Parameter, family: Family) -> Schema:
    form = "5,5,5;4,5,6" if parameter.kind == "sizes" else "2..10,12"
    usual = family.layout.defaults.get(parameter.name)
    about = f"{parameter.description}: one or several, as {form}"
    return _query(parameter, f"{about}; {usual} by default" if usual else about) | {"schema": _TEXT}


def _option(option: Option) -> Schema:
    return _query(option, option.description)


def _query(declared: Parameter | Option, about: str) -> Schema:
    choices = {"enum": list(declared.choices)} if declared.kind == "choice" else {}
    schema = _KINDS.get(declared.kind, _TEXT) | choices
    return {"name": declared.name, "in": "query", "description": about, "schema": schema}
