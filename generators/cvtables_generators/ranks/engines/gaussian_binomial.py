"""The frequencies of Mann and Whitney's U without ties.

For groups of n and m they are the coefficients of the Gaussian binomial coefficient, the product
of (1 - q^(m + i)) / (1 - q^i) over i = 1, ..., n. In floating point the subtractions lose every
digit by groups of a few hundred, so the coefficients are kept as whole numbers of any length.
Each is a row of 64-bit digits. The recurrence is linear, so it acts on every column of digits by
itself, and the carries can wait until a digit is about to overflow.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.engines.combinatorics import arrangement_bits
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

_WORD_BITS = 62
_MOST_DIGIT_BITS = 40
"""The bits of a digit. The rest of its word holds two or three factors between carries."""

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
    lower = _as_floats(*_lower_half(n, m, progress))
    return np.concatenate([lower, lower[: n * m + 1 - len(lower)][::-1]])


def whole_lower_half(n: int, m: int, progress: Progress = unobserved) -> NDArray[np.object_]:
    """The numbers of arrangements with U = 0, 1, ..., n m // 2, as Python's integers."""
    numbers, bits = _lower_half(n, m, progress)
    total = np.zeros(len(numbers), object)
    for digit in numbers.T[::-1]:
        total = (total << bits) + digit.astype(object)
    return total


def _lower_half(n: int, m: int, progress: Progress) -> tuple[Integers, int]:
    """The digits of each coefficient from the least significant up, and the bits of a digit."""
    n, m = sorted((n, m))
    bits = min(_MOST_DIGIT_BITS, _WORD_BITS - 1 - _growth_bits(m))
    # The coefficients are symmetric, so only the lower half is kept. Two arrays take turns.
    rows = n * m // 2 + n + 1
    counts, spare = np.zeros((2, rows, 1), np.int64)
    counts[0], used_bits = 1, bits + 1
    for i in range(1, n + 1):
        known = (i - 1) * m // 2 + 1
        if used_bits + _growth_bits(m) > _WORD_BITS:
            _carry(counts[:known], spare[:known], bits)
            used_bits = bits + 1
        digits = int(arrangement_bits((i, m)) / bits) + 1
        if digits > counts.shape[1]:
            wider, spare = (np.zeros((rows, digits), np.int64) for _ in range(2))
            wider[:known, : counts.shape[1]] = counts[:known]
            counts = wider
        _apply_factor(counts, spare, i, m)
        counts, spare, used_bits = spare, counts, used_bits + _growth_bits(m)
        progress((i / n) ** 2.5)
    return counts[: n * m // 2 + 1], bits


def cost(n: int, m: int) -> Cost:
    """The estimated cost of `frequencies`."""
    n, m = sorted((n, m))
    if n * m > _MOST_PAIRS:
        return IMPOSSIBLE
    words = (n * m / 2 + 1) * (arrangement_bits((n, m)) / _MOST_DIGIT_BITS + 1)
    # Over the n factors, the words grow nearly as the square of the factor's number.
    seconds = n * (_SECONDS_PER_FACTOR + _SECONDS_PER_DIGIT * words * (0.4 + 2 / n))
    return Cost(
        seconds + _SECONDS_PER_ROW * min(n * m / 2, n * words / _WIDE_ROW), 8 * _COPIES * words
    )


def _growth_bits(m: int) -> int:
    """One factor makes each digit a signed sum of at most m + 2 of the digits before it."""
    return (m + 2).bit_length()


def _apply_factor(counts: Integers, product: Integers, i: int, m: int) -> None:
    """Fill the lower half of `product` with `counts` times (1 - q^(m + i)) / (1 - q^i)."""
    length, degree, shift = i * m // 2 + 1, (i - 1) * m, m + i
    known = degree // 2 + 1
    mirrored = counts[: degree + 1 - known][::-1][: length - known]
    counts[known:length] = 0
    counts[known:][: len(mirrored)] = mirrored
    product[:shift] = counts[:shift]
    np.subtract(counts[shift:length], counts[: max(length - shift, 0)], out=product[shift:length])
    rows = product[: -(-length // i) * i].reshape(-1, i * product.shape[1])
    if rows.shape[1] < _WIDE_ROW:
        np.cumsum(rows, axis=0, out=rows)
    else:
        for previous, row in itertools.pairwise(rows):
            np.add(row, previous, out=row)


def _carry(numbers: Integers, excess: Integers, bits: int) -> None:
    """Pass each digit's `excess` on to the next, once. The last digit keeps its own."""
    last = numbers[:, -1].copy()
    np.right_shift(numbers, bits, out=excess)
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
