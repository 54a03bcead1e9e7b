"""A family's table: which axes run down, which across, and which make panels."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cvtables.families import parameters
from cvtables.families.family import Family
from cvtables.families.grid import Grid, Key, axis_parameters, grid
from cvtables.families.matrix_parameters import Matrix
from cvtables.results import CriticalValue
from cvtables.tables.cells import Cell, Notation, exactly
from cvtables.tables.panels import Column, Panel
from cvtables.tables.table import Table
from cvtables.tables.values import PrintedValue, family_notes, printed_value

DIGITS = parameters.integer(
    "digits", "decimals, as far as the error supports them", 0, 17, "4", None
)

_SYMBOLS = {"alpha": "α", "f": "F", "df1": "df₁", "df2": "df₂"}
_CONTINUOUS_FIELDS = ("value", "method", "source", "error", "size")
_DISCRETE_FIELDS = (*_CONTINUOUS_FIELDS, "size_interval", "below", "draws", "seed")
_ROWS_BETWEEN_GAPS = 5
_MOST_DESIGNS_DOWN = 24
_LONGEST_MATRIX = 60  # characters; a longer one is described, and only its start is shown
_MATRIX_START = 24
_MOST_LISTED_SIZES = 8  # a longer design is written in runs, as "12 of 5"


@dataclass(frozen=True)
class _Arrangement:
    """The axes that run down the rows, across the columns, and from panel to panel.

    Any other axis has a single value, which the subtitle gives.
    """

    down: tuple[str, ...]
    across: str
    panels: tuple[str, ...]


def family_table(family: Family, given: Mapping[str, Any], *, digits: int | None = None) -> Table:
    """Make a family's table. `cv.tukey.table(...)` and its kin call this.

    Parameters
    ----------
    family : Family
        One of `cv.FAMILIES`.
    given : mapping
        The values of each axis: one, several, or text such as "5..20,inf". An axis that is left
        out has those of the family's usual table.
    digits : int, optional
        The decimals to print, as far as the error supports them.

    Returns
    -------
    Table
        It has a cell for every combination of the values.

    Examples
    --------
    >>> import cvtables as cv
    >>> from cvtables.tables import family_table
    >>> len(family_table(cv.FAMILIES["duncan"], {"k": "2..4", "df": [10, 20]}).records)
    6
    """
    return grid_table(grid(family, given), digits=digits)


def grid_table(grid: Grid, *, digits: int | None = None) -> Table:
    """Make the table of cells that are already chosen, as by a caller that first checks their cost.

    Parameters
    ----------
    grid : Grid
        The cells, from `cvtables.families.grid.grid`.
    digits : int, optional
        The decimals to print, as far as the error supports them.

    Returns
    -------
    Table
        Its records are in the order of the cells.

    Examples
    --------
    >>> import cvtables as cv
    >>> from cvtables.families.grid import grid
    >>> from cvtables.tables import grid_table
    >>> grid_table(grid(cv.FAMILIES["duncan"], {"k": 3, "df": 10})).subtitle
    'α = 0.05'
    """
    family = grid.family
    digits = None if digits is None else DIGITS.read(digits)
    results = grid.solve()
    printed = {
        key: printed_value(family, grid.cells[key], result, digits).of_record(record)
        for record, (key, result) in enumerate(results.items())
    }
    arrangement = _arrangement(grid)
    placed = (*arrangement.down, arrangement.across, *arrangement.panels)
    constants = [
        _setting(name, values[0]) for name, values in grid.axes.items() if name not in placed
    ]
    of_symbol = "" if family.title.endswith(f" {family.symbol}") else f" of {family.symbol}"
    tail = "lower " if family.centre or family.small_rejects else ""
    return Table(
        title=Notation(f"{family.title}: {tail}critical values{of_symbol}"),
        subtitle=Notation(", ".join(constants)),
        panels=_panels(grid, arrangement, printed),
        notes=family_notes(grid, printed),
        records=[_record(grid, key, result) for key, result in results.items()],
    )


def result_fields(family: Family, result: CriticalValue) -> dict[str, Any]:
    """A result's fields for a record. A continuous family omits those of discrete statistics."""
    fields = _DISCRETE_FIELDS if family.discrete else _CONTINUOUS_FIELDS
    return {name: getattr(result, name) for name in fields}


def value_columns(
    heading: str, spanners: tuple[str, ...], printed: Sequence[PrintedValue | None]
) -> list[tuple[Column, list[Cell]]]:
    """A column of values, and beside it their margins and sizes if any has one."""
    parts = (("value", heading), ("margin", "±"), ("size", "size"))
    columns = [
        (Column(title, spanners), [getattr(value, part, "") for value in printed])
        for part, title in parts
    ]
    return [(column, cells) for column, cells in columns if any(cell != "" for cell in cells)]


def _arrangement(grid: Grid) -> _Arrangement:
    axes, layout, level = grid.axes, grid.family.layout, grid.family.level.name
    varying = [name for name, values in axes.items() if len(values) > 1]
    down: tuple[str, ...] = (layout.rows,)
    across = layout.columns
    if "sizes" in axes or across not in axes:  # sizes, or a matrix, take the place of k
        down, across = tuple(name for name in ("sizes", "df") if name in axes), level
    elif grid.family.discrete and level in varying and level != layout.columns:
        # Levels go side by side, unless that would make a long and narrow table.
        designs = len(axes[layout.columns]) * len(axes[layout.rows])
        if designs <= _MOST_DESIGNS_DOWN or len(axes[level]) >= len(axes[layout.columns]):
            down, across = (layout.columns, layout.rows), level
    elif not grid.family.triangular:
        # A lone column or a lone row would waste the page, so another axis takes its place.
        spare = [name for name in varying if name not in (*down, across)]
        if spare and across not in varying:
            across = spare.pop(0)
        if spare and layout.rows not in varying:
            down = (spare[0],)
    return _Arrangement(down, across, tuple(n for n in varying if n not in (*down, across)))


def _panels(
    grid: Grid, arrangement: _Arrangement, printed: Mapping[Key, PrintedValue]
) -> list[Panel]:
    sheets: dict[Key, dict[tuple[Key, Any], PrintedValue]] = {}
    for key, value in printed.items():
        point = dict(zip(grid.axes, key, strict=True))
        panel, row = (
            tuple(map(point.get, names)) for names in (arrangement.panels, arrangement.down)
        )
        sheets.setdefault(panel, {})[row, point[arrangement.across]] = value
    return [
        _panel(grid, arrangement, sheet, ", ".join(map(_setting, arrangement.panels, values)))
        for values, sheet in sheets.items()
    ]


def _panel(
    grid: Grid, arrangement: _Arrangement, sheet: Mapping[tuple[Key, Any], PrintedValue], title: str
) -> Panel:
    rows = list(dict.fromkeys(row for row, _ in sheet))
    across = list(dict.fromkeys(value for _, value in sheet))
    if grid.family.triangular:  # Welsch's triangle has its right angle at the bottom left
        rows.sort(reverse=True)
        across.sort(reverse=True)
    columns: list[tuple[Column, list[Cell]]] = [
        (Column(axis_symbol(name), stub=True), [_stub(row[place]) for row in rows])
        for place, name in enumerate(arrangement.down)
    ]
    for value in across:
        heading, spanner = _headers(grid.family, arrangement.across, value)
        columns += value_columns(heading, (spanner,), [sheet.get((row, value)) for row in rows])
    return panel_of(columns, Notation(title), _gaps(rows))


def panel_of(
    columns: Sequence[tuple[Column, Sequence[Cell]]], title: str, gaps: frozenset[int]
) -> Panel:
    """A panel from its columns, each with its cells."""
    rows = zip(*(cells for _, cells in columns), strict=True)
    return Panel([column for column, _ in columns], list(rows), title, gaps)


def _headers(family: Family, name: str, value: Any) -> tuple[str, str]:
    """A column's heading, and the header that spans it."""
    if family.discrete:
        return Notation(family.symbol), Notation(_setting(name, value))
    description = axis_parameters(family)[name].description
    if name == "sides":
        return _setting(name, value), Notation(family.symbol)
    symbol = axis_symbol(name)
    named = f" ({symbol})" if len(symbol) == 1 or name in ("ratio", "df1", "df2") else ""
    return Notation(_value(value)), Notation(description[0].upper() + description[1:] + named)


def _gaps(rows: Sequence[Key]) -> frozenset[int]:
    """Where the outer stub changes, or else after every few rows of a long panel."""
    changes = frozenset(n for n in range(1, len(rows)) if rows[n][:-1] != rows[n - 1][:-1])
    if 0 < len(changes) < len(rows) - 1:
        return changes
    long = len(rows) > 2 * _ROWS_BETWEEN_GAPS
    return frozenset(range(_ROWS_BETWEEN_GAPS, len(rows) - 1, _ROWS_BETWEEN_GAPS) if long else ())


def axis_symbol(axis: str) -> str:
    """How a table's headers name an axis."""
    return Notation(_SYMBOLS.get(axis, axis))


def _setting(axis: str, value: Any) -> str:
    if axis == "sides":
        return "one-sided" if value == 1 else "two-sided"
    if isinstance(value, str):
        return f"{axis}: {_value(value)}"
    return f"{axis_symbol(axis)} = {_value(value)}"


def _value(value: Any) -> str:
    cell = _stub(value)
    return cell if isinstance(cell, str) else cell.text


def _stub(value: Any) -> Cell:
    if isinstance(value, Matrix) and len(value) > _LONGEST_MATRIX:
        return "{} by {} matrix".format(*value.array.shape) + f" ({value[:_MATRIX_START]}…)"
    if not isinstance(value, tuple):
        return value if isinstance(value, str) else exactly(value)
    if len(value) <= _MOST_LISTED_SIZES:
        return ", ".join(map(str, value))
    runs = ((size, len(list(run))) for size, run in itertools.groupby(value))
    return ", ".join(f"{count} of {size}" if count > 1 else str(size) for size, count in runs)


def _record(grid: Grid, key: Key, result: CriticalValue) -> dict[str, Any]:
    rules = {name: grid.options[name] for name in ("rule", "interpolation") if name in grid.options}
    mirror = {"lower": result.lower} if grid.family.discrete else {}
    point = dict(zip(grid.axes, key, strict=True))
    return point | result_fields(grid.family, result) | rules | mirror
