# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Bonferroni's t: `cvtables.bonferroni`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Bonferroni(Lookup):
    """Bonferroni's t.

    The critical value is Student's t at the level alpha / comparisons. It holds the familywise
    error rate however the comparisons depend on one another.

    The scale is t: a difference of means over the standard error of that difference.

    References
    ----------
    Dunn, O. J. (1961). Multiple comparisons among means. Journal of the American Statistical
    Association 56, 52-64.
    """

    @overload
    def critical(
        self, alpha: Number = 0.05, *, comparisons: Integer, df: Number, sides: Integer = 2
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        comparisons: ArrayLike,
        df: ArrayLike,
        sides: ArrayLike = 2,
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        comparisons: ArrayLike,
        df: ArrayLike,
        sides: ArrayLike = 2,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The critical value is Student's t at the level alpha / comparisons. It holds the familywise
        error rate however the comparisons depend on one another.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        comparisons : int or array_like
            Number of comparisons. It must be a whole number from 1 to 1,000,000,000,000.
        df : float or array_like
            Error degrees of freedom. It must be at least 1, or inf.
        sides : int or array_like, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Dunn, O. J. (1961). Multiple comparisons among means. Journal of the American Statistical
        Association 56, 52-64.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.bonferroni.critical(0.05, comparisons=6, df=36)
        >>> round(result.value, 4), result.method
        (2.792, 'closed-form')
        """
        return self._critical(
            {"alpha": alpha, "comparisons": comparisons, "df": df, "sides": sides}
        )

    @overload
    def pvalue(
        self, statistic: Number, *, comparisons: Integer, df: Number, sides: Integer = 2
    ) -> PValue: ...
    @overload
    def pvalue(
        self, statistic: ArrayLike, *, comparisons: Integer, df: Number, sides: Integer = 2
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, comparisons: Integer, df: Number, sides: Integer = 2
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed t.

        The critical value is Student's t at the level alpha / comparisons. It holds the familywise
        error rate however the comparisons depend on one another.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        comparisons : int
            Number of comparisons. It must be a whole number from 1 to 1,000,000,000,000.
        df : float
            Error degrees of freedom. It must be at least 1, or inf.
        sides : int, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Dunn, O. J. (1961). Multiple comparisons among means. Journal of the American Statistical
        Association 56, 52-64.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.bonferroni.pvalue(2.7, comparisons=6, df=36)
        >>> round(result.value, 4), result.method
        (0.063, 'closed-form')
        """
        return self._pvalue(statistic, {"comparisons": comparisons, "df": df, "sides": sides})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        comparisons: Axis | None = None,
        df: Axis | None = None,
        sides: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The critical value is Student's t at the level alpha / comparisons. It holds the familywise
        error rate however the comparisons depend on one another.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        comparisons : one value or several, optional
            Number of comparisons. By default, 1..6,10,15,21,28.
        df : one value or several, optional
            Error degrees of freedom. By default, 1..20,24,30,40,60,120,inf.
        sides : one value or several, optional
            1 for a one-sided test, 2 for a two-sided one. By default, 2.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Dunn, O. J. (1961). Multiple comparisons among means. Journal of the American Statistical
        Association 56, 52-64.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.bonferroni.table([0.05, 0.025], comparisons=6, df=36)
        >>> len(result.records)
        2
        """
        return self._table(
            digits, {"alpha": alpha, "comparisons": comparisons, "df": df, "sides": sides}
        )
