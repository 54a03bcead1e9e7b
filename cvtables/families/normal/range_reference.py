"""How the families whose terms are studentized ranges are verified."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cvtables.families.continuous.quantiles import Reference
from cvtables_generators.arrays import Floats

_MOST_DF = 1e12  # the greatest finite df that the mpmath reference takes


def range_reference(tail: Literal["sf", "cdf"], log_level: Callable[..., float]) -> Reference:
    """For a term that cuts off this `tail` of the range, with the log probability `log_level`.

    `log_level` takes alpha and the family's axes, of which the last is the number of means.
    """

    def error(term: float, *cell: Any) -> float:
        from cvtables_generators.normal.range_reference import quantile_error

        *axes, df = cell
        return quantile_error(tail, log_level(*axes), term, axes[-1], df)

    def cuts_off(terms: Floats, tolerance: float, *cell: Any) -> NDArray[np.bool_]:
        from cvtables_generators.normal.studentized_range import logcdf, logsf

        *axes, df = cell
        ends = terms * np.array([[1 - tolerance], [1 + tolerance]])
        low, high = (logsf if tail == "sf" else logcdf)(ends, axes[-1], df) - log_level(*axes)
        return np.asarray(np.sign(low) * np.sign(high) <= 0)

    return Reference("mpmath", error, cuts_off, _MOST_DF)
