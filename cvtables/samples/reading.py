"""Reads observations from any source."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cvtables.errors import DataError
from cvtables.samples.cells import quoted
from cvtables.samples.columns import Table
from cvtables.samples.decimals import decimal_mark
from cvtables.samples.files import FileOptions, from_file, is_file
from cvtables.samples.grouping import from_long, from_wide
from cvtables.samples.layouts import Request, arrange
from cvtables.samples.long_form import Long
from cvtables.samples.objects import from_frame, from_mapping, is_frame, is_series, numbered
from cvtables.samples.observations import Samples, Summaries
from cvtables.samples.roles import Role, role_of
from cvtables.samples.wide_form import Wide, names_subjects, wide_of


def read_samples(
    source: Any,
    *,
    value: str | None = None,
    group: str | None = None,
    block: str | None = None,
    blocked: bool = False,
    layout: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> Samples:
    """The observations in `source`, or a `DataError` that says why they cannot be read.

    `source` is a path, a file's content as bytes (CSV, TSV or xlsx), an open file, a pandas or
    polars frame, a mapping of groups or of columns, or a sequence of groups. Only a str or a
    PathLike is ever taken as a path.

    `value`, `group` and `block` name columns, `layout` is "long" or "wide", `decimal` is "." or
    ",", and `header` says whether a file has one; each is detected where it is None. `blocked`
    asks for blocks even if `block` is not given.
    """
    request = Request(value, group, block, blocked or block is not None, layout)
    _check(request)
    decimal = decimal_mark(decimal)
    if is_file(source):
        options = FileOptions(sheet, encoding, header)
        table = from_file(source, options, (value, group, block), layout)
        plan = arrange(table, request)
    elif is_frame(source):
        table = from_frame(source)
        plan = arrange(table, request)
    else:
        table = _table_of_lists(source)
        plan = _arrange_lists(table, request)
    if isinstance(plan, Long):
        return from_long(table, plan, decimal)
    return from_wide(table, plan, request.blocked, decimal)


def _check(request: Request) -> None:
    if request.layout not in (None, "long", "wide"):
        raise DataError(f"--layout is long or wide, not {quoted(str(request.layout))}", "data")
    if request.layout == "wide" and (request.value, request.group) != (None, None):
        raise DataError("--value and --group are for the long layout, not --layout wide", "data")


def _table_of_lists(source: Any) -> Table:
    if isinstance(source, Mapping):
        return from_mapping(source)
    if not is_series(source):
        raise DataError(
            f"cannot read data from a {type(source).__name__}; give a path, a data frame, a "
            "mapping of names to values or a list of groups",
            "data",
        )
    table = from_mapping(numbered(source))
    if getattr(source, "ndim", 1) == 2:
        return replace(table, notes=("Took each row of the array as a group.",))
    return table


def _arrange_lists(table: Table, request: Request) -> Long | Wide:
    """A mapping's keys are groups, unless options or the keys themselves say they are columns."""
    named = (request.value, request.group) != (None, None)
    if named or request.layout == "long" or (request.layout is None and _has_group_key(table)):
        lengths = {len(column) for column in table.columns}
        if len(lengths) > 1:
            message = f"the columns differ in length, from {min(lengths)} to {max(lengths)}"
            raise DataError(message, "data")
        return arrange(table, replace(request, layout="long"))
    block = table.find(request.block, "block")
    groups = [column for column in table.columns if column is not block]
    labels = [column for column in groups if len(groups) > 2 and names_subjects(column)]
    return wide_of(groups, labels, block, request.blocked)


def _has_group_key(table: Table) -> bool:
    roles = [role_of(column.name) for column in table.columns]
    return any(
        role in (Role.GROUP, Role.FACTOR)
        and (Role.VALUE in roles or (column.text_count > 0 and not column.is_numeric))
        for role, column in zip(roles, table.columns, strict=True)
    )


def read_data(source: Any, **options: Any) -> Samples | Summaries:
    """The observations or the summaries in `source`; see `READING_OPTIONS`."""
    given = {name: value for name, value in options.items() if value not in (None, (), [])}
    if isinstance(given.get("group"), list | tuple) and len(given["group"]) == 1:
        given["group"] = given["group"][0]
    if not given.get("drop_incomplete"):
        given.pop("drop_incomplete", None)
    return read_samples(source, **given)
