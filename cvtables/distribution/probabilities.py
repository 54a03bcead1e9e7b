"""The density and the tails of the studentized range."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from cvtables.distribution.arguments import Real, Values, broadcast, one_of, plain


class Probabilities:
    """The methods of `RangeDistribution` that take values of the statistic."""

    @overload
    def pdf(self, x: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def pdf(
        self, x: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def pdf(
        self, *, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def pdf(
        self,
        x: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        q: Any = None,
    ) -> Any:
        """The density.

        Parameters
        ----------
        x, q : array_like
            Values of the statistic, under either name.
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
        >>> round(studentized_range.pdf(3.5, 3, 12), 4)
        0.0855
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("pdf", k, df, loc, scale, one_of("pdf", x=x, q=q))
        return plain(studentized_range.pdf(given.standardized, given.k, given.df) / given.scale)

    @overload
    def logpdf(self, x: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def logpdf(
        self, x: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def logpdf(
        self, *, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def logpdf(
        self,
        x: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        q: Any = None,
    ) -> Any:
        """The logarithm of the density, also where the density underflows.

        Parameters
        ----------
        x, q : array_like
            Values of the statistic, under either name.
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
        >>> round(studentized_range.logpdf(100, 2, float("inf")), 4)
        -2500.5724
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("logpdf", k, df, loc, scale, one_of("logpdf", x=x, q=q))
        log_density = studentized_range.logpdf(given.standardized, given.k, given.df)
        return plain(log_density - np.log(given.scale))

    @overload
    def cdf(self, x: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def cdf(
        self, x: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def cdf(
        self, *, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def cdf(
        self,
        x: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        q: Any = None,
    ) -> Any:
        """The lower tail, P(X <= x).

        Parameters
        ----------
        x, q : array_like
            Values of the statistic, under either name.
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
        >>> round(studentized_range.cdf(3.773, 3, 12), 4)
        0.95
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("cdf", k, df, loc, scale, one_of("cdf", x=x, q=q))
        return plain(studentized_range.cdf(given.standardized, given.k, given.df))

    @overload
    def logcdf(self, x: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def logcdf(
        self, x: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def logcdf(
        self, *, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def logcdf(
        self,
        x: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        q: Any = None,
    ) -> Any:
        """The logarithm of the lower tail, also where the tail underflows.

        Parameters
        ----------
        x, q : array_like
            Values of the statistic, under either name.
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
        >>> round(studentized_range.logcdf(3.773, 3, 12), 4)
        -0.0513
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("logcdf", k, df, loc, scale, one_of("logcdf", x=x, q=q))
        return plain(studentized_range.logcdf(given.standardized, given.k, given.df))

    @overload
    def sf(self, x: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def sf(
        self, x: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def sf(
        self, *, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def sf(
        self,
        x: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        q: Any = None,
    ) -> Any:
        """The upper tail, P(X > x), which is the p-value of Tukey's test.

        Parameters
        ----------
        x, q : array_like
            Values of the statistic, under either name.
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
        >>> f"{studentized_range.sf(15, 2, 100):.4e}"
        '4.6484e-18'
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("sf", k, df, loc, scale, one_of("sf", x=x, q=q))
        return plain(studentized_range.sf(given.standardized, given.k, given.df))

    @overload
    def logsf(self, x: Real, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def logsf(
        self, x: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    @overload
    def logsf(
        self, *, q: ArrayLike, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def logsf(
        self,
        x: Any = None,
        k: Any = None,
        df: Any = None,
        loc: Any = 0,
        scale: Any = 1,
        *,
        q: Any = None,
    ) -> Any:
        """The logarithm of the upper tail, also where the tail underflows.

        Parameters
        ----------
        x, q : array_like
            Values of the statistic, under either name.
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
        >>> round(studentized_range.logsf(15, 2, 100), 2)
        -39.91
        """
        from cvtables_generators.normal import studentized_range

        given = broadcast("logsf", k, df, loc, scale, one_of("logsf", x=x, q=q))
        return plain(studentized_range.logsf(given.standardized, given.k, given.df))
