"""The errors that cvtables raises. All of them can be pickled, and so cross between processes."""

from typing import Any


class CvtablesError(Exception):
    """The base of every error that cvtables raises. The message is one line that names the cause.

    Examples
    --------
    >>> import cvtables as cv
    >>> issubclass(cv.InputError, cv.CvtablesError)
    True
    """


class InputError(CvtablesError, ValueError):
    """An argument is wrong.

    Parameters
    ----------
    message : str
        What was wrong, and what would work.
    parameter : str, optional
        The name of the argument, where a single one is to blame. It is kept as an attribute.

    Examples
    --------
    >>> import cvtables as cv
    >>> try:
    ...     cv.studentized_range.critical(0.05, k=1, df=10)
    ... except cv.InputError as error:
    ...     print(error.parameter)
    k
    """

    def __init__(self, message: str, parameter: str | None = None) -> None:
        super().__init__(message)
        self.parameter = parameter


class DataError(InputError):
    """The user's data cannot be read, or do not fit the procedure.

    Examples
    --------
    >>> import cvtables as cv
    >>> try:
    ...     cv.compare({"a": [1, 2, "<5"], "b": [3, 4, 6]})
    ... except cv.DataError as error:
    ...     print("<5" in str(error))
    True
    """


class TooCostlyError(InputError):
    """The request is sound, but would take more time or memory than its limit.

    Examples
    --------
    >>> import cvtables as cv
    >>> try:
    ...     cv.kruskal_h.critical(0.05, sizes=[50] * 9, method="exact")
    ... except cv.TooCostlyError as error:
    ...     print(error.parameter)
    method
    """


class StoreError(CvtablesError):
    """A store is missing, damaged or of a newer format, or cannot be written.

    Examples
    --------
    >>> import cvtables as cv
    >>> try:
    ...     cv.use_store("no-such-folder")
    ... except cv.StoreError as error:
    ...     print("not a folder" in str(error))
    True
    """


class MissingExtraError(CvtablesError, ImportError):
    """A feature needs a package that is not installed.

    Parameters
    ----------
    feature : str
        What the user asked for.
    extra : str
        The extra of cvtables that installs what it needs.
    packages : str
        The same packages, as `pip install` takes them. All three are kept as attributes.

    Examples
    --------
    >>> import cvtables as cv
    >>> cv.MissingExtraError("a plot", "plot", "matplotlib").extra
    'plot'
    """

    def __init__(self, feature: str, extra: str, packages: str) -> None:
        super().__init__(
            f"{feature} needs the '{extra}' extra: run `pip install \".[{extra}]\"` in the "
            f"cvtables checkout, or `pip install {packages}`"
        )
        self.feature, self.extra, self.packages = feature, extra, packages

    def __reduce__(self) -> tuple[Any, ...]:
        # By default an exception is rebuilt from its message alone.
        return type(self), (self.feature, self.extra, self.packages), vars(self)
