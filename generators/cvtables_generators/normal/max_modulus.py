"""The studentized maximum modulus: the largest (absolute) of independent normals, over one s."""

import functools

import numpy as np
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.fitted_tail import FittedTail, fit_tail


@functools.lru_cache(maxsize=512)
def known_variance_tail(comparisons: int, sides: int) -> FittedTail:
    """1 - (1 - p)^comparisons, where p is the tail of one normal, for use with `maxima`."""

    def tails_at(c: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(-np.expm1(comparisons * np.log1p(-sides * special.ndtr(-c))))

    return fit_tail(tails_at, comparisons, sides)
