# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Dixon's ratio: `cvtables.dixon`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Dixon(Lookup):
    """Dixon's ratio.

    The ratio rij is the gap from the suspect value to its i-th neighbour, over the range without
    the j values at the other end. The ratio r10 is also called Q.

    The scale is a gap at one end of the sample, over a range.

    References
    ----------
    Dixon, W. J. (1951). Ratios involving extreme values. Annals of Mathematical Statistics 22,
    68-78.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        n: Integer,
        ratio: Literal["r10", "r11", "r12", "r20", "r21", "r22"] = "r10",
        sides: Integer = 2,
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        n: ArrayLike,
        ratio: Literal["r10", "r11", "r12", "r20", "r21", "r22"] = "r10",
        sides: ArrayLike = 2,
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        n: ArrayLike,
        ratio: Literal["r10", "r11", "r12", "r20", "r21", "r22"] = "r10",
        sides: ArrayLike = 2,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of r.

        The ratio rij is the gap from the suspect value to its i-th neighbour, over the range
        without the j values at the other end. The ratio r10 is also called Q.

        The scale is a gap at one end of the sample, over a range.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        n : int or array_like
            Number of values. It must be a whole number from 3 to 1,000.
        ratio : {"r10", "r11", "r12", "r20", "r21", "r22"}, default 'r10'
            Which of Dixon's ratios.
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
        Dixon, W. J. (1951). Ratios involving extreme values. Annals of Mathematical Statistics 22,
        68-78.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.dixon.critical(0.05, n=10)
        >>> round(result.value, 4), result.method
        (0.4656, 'integration')
        """
        return self._critical({"alpha": alpha, "n": n, "ratio": ratio, "sides": sides})

    @overload
    def pvalue(
        self,
        statistic: Number,
        *,
        n: Integer,
        ratio: Literal["r10", "r11", "r12", "r20", "r21", "r22"] = "r10",
        sides: Integer = 2,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        n: Integer,
        ratio: Literal["r10", "r11", "r12", "r20", "r21", "r22"] = "r10",
        sides: Integer = 2,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        n: Integer,
        ratio: Literal["r10", "r11", "r12", "r20", "r21", "r22"] = "r10",
        sides: Integer = 2,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed r.

        The ratio rij is the gap from the suspect value to its i-th neighbour, over the range
        without the j values at the other end. The ratio r10 is also called Q.

        The scale is a gap at one end of the sample, over a range.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        n : int
            Number of values. It must be a whole number from 3 to 1,000.
        ratio : {"r10", "r11", "r12", "r20", "r21", "r22"}, default 'r10'
            Which of Dixon's ratios.
        sides : int, default 2
            1 for a given side, 2 for either at half of alpha. It must be a whole number from 1 to
            2.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Dixon, W. J. (1951). Ratios involving extreme values. Annals of Mathematical Statistics 22,
        68-78.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.dixon.pvalue(0.4, n=10)
        >>> round(result.value, 4), result.method
        (0.115, 'integration')
        """
        return self._pvalue(statistic, {"n": n, "ratio": ratio, "sides": sides})

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        n: Axis | None = None,
        ratio: Literal["r10", "r11", "r12", "r20", "r21", "r22"] | None = None,
        sides: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of r, over every combination of the arguments.

        The ratio rij is the gap from the suspect value to its i-th neighbour, over the range
        without the j values at the other end. The ratio r10 is also called Q.

        The scale is a gap at one end of the sample, over a range.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.1,0.05,0.025,0.01.
        n : one value or several, optional
            Number of values. By default, 3..30.
        ratio : one value or several, optional
            Which of Dixon's ratios. By default, r10.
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
        Dixon, W. J. (1951). Ratios involving extreme values. Annals of Mathematical Statistics 22,
        68-78.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.dixon.table([0.05, 0.025], n=10)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"alpha": alpha, "n": n, "ratio": ratio, "sides": sides})
