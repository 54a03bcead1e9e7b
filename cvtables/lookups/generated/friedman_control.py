# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Largest difference from a control's rank sum in blocks: `cvtables.friedman_control`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class FriedmanControl(Lookup):
    """Largest difference from a control's rank sum in blocks.

    The treatments and the control are ranked within each block. The statistic is the largest of the
    treatments' rank sums less the control's, or for two sides the largest such difference in
    absolute value.

    The scale is a treatment's rank sum less that of the control, which is one of the k groups.

    References
    ----------
    Nemenyi, P. (1963). Distribution-free multiple comparisons. PhD thesis, Princeton University.
    """

    @overload
    def critical(
        self,
        alpha: Number = 0.05,
        *,
        k: Integer,
        blocks: Integer,
        sides: Integer = 2,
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
        sides: ArrayLike = 2,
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
        sides: ArrayLike = 2,
        ties: Iterable[Counts] | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: ArrayLike | None = None,
        seed: ArrayLike | None = None,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of r.

        The treatments and the control are ranked within each block. The statistic is the largest of
        the treatments' rank sums less the control's, or for two sides the largest such difference
        in absolute value.

        The scale is a treatment's rank sum less that of the control, which is one of the k groups.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        k : int or array_like
            Number of groups. It must be a whole number from 2 to 1,000.
        blocks : int or array_like
            Number of blocks. It must be a whole number from 2 to 10,000,000.
        sides : int or array_like, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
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
        Nemenyi, P. (1963). Distribution-free multiple comparisons. PhD thesis, Princeton
        University.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.friedman_control.critical(0.05, k=4, blocks=9)
        >>> round(result.value, 4), result.method
        (14.0, 'exact')
        """
        return self._critical(
            {
                "alpha": alpha,
                "k": k,
                "blocks": blocks,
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
        k: Integer,
        blocks: Integer,
        sides: Integer = 2,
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
        sides: Integer = 2,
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
        sides: Integer = 2,
        ties: Iterable[Counts] | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed r.

        The treatments and the control are ranked within each block. The statistic is the largest of
        the treatments' rank sums less the control's, or for two sides the largest such difference
        in absolute value.

        The scale is a treatment's rank sum less that of the control, which is one of the k groups.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        k : int
            Number of groups. It must be a whole number from 2 to 1,000.
        blocks : int
            Number of blocks. It must be a whole number from 2 to 10,000,000.
        sides : int, default 2
            1 for a one-sided test, 2 for a two-sided one. It must be a whole number from 1 to 2.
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
        Nemenyi, P. (1963). Distribution-free multiple comparisons. PhD thesis, Princeton
        University.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.friedman_control.pvalue(14, k=4, blocks=9)
        >>> round(result.value, 4), result.method
        (0.0323, 'exact')
        """
        return self._pvalue(
            statistic,
            {
                "k": k,
                "blocks": blocks,
                "sides": sides,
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
        sides: Axis | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of r, over every combination of the arguments.

        The treatments and the control are ranked within each block. The statistic is the largest of
        the treatments' rank sums less the control's, or for two sides the largest such difference
        in absolute value.

        The scale is a treatment's rank sum less that of the control, which is one of the k groups.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        k : one value or several, optional
            Number of groups. By default, 3..6.
        blocks : one value or several, optional
            Number of blocks. By default, 2..12.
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
        Nemenyi, P. (1963). Distribution-free multiple comparisons. PhD thesis, Princeton
        University.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.friedman_control.table([0.05, 0.025], k=4, blocks=9)
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "k": k,
                "blocks": blocks,
                "sides": sides,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
            },
        )
