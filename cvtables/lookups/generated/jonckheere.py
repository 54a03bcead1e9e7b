# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Jonckheere's test: `cvtables.jonckheere`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Jonckheere(Lookup):
    """Jonckheere's test.

    J counts the pairs of observations from different groups in which the later group has the larger
    value. A tied pair counts a half. The test is one-sided.

    The scale is J: the number of pairs from different groups that are in the expected order.

    References
    ----------
    Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered alternatives.
    Biometrika 41, 133-145.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        sizes: Counts | None = None,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        k: Integer | None = None,
        n: Integer | None = None,
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        sizes: Counts | None = None,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
        k: ArrayLike | None = None,
        n: ArrayLike | None = None,
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        sizes: Counts | None = None,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
        k: ArrayLike | None = None,
        n: ArrayLike | None = None,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of J.

        J counts the pairs of observations from different groups in which the later group has the
        larger value. A tied pair counts a half. The test is one-sided.

        The scale is J: the number of pairs from different groups that are in the expected order.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        sizes : sequence of int, optional
            Group sizes, from the lowest expected values to the highest. It must be 2 to 1,000 whole
            numbers of at least 1, such as 5,5,6, and 10,000,000 in all at most.
        ties : sequence, optional
            The length of each run of equal values, from the smallest value to the largest.
        rule : {"conservative", "nearest"}, default 'conservative'
            Conservative: the size is at most alpha; nearest: the size is closest to alpha.
        method : {"auto", "exact", "permutation", "asymptotic"}, default 'auto'
            How the null distribution is found.
        draws : int or array_like, optional
            Number of permutations. It must be a whole number from 100 to 10,000,000,000,000.
        seed : int or array_like, optional
            Seed of the permutations. It must be a whole number from 0 to
            18,446,744,073,709,551,615.
        k : int or array_like, optional
            Number of groups. It must be a whole number from 2 to 1,000.
        n : int or array_like, optional
            Size of each group. It must be a whole number from 1 to 10,000,000.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered alternatives.
        Biometrika 41, 133-145.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.jonckheere.critical(0.05, sizes=(6, 6, 6))
        >>> round(result.value, 4), result.method
        (75.0, 'exact')
        """
        return self._critical(
            {
                "alpha": alpha,
                "sizes": sizes,
                "ties": ties,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
                "k": k,
                "n": n,
            }
        )

    @overload
    def pvalue(
        self,
        statistic: Number,
        *,
        sizes: Counts | None = None,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        k: Integer | None = None,
        n: Integer | None = None,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        sizes: Counts | None = None,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        k: Integer | None = None,
        n: Integer | None = None,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        sizes: Counts | None = None,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        k: Integer | None = None,
        n: Integer | None = None,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed J.

        J counts the pairs of observations from different groups in which the later group has the
        larger value. A tied pair counts a half. The test is one-sided.

        The scale is J: the number of pairs from different groups that are in the expected order.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        sizes : sequence of int, optional
            Group sizes, from the lowest expected values to the highest. It must be 2 to 1,000 whole
            numbers of at least 1, such as 5,5,6, and 10,000,000 in all at most.
        ties : sequence, optional
            The length of each run of equal values, from the smallest value to the largest.
        method : {"auto", "exact", "permutation", "asymptotic"}, default 'auto'
            How the null distribution is found.
        draws : int, optional
            Number of permutations. It must be a whole number from 100 to 10,000,000,000,000.
        seed : int, optional
            Seed of the permutations. It must be a whole number from 0 to
            18,446,744,073,709,551,615.
        k : int, optional
            Number of groups. It must be a whole number from 2 to 1,000.
        n : int, optional
            Size of each group. It must be a whole number from 1 to 10,000,000.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered alternatives.
        Biometrika 41, 133-145.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.jonckheere.pvalue(75, sizes=(6, 6, 6))
        >>> round(result.value, 4), result.method
        (0.049, 'exact')
        """
        return self._pvalue(
            statistic,
            {
                "sizes": sizes,
                "ties": ties,
                "method": method,
                "draws": draws,
                "seed": seed,
                "k": k,
                "n": n,
            },
        )

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        sizes: Designs | None = None,
        k: Axis | None = None,
        n: Axis | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of J, over every combination of the arguments.

        J counts the pairs of observations from different groups in which the later group has the
        larger value. A tied pair counts a half. The test is one-sided.

        The scale is J: the number of pairs from different groups that are in the expected order.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        sizes : one value or several, optional
            Group sizes, from the lowest expected values to the highest.
        k : one value or several, optional
            Number of groups. By default, 3..6.
        n : one value or several, optional
            Size of each group. By default, 2..12.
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
        Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered alternatives.
        Biometrika 41, 133-145.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.jonckheere.table([0.05, 0.025], sizes=(6, 6, 6))
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "sizes": sizes,
                "k": k,
                "n": n,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
            },
        )
