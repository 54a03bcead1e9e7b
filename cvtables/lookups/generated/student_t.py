# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Student's t: `cvtables.student_t`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class StudentT(Lookup):
    """Student's t.

    The statistic is a standard normal over an independent estimate s of its standard deviation. At
    an infinite df it is the normal z.

    The scale is t: an estimate over its standard error.

    References
    ----------
    Student (1908). The probable error of a mean. Biometrika 6, 1-25.
    """

    @overload
    def critical(
        self, alpha: Number = 0.05, *, df: Number, sides: Integer = 2
    ) -> CriticalValue: ...
    @overload
    def critical(
        self, alpha: ArrayLike = 0.05, *, df: ArrayLike, sides: ArrayLike = 2
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, alpha: ArrayLike = 0.05, *, df: ArrayLike, sides: ArrayLike = 2
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The statistic is a standard normal over an independent estimate s of its standard deviation.
        At an infinite df it is the normal z.

        The scale is t: an estimate over its standard error.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        df : float or array_like
            Degrees of freedom. It must be at least 1, or inf.
        sides : int or array_like, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Student (1908). The probable error of a mean. Biometrika 6, 1-25.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.student_t.critical(0.05, df=36)
        >>> round(result.value, 4), result.method
        (2.0281, 'closed-form')
        """
        return self._critical({"alpha": alpha, "df": df, "sides": sides})

    @overload
    def pvalue(self, statistic: Number, *, df: Number, sides: Integer = 2) -> PValue: ...
    @overload
    def pvalue(
        self, statistic: ArrayLike, *, df: Number, sides: Integer = 2
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, df: Number, sides: Integer = 2
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed t.

        The statistic is a standard normal over an independent estimate s of its standard deviation.
        At an infinite df it is the normal z.

        The scale is t: an estimate over its standard error.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        df : float
            Degrees of freedom. It must be at least 1, or inf.
        sides : int, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Student (1908). The probable error of a mean. Biometrika 6, 1-25.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.student_t.pvalue(2.0, df=36)
        >>> round(result.value, 4), result.method
        (0.0531, 'closed-form')
        """
        return self._pvalue(statistic, {"df": df, "sides": sides})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        df: Axis | None = None,
        sides: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The statistic is a standard normal over an independent estimate s of its standard deviation.
        At an infinite df it is the normal z.

        The scale is t: an estimate over its standard error.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.2,0.1,0.05,0.02,0.01,0.002,0.001.
        df : one value or several, optional
            Degrees of freedom. By default, 1..30,40,60,120,inf.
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
        Student (1908). The probable error of a mean. Biometrika 6, 1-25.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.student_t.table([0.05, 0.025], df=36)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "df": df, "sides": sides})
