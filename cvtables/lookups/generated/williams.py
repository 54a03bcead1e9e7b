# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Williams' one-sided test of doses against a control: `cvtables.williams`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Williams(Lookup):
    """Williams' one-sided test of doses against a control.

    The statistic, t-bar, is the top dose's mean as estimated under a response that does not fall
    with the dose, less the control's mean, over the standard error of a difference between that
    dose and the control. The test is one-sided.

    The scale is t: a difference of means over the standard error of that difference; k counts the
    control.

    References
    ----------
    Williams, D. A. (1971). A test for differences between treatment means when several dose levels
    are compared with a zero dose control. Biometrics 27, 103-117.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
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
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The statistic, t-bar, is the top dose's mean as estimated under a response that does not
        fall with the dose, less the control's mean, over the standard error of a difference between
        that dose and the control. The test is one-sided.

        The scale is t: a difference of means over the standard error of that difference; k counts
        the control.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like, optional
            Number of equal groups, with the control. It must be a whole number from 2 to 1,000.
        sizes : sequence of int, optional
            Group sizes, from the control to the top dose, in place of k. It must be 2 to 1,000
            whole numbers of at least 1, such as 5,5,6, and 10,000,000 in all at most.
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
        Williams, D. A. (1971). A test for differences between treatment means when several dose
        levels are compared with a zero dose control. Biometrics 27, 103-117.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.williams.critical(0.05, k=4, df=36)
        >>> round(result.value, 4), result.method
        (1.7907, 'integration')
        """
        return self._critical(
            {"alpha": alpha, "k": k, "sizes": sizes, "df": df, "interpolation": interpolation}
        )

    @overload
    def pvalue(
        self,
        statistic: Number,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        df: Number,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed t.

        The statistic, t-bar, is the top dose's mean as estimated under a response that does not
        fall with the dose, less the control's mean, over the standard error of a difference between
        that dose and the control. The test is one-sided.

        The scale is t: a difference of means over the standard error of that difference; k counts
        the control.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        k : int, optional
            Number of equal groups, with the control. It must be a whole number from 2 to 1,000.
        sizes : sequence of int, optional
            Group sizes, from the control to the top dose, in place of k. It must be 2 to 1,000
            whole numbers of at least 1, such as 5,5,6, and 10,000,000 in all at most.
        df : float
            Error degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Williams, D. A. (1971). A test for differences between treatment means when several dose
        levels are compared with a zero dose control. Biometrics 27, 103-117.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.williams.pvalue(1.7, k=4, df=36)
        >>> round(result.value, 4), result.method
        (0.0602, 'integration')
        """
        return self._pvalue(statistic, {"k": k, "sizes": sizes, "df": df})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        k: Axis | None = None,
        sizes: Designs | None = None,
        df: Axis | None = None,
        interpolation: Literal["high-order", "linear"] = "high-order",
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The statistic, t-bar, is the top dose's mean as estimated under a response that does not
        fall with the dose, less the control's mean, over the standard error of a difference between
        that dose and the control. The test is one-sided.

        The scale is t: a difference of means over the standard error of that difference; k counts
        the control.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of equal groups, with the control. By default, 2..11.
        sizes : one value or several, optional
            Group sizes, from the control to the top dose, in place of k.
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
        Williams, D. A. (1971). A test for differences between treatment means when several dose
        levels are compared with a zero dose control. Biometrics 27, 103-117.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.williams.table([0.05, 0.025], k=4, df=36)
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {"alpha": alpha, "k": k, "sizes": sizes, "df": df, "interpolation": interpolation},
        )
