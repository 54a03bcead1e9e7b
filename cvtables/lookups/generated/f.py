# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Variance ratio F: `cvtables.f`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class F(Lookup):
    """Variance ratio F.

    The statistic is the ratio of two independent estimates of one variance, with df1 degrees of
    freedom in the numerator and df2 in the denominator. The critical value cuts off alpha in the
    upper tail.

    The scale is a ratio of mean squares.

    References
    ----------
    Snedecor, G. W. (1934). Calculation and Interpretation of Analysis of Variance and Covariance.
    Collegiate Press.
    """

    @overload
    def critical(self, alpha: Number = 0.05, *, df1: Number, df2: Number) -> CriticalValue: ...
    @overload
    def critical(
        self, alpha: ArrayLike = 0.05, *, df1: ArrayLike, df2: ArrayLike
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, alpha: ArrayLike = 0.05, *, df1: ArrayLike, df2: ArrayLike
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of F.

        The statistic is the ratio of two independent estimates of one variance, with df1 degrees of
        freedom in the numerator and df2 in the denominator. The critical value cuts off alpha in
        the upper tail.

        The scale is a ratio of mean squares.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        df1 : float or array_like
            Numerator degrees of freedom. It must be at least 1, or inf.
        df2 : float or array_like
            Denominator degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Snedecor, G. W. (1934). Calculation and Interpretation of Analysis of Variance and
        Covariance. Collegiate Press.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.f.critical(0.05, df1=3, df2=36)
        >>> round(result.value, 4), result.method
        (2.8663, 'closed-form')
        """
        return self._critical({"alpha": alpha, "df1": df1, "df2": df2})

    @overload
    def pvalue(self, statistic: Number, *, df1: Number, df2: Number) -> PValue: ...
    @overload
    def pvalue(self, statistic: ArrayLike, *, df1: Number, df2: Number) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, df1: Number, df2: Number
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed F.

        The statistic is the ratio of two independent estimates of one variance, with df1 degrees of
        freedom in the numerator and df2 in the denominator. The critical value cuts off alpha in
        the upper tail.

        The scale is a ratio of mean squares.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        df1 : float
            Numerator degrees of freedom. It must be at least 1, or inf.
        df2 : float
            Denominator degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Snedecor, G. W. (1934). Calculation and Interpretation of Analysis of Variance and
        Covariance. Collegiate Press.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.f.pvalue(2.8, df1=3, df2=36)
        >>> round(result.value, 4), result.method
        (0.0538, 'closed-form')
        """
        return self._pvalue(statistic, {"df1": df1, "df2": df2})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        df1: Axis | None = None,
        df2: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of F, over every combination of the arguments.

        The statistic is the ratio of two independent estimates of one variance, with df1 degrees of
        freedom in the numerator and df2 in the denominator. The critical value cuts off alpha in
        the upper tail.

        The scale is a ratio of mean squares.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        df1 : one value or several, optional
            Numerator degrees of freedom. By default, 1..6,8,12,24,inf.
        df2 : one value or several, optional
            Denominator degrees of freedom. By default, 1..30,40,60,120,inf.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Snedecor, G. W. (1934). Calculation and Interpretation of Analysis of Variance and
        Covariance. Collegiate Press.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.f.table([0.05, 0.025], df1=3, df2=36)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "df1": df1, "df2": df2})
