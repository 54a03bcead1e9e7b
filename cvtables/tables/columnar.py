"""Cells and records held column by column, so that half a million rows print in seconds.

A long column of rounded numbers holds few different cells. Each is made, measured and formatted
once, and the rows only point to it.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables.tables.cells import Cell, Number

Item = TypeVar("Item")
Value = TypeVar("Value", bound=Hashable)

_CLEAR_OF_A_TIE = 0.499  # of the last digit; nearer to a half, only exact arithmetic can round
_MOST_UNITS = 1e12  # of the last digit; with more, a float cannot tell whether it is near a half


@dataclass(frozen=True, eq=False)
class CellColumn:
    """The cells of one column. Row `n` holds `distinct[codes[n]]`."""

    distinct: Sequence[Cell]
    codes: NDArray[np.intp]

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "CellColumn":
        """A short column, in which nothing is gained by looking for equal cells."""
        return cls(cells, np.arange(len(cells)))

    @classmethod
    def showing(cls, values: Sequence[Value], cell: Callable[[Value], Cell]) -> "CellColumn":
        """The `cell` of each value, which is called once for each different one."""
        code = {value: place for place, value in enumerate(dict.fromkeys(values))}
        codes = np.fromiter(map(code.__getitem__, values), np.intp, len(values))
        return cls(list(map(cell, code)), codes)

    @classmethod
    def rounding(
        cls, values: NDArray[np.float64], decimals: ArrayLike, cell: Callable[[float], Cell]
    ) -> "CellColumn":
        """Like `showing`, where `cell` rounds each value to the nearest at these `decimals`."""
        with np.errstate(all="ignore"):
            scale = 10.0 ** np.asarray(decimals)
            units = np.rint(values * scale)
            clear = (abs(values * scale - units) < _CLEAR_OF_A_TIE) & (abs(units) < _MOST_UNITS)
            distinct, codes = np.unique(np.where(clear, units / scale, values), return_inverse=True)
        return cls(list(map(cell, distinct.tolist())), codes)

    def spread(self, items: Sequence[Item]) -> list[Item]:
        """One item for each row, from one for each of the `distinct` cells."""
        spread: list[Item] = np.fromiter(items, object, len(items))[self.codes].tolist()
        return spread

    def mapped(self, function: Callable[[Cell], Item]) -> list[Item]:
        """The `function` of each row's cell."""
        return self.spread(list(map(function, self.distinct)))

    def taken(self, rows: NDArray[np.intp] | slice) -> "CellColumn":
        """Only these rows."""
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return CellColumn([self.distinct[code] for code in used.tolist()], codes)

    @cached_property
    def numbers(self) -> list[Number]:
        """Those of the distinct cells that are numbers."""
        return [cell for cell in self.distinct if isinstance(cell, Number)]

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


class ByColumn(Generic[Item]):
    """Rows that are held by column, and are put together only if someone asks for them."""

    @cached_property
    def rows(self) -> tuple[Item, ...]:
        return tuple(self._rows())

    def _rows(self) -> Iterable[Item]:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class CellColumns(ByColumn[Sequence[Cell]]):
    """The body of a panel."""

    columns: Sequence[CellColumn]

    def _rows(self) -> Iterable[Sequence[Cell]]:
        return zip(*(column.spread(column.distinct) for column in self.columns), strict=True)


@dataclass(frozen=True, eq=False)
class RecordColumns(ByColumn[Mapping[str, Any]]):
    """Records that all have the same fields, each a number, text, a truth value or None."""

    columns: Mapping[str, Sequence[Any]]

    def _rows(self) -> Iterable[Mapping[str, Any]]:
        rows = zip(*self.columns.values(), strict=True)
        return (dict(zip(self.columns, row, strict=True)) for row in rows)


class RowsField(Generic[Item]):
    """A field of a dataclass that reads as a tuple of rows, and may be given `ByColumn`.

    `vars(instance)` holds it in the form in which it was given.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> Sequence[Item]:
        if instance is None:  # the dataclass asks for the default
            return ()
        held = vars(instance)[self._name]
        rows: Sequence[Item] = held.rows if isinstance(held, ByColumn) else held
        return rows

    def __set__(self, instance: object, rows: Sequence[Item] | ByColumn[Item]) -> None:
        vars(instance)[self._name] = rows if isinstance(rows, ByColumn) else tuple(rows)
