# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Wilcoxon's signed-rank test: `cvtables.signed_rank`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class SignedRank(Lookup):
    """Wilcoxon's signed-rank test.

    The differences that are not 0 are ranked by their absolute values. The statistic is the sum of
    the ranks of the positive ones.

    The scale is T: the sum of the ranks of the differences of one sign.

    References
    ----------
    Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1, 80-83.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        n: Integer,
        sides: Integer = 2,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        n: ArrayLike,
        sides: ArrayLike = 2,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        n: ArrayLike,
        sides: ArrayLike = 2,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of T.

        The differences that are not 0 are ranked by their absolute values. The statistic is the sum
        of the ranks of the positive ones.

        The scale is T: the sum of the ranks of the differences of one sign.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        n : int or array_like
            Number of differences that are not 0. It must be a whole number from 1 to 10,000,000.
        sides : int or array_like, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
        ties : sequence, optional
            The length of each run of equal absolute differences, from the smallest to the largest.
        rule : {"conservative", "nearest"}, default 'conservative'
            Conservative: the size is at most alpha; nearest: the size is closest to alpha.
        method : {"auto", "exact", "permutation", "asymptotic"}, default 'auto'
            How the null distribution is found.
        draws : int or array_like, optional
            Number of permutations. It must be a whole number from 100 to 10,000,000,000,000.
        seed : int or array_like, optional
            Seed of the permutations. It must be a whole number from 0 to
            18,446,744,073,709,551,615.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1,
        80-83.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.signed_rank.critical(0.05, n=10)
        >>> round(result.value, 4), result.method
        (47.0, 'exact')
        """
        return self._critical(
            {
                "alpha": alpha,
                "n": n,
                "sides": sides,
                "ties": ties,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
            }
        )

    @overload
    def pvalue(
        self,
        statistic: Number,
        *,
        n: Integer,
        sides: Integer = 2,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        n: Integer,
        sides: Integer = 2,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        n: Integer,
        sides: Integer = 2,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed T.

        The differences that are not 0 are ranked by their absolute values. The statistic is the sum
        of the ranks of the positive ones.

        The scale is T: the sum of the ranks of the differences of one sign.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        n : int
            Number of differences that are not 0. It must be a whole number from 1 to 10,000,000.
        sides : int, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
        ties : sequence, optional
            The length of each run of equal absolute differences, from the smallest to the largest.
        method : {"auto", "exact", "permutation", "asymptotic"}, default 'auto'
            How the null distribution is found.
        draws : int, optional
            Number of permutations. It must be a whole number from 100 to 10,000,000,000,000.
        seed : int, optional
            Seed of the permutations. It must be a whole number from 0 to
            18,446,744,073,709,551,615.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1,
        80-83.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.signed_rank.pvalue(47, n=10)
        >>> round(result.value, 4), result.method
        (0.0488, 'exact')
        """
        return self._pvalue(
            statistic,
            {"n": n, "sides": sides, "ties": ties, "method": method, "draws": draws, "seed": seed},
        )

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        n: Axis | None = None,
        sides: Axis | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of T, over every combination of the arguments.

        The differences that are not 0 are ranked by their absolute values. The statistic is the sum
        of the ranks of the positive ones.

        The scale is T: the sum of the ranks of the differences of one sign.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.1,0.05,0.02,0.01.
        n : one value or several, optional
            Number of differences that are not 0. By default, 5..50.
        sides : one value or several, optional
            1 for a one-sided test, 2 for a two-sided one. By default, 2.
        rule : {"conservative", "nearest"}, default 'conservative'
            Conservative: the size is at most alpha; nearest: the size is closest to alpha.
        method : {"auto", "exact", "permutation", "asymptotic"}, default 'auto'
            How the null distribution is found.
        draws : int, optional
            Number of permutations. It must be a whole number from 100 to 10,000,000,000,000.
        seed : int, optional
            Seed of the permutations. It must be a whole number from 0 to
            18,446,744,073,709,551,615.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1,
        80-83.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.signed_rank.table([0.05, 0.025], n=10)
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "n": n,
                "sides": sides,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
            },
        )
