"""What the `compare` functions share: the types of their options, and help with a mistaken call."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping, Sized
from numbers import Real
from typing import Any, Literal, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from cvtables.messages import CallError, did_you_mean, shown
from cvtables.procedures.options import OPTIONS, unknown_option
from cvtables.procedures.registry import PROCEDURES
from cvtables.samples import READING_OPTIONS

Function = TypeVar("Function", bound=Callable[..., Any])

Name: TypeAlias = str | float
"""The name of a group or a column. A number stands for its text, as a dose does."""

Names: TypeAlias = Name | Iterable[Name]
Pairs: TypeAlias = str | Iterable[Name | Iterable[Name]]
Contrast: TypeAlias = str | Mapping[Any, float | str] | ArrayLike | Iterable[Any]
ContrastSet: TypeAlias = (
    Literal["all-pairs", "control", "successive", "grand-mean", "changepoint", "williams"]
    | ArrayLike
)
Sides: TypeAlias = Literal[1, 2, "1", "2", "greater", "less"]
Best: TypeAlias = Literal["largest", "smallest"]

_ONE_ARGUMENT = "compare takes all the data as its first argument; did you mean"
_AS_COLUMNS = 'compare({"value": values, "group": groups})'


def explaining_mistakes(function: Function) -> Function:
    """Answer a call that does not fit the signature with the call that was meant.

    An option of another `compare` function is let through if it is left out, as None.
    """
    signature = inspect.signature(function)
    positional = [n for n, p in signature.parameters.items() if p.kind is not p.KEYWORD_ONLY]

    @functools.wraps(function)
    def explained(*arguments: Any, **keywords: Any) -> Any:
        given = dict(zip(positional, arguments, strict=False)) | keywords
        if positional[0] == "data" and len(arguments) > 1 and _is_a_sample(arguments[1]):
            raise CallError(_separate_samples(arguments), "data")
        takes_one_response = positional[0] == "data" and "by" not in signature.parameters
        if takes_one_response and _names_several_values(given.get("value")):
            raise CallError(
                "value takes one name; for several responses, use compare_each", "value"
            )
        if takes_one_response and _has_values_for_names(given):
            raise CallError(f"{_ONE_ARGUMENT} {_AS_COLUMNS}?", "data")
        for name in keywords.keys() - signature.parameters.keys():
            if (keywords[name] is not None and keywords[name] is not False) or not (
                name in OPTIONS or name in READING_OPTIONS
            ):
                procedure = given.get("procedure", signature.parameters["procedure"].default)
                raise _unknown_keyword(function.__name__, name, procedure, signature)
            del keywords[name]
        return function(*arguments, **keywords)

    return cast(Function, explained)


def options_among(arguments: Mapping[str, Any], declared: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a function's `arguments` that are `declared` options, and were not left out."""
    return {name: x for name, x in arguments.items() if name in declared and x is not None}


def _unknown_keyword(
    function: str, name: str, procedure: Any, signature: inspect.Signature
) -> CallError:
    if name in READING_OPTIONS:
        return CallError(f"{name} does not apply to {function}", name)
    if name not in OPTIONS and (guess := did_you_mean(name, signature.parameters)):
        return CallError(f"{function} takes no option {shown(name)}{guess}", name)
    chosen = PROCEDURES.get(procedure) if isinstance(procedure, str) else None
    taken = [x for x in chosen.options if x in signature.parameters] if chosen else ()
    return CallError(str(unknown_option(function, name, taken or [*signature.parameters])), name)


def _is_a_sample(argument: Any) -> bool:
    return isinstance(argument, Sized) and not isinstance(argument, str | bytes)


def _names_several_values(value: Any) -> bool:
    return _is_a_sample(value) and all(isinstance(name, str) for name in value)


def _has_values_for_names(given: Mapping[str, Any]) -> bool:
    """For `f(values, group=groups)`, where the option is meant for the name of a column."""
    data: Any = given.get("data")
    groups = given.get("group", given.get("groups"))
    is_flat = len(getattr(data, "shape", ())) == 1 and not getattr(data.dtype, "names", None)
    is_flat = is_flat or (isinstance(data, list) and all(isinstance(x, Real) for x in data))
    one_for_each = is_flat and _is_a_sample(groups) and len(groups) == len(data)
    return bool(one_for_each) or _is_a_sample(given.get("value"))


def _separate_samples(arguments: tuple[Any, ...]) -> str:
    """For the calls of scipy, `f(a, b, c)`, and of statsmodels, `f(values, groups)`."""
    samples = [argument for argument in arguments if _is_a_sample(argument)]
    letters = "a, b, c, ..." if len(samples) > 3 else ", ".join("abc"[: max(len(samples), 2)])
    as_groups = f"compare([{letters}])"
    if len(samples) != 2 or len(samples[0]) != len(samples[1]):
        return f"{_ONE_ARGUMENT} {as_groups}?"
    if np.asarray(samples[1]).dtype.kind not in "iuf":
        return f"{_ONE_ARGUMENT} {_AS_COLUMNS}?"
    either = f"{as_groups} for two groups, or {_AS_COLUMNS} for values and their groups"
    return f"{_ONE_ARGUMENT} {either}?"
