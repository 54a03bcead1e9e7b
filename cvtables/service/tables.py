"""A family's table, in any format."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from cvtables.errors import InputError
from cvtables.families.family import Family
from cvtables.families.grid import Grid, grid, read_axes, table_parameters
from cvtables.option import Option
from cvtables.service import costs
from cvtables.service.exchange import Reply, Request, Work, file_reply
from cvtables.service.limits import TABLE_CELLS
from cvtables.service.lookups import served_family
from cvtables.service.parsing import read_query, with_truths
from cvtables.tables import FORMATS, PrintOptions, Table, format_named, grid_table
from cvtables.tables.layouts import DIGITS

PRINT_OPTIONS = (
    Option("caption", "your own title for the table", "text"),
    Option("label", "a name to refer to the table by, such as tab:q", "text"),
    Option("notes", "whether to print the notes", "switch"),
    Option("standalone", "whether LaTeX or HTML is a whole document, and not a fragment", "switch"),
)
TABLE_OPTIONS = (
    Option("format", "the format of the table; json by default", "choice", choices=(*FORMATS,)),
    Option(DIGITS.name, DIGITS.description, "integer"),
    *PRINT_OPTIONS,
)
_MOST_SIZES = 500_000  # in all the designs of a table; each is checked before any is estimated


def table(request: Request) -> Work:
    family = served_family(request.name)
    given = with_truths(read_query(request.query, repeatable=["sizes"]), TABLE_OPTIONS)
    family.refuse_unknown(given, table_parameters(family) | {o.name: o for o in TABLE_OPTIONS})
    printed = take_printing(given, family.name)
    digits = DIGITS.read(given.pop("digits")) if "digits" in given else None
    if "sizes" in given:
        given["sizes"] = ";".join(given["sizes"])
    cells = _bounded_grid(family, given)
    seconds = costs.total_seconds(family, cells.cells.values(), request.limits)
    return Work(seconds, lambda: printed(grid_table(cells, digits=digits)))


def take_printing(given: dict[str, Any], name: str) -> Callable[[Table], Reply]:
    """Take the format and its options out of `given`. Gives what prints a table in that way."""
    format = format_named(given.pop("format", "json"))
    options = PrintOptions(**{o.name: given.pop(o.name) for o in PRINT_OPTIONS if o.name in given})
    file = name + format.endings[0]
    return lambda table: file_reply(format.render(table, options), format.media_type, file)


def _bounded_grid(family: Family, given: Mapping[str, Any]) -> Grid:
    axes = read_axes(family, given)
    groups = [len(sizes) for sizes in axes.get("sizes", ())]
    groups = groups or list(axes.get("k", ()) if family.shorthand else ())
    count = math.prod(map(len, axes.values()))
    if groups and count <= TABLE_CELLS and count * sum(groups) / len(groups) > _MOST_SIZES:
        raise InputError(f"the cells of this table have more than {_MOST_SIZES:,} groups in all")
    return grid(family, given, TABLE_CELLS)
