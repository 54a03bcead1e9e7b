"""The ways to share a run of observations among partly filled groups, and their multiplicities."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.engines.combinatorics import every_choice

_GOLDEN = (math.sqrt(5) - 1) / 2
_KEPT_BITS = 128


class Splits(NamedTuple):
    """A list of ways to share observations among groups, one in each row.

    `source` is the problem that the row solves, and `parts` the number that each group gets.
    Permuting interchangeable groups gives `orders` equivalent ways. If the list is only a sample,
    each row stands for `represents` rows of the full list.
    """

    source: Integers
    parts: Integers
    orders: Floats
    represents: Floats


def splits(
    room: Integers, totals: Integers, linked: NDArray[np.bool_], sample: int | None = None
) -> Splits:
    """Every way to share `totals[i]` observations among groups that can take `room[i]` more.

    A group that is `linked` is interchangeable with the one before it, so only splits that give it
    no more than that one are listed. With `sample`, about that many splits are chosen to stand for
    all.
    """
    rows, k = room.shape
    peers, beyond = _outlook(room, linked)
    source, left, parts = np.arange(rows), totals, np.zeros((rows, k), np.int64)
    orders, represents, block, streak = np.ones((4, rows))
    for g in range(k):
        least = np.maximum(0, -((beyond[source, g] - left) // peers[source, g]))
        most = np.minimum(left, room[source, g])
        most = np.where(linked[source, g], np.minimum(most, parts[:, g - 1]), most)
        parent, offset, stride = _choices(np.maximum(most - least + 1, 0), sample, k - 1 - g)
        source, parts, part = source[parent], parts[parent], least[parent] + offset
        link = linked[source, g]
        block = link * block[parent] + 1
        streak = (link & (part == parts[:, g - 1])) * streak[parent] + 1
        orders, represents = orders[parent] * block / streak, represents[parent] * stride
        parts[:, g], left = part, left[parent] - part
    return Splits(source, parts, orders, represents)


def _outlook(room: Integers, linked: NDArray[np.bool_]) -> tuple[Integers, Integers]:
    """For each group: how many interchangeable groups start with it, and the room after those."""
    peers, beyond = np.ones_like(room), np.zeros_like(room)
    later = np.zeros(len(room), np.int64)
    for g in range(room.shape[1] - 1, 0, -1):
        later += room[:, g]
        peers[:, g - 1] += linked[:, g] * peers[:, g]
        beyond[:, g - 1] = np.where(linked[:, g], beyond[:, g], later)
    return peers, beyond


def _choices(
    widths: Integers, sample: int | None, free: int
) -> tuple[Integers, Integers, Floats | float]:
    """Each row's index with each offset below its width, or with an even sample of those."""
    taken = widths
    if sample is not None and widths.sum() > sample:
        taken = np.minimum(widths, max(1, round((sample / widths.size) ** (1 / max(free, 1)))))
    parent, offset = every_choice(0, taken)
    if taken is widths:
        return parent, offset, 1.0
    stride = widths[parent] / taken[parent]
    scatter = np.arange(1, parent.size + 1) * (_GOLDEN * math.sqrt(free)) % 1
    return parent, ((offset + scatter) * stride).astype(np.int64), stride


def multinomials(total: int, parts: Integers) -> tuple[Floats, Integers]:
    """total! / prod(parts!) as a float and a power of two: exact below 2^53, and never infinite."""
    if total == 1:
        return np.ones(len(parts)), np.zeros(len(parts), np.int64)
    mantissas, exponents = _factorials(total)
    ratio = mantissas[total] / mantissas[parts].prod(axis=1)
    power = exponents[total] - exponents[parts].sum(axis=1)
    bits = np.log2(ratio) + power
    small = bits < 44  # the rounding of the ratio is still far below one unit
    ratio[small], power[small] = np.rint(np.ldexp(ratio[small], power[small].astype(np.int32))), 0
    for row in np.flatnonzero(~small & (bits < 54)):
        ratio[row], power[row] = multinomial(parts[row].tolist()), 0
    return ratio, power


def multinomial(parts: list[int]) -> int:
    return math.prod(math.comb(sum(parts[: g + 1]), part) for g, part in enumerate(parts))


def _factorials(largest: int) -> tuple[Floats, Integers]:
    mantissas, exponents = np.ones(largest + 1), np.zeros(largest + 1, np.int64)
    product, dropped = 1, 0
    for factor in range(1, largest + 1):
        product *= factor
        excess = max(0, product.bit_length() - _KEPT_BITS)
        product, dropped = product >> excess, dropped + excess
        mantissas[factor], exponent = math.frexp(product)
        exponents[factor] = exponent + dropped
    return mantissas, exponents
