"""The arguments of a family: how each is checked, and read from text."""

import itertools
import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from cvtables.errors import InputError
from cvtables.messages import shown

Arguments = dict[str, Any]
"""Checked arguments by name, with the defaults filled in."""

REQUIRED: Any = ...
MOST_AXIS_VALUES = 10_000
MOST_GROUPS = 1000
MOST_OBSERVATIONS = 10_000_000
LEAST_ALPHA = 1e-100

_BETWEEN_SIZES = re.compile(r"\s*,\s*|\s+")


_UNORDERED_OR_TEXT = (Mapping, set, frozenset, str, bytes)
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)", re.ASCII)


@dataclass(frozen=True)
class Parameter:
    """One argument of a family, declared once for Python, the command line and the service.

    Parameters
    ----------
    name, description : str
        Its keyword, and what it means.
    kind : str
        How its text is read. A parameter of the kind "ties" exists only in Python.
    expected : str
        The values that are allowed, in words for an error message.
    accept : callable
        Gives a value in its standard form, or None if the value is not allowed.
    default, example, choices
        Its value if it is left out, a typical value as text, and the values of a "choice".
    at_most : str
        An earlier parameter that this one may not exceed, which makes a table triangular.
    annotation : str
        Its type in Python, where that does not follow from its kind.
    settles : callable
        Takes the user's value, and names the other parameters that this value already determines.
        A table does not give those their usual values.
    """

    name: str
    description: str
    kind: Literal["integer", "number", "choice", "sizes", "matrix", "ties"]
    expected: str
    accept: Callable[[Any], Any]
    default: Any = REQUIRED
    example: str = ""
    choices: tuple[str, ...] = ()
    at_most: str = ""
    annotation: str = ""
    settles: Callable[[Any], tuple[str, ...]] = lambda given: ()

    @property
    def broadcasts(self) -> bool:
        """Whether an array of it asks for an array of results."""
        return self.kind in ("integer", "number")

    def require_within(self, arguments: Arguments) -> None:
        own, bound = arguments[self.name], arguments[self.at_most]
        if own > bound:
            raise InputError(
                f"{self.name} must be at most {self.at_most}, since it is the {self.description}; "
                f"got {self.name} = {own} and {self.at_most} = {bound}",
                self.name,
            )

    def check(self, value: object) -> Any:
        accepted = self.accept(value)
        if accepted is None:
            raise self._refusal(value)
        return accepted

    def read(self, value: object) -> Any:
        """Like `check`, but text is parsed first: "inf", "1e7", "5,5,6"."""
        if not isinstance(value, str) or self.kind in ("choice", "matrix"):
            return self.check(value)
        if self.kind == "sizes":
            accepted = self.accept([*map(parse_number, _BETWEEN_SIZES.split(value.strip()))])
        else:
            accepted = self.accept(parse_number(value))
        if accepted is None and self.broadcasts and re.fullmatch(r"\s*[+-]?\d+,\d+\s*", value):
            advice = "with a decimal point and no separator of thousands"
            raise InputError(f"write {self.name} {advice}; got {shown(value)}", self.name)
        if accepted is None:
            raise self._refusal(value)
        return accepted

    def read_axis(self, values: object) -> tuple[Any, ...]:
        """One value or several, without repeats. Text is "5..20,24,inf", or "5,5,5;4,5,6".

        A table takes one matrix, or several names of matrices.
        """
        if self.kind == "matrix" and not _lists_names(values):
            return (self.check(values),)
        if isinstance(values, str):
            parts = values.split(";" if self.kind == "sizes" else ",")
            items: Iterable[object] = itertools.chain.from_iterable(map(self._expand, parts))
        else:
            items = values if isinstance(values, Iterable) and np.iterable(values) else [values]
        listed = list(itertools.islice(items, MOST_AXIS_VALUES + 1))
        if not 0 < len(listed) <= MOST_AXIS_VALUES:
            count = f"more than {MOST_AXIS_VALUES:,}" if listed else "no"
            raise InputError(f"{self.name} has {count} values", self.name)
        if self.kind == "sizes" and isinstance(listed[0], numbers.Real):
            return (self.check(listed),)
        return tuple(dict.fromkeys(map(self.read, listed)))

    def _expand(self, part: str) -> Iterable[object]:
        if self.kind == "sizes" or ".." not in part:
            return [part]
        ends = re.fullmatch(r"\s*(\d{1,18})\s*\.\.\s*(\d{1,18})\s*", part, re.ASCII)
        if ends is None or int(ends[1]) > int(ends[2]):
            raise InputError(
                f"a range of {self.name} runs upward between whole numbers, as in 2..10; "
                f"got {shown(part)}",
                self.name,
            )
        return range(int(ends[1]), int(ends[2]) + 1)

    def _refusal(self, value: object) -> InputError:
        return InputError(f"{self.name} must be {self.expected}; got {shown(value)}", self.name)


@dataclass(frozen=True)
class Shorthand:
    """Some `parameters` that may be given in place of another, as k and n may for equal sizes."""

    parameters: tuple[Parameter, ...]
    replaces: str
    combine: Callable[..., Any]

    @property
    def by_name(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    def expanded(self, given: Mapping[str, Any], text: bool) -> dict[str, Any]:
        """The arguments in `given`, with these parameters combined into the one."""
        own = self.by_name
        rest = {name: value for name, value in given.items() if name not in own}
        absent = [name for name in own if given.get(name) is None]
        if len(absent) == len(own):
            return rest
        if rest.get(self.replaces) is not None:
            both = f"give either {self.replaces}, or {' and '.join(own)}, not both"
            raise InputError(both, self.replaces)
        if absent:
            missing = own[absent[0]]
            raise InputError(
                f"{' and '.join(own)} go together, in place of {self.replaces}; also give "
                f"{missing.name}, the {missing.description}",
                missing.name,
            )
        values = (p.read(given[p.name]) if text else p.check(given[p.name]) for p in own.values())
        return rest | {self.replaces: self.combine(*values)}


def _lists_names(values: object) -> bool:
    first = values[0] if isinstance(values, list | tuple) and values else values
    return isinstance(first, str) and first.strip()[:1].isalpha()


def _counts(value: Any, most: int) -> tuple[int, ...] | None:
    counts = bounded_list(value, most) or []
    if not set(map(type, counts)) <= {int}:  # plain ints skip this slow check of each item
        counts = [whole_number(item, 1, MOST_OBSERVATIONS) or 0 for item in counts]
    return (
        tuple(counts) if counts and min(counts) > 0 and sum(counts) <= MOST_OBSERVATIONS else None
    )


def _sizes(value: Any) -> tuple[int, ...] | None:
    sizes = _counts(value, MOST_GROUPS)
    return sizes if sizes and len(sizes) >= 2 else None


def _block_ties(value: Any) -> tuple[tuple[int, ...], ...] | None:
    blocks = [
        _counts(runs, MOST_GROUPS) or () for runs in bounded_list(value, MOST_OBSERVATIONS) or ()
    ]
    return tuple(blocks) if blocks and all(blocks) else None


def integer(
    name: str, description: str, least: int, most: int, example: str, default: Any = REQUIRED
) -> Parameter:
    expected = f"a whole number from {least:,} to {most:,}"
    return Parameter(
        name,
        description,
        "integer",
        expected,
        lambda v: whole_number(v, least, most),
        default,
        example,
    )


def number(
    name: str,
    description: str,
    expected: str,
    allowed: Callable[[float], bool],
    example: str,
    default: Any = REQUIRED,
) -> Parameter:
    def accept(value: Any) -> float | None:
        real = real_number(value)
        return real if allowed(real) else None

    return Parameter(name, description, "number", expected, accept, default, example)


def choice(name: str, description: str, *choices: str) -> Parameter:
    """The first choice is the default."""

    def accept(value: Any) -> str | None:
        return value if isinstance(value, str) and value in choices else None

    expected = "one of " + ", ".join(choices)
    return Parameter(name, description, "choice", expected, accept, choices[0], choices[0], choices)


def groups(most: int, example: str = "4", default: Any = REQUIRED) -> Parameter:
    return integer("k", "number of groups", 2, most, example, default)


def seed(description: str, default: Any = REQUIRED) -> Parameter:
    return integer("seed", description, 0, 2**64 - 1, "1", default)


def sizes(description: str = "group sizes", default: Any = REQUIRED) -> Parameter:
    expected = (
        f"2 to {MOST_GROUPS:,} whole numbers of at least 1, such as 5,5,6, "
        f"and {MOST_OBSERVATIONS:,} in all at most"
    )
    return Parameter("sizes", description, "sizes", expected, _sizes, default, "5,5,5")


ALPHA = number(
    "alpha",
    "significance level",
    f"above 0 and below 1 (0.05 for 5%), and at least {LEAST_ALPHA}",
    lambda alpha: LEAST_ALPHA <= alpha < 1,
    "0.05",
    0.05,
)
DF = number("df", "error degrees of freedom", "at least 1, or inf", lambda df: df >= 1, "36")
STATISTIC = number("statistic", "observed statistic", "a number", lambda x: x == x, "4")
SIDES = integer("sides", "1 for a one-sided test, 2 for a two-sided one", 1, 2, "2", 2)
POOLED_TIES = Parameter(
    "ties",
    "the length of each run of equal values, from the smallest value to the largest",
    "ties",
    "the lengths of the runs of equal values, such as (1, 2, 1)",
    lambda value: _counts(value, MOST_OBSERVATIONS),
    None,
    annotation="Counts",
)
BLOCK_TIES = Parameter(
    "ties",
    "for each block with ties, the lengths of its runs of equal values in ascending order",
    "ties",
    "the runs of equal values of each tied block, such as ((1, 2), (3,))",
    _block_ties,
    None,
    annotation="Iterable[Counts]",
)
EQUAL_GROUPS = Shorthand(
    (
        integer("k", "number of groups", 2, MOST_GROUPS, "3", None),
        integer("n", "size of each group", 1, MOST_OBSERVATIONS, "5", None),
    ),
    replaces="sizes",
    combine=lambda k, n: (n,) * k,
)


def parse_number(text: str) -> float | int | None:
    """The number that `text` spells, or None."""
    text = text.strip().lower().replace("∞", "inf")
    if text.isascii() and text.isdigit() and len(text) < 30:
        return int(text)
    return float(text) if _NUMBER.fullmatch(text) else None


def parse_fraction(text: str) -> float | None:
    """The number that `text` spells, which may be a fraction such as -1/2; or None."""
    above, slash, below = text.replace("\N{MINUS SIGN}", "-").partition("/")
    numerator, denominator = parse_number(above), parse_number(below) if slash else 1
    return None if numerator is None or not denominator else numerator / denominator


def real_number(value: Any) -> float:
    """`value` as a float. What is not a real number becomes NaN, and so fails every range check."""
    if type(value) is float:
        return value
    if isinstance(value, bool | np.bool_ | str | bytes | complex | np.complexfloating):
        return math.nan
    try:
        return math.nan if getattr(value, "shape", ()) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def whole_number(value: Any, least: int, most: int) -> int | None:
    """`value` as an int, or None unless it is a whole number from `least` to `most`."""
    if type(value) is not int:
        real = real_number(value)
        if not real.is_integer():
            return None
        value = int(value) if isinstance(value, numbers.Integral) else int(real)
    return int(value) if least <= value <= most else None


def bounded_list(value: Any, most: int) -> list[Any] | None:
    """The items of an ordered collection, or None if it is not one or has more than `most`."""
    if type(value) not in (list, tuple) and (
        isinstance(value, _UNORDERED_OR_TEXT) or not np.iterable(value)
    ):
        return None
    items = list(itertools.islice(value, most + 1))
    return items if len(items) <= most else None
