"""A family's table, in any format."""

import math
from collections.abc import Mapping
from typing import Any

from cvtables.errors import InputError
from cvtables.families.family import Family
from cvtables.families.grid import Grid, grid, read_axes, table_parameters
from cvtables.option import Option
from cvtables.service import costs
from cvtables.service.exchange import Reply, Request, Work, file_reply
from cvtables.service.limits import TABLE_CELLS
from cvtables.service.lookups import served_family
from cvtables.service.parsing import read_query
from cvtables.tables import FORMATS, Format, Table, format_named, grid_table
from cvtables.tables.layouts import DIGITS

TABLE_OPTIONS = (
    Option("format", "the format of the table; json by default", "choice", choices=(*FORMATS,)),
    Option(DIGITS.name, DIGITS.description, "integer"),
)
_MOST_SIZES = 500_000  # in all the designs of a table; each is checked before any is costed


def table(request: Request) -> Work:
    family, given = served_family(request.name), read_query(request.query, repeatable=["sizes"])
    format = format_named(given.pop("format", "json"))
    digits = DIGITS.read(given.pop("digits")) if "digits" in given else None
    if "sizes" in given:
        given["sizes"] = ";".join(given["sizes"])
    cells = _bounded_grid(family, given)
    seconds = costs.total_seconds(family, cells.cells.values(), request.limits)
    return Work(seconds, lambda: rendered(grid_table(cells, digits=digits), format, family.name))


def rendered(table: Table, format: Format, name: str) -> Reply:
    return file_reply(format.render(table), format.media_type, name + format.endings[0])


def _bounded_grid(family: Family, given: Mapping[str, Any]) -> Grid:
    family.refuse_unknown(given, table_parameters(family))
    axes = read_axes(family, given)
    groups = axes["k"] if "n" in axes else [len(sizes) for sizes in axes.get("sizes", ())]
    count = math.prod(map(len, axes.values()))
    if groups and count <= TABLE_CELLS and count * sum(groups) / len(groups) > _MOST_SIZES:
        raise InputError(f"the cells of this table have more than {_MOST_SIZES:,} groups in all")
    return grid(family, given, TABLE_CELLS)
