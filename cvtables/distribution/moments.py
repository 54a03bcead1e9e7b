"""The moments and the entropy of the studentized range."""

import math
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from cvtables.distribution.arguments import Real, Values, broadcast, plain
from cvtables.errors import InputError
from cvtables.messages import shown

_HIGHEST_ORDER = 1000  # a little above this, binomial coefficients overflow


class Moments:
    """The methods of `RangeDistribution` that summarize it. The nth moment needs df > n."""

    @overload
    def mean(self, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def mean(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def mean(self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Any:
        """The mean, which is inf at df = 1.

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
        >>> round(studentized_range.mean(5, float("inf")), 3)  # the control chart constant d2
        2.326
        """
        return self.stats(k, df, loc, scale, moments="m")

    @overload
    def var(self, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def var(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def var(self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Any:
        """The variance, which is inf for df <= 2.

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
        >>> studentized_range.var(3, [2, 12]).round(4)
        array([   inf, 1.1144])
        """
        return self.stats(k, df, loc, scale, moments="v")

    @overload
    def std(self, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def std(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def std(self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Any:
        """The standard deviation, which is inf for df <= 2.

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
        >>> round(studentized_range.std(5, float("inf")), 3)  # the control chart constant d3
        0.864
        """
        return plain(np.sqrt(self.var(k, df, loc, scale)))

    def stats(
        self,
        k: ArrayLike,
        df: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
        moments: str = "mv",
    ) -> Any:
        """The mean, variance, skewness and excess kurtosis, or some of them.

        The skewness is inf for df <= 3, and the kurtosis for df <= 4. For df <= 2, where the
        variance is infinite too, both are NaN.

        Parameters
        ----------
        k, df : array_like
            The number of means, and the degrees of freedom.
        loc, scale : array_like, optional
            The distribution is that of X = loc + scale * Q.
        moments : str, optional
            Any of the letters m, v, s and k.

        Returns
        -------
        float or ndarray, or a tuple of them
            Those that were asked for, always in the order above. A single one comes by itself.

        Examples
        --------
        >>> from cvtables import studentized_range
        >>> [round(x, 4) for x in studentized_range.stats(3, 4, moments="mvsk")]
        [2.1213, 2.808, 4.0918, inf]
        """
        from cvtables_generators.normal import range_moments

        if not isinstance(moments, str) or not set(moments) <= set("mvsk"):
            raise InputError(
                f"moments takes the letters m, v, s and k; got {shown(moments)}", "moments"
            )
        given = broadcast("stats", k, df, loc, scale)
        mean, variance, skewness, kurtosis = given.each(range_moments.summary, 4)
        found = {
            "m": given.rescaled(mean),
            "v": variance * given.scale**2,
            "s": skewness,
            "k": kurtosis,
        }
        chosen = tuple(plain(value) for letter, value in found.items() if letter in moments)
        return chosen[0] if len(chosen) == 1 else chosen

    @overload
    def moment(self, order: int, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def moment(
        self, order: int, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def moment(
        self, order: int, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Any:
        """The moment about zero, E[X^order], which is inf for df <= order.

        Parameters
        ----------
        order : int
            A whole number from 0 to 1,000.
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
        >>> round(studentized_range.moment(2, 2, 10), 9)  # twice the variance of Student's t
        2.5
        """
        from cvtables_generators.normal import range_moments

        if np.ndim(order) or order not in range(_HIGHEST_ORDER + 1):
            raise InputError(
                f"order must be a whole number from 0 to {_HIGHEST_ORDER:,}; got {shown(order)}",
                "order",
            )
        n, given = int(order), broadcast("moment", k, df, loc, scale)
        of_q = given.each(
            lambda k, df: [range_moments.moment(j, k, df) for j in range(n + 1)], n + 1
        )
        with np.errstate(all="ignore"):
            # Expand (loc + scale Q)^n. An infinite last term outweighs the others.
            terms = [
                float(math.comb(n, j)) * given.loc ** (n - j) * given.scale**j * of_q[j]
                for j in range(n + 1)
            ]
            return plain(np.where(np.isinf(of_q[n]), np.inf, np.sum(terms, axis=0)))

    @overload
    def entropy(self, k: Real, df: Real, loc: Real = 0, scale: Real = 1) -> float: ...
    @overload
    def entropy(
        self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values: ...
    def entropy(self, k: ArrayLike, df: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Any:
        """The differential entropy, in nats.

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
        >>> round(studentized_range.entropy(3, 12), 4)
        1.3681
        """
        from cvtables_generators.normal import range_moments

        given = broadcast("entropy", k, df, loc, scale)
        return plain(given.each(range_moments.entropy, 1)[0] + np.log(given.scale))
