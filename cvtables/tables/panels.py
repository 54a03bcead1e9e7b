"""A block of rows under one header, and how one that is too wide is divided."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from cvtables.tables.cells import Cell, Number

Item = TypeVar("Item")
_MOST_STUB = 0.75  # of the room; with wider stubs, dividing a panel would only repeat them


@dataclass(frozen=True)
class Column:
    """The header of one column of a panel.

    Parameters
    ----------
    heading : str
        The text just above the cells.
    spanners : tuple of str
        The headers above that, outermost first. Equal ones of neighbouring columns are merged.
    stub : bool
        Whether the column names the rows. Such columns come first, and each part of a divided
        panel repeats them.
    aligned : bool
        Whether to align the numbers on their decimal points. Turn it off for unlike numbers.

    Examples
    --------
    >>> from cvtables.tables import Column
    >>> Column("3", spanners=("Number of groups",)).stub
    False
    """

    heading: str
    spanners: tuple[str, ...] = ()
    stub: bool = False
    aligned: bool = True


@dataclass(frozen=True)
class Span:
    """A header over `count` columns from `start`. Its text is empty where there is none."""

    text: str
    start: int
    count: int


@dataclass(frozen=True, eq=False)
class CellColumn:
    """The `cells` of one column of a panel, with the measures that a renderer needs."""

    cells: Sequence[Cell]

    def mapped(self, function: Callable[[Cell], Item]) -> list[Item]:
        """The `function` of each cell."""
        return list(map(function, self.cells))

    @cached_property
    def numbers(self) -> list[Number]:
        """Those of the cells that are numbers."""
        return [cell for cell in self.cells if isinstance(cell, Number)]

    @cached_property
    def places(self) -> tuple[int, int]:
        """The most characters before the decimal point, and the most from it on."""
        parts = [number.parts for number in self.numbers if number.power[1] is None]
        before = max((len(whole) for whole, _ in parts), default=0)
        return before, max((len(fraction) for _, fraction in parts), default=0)

    @cached_property
    def mark_length(self) -> int:
        """The characters of the longest mark."""
        return max((len(number.mark) for number in self.numbers), default=0)


@dataclass(frozen=True)
class Panel:
    """A block of rows under one header. A table has one panel or several.

    Parameters
    ----------
    columns : sequence of Column
    rows : sequence of sequences of Cell
        Each row has one cell for each column.
    title : str
        A line above the panel, such as "α = 0.05".
    gaps : frozenset of int
        The rows before which a little space is left.
    divisible : bool
        Whether a wide panel may be printed in parts, each with some of the columns. Turn it off
        where a row must be read as a whole.

    Examples
    --------
    >>> from cvtables.tables import Column, Panel, fixed
    >>> columns = [Column("group", stub=True), Column("mean")]
    >>> Panel(columns, [["A", fixed(9.5, 1)], ["B", fixed(12.25, 2)]]).rows[0][0]
    'A'
    """

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]] = ()
    title: str = ""
    gaps: frozenset[int] = frozenset()
    divisible: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))
        object.__setattr__(self, "rows", tuple(map(tuple, self.rows)))
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"each row of this panel needs {len(self.columns)} cells")

    @cached_property
    def body(self) -> Sequence[CellColumn]:
        """The cells column by column, which is how the renderers read them.

        Examples
        --------
        >>> Panel([Column("group")], [["A"], ["B"]]).body[0].mapped(str.lower)
        ['a', 'b']
        """
        return [CellColumn([row[n] for row in self.rows]) for n in range(len(self.columns))]

    def cells(self, column: int) -> list[Cell]:
        """The cells of one column.

        Parameters
        ----------
        column : int
            Its index.

        Returns
        -------
        list of Cell

        Examples
        --------
        >>> Panel([Column("group")], [["A"], ["B"]]).cells(0)
        ['A', 'B']
        """
        return list(self.body[column].cells)

    def numbers(self, column: int) -> list[Number]:
        """The numbers in one column. A column without any is printed flush left.

        Parameters
        ----------
        column : int
            Its index.

        Returns
        -------
        list of Number

        Examples
        --------
        >>> [n.text for n in Panel([Column("mean")], [[Number("9.5")], [""]]).numbers(0)]
        ['9.5']
        """
        return list(self.body[column].numbers)

    def places(self, column: int) -> tuple[int, int]:
        """The room that a column needs on each side of the decimal point.

        Parameters
        ----------
        column : int
            Its index.

        Returns
        -------
        tuple of int
            The most characters before the point, and the most from the point on.

        Examples
        --------
        >>> Panel([Column("mean")], [[Number("9.25")], [Number("12")]]).places(0)
        (2, 3)
        """
        return self.body[column].places if self.columns[column].aligned else (0, 0)

    def spans(self) -> list[list[Span]]:
        """The rows of spanning headers.

        Returns
        -------
        list of lists of Span
            From the top down. Each row covers every column.

        Examples
        --------
        >>> Panel([Column("2", ("k",)), Column("3", ("k",))], []).spans()
        [[Span(text='k', start=0, count=2)]]
        """
        depth = max((len(column.spanners) for column in self.columns), default=0)
        paths = [("",) * (depth - len(c.spanners)) + c.spanners for c in self.columns]
        return [
            [
                Span(paths[run[0]][level], run[0], len(run))
                for run in equal_runs([path[: level + 1] for path in paths])
            ]
            for level in range(depth)
        ]

    def part(self, columns: Sequence[int]) -> "Panel":
        """A panel of only some columns.

        Parameters
        ----------
        columns : sequence of int
            Their indices.

        Returns
        -------
        Panel
            Without the rows that are left with nothing but their stub.

        Examples
        --------
        >>> Panel([Column("x"), Column("y")], [["1", "2"], ["3", ""]]).part([1]).rows
        (('2',),)
        """
        body = [place for place in columns if not self.columns[place].stub]
        kept = [n for n, row in enumerate(self.rows) if any(row[place] for place in body)]
        return dataclasses.replace(
            self,
            columns=[self.columns[place] for place in columns],
            rows=[[self.rows[n][place] for place in columns] for n in kept],
            gaps=frozenset(new for new, old in enumerate(kept) if old in self.gaps) - {0},
        )

    def slice(self, start: int, stop: int) -> "Panel":
        """A panel of only some rows, under the same header.

        Parameters
        ----------
        start, stop : int
            The first row, and the one after the last.

        Returns
        -------
        Panel

        Examples
        --------
        >>> Panel([Column("group")], [["A"], ["B"], ["C"]]).slice(1, 3).rows
        (('B',), ('C',))
        """
        gaps = frozenset(gap - start for gap in self.gaps if start < gap < stop)
        return dataclasses.replace(self, rows=self.rows[start:stop], gaps=gaps)


def equal_runs(keys: Sequence[object]) -> list[list[int]]:
    """The indices of each stretch of equal keys."""
    return [list(run) for _, run in itertools.groupby(range(len(keys)), keys.__getitem__)]


def widened(panel: Panel, widths: Sequence[float], measure: Callable[[str], float]) -> list[float]:
    """The columns' widths, grown in whole units until each spanning header has room."""
    grown = list(widths)
    for level in reversed(panel.spans()):
        for span in level:
            lacking = measure(span.text) - sum(grown[span.start : span.start + span.count])
            for unit in range(math.ceil(lacking)):
                grown[span.start + unit % span.count] += 1
    return grown


def divided(panel: Panel, measure: Callable[[Panel], Sequence[float]], room: float) -> list[Panel]:
    """As few parts as fit `room`, of about equal width. `measure` gives each column's width.

    The columns under one spanning header stay together if they can.
    """
    widths = measure(panel)
    stubs = [place for place, column in enumerate(panel.columns) if column.stub]
    stub_width = sum(widths[place] for place in stubs)
    if sum(widths) <= room or len(stubs) == len(widths) or stub_width > _MOST_STUB * room:
        return [panel]
    room -= stub_width
    units: list[list[int]] = []
    for run in equal_runs([(column.stub, column.spanners) for column in panel.columns]):
        column = panel.columns[run[0]]
        if not column.stub:
            together = column.spanners and sum(widths[place] for place in run) <= room
            units += [run] if together else [[place] for place in run]
    parts = _packed(units, widths, room)
    while room > 1 and len(tighter := _packed(units, widths, room := room * 0.98)) == len(parts):
        parts = tighter
    return [panel.part(stubs + part) for part in parts]


def _packed(units: list[list[int]], widths: Sequence[float], room: float) -> list[list[int]]:
    parts: list[list[int]] = []
    for unit in units:
        if parts and sum(widths[place] for place in parts[-1] + unit) <= room:
            parts[-1] += unit
        else:
            parts.append(list(unit))
    return parts
