"""Query strings and JSON bodies, read strictly: nothing that was sent is silently dropped."""

import json
import re
from collections.abc import Collection, Iterable
from typing import Any, NoReturn
from urllib.parse import unquote_plus

from cvtables.errors import InputError
from cvtables.messages import shown
from cvtables.option import Option
from cvtables.samples.formats.text import decoded_pieces, marked_encoding

# R and spreadsheets write a million as 1e+06, and do not escape the plus.
_EXPONENT_PLUS = re.compile(r"(?<=\d[eE])\+(?=\d)")
_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def read_query(query: bytes, repeatable: Collection[str] = ()) -> dict[str, Any]:
    """The text of each parameter, or a list of texts for those that are `repeatable`."""
    given: dict[str, Any] = {}
    text = query.decode(errors="replace")
    for part in filter(None, text.split("&")):
        name, _, value = part.partition("=")
        if "%" in part or "+" in part:
            name, value = unquote_plus(name), unquote_plus(_EXPONENT_PLUS.sub("%2B", value))
        if name in repeatable:
            given.setdefault(name, []).append(value)
        elif name in given:
            raise _repeated(name)
        else:
            given[name] = value
    return given


def read_json(body: bytes, charset: str | None = None) -> Any:
    """JSON is UTF-8, unless its sender declares another `charset`."""
    declared = charset and not marked_encoding(body)
    text = "".join(decoded_pieces(body, str(charset))) if declared else body
    try:
        value = json.loads(text, object_pairs_hook=without_repeats, parse_constant=_no_constant)
        json.dumps(value, ensure_ascii=False).encode()
    except InputError:
        raise
    except UnicodeEncodeError:
        raise InputError("the JSON holds a lone surrogate, which is not text") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"the body is not valid JSON: {str(error).split(';')[0]}") from None
    return value


def with_truths(given: dict[str, Any], options: Iterable[Option]) -> dict[str, Any]:
    """`given`, with the values of those `options` that are flags as True or False."""
    truths = {}
    for name in (option.name for option in options if option.kind in ("flag", "switch")):
        if name in given:
            truths[name] = _TRUTH.get(str(given[name]).lower())
            if truths[name] is None:
                raise InputError(f"{name} must be true or false; got {shown(given[name])}", name)
    return given | truths


def without_repeats(items: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in items:
        if name in found:
            raise _repeated(name)
        found[name] = value
    return found


def _repeated(name: str) -> InputError:
    return InputError(f"{shown(name)} is given twice", name)


def _no_constant(word: str) -> NoReturn:
    raise InputError(f'{word} is not JSON; write null for a missing value, and "inf" for infinity')
