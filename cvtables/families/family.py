"""The declaration of a family, from which its lookups, options, routes and tables all follow."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from cvtables.errors import InputError
from cvtables.families.parameters import REQUIRED, STATISTIC, Parameter
from cvtables.messages import shown
from cvtables.results import CriticalValue, PValue, ResultArray, jsonable
from cvtables_generators.arrays import Floats

if TYPE_CHECKING:
    from cvtables.families.range_table import RangeTable
    from cvtables.families.rank_table import RankTable

Arguments = dict[str, Any]
"""Checked arguments by name, with the defaults filled in."""

Answer = TypeVar("Answer")

STORED_ALPHAS = (0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001)

MOST_ELEMENTS = 1_000_000
"""In one broadcast call of `critical`."""

_DESCRIBED = ("name", "description", "kind", "expected", "example", "choices")


@dataclass(frozen=True)
class Layout:
    """How a family is tabled: the axis down the rows, the one across, and their usual values.

    `defaults` are in the notation of the command line. Every other axis makes panels.
    """

    rows: str
    columns: str
    defaults: Mapping[str, str]
    digits: int = 3


@dataclass(frozen=True, eq=False)
class Family:
    """A family of critical values.

    `level` is alpha or what takes its place, `design` the parameters of the null law, and
    `options` say how to compute. The functions all take checked `Arguments`:

    - `solve` gives the critical values of many cells at once;
    - `tails` gives the p-values of many statistics on one design, where p-values exist;
    - `seconds` estimates, without doing it, the work of one cell, or of its p-values if the
      arguments hold no level; 0 means that the answer is in the store;
    - `relate` refuses arguments that do not fit together.

    Where the statistic is a pair's difference that may be `signed`, its p-value ignores the sign.
    """

    name: str
    title: str
    symbol: str
    scale: str
    reference: str
    procedures: tuple[str, ...]
    level: Parameter
    design: tuple[Parameter, ...]
    layout: Layout
    solve: Callable[[Sequence[Arguments]], list[CriticalValue]]
    tails: Callable[[Floats, Arguments], list[PValue]] | None
    seconds: Callable[[Arguments], float]
    relate: Callable[[Arguments], None] = lambda arguments: None
    options: tuple[Parameter, ...] = ()
    signed: bool = False
    stored: "RangeTable | RankTable | None" = field(default=None, repr=False)

    @cached_property
    def critical_parameters(self) -> dict[str, Parameter]:
        return {p.name: p for p in (self.level, *self.design, *self.options)}

    @cached_property
    def pvalue_parameters(self) -> dict[str, Parameter]:
        """Without those that only choose among critical values."""
        names = (self.level.name, "interpolation", "rule")
        return {name: p for name, p in self.critical_parameters.items() if name not in names}

    @property
    def discrete(self) -> bool:
        return "rule" in self.critical_parameters

    @property
    def coverage(self) -> str:
        """What the shipped store holds."""
        return self.stored.coverage if self.stored else "nothing: always computed"

    def description(self) -> dict[str, Any]:
        """The declaration in JSON's types."""
        parameters = [
            {
                **{key: getattr(p, key) for key in _DESCRIBED},
                "required": p.default is REQUIRED,
                "default": None if p.default is REQUIRED else p.default,
                "option": p in self.options,
            }
            for p in self.critical_parameters.values()
            if p.kind != "ties"
        ]
        facts = ("name", "title", "symbol", "scale", "reference", "procedures", "discrete")
        return {name: jsonable(getattr(self, name)) for name in facts} | {
            "parameters": jsonable(parameters),
            "pvalue": self.tails is not None,
            "stored": self.coverage,
        }

    def critical(self, level: float | None = None, /, **arguments: Any) -> CriticalValue:
        """One critical value. The first argument is alpha, or what takes its place."""
        checked = self.check(self.with_level(level, arguments), self.critical_parameters)
        return self.solve([checked])[0]

    def criticals(self, level: Any = None, /, **arguments: Any) -> ResultArray[CriticalValue]:
        """Critical values for arrays of the numerical arguments, which broadcast."""
        cells, shape = self._broadcast(self.with_level(level, arguments), self.critical_parameters)
        return ResultArray(self.solve(cells), shape)

    def pvalue(self, statistic: float, **arguments: Any) -> PValue:
        """The probability of `statistic` or more, adjusted as the critical value is."""
        return self.pvalues([STATISTIC.check(statistic)], **arguments).flat[0]

    def pvalues(self, statistic: Any, **arguments: Any) -> ResultArray[PValue]:
        """P-values for an array of statistics on one design."""
        if self.tails is None:
            raise InputError(f"{self.name} is a Bayes rule, and has no p-value")
        checked = self.check(arguments, self.pvalue_parameters)
        given = _array(statistic, "statistic")
        statistics = np.array([STATISTIC.check(item) for item in given.flat], dtype=np.float64)
        statistics = np.abs(statistics) if self.signed else statistics
        return ResultArray(self.tails(statistics, checked) if given.size else [], given.shape)

    def check(
        self, given: Mapping[str, Any], parameters: Mapping[str, Parameter], text: bool = False
    ) -> Arguments:
        """Check `given` against `parameters`; None means left out. With `text`, parse strings."""
        self.refuse_unknown(given, parameters)
        arguments = {}
        for name, parameter in parameters.items():
            value = given.get(name)
            if value is not None:
                arguments[name] = parameter.read(value) if text else parameter.check(value)
            elif parameter.default is REQUIRED:
                raise InputError(f"{self.name} needs {name}, the {parameter.description}", name)
            else:
                arguments[name] = parameter.default
        self.relate(arguments)
        return arguments

    def refuse_unknown(self, given: Mapping[str, Any], parameters: Mapping[str, Parameter]) -> None:
        if not given.keys() <= parameters.keys():
            unknown = next(name for name in given if name not in parameters)
            raise InputError(
                f"{self.name} takes no {shown(unknown)} here; it takes {', '.join(parameters)}",
                unknown,
            )

    def with_level(self, level: Any, arguments: dict[str, Any]) -> dict[str, Any]:
        """Add the level that was given by position."""
        if level is not None:
            if self.level.name in arguments:
                raise InputError(f"{self.level.name} is given twice", self.level.name)
            arguments[self.level.name] = level
        return arguments

    def _broadcast(
        self, given: Mapping[str, Any], parameters: Mapping[str, Parameter]
    ) -> tuple[list[Arguments], tuple[int, ...]]:
        self.refuse_unknown(given, parameters)
        arrays = {
            name: _array(value, name)
            for name, value in given.items()
            if parameters[name].kind in ("integer", "number") and value is not None
        }
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise InputError(f"the shapes do not broadcast: {shapes}") from None
        if math.prod(shape) > MOST_ELEMENTS:
            raise InputError(f"{math.prod(shape):,} values are asked for; the limit is a million")
        columns = [np.broadcast_to(array, shape).ravel().tolist() for array in arrays.values()]
        rows = zip(*columns, strict=True) if columns else [()]
        cells = [{**given, **dict(zip(arrays, row, strict=True))} for row in rows]
        return [self.check(cell, parameters) for cell in cells], shape


def each(
    answer: Callable[[Arguments], Answer],
) -> Callable[[Sequence[Arguments]], list[Answer]]:
    """A `solve` for a family that gains nothing from taking cells together."""

    def solve(cells: Sequence[Arguments]) -> list[Answer]:
        try:
            return [answer(cell) for cell in cells]
        except ArithmeticError as error:  # a generator that cannot reach its accuracy
            raise InputError(str(error)) from error

    return solve


def _array(value: Any, name: str) -> np.ndarray[Any, Any]:
    """As objects, so that nothing is converted before it is checked. None is no element."""
    if isinstance(value, range) and value[MOST_ELEMENTS:]:
        raise InputError(f"{name} has more than a million values", name)
    try:
        array = np.asarray(value, dtype=object)
    except ValueError:
        raise InputError(f"{name} is ragged", name) from None
    if any(item is None for item in array.flat):
        raise InputError(f"{name} holds a None", name)
    return array
