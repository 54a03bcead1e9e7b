"""How an answer is recorded, and what it takes for a later answer to agree with it."""

import dataclasses
import inspect
import math
import numbers
from collections.abc import Mapping

import numpy as np

KIND = "any value of the kind"
PARAMETERS = "a signature that takes"

# Prose, estimates, and claims about error rates: these fields must exist, but may change.
OPEN_FIELDS = {
    "bytes", "description", "error", "example", "expected", "familywise", "meaning", "notes",
    "reference", "safe_groups", "seconds", "stored", "subtitle", "title", "version", "warning",
    "definition", "pvalue_error",
}  # fmt: skip

_SOURCES = ("table", "interpolated", "computed")
_Parameter = inspect.Parameter
_POSITIONAL = (_Parameter.POSITIONAL_ONLY, _Parameter.POSITIONAL_OR_KEYWORD)
_VARIADIC = (_Parameter.VAR_POSITIONAL, _Parameter.VAR_KEYWORD)


@dataclasses.dataclass(frozen=True)
class Open:
    """A value of which only the kind is promised."""

    value: object


def among(names):
    """Names to which a later release may add."""
    return dict.fromkeys(names, True)


def leading(items):
    """Items that keep their places, and after which a later release may add more."""
    return {str(place): item for place, item in enumerate(items)}


def recorded(value):
    """An answer in JSON's types."""
    if isinstance(value, Open):
        return {KIND: _kind(value.value)}
    if isinstance(value, inspect.Signature):
        return {PARAMETERS: [_parameter(p) for p in value.parameters.values()]}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {
            name: recorded(Open(item) if _is_open(name, item) else item)
            for name, item in value.items()
        }
    return [recorded(item) for item in value] if isinstance(value, list | tuple) else value


def differences(released, value, tolerance, place="the answer"):
    """Each way in which `value` fails the `released` answer, in words."""
    if isinstance(value, Open):
        value = value.value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(released, dict) and KIND in released:
        if released[KIND] not in (_kind(value), "anything"):
            yield f"{place} was {released[KIND]}, and is {value!r}"
    elif isinstance(released, dict) and PARAMETERS in released:
        yield from (f"{place}: {fault}" for fault in _broken_calls(released[PARAMETERS], value))
    elif isinstance(released, dict):
        for name, item in released.items():
            try:
                found = value[name] if isinstance(value, Mapping) else getattr(value, name)
            except (KeyError, AttributeError):
                yield f"{place} has lost {name!r}"
            else:
                yield from differences(item, found, tolerance, f"{place}.{name}")
    elif isinstance(released, list) and _kind(value) == "a list" and len(value) == len(released):
        for index, pair in enumerate(zip(released, value, strict=True)):
            yield from differences(*pair, tolerance, f"{place}[{index}]")
    elif not _equal(released, value, tolerance):
        yield f"{place} was {released!r}, and is {value!r}"


def _is_open(name, value):
    is_sentence = (
        name == "source" and isinstance(value, str) and value not in _SOURCES
    )  # it says what data were read
    return (name in OPEN_FIELDS or is_sentence) and not isinstance(
        value, Open | Mapping | inspect.Signature
    )


def _kind(value):
    kinds = {bool: "a flag", numbers.Real: "a number", str: "text", list | tuple: "a list"}
    return next((name for kind, name in kinds.items() if isinstance(value, kind)), "anything")


def _equal(released, value, tolerance):
    if _kind(released) == _kind(value) == "a number":
        both_nan = math.isnan(released) and math.isnan(value)
        return both_nan or math.isclose(released, value, rel_tol=tolerance)
    return _kind(released) == _kind(value) and released == value


def _parameter(parameter):
    entry = {"name": parameter.name, "kind": parameter.kind.name}
    if parameter.default is not _Parameter.empty:
        # None only says that an argument is left out; the calls show what then happens.
        plain = isinstance(parameter.default, bool | int | float | str)
        entry["default"] = parameter.default if plain else None
    return entry


def _broken_calls(released, signature):
    """Real keywords may replace **options, so the calls among the cases try each of those."""
    released = [old for old in released if getattr(_Parameter, old["kind"]) not in _VARIADIC]
    positional = [p for p in signature.parameters.values() if p.kind in _POSITIONAL]
    for index, old in enumerate(released):
        name, new = old["name"], signature.parameters.get(old["name"])
        if old["kind"] != "KEYWORD_ONLY":
            if index >= len(positional):
                yield f"{name} cannot be given by position"
                continue
            if new in positional and positional[index] is not new:
                yield f"{name} has moved"
            new = positional[index]
        if old["kind"] != "POSITIONAL_ONLY":
            try:
                signature.bind_partial(**{name: None})
            except TypeError:
                yield f"{name} cannot be given by name"
        if old.get("default") is not None and new is not None and new.default != old["default"]:
            yield f"the default of {name} was {old['default']!r}"
