"""The studentized range with its parameters fixed, which scipy calls a frozen distribution."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from cvtables.distribution.arguments import Real, Seed, Values

Result = TypeVar("Result")


@dataclass(eq=False)
class FrozenRange(Generic[Result]):
    """What `cv.studentized_range(k, df, loc, scale)` returns.

    Its methods are described on `cv.studentized_range`. Here they lack those four arguments.

    Attributes
    ----------
    dist : RangeDistribution
        The distribution that was frozen.
    args, kwds : tuple, dict
        `(k, df)`, and `loc` and `scale` by name.
    random_state : int, numpy.random.Generator or numpy.random.RandomState, optional
        What `rvs` draws from when it is given nothing else. A number seeds it once.

    Examples
    --------
    >>> from cvtables import studentized_range
    >>> q = studentized_range(3, 12)
    >>> round(q.isf(0.05), 3), round(q.sf(3.773), 4)
    (3.773, 0.05)
    """

    dist: Any
    args: tuple[ArrayLike, ArrayLike]
    kwds: dict[str, ArrayLike]
    random_state: Seed = None

    a, b = 0.0, np.inf

    @overload
    def pdf(self: "FrozenRange[float]", x: Real) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Values: ...
    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        return self.dist.pdf(x, *self.args, **self.kwds)

    @overload
    def logpdf(self: "FrozenRange[float]", x: Real) -> float: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Values: ...
    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of the density."""
        return self.dist.logpdf(x, *self.args, **self.kwds)

    @overload
    def cdf(self: "FrozenRange[float]", x: Real) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Values: ...
    def cdf(self, x: ArrayLike) -> Any:
        """The lower tail, P(X <= x)."""
        return self.dist.cdf(x, *self.args, **self.kwds)

    @overload
    def logcdf(self: "FrozenRange[float]", x: Real) -> float: ...
    @overload
    def logcdf(self, x: ArrayLike) -> Values: ...
    def logcdf(self, x: ArrayLike) -> Any:
        """The logarithm of the lower tail."""
        return self.dist.logcdf(x, *self.args, **self.kwds)

    @overload
    def sf(self: "FrozenRange[float]", x: Real) -> float: ...
    @overload
    def sf(self, x: ArrayLike) -> Values: ...
    def sf(self, x: ArrayLike) -> Any:
        """The upper tail, P(X > x)."""
        return self.dist.sf(x, *self.args, **self.kwds)

    @overload
    def logsf(self: "FrozenRange[float]", x: Real) -> float: ...
    @overload
    def logsf(self, x: ArrayLike) -> Values: ...
    def logsf(self, x: ArrayLike) -> Any:
        """The logarithm of the upper tail."""
        return self.dist.logsf(x, *self.args, **self.kwds)

    @overload
    def ppf(self: "FrozenRange[float]", q: Real) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Values: ...
    def ppf(self, q: ArrayLike) -> Any:
        """The x with P(X <= x) = q."""
        return self.dist.ppf(q, *self.args, **self.kwds)

    @overload
    def isf(self: "FrozenRange[float]", q: Real) -> float: ...
    @overload
    def isf(self, q: ArrayLike) -> Values: ...
    def isf(self, q: ArrayLike) -> Any:
        """The x with P(X > x) = q."""
        return self.dist.isf(q, *self.args, **self.kwds)

    @overload
    def interval(self: "FrozenRange[float]", confidence: Real) -> tuple[float, float]: ...
    @overload
    def interval(self, confidence: ArrayLike) -> tuple[Values, Values]: ...
    def interval(self, confidence: ArrayLike) -> Any:
        """The interval of this probability that leaves equal tails."""
        return self.dist.interval(confidence, *self.args, **self.kwds)

    def support(self) -> tuple[Result, Result]:
        """The ends of the range of possible values."""
        return cast(tuple[Result, Result], self.dist.support(*self.args, **self.kwds))

    def median(self) -> Result:
        """The median."""
        return cast(Result, self.dist.median(*self.args, **self.kwds))

    def mean(self) -> Result:
        """The mean."""
        return cast(Result, self.dist.mean(*self.args, **self.kwds))

    def var(self) -> Result:
        """The variance."""
        return cast(Result, self.dist.var(*self.args, **self.kwds))

    def std(self) -> Result:
        """The standard deviation."""
        return cast(Result, self.dist.std(*self.args, **self.kwds))

    def entropy(self) -> Result:
        """The differential entropy, in nats."""
        return cast(Result, self.dist.entropy(*self.args, **self.kwds))

    def moment(self, order: int) -> Result:
        """The moment about zero, E[X^order]."""
        return cast(Result, self.dist.moment(order, *self.args, **self.kwds))

    def stats(self, moments: str = "mv") -> Any:
        """Any of the mean (m), variance (v), skewness (s) and excess kurtosis (k)."""
        return self.dist.stats(*self.args, **self.kwds, moments=moments)

    def expect(
        self,
        func: Callable[[float], float] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **kwds: Any,
    ) -> float:
        """The expectation of `func(X)`, between the bounds `lb` and `ub`."""
        bounds = {"lb": lb, "ub": ub, "conditional": conditional}
        return float(self.dist.expect(func, self.args, **self.kwds, **bounds, **kwds))

    @overload
    def rvs(self, size: None = None, random_state: Seed = None) -> Result: ...
    @overload
    def rvs(self, size: int | Sequence[int], random_state: Seed = None) -> Values: ...
    def rvs(self, size: int | Sequence[int] | None = None, random_state: Seed = None) -> Any:
        """Random values."""
        if random_state is None:
            if isinstance(self.random_state, int | np.integer):
                self.random_state = np.random.RandomState(self.random_state)
            random_state = self.random_state
        return self.dist.rvs(*self.args, **self.kwds, size=size, random_state=random_state)
