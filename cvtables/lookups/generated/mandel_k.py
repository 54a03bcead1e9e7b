# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Mandel's k: `cvtables.mandel_k`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class MandelK(Lookup):
    """Mandel's k.

    The statistic is one given laboratory's standard deviation, over the pooled one of all. Each has
    df degrees of freedom, one less than its replicates. Alpha is for that laboratory.

    The scale is a ratio of standard deviations.

    References
    ----------
    Mandel, J. (1991). The validation of measurement through interlaboratory studies. Chemometrics
    and Intelligent Laboratory Systems 11, 109-119.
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
        """The critical value of k.

        The statistic is one given laboratory's standard deviation, over the pooled one of all. Each
        has df degrees of freedom, one less than its replicates. Alpha is for that laboratory.

        The scale is a ratio of standard deviations.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like
            Number of laboratories or groups. It must be a whole number from 2 to 1,000.
        df : float or array_like
            Degrees of freedom of each variance. It must be from 1 to 1,000,000, or inf.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Mandel, J. (1991). The validation of measurement through interlaboratory studies.
        Chemometrics and Intelligent Laboratory Systems 11, 109-119.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.mandel_k.critical(0.05, k=8, df=4)
        >>> round(result.value, 4), result.method
        (1.495, 'closed-form')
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
        """The p-value of an observed k.

        The statistic is one given laboratory's standard deviation, over the pooled one of all. Each
        has df degrees of freedom, one less than its replicates. Alpha is for that laboratory.

        The scale is a ratio of standard deviations.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        k : int
            Number of laboratories or groups. It must be a whole number from 2 to 1,000.
        df : float
            Degrees of freedom of each variance. It must be from 1 to 1,000,000, or inf.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Mandel, J. (1991). The validation of measurement through interlaboratory studies.
        Chemometrics and Intelligent Laboratory Systems 11, 109-119.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.mandel_k.pvalue(1.4, k=8, df=4)
        >>> round(result.value, 4), result.method
        (0.0866, 'closed-form')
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
        """A table of critical values of k, over every combination of the arguments.

        The statistic is one given laboratory's standard deviation, over the pooled one of all. Each
        has df degrees of freedom, one less than its replicates. Alpha is for that laboratory.

        The scale is a ratio of standard deviations.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of laboratories or groups. By default, 3..30.
        df : one value or several, optional
            Degrees of freedom of each variance. By default, 1..9.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Mandel, J. (1991). The validation of measurement through interlaboratory studies.
        Chemometrics and Intelligent Laboratory Systems 11, 109-119.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.mandel_k.table([0.05, 0.025], k=8, df=4)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "k": k, "df": df})
