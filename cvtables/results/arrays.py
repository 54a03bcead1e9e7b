"""What a lookup returns when its arguments are arrays."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, get_args, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables.results.single import (
    CriticalValue,
    Method,
    PValue,
    Source,
    Tail,
)


class ResultColumns:
    """Many critical values of a continuous statistic at these levels, kept as arrays.

    A `CriticalValue` is made only when one is asked for. `write` fills in the arrays.
    """

    _SOURCES = np.array(get_args(Source))

    def __init__(self, method: Method, alpha: NDArray[np.float64]) -> None:
        self.method, self.alpha = method, alpha
        self.values, self.errors = np.full((2, len(alpha)), np.nan)
        self.either_sign = np.zeros(len(alpha), dtype=bool)
        self.one_tail: Tail = "upper"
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
        """These results as the user gets them."""
        return ResultArray(self, shape)

    def field(self, name: str) -> NDArray[Any]:
        """One field of every result, in a new array."""
        if name == "source":
            return self._SOURCES[self._sources]
        if name == "tail":
            return np.where(self.either_sign, "both", self.one_tail)
        arrays = {"value": self.values, "error": self.errors, "size": self.alpha}
        return np.full(len(self), self.method if name == "method" else arrays.get(name))

    def __len__(self) -> int:
        return len(self.alpha)

    def __iter__(self) -> Iterator[CriticalValue]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> CriticalValue:
        value, error, size = (x.item(index) for x in (self.values, self.errors, self.alpha))
        source = self._SOURCES.item(self._sources[index])
        tail: Tail = "both" if self.either_sign[index] else self.one_tail
        return CriticalValue(value, self.method, source, error, size, tail=tail)


Result = TypeVar("Result", CriticalValue, PValue)


class _Fields:
    """The fields of the results as arrays, so that a type checker can tell a misspelt one."""

    _results: Any
    method: NDArray[np.str_]
    source: NDArray[np.str_]
    error: NDArray[np.float64]
    size: NDArray[Any]
    size_interval: NDArray[np.object_]
    below: NDArray[np.object_]
    draws: NDArray[np.object_]
    seed: NDArray[np.object_]
    lower: NDArray[Any]
    tail: NDArray[np.str_]


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class ResultArray(_Fields, Generic[Result]):
    """The results for array arguments.

    Each field of a single result is here an array of `shape`. An index gives a whole result, and
    numpy sees the values. `flat` holds every result, with the last axis varying fastest.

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

    def __init__(self, flat: Sequence[Result] | ResultColumns, shape: tuple[int, ...]) -> None:
        object.__setattr__(self, "_results", flat)
        object.__setattr__(self, "shape", shape)

    @cached_property  # type: ignore[no-redef]
    def flat(self) -> Sequence[Result]:
        """Columns become single results only if these are asked for, since that is slow."""
        found: Sequence[Result] = self._results
        return list(found) if isinstance(found, ResultColumns) else found

    @property
    def value(self) -> NDArray[np.float64]:
        return np.asarray(self._field("value"), dtype=float)

    def rejects(self: "ResultArray[CriticalValue]", statistic: ArrayLike) -> NDArray[np.bool_]:
        """Whether each statistic is significant by its own critical value.

        Parameters
        ----------
        statistic : array_like
            Observed values, which broadcast against these results.

        Returns
        -------
        ndarray of bool

        Examples
        --------
        >>> import cvtables as cv
        >>> cv.tukey.critical([0.05, 0.01], k=4, df=36).rejects(4.0)
        array([ True, False])
        """
        pairs = np.broadcast(np.arange(len(self.flat)).reshape(self.shape), statistic)
        verdicts = [self.flat[place].rejects(observed) for place, observed in pairs]
        return np.array(verdicts, np.bool_).reshape(pairs.shape)

    if not TYPE_CHECKING:  # a type checker knows the `_Fields`, and no others

        def __getattr__(self, name: str) -> Any:
            if name not in (each.name for each in dataclasses.fields(CriticalValue)):
                raise AttributeError(name)
            return self._field(name)

    def _field(self, name: str) -> NDArray[Any]:
        if isinstance(self._results, ResultColumns):
            return self._results.field(name).reshape(self.shape)
        items = [getattr(result, name) for result in self._results]
        plain = all(isinstance(item, str | float) for item in items)
        return (np.array(items) if plain else np.fromiter(items, object)).reshape(self.shape)

    @overload
    def __getitem__(self, index: int | tuple[int, ...]) -> Result: ...
    @overload
    def __getitem__(self, index: Any) -> "ResultArray[Result]": ...
    def __getitem__(self, index: Any) -> "Result | ResultArray[Result]":
        items = self._results
        plain = type(index) is int and len(self.shape) == 1
        places = index if plain else np.arange(len(items)).reshape(self.shape)[index]
        if np.ndim(places) == 0:
            return cast(Result, items[int(places)])
        return ResultArray([items[place] for place in places.flat], places.shape)

    def __iter__(self) -> Iterator[Result]:
        if len(self.shape) == 1:
            return cast(Iterator[Result], iter(self._results))
        return (self[index] for index in range(len(self)))

    def __len__(self) -> int:
        return self.shape[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.value, dtype=dtype)

    def __repr__(self) -> str:
        return f"ResultArray(value={self.value!r})"
