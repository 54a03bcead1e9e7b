"""The studentized range as a distribution, with the methods and arguments of scipy's.

Nothing here imports scipy or numba until a value is computed.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from cvtables.distribution.arguments import Real, Seed, Values, broadcast
from cvtables.distribution.frozen import FrozenRange
from cvtables.distribution.moments import Moments
from cvtables.distribution.probabilities import Probabilities
from cvtables.distribution.quantiles import Quantiles
from cvtables.errors import InputError
from cvtables.messages import shown

__all__ = ["FrozenRange", "RangeDistribution"]


class RangeDistribution(Probabilities, Quantiles, Moments):
    """The methods of `scipy.stats.studentized_range`.

    Q is the range of `k` standard normal values, over an independent estimate of their standard
    deviation that has `df` degrees of freedom. Arguments broadcast, and single numbers give a
    plain float. An element is NaN unless k is a whole number from 2 to 10,000, df is from 1 to inf,
    and scale is positive. Values are always computed, never read from the store.

    References
    ----------
    Harter, Clemm and Guthrie (1959), The probability integrals of the range and of the studentized
    range.

    Examples
    --------
    >>> from cvtables import studentized_range
    >>> round(studentized_range.ppf(0.999, k=2, df=2), 2)
    44.69
    """

    a, b = 0.0, math.inf
    shapes, numargs = "k, df", 2

    @overload
    def __call__(self, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> FrozenRange[float]: ...
    @overload
    def __call__(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> FrozenRange[Values]: ...
    def __call__(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> FrozenRange[Any]:
        """The distribution with its parameters fixed.

        Parameters
        ----------
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.

        Returns
        -------
        FrozenRange
            It has the same methods, without these four arguments.

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> round(studentized_range(3, 12, scale=2).isf(0.05), 3)
        7.546
        """
        return FrozenRange(self, (k, df), {"loc": loc, "scale": scale})

    freeze = __call__

    @overload
    def rvs(
        self,
        k: Real,
        df: Real,
        loc: Real = 0,
        scale: Real = 1,
        size: None = None,
        random_state: Seed = None,
    ) -> float: ...
    @overload
    def rvs(
        self,
        k: ArrayLike,
        df: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
        size: int | Sequence[int] | None = None,
        random_state: Seed = None,
    ) -> Values: ...
    def rvs(
        self,
        k: ArrayLike,
        df: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
        size: int | Sequence[int] | None = None,
        random_state: Seed = None,
    ) -> Any:
        """Random values, as the quantiles of uniform ones. A seed gives the same as in scipy.

        Parameters
        ----------
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.
        size : int or tuple of int, optional
            The shape of the result; by default, that of the parameters.
        random_state : int, numpy.random.Generator or numpy.random.RandomState, optional
            The source of random numbers, or a seed; by default, numpy's global one.

        Returns
        -------
        float or ndarray

        Raises
        ------
        InputError
            If any parameter is invalid. A scale of 0 is allowed here, and gives `loc`.

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> studentized_range.rvs(3, 12, size=3, random_state=1).round(3)
        array([1.433, 2.275, 0.02 ])
        """
        given = broadcast(
            "rvs", k, df, loc, 1, scale
        )  # so that `x` holds the scale, which may be 0
        if not np.all(given.valid & (given.x >= 0)):
            raise InputError(
                "rvs needs a whole k from 2 to 10,000, df of at least 1, a number for loc, and a "
                f"scale of at least 0; got {', '.join(map(shown, (k, df, loc, scale)))}"
            )
        try:
            shape = given.k.shape if size is None else np.broadcast_to(given.k, size).shape
        except (TypeError, ValueError):
            message = f"size must be a shape that the parameters' {given.k.shape} broadcasts to"
            raise InputError(f"{message}; got {shown(size)}", "size") from None
        return given.rescaled(given.x * self.ppf(_uniform(shape, random_state), k, df))

    def expect(
        self,
        func: Callable[[float], float] | None = None,
        args: Sequence[Real] = (),
        loc: float = 0,
        scale: float = 1,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **kwds: Any,
    ) -> float:
        """The expectation of a function of X = loc + scale * Q, by numerical integration.

        Parameters
        ----------
        func : callable, optional
            A function of one number; by default, that number itself. If its expectation does not
            exist, scipy's integrator usually warns, and the result means nothing.
        args : tuple
            `(k, df)`, as single numbers.
        loc, scale : float, optional
        lb, ub : float, optional
            The bounds of the integral, on the scale of X; by default, the whole support.
        conditional : bool, optional
            Whether to divide by the probability that X lies between the bounds.
        **kwds
            Options for `scipy.integrate.quad`.

        Returns
        -------
        float

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> round(studentized_range.expect(lambda q: q**2, args=(2, 10)), 6)
        2.5
        """
        from cvtables_generators.normal import range_moments

        if len(args) != 2:
            raise TypeError(f"expect needs args=(k, df); got {shown(args)}")
        if any(np.ndim(number) for number in (*args, loc, scale)):
            raise InputError("expect takes single numbers for k, df, loc and scale")
        points = kwds.pop("points", None)
        marks = [-math.inf if lb is None else lb, math.inf if ub is None else ub]
        marks += [] if points is None else list(points)
        q = np.maximum(broadcast("expect", args[0], args[1], loc, scale, marks).standardized, 0)
        if np.isnan(q).any():
            return math.nan
        k, df, (lower, upper) = int(args[0]), float(args[1]), sorted(q[:2].tolist())
        function = func or float
        if func is None and df == 1 and lower < upper == math.inf:
            total = math.inf
        else:
            total = range_moments.integral(
                lambda q: function(loc + scale * q), lower, upper, k, df, q[2:], **kwds
            )
        if not conditional:
            return total if q[0] <= q[1] else -total
        probability = range_moments.probability_between(lower, upper, k, df)
        return total / probability if probability else math.nan


def _uniform(shape: tuple[int, ...], source: Seed) -> Values:
    if source is None:
        return np.random.uniform(size=shape)
    if isinstance(source, np.random.Generator | np.random.RandomState):
        return source.uniform(size=shape)
    if isinstance(source, int | np.integer) and 0 <= source < 2**32:
        return np.random.RandomState(source).uniform(size=shape)
    raise InputError(
        "random_state must be a numpy Generator or RandomState, or a seed from 0 to 2**32 - 1; "
        f"got {shown(source)}",
        "random_state",
    )
