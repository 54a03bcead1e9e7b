"""Confidence intervals for the sizes and critical values that random permutations estimate."""

import bisect
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainccinv, betaincinv

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.law import nearest_depth
from cvtables_generators.ranks.permutation import Tally

MISS_RATE = 0.001
"""The chance that an interval misses the truth: the intervals have 99.9% confidence."""


def clopper_pearson(shares: ArrayLike, draws: int, miss_rate: float = MISS_RATE) -> Floats:
    """The Clopper-Pearson interval for each observed proportion. Its ends form a new last axis."""
    hits = np.round(np.asarray(shares) * draws)
    low = np.where(hits == 0, 0.0, betaincinv(hits, draws - hits + 1, miss_rate / 2))
    high = np.where(hits == draws, 1.0, betainccinv(hits + 1, draws - hits, miss_rate / 2))
    return np.stack([low, high], axis=-1)


def value_errors(tally: Tally, alphas: Sequence[float]) -> Floats:
    """How far the confidence interval of each critical value extends from that value.

    The result has a row for each alpha, and a column for each rule: conservative, then nearest. The
    interval holds every value that could be chosen if each size moved within its own interval. It
    shrinks to a single value once the intervals of the sizes on both sides of alpha exclude alpha.
    """
    law = tally.law()
    errors = np.zeros((len(alphas), 2))
    for row, alpha in zip(errors, alphas, strict=True):
        levels = (alpha, *_shares_that_could_be(alpha, tally.draws))
        brackets = law.brackets(levels)
        depths = [nearest_depth(*pair) for pair in zip(brackets, levels, strict=True)]
        for rule, values in enumerate((brackets[:, 0, 0], brackets[range(3), depths, 0])):
            row[rule] = max((abs(v - values[0]) for v in values if v != values[0]), default=0.0)
        # A bin that holds several values may hide a smaller one that is rare enough.
        below = np.searchsorted(tally.lows, brackets[0, 0, 0]) - 1
        if tally.highs[below] > tally.lows[below]:
            row += tally.lows[min(below + 1, len(tally.lows) - 1)] - tally.lows[below]
    return errors


def _shares_that_could_be(alpha: float, draws: int) -> tuple[float, float]:
    """The greatest proportions whose intervals lie wholly, and partly, at or below alpha."""

    def last_share(end: int) -> float:
        beyond = bisect.bisect(
            range(draws), alpha, key=lambda hits: clopper_pearson(hits / draws, draws)[end]
        )
        return max(beyond - 1, 0) / draws

    return last_share(1), last_share(0)
