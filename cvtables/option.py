"""The declaration of an option of `compare`, from which its flag and its form field follow."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Option:
    """An option for reading data or for a procedure, as a command or a web form shows it.

    Parameters
    ----------
    name : str
        The keyword in Python and over HTTP. On the command line its underscores are hyphens.
    description : str
        One line of help, in lower case and with no full stop.
    kind : str
        What it takes. A "group" is the name of a group. A "list" may be given several times. A
        "switch" is a flag that may also be turned off, and is decided from the data if absent.
    example : str
        A value to show in an empty field.
    choices : tuple of str
        The values that a "choice" takes.

    Examples
    --------
    >>> from cvtables.procedures import OPTIONS
    >>> OPTIONS["control"].kind
    'group'
    """

    name: str
    description: str
    kind: Literal["number", "integer", "choice", "flag", "switch", "group", "list", "text"]
    example: str = ""
    choices: tuple[str, ...] = ()
