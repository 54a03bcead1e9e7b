"""Notes, and the parts of messages: a user's value, a name that was nearly right, and an option.

An option is written `layout="rows"` in Python, `--layout rows` on the command line and
`layout=rows` over HTTP. A message asks `option` for it, and so speaks the user's own way.
"""

import contextlib
import difflib
import json
import reprlib
import shlex
from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, Literal

import numpy as np

from cvtables.errors import InputError

Interface = Literal["python", "command line", "http"]

_interface: ContextVar[Interface] = ContextVar("interface", default="python")
_MOST_QUOTED = 40  # characters
_MOST_QUOTED_NAMES = 8
_MOST_LISTED = 16  # a longer list of names hides the one that was meant


class CallError(InputError, TypeError):
    """A call does not fit the signature, which Python itself would report as a TypeError."""


@contextlib.contextmanager
def speaking(interface: Interface) -> Iterator[None]:
    """Within this block, messages and notes name options as that interface takes them."""
    token = _interface.set(interface)
    try:
        yield
    finally:
        _interface.reset(token)


def interface() -> Interface:
    """The interface through which the user is asking."""
    return _interface.get()


def option(name: str, value: object = ...) -> str:
    """How the user would give the option `name`, with this `value` if there is one.

    A list stands for an option that is given several times, and True or False for a flag.
    """
    values = list(value) if isinstance(value, list | tuple) else [value]
    if interface() == "command line":
        flag = name.replace("_", "-")
        if value is ... or isinstance(value, bool):
            return f"--no-{flag}" if value is False else f"--{flag}"
        return " ".join(f"--{flag} {shlex.quote(str(item))}" for item in values)
    if value is ...:
        return f"{name}="
    if interface() == "http":
        texts = (str(item).lower() if isinstance(item, bool) else str(item) for item in values)
        return "&".join(f"{name}={text}" for text in texts)
    plain = isinstance(value, str | list | tuple)
    return f"{name}={json.dumps(value, ensure_ascii=False) if plain else value}"


def shown(value: object) -> str:
    """A user's value, short and on one line, for a message."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    try:
        return " ".join(reprlib.repr(value).split())
    except ValueError:  # an integer of thousands of digits
        return "a huge number"


def quoted(name: object) -> str:
    """A name for a message: short, on one line, and with control characters spelled out."""
    text = str(name)
    return repr(text if len(text) <= _MOST_QUOTED else text[:_MOST_QUOTED] + "...")


def listed(names: Sequence[object]) -> str:
    """The first few `names`, quoted, and the number of the rest."""
    rest = len(names) - _MOST_QUOTED_NAMES
    first = ", ".join(map(quoted, names[:_MOST_QUOTED_NAMES]))
    return f"{first} and {rest:,} more" if rest > 0 else first


def counted(count: int, noun: str) -> str:
    """Such as "1 pair" and "3 pairs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def did_you_mean(name: object, names: Iterable[str]) -> str:
    """The words "; did you mean ...?" if `name` is near some of `names`, and otherwise none."""
    if not isinstance(name, str) or not 0 < len(name) <= 100:
        return ""
    known = {other.lower().replace("_", "-"): other for other in names}
    typed = name.lower().replace("_", "-").replace(" ", "-")
    near = difflib.get_close_matches(typed, known, n=2, cutoff=0.7)
    if typed in known:
        near = [typed]
    elif len(typed) >= 3:
        near += [other for other in known if typed in other and other not in near]
    return f"; did you mean {' or '.join(known[other] for other in near[:3])}?" if near else ""


def unknown_name(kind: str, name: object, names: Iterable[str], parameter: str) -> InputError:
    """The refusal of a name that is not among `names`, which are those of some `kind` of thing."""
    known = list(names)
    guess, listing = did_you_mean(name, known), f"one of {', '.join(known)}"
    if guess and len(known) > _MOST_LISTED:
        advice = guess
    else:
        advice = f"{guess} Choose {listing}" if guess else f"; choose {listing}"
    return InputError(f"there is no {kind} {shown(name)}{advice}", parameter)


NoteKind = Literal["reading", "order", "model", "untested", "method", "error rate", "power"]


class Note(str):
    """The text of a note, with its `kind`, so that a program need not look at the words.

    Attributes
    ----------
    kind : str
        "reading" tells what was detected or dropped in the data; "order", which order or control
        was assumed; "model", how to read a model's means; "untested", what could not be tested;
        "method", how to read the result; "error rate", that the rate may pass alpha; and "power",
        that a real difference may be missed.

    Examples
    --------
    >>> import cvtables as cv
    >>> result = cv.compare({"a": [1, 2, 3], "b": [2, 3, 5], "c": [7, 8, 10]}, "lsd")
    >>> [note.kind for note in result.notes]
    ['error rate']
    """

    kind: NoteKind

    def __new__(cls, kind: NoteKind, text: str) -> "Note":
        note = super().__new__(cls, text)
        note.kind = kind
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, (self.kind, str(self))
