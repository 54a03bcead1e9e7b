# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Steel's test: `cvtables.steel`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number
from cvtables.results import CriticalValue, PValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class Steel(Lookup):
    """Steel's test.

    Each treatment is ranked with the control alone, and has Wilcoxon's standardized rank sum, which
    is positive where the treatment has the larger values. The statistic is the largest of these, or
    for two sides the largest in absolute value.

    The scale is z: a treatment's standardized Wilcoxon statistic against the control, which is one
    of the k groups.

    References
    ----------
    Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
    Biometrics 15, 560-572.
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
        k: Integer | None = None,
        n: Integer | None = None,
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
        k: ArrayLike | None = None,
        n: ArrayLike | None = None,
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
        k: ArrayLike | None = None,
        n: ArrayLike | None = None,
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of z.

        Each treatment is ranked with the control alone, and has Wilcoxon's standardized rank sum,
        which is positive where the treatment has the larger values. The statistic is the largest of
        these, or for two sides the largest in absolute value.

        The scale is z: a treatment's standardized Wilcoxon statistic against the control, which is
        one of the k groups.

        Parameters
        ----------
        alpha : float or array_like, default 0.05
            Significance level. It must be above 0 and below 1 (0.05 for 5%), and at least 1e-100.
        sizes : sequence of int, optional
            Group sizes, with the control's first. It must be 2 to 1,000 whole numbers of at least
            1, such as 5,5,6, and 10,000,000 in all at most.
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
        Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
        Biometrics 15, 560-572.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.steel.critical(0.05, sizes=(8, 8, 8))
        >>> round(result.value, 4), result.method
        (2.3105, 'exact')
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
        sides: Integer = 2,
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
        sides: Integer = 2,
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
        sides: Integer = 2,
        ties: Counts | None = None,
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        k: Integer | None = None,
        n: Integer | None = None,
    ) -> PValue | ResultArray[PValue]:
        """The p-value of an observed z.

        Each treatment is ranked with the control alone, and has Wilcoxon's standardized rank sum,
        which is positive where the treatment has the larger values. The statistic is the largest of
        these, or for two sides the largest in absolute value.

        The scale is z: a treatment's standardized Wilcoxon statistic against the control, which is
        one of the k groups.

        Parameters
        ----------
        statistic : float or array_like
            The observed statistic, or several on the one design. A two-sided test ignores its sign.
        sizes : sequence of int, optional
            Group sizes, with the control's first. It must be 2 to 1,000 whole numbers of at least
            1, such as 5,5,6, and 10,000,000 in all at most.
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
        Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
        Biometrics 15, 560-572.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.steel.pvalue(2.3, sizes=(8, 8, 8))
        >>> round(result.value, 4), result.method
        (0.0389, 'exact')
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
        sides: Axis | None = None,
        k: Axis | None = None,
        n: Axis | None = None,
        rule: Literal["conservative", "nearest"] = "conservative",
        method: Literal["auto", "exact", "permutation", "asymptotic"] = "auto",
        draws: Integer | None = None,
        seed: Integer | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of z, over every combination of the arguments.

        Each treatment is ranked with the control alone, and has Wilcoxon's standardized rank sum,
        which is positive where the treatment has the larger values. The statistic is the largest of
        these, or for two sides the largest in absolute value.

        The scale is z: a treatment's standardized Wilcoxon statistic against the control, which is
        one of the k groups.

        Parameters
        ----------
        alpha : one value or several, optional
            Significance level. By default, 0.05.
        sizes : one value or several, optional
            Group sizes, with the control's first.
        sides : one value or several, optional
            1 for a one-sided test, 2 for a two-sided one. By default, 2.
        k : one value or several, optional
            Number of groups. By default, 3..6.
        n : one value or several, optional
            Size of each group. By default, 4..10.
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
        Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
        Biometrics 15, 560-572.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.steel.table([0.05, 0.025], sizes=(8, 8, 8))
        >>> len(result.records)
        2
        """
        return self._table(
            digits,
            {
                "alpha": alpha,
                "sizes": sizes,
                "sides": sides,
                "k": k,
                "n": n,
                "rule": rule,
                "method": method,
                "draws": draws,
                "seed": seed,
            },
        )
