"""The partitioned range: the largest of the ranges of disjoint sets of means, over one s."""

import functools
import math
from collections import Counter

import numpy as np
from numpy.polynomial import polynomial

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import range_fit
from cvtables_generators.normal.fitted_tail import FittedTail, fit_tail

_RANGE_NOISE = 3e-13
"""The relative error of the fitted tail of one range."""


@functools.lru_cache(maxsize=512)
def known_variance_tail(sizes: tuple[int, ...]) -> FittedTail:
    """1 less the product of the ranges' distribution functions, for use with `maxima`.

    `sizes` gives the number of means in each set. A set of one mean has no range, and is ignored.
    """
    counts = Counter(size for size in sizes if size > 1)

    def tails_at(c: Floats) -> Floats:
        log_within = np.zeros(len(c))
        for size, count in sorted(counts.items()):
            with np.errstate(divide="ignore"):
                log_within += count * np.log1p(-_range_tail(math.sqrt(2) * c, size))
        return np.asarray(-np.expm1(log_within))

    pairs = sum(math.comb(size, 2) for size in sizes)
    return fit_tail(tails_at, pairs, 2, noise=_RANGE_NOISE, scale=math.sqrt(2), correlation=0.5)


def _range_tail(width: Floats, k: int) -> Floats:
    """The chance that the range of k normals passes each width, up to the end of its fit."""
    piece, fraction = np.divmod(width * range_fit.PIECES_PER_UNIT, 1.0)
    coefficients = range_fit.fit_tails(k).upper[piece.astype(int)].T
    log_tail = polynomial.polyval(2 * fraction - 1, coefficients, tensor=False)
    return np.asarray(np.exp(np.minimum(log_tail, 0.0)))
