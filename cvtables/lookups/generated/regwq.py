# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Ryan-Einot-Gabriel-Welsch range test: `cvtables.regwq`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Regwq(Lookup):
    """Ryan-Einot-Gabriel-Welsch range test.

    The critical value for a stretch of i among r ordered means is the studentized range of i means
    at the level 1 − (1 − alpha)^(i / r), or at alpha for i ≥ r − 1. It is raised where needed so
    that it never falls with i.

    The scale is q: a difference of means over the standard error of one mean; divide by √2 for t or
    z.

    References
    ----------
    Einot, I. and Gabriel, K. R. (1975). A study of the powers of several methods of multiple
    comparisons. Journal of the American Statistical Association 70, 574-583.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        r: Integer,
        i: Integer,
        df: Number,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        r: ArrayLike,
        i: ArrayLike,
        df: ArrayLike,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        r: ArrayLike,
        i: ArrayLike,
        df: ArrayLike,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of q.

        The critical value for a stretch of i among r ordered means is the studentized range of i
        means at the level 1 − (1 − alpha)^(i / r), or at alpha for i ≥ r − 1. It is raised where
        needed so that it never falls with i.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        r : int or array_like
            Total number of means. It must be a whole number from 2 to 1,000.
        i : int or array_like
            Number of means in the stretch. It must be a whole number from 2 to 1,000.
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
        Einot, I. and Gabriel, K. R. (1975). A study of the powers of several methods of multiple
        comparisons. Journal of the American Statistical Association 70, 574-583.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.regwq.critical(0.05, r=6, i=3, df=30)
        >>> round(result.value, 4), result.method
        (3.9116, 'integration')
        """
        return self._critical(
            {"alpha": alpha, "r": r, "i": i, "df": df, "interpolation": interpolation}
        )

    @overload
    def pvalue(self, statistic: Number, *, r: Integer, i: Integer, df: Number) -> PValue: ...
    @overload
    def pvalue(
        self, statistic: ArrayLike, *, r: Integer, i: Integer, df: Number
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, r: Integer, i: Integer, df: Number
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed q.

        The critical value for a stretch of i among r ordered means is the studentized range of i
        means at the level 1 − (1 − alpha)^(i / r), or at alpha for i ≥ r − 1. It is raised where
        needed so that it never falls with i.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        r : int
            Total number of means. It must be a whole number from 2 to 1,000.
        i : int
            Number of means in the stretch. It must be a whole number from 2 to 1,000.
        df : float
            Error degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Einot, I. and Gabriel, K. R. (1975). A study of the powers of several methods of multiple
        comparisons. Journal of the American Statistical Association 70, 574-583.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.regwq.pvalue(3.9, r=6, i=3, df=30)
        >>> round(result.value, 4), result.method
        (0.051, 'integration')
        """
        return self._pvalue(statistic, {"r": r, "i": i, "df": df})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        r: Axis | None = None,
        i: Axis | None = None,
        df: Axis | None = None,
        interpolation: Literal["high-order", "linear"] = "high-order",
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of q, over every combination of the arguments.

        The critical value for a stretch of i among r ordered means is the studentized range of i
        means at the level 1 − (1 − alpha)^(i / r), or at alpha for i ≥ r − 1. It is raised where
        needed so that it never falls with i.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        r : one value or several, optional
            Total number of means. By default, 2..10.
        i : one value or several, optional
            Number of means in the stretch.
        df : one value or several, optional
            Error degrees of freedom. By default, 5..20,24,30,40,60,120,inf.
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
        Einot, I. and Gabriel, K. R. (1975). A study of the powers of several methods of multiple
        comparisons. Journal of the American Statistical Association 70, 574-583.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.regwq.table([0.05, 0.025], r=6, i=3, df=30)
        >>> len(result.records)
        2
        """
        return self._table(
            digits, {"alpha": alpha, "r": r, "i": i, "df": df, "interpolation": interpolation}
        )
