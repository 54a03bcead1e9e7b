"""P-values from the studentized range, for many statistics at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cvtables.procedures.decisions import PValues
from cvtables_generators.arrays import Floats

_LEAST_LEVEL = 1e-100  # quantiles are not computed beyond this
_HALVINGS = 44  # these narrow any bracket of log levels to about 1e-11


def range_tail(q: Floats, k: ArrayLike, df: ArrayLike) -> tuple[Floats, Floats]:
    """The upper tails with their errors. The family would make a result object for each."""
    from cvtables_generators.normal.studentized_range import relative_error, sf

    tails = sf(q, k, df)
    return tails, tails * relative_error(int(np.max(k)))


def least_levels(
    q: Floats, critical_at: Callable[[Floats], Floats], low: Floats, high: Floats
) -> PValues:
    """For each q, the least alpha at which it reaches a critical value that mixes two quantiles.

    The answer lies between `low` and `high`, which are the tails of q for those two quantiles.
    Where that is too far out to search, `high` is given, as a bound.
    """
    searched = low >= _LEAST_LEVEL
    below, above = (np.log(np.where(searched, end, 0.5)) for end in (low, high))
    for _ in range(_HALVINGS):
        middle = (below + above) / 2
        reached = q >= critical_at(np.exp(middle))
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    value = np.where(searched, np.exp(above), high)
    return PValues(value, "integration", np.where(searched, 1e-10 * value, high))
