"""Checks for groups that are too small for a procedure's approximate distribution.

These depend on the design alone. Their constants were set by simulation.
"""

import math
from collections.abc import Callable

import numpy as np

from cvtables.procedures.batch import Bools
from cvtables.procedures.checks.situation import Situation

_LEAST_FOR_RANKS = 5
_LARGE_GROUP = 2000  # beyond this, the median test's steps are too fine to matter
_MOST_DESIGNS = 200  # of pairs; where there are more, an even spread of them stands for all


def welch_df_unreliable(situation: Situation) -> Bools:
    """Welch's t exceeds its level most where a small group meets a large one, and at low levels."""
    least, uneven = _least_and_uneven(situation)
    exceeds = least <= 4 or (least <= 7 and _welch_excess(situation) > 0.5)
    return situation.in_every_trial(least <= 2 or (uneven and exceeds))


def games_howell_liberal(situation: Situation) -> Bools:
    """The studentized range leaves no margin, and expects all pairs to share one variance."""
    least, uneven = _least_and_uneven(situation)
    unshared = (situation.k - 2) / 4 * float(np.mean(1 / np.fmax(situation.sizes - 1, 1)))
    excess = _welch_excess(situation) + unshared
    return situation.in_every_trial(excess > 0.6 or (uneven and (least <= 5 or excess > 0.35)))


def single_df_beside_many(situation: Situation) -> Bools:
    """Two values can lie so close that even Dunnett's C takes their mean to be precise."""
    sizes = situation.sizes
    return situation.in_every_trial((sizes == 2).any() and sizes.max() >= 15)


def placements_too_few(situation: Situation) -> Bools:
    """Brunner and Munzel's estimate of variance shrinks as two groups part, so t has long tails."""
    excess = _mean_over_pairs(situation, lambda n, m: situation.z**4 / 16 * (1 / n + 1 / m))
    return situation.in_every_trial(excess > 0.35 or situation.sizes.min() < 10)


def ranks_too_few(situation: Situation) -> Bools:
    """The few values of a rank statistic are far from its continuous limit."""
    if situation.blocks is not None and situation.k == 2:  # this is the sign test, at any size
        return situation.in_every_trial(situation.sizes.min() < _LARGE_GROUP // 10)
    return situation.in_every_trial(situation.sizes.min() < _LEAST_FOR_RANKS)


def ranks_too_few_in_two_groups(situation: Situation) -> Bools:
    """For a normal limit, which is conservative at the lower levels that more groups bring."""
    return ranks_too_few(situation) & (situation.k == 2)


def median_counts_too_coarse(situation: Situation) -> Bools:
    """A count above the median moves in large steps, so the true level jumps with the sizes."""
    from scipy.special import ndtr

    from cvtables_generators.ranks.engines.combinatorics import log_multinomial

    critical = situation.plan.critical("studentized-range", k=situation.k, df=np.inf).value
    z = critical / math.sqrt(2)

    def relative_level(n: int, m: int) -> float:
        if min(n, m) > _LARGE_GROUP:
            return 1.0
        # The first group has some values above, perhaps the middle one, and the rest below.
        n, m = min(n, m), max(n, m)
        half, middle = divmod(n + m, 2)
        chance = 0.0
        for own in range(middle + 1):
            above = np.arange(max(n - own - half, 0), min(n - own, half) + 1)
            below = n - own - above
            ways = log_multinomial(above, half - above) + log_multinomial(below, half - below)
            chances = np.exp(ways - log_multinomial(n, m))
            deviation = math.sqrt(2 * half * n * m) / (n + m)
            chance += chances[np.abs(above - below) >= z * deviation].sum()
        return float(chance / (2 * ndtr(-z)))

    return situation.in_every_trial(_mean_over_pairs(situation, relative_level) > 1.1)


def _least_and_uneven(situation: Situation) -> tuple[int, bool]:
    """The size of the smallest group that has a variance, and whether another is twice that."""
    sizes = situation.sizes
    least = int(sizes[sizes > 1].min(initial=sizes.max()))
    return least, bool(sizes.max() >= 2 * least)


def _welch_excess(situation: Situation) -> float:
    """A measure of how far the comparisons exceed their level, from the error of Welch's series."""
    plan, sizes = situation.compared, situation.sizes
    variances = np.where(sizes > 1, 1 / sizes, np.nan)
    # The weight of each group's variance, over the square of its degrees of freedom.
    unsteadiness = plan.weighted_sums(variances**4 / (1 - variances) ** 2, power=4)
    unsteadiness /= plan.weighted_sums(variances) ** 2
    return float(np.nan_to_num(unsteadiness).mean()) * situation.z**6 / 25


def _mean_over_pairs(situation: Situation, of_sizes: Callable[[int, int], float]) -> float:
    plan, sizes = situation.compared, situation.sizes
    pairs = np.sort([sizes[plan.first], sizes[plan.second]], axis=0)
    pairs = pairs[:, np.lexsort(pairs)][:, :: 1 + pairs.shape[1] // _MOST_DESIGNS]
    designs, counts = np.unique(pairs, axis=1, return_counts=True)
    values = [of_sizes(n, m) for n, m in designs.T.tolist()]
    return float(np.dot(values, counts) / max(counts.sum(), 1))
