# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Studentized maximum modulus: `cvtables.max_modulus`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class MaxModulus(Lookup):
    """Studentized maximum modulus.

    The statistic is the largest absolute value of several independent standard normals, over one
    estimate s of their standard deviation. With one side it is their largest value. Two sides hold
    the familywise error rate for correlated comparisons too.

    The scale is t: a difference of means over the standard error of that difference.

    References
    ----------
    Pillai, K. C. S. and Ramachandran, K. V. (1954). On the distribution of the ratio of the ith
    observation in an ordered sample from a normal population to an independent estimate of the
    standard deviation. Annals of Mathematical Statistics 25, 565-572.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        comparisons: Integer,
        df: Number,
        sides: Integer = 2,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        comparisons: ArrayLike,
        df: ArrayLike,
        sides: ArrayLike = 2,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        comparisons: ArrayLike,
        df: ArrayLike,
        sides: ArrayLike = 2,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The statistic is the largest absolute value of several independent standard normals, over
        one estimate s of their standard deviation. With one side it is their largest value. Two
        sides hold the familywise error rate for correlated comparisons too.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        comparisons : int or array_like
            Number of comparisons. It must be a whole number from 1 to 1,000,000,000.
        df : float or array_like
            Error degrees of freedom. It must be at least 1, or inf.
        sides : int or array_like, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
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
        Pillai, K. C. S. and Ramachandran, K. V. (1954). On the distribution of the ratio of the ith
        observation in an ordered sample from a normal population to an independent estimate of the
        standard deviation. Annals of Mathematical Statistics 25, 565-572.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.max_modulus.critical(0.05, comparisons=6, df=36)
        >>> round(result.value, 4), result.method
        (2.7749, 'integration')
        """
        return self._critical(
            {
                "alpha": alpha,
                "comparisons": comparisons,
                "df": df,
                "sides": sides,
                "interpolation": interpolation,
            }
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

        The statistic is the largest absolute value of several independent standard normals, over
        one estimate s of their standard deviation. With one side it is their largest value. Two
        sides hold the familywise error rate for correlated comparisons too.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        comparisons : int
            Number of comparisons. It must be a whole number from 1 to 1,000,000,000.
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
        Pillai, K. C. S. and Ramachandran, K. V. (1954). On the distribution of the ratio of the ith
        observation in an ordered sample from a normal population to an independent estimate of the
        standard deviation. Annals of Mathematical Statistics 25, 565-572.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.max_modulus.pvalue(2.7, comparisons=6, df=36)
        >>> round(result.value, 4), result.method
        (0.06, 'integration')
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
        interpolation: Literal["high-order", "linear"] = "high-order",
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The statistic is the largest absolute value of several independent standard normals, over
        one estimate s of their standard deviation. With one side it is their largest value. Two
        sides hold the familywise error rate for correlated comparisons too.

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
        Pillai, K. C. S. and Ramachandran, K. V. (1954). On the distribution of the ratio of the ith
        observation in an ordered sample from a normal population to an independent estimate of the
        standard deviation. Annals of Mathematical Statistics 25, 565-572.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.max_modulus.table([0.05, 0.025], comparisons=6, df=36)
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "comparisons": comparisons,
                "df": df,
                "sides": sides,
                "interpolation": interpolation,
            },
        )
