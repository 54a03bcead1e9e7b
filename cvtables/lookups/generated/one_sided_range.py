# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Hayter's one-sided studentized range: `cvtables.one_sided_range`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class OneSidedRange(Lookup):
    """Hayter's one-sided studentized range.

    The statistic is the largest rise from an earlier mean to a later one, among k means of equal
    groups in their expected order, over the standard error of one mean.

    The scale is q: a difference of means over the standard error of one mean; divide by √2 for t or
    z.

    References
    ----------
    Hayter, A. J. (1990). A one-sided studentized range test for testing against a simple ordered
    alternative. Journal of the American Statistical Association 85, 778-785.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        k: Integer,
        df: Number,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike,
        df: ArrayLike,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike,
        df: ArrayLike,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of q.

        The statistic is the largest rise from an earlier mean to a later one, among k means of
        equal groups in their expected order, over the standard error of one mean.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like
            Number of groups. It must be a whole number from 2 to 1,000.
        df : float or array_like
            Error degrees of freedom. It must be at least 1, or inf.
        interpolation : {"high-order", "linear"}, default 'high-order'
            In 1/df: high-order is good to 1e-9, linear is the papers' rule between the printed
            rows.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Hayter, A. J. (1990). A one-sided studentized range test for testing against a simple
        ordered alternative. Journal of the American Statistical Association 85, 778-785.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.one_sided_range.critical(0.05, k=4, df=36)
        >>> round(result.value, 4), result.method
        (3.4311, 'integration')
        """
        return self._critical({"alpha": alpha, "k": k, "df": df, "interpolation": interpolation})

    @overload
    def pvalue(self, statistic: Number, *, k: Integer, df: Number) -> PValue: ...
    @overload
    def pvalue(self, statistic: ArrayLike, *, k: Integer, df: Number) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, k: Integer, df: Number
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed q.

        The statistic is the largest rise from an earlier mean to a later one, among k means of
        equal groups in their expected order, over the standard error of one mean.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        k : int
            Number of groups. It must be a whole number from 2 to 1,000.
        df : float
            Error degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Hayter, A. J. (1990). A one-sided studentized range test for testing against a simple
        ordered alternative. Journal of the American Statistical Association 85, 778-785.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.one_sided_range.pvalue(3.4, k=4, df=36)
        >>> round(result.value, 4), result.method
        (0.0525, 'integration')
        """
        return self._pvalue(statistic, {"k": k, "df": df})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        k: Axis | None = None,
        df: Axis | None = None,
        interpolation: Literal["high-order", "linear"] = "high-order",
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of q, over every combination of the arguments.

        The statistic is the largest rise from an earlier mean to a later one, among k means of
        equal groups in their expected order, over the standard error of one mean.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of groups. By default, 2..10.
        df : one value or several, optional
            Error degrees of freedom. By default, 1..20,24,30,40,60,120,inf.
        interpolation : {"high-order", "linear"}, default 'high-order'
            In 1/df: high-order is good to 1e-9, linear is the papers' rule between the printed
            rows.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Hayter, A. J. (1990). A one-sided studentized range test for testing against a simple
        ordered alternative. Journal of the American Statistical Association 85, 778-785.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.one_sided_range.table([0.05, 0.025], k=4, df=36)
        >>> len(result.records)
        2
        """
        return self._table(
            digits, {"alpha": alpha, "k": k, "df": df, "interpolation": interpolation}
        )
