"""The distribution's arguments, as scipy takes them: they broadcast, and invalid ones give NaN."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables.errors import InputError
from cvtables_generators.arrays import Floats

Real: TypeAlias = float | np.floating[Any] | np.integer[Any]
"""An argument that gives a plain float."""

Values: TypeAlias = Floats | Any
"""An array, unless every argument turns out to be a single number."""

Seed: TypeAlias = "int | np.random.Generator | np.random.RandomState | None"


@dataclass(frozen=True)
class Broadcast:
    """Arrays of one shape. Where the parameters are invalid, all four of them are NaN."""

    x: Floats
    k: Floats
    df: Floats
    loc: Floats
    scale: Floats

    @property
    def valid(self) -> NDArray[np.bool_]:
        return np.asarray(~np.isnan(self.k))

    @property
    def standardized(self) -> Floats:
        """`x` on the scale of the studentized range itself."""
        with np.errstate(all="ignore"):
            return np.asarray((self.x - self.loc) / self.scale)

    def rescaled(self, q: ArrayLike) -> Any:
        """Values of the studentized range, moved to `loc` and `scale`."""
        with np.errstate(all="ignore"):
            return plain(self.loc + self.scale * np.asarray(q))

    def each(self, function: Callable[[int, float], ArrayLike], width: int) -> Floats:
        """The `width` results of `function(k, df)` along a first axis, found once for each pair."""
        pairs = np.stack([self.k[self.valid], self.df[self.valid]], axis=-1)
        distinct, places = np.unique(pairs, axis=0, return_inverse=True)
        results = np.array([function(int(k), df) for k, df in distinct.tolist()], dtype=np.float64)
        out = np.full((*self.k.shape, width), np.nan)
        out[self.valid] = results.reshape(-1, width)[places.ravel()]
        return np.moveaxis(out, -1, 0)


def broadcast(
    method: str,
    k: ArrayLike | None,
    df: ArrayLike | None,
    loc: ArrayLike,
    scale: ArrayLike,
    x: ArrayLike = 0.0,
) -> Broadcast:
    """Check and broadcast the arguments of `method`."""
    from cvtables_generators.normal.studentized_range import MOST_MEANS

    if k is None or df is None:
        raise TypeError(f"{method} needs k, the number of means, and df, the degrees of freedom")
    try:
        arrays = (np.asarray(a, dtype=np.float64) for a in (x, k, df, loc, scale))
        x, k, df, loc, scale = np.broadcast_arrays(*arrays)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{method} takes numbers or arrays that broadcast: {error}") from None
    whole = (k >= 2) & (k <= MOST_MEANS) & (k == np.floor(k))
    valid = whole & (df >= 1) & (scale > 0) & ~np.isnan(loc)
    if not valid.all():
        k, df, loc, scale = (np.where(valid, a, np.nan) for a in (k, df, loc, scale))
    return Broadcast(x, k, df, loc, scale)


def one_of(method: str, **names: ArrayLike | None) -> ArrayLike:
    """The first argument, which has scipy's name and another."""
    given = [value for value in names.values() if value is not None]
    if len(given) != 1:
        raise TypeError(f"{method} takes its first argument once, as {' or '.join(names)}")
    return given[0]


def plain(values: ArrayLike) -> Any:
    """An array, or a float in place of one that has no dimensions."""
    array = np.asarray(values)
    return array if array.ndim else float(array)
