"""What a lookup of one critical value or p-value returns: the number, and how it was obtained."""

import dataclasses
import math
from dataclasses import dataclass, field, replace
from typing import (
    TYPE_CHECKING,
    Any,
    Literal,
    TypeAlias,
)

import numpy as np
from numpy.typing import ArrayLike, NDArray

NOT_IN_JSON = {"json": False}
"""The metadata of a dataclass's field that is left out of its JSON."""


Method = Literal[
    "integration", "closed-form", "exact", "permutation", "asymptotic", "splitting", "bound"
]
Tail = Literal["upper", "lower", "both", "below"]
Source = Literal["table", "interpolated", "computed"]

# A field such as a p-value is None only in rare cases that its docstring names. Typed as
# `float | SeldomNone`, it is checked as a float, and users need not rule out None at every use.
if TYPE_CHECKING:
    SeldomNone: TypeAlias = Any
else:
    SeldomNone = None

STATISTIC_ROUNDING = 1e-11
"""The relative difference that rounding may leave between two computations of one value."""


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


@dataclass(frozen=True)
class CriticalValue(_Number):
    """A critical value, and how it was obtained. `float(result)` is the value.

    Attributes
    ----------
    value : float
        Reject when the statistic is at least this, or at most this if `tail` is "below". It is inf
        where no outcome is rare enough.
    method : str
        How the null distribution was found: "integration", "closed-form", "exact", "permutation" or
        "asymptotic"; or for the far tail of a rank statistic, "splitting" or "bound".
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
        For permutations, the 99.9% Clopper-Pearson interval of `size`; for splitting, one as wide.
    below : Attained or None
        For a discrete statistic, the next smaller attainable value.
    draws, seed : int or None
        For permutations; splitting has a seed alone. Passing these back repeats the result.
    lower : float or None
        The mirror value in the lower tail, for a statistic whose tables print that one.
    tail : {"upper", "lower", "both", "below"}
        Where the test rejects. The lower tail begins at `lower`, or else at minus `value`. "below"
        is for a statistic whose small values reject, from `value` down. This is not in the JSON.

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
    tail: Tail = field(default="upper", repr=False, compare=False, metadata=NOT_IN_JSON)

    @property
    def is_attainable(self) -> bool:
        """Whether this is a value that a discrete statistic can take, with a size of its own."""
        return self.method in ("exact", "permutation", "splitting") or self.below is not None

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
        discrete = self.is_attainable and math.isfinite(self.value)
        slack = STATISTIC_ROUNDING * max(1.0, abs(self.value)) if discrete else 0.0
        observed = np.asarray(statistic)
        lower = -self.value if self.lower is None else self.lower
        above, below = observed >= self.value - slack, observed <= lower + slack
        small = observed <= self.value
        return {"upper": above, "lower": below, "both": above | below, "below": small}[self.tail]


def for_either_sign(result: CriticalValue, either: bool) -> CriticalValue:
    """The result for a test that rejects in both tails if `either`, and otherwise in the upper."""
    tail: Tail = "both" if either else "upper"
    return result if result.tail == tail else replace(result, tail=tail)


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
        The estimated absolute numerical error of `value`. For a bound it is how far below that the
        truth may lie.
    below : Attained or None
        For a discrete statistic, the largest attainable value that the observed one exceeds. Its
        size is the p-value of a statistic that was rounded up from it.
    draws, seed : int or None
        For permutations; splitting has a seed alone. Passing these back repeats the result.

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


def json_fields(kind: Any) -> list[dataclasses.Field[Any]]:
    """The fields of a dataclass that its JSON has."""
    return [each for each in dataclasses.fields(kind) if each.metadata.get("json", True)]


def jsonable(value: Any) -> Any:
    """`value` in JSON's types: dataclasses as objects, infinity as "inf" and NaN as null."""
    if isinstance(value, str):
        return str(value)  # the plain text, for a note or other subclass
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if dataclasses.is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in json_fields(value)}
    if isinstance(value, dict):
        return {name: jsonable(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return value
