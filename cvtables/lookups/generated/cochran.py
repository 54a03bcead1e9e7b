# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Cochran's test of the largest variance: `cvtables.cochran`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Cochran(Lookup):
    """Cochran's test of the largest variance.

    The statistic is the largest of k independent sample variances over their sum. Each has df
    degrees of freedom, one less than the size of its group.

    The scale is a share of the sum of the variances.

    References
    ----------
    Cochran, W. G. (1941). The distribution of the largest of a set of estimated variances as a
    fraction of their total. Annals of Eugenics 11, 47-52.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        k: Integer,
        df: Number,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike,
        df: ArrayLike,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        k: ArrayLike,
        df: ArrayLike,
        interpolation: Literal["high-order", "linear"] = "high-order",
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of C.

        The statistic is the largest of k independent sample variances over their sum. Each has df
        degrees of freedom, one less than the size of its group.

        The scale is a share of the sum of the variances.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like
            Number of laboratories or groups. It must be a whole number from 2 to 1,000.
        df : float or array_like
            Degrees of freedom of each variance. It must be from 1 to 1,000,000, or inf.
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
        Cochran, W. G. (1941). The distribution of the largest of a set of estimated variances as a
        fraction of their total. Annals of Eugenics 11, 47-52.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.cochran.critical(0.05, k=8, df=4)
        >>> round(result.value, 4), result.method
        (0.391, 'integration')
        """
        return self._critical({"alpha": alpha, "k": k, "df": df, "interpolation": interpolation})

    @overload
    def pvalue(self, statistic: Number, *, k: Integer, df: Number) -> PValue: ...
    @overload
    def pvalue(self, statistic: ArrayLike, *, k: Integer, df: Number) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, k: Integer, df: Number
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed C.

        The statistic is the largest of k independent sample variances over their sum. Each has df
        degrees of freedom, one less than the size of its group.

        The scale is a share of the sum of the variances.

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
        Cochran, W. G. (1941). The distribution of the largest of a set of estimated variances as a
        fraction of their total. Annals of Eugenics 11, 47-52.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.cochran.pvalue(0.3, k=8, df=4)
        >>> round(result.value, 4), result.method
        (0.2779, 'integration')
        """
        return self._pvalue(statistic, {"k": k, "df": df})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        k: Axis | None = None,
        df: Axis | None = None,
        interpolation: Literal["high-order", "linear"] = "high-order",
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of C, over every combination of the arguments.

        The statistic is the largest of k independent sample variances over their sum. Each has df
        degrees of freedom, one less than the size of its group.

        The scale is a share of the sum of the variances.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of laboratories or groups. By default, 2..20,25,30,40,60,100.
        df : one value or several, optional
            Degrees of freedom of each variance. By default, 1..10,16,36.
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
        Cochran, W. G. (1941). The distribution of the largest of a set of estimated variances as a
        fraction of their total. Annals of Eugenics 11, 47-52.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.cochran.table([0.05, 0.025], k=8, df=4)
        >>> len(result.records)
        2
        """
        return self._table(
            digits, {"alpha": alpha, "k": k, "df": df, "interpolation": interpolation}
        )
