"""What the objects that stand for the families, such as `cvtables.welsch`, have in common."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from cvtables.errors import InputError
from cvtables.families import FAMILIES
from cvtables.families.family import Family
from cvtables.families.parameters import REQUIRED, Arguments, Parameter
from cvtables.messages import CallError, shown

if TYPE_CHECKING:
    from cvtables.tables import Table

Method = TypeVar("Method", bound=Callable[..., Any])

_SINGLE = frozenset({float, int, str, type(None)})


class Lookup:
    """The critical values, p-values and tables of one family.

    Each family has a subclass in `generated`, which gives these methods its own keywords.
    """

    def __init__(self, family: Family) -> None:
        self.family = family
        parameters = family.with_shorthand(family.critical_parameters)
        self._broadcasting = frozenset(name for name, p in parameters.items() if p.broadcasts)
        self._find = family.stored.find_unchecked if family.stored else None

    def __repr__(self) -> str:
        return f"<cvtables family {self.family.name}: {', '.join(self.family.critical_parameters)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled by name, so that a method can be sent to another process."""
        return _named, (type(self), self.family.name)

    def _critical(self, given: Arguments) -> Any:
        family = self.family
        if self._find and (found := self._find(given, family.tail_of)):
            return found
        for name, value in given.items():
            if type(value) not in _SINGLE and name in self._broadcasting and np.iterable(value):
                self._refuse_sizes_as_level(given)
                return family.criticals(**given)
        return family.critical(**given)

    def _pvalue(self, statistic: Any, given: Arguments) -> Any:
        pvalues = self.family.pvalues(statistic, **given)
        return pvalues if pvalues.shape else pvalues.flat[0]

    def _table(self, digits: int | None, given: Arguments) -> "Table":
        from cvtables.tables import family_table

        return family_table(self.family, given, digits=digits)

    def _refuse_sizes_as_level(self, given: Arguments) -> None:
        family, level = self.family, given[self.family.level.name]
        lacks_sizes = all(given.get(name) is None for name in ("sizes", "k", "n"))
        sizes = family.critical_parameters.get("sizes")
        if sizes and lacks_sizes and sizes.accept(level):
            defaults = {name: p.default for name, p in family.critical_parameters.items()}
            named = {name: x for name, x in given.items() if x is not None}
            unusual = {n: x for n, x in named.items() if shown(x) != shown(defaults.get(n))}
            del unusual[family.level.name]
            raise self._meant("critical", (family.level.default, level), unusual)

    def _mistake(self, method: str, positional: Sequence[Any], keywords: Arguments) -> InputError:
        """Say what is wrong with a call that does not fit the signature of a method."""
        family = self.family
        if len(positional) > 1:
            return self._meant(method, positional, keywords)
        first, *others = inspect.signature(getattr(self, method)).parameters.values()
        if positional and first.name in keywords:
            return CallError(f"{first.name} is given twice", first.name)
        taken = {parameter.name: parameter for parameter in (first, *others)}
        try:
            family.refuse_unknown(keywords, taken)
        except InputError as refusal:
            return CallError(str(refusal), refusal.parameter)
        if not positional and first.name not in keywords and first.default is first.empty:
            return CallError(f"{method} needs the observed {first.name} first", first.name)
        absent = (p for p in family.design if p.default is REQUIRED and p.name not in keywords)
        lacking = family.missing(next(absent))
        return CallError(str(lacking), lacking.parameter)

    def _meant(self, method: str, positional: Sequence[Any], keywords: Arguments) -> InputError:
        """The same call, with keywords for the arguments that were given by position."""
        level, (first, *rest) = self.family.level, positional
        if method != "pvalue" and (np.iterable(first) or level.accept(first) is None):
            first, rest = level.default, list(positional)  # the level was left out
        named = _named_in_order(rest, self.family, keywords) | keywords
        needed = [p.name for p in self.family.design if p.default is REQUIRED]
        words = [f"{name}={shown(value)}" for name, value in named.items()]
        words += [f"{name}=..." for name in needed if name not in named and "n" not in named]
        call = f"{self.family.name.replace('-', '_')}.{method}({', '.join([shown(first), *words])})"
        what = "the statistic" if method == "pvalue" else level.name
        return CallError(f"only {what} is given by position; did you mean {call}?")


def explaining_mistakes(method: Method) -> Method:
    """Replace Python's complaint about a call that does not fit with one in the family's terms."""

    @functools.wraps(method)
    def explained(self: Lookup, /, *positional: Any, **keywords: Any) -> Any:
        try:
            return method(self, *positional, **keywords)
        except TypeError:
            if _fits(method, (self, *positional), keywords):
                raise
        raise self._mistake(method.__name__, positional, keywords)

    return cast(Method, explained)


def _fits(method: Callable[..., Any], positional: Sequence[Any], keywords: Arguments) -> bool:
    try:
        inspect.signature(method).bind(*positional, **keywords)
    except TypeError:
        return False
    return True


def _named_in_order(values: Sequence[Any], family: Family, taken: Mapping[str, Any]) -> Arguments:
    """Give each value to the next free parameter of its shape: a number, or several."""
    free: list[Parameter] = [p for p in family.design if p.kind != "ties"]
    if family.shorthand and not any(map(np.iterable, values)):
        free = [*family.shorthand.parameters, *free]
    free = [parameter for parameter in free if parameter.name not in taken]
    named = {}
    for value in values:
        fitting = [p for p in free if p.broadcasts != np.iterable(value)] or free
        if fitting:
            named[fitting[0].name] = value
            free = free[free.index(fitting[0]) + 1 :]
    return named


def _named(kind: type[Lookup], name: str) -> Lookup:
    return kind(FAMILIES[name])
