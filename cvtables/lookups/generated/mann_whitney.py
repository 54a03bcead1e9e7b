# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Mann-Whitney test: `cvtables.mann_whitney`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class MannWhitney(Lookup):
    """Mann-Whitney test.

    U counts the pairs of observations in which the first group has the larger value. A tied pair
    counts a half. A two-sided test measures how far U lies from its null mean, half the number of
    pairs, in either direction.

    The scale is U: the number of pairs in which one group has the larger value.

    References
    ----------
    Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is
    stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        sizes: Counts | None = None,
        sides: Integer = 2,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        n: Integer | None = None,
        m: Integer | None = None,
    ) -> CriticalValue: ...
    @overload
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        sizes: Counts | None = None,
        sides: ArrayLike = 2,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
        n: ArrayLike | None = None,
        m: ArrayLike | None = None,
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self,
        alpha: ArrayLike = 0.05,
        *,
        sizes: Counts | None = None,
        sides: ArrayLike = 2,
        ties: Counts | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
        n: ArrayLike | None = None,
        m: ArrayLike | None = None,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of U.

        U counts the pairs of observations in which the first group has the larger value. A tied
        pair counts a half. A two-sided test measures how far U lies from its null mean, half the
        number of pairs, in either direction.

        The scale is U: the number of pairs in which one group has the larger value.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        sizes : sequence of int, optional
            Sizes of the two groups. It must be two whole numbers of at least 1, such as 8,10, and
            10,000,000 in all at most.
        sides : int or array_like, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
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
        n : int or array_like, optional
            Size of the first group. It must be a whole number from 1 to 10,000,000.
        m : int or array_like, optional
            Size of the second group. It must be a whole number from 1 to 10,000,000.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is
        stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.mann_whitney.critical(0.05, sizes=(10, 10))
        >>> round(result.value, 4), result.method
        (77.0, 'exact')
        """
        return self._critical(
            {
                "alpha": alpha,
                "sizes": sizes,
                "sides": sides,
                "ties": ties,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
                "n": n,
                "m": m,
            }
        )

    @overload
    def pvalue(
        self,
        statistic: Number,
        *,
        sizes: Counts | None = None,
        sides: Integer = 2,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        n: Integer | None = None,
        m: Integer | None = None,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        sizes: Counts | None = None,
        sides: Integer = 2,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        n: Integer | None = None,
        m: Integer | None = None,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        sizes: Counts | None = None,
        sides: Integer = 2,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        n: Integer | None = None,
        m: Integer | None = None,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed U.

        U counts the pairs of observations in which the first group has the larger value. A tied
        pair counts a half. A two-sided test measures how far U lies from its null mean, half the
        number of pairs, in either direction.

        The scale is U: the number of pairs in which one group has the larger value.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        sizes : sequence of int, optional
            Sizes of the two groups. It must be two whole numbers of at least 1, such as 8,10, and
            10,000,000 in all at most.
        sides : int, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
        ties : sequence, optional
            The length of each run of equal values, from the smallest value to the largest.
        method : {"auto", "exact", "permutation", "asymptotic"}, default 'auto'
            How the null distribution is found.
        draws : int, optional
            Number of permutations. It must be a whole number from 100 to 10,000,000,000,000.
        seed : int, optional
            Seed of the permutations. It must be a whole number from 0 to
            18,446,744,073,709,551,615.
        n : int, optional
            Size of the first group. It must be a whole number from 1 to 10,000,000.
        m : int, optional
            Size of the second group. It must be a whole number from 1 to 10,000,000.

        Returns
        -------
        PValue or ResultArray
            The probability of the statistic or more, adjusted as the critical value is.

        References
        ----------
        Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is
        stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.mann_whitney.pvalue(77, sizes=(10, 10))
        >>> round(result.value, 4), result.method
        (0.0433, 'exact')
        """
        return self._pvalue(
            statistic,
            {
                "sizes": sizes,
                "sides": sides,
                "ties": ties,
                "method": method,
                "draws": draws,
                "seed": seed,
                "n": n,
                "m": m,
            },
        )

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        sizes: Designs | None = None,
        sides: Axis | None = None,
        n: Axis | None = None,
        m: Axis | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of U, over every combination of the arguments.

        U counts the pairs of observations in which the first group has the larger value. A tied
        pair counts a half. A two-sided test measures how far U lies from its null mean, half the
        number of pairs, in either direction.

        The scale is U: the number of pairs in which one group has the larger value.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        sizes : one value or several, optional
            Sizes of the two groups.
        sides : one value or several, optional
            1 for a one-sided test, 2 for a two-sided one. By default, 2.
        n : one value or several, optional
            Size of the first group. By default, 2..20.
        m : one value or several, optional
            Size of the second group. By default, 2..20.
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
        Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is
        stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.mann_whitney.table([0.05, 0.025], sizes=(10, 10))
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "sizes": sizes,
                "sides": sides,
                "n": n,
                "m": m,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
            },
        )
