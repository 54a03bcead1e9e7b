"""The tails of one variance estimate s^2, where df s^2 is chi-square, for any df."""

import numpy as np
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.fitted_tail import normal_density
from cvtables_generators.normal.mean_over_s import exp_excess
from cvtables_generators.normal.root_f import UNDERFLOW

NOISE = 5e-13
"""The relative error of a tail that is not small."""

_LARGE_DF = 1e5
"""From about three times this, the series in scipy's incomplete gamma function is cut short."""

# The first two coefficients of Temme's expansion as series in eta, highest power first
# (NIST Digital Library of Mathematical Functions, section 8.12).
_FIRST_TERM = (
    -571 / 261273600,
    1 / 25515,
    -139 / 777600,
    1 / 2835,
    1 / 864,
    -2 / 135,
    1 / 12,
    -1 / 3,
)
_SECOND_TERM = (1 / 4860, -77 / 77760, 1 / 378, -1 / 288, -1 / 540)


def variance_tail(log_variance: Floats, df: Floats, *, upper: bool = True) -> Floats:
    """P(log s^2 >= `log_variance`), or the lower tail if not `upper`. The arguments broadcast.

    The logarithm is taken as the argument because at a large df, s^2 itself is too near 1.
    """
    y, shape = np.broadcast_arrays(log_variance, df / 2)
    tails = np.empty(y.shape)
    large = shape > _LARGE_DF / 2
    with np.errstate(over="ignore"):
        gamma = special.gammaincc if upper else special.gammainc
        tails[~large] = gamma(shape[~large], shape[~large] * np.exp(y[~large]))
        if large.any():
            tails[large] = _temme(y[large], shape[large], 1 if upper else -1)
    return tails


def relative_error(tails: Floats) -> Floats:
    """The relative error of these tails, or of a mean of them. It is larger for smaller tails."""
    return np.asarray(4 * NOISE - 1e-13 * np.log(tails + UNDERFLOW))


def _temme(y: Floats, shape: Floats, side: int) -> Floats:
    """Temme's uniform expansion: a normal tail at the signed root of the deviance, corrected."""
    z = np.sign(y) * np.minimum(np.sqrt(2 * shape * exp_excess(y)), 40.0)
    eta = z / np.sqrt(shape)
    series = np.polyval(_FIRST_TERM, eta) + np.polyval(_SECOND_TERM, eta) / shape
    tails = special.ndtr(-side * z) + side * normal_density(z) * series / np.sqrt(shape)
    return np.asarray(np.maximum(tails, 0.0))
