"""The quantiles of the studentized range."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from cvtables.distribution.arguments import Real, Values, broadcast, one_of
from cvtables.errors import InputError
from cvtables.messages import shown


class Quantiles:
    """The methods of `RangeDistribution` that give values of the statistic."""

    @overload
    def ppf(self, q: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def ppf(
        self, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def ppf(
        self, *, p: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def ppf(
        self,
        q: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        p: Any = None,
    ) -> Any:
        """The quantile: the x with P(X <= x) = q.

        Parameters
        ----------
        q, p : array_like
            Probabilities, under either name.
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> round(studentized_range.ppf(0.95, 3, 12), 3)
        3.773
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("ppf", k, df, loc, scale, one_of("ppf", q=q, p=p))
        return given.rescaled(studentized_range.ppf(given.x, given.k, given.df))

    @overload
    def isf(self, q: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def isf(
        self, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def isf(
        self, *, p: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def isf(
        self,
        q: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        p: Any = None,
    ) -> Any:
        """The upper quantile: the x with P(X > x) = q.

        Parameters
        ----------
        q, p : array_like
            Probabilities, under either name.
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> studentized_range.isf([0.05, 0.01], 3, 12).round(3)
        array([3.773, 5.046])
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("isf", k, df, loc, scale, one_of("isf", q=q, p=p))
        return given.rescaled(studentized_range.isf(given.x, given.k, given.df))

    @overload
    def median(self, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def median(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def median(self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Any:
        """The median.

        Parameters
        ----------
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> round(studentized_range.median(2, 1), 6)
        1.414214
        """
        return self.ppf(0.5, k, df, loc, scale)

    @overload
    def interval(
        self, confidence: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1
    ) -> tuple[float, float]: ...
    @overload
    def interval(
        self,
        confidence: ArrayLike,
        k: ArrayLike,
        df: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> tuple[Values, Values]: ...
    def interval(
        self,
        confidence: ArrayLike,
        k: ArrayLike,
        df: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> tuple[Any, Any]:
        """The interval that leaves equal probabilities in the two tails.

        Parameters
        ----------
        confidence : array_like
            The probability of the interval, from 0 to 1.
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> [round(end, 3) for end in studentized_range.interval(0.9, 3, 12)]
        [0.432, 3.773]
        """
        inside = broadcast("interval", k, df, loc, scale, confidence).x
        if np.any((inside < 0) | (inside > 1)):
            raise InputError(
                f"confidence must be from 0 to 1; got {shown(confidence)}", "confidence"
            )
        tail = (1 - inside) / 2
        return self.ppf(tail, k, df, loc, scale), self.isf(tail, k, df, loc, scale)

    @overload
    def support(self, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> tuple[float, float]: ...
    @overload
    def support(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> tuple[Values, Values]: ...
    def support(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> tuple[Any, Any]:
        """The ends of the range of possible values.

        Parameters
        ----------
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> studentized_range.support(3, 12, loc=1)
        (1.0, inf)
        """
        given = broadcast("support", k, df, loc, scale)
        return given.rescaled(0.0), given.rescaled(np.inf)
