"""How accurate a design's results aim to be, and which lattice rules may be spent on that.

Times here are forecasts from the design alone, so every machine makes the same choices.
"""

import functools
import math

from scipy import special

from cvtables_generators.normal.max_t.lattice import LANES, prime_below
from cvtables_generators.normal.max_t.refinement import Accuracy
from cvtables_generators.normal.max_t.thresholds import COPIES, MOST_COUNTED, MOST_THRESHOLDS
from cvtables_generators.normal.max_t.vectors import UnitVectors

MOST_LEADING = 40
"""A rule is searched for in this many dimensions at most. More brings no gain."""

_FEW_CONTRASTS = 50
_TOLERANCES = 2e-4, 2e-3
"""The default largest error of a critical value: for few contrasts, and for more."""

_PVALUE_TOLERANCE = 1e-4

_FIRST_SECONDS = 0.003
"""The first rule is as large as this allows: less would save nothing beside the other work."""

_MOST_SECONDS, _MOST_SECONDS_ON_REQUEST = 30.0, 120.0
"""The time allowed for the largest rule: by default, and where a tolerance was given."""

_FEWEST_POINTS, _MOST_POINTS = 2 * LANES, 2**22


def accuracy(vectors: UnitVectors, tolerance: float | None) -> Accuracy:
    """The aim: the default for so many contrasts, or the caller's `tolerance`."""
    usual = _TOLERANCES[vectors.count > _FEW_CONTRASTS]
    if tolerance is None:
        return Accuracy(usual, _PVALUE_TOLERANCE)
    return Accuracy(max(usual, tolerance), max(_PVALUE_TOLERANCE, tolerance / 2), tolerance)


def rules(vectors: UnitVectors, tolerance: float | None) -> tuple[int, ...]:
    """The points of the rules that may be used, in ascending order."""
    each = COPIES * point_seconds(vectors)
    first = max(_FEWEST_POINTS, int(_FIRST_SECONDS / each) // LANES * LANES)
    seconds = _MOST_SECONDS if tolerance is None else _MOST_SECONDS_ON_REQUEST
    countable = MOST_COUNTED / (2 * min(vectors.count, MOST_THRESHOLDS))
    most = max(first, min(seconds / each, _MOST_POINTS, countable))
    return doubling_rules(first, 1 + int(math.log2(most / first)))


@functools.lru_cache(maxsize=256)
def doubling_rules(first: int, count: int) -> tuple[int, ...]:
    """So many rules: the first has nearly `first` points, and each has twice the one before."""
    return tuple(prime_below(first << doublings) for doublings in range(count))


def forecast(
    count: int, each: float, overlap: float, df: float, alpha: float | None, tolerance: float | None
) -> float:
    """The seconds of a critical value, or of p-values, where one point takes the time `each`.

    It uses the errors that typical designs have at 4,000 points, and can be ten times off. They
    grow with `overlap`, the mean square of the correlations.
    """
    wanted = tolerance or _TOLERANCES[count > _FEW_CONTRASTS]
    size = min(count, 40) ** 0.6 * (0.4 + 8 * overlap)
    # The largest t is about this, and its error is nearly in proportion. So is a large one's aim.
    value = -special.stdtrit(min(df, 1e6), max(alpha or 0.05, 0.005) / 2) * (
        1 + math.log(count) / 5
    )
    excess = min(value, 6.0) * size * (5e-6 + 1e-5 / math.sqrt(df)) / wanted
    if alpha is None:
        excess = max(excess, 2.5e-5 * size / (tolerance / 2 if tolerance else _PVALUE_TOLERANCE))
    points = min(max(4000 * excess**1.7, _FEWEST_POINTS), _MOST_POINTS)
    most = _MOST_SECONDS if tolerance is None else _MOST_SECONDS_ON_REQUEST
    return float(0.005 + 1e-9 * count**3 + min(COPIES * points * each, most))


def point_seconds(vectors: UnitVectors) -> float:
    """The time of one point of a lattice rule."""
    shape = vectors.count, vectors.dimensions, vectors.loadings.nnz, vectors.neighbours
    return _point_seconds(*shape) * vectors.precision().itemsize / 4


def dense_point_seconds(count: int) -> float:
    """The same for so many statistics of full rank, all correlated."""
    return _point_seconds(count, count, count**2, count)


def _point_seconds(count: int, dimensions: int, loadings: int, neighbours: float) -> float:
    thresholds = min(count, MOST_THRESHOLDS) * (3.0 + 0.13 * neighbours)
    return 1e-9 * (2 * dimensions + 0.07 * loadings + thresholds)
