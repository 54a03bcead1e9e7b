"""Frequencies on a lattice: their convolution, and the null distribution that they give.

Frequencies are floats, known up to a common factor. They are only ever added and multiplied, so
the smallest of them is as accurate, relatively, as the largest.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import Law, law_from_counts
from cvtables_generators.work import Cost

_TOP_EXPONENT = 480
"""The largest frequency is kept near 2^480.

Sums of products of two then stay finite, and nothing that could reach a tail of 1e-308 underflows.
"""

_STRIP = 128
"""A convolution is cut into matrix products of this width."""

_SECONDS_PER_PRODUCT = 5e-11
_SECONDS_PER_STRIP = 2e-5
_SECONDS_PER_TERM = 4e-9
_SECONDS_PER_VALUE = 4e-8
_BYTES_PER_VALUE = 80
_BASE_COST = Cost(1e-4, 1e8)


def rescaled(frequencies: Floats) -> Floats:
    """The frequencies times the power of two that brings the largest to its standard size."""
    return np.asarray(np.ldexp(frequencies, _TOP_EXPONENT - math.frexp(frequencies.max())[1]))


def convolve(first: Floats, second: Floats) -> Floats:
    """The frequencies of the sum of two independent whole numbers, rescaled.

    Every product is formed, since a Fourier transform would bury the tails in its rounding error.
    Arranged as products of matrices, that is several times faster than `numpy.convolve`.
    """
    short, long = sorted((rescaled(first), rescaled(second)), key=len)
    rows, strips = -(-len(long) // _STRIP), _strips(len(short))
    matrix = np.zeros((rows, _STRIP))
    matrix.reshape(-1)[: len(long)] = long
    padded = np.zeros((strips + 1) * _STRIP - 1)
    padded[_STRIP - 1 :][: len(short)] = short
    windows = sliding_window_view(padded, _STRIP)
    total = np.zeros((rows + strips - 1, _STRIP))
    for strip in range(strips):
        toeplitz = windows[strip * _STRIP : (strip + 1) * _STRIP][::-1].copy()
        total[strip : strip + rows] += matrix @ toeplitz
    return rescaled(total.reshape(-1)[: len(long) + len(short) - 1])


def convolution_seconds(lengths: Iterable[int]) -> float:
    """The time to convolve frequencies of these lengths, one after another."""
    seconds, held = 0.0, 1
    for length in lengths:
        short, long = sorted((held, length))
        strip = _SECONDS_PER_STRIP + _SECONDS_PER_PRODUCT * _STRIP * long
        seconds += _strips(short) * strip + _SECONDS_PER_TERM * (held + length)
        held += length - 1
    return seconds


def _strips(length: int) -> int:
    return -(-(length - 1) // _STRIP) + 1


def folded(frequencies: Floats) -> Floats:
    """The frequencies of the distances from the middle of the lattice, in ascending order."""
    upper = (frequencies + frequencies[::-1])[len(frequencies) // 2 :]
    if len(frequencies) % 2:
        upper[0] /= 2
    return upper


def law_cost(seconds: float, values: float, working_bytes: float = 0.0) -> Cost:
    """The cost of a count that takes `seconds`, and of reading so many `values` from it."""
    return Cost(
        float(_BASE_COST.seconds + seconds + _SECONDS_PER_VALUE * values),
        float(_BASE_COST.bytes + working_bytes + _BYTES_PER_VALUE * values),
    )


def sign_law(n: int, sides: int) -> Law:
    """The null distribution of the sign statistic, which gives every difference the same rank.

    It is the number of `n` differences that are positive, or with `sides=2` the larger number.
    """
    upper = np.arange((n + 1) // 2, n + 1)
    # Each binomial coefficient follows from the last. From the middle outward none overflows.
    weights = np.cumprod(np.append(1.0, (n - upper[:-1]) / (upper[:-1] + 1)))
    lower_weights = np.where(2 * upper == n, 0.0, weights)
    mirrored = upper if sides == 2 else n - upper
    return law_from_counts(
        np.append(mirrored, upper).astype(float), np.append(lower_weights, weights)
    )
