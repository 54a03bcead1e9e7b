"""What a lookup returns when its arguments are arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, get_args, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables.results.single import CriticalValue, Method, PValue, Source, for_either_sign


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
