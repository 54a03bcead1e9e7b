"""The frequencies of Mann and Whitney's U without ties.

For groups of n and m they are the coefficients of the Gaussian binomial coefficient, the product
of (1 - q^(m + i)) / (1 - q^i) over i = 1, ..., n. In floating point the subtractions lose every
digit by groups of a few hundred, so the coefficients are kept as whole numbers of any length.
Each is a row of 64-bit digits. The recurrence is linear, so it acts on every column of digits by
itself, and the carries can wait until a digit is about to overflow.
"""

import math

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

_WORD_BITS = 62
_MOST_DIGIT_BITS = 40
"""What is left of a word lets two or three factors be applied between carries."""

_MOST_PAIRS = 2**28
"""Beyond this n m, one factor could overflow a digit of 32 bits."""

_WIDE_ROW = 256
"""From this many words in a row, a loop over the rows is faster than `numpy.cumsum`."""

_LARGEST_EXPONENT = 960

_SECONDS_PER_FACTOR = 2e-5
_SECONDS_PER_ROW = 6e-7
_SECONDS_PER_DIGIT = 2.5e-9
_COPIES = 4


def frequencies(n: int, m: int, progress: Progress = unobserved) -> Floats:
    """The frequencies of U = 0, 1, ..., n m, up to a common factor."""
    n, m = sorted((n, m))
    bits = min(_MOST_DIGIT_BITS, _WORD_BITS - 1 - _growth_bits(m))
    # The coefficients are symmetric, so only the lower half is kept.
    half, used_bits = np.ones((1, 1), np.int64), bits + 1
    for i in range(1, n + 1):
        if used_bits + _growth_bits(m) > _WORD_BITS:
            _carry(half, bits)
            used_bits = bits + 1
        half = _next_factor(half, i, m, digits=int(_count_bits(i, m) / bits) + 1)
        used_bits += _growth_bits(m)
        progress((i / n) ** 2.5)
    lower = _as_floats(half, bits)
    return np.concatenate([lower, lower[: n * m + 1 - len(lower)][::-1]])


def cost(n: int, m: int) -> Cost:
    """What `frequencies` would take."""
    n, m = sorted((n, m))
    if n * m > _MOST_PAIRS:
        return IMPOSSIBLE
    words = (n * m / 2 + 1) * (_count_bits(n, m) / _MOST_DIGIT_BITS + 1)
    # Over the n factors, the words grow nearly as the square of the factor's number.
    seconds = n * (_SECONDS_PER_FACTOR + _SECONDS_PER_DIGIT * words * (0.4 + 2 / n))
    return Cost(
        seconds + _SECONDS_PER_ROW * min(n * m / 2, n * words / _WIDE_ROW), 8 * _COPIES * words
    )


def _count_bits(n: int, m: int) -> float:
    return (math.lgamma(n + m + 1) - math.lgamma(n + 1) - math.lgamma(m + 1)) / math.log(2)


def _growth_bits(m: int) -> int:
    """One factor makes each digit a signed sum of at most m + 2 of the digits before it."""
    return (m + 2).bit_length()


def _next_factor(half: Integers, i: int, m: int, digits: int) -> Integers:
    """Multiply by (1 - q^(m + i)) / (1 - q^i)."""
    length, held = i * m // 2 + 1, half.shape[1]
    grown = np.zeros((-(-length // i) * i, digits), np.int64)
    mirrored = half[: (i - 1) * m + 1 - len(half)][::-1][: length - len(half)]
    grown[: len(half), :held] = half
    grown[len(half) :][: len(mirrored), :held] = mirrored
    grown[m + i : length, :held] -= half[: max(length - m - i, 0)]
    rows = grown.reshape(-1, i * digits)
    if rows.shape[1] < _WIDE_ROW:
        np.cumsum(rows, axis=0, out=rows)
    else:
        previous = rows[0]
        for row in rows[1:]:
            row += previous
            previous = row
    return grown[:length]


def _carry(numbers: Integers, bits: int) -> None:
    """Pass each digit's excess on to the next, once. The last digit keeps its own."""
    excess, last = numbers >> bits, numbers[:, -1].copy()
    excess[:, -1] = 0
    numbers &= (1 << bits) - 1
    numbers[:, -1] = last
    numbers.reshape(-1)[1:] += excess.reshape(-1)[:-1]


def _as_floats(numbers: Integers, bits: int) -> Floats:
    """Carry all the way, which leaves no digit negative, and add the digits up."""
    digits = numbers.shape[1]
    exponent = min(0, _LARGEST_EXPONENT - bits * digits)
    total, excess = np.zeros(len(numbers)), np.zeros(len(numbers), np.int64)
    for place in range(digits):
        digit = numbers[:, place] + excess
        if place < digits - 1:
            excess, digit = digit >> bits, digit & ((1 << bits) - 1)
        total += np.ldexp(digit.astype(float), exponent + bits * place)
    return total
