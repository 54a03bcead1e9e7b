"""From values of a statistic and their counts to its null distribution."""

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law

VALUE_ROUNDING = 8e-15
"""Values this close, relative to the larger of 1 and themselves, are treated as one value.

Equal keys always give equal floats. This tolerance is for the cases that keys cannot cover:
standardized B from pairs of different sizes, and B whose common denominator does not fit 64 bits.
"""

_BLOCK = 1024


def tally(values: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The distinct `values` in ascending order, and their total counts. Counts of 0 are dropped."""
    order = np.argsort(values)
    order = order[(counts > 0)[order]]
    values = values[order]
    apart = np.diff(values, prepend=-np.inf) > VALUE_ROUNDING * np.maximum(1, np.abs(values))
    starts = np.flatnonzero(apart)
    return values[starts], np.add.reduceat(counts[order], starts)


def law_from_counts(values: Floats, counts: Floats) -> Law:
    """The distribution in which `values` have probabilities proportional to `counts`.

    The values may be in any order, and may repeat.
    """
    values, counts = tally(values, counts)
    above = _running_sums(counts[::-1])[::-1]
    return Law(values, above / above[0])


def _running_sums(counts: Floats) -> Floats:
    """Cumulative sums, taken in blocks so that rounding does not build up over millions."""
    if counts.size <= _BLOCK:
        return np.cumsum(counts)
    blocks = np.pad(counts, (0, -counts.size % _BLOCK)).reshape(-1, _BLOCK).cumsum(axis=1)
    blocks[1:] += _running_sums(blocks[:-1, -1])[:, None]
    return np.maximum.accumulate(blocks.ravel()[: counts.size])
