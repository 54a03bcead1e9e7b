# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Mandel's h: `cvtables.mandel_h`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class MandelH(Lookup):
    """Mandel's h.

    The statistic is one given laboratory's mean less the mean of all k, over the standard deviation
    of the k means. The test is two-sided, and alpha is for that laboratory.

    The scale is a deviation from the mean, over the s of the k means.

    References
    ----------
    Mandel, J. (1991). The validation of measurement through interlaboratory studies. Chemometrics
    and Intelligent Laboratory Systems 11, 109-119.
    """

    @overload
    def critical(self, alpha: Number = 0.05, *, k: Integer) -> CriticalValue: ...
    @overload
    def critical(self, alpha: ArrayLike = 0.05, *, k: ArrayLike) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, alpha: ArrayLike = 0.05, *, k: ArrayLike
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of h.

        The statistic is one given laboratory's mean less the mean of all k, over the standard
        deviation of the k means. The test is two-sided, and alpha is for that laboratory.

        The scale is a deviation from the mean, over the s of the k means.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like
            Number of laboratories or groups. It must be a whole number from 3 to 1,000.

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
        >>> result = cv.mandel_h.critical(0.05, k=8)
        >>> round(result.value, 4), result.method
        (1.7491, 'closed-form')
        """
        return self._critical({"alpha": alpha, "k": k})

    @overload
    def pvalue(self, statistic: Number, *, k: Integer) -> PValue: ...
    @overload
    def pvalue(self, statistic: ArrayLike, *, k: Integer) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(self, statistic: ArrayLike, *, k: Integer) -> PValue | ResultArray[PValue]:
        """The p-value of an observed h.

        The statistic is one given laboratory's mean less the mean of all k, over the standard
        deviation of the k means. The test is two-sided, and alpha is for that laboratory.

        The scale is a deviation from the mean, over the s of the k means.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        k : int
            Number of laboratories or groups. It must be a whole number from 3 to 1,000.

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
        >>> result = cv.mandel_h.pvalue(1.7, k=8)
        >>> round(result.value, 4), result.method
        (0.0598, 'closed-form')
        """
        return self._pvalue(statistic, {"k": k})

    @explaining_mistakes
    def table(
        self, alpha: Axis | None = None, *, k: Axis | None = None, digits: int | None = None
    ) -> Table:
        """A table of critical values of h, over every combination of the arguments.

        The statistic is one given laboratory's mean less the mean of all k, over the standard
        deviation of the k means. The test is two-sided, and alpha is for that laboratory.

        The scale is a deviation from the mean, over the s of the k means.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05,0.01,0.005.
        k : one value or several, optional
            Number of laboratories or groups. By default, 3..30.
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
        >>> result = cv.mandel_h.table([0.05, 0.025], k=8)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "k": k})
