# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Grubbs's test for two outliers on one side: `cvtables.grubbs_pair`."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class GrubbsPair(Lookup):
    """Grubbs's test for two outliers on one side.

    The statistic is the sum of squares without the two most extreme values on one side, over that
    of all n. Each is taken about its own mean. Small values reject.

    The scale is a ratio of sums of squares, not of standard deviations.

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

        The statistic is the sum of squares without the two most extreme values on one side, over
        that of all n. Each is taken about its own mean. Small values reject.

        The scale is a ratio of sums of squares, not of standard deviations.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        n : int or array_like
            Number of values. It must be a whole number from 4 to 1,000.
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
        >>> result = cv.grubbs_pair.critical(0.05, n=10)
        >>> round(result.value, 4), result.method
        (0.1865, 'integration')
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

        The statistic is the sum of squares without the two most extreme values on one side, over
        that of all n. Each is taken about its own mean. Small values reject.

        The scale is a ratio of sums of squares, not of standard deviations.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        n : int
            Number of values. It must be a whole number from 4 to 1,000.
        sides : int, default 2
            1 for a given side, 2 for either at half of alpha. It must be a whole number from 1 to
            2.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or less, adjusted as the critical value is.

        References
        ----------
        Grubbs, F. E. (1950). Sample criteria for testing outlying observations. Annals of
        Mathematical Statistics 21, 27-58.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.grubbs_pair.pvalue(0.1, n=10)
        >>> round(result.value, 4), result.method
        (0.0062, 'integration')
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

        The statistic is the sum of squares without the two most extreme values on one side, over
        that of all n. Each is taken about its own mean. Small values reject.

        The scale is a ratio of sums of squares, not of standard deviations.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.1,0.05,0.025,0.01.
        n : one value or several, optional
            Number of values. By default, 4..40,50,60,70,80,90,100.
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
        >>> result = cv.grubbs_pair.table([0.05, 0.025], n=10)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "n": n, "sides": sides})
