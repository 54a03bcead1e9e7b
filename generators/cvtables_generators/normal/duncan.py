"""Duncan's (1955) significant studentized ranges."""

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import studentized_range


def unordered_values(alpha: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """The studentized range of k means at the protection level (1 - alpha)^(k-1).

    These need not rise with k. Duncan's critical value is their running maximum over k.
    """
    return studentized_range.ppf_of_log((np.asarray(k) - 1) * np.log1p(-np.asarray(alpha)), k, df)


def unordered_levels(q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """The alpha at which `unordered_values` is q."""
    return np.asarray(0.0 - np.expm1(studentized_range.logcdf(q, k, df) / (np.asarray(k) - 1)))
