"""How accurate a design's results aim to be, and which lattice rules may be spent on that.

Times here are forecasts from the design alone, so every machine makes the same choices.
"""

import functools
import math

from cvtables_generators.normal.max_t.lattice import LANES, prime_below
from cvtables_generators.normal.max_t.refinement import Accuracy
from cvtables_generators.normal.max_t.thresholds import COPIES, MOST_COUNTED, MOST_THRESHOLDS
from cvtables_generators.normal.max_t.vectors import UnitVectors

MOST_LEADING = 40
"""A rule is searched for in this many dimensions at most. More brings no gain."""

_FEW_CONTRASTS = 50
_TOLERANCES = 2e-4, 2e-3
"""Of a critical value, for few contrasts and for more."""

_PVALUE_TOLERANCE = 1e-4

_FIRST_SECONDS = 0.003
"""The first rule is as large as this allows: less would save nothing beside the other work."""

_MOST_SECONDS, _MOST_SECONDS_ON_REQUEST = 30.0, 120.0
"""For the largest rule: by default, and where a tolerance was given."""

_FEWEST_POINTS, _MOST_POINTS = 2 * LANES, 2**22


def accuracy(vectors: UnitVectors, tolerance: float | None) -> Accuracy:
    """The aim: the default for so many contrasts, or the caller's `tolerance`."""
    usual = _TOLERANCES[vectors.count > _FEW_CONTRASTS]
    if tolerance is None:
        return Accuracy(usual, _PVALUE_TOLERANCE)
    return Accuracy(max(usual, tolerance), max(_PVALUE_TOLERANCE, tolerance / 2), tolerance)


def rules(vectors: UnitVectors, tolerance: float | None) -> tuple[int, ...]:
    """The points of the rules that may be used, in ascending order."""
    each = COPIES * _point_seconds(vectors)
    first = max(_FEWEST_POINTS, int(_FIRST_SECONDS / each) // LANES * LANES)
    seconds = _MOST_SECONDS if tolerance is None else _MOST_SECONDS_ON_REQUEST
    countable = MOST_COUNTED / (2 * min(vectors.count, MOST_THRESHOLDS))
    most = max(first, min(seconds / each, _MOST_POINTS, countable))
    return doubling_rules(first, 1 + int(math.log2(most / first)))


@functools.lru_cache(maxsize=256)
def doubling_rules(first: int, count: int) -> tuple[int, ...]:
    """So many rules: the first has nearly `first` points, and each has twice the one before."""
    return tuple(prime_below(first << doublings) for doublings in range(count))


def usual_seconds(vectors: UnitVectors, tolerance: float | None) -> float:
    """The time of a critical value at a level of .05, for a typical design of this size."""
    points = 6000 * (2e-4 / (tolerance or accuracy(vectors, None).value)) ** 1.7
    points = min(max(points, _FEWEST_POINTS), rules(vectors, tolerance)[-1])
    return 0.01 + COPIES * points * _point_seconds(vectors)


def _point_seconds(vectors: UnitVectors) -> float:
    thresholds = min(vectors.count, MOST_THRESHOLDS) * (3.0 + 0.13 * vectors.neighbours)
    nanoseconds = 2 * vectors.dimensions + 0.07 * vectors.loadings.nnz + thresholds
    return float(1e-9 * nanoseconds * (1 if vectors.precision().itemsize == 4 else 2))
