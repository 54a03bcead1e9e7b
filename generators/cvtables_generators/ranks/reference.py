"""The rank statistics straight from their definitions, for arrangements of untied ranks.

These are slow and obvious, and share nothing with the engines. `cvtables verify` checks the store
against them. The signed-rank statistic takes ranks that carry their signs.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import (
    Blocks,
    Design,
    Groups,
    SidedBlocks,
    SidedGroups,
    SignedDifferences,
)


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
    from cvtables_generators.ranks.pairwise import bws_statistic

    def b(first: Integers, second: Integers) -> Floats:
        raw = bws_statistic.statistic(*_ranked_by_themselves(first, second))
        if design.balanced:
            return raw
        mean, deviation = bws_statistic.null_moments(first.shape[1], second.shape[1])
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


def mann_whitney(design: SidedGroups, ranks: Integers) -> Floats:
    """U, or for two sides the larger of the two groups' U."""
    first, second = split(design, ranks)
    u = _pairs_won(first, second)
    return np.maximum(u, _pairs_won(second, first)) if design.sides == 2 else u


def signed_rank(design: SignedDifferences, ranks: Integers) -> Floats:
    """The sum of the positive ranks, or for two sides the larger of the two sums."""
    positive, negative = (np.maximum(side, 0).sum(axis=1, dtype=float) for side in (ranks, -ranks))
    return np.asarray(np.maximum(positive, negative) if design.sides == 2 else positive)


def jonckheere(design: Groups, ranks: Integers) -> Floats:
    """J."""
    pairs = itertools.combinations(split(design, ranks), 2)
    return np.asarray(sum(_pairs_won(later, earlier) for earlier, later in pairs))


def page(design: Blocks, ranks: Integers) -> Floats:
    """L."""
    return np.asarray(ranks.sum(axis=1) @ np.arange(1.0, design.k + 1))


def steel(design: SidedGroups, ranks: Integers) -> Floats:
    """The largest z, or abs(z), against the first group."""
    control, *treatments = split(design, ranks)
    z = np.array([wilcoxon_z(treatment, control) for treatment in treatments])
    return np.asarray((np.abs(z) if design.sides == 2 else z).max(axis=0))


def friedman_control(design: SidedBlocks, ranks: Integers) -> Floats:
    """The largest difference, or absolute difference, from the first treatment's rank sum."""
    sums = ranks.sum(axis=1, dtype=float)
    differences = sums[:, 1:] - sums[:, :1]
    return np.asarray((np.abs(differences) if design.sides == 2 else differences).max(axis=1))


def every_signing(design: SignedDifferences) -> Integers:
    """The ranks with every choice of signs, by [arrangement, observation]."""
    signs = np.array(list(itertools.product((-1, 1), repeat=design.observations)))
    return np.asarray(signs * np.arange(1, design.observations + 1))


def random_signings(
    design: SignedDifferences, count: int, generator: np.random.Generator
) -> Integers:
    """The ranks with random signs, by [arrangement, observation]."""
    signs = generator.choice((-1, 1), (count, design.observations))
    return np.asarray(signs * np.arange(1, design.observations + 1))


def _pairs_won(first: Integers, second: Integers) -> Floats:
    return np.asarray((first[:, :, None] > second[:, None, :]).sum(axis=(1, 2), dtype=float))
