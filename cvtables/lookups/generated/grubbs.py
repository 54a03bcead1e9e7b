# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Grubbs's test for one outlier: `cvtables.grubbs`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Grubbs(Lookup):
    """Grubbs's test for one outlier.

    The statistic is the largest absolute deviation from the mean, or that on one given side, over
    the standard deviation s of the whole sample, whose divisor is n − 1.

    The scale is a deviation from the mean, over the s of all n values.

    References
    ----------
    Grubbs, F. E. (1950). Sample criteria for testing outlying observations. Annals of Mathematical
    Statistics 21, 27-58.
    """

    @overload
    def critical(
        self, alpha: Number = 0.05, *, n: Integer, sides: Integer = 2
    ) -> CriticalValue: ...
    @overload
    def critical(
        self, alpha: ArrayLike = 0.05, *, n: ArrayLike, sides: ArrayLike = 2
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, alpha: ArrayLike = 0.05, *, n: ArrayLike, sides: ArrayLike = 2
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of G.

        The statistic is the largest absolute deviation from the mean, or that on one given side,
        over the standard deviation s of the whole sample, whose divisor is n − 1.

        The scale is a deviation from the mean, over the s of all n values.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        n : int or array_like
            Number of values. It must be a whole number from 3 to 1,000.
        sides : int or array_like, default 2
            1 for a given side, 2 for either at half of alpha. It must be a whole number from 1 to
            2.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Grubbs, F. E. (1950). Sample criteria for testing outlying observations. Annals of
        Mathematical Statistics 21, 27-58.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.grubbs.critical(0.05, n=10)
        >>> round(result.value, 4), result.method
        (2.29, 'integration')
        """
        return self._critical({"alpha": alpha, "n": n, "sides": sides})

    @overload
    def pvalue(self, statistic: Number, *, n: Integer, sides: Integer = 2) -> PValue: ...
    @overload
    def pvalue(
        self, statistic: ArrayLike, *, n: Integer, sides: Integer = 2
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self, statistic: ArrayLike, *, n: Integer, sides: Integer = 2
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed G.

        The statistic is the largest absolute deviation from the mean, or that on one given side,
        over the standard deviation s of the whole sample, whose divisor is n − 1.

        The scale is a deviation from the mean, over the s of all n values.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        n : int
            Number of values. It must be a whole number from 3 to 1,000.
        sides : int, default 2
            1 for a given side, 2 for either at half of alpha. It must be a whole number from 1 to
            2.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Grubbs, F. E. (1950). Sample criteria for testing outlying observations. Annals of
        Mathematical Statistics 21, 27-58.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.grubbs.pvalue(2.2, n=10)
        >>> round(result.value, 4), result.method
        (0.0874, 'integration')
        """
        return self._pvalue(statistic, {"n": n, "sides": sides})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        n: Axis | None = None,
        sides: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of G, over every combination of the arguments.

        The statistic is the largest absolute deviation from the mean, or that on one given side,
        over the standard deviation s of the whole sample, whose divisor is n − 1.

        The scale is a deviation from the mean, over the s of all n values.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.1,0.05,0.025,0.01.
        n : one value or several, optional
            Number of values. By default, 3..40,50,60,70,80,90,100.
        sides : one value or several, optional
            1 for a given side, 2 for either at half of alpha. By default, 2.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Grubbs, F. E. (1950). Sample criteria for testing outlying observations. Annals of
        Mathematical Statistics 21, 27-58.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.grubbs.table([0.05, 0.025], n=10)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "n": n, "sides": sides})
