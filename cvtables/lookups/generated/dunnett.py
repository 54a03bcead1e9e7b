# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Dunnett's comparisons with a control: `cvtables.dunnett`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Dunnett(Lookup):
    """Dunnett's comparisons with a control.

    The statistic is the largest t, or the largest absolute t, of the treatments against one
    control.

    The scale is t: a difference of means over the standard error of that difference; k counts the
    control.

    References
    ----------
    Dunnett, C. W. (1955). A multiple comparison procedure for comparing several treatments with a
    control. Journal of the American Statistical Association 50, 1096-1121.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
        sides: Integer = 2,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike | None = None,
        sizes: Counts | None = None,
        df: ArrayLike,
        sides: ArrayLike = 2,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike | None = None,
        sizes: Counts | None = None,
        df: ArrayLike,
        sides: ArrayLike = 2,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The statistic is the largest t, or the largest absolute t, of the treatments against one
        control.

        The scale is t: a difference of means over the standard error of that difference; k counts
        the control.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like, optional
            Number of equal groups, with the control. It must be a whole number from 2 to 1,000.
        sizes : sequence of int, optional
            Group sizes, control first, in place of k. It must be 2 to 1,000 whole numbers of at
            least 1, such as 5,5,6, and 10,000,000 in all at most.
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
        Dunnett, C. W. (1955). A multiple comparison procedure for comparing several treatments with
        a control. Journal of the American Statistical Association 50, 1096-1121.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.dunnett.critical(0.05, k=4, df=36)
        >>> round(result.value, 4), result.method
        (2.4521, 'integration')
        """
        return self._critical(
            {
                "alpha": alpha,
                "k": k,
                "sizes": sizes,
                "df": df,
                "sides": sides,
                "interpolation": interpolation,
            }
        )

    @overload
    def pvalue(
        self,
        statistic: Number,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
        sides: Integer = 2,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
        sides: Integer = 2,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
        sides: Integer = 2,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed t.

        The statistic is the largest t, or the largest absolute t, of the treatments against one
        control.

        The scale is t: a difference of means over the standard error of that difference; k counts
        the control.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        k : int, optional
            Number of equal groups, with the control. It must be a whole number from 2 to 1,000.
        sizes : sequence of int, optional
            Group sizes, control first, in place of k. It must be 2 to 1,000 whole numbers of at
            least 1, such as 5,5,6, and 10,000,000 in all at most.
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
        Dunnett, C. W. (1955). A multiple comparison procedure for comparing several treatments with
        a control. Journal of the American Statistical Association 50, 1096-1121.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.dunnett.pvalue(2.4, k=4, df=36)
        >>> round(result.value, 4), result.method
        (0.0562, 'integration')
        """
        return self._pvalue(statistic, {"k": k, "sizes": sizes, "df": df, "sides": sides})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        k: Axis | None = None,
        sizes: Designs | None = None,
        df: Axis | None = None,
        sides: Axis | None = None,
        interpolation: Literal["high-order", "linear"] = "high-order",
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The statistic is the largest t, or the largest absolute t, of the treatments against one
        control.

        The scale is t: a difference of means over the standard error of that difference; k counts
        the control.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of equal groups, with the control. By default, 2..10.
        sizes : one value or several, optional
            Group sizes, control first, in place of k.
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
        Dunnett, C. W. (1955). A multiple comparison procedure for comparing several treatments with
        a control. Journal of the American Statistical Association 50, 1096-1121.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.dunnett.table([0.05, 0.025], k=4, df=36)
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "k": k,
                "sizes": sizes,
                "df": df,
                "sides": sides,
                "interpolation": interpolation,
            },
        )
