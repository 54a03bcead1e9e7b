# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Partitioned studentized range: `cvtables.partitioned_range`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class PartitionedRange(Lookup):
    """Partitioned studentized range.

    The means of equal groups are split into sets, and sizes says how many means each set has. The
    statistic is the largest of the sets' ranges, over the standard error of one mean. It serves all
    the pairwise comparisons that are within a set.

    The scale is q: a difference of means over the standard error of one mean; divide by √2 for t or
    z.

    References
    ----------
    Hochberg, Y. and Tamhane, A. C. (1987). Multiple Comparison Procedures. Wiley.
    """

    @overload
    def critical(self, alpha: Number = 0.05, *, sizes: Counts, df: Number) -> CriticalValue: ...
    @overload
    def critical(
        self, alpha: ArrayLike = 0.05, *, sizes: Counts, df: ArrayLike
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, alpha: ArrayLike = 0.05, *, sizes: Counts, df: ArrayLike
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of q.

        The means of equal groups are split into sets, and sizes says how many means each set has.
        The statistic is the largest of the sets' ranges, over the standard error of one mean. It
        serves all the pairwise comparisons that are within a set.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        sizes : sequence of int
            Number of means in each set. It must be up to 1,000 whole numbers from 1 to 1,000, such
            as 3,4, of which one is at least 2.
        df : float or array_like
            Error degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Hochberg, Y. and Tamhane, A. C. (1987). Multiple Comparison Procedures. Wiley.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.partitioned_range.critical(0.05, sizes=(3, 4), df=36)
        >>> round(result.value, 4), result.method
        (4.0602, 'integration')
        """
        return self._critical({"alpha": alpha, "sizes": sizes, "df": df})

    @overload
    def pvalue(self, statistic: Number, *, sizes: Counts, df: Number) -> PValue: ...
    @overload
    def pvalue(self, statistic: ArrayLike, *, sizes: Counts, df: Number) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, sizes: Counts, df: Number
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed q.

        The means of equal groups are split into sets, and sizes says how many means each set has.
        The statistic is the largest of the sets' ranges, over the standard error of one mean. It
        serves all the pairwise comparisons that are within a set.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        sizes : sequence of int
            Number of means in each set. It must be up to 1,000 whole numbers from 1 to 1,000, such
            as 3,4, of which one is at least 2.
        df : float
            Error degrees of freedom. It must be at least 1, or inf.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Hochberg, Y. and Tamhane, A. C. (1987). Multiple Comparison Procedures. Wiley.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.partitioned_range.pvalue(4.0, sizes=(3, 4), df=36)
        >>> round(result.value, 4), result.method
        (0.0553, 'integration')
        """
        return self._pvalue(statistic, {"sizes": sizes, "df": df})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        sizes: Designs | None = None,
        df: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of q, over every combination of the arguments.

        The means of equal groups are split into sets, and sizes says how many means each set has.
        The statistic is the largest of the sets' ranges, over the standard error of one mean. It
        serves all the pairwise comparisons that are within a set.

        The scale is q: a difference of means over the standard error of one mean; divide by √2 for
        t or z.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.1,0.05,0.025,0.01.
        sizes : one value or several, optional
            Number of means in each set. By default, 2,2;2,3;3,3;2,4;3,4;4,4;5,5;2,2,2;3,3,3.
        df : one value or several, optional
            Error degrees of freedom. By default, 5,10,20,60,inf.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Hochberg, Y. and Tamhane, A. C. (1987). Multiple Comparison Procedures. Wiley.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.partitioned_range.table([0.05, 0.025], sizes=(3, 4), df=36)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "sizes": sizes, "df": df})
