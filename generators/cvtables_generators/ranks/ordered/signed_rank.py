"""The exact null distribution of Wilcoxon's signed-rank statistic, the sum of the positive ranks.

A design is one group: the differences that are not 0, with the ties among their absolute values.
With `sides=2` the statistic is the larger of the sums of the positive and the negative ranks.

References
----------
Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1, 80-83.
"""

import numpy as np

from cvtables_generators.arrays import Integers
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.ordered.frequencies import folded, lattice_law, law_cost, rescaled
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

_MOST_DIFFERENCES = 10**6

_RANKS_PER_RESCALING = 256
"""Each rank at most doubles a frequency."""

_SECONDS_PER_RANK = 2e-6
_SECONDS_PER_TERM = 6e-10


def law(design: Groups, sides: int, progress: Progress = unobserved) -> Law:
    """The null distribution of the sum, given the ties of `design`. Ask for its `cost` first."""
    scores, unit = _scores(design)
    total = int(scores.sum())
    # The distribution is symmetric, so only its lower half is counted.
    lower, filled = np.zeros(total // 2 + 1), 1
    lower[0] = 1.0
    for done, score in enumerate(scores.tolist()):
        if done % _RANKS_PER_RESCALING == 0:
            lower[:filled] = rescaled(lower[:filled])
        filled = min(filled + score, len(lower))
        if score < filled:
            lower[score:filled] += lower[: filled - score]
        progress((done / len(scores)) ** 2)
    frequencies = np.concatenate([lower, lower[: total + 1 - len(lower)][::-1]])
    if sides == 2:
        frequencies = folded(frequencies)
    sums = np.arange(total + 1 - len(frequencies), total + 1, dtype=np.float64)
    return lattice_law(sums * unit, frequencies)


def cost(design: Groups) -> Cost:
    """The estimated cost of `law`, for either number of sides."""
    if design.observations > _MOST_DIFFERENCES:
        return IMPOSSIBLE
    sums = _scores(design)[0].cumsum(dtype=float)
    terms = np.minimum(sums, sums[-1] / 2).sum()
    return law_cost(_SECONDS_PER_RANK * len(sums) + _SECONDS_PER_TERM * terms, sums[-1])


def doubled_midranks(design: Groups) -> Integers:
    """Twice the midrank of each observation, in ascending order."""
    runs = design.run_lengths()
    return np.repeat(2 * runs.cumsum() - runs + 1, runs)


def _scores(design: Groups) -> tuple[Integers, float]:
    """The midranks as whole multiples of the largest possible unit, and that unit."""
    doubled = doubled_midranks(design)
    common = int(np.gcd.reduce(doubled))
    return doubled // common, common / 2
