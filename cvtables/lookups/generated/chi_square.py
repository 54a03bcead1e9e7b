# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Chi-square: `cvtables.chi_square`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class ChiSquare(Lookup):
    """Chi-square.

    The statistic is the sum of the squares of df independent standard normals. The critical value
    cuts off alpha in the upper tail, so a lower point is that for 1 − alpha.

    The scale is a sum of squares, not divided by df.

    References
    ----------
    Pearson, K. (1900). On the criterion that a given system of deviations from the probable in the
    case of a correlated system of variables is such that it can be reasonably supposed to have
    arisen from random sampling. Philosophical Magazine, Series 5, 50, 157-175.
    """

    @overload
    def critical(self, alpha: Number = 0.05, *, df: Number) -> CriticalValue: ...
    @overload
    def critical(self, alpha: ArrayLike = 0.05, *, df: ArrayLike) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, alpha: ArrayLike = 0.05, *, df: ArrayLike
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of χ².

        The statistic is the sum of the squares of df independent standard normals. The critical
        value cuts off alpha in the upper tail, so a lower point is that for 1 − alpha.

        The scale is a sum of squares, not divided by df.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        df : float or array_like
            Degrees of freedom. It must be at least 1, and finite.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Pearson, K. (1900). On the criterion that a given system of deviations from the probable in
        the case of a correlated system of variables is such that it can be reasonably supposed to
        have arisen from random sampling. Philosophical Magazine, Series 5, 50, 157-175.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.chi_square.critical(0.05, df=3)
        >>> round(result.value, 4), result.method
        (7.8147, 'closed-form')
        """
        return self._critical({"alpha": alpha, "df": df})

    @overload
    def pvalue(self, statistic: Number, *, df: Number) -> PValue: ...
    @overload
    def pvalue(self, statistic: ArrayLike, *, df: Number) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(self, statistic: ArrayLike, *, df: Number) -> PValue | ResultArray[PValue]:
        """The p-value of an observed χ².

        The statistic is the sum of the squares of df independent standard normals. The critical
        value cuts off alpha in the upper tail, so a lower point is that for 1 − alpha.

        The scale is a sum of squares, not divided by df.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        df : float
            Degrees of freedom. It must be at least 1, and finite.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Pearson, K. (1900). On the criterion that a given system of deviations from the probable in
        the case of a correlated system of variables is such that it can be reasonably supposed to
        have arisen from random sampling. Philosophical Magazine, Series 5, 50, 157-175.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.chi_square.pvalue(7.8, df=3)
        >>> round(result.value, 4), result.method
        (0.0503, 'closed-form')
        """
        return self._pvalue(statistic, {"df": df})

    @explaining_mistakes
    def table(
        self, alpha: Axis | None = None, *, df: Axis | None = None, digits: int | None = None
    ) -> Table:
        """A table of critical values of χ², over every combination of the arguments.

        The statistic is the sum of the squares of df independent standard normals. The critical
        value cuts off alpha in the upper tail, so a lower point is that for 1 − alpha.

        The scale is a sum of squares, not divided by df.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.99,0.975,0.95,0.9,0.1,0.05,0.025,0.01,0.001.
        df : one value or several, optional
            Degrees of freedom. By default, 1..30,40,50,60,70,80,90,100.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Pearson, K. (1900). On the criterion that a given system of deviations from the probable in
        the case of a correlated system of variables is such that it can be reasonably supposed to
        have arisen from random sampling. Philosophical Magazine, Series 5, 50, 157-175.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.chi_square.table([0.05, 0.025], df=3)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "df": df})
