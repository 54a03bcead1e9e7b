"""The declaration of a family, from which its lookups, options, routes and tables all follow."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families import broadcasting
from cvtables.families.parameters import REQUIRED, STATISTIC, Arguments, Parameter, Shorthand
from cvtables.families.stored import StoredTable
from cvtables.messages import did_you_mean, shown
from cvtables.results import (
    CriticalValue,
    Method,
    PValue,
    ResultArray,
    ResultColumns,
    jsonable,
)
from cvtables.results.single import Tail
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law

_DESCRIBED = ("name", "description", "kind", "expected", "example", "choices")
_CHOOSING_A_VALUE = ("interpolation", "rule")  # options that no p-value has


@dataclass(frozen=True)
class Layout:
    """How a family is printed: the axis down the `rows`, and the one across the `columns`.

    `defaults` are the usual values of each axis, in the notation of the command line. Any other
    axis with several values makes panels. `digits` are the usual decimals.
    """

    rows: str
    columns: str
    defaults: Mapping[str, str]
    digits: int = 3


@dataclass(frozen=True)
class Underlying:
    """The distribution whose tail a critical value cuts off, where that is another family's.

    Bonferroni's t, for one, is a quantile of Student's t at a share of alpha. A plot draws the
    density of `family` at these `arguments`, on both sides of 0 if it is `mirrored`.
    """

    family: str
    arguments: Arguments
    caption: str
    mirrored: bool = False


@dataclass(frozen=True, eq=False)
class Family:
    """A family of critical values: one statistic, over all its designs and levels.

    The functions below all take checked arguments. One set of them is called a cell.

    Parameters
    ----------
    name : str
        The name on the command line and in URLs. In Python its hyphens are underscores.
    title, symbol : str
        The heading of a printed table, and the letter of the statistic.
    scale : str
        What the statistic is measured in, since that differs between books.
    reference : str
        The source, by author and year.
    procedures : tuple of str
        The procedures of `compare` that use the family.
    level : Parameter
        Alpha, or what takes its place.
    design : tuple of Parameter
        The parameters of the null distribution.
    layout : Layout
        The usual printed table.
    solve : callable
        Gives the critical values of many cells at once.
    tails : callable or None
        Gives the p-values of many statistics on one design. None where there are no p-values.
    seconds : callable
        Estimates the work of one cell without doing it, or that of its p-values if the cell holds
        no level. It is 0 where the answer is in the store.
    relate : callable
        Refuses arguments that do not fit together.
    options : tuple of Parameter
        The parameters that say how to compute.
    signed : bool
        Whether the statistic is a difference whose sign a two-sided test ignores.
    stored : StoredTable or None
        The family's file, if it has one.
    aliases : tuple of str
        Other names by which people know it.
    definition, citation : str
        The statistic in a few plain sentences, and the source in full, for the reference pages.
    example : mapping
        The design of the example in the reference pages.
    shorthand : Shorthand or None
        Parameters that may stand in for one of the design, such as k and n for equal `sizes`.
    memory : callable
        Estimates the bytes that a cell needs, where that can be much.
    discrete_law : callable or None
        Gives the whole null distribution of a design, with the number of draws behind it (None if
        it is exact); or None where the design is answered by a limit.
    underlying : callable or None
        Gives the `Underlying` distribution, where the p-values are adjusted ones.
    setup_seconds : callable
        The part of `seconds` that is not spent again for another df of the same design.
    solve_columns : callable or None
        Like `solve`, with an array for each numerical argument. It makes large arrays quick.
    centre : callable or None
        Gives the null mean of a `signed` statistic whose two tails are mirrored about that, and
        not about 0. Its results have a `lower` value, which its tables print.
    is_range : bool
        Whether the statistic is a studentized range, on the scale of q.
    small_rejects : bool
        Whether small values of the statistic reject, so that a p-value is its lower tail.
    splits_alpha : bool
        Whether two `sides` are each tested at half of alpha, although both may reject at once.
    exists : callable
        Whether a place on the axes of a table has a cell. `relate` refuses those that have none.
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
    relate: Callable[[Arguments], None] = lambda cell: None
    options: tuple[Parameter, ...] = ()
    signed: bool = False
    stored: StoredTable | None = field(default=None, repr=False)
    aliases: tuple[str, ...] = ()
    definition: str = ""
    citation: str = ""
    example: Mapping[str, Any] = field(default_factory=dict)
    shorthand: Shorthand | None = None
    memory: Callable[[Arguments], float] = lambda cell: 0.0
    discrete_law: Callable[[Arguments], tuple[Law, int | None] | None] | None = None
    underlying: Callable[[Arguments], Underlying] | None = None
    setup_seconds: Callable[[Arguments], float] = lambda cell: 0.0
    solve_columns: Callable[[broadcasting.Columns], ResultColumns] | None = None
    centre: Callable[[Arguments], float] | None = None
    is_range: bool = False
    small_rejects: bool = False
    splits_alpha: bool = False
    exists: Callable[[Arguments], bool] = lambda point: True

    @cached_property
    def critical_parameters(self) -> dict[str, Parameter]:
        """The parameters of a critical value, by name."""
        return {p.name: p for p in (self.level, *self.design, *self.options)}

    @cached_property
    def pvalue_parameters(self) -> dict[str, Parameter]:
        """The parameters of a p-value, by name."""
        names = (self.level.name, *_CHOOSING_A_VALUE)
        return {name: p for name, p in self.critical_parameters.items() if name not in names}

    @property
    def discrete(self) -> bool:
        """Whether the statistic takes only some values, so that a size can fall short of alpha."""
        return "rule" in self.critical_parameters

    @property
    def triangular(self) -> bool:
        """Whether one parameter runs only up to another, as Welsch's i does to r."""
        return any(parameter.at_most for parameter in self.design)

    @property
    def coverage(self) -> str:
        """What the shipped store holds."""
        return self.stored.coverage if self.stored else "nothing: always computed"

    def with_shorthand(self, parameters: Mapping[str, Parameter]) -> dict[str, Parameter]:
        """All that a user may give: these parameters, and any that stand in for one of them."""
        return {**parameters, **(self.shorthand.by_name if self.shorthand else {})}

    def ignores_sign(self, cell: Arguments) -> bool:
        """Whether a statistic counts by its size alone."""
        return self.signed and cell.get("sides") != 1

    def with_tail(self, result: CriticalValue, cell: Arguments) -> CriticalValue:
        """The critical value of a cell, with the tail in which its test rejects."""
        tail = self.tail_of(cell)
        return result if result.tail == tail else replace(result, tail=tail)

    @property
    def one_tail(self) -> Tail:
        """Where a test rejects, unless it ignores the sign."""
        return "below" if self.small_rejects else "upper"

    def tail_of(self, cell: Arguments) -> Tail:
        """Where the test of a cell rejects."""
        return "both" if self.ignores_sign(cell) else self.one_tail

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
            "aliases": list(self.aliases),
            "definition": self.definition,
        }

    def critical(self, level: float | None = None, /, **arguments: Any) -> CriticalValue:
        """One critical value. The first argument is alpha, or what takes its place."""
        cell = self.check(self.with_level(level, arguments), self.critical_parameters)
        return self.with_tail(self.solve([cell])[0], cell)

    def criticals(self, level: Any = None, /, **arguments: Any) -> ResultArray[CriticalValue]:
        """Critical values for arrays of the numerical arguments, which broadcast."""
        parameters = self.with_shorthand(self.critical_parameters)
        self.refuse_unknown(self.with_level(level, arguments), parameters)
        arrays, shape = broadcasting.broadcast(arguments, parameters)
        check = partial(self.check, parameters=self.critical_parameters)
        if self.solve_columns:
            columns = broadcasting.checked_columns(arguments, arrays, parameters, check)
            if columns is not None:
                found = self.solve_columns(columns)
                found.either_sign[:] = self.signed & np.not_equal(columns.get("sides", 2), 1)
                found.one_tail = self.one_tail
                return found.shaped(shape)
        cells = [check(one) for one in broadcasting.elements(arguments, arrays)]
        results = map(self.with_tail, self.solve(cells), cells)
        return ResultArray(list(results), shape)

    def pvalue(self, statistic: float, **arguments: Any) -> PValue:
        """The probability of `statistic` or one more extreme, adjusted as the critical value is."""
        return self.pvalues([STATISTIC.check(statistic)], **arguments).flat[0]

    def pvalues(self, statistic: Any, **arguments: Any) -> ResultArray[PValue]:
        """P-values for an array of statistics on one design."""
        if self.tails is None:
            raise self.lacks_pvalue()
        cell = self.check(arguments, self.pvalue_parameters)
        given = broadcasting.unconverted(statistic, "statistic")
        statistics = np.array([STATISTIC.check(item) for item in given.flat], dtype=np.float64)
        if self.ignores_sign(cell):
            centre = self.centre(cell) if self.centre else 0.0
            statistics = np.maximum(statistics, 2 * centre - statistics)
        return ResultArray(self.tails(statistics, cell) if given.size else [], given.shape)

    def check(
        self, given: Mapping[str, Any], parameters: Mapping[str, Parameter], text: bool = False
    ) -> Arguments:
        """Check `given` against `parameters`; None means left out. With `text`, parse strings."""
        if self.shorthand and not given.keys() <= parameters.keys():
            self.refuse_unknown(given, self.with_shorthand(parameters))
            given = self.shorthand.expanded(given, text)
        self.refuse_unknown(given, parameters)
        arguments = {}
        for name, parameter in parameters.items():
            value = given.get(name)
            if value is not None:
                arguments[name] = parameter.read(value) if text else parameter.check(value)
            elif parameter.default is REQUIRED:
                raise self.missing(parameter)
            else:
                arguments[name] = parameter.default
            if parameter.at_most:
                parameter.require_within(arguments)
        self.relate(arguments)
        return arguments

    def refuse_unknown(self, given: Mapping[str, Any], parameters: Mapping[str, Any]) -> None:
        """Refuse a name in `given` that is not among the `parameters`."""
        if not given.keys() <= parameters.keys():
            unknown = next(name for name in given if name not in parameters)
            guess, listing = did_you_mean(unknown, parameters), f"takes {', '.join(parameters)}"
            advice = f"{guess} It {listing}" if guess else f"; it {listing}"
            raise InputError(f"{self.name} takes no {shown(unknown)} here{advice}", unknown)

    def with_level(self, level: Any, arguments: dict[str, Any]) -> dict[str, Any]:
        """Add to `arguments` the level that was given by position."""
        if level is not None:
            if self.level.name in arguments:
                raise InputError(f"{self.level.name} is given twice", self.level.name)
            arguments[self.level.name] = level
        return arguments

    def lacks_pvalue(self) -> InputError:
        """The refusal of a p-value, in a family that has none."""
        return InputError(f"{self.name} is a Bayes rule, and has no p-value")

    def missing(self, parameter: Parameter) -> InputError:
        """The refusal of a call that leaves out this parameter."""
        message = f"{self.name} needs {parameter.name}, the {parameter.description}"
        if self.shorthand and self.shorthand.replaces == parameter.name:
            message += f", or else {' and '.join(self.shorthand.by_name)}"
        return InputError(message, parameter.name)


def each(
    answer: Callable[[Arguments], CriticalValue],
) -> Callable[[Sequence[Arguments]], list[CriticalValue]]:
    """Make a family's `solve` from a function that gives the critical value of a single cell."""

    def solve(cells: Sequence[Arguments]) -> list[CriticalValue]:
        with refusing_inaccuracy():
            return [answer(cell) for cell in cells]

    return solve


@contextlib.contextmanager
def refusing_inaccuracy() -> Iterator[None]:
    """Turn a generator's ArithmeticError into an InputError with the same message."""
    try:
        yield
    except ArithmeticError as error:
        raise InputError(str(error)) from error


def computed_pvalues(method: Method, values: Floats, errors: Floats) -> list[PValue]:
    """A tail that underflows is reported as 0, with the least float as its error."""
    errors = np.maximum(errors, np.finfo(np.float64).smallest_subnormal)
    return [
        PValue(value, method, "computed", error)
        for value, error in zip(values.tolist(), errors.tolist(), strict=True)
    ]
