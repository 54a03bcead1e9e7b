"""The rank statistics straight from their definitions, on untied data: slow, obvious, independent.

`cvtables verify` checks the store against these.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Blocks, Design, Groups


def arrangement_count(design: Design) -> int:
    if isinstance(design, Blocks):
        return int(math.factorial(design.k) ** design.blocks)
    return math.factorial(design.observations) // math.prod(map(math.factorial, design.sizes))


def every_arrangement(design: Design) -> Integers:
    """Ranks by [arrangement, observation], group after group, or by [arrangement, block, group]."""
    if isinstance(design, Blocks):
        orders = list(itertools.permutations(range(1, design.k + 1)))
        return np.array(list(itertools.product(orders, repeat=design.blocks)))
    ranks = range(1, design.observations + 1)
    dealt: list[tuple[int, ...]] = [()]
    for size in design.sizes:
        dealt = [
            taken + group
            for taken in dealt
            for group in itertools.combinations([r for r in ranks if r not in taken], size)
        ]
    return np.array(dealt)


def random_arrangements(design: Design, count: int, generator: np.random.Generator) -> Integers:
    shape = (design.blocks, design.k) if isinstance(design, Blocks) else (design.observations,)
    ranks = np.broadcast_to(np.arange(1, shape[-1] + 1), (count, *shape))
    return generator.permuted(ranks, axis=-1)


def kruskal_h(design: Groups, ranks: Integers) -> Floats:
    n = design.observations
    squares = sum(group.sum(axis=1) ** 2 / group.shape[1] for group in split(design, ranks))
    return np.asarray(12 * squares / (n * (n + 1)) - 3 * (n + 1))


def largest_d(design: Groups, ranks: Integers) -> Floats:
    def d(first: Integers, second: Integers) -> Floats:
        difference = np.abs(first.mean(axis=1) - second.mean(axis=1))
        return np.asarray(difference * (1 / first.shape[1] + 1 / second.shape[1]) ** -0.5)

    return _largest_over_pairs(design, ranks, d)


def rank_sum_range(design: Groups, ranks: Integers) -> Floats:
    sums = [group.sum(axis=1, dtype=float) for group in split(design, ranks)]
    return np.asarray(np.ptp(sums, axis=0))


def largest_w(design: Groups, ranks: Integers) -> Floats:
    return _largest_over_pairs(design, ranks, lambda *pair: math.sqrt(2) * abs(wilcoxon_z(*pair)))


def largest_b(design: Groups, ranks: Integers) -> Floats:
    from cvtables_generators.ranks.pairwise import bws

    def b(first: Integers, second: Integers) -> Floats:
        raw = bws.statistic(*_ranked_by_themselves(first, second))
        if design.balanced:
            return raw
        mean, deviation = bws.null_moments(first.shape[1], second.shape[1])
        return (raw - mean) / deviation if deviation else np.zeros(len(first))

    return _largest_over_pairs(design, ranks, b)


def friedman(design: Blocks, ranks: Integers) -> Floats:
    k, blocks, sums = design.k, design.blocks, ranks.sum(axis=1, dtype=float)
    return np.asarray(12 * (sums**2).sum(axis=1) / (blocks * k * (k + 1)) - 3 * blocks * (k + 1))


def friedman_range(design: Blocks, ranks: Integers) -> Floats:
    return np.asarray(np.ptp(ranks.sum(axis=1, dtype=float), axis=1))


def split(design: Groups, ranks: Integers) -> list[Integers]:
    """The ranks of each group, by [arrangement, member]."""
    return np.split(ranks, np.cumsum(design.sizes)[:-1], axis=1)


def wilcoxon_z(first: Integers, second: Integers) -> Floats:
    """The standardized rank sum of the first of two groups that are ranked by themselves."""
    n, m = first.shape[1], second.shape[1]
    excess = _ranked_by_themselves(first, second)[0].sum(axis=1) - n * (n + m + 1) / 2
    return np.asarray(excess / math.sqrt(n * m * (n + m + 1) / 12))


def _ranked_by_themselves(first: Integers, second: Integers) -> tuple[Floats, Floats]:
    from_first = np.argsort(np.concatenate([first, second], axis=1), axis=1) < first.shape[1]
    own, other = (
        np.nonzero(mask)[1].reshape(len(first), -1) + 1.0 for mask in (from_first, ~from_first)
    )
    return own.astype(np.float64), other.astype(np.float64)


def _largest_over_pairs(
    design: Groups, ranks: Integers, of_pair: Callable[[Integers, Integers], Floats]
) -> Floats:
    pairs = itertools.combinations(split(design, ranks), 2)
    return np.asarray(np.max([of_pair(*pair) for pair in pairs], axis=0))
