"""The critical values of the Ryan-Einot-Gabriel-Welsch step-down range test."""

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import studentized_range


def share(r: ArrayLike, i: ArrayLike) -> Floats:
    """A stretch of i among r means is tested at the level 1 - (1 - alpha)^share."""
    r, i = np.asarray(r), np.asarray(i)
    return np.where(i >= r - 1, 1.0, i / r)


def unordered_values(alpha: ArrayLike, r: ArrayLike, i: ArrayLike, df: ArrayLike) -> Floats:
    """The studentized range of i means at its level. The test uses their running maximum in i."""
    return studentized_range.ppf_of_log(share(r, i) * np.log1p(-np.asarray(alpha)), i, df)


def unordered_levels(q: ArrayLike, r: ArrayLike, i: ArrayLike, df: ArrayLike) -> Floats:
    """The alpha at which `unordered_values` is q."""
    return np.asarray(0.0 - np.expm1(studentized_range.logcdf(q, i, df) / share(r, i)))
