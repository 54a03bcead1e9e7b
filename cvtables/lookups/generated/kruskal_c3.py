# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Largest difference of rank sums: `cvtables.kruskal_c3`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class KruskalC3(Lookup):
    """Largest difference of rank sums.

    The observations of equal groups are ranked together. The statistic is the largest difference of
    two groups' rank sums. For unequal groups, use kruskal-c2.

    The scale is a difference of the rank sums of equal groups of n, which is c2 times √(2n).

    References
    ----------
    Rublík, F. (2001). On performance of multiple comparison methods used in conjunction with the
    Kruskal-Wallis test. Measurement Science Review 1(1).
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
        """The critical value of c3.

        The observations of equal groups are ranked together. The statistic is the largest
        difference of two groups' rank sums. For unequal groups, use kruskal-c2.

        The scale is a difference of the rank sums of equal groups of n, which is c2 times √(2n).

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        sizes : sequence of int, optional
            Group sizes. It must be 2 to 1,000 whole numbers of at least 1, such as 5,5,6, and
            10,000,000 in all at most.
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
        Rublík, F. (2001). On performance of multiple comparison methods used in conjunction with
        the Kruskal-Wallis test. Measurement Science Review 1(1).

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.kruskal_c3.critical(0.05, sizes=(5, 5, 5))
        >>> round(result.value, 4), result.method
        (33.0, 'exact')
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
        """The p-value of an observed c3.

        The observations of equal groups are ranked together. The statistic is the largest
        difference of two groups' rank sums. For unequal groups, use kruskal-c2.

        The scale is a difference of the rank sums of equal groups of n, which is c2 times √(2n).

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        sizes : sequence of int, optional
            Group sizes. It must be 2 to 1,000 whole numbers of at least 1, such as 5,5,6, and
            10,000,000 in all at most.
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
        Rublík, F. (2001). On performance of multiple comparison methods used in conjunction with
        the Kruskal-Wallis test. Measurement Science Review 1(1).

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.kruskal_c3.pvalue(33, sizes=(5, 5, 5))
        >>> round(result.value, 4), result.method
        (0.0479, 'exact')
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
        """A table of critical values of c3, over every combination of the arguments.

        The observations of equal groups are ranked together. The statistic is the largest
        difference of two groups' rank sums. For unequal groups, use kruskal-c2.

        The scale is a difference of the rank sums of equal groups of n, which is c2 times √(2n).

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        sizes : one value or several, optional
            Group sizes.
        k : one value or several, optional
            Number of groups. By default, 3..6.
        n : one value or several, optional
            Size of each group. By default, 3..10.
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
        Rublík, F. (2001). On performance of multiple comparison methods used in conjunction with
        the Kruskal-Wallis test. Measurement Science Review 1(1).

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.kruskal_c3.table([0.05, 0.025], sizes=(5, 5, 5))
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
