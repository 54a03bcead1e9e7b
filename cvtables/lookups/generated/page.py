# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Page's test: `cvtables.page`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Page(Lookup):
    """Page's test.

    The treatments are ranked within each block, and numbered from the lowest expected values to the
    highest. L is the sum of each treatment's number times its rank sum. The test is one-sided.

    The scale is L: the sum of each treatment's place in the expected order times its rank sum.

    References
    ----------
    Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for linear
    ranks. Journal of the American Statistical Association 58, 216-230.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        k: Integer,
        blocks: Integer,
        ties: Iterable[Counts] | None = None,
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
        k: ArrayLike,
        blocks: ArrayLike,
        ties: Iterable[Counts] | None = None,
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
        k: ArrayLike,
        blocks: ArrayLike,
        ties: Iterable[Counts] | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of L.

        The treatments are ranked within each block, and numbered from the lowest expected values to
        the highest. L is the sum of each treatment's number times its rank sum. The test is one-
        sided.

        The scale is L: the sum of each treatment's place in the expected order times its rank sum.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like
            Number of groups. It must be a whole number from 2 to 1,000.
        blocks : int or array_like
            Number of blocks. It must be a whole number from 2 to 10,000,000.
        ties : sequence, optional
            For each block with ties, the lengths of its runs of equal values in ascending order.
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
        Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for
        linear ranks. Journal of the American Statistical Association 58, 216-230.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.page.critical(0.05, k=5, blocks=6)
        >>> round(result.value, 4), result.method
        (291.0, 'exact')
        """
        return self._critical(
            {
                "alpha": alpha,
                "k": k,
                "blocks": blocks,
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
        k: Integer,
        blocks: Integer,
        ties: Iterable[Counts] | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> PValue: ...
    @overload
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer,
        blocks: Integer,
        ties: Iterable[Counts] | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> ResultArray[PValue]: ...
    @explaining_mistakes
    def pvalue(
        self,
        statistic: ArrayLike,
        *,
        k: Integer,
        blocks: Integer,
        ties: Iterable[Counts] | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed L.

        The treatments are ranked within each block, and numbered from the lowest expected values to
        the highest. L is the sum of each treatment's number times its rank sum. The test is one-
        sided.

        The scale is L: the sum of each treatment's place in the expected order times its rank sum.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design.
        k : int
            Number of groups. It must be a whole number from 2 to 1,000.
        blocks : int
            Number of blocks. It must be a whole number from 2 to 10,000,000.
        ties : sequence, optional
            For each block with ties, the lengths of its runs of equal values in ascending order.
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
        Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for
        linear ranks. Journal of the American Statistical Association 58, 216-230.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.page.pvalue(291, k=5, blocks=6)
        >>> round(result.value, 4), result.method
        (0.0473, 'exact')
        """
        return self._pvalue(
            statistic,
            {
                "k": k,
                "blocks": blocks,
                "ties": ties,
                "method": method,
                "draws": draws,
                "seed": seed,
            },
        )

    @explaining_mistakes
    def table(
        self,
        alpha: Axis | None = None,
        *,
        k: Axis | None = None,
        blocks: Axis | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of L, over every combination of the arguments.

        The treatments are ranked within each block, and numbered from the lowest expected values to
        the highest. L is the sum of each treatment's number times its rank sum. The test is one-
        sided.

        The scale is L: the sum of each treatment's place in the expected order times its rank sum.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of groups. By default, 3..8.
        blocks : one value or several, optional
            Number of blocks. By default, 2..20.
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
        Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for
        linear ranks. Journal of the American Statistical Association 58, 216-230.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.page.table([0.05, 0.025], k=5, blocks=6)
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "k": k,
                "blocks": blocks,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
            },
        )
