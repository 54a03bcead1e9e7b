# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Scheffé's test: `cvtables.scheffe`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Scheffe(Lookup):
    """Scheffé's test.

    The statistic is the largest absolute t of any contrast among k means. It is the root of (k − 1)
    times F, on k − 1 and df degrees of freedom.

    The scale is t: a difference of means over the standard error of that difference.

    References
    ----------
    Scheffé, H. (1953). A method for judging all contrasts in the analysis of variance. Biometrika
    40, 87-104.
    """

    @overload
    def critical(self, alpha: Number = 0.05, *, k: Integer, df: Number) -> CriticalValue: ...
    @overload
    def critical(
        self, alpha: ArrayLike = 0.05, *, k: ArrayLike, df: ArrayLike
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, alpha: ArrayLike = 0.05, *, k: ArrayLike, df: ArrayLike
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The statistic is the largest absolute t of any contrast among k means. It is the root of (k
        − 1) times F, on k − 1 and df degrees of freedom.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like
            Number of groups. It must be a whole number from 2 to 10,000.
        df : float or array_like
            Error degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Scheffé, H. (1953). A method for judging all contrasts in the analysis of variance.
        Biometrika 40, 87-104.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.scheffe.critical(0.05, k=4, df=36)
        >>> round(result.value, 4), result.method
        (2.9324, 'closed-form')
        """
        return self._critical({"alpha": alpha, "k": k, "df": df})

    @overload
    def pvalue(self, statistic: Number, *, k: Integer, df: Number) -> PValue: ...
    @overload
    def pvalue(self, statistic: ArrayLike, *, k: Integer, df: Number) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, k: Integer, df: Number
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed t.

        The statistic is the largest absolute t of any contrast among k means. It is the root of (k
        − 1) times F, on k − 1 and df degrees of freedom.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        k : int
            Number of groups. It must be a whole number from 2 to 10,000.
        df : float
            Error degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Scheffé, H. (1953). A method for judging all contrasts in the analysis of variance.
        Biometrika 40, 87-104.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.scheffe.pvalue(2.9, k=4, df=36)
        >>> round(result.value, 4), result.method
        (0.0536, 'closed-form')
        """
        return self._pvalue(statistic, {"k": k, "df": df})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        k: Axis | None = None,
        df: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The statistic is the largest absolute t of any contrast among k means. It is the root of (k
        − 1) times F, on k − 1 and df degrees of freedom.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of groups. By default, 2..10.
        df : one value or several, optional
            Error degrees of freedom. By default, 1..20,24,30,40,60,120,inf.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Scheffé, H. (1953). A method for judging all contrasts in the analysis of variance.
        Biometrika 40, 87-104.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.scheffe.table([0.05, 0.025], k=4, df=36)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "k": k, "df": df})
