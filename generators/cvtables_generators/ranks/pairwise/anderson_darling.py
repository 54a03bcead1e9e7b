"""The Anderson-Darling distribution, which is the limit of the statistic B for one pair.

It is that of the sum over m of independent chi-square(1) variables, each divided by m (m + 1).
Smirnov's formula gives its tail at x as an alternating sum of integrals, of which the j-th runs
over s from 2j - 1/2 to 2j + 1/2:

    sum of +- integral of 2 s exp(-x u / 2) / sqrt(pi u abs(cos(pi s))) ds,    u = s^2 - 1/4.
"""

import math

import numpy as np

from cvtables_generators.arrays import Floats

DEVIATION = math.sqrt(2 * (math.pi**2 - 9) / 3)
"""The standard deviation of the distribution. Its mean is 1."""

RELATIVE_ERROR = 1e-12

LEAST, GREATEST = 0.025, 700.0
"""The tail is 1 to the last digit below the first, and underflows past the second."""

_NODES = 128
"""The nodes of each integral: enough for the narrow peak of exp(-x u / 2) at the greatest x."""

_TERMS = 30
"""The terms of the alternating sum: enough at the least x, where it converges most slowly."""

_DEPTH = 40.0
"""A term is left out once it is e^-40 of the first."""


def tail(x: Floats) -> Floats:
    """P(limit >= x). Chebyshev nodes absorb the singularities at both ends of each integral."""
    angles = (np.arange(_NODES) + 0.5) * math.pi / _NODES
    inside = np.maximum(x, LEAST).ravel()
    tails = np.where(np.isnan(inside), np.nan, 0.0)
    cosine = np.sin(math.pi * np.sin(np.minimum(angles, math.pi - angles) / 2) ** 2)
    for j in range(1, _TERMS + 1):
        s = 2 * j - np.cos(angles) / 2
        u = s**2 - 0.25
        weights = s * np.sin(angles) * np.sqrt(math.pi / (u * cosine)) / _NODES
        counts = inside < (_DEPTH / (j * (2 * j - 1) - 1) if j > 1 else GREATEST)
        if not counts.any():
            break
        tails[counts] -= (-1) ** j * (np.exp(-inside[counts, None] * u / 2) * weights).sum(axis=1)
    return np.minimum(tails, 1.0).reshape(np.shape(x))
