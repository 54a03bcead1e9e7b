"""The cells of a table: every combination of the values on a family's axes."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cvtables.errors import InputError, TooCostlyError
from cvtables.families.family import Family
from cvtables.families.parameters import Arguments, Parameter
from cvtables.progress import watching
from cvtables.results import CriticalValue

MOST_CELLS = 100_000
MOST_SECONDS = 3600

_ESTIMATE_SECONDS = 1e-3  # about what it takes to estimate the work of one rank design

Key = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of one table. A key is a value of each of the `axes`, in their order.

    Cells that do not exist, such as Welsch's with i > r, are left out of `keys`.
    """

    family: Family
    axes: Mapping[str, tuple[Any, ...]]
    options: Arguments
    keys: tuple[Key, ...]

    @cached_property
    def cells(self) -> dict[Key, Arguments]:
        """The checked arguments of each cell."""
        return {key: self._cell(key) for key in self.keys}

    def seconds(self) -> float:
        """An estimate of the work, which is 0 if every cell is in the store."""
        return sum(self._work())

    def solve(self) -> dict[Key, CriticalValue]:
        """The critical value of each cell. A table that would take over an hour is refused."""
        seconds = self._affordable_seconds()
        cells = list(self.cells.values())
        batch = max(1, int(len(cells) / max(seconds, 1)))
        results: list[CriticalValue] = []
        with watching(f"Computing {self.family.name}", seconds) as progress:
            for start in range(0, len(cells), batch):
                results += self.family.solve(cells[start : start + batch])
                progress(len(results) / len(cells))
        return dict(zip(self.keys, results, strict=True))

    def _cell(self, key: Key) -> Arguments:
        point = dict(zip(self.axes, key, strict=True))
        return self.family.check(point | self.options, self.family.critical_parameters)

    def _work(self) -> Iterator[float]:
        """The seconds that each cell adds, from the last, since large designs tend to come last."""
        family = self.family
        # One count of a discrete statistic serves every level, and one fitted tail every df.
        shared = family.level.name if family.discrete else "df"
        counted: set[Key] = set()
        for key in reversed(self.keys):
            design = tuple(x for name, x in zip(self.axes, key, strict=True) if name != shared)
            if design in counted and family.discrete:
                yield 0.0
                continue
            cell = self._cell(key)
            seconds = family.seconds(cell)
            if seconds and design in counted:
                seconds -= family.setup_seconds(cell)
            elif seconds:
                counted.add(design)
            yield seconds

    def _affordable_seconds(self) -> float:
        total, estimating = 0.0, _ESTIMATE_SECONDS * len(self.keys) * self.family.discrete
        with watching(f"Planning {self.family.name}", estimating) as progress:
            for done, seconds in enumerate(self._work()):
                total += seconds
                if total > MOST_SECONDS:
                    raise TooCostlyError(
                        "this table would take hours; ask for fewer cells, or store them with "
                        "`cvtables generate`"
                    )
                progress(done / len(self.keys))
        return total


def axis_parameters(family: Family) -> dict[str, Parameter]:
    """The parameters that can take several values in a table."""
    axes = {p.name: p for p in (family.level, *family.design) if p.kind != "ties"}
    return family.with_shorthand(axes)


def table_parameters(family: Family) -> dict[str, Parameter]:
    """The axes, and the options that hold for every cell."""
    return axis_parameters(family) | {option.name: option for option in family.options}


def read_axes(family: Family, given: Mapping[str, Any]) -> dict[str, tuple[Any, ...]]:
    """The values on each axis. Where `given` is silent, they are the family's usual ones."""
    given = {name: value for name, value in given.items() if value is not None}
    if "sizes" not in given:
        unused = {"sizes"} - family.layout.defaults.keys()
    else:  # the sizes also say how many groups there are
        unused = set(family.shorthand.by_name) if family.shorthand else {"k"}
    if unused & given.keys():
        raise InputError("give either sizes, or equal groups by their number, not both", "sizes")
    settled = (p.settles(given[p.name]) for p in family.design if p.name in given)
    unused |= set(itertools.chain(*settled)) - given.keys()
    axes: dict[str, tuple[Any, ...]] = {}
    for name, parameter in axis_parameters(family).items():
        values = given.get(name, family.layout.defaults.get(name, parameter.default))
        if name in unused or values is None:
            continue
        if parameter.at_most and name not in given:
            values = range(2, max(axes[parameter.at_most]) + 1)
        axes[name] = parameter.read_axis(values)
    return axes


def grid(family: Family, given: Mapping[str, Any], most_cells: int = MOST_CELLS) -> Grid:
    """The cells for `given`, each of which is one value, several, or text such as "5..20,inf"."""
    family.refuse_unknown(given, table_parameters(family))
    axes = read_axes(family, given)
    count = math.prod(map(len, axes.values()))
    if count > most_cells:
        raise InputError(f"this table has {count:,} cells; the limit is {most_cells:,}")
    options = {
        p.name: p.default if given.get(p.name) is None else p.read(given[p.name])
        for p in family.options
    }
    bounded = [p for p in family.design if p.at_most]

    def exists(key: Key) -> bool:
        point = dict(zip(axes, key, strict=True))
        return all(point[p.name] <= point[p.at_most] for p in bounded) and family.exists(point)

    keys = tuple(itertools.product(*axes.values()))
    existing = tuple(filter(exists, keys))
    return Grid(family, axes, options, existing or keys)  # with none, the first is refused
