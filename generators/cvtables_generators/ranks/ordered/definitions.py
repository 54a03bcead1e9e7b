"""The ordered rank statistics straight from their definitions, for arrangements of untied ranks.

These are slow and obvious, and share nothing with the engines. `cvtables verify` checks the store
against them. The arrangements are those of `reference`, except that the signed-rank statistic
takes ranks that carry their signs.
"""

import itertools

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks import reference
from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.ordered.designs import Differences, SidedBlocks, SidedGroups


def mann_whitney(design: SidedGroups, ranks: Integers) -> Floats:
    """U, or for two sides the larger of the two groups' U."""
    first, second = reference.split(design, ranks)
    u = _pairs_won(first, second)
    return np.maximum(u, _pairs_won(second, first)) if design.sides == 2 else u


def signed_rank(design: Differences, ranks: Integers) -> Floats:
    """The sum of the positive ranks, or for two sides the larger of the two sums."""
    positive, negative = (np.maximum(side, 0).sum(axis=1, dtype=float) for side in (ranks, -ranks))
    return np.asarray(np.maximum(positive, negative) if design.sides == 2 else positive)


def jonckheere(design: Groups, ranks: Integers) -> Floats:
    """J."""
    pairs = itertools.combinations(reference.split(design, ranks), 2)
    return np.asarray(sum(_pairs_won(later, earlier) for earlier, later in pairs))


def page(design: Blocks, ranks: Integers) -> Floats:
    """L."""
    return np.asarray(ranks.sum(axis=1) @ np.arange(1.0, design.k + 1))


def steel(design: SidedGroups, ranks: Integers) -> Floats:
    """The largest z, or abs(z), against the first group."""
    control, *treatments = reference.split(design, ranks)
    z = np.array([reference.wilcoxon_z(treatment, control) for treatment in treatments])
    return np.asarray((np.abs(z) if design.sides == 2 else z).max(axis=0))


def friedman_control(design: SidedBlocks, ranks: Integers) -> Floats:
    """The largest difference, or absolute difference, from the first treatment's rank sum."""
    sums = ranks.sum(axis=1, dtype=float)
    differences = sums[:, 1:] - sums[:, :1]
    return np.asarray((np.abs(differences) if design.sides == 2 else differences).max(axis=1))


def every_signing(design: Differences) -> Integers:
    """The ranks with every choice of signs, by [arrangement, observation]."""
    signs = np.array(list(itertools.product((-1, 1), repeat=design.observations)))
    return np.asarray(signs * np.arange(1, design.observations + 1))


def random_signings(design: Differences, count: int, generator: np.random.Generator) -> Integers:
    """The ranks with random signs, by [arrangement, observation]."""
    signs = generator.choice((-1, 1), (count, design.observations))
    return np.asarray(signs * np.arange(1, design.observations + 1))


def _pairs_won(first: Integers, second: Integers) -> Floats:
    return np.asarray((first[:, :, None] > second[:, None, :]).sum(axis=(1, 2), dtype=float))
