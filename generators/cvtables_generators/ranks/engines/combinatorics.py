"""The numbers of arrangements, and the ways to share a run of equal values among groups."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from cvtables_generators.arrays import Floats, Integers


def log_multinomial(*parts: ArrayLike) -> Any:
    """The natural logarithm of the ways to divide items into `parts` of these sizes.

    The parts may be arrays, which broadcast. Where one is negative the result is -inf.
    """
    total: Any = 0
    log_orders_within: Any = 0.0
    for part in parts:
        total = np.add(total, part)
        log_orders_within = log_orders_within + gammaln(np.add(part, 1))
    return gammaln(total + 1) - log_orders_within


def log_factorials_to(largest: int) -> Floats:
    """The natural logarithms of 0!, 1!, and so on to the factorial of `largest`."""
    return np.fromiter(map(math.lgamma, range(1, largest + 2)), np.float64)


def arrangement_bits(sizes: Sequence[int]) -> float:
    """The bits in the number of arrangements of groups of these sizes."""
    return float(log_multinomial(*sizes)) / math.log(2)


def splits(length: int, sizes: tuple[int, ...]) -> Integers:
    """A row for each way to write `length` as a sum of shares, none above its group's size."""
    shares = np.zeros((1, 0), dtype=np.int64)
    for group, size in enumerate(sizes):
        left = length - shares.sum(axis=1)
        shares = extended(
            shares, np.maximum(left - sum(sizes[group + 1 :]), 0), left.clip(max=size)
        )
    return shares


def extended(rows: Integers, least: Integers, most: Integers | int) -> Integers:
    """Each row, once for every next entry from its `least` to its `most`."""
    parents, entries = every_choice(least, most - least + 1)
    return np.column_stack([rows[parents], entries])


def every_choice(least: Integers | int, counts: Integers) -> tuple[Integers, Integers]:
    """For each i, the `counts[i]` whole numbers from `least[i]` up, laid end to end.

    The first array gives the i of each number, and the second the numbers.
    """
    parents = np.repeat(np.arange(len(counts)), counts)
    starts = counts.cumsum() - counts
    return parents, np.arange(len(parents)) + (least - starts)[parents]


def multinomials(length: int, shares: Integers) -> Floats:
    """The ways to deal `length` observations by each row of `shares`; exact below 2^53.

    The last group is set apart first, since it alone may be huge while the counts fit a float.
    """
    dealt = shares[:, :-1].cumsum(axis=1)
    most = int(dealt[:, -1].max())
    ways = np.array([float(math.comb(length, count)) for count in range(most + 1)])[dealt[:, -1]]
    for group in range(1, dealt.shape[1]):
        ways *= _pascal(1 << most.bit_length())[dealt[:, group], shares[:, group]]
    return np.asarray(ways)


@functools.cache
def _pascal(rows: int) -> Floats:
    triangle = np.zeros((rows, rows))
    triangle[:, 0] = 1
    for row in range(1, rows):
        triangle[row, 1:] = triangle[row - 1, 1:] + triangle[row - 1, :-1]
    return triangle


def chances(length: int, shares: Integers, sizes: tuple[int, ...]) -> Floats:
    """The multinomial probability of each row of `shares`, with odds in the ratio of `sizes`.

    These stand in for counts that would overflow. The odds contribute the same factor to every
    complete outcome, so the distribution is unchanged.
    """
    result = np.ones(len(shares))
    for group, size in enumerate(sizes):
        # Poisson terms, built outward from the mode so that nothing overflows.
        mean = length * size / sum(sizes)
        mode = int(mean)
        rising = np.cumprod(mean / np.arange(mode + 1, min(length, size) + 1))
        falling = np.cumprod(np.arange(mode, 0, -1) / mean)
        result *= np.concatenate([falling[::-1], [1.0], rising])[shares[:, group]]
    return result
