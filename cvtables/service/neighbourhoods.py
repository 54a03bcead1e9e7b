"""The part of a family's table that lies around one cell, as far as it is quick to compute."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from cvtables.errors import InputError
from cvtables.families.family import Family
from cvtables.families.grid import Grid, axis_parameters, grid
from cvtables.families.parameters import Arguments
from cvtables.service import costs
from cvtables.service.limits import Limits

_WINDOWS = ((5, 3), (3, 2), (2, 1), (1, 1))  # rows and columns on either side, the widest first
_LEVELS = (0.1, 0.05, 0.025, 0.01)
_EXTRA_SECONDS = 3.0

Point = dict[str, Any]
"""A cell's place on the axes of a table."""


def point_of(family: Family, cell: Arguments) -> Point:
    """Sizes go by the family's shorthand where that can spell them, as k and n do equal ones."""
    axes = axis_parameters(family)
    point = {name: cell[name] for name in axes if cell.get(name) is not None}
    settled = {other for name, value in point.items() for other in axes[name].settles(value)}
    settled |= {"k"} if "sizes" in point else set()
    point = {name: value for name, value in point.items() if name not in settled}
    if shorthand := family.shorthand:
        sizes = point[shorthand.replaces]
        numbers = {min(sizes), max(sizes), len(sizes)}
        choices = ([x for x in numbers if p.accept(x)] for p in shorthand.parameters)
        for values in itertools.product(*choices):
            if shorthand.combine(*values) == sizes:
                del point[shorthand.replaces]
                return point | dict(zip(shorthand.by_name, values, strict=True))
    return point


def around(family: Family, cell: Arguments, limits: Limits) -> tuple[Grid, float]:
    """The widest table that adds little to the time of the cell itself, and its seconds."""
    point = point_of(family, cell)
    own = costs.total_seconds(family, [cell], limits)
    budget = Limits(min(own + _EXTRA_SECONDS, limits.seconds), limits.bytes)
    for axes in _windows(family, point):
        try:
            cells = grid_at(family, cell, axes)
            return cells, costs.total_seconds(family, cells.cells.values(), budget)
        except InputError:  # too slow, or past the edge of what the family can do
            continue
    return grid_at(family, cell, {}), own


def grid_at(family: Family, cell: Arguments, axes: Mapping[str, list[Any]]) -> Grid:
    """The table that has these `axes`, and is otherwise as the cell is."""
    alone = {name: _written(value) for name, value in point_of(family, cell).items()}
    return grid(family, {**alone, **axes, **{p.name: cell[p.name] for p in family.options}})


def place_of(cells: Grid, cell: Arguments) -> int:
    """Which of the table's records is that of the cell."""
    point = point_of(cells.family, cell)
    key = tuple(point.get(name, values[0]) for name, values in cells.axes.items())
    return cells.keys.index(key)


def as_query(arguments: Mapping[str, Any]) -> dict[str, str]:
    return {name: _written(value) for name, value in arguments.items() if value is not None}


def axes_query(cells: Grid) -> dict[str, str]:
    """The query that asks /v1/table for this table."""
    axes = {
        name: (";" if name == "sizes" else ",").join(map(_written, values))
        for name, values in cells.axes.items()
    }
    return axes | as_query(cells.options)


def _windows(family: Family, point: Point) -> Iterator[dict[str, list[Any]]]:
    """The axes of the tables to try. Where a design is costly, the levels run across instead."""
    rows, columns, level = family.layout.rows, family.layout.columns, family.level.name
    if not family.discrete and columns in point and columns != level:
        for down, across in _WINDOWS:
            yield {
                rows: _near(family, rows, point[rows], down, down),
                columns: _near(family, columns, point[columns], across, across),
            }
        return
    levels = {level: sorted({*_LEVELS, point[level]}, reverse=True)}
    rows = rows if rows in point else "sizes"
    # Smaller designs are the quicker, and the likelier to be stored.
    for before, after in ((4, 4), (4, 2), (4, 1), (4, 0), (1, 1), (1, 0), (0, 0)):
        yield levels | {rows: _near(family, rows, point[rows], before, after)}


def _near(family: Family, name: str, value: Any, before: int, after: int) -> list[Any]:
    """The values on one axis. In a continuous family, any that lack on one side go on the other."""
    parameter = axis_parameters(family)[name]
    steps = range(-before - after, before + after + 1)
    if parameter.kind == "sizes":
        line = [(*value[:-1], value[-1] + step) for step in steps]
    elif parameter.kind == "integer":
        least = min(value, 2) if family.discrete else 1  # groups of one make an empty row
        line = [value + step for step in steps if value + step >= least]
    else:
        line = sorted({*parameter.read_axis(family.layout.defaults.get(name, value)), value})
    line = [item for item in line if parameter.accept(item) is not None]
    place = line.index(value)
    if family.discrete:
        return line[max(place - before, 0) : place + after + 1]
    start = max(min(place - before, len(line) - before - after - 1), 0)
    return line[start : start + before + after + 1]


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    return str(value).removesuffix(".0")
