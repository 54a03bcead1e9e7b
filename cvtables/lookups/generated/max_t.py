# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""The largest t of several contrasts: `cvtables.max_t`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number, Rows
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class MaxT(Lookup):
    """The largest t of several contrasts.

    The statistic is the largest t, or the largest absolute t, of several jointly normal estimates
    that share one estimate of variance. The design is either a set of contrasts among group means,
    or the estimates' correlation matrix.

    The scale is t: a contrast's estimate over its standard error.

    References
    ----------
    Hothorn, T., Bretz, F. and Westfall, P. (2008). Simultaneous inference in general parametric
    models. Biometrical Journal 50, 346-363.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        contrasts: Rows | None = None,
        correlation: Rows | None = None,
        df: Number,
        sides: Integer = 2,
        tolerance: Number | None = None,
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike | None = None,
        sizes: Counts | None = None,
        contrasts: Rows | None = None,
        correlation: Rows | None = None,
        df: ArrayLike,
        sides: ArrayLike = 2,
        tolerance: ArrayLike | None = None,
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike | None = None,
        sizes: Counts | None = None,
        contrasts: Rows | None = None,
        correlation: Rows | None = None,
        df: ArrayLike,
        sides: ArrayLike = 2,
        tolerance: ArrayLike | None = None,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The statistic is the largest t, or the largest absolute t, of several jointly normal
        estimates that share one estimate of variance. The design is either a set of contrasts among
        group means, or the estimates' correlation matrix.

        The scale is t: a contrast's estimate over its standard error.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like, optional
            Number of equal groups. It must be a whole number from 2 to 1,000.
        sizes : sequence of int, optional
            Group sizes, in place of k. It must be 2 to 1,000 whole numbers of at least 1, such as
            5,5,6, and 10,000,000 in all at most.
        contrasts : array_like or str, optional
            Contrasts among the group means: a matrix, or one of all-pairs, control, successive,
            grand-mean, changepoint, williams (all-pairs if left out). It must be one of those
            names, or a row for each contrast and a column for each group, as in 1,-1,0;1/2,1/2,-1.
        correlation : array_like or str, optional
            Correlation matrix of the estimates, in place of contrasts and groups. It must be
            symmetric and positive semidefinite, with 1 on its diagonal; as text, with commas
            between the numbers of a row and semicolons between the rows.
        df : float or array_like
            Error degrees of freedom. It must be at least 1, or inf.
        sides : int or array_like, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
        tolerance : float or array_like, optional
            Largest error of a critical value, and twice that of a p-value (if left out, 2e-4 for up
            to 50 contrasts and 2e-3 for more). It must be from 1e-9 to 0.1.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Hothorn, T., Bretz, F. and Westfall, P. (2008). Simultaneous inference in general parametric
        models. Biometrical Journal 50, 346-363.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.max_t.critical(0.05, contrasts='successive', k=5, df=30)
        >>> round(result.value, 2), result.method
        (2.61, 'integration')
        """
        return self._critical(
            {
                "alpha": alpha,
                "k": k,
                "sizes": sizes,
                "contrasts": contrasts,
                "correlation": correlation,
                "df": df,
                "sides": sides,
                "tolerance": tolerance,
            }
        )

    @overload
    def pvalue(
        self,
        statistic: Number,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        contrasts: Rows | None = None,
        correlation: Rows | None = None,
        df: Number,
        sides: Integer = 2,
        tolerance: Number | None = None,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        contrasts: Rows | None = None,
        correlation: Rows | None = None,
        df: Number,
        sides: Integer = 2,
        tolerance: Number | None = None,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer | None = None,
        sizes: Counts | None = None,
        contrasts: Rows | None = None,
        correlation: Rows | None = None,
        df: Number,
        sides: Integer = 2,
        tolerance: Number | None = None,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed t.

        The statistic is the largest t, or the largest absolute t, of several jointly normal
        estimates that share one estimate of variance. The design is either a set of contrasts among
        group means, or the estimates' correlation matrix.

        The scale is t: a contrast's estimate over its standard error.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        k : int, optional
            Number of equal groups. It must be a whole number from 2 to 1,000.
        sizes : sequence of int, optional
            Group sizes, in place of k. It must be 2 to 1,000 whole numbers of at least 1, such as
            5,5,6, and 10,000,000 in all at most.
        contrasts : array_like or str, optional
            Contrasts among the group means: a matrix, or one of all-pairs, control, successive,
            grand-mean, changepoint, williams (all-pairs if left out). It must be one of those
            names, or a row for each contrast and a column for each group, as in 1,-1,0;1/2,1/2,-1.
        correlation : array_like or str, optional
            Correlation matrix of the estimates, in place of contrasts and groups. It must be
            symmetric and positive semidefinite, with 1 on its diagonal; as text, with commas
            between the numbers of a row and semicolons between the rows.
        df : float
            Error degrees of freedom. It must be at least 1, or inf.
        sides : int, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
        tolerance : float, optional
            Largest error of a critical value, and twice that of a p-value (if left out, 2e-4 for up
            to 50 contrasts and 2e-3 for more). It must be from 1e-9 to 0.1.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Hothorn, T., Bretz, F. and Westfall, P. (2008). Simultaneous inference in general parametric
        models. Biometrical Journal 50, 346-363.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.max_t.pvalue(2.6, contrasts='successive', k=5, df=30)
        >>> round(result.value, 2), result.method
        (0.05, 'integration')
        """
        return self._pvalue(
            statistic,
            {
                "k": k,
                "sizes": sizes,
                "contrasts": contrasts,
                "correlation": correlation,
                "df": df,
                "sides": sides,
                "tolerance": tolerance,
            },
        )

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        k: Axis | None = None,
        sizes: Designs | None = None,
        contrasts: Rows | None = None,
        correlation: Rows | None = None,
        df: Axis | None = None,
        sides: Axis | None = None,
        tolerance: Number | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The statistic is the largest t, or the largest absolute t, of several jointly normal
        estimates that share one estimate of variance. The design is either a set of contrasts among
        group means, or the estimates' correlation matrix.

        The scale is t: a contrast's estimate over its standard error.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of equal groups. By default, 2..10.
        sizes : one value or several, optional
            Group sizes, in place of k.
        contrasts : one value or several, optional
            Contrasts among the group means: a matrix, or one of all-pairs, control, successive,
            grand-mean, changepoint, williams (all-pairs if left out). By default, all-pairs.
        correlation : one value or several, optional
            Correlation matrix of the estimates, in place of contrasts and groups.
        df : one value or several, optional
            Error degrees of freedom. By default, 5..20,24,30,40,60,120,inf.
        sides : one value or several, optional
            1 for a one-sided test, 2 for a two-sided one. By default, 2.
        tolerance : float, optional
            Largest error of a critical value, and twice that of a p-value (if left out, 2e-4 for up
            to 50 contrasts and 2e-3 for more). It must be from 1e-9 to 0.1.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Hothorn, T., Bretz, F. and Westfall, P. (2008). Simultaneous inference in general parametric
        models. Biometrical Journal 50, 346-363.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.max_t.table([0.05, 0.025], contrasts='successive', k=5, df=30)
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "k": k,
                "sizes": sizes,
                "contrasts": contrasts,
                "correlation": correlation,
                "df": df,
                "sides": sides,
                "tolerance": tolerance,
            },
        )
