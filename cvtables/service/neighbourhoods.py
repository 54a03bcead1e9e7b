"""The part of a family's table that lies around one cell, as far as it comes cheaply."""

from collections.abc import Iterator, Mapping
from typing import Any

from cvtables.errors import InputError
from cvtables.families.family import Family
from cvtables.families.grid import Grid, axis_parameters, grid
from cvtables.families.parameters import Arguments
from cvtables.service import costs
from cvtables.service.limits import Limits

_REACHES = ((5, 3), (3, 2), (2, 1), (1, 1))  # rows and columns on either side, best first
_LEVELS = (0.1, 0.05, 0.025, 0.01)
_EXTRA_SECONDS = 3.0

Point = dict[str, Any]


def point_of(family: Family, cell: Arguments) -> Point:
    """A cell's place on the axes of a table, where equal groups go by k and n."""
    axes = axis_parameters(family)
    point = {name: cell[name] for name in axes if cell.get(name) is not None}
    if "n" in axes and len(set(cell["sizes"])) == 1:
        sizes = point.pop("sizes")
        return point | {"k": len(sizes), "n": sizes[0]}
    return {name: x for name, x in point.items() if name != "k" or "sizes" not in point}


def around(family: Family, cell: Arguments, limits: Limits) -> tuple[Grid, float]:
    """The widest table that adds little to the cost of the cell itself, and its seconds."""
    point = point_of(family, cell)
    options = {option.name: cell[option.name] for option in family.options}
    alone = {name: [value] for name, value in point.items()}
    own = costs.total_seconds(family, [cell], limits)
    budget = Limits(min(own + _EXTRA_SECONDS, limits.seconds), limits.bytes)
    for axes in _windows(family, point):
        try:
            cells = grid(family, alone | axes | options)
            return cells, costs.total_seconds(family, cells.cells.values(), budget)
        except InputError:  # too dear, or past the edge of what the family can do
            continue
    return grid(family, alone | options), own


def as_query(arguments: Mapping[str, Any]) -> dict[str, str]:
    return {name: _written(value) for name, value in arguments.items() if value is not None}


def axes_query(cells: Grid) -> dict[str, str]:
    """The query that asks /v1/table for this grid."""
    axes = {
        name: (";" if name == "sizes" else ",").join(map(_written, values))
        for name, values in cells.axes.items()
    }
    return axes | as_query(cells.options)


def _windows(family: Family, point: Point) -> Iterator[dict[str, list[Any]]]:
    """Levels run across where each design has a law of its own to be found."""
    rows, columns = family.layout.rows, family.layout.columns
    if not family.discrete and columns in point:
        for down, across in _REACHES:
            yield {
                rows: _near(family, rows, point[rows], down, down),
                columns: _near(family, columns, point[columns], across, across),
            }
        return
    level = family.level.name
    levels = {level: sorted({*_LEVELS, point[level]}, reverse=True)}
    rows = rows if rows in point else "sizes"
    # Smaller designs are the cheaper, and the likelier to be stored.
    for before, after in ((4, 4), (4, 2), (4, 1), (4, 0), (1, 1), (1, 0), (0, 0)):
        yield levels | {rows: _near(family, rows, point[rows], before, after)}


def _near(family: Family, name: str, value: Any, before: int, after: int) -> list[Any]:
    """A continuous family's values cost alike, so those wanting on one side come on the other."""
    parameter = axis_parameters(family)[name]
    steps = range(-before - after, before + after + 1)
    if parameter.kind == "sizes":
        line = [(*value[:-1], value[-1] + step) for step in steps]
    elif parameter.kind == "integer":
        least = min(value, 2) if family.discrete else 1  # groups of one make an empty row
        line = [value + step for step in steps if value + step >= least]
    else:
        line = sorted({*parameter.read_axis(family.layout.defaults[name]), value})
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
