"""Points that stand in for independent normal variables: shifted rank-1 lattice rules.

Point i of a rule of n points has the coordinates (i z / n + shift) mod 1, for a vector z of whole
numbers. Each shift gives an unbiased estimate, so the scatter between shifts measures the error.

References
----------
Nuyens and Cools (2006), Fast algorithms for component-by-component construction of rank-1 lattice
rules in shift-invariant reproducing kernel Hilbert spaces, Mathematics of Computation 75, 903-920.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import special

from cvtables_generators.arrays import Integers
from cvtables_generators.jit import kernel

Singles = NDArray[np.float32]
Fractions = NDArray[np.uint64]
"""Numbers between 0 and 1 in units of 2^-64, whose sums wrap around by themselves."""

LANES = 128
"""Points are taken this many side by side, so that the innermost loops use vector instructions."""

_BATCH = 2**17
"""The coordinates in one batch of points, which then stays in the processor's cache."""

_WEIGHT = 0.01
"""How much an interaction with one more variable counts, in the criterion for a good rule."""

_DROPPED_BITS = 12
"""A tail probability picks its normal score by its exponent and the first 11 of 23 other bits."""

_FIRST_CELL = 127 << (23 - _DROPPED_BITS)
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19)


def prime_below(limit: int) -> int:
    """The points of the largest rule that has fewer than `limit`.

    That is a prime, and one less has only small factors, which keeps the search for the rule fast.
    """
    product = math.prod(_SMALL_PRIMES)
    smooth = (n for n in range(limit - 1, 2, -1) if pow(product, n.bit_length(), n - 1) == 0)
    return next(n for n in smooth if all(n % d for d in range(2, math.isqrt(n) + 1)))


def normal_points(
    points: int, dimensions: int, leading: int, copies: int
) -> Iterator[tuple[int, int, Singles]]:
    """Batches of points from each shifted copy of the rule with so many `points`.

    The rule is best in its `leading` coordinates. A batch comes with the number of its copy and
    its count of points. It has the shape (blocks, dimensions, LANES), and the next overwrites it.
    """
    multipliers = _generating_vector(points, leading, dimensions - leading)
    strides = np.array([(each << 64) // points for each in multipliers.tolist()], dtype=np.uint64)
    # numpy guarantees the raw stream of a seeded PCG64, so the shifts never change.
    shifts = np.random.PCG64([points, dimensions]).random_raw((copies, dimensions))
    blocks = max(1, _BATCH // (LANES * dimensions))
    batch = np.empty((blocks, dimensions, LANES), dtype=np.float32)
    for copy, shift in enumerate(shifts):
        for first in range(0, points, blocks * LANES):
            count = min(blocks * LANES, points - first)
            filled = batch[: -(-count // LANES)]
            _fill(first, shift, strides, _normal_scores(), filled)
            yield copy, count, filled


@kernel
def _fill(first: int, shift: Fractions, strides: Fractions, scores: Singles, out: Singles) -> None:
    """Each coordinate is folded like a tent, which makes the integrand periodic."""
    zero = np.uint64(0)
    for block in range(len(out)):
        start = np.uint64(first + block * LANES)
        for axis in range(len(strides)):
            stride = strides[axis]
            x = shift[axis] + start * stride
            for lane in range(LANES):
                folded = (x ^ (zero - (x >> np.uint64(63)))) << np.uint64(1)
                upper = folded >> np.uint64(63)
                tail = np.int32((folded ^ (zero - upper)) >> np.uint64(32)) | np.int32(1)
                cell = (np.float32(tail).view(np.int32) >> _DROPPED_BITS) - _FIRST_CELL
                score = scores[np.uint32(cell)]
                out[block, axis, lane] = -score if upper else score
                x += stride


@functools.cache
def _normal_scores() -> Singles:
    """The normal quantile at the middle of each cell of tail probabilities, from 2^-32 to 1/2."""
    cells = np.arange(_FIRST_CELL, _FIRST_CELL + (31 << (23 - _DROPPED_BITS)) + 1, dtype=np.int32)
    middles = ((cells << _DROPPED_BITS) + (1 << (_DROPPED_BITS - 1))).view(np.float32)
    return np.asarray(special.ndtri(middles.astype(float) / 2.0**32), dtype=np.float32)


@functools.lru_cache(maxsize=256)
def _generating_vector(points: int, leading: int, others: int) -> Integers:
    """The multipliers z of `leading` important coordinates and of `others`.

    Each leading one in turn minimizes the worst-case error for integrands with one derivative.
    In the order of a primitive root's powers, the errors of all candidates are one circular
    correlation. The others are the best candidates that are left.
    """
    powers = _root_powers(points)[: (points - 1) // 2]  # the rest mirror these
    x = powers / points
    bernoulli = 2 * np.pi**2 * (x * x - x + 1 / 6)
    spectrum = np.fft.rfft(bernoulli)
    product, chosen = np.ones(len(powers)), [0]
    for _ in range(min(leading, len(powers) // 2)):
        product *= 1 + _WEIGHT * np.roll(bernoulli, -chosen[-1])
        criterion = np.fft.irfft(spectrum * np.fft.rfft(product).conj(), len(powers))
        # Candidates tie by symmetry. Rounding keeps a platform's last digits from choosing.
        criterion = np.round(criterion / np.ptp(criterion), 9)
        criterion[chosen] = np.inf
        chosen.append(int(np.argmin(criterion)))
    rest = np.resize(np.argsort(criterion, kind="stable"), leading + others + 1 - len(chosen))
    return np.asarray(powers[np.append(chosen[:-1], rest)])


def _root_powers(prime: int) -> Integers:
    """The numbers from 1 to prime - 1, as successive powers of the least primitive root."""
    orders = [(prime - 1) // factor for factor in _SMALL_PRIMES if (prime - 1) % factor == 0]
    root = next(g for g in range(2, prime) if all(pow(g, order, prime) != 1 for order in orders))
    powers = np.ones(1, dtype=np.int64)
    while len(powers) < prime - 1:
        powers = np.append(powers, powers * pow(root, len(powers), prime) % prime)
    return powers[: prime - 1]
