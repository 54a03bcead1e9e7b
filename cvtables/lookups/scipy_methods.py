"""scipy's methods of the studentized range."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cvtables.errors import InputError


class RangeDistribution:
    """Adds scipy's methods, in scipy's order of arguments.

    They broadcast and are always computed. An element with k outside 2 to 10,000, or df below 1,
    gives NaN.
    """

    def cdf(self, q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """P(Q <= q)."""
        return _computed("cdf", q, k, df)

    def sf(self, q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """P(Q > q)."""
        return _computed("sf", q, k, df)

    def logcdf(self, q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """log P(Q <= q), also where the tail underflows."""
        return _computed("logcdf", q, k, df)

    def logsf(self, q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """log P(Q > q), also where the tail underflows."""
        return _computed("logsf", q, k, df)

    def pdf(self, q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """The density."""
        return _computed("pdf", q, k, df)

    def ppf(self, p: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """The q with P(Q <= q) = p."""
        return _computed("ppf", p, k, df)

    def isf(self, p: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """The q with P(Q > q) = p."""
        return _computed("isf", p, k, df)


def _computed(function: str, *arguments: ArrayLike) -> Any:
    from cvtables_generators.normal import studentized_range

    try:
        arrays = np.broadcast_arrays(*(np.asarray(a, dtype=np.float64) for a in arguments))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{function} takes numbers or arrays that broadcast: {error}") from None
    values = getattr(studentized_range, function)(*arrays)
    return values if values.ndim else float(values)
