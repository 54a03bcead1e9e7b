"""What a lookup returns: a number, and how it was obtained."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import (
    TYPE_CHECKING,
    Any,
    Generic,
    Literal,
    TypeAlias,
    TypeVar,
    cast,
    get_args,
    overload,
)

import numpy as np
from numpy.typing import ArrayLike, NDArray

Method = Literal["integration", "closed-form", "exact", "permutation", "asymptotic"]
Source = Literal["table", "interpolated", "computed"]

# A field such as a p-value is None only in rare cases that its docstring names. Typed as
# `float | SeldomNone`, it is checked as a float, and users need not rule out None at every use.
if TYPE_CHECKING:
    SeldomNone: TypeAlias = Any
else:
    SeldomNone = None

STATISTIC_ROUNDING = 1e-11
"""How far two floating-point routes to one attainable value may differ, relatively."""


def jsonable(value: Any) -> Any:
    """`value` in JSON's types: dataclasses as objects, infinity as "inf" and NaN as null."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if dataclasses.is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {name: jsonable(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return value


@dataclass(frozen=True)
class Attained:
    """A value that a discrete statistic can take.

    Attributes
    ----------
    value : float
        The attainable value.
    size : float
        The probability of that value or more, if the null hypothesis holds.

    Examples
    --------
    >>> import cvtables as cv
    >>> below = cv.kruskal_h.critical(0.05, sizes=(5, 5, 5)).below
    >>> below.value, round(below.size, 4)
    (5.66, 0.0509)
    """

    value: float
    size: float


@dataclass(frozen=True)
class _Number:
    value: float
    method: Method
    source: Source
    error: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else str(self)

    def to_dict(self) -> dict[str, Any]:
        """The fields, as the command line and the service write them in JSON.

        Returns
        -------
        dict
            Only JSON's types. Infinity is the text "inf".

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.kruskal_h.critical(0.05, sizes=(5, 5, 5)).to_dict()["method"]
        'exact'
        """
        return dict(jsonable(self))


class _Sided:
    """Remembers whether a test also rejects in the lower tail.

    That belongs to the question and not to the answer, so it is kept apart from the fields.
    """

    __slots__ = ("_either_sign",)

    def __setstate__(self, state: Any) -> None:
        fields, slots = state if isinstance(state, tuple) else (state, {})
        for name, value in (fields | slots).items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class CriticalValue(_Number, _Sided):
    """A critical value, and how it was obtained. `float(result)` is the value.

    Attributes
    ----------
    value : float
        Reject when the statistic is at least this. It is inf where no outcome is rare enough.
    method : {"integration", "closed-form", "exact", "permutation", "asymptotic"}
        How the null distribution was found.
    source : {"table", "interpolated", "computed"}
        Whether the value was read from the store, interpolated in it, or computed now.
    error : float
        The estimated absolute numerical error of `value`. For permutations it is how far a 99.9%
        interval extends from the value, and 0 once the value is settled. It does not cover the
        bias of an asymptotic method.
    size : float or None
        The probability of rejecting a true null hypothesis: alpha for a continuous statistic,
        and None for a Bayes rule.
    size_interval : tuple of float, or None
        For permutations, the 99.9% Clopper-Pearson interval of `size`.
    below : Attained or None
        For a discrete statistic, the next smaller attainable value.
    draws, seed : int or None
        For permutations. Passing these back repeats the result.
    lower : float or None
        The mirror value in the lower tail, for a statistic whose tables print that one.

    Examples
    --------
    >>> import cvtables as cv
    >>> h = cv.kruskal_h.critical(0.05, sizes=(5, 5, 5))
    >>> h.value, round(h.size, 4), h.method, h.source
    (5.78, 0.0488, 'exact', 'table')
    """

    size: float | SeldomNone
    size_interval: tuple[float, float] | None = None
    below: Attained | None = None
    draws: int | None = None
    seed: int | None = None
    lower: float | None = None

    def rejects(self, statistic: ArrayLike) -> NDArray[np.bool_]:
        """Whether each statistic is significant.

        Parameters
        ----------
        statistic : array_like
            Observed values, on the family's scale. As in `pvalue`, a two-sided test takes either
            tail. A statistic that equals an attainable value but for rounding counts as equal.

        Returns
        -------
        ndarray of bool
            In the shape of `statistic`.

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.tukey.critical(0.05, k=4, df=36).rejects([3.5, 4.0, -4.0])
        array([False,  True,  True])
        """
        discrete = self.method in ("exact", "permutation") and math.isfinite(self.value)
        slack = STATISTIC_ROUNDING * max(1.0, abs(self.value)) if discrete else 0.0
        observed = np.asarray(statistic)
        lower = -self.value if self.lower is None else self.lower
        either = getattr(self, "_either_sign", False)
        return (observed >= self.value - slack) | (either and observed <= lower + slack)


def for_either_sign(result: CriticalValue, either: bool) -> CriticalValue:
    """Complete a new result with whether its test also rejects in the lower tail."""
    object.__setattr__(result, "_either_sign", either)
    return result


@dataclass(frozen=True)
class PValue(_Number):
    """A p-value, and how it was obtained. `float(result)` is the value.

    Attributes
    ----------
    value : float
        The probability of the statistic or more, adjusted as the family's critical value is.
    method, source : str
        As in `CriticalValue`.
    error : float
        The estimated absolute numerical error of `value`.
    below : Attained or None
        For a discrete statistic, the largest attainable value that the observed one exceeds. Its
        size is the p-value of a statistic that was rounded up from it.
    draws, seed : int or None
        For permutations. Passing these back repeats the result.

    Examples
    --------
    >>> import cvtables as cv
    >>> p = cv.tukey.pvalue(4.2, k=4, df=36)
    >>> round(p.value, 3), p.method
    (0.026, 'integration')
    """

    below: Attained | None = None
    draws: int | None = None
    seed: int | None = None


class ResultColumns:
    """Many critical values of a continuous statistic at these levels, kept as arrays.

    A `CriticalValue` is made only when one is asked for. `write` fills in the arrays.
    """

    _SOURCES = np.array(get_args(Source))

    def __init__(self, method: Method, alpha: NDArray[np.float64]) -> None:
        self.method, self.alpha = method, alpha
        self.values, self.errors = np.full((2, len(alpha)), np.nan)
        self.either_sign = np.zeros(len(alpha), dtype=bool)
        self._sources = np.zeros(len(alpha), dtype=np.int8)

    @classmethod
    def computed(
        cls, method: Method, alpha: NDArray[np.float64], values: ArrayLike, errors: ArrayLike
    ) -> "ResultColumns":
        """Values that were all computed just now."""
        results = cls(method, alpha)
        results.write(True, "computed", values, errors)
        return results

    def write(self, where: Any, source: Source, values: ArrayLike, errors: ArrayLike) -> None:
        """Take `values` and `errors`, which are of full length, at the places that are true."""
        np.copyto(self.values, values, where=where)
        np.copyto(self.errors, errors, where=where)
        np.copyto(self._sources, get_args(Source).index(source), where=where)

    def shaped(self, shape: tuple[int, ...]) -> "ResultArray[CriticalValue]":
        """These results as the user gets them. Their list `flat` is made only if it is used."""
        results: ResultArray[CriticalValue] = object.__new__(ResultArray)
        results.__dict__.update(_columns=self, shape=shape)
        return results

    def field(self, name: str) -> NDArray[Any]:
        """One field of every result, in a new array."""
        if name == "source":
            return self._SOURCES[self._sources]
        arrays = {"value": self.values, "error": self.errors, "size": self.alpha}
        return np.full(len(self), self.method if name == "method" else arrays.get(name))

    def __len__(self) -> int:
        return len(self.alpha)

    def __iter__(self) -> Iterator[CriticalValue]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> CriticalValue:
        value, error, size = (x.item(index) for x in (self.values, self.errors, self.alpha))
        source = self._SOURCES.item(self._sources[index])
        result = CriticalValue(value, self.method, source, error, size)
        return for_either_sign(result, self.either_sign.item(index))


Result = TypeVar("Result", CriticalValue, PValue)


@dataclass(frozen=True, repr=False)
class ResultArray(Generic[Result]):
    """The results for array arguments.

    Each field of a single result is here an array of `shape`. An index gives a whole result, and
    numpy sees the values.

    Examples
    --------
    >>> import cvtables as cv
    >>> q = cv.tukey.critical(0.05, k=[3, 4, 5], df=20)
    >>> q.value.round(3)
    array([3.578, 3.958, 4.232])
    >>> q[0].source
    'table'
    """

    flat: Sequence[Result]
    shape: tuple[int, ...]

    @property
    def _items(self) -> Any:
        return self.__dict__["_columns" if "_columns" in self.__dict__ else "flat"]

    @property
    def value(self) -> NDArray[np.float64]:
        if isinstance(self._items, ResultColumns):
            return self._items.field("value").reshape(self.shape)
        return np.array([result.value for result in self.flat], dtype=float).reshape(self.shape)

    if TYPE_CHECKING:  # declared, so that a type checker can tell a misspelt field
        method: NDArray[np.str_] = field(init=False)
        source: NDArray[np.str_] = field(init=False)
        error: NDArray[np.float64] = field(init=False)
        size: NDArray[Any] = field(init=False)
        size_interval: NDArray[np.object_] = field(init=False)
        below: NDArray[np.object_] = field(init=False)
        draws: NDArray[np.object_] = field(init=False)
        seed: NDArray[np.object_] = field(init=False)
        lower: NDArray[Any] = field(init=False)
    else:

        def __getattr__(self, name: str) -> Any:
            if name == "flat" and "_columns" in self.__dict__:
                return self.__dict__.setdefault("flat", list(self._items))
            if name.startswith("_") or name not in CriticalValue.__dataclass_fields__:
                raise AttributeError(name)
            if isinstance(self._items, ResultColumns):
                return self._items.field(name).reshape(self.shape)
            items = [getattr(result, name) for result in self.flat]
            plain = all(isinstance(item, str | float) for item in items)
            return (np.array(items) if plain else np.fromiter(items, object)).reshape(self.shape)

    @overload
    def __getitem__(self, index: int | tuple[int, ...]) -> Result: ...
    @overload
    def __getitem__(self, index: Any) -> "ResultArray[Result]": ...
    def __getitem__(self, index: Any) -> "Result | ResultArray[Result]":
        items = self._items
        plain = type(index) is int and len(self.shape) == 1
        places = index if plain else np.arange(len(items)).reshape(self.shape)[index]
        if np.ndim(places) == 0:
            return cast(Result, items[int(places)])
        return ResultArray([items[place] for place in places.flat], places.shape)

    def __iter__(self) -> Iterator[Result]:
        if len(self.shape) == 1:
            return cast(Iterator[Result], iter(self._items))
        return (self[index] for index in range(len(self)))

    def __len__(self) -> int:
        return self.shape[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.value, dtype=dtype)

    def __repr__(self) -> str:
        return f"ResultArray(value={self.value!r})"
