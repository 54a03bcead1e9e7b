"""Reports a generator's failure to attain its accuracy as an error in the user's input."""

import contextlib
from collections.abc import Iterator

from cvtables.errors import InputError


@contextlib.contextmanager
def refusing_inaccuracy() -> Iterator[None]:
    """Turn a generator's ArithmeticError into an InputError with the same message."""
    try:
        yield
    except ArithmeticError as error:
        raise InputError(str(error)) from error
