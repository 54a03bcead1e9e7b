# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
# mypy: disable-error-code="overload-overlap, no-any-return"
"""Waller and Duncan's Bayes t: `cvtables.waller_duncan`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NoReturn, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Integer, Number
from cvtables.results import CriticalValue, ResultArray

if TYPE_CHECKING:
    from cvtables.tables import Table


class WallerDuncan(Lookup):
    """Waller and Duncan's Bayes t.

    The critical t of a Bayes rule, which weighs the two kinds of error by a ratio in place of a
    level. It is smaller where the observed F ratio is larger.

    The scale is t: a difference of means over the standard error of that difference.

    References
    ----------
    Waller, R. A. and Duncan, D. B. (1969). A Bayes rule for the symmetric multiple comparisons
    problem. Journal of the American Statistical Association 64, 1484-1503.
    """

    @overload
    def critical(
        self, ratio: Number = 100.0, *, k: Integer, df: Number, f: Number
    ) -> CriticalValue: ...
    @overload
    def critical(
        self, ratio: ArrayLike = 100.0, *, k: ArrayLike, df: ArrayLike, f: ArrayLike
    ) -> ResultArray[CriticalValue]: ...
    @explaining_mistakes
    def critical(
        self, ratio: ArrayLike = 100.0, *, k: ArrayLike, df: ArrayLike, f: ArrayLike
    ) -> CriticalValue | ResultArray[CriticalValue]:
        """The critical value of t.

        The critical t of a Bayes rule, which weighs the two kinds of error by a ratio in place of a
        level. It is smaller where the observed F ratio is larger.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        ratio : float or array_like, default 100.0
            Seriousness of a type I error relative to a type II error. It must be from 1 to 1e200
            (100 is usual).
        k : int or array_like
            Number of groups. It must be a whole number from 2 to 1,000.
        df : float or array_like
            Error degrees of freedom. It must be at least 1, or inf.
        f : float or array_like
            Observed F ratio. It must be above 0, or inf.

        Returns
        -------
        CriticalValue or ResultArray
            The value, how it was obtained, and its error. Arrays broadcast, and give a
            `ResultArray`.

        References
        ----------
        Waller, R. A. and Duncan, D. B. (1969). A Bayes rule for the symmetric multiple comparisons
        problem. Journal of the American Statistical Association 64, 1484-1503.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.waller_duncan.critical(100.0, k=4, df=36, f=4)
        >>> round(result.value, 4), result.method
        (2.1187, 'integration')
        """
        return self._critical({"ratio": ratio, "k": k, "df": df, "f": f})

    def pvalue(self, statistic: ArrayLike, **design: Any) -> NoReturn:
        """Raises InputError: a Bayes rule has no p-value."""
        raise self.family.lacks_pvalue()

    @explaining_mistakes
    def table(
        self,
        ratio: Axis | None = None,
        *,
        k: Axis | None = None,
        df: Axis | None = None,
        f: Axis | None = None,
        digits: int | None = None,
    ) -> Table:
        """A table of critical values of t, over every combination of the arguments.

        The critical t of a Bayes rule, which weighs the two kinds of error by a ratio in place of a
        level. It is smaller where the observed F ratio is larger.

        The scale is t: a difference of means over the standard error of that difference.

        Parameters
        ----------
        ratio : one value or several, optional
            Seriousness of a type I error relative to a type II error. By default, 100.0.
        k : one value or several, optional
            Number of groups. By default, 3,5,7,9,11,21.
        df : one value or several, optional
            Error degrees of freedom. By default, 6,8,10,12,16,20,30,60,120,inf.
        f : one value or several, optional
            Observed F ratio. By default, 2,4,10,inf.
        digits : int, optional
            Decimals, as far as the error supports them.

        Returns
        -------
        Table
            For print or export. Several values may be given as text, as in "5..20,inf".

        References
        ----------
        Waller, R. A. and Duncan, D. B. (1969). A Bayes rule for the symmetric multiple comparisons
        problem. Journal of the American Statistical Association 64, 1484-1503.

        Examples
        --------
        >>> import cvtables as cv
        >>> result = cv.waller_duncan.table([100.0, 50.0], k=4, df=36, f=4)
        >>> len(result.records)
        2
        """
        return self._table(digits, {"ratio": ratio, "k": k, "df": df, "f": f})
