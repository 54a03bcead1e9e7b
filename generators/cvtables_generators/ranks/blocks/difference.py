"""The null distribution of the difference of two groups' rank sums in blocks.

The blocks are those that hold both groups, and may differ in size and in ties. In each, the two
take any two places with equal chance, so the distribution is a convolution. It is symmetric.

References
----------
Eisinga, R., Heskes, T., Pelzer, B. and Te Grotenhuis, M. (2017). Exact p-values for pairwise
comparison of Friedman rank sums, with application to comparing classifiers. BMC Bioinformatics 18,
68.
"""

import functools
import itertools
import math

import numpy as np
from scipy.special import softmax

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import tie_sum
from cvtables_generators.ranks.engines.frequencies import convolution_seconds, convolve
from cvtables_generators.ranks.engines.saddlepoint import LatticeTail
from cvtables_generators.ranks.law import Law, law_from_counts

Runs = tuple[int, ...]
Kinds = tuple[tuple[Runs, int], ...]
"""The runs of equal values of each kind of block that is not constant, with the number of such."""

_SLOPES = np.geomspace(1e-5, 4, 96)


def law(kinds: Kinds, sides: int) -> Law:
    """The distribution of the difference, or with two `sides` of its absolute value."""
    step, total = _step(kinds), np.ones(1)
    for runs, blocks in kinds:
        chances = _one_block(runs)[::step]
        for _ in range(blocks):
            total = convolve(total, chances)
    values = step / 2 * (np.arange(len(total)) - (len(total) - 1) / 2)
    return law_from_counts(np.abs(values) if sides == 2 else values, total)


def seconds(kinds: Kinds) -> float:
    """The estimated cost of `law`."""
    step = _step(kinds)
    lengths = [len(_one_block(runs)) // step + 1 for runs, blocks in kinds for _ in range(blocks)]
    return convolution_seconds(lengths)


@functools.lru_cache(maxsize=4096)
def variance(runs: Runs) -> float:
    """That of the difference in one block."""
    width = sum(runs)
    return (width**3 - width - tie_sum(runs)) / (6 * max(width - 1, 1))


def far_tail(kinds: Kinds) -> LatticeTail:
    """The saddlepoint approximation to the upper tail."""
    cumulant, mean, spread = np.sum([blocks * _cumulants(runs) for runs, blocks in kinds], axis=0)
    largest = sum(blocks * (len(_one_block(runs)) // 2) / 2 for runs, blocks in kinds)
    log_least = sum(blocks * math.log(_one_block(runs)[-1]) for runs, blocks in kinds)
    ends = largest, math.exp(log_least)
    return LatticeTail(_SLOPES, cumulant, mean, spread, _step(kinds) / 2, *ends, error=0.1)


@functools.lru_cache(maxsize=4096)
def _one_block(runs: Runs) -> Floats:
    """The chance of each difference, in half ranks, from the least to the greatest."""
    lengths = np.array(runs)
    counts = np.bincount(2 * lengths.cumsum() - lengths - lengths[0], lengths)
    pairs = np.correlate(counts, counts, "full")
    pairs[len(counts) - 1] -= lengths.sum()  # the two cannot take the same place
    return np.asarray(pairs / pairs.sum())


def _step(kinds: Kinds) -> int:
    """The largest number of half ranks that divides every difference."""
    return math.gcd(*(_own_step(runs) for runs, _ in kinds))


@functools.lru_cache(maxsize=4096)
def _own_step(runs: Runs) -> int:
    return math.gcd(*(a + b for a, b in itertools.pairwise(runs)))


@functools.lru_cache(maxsize=4096)
def _cumulants(runs: Runs) -> Floats:
    """One block's cumulant function at the `_SLOPES`, with its first two derivatives."""
    chances = _one_block(runs)
    (places,) = chances.nonzero()
    values = (places - len(chances) // 2) / 2
    logs = np.outer(_SLOPES, values) + np.log(chances[places])
    tilted = softmax(logs, axis=1)
    mean = tilted @ values
    spread = (tilted * (values - mean[:, None]) ** 2).sum(axis=1)
    return np.array([np.logaddexp.reduce(logs, axis=1), mean, spread])
