"""The null distribution of Wilcoxon's signed-rank statistic, the sum of the positive ranks.

A design is one group: the differences that are not 0, with the ties among their absolute values.
With `sides=2` the statistic is the larger of the sums of the positive and the negative ranks.

References
----------
Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1, 80-83.
"""

import math

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups, SidedGroups, doubled_midranks, run_power_sum
from cvtables_generators.ranks.engines import saddlepoint
from cvtables_generators.ranks.engines.arrangements import RandomStates, Sampler, below, either_side
from cvtables_generators.ranks.engines.drawing import Pace, SamplingEngine, SamplingKernel
from cvtables_generators.ranks.engines.frequencies import folded, law_cost, rescaled
from cvtables_generators.ranks.engines.limits import NormalMaximum
from cvtables_generators.ranks.law import Law, Tail, law_from_counts
from cvtables_generators.ranks.statistics import RankEngines
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

_MOST_DIFFERENCES = 10**6

_RANKS_PER_RESCALING = 256
"""Each rank at most doubles a frequency."""

_SECONDS_PER_RANK = 2e-6
_SECONDS_PER_TERM = 6e-10


_NANOSECONDS_PER_DRAW, _NANOSECONDS_PER_SIGN = 4.0, 0.25
_SIGNS_AT_ONCE = 16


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
    return law_from_counts(sums * unit, frequencies)


def cost(design: Groups) -> Cost:
    """The estimated cost of `law`, for either number of sides."""
    if design.observations > _MOST_DIFFERENCES:
        return IMPOSSIBLE
    sums = _scores(design)[0].cumsum(dtype=float)
    terms = np.minimum(sums, sums[-1] / 2).sum()
    return law_cost(_SECONDS_PER_RANK * len(sums) + _SECONDS_PER_TERM * terms, sums[-1])


def _scores(design: Groups) -> tuple[Integers, float]:
    """The midranks as whole multiples of the largest possible unit, and that unit."""
    doubled = doubled_midranks(design)
    common = int(np.gcd.reduce(doubled))
    return doubled // common, common / 2


def _sampler(design: SidedGroups) -> Sampler:
    """Draws the sum of the positive ranks, or the larger of the two sums."""
    ranks = doubled_midranks(design)

    def sample(states: RandomStates) -> Floats:
        doubled = np.zeros(states.shape, np.int64)
        _add_positive_ranks(states, ranks, lane_array(np.int64, states.shape[1]), doubled)
        return doubled[None] / 2

    return either_side(sample, int(ranks.sum()) // 2, design.sides)


@kernel
def _add_positive_ranks(
    states: RandomStates, ranks: Integers, signs: Integers, sums: Integers
) -> None:
    for batch in range(len(states)):
        generators = states[batch]
        for i in range(len(ranks)):
            rank, bit = ranks[i], i % _SIGNS_AT_ONCE
            if bit == 0:
                for lane in range(len(signs)):
                    signs[lane] = below(generators, lane, 1 << _SIGNS_AT_ONCE)
            for lane in range(len(signs)):
                sums[batch, lane] += rank & -(signs[lane] >> bit & 1)


def _sum_of_ranks(design: Groups) -> float:
    return math.comb(design.observations + 1, 2)


def limit(design: SidedGroups) -> NormalMaximum:
    """The limit of the sum of the positive ranks."""
    n = design.observations
    variance = (
        2 * n * (n + 1) * (2 * n + 1) - run_power_sum(design, 3) + run_power_sum(design, 1)
    ) / 48
    return NormalMaximum(n * (n + 1) / 4, math.sqrt(variance), design.sides)


def _pace(design: Groups) -> Pace:
    return Pace(_NANOSECONDS_PER_DRAW + _NANOSECONDS_PER_SIGN * design.observations, 32)


def _saddlepoint(design: SidedGroups) -> Tail:
    tail = saddlepoint.signed_rank_tail(design.run_lengths(), design.sides)
    return lambda total: tail(total - _sum_of_ranks(design) / 2)


_KERNEL = SamplingKernel(_sampler, _pace, origin=lambda design: _sum_of_ranks(design) / 2)
ENGINES = {
    "signed-rank": RankEngines(
        lambda design, progress: law(design, design.sides, progress),
        cost,
        SamplingEngine(_KERNEL, _sum_of_ranks),
        limit,
        saddlepoint=_saddlepoint,
    )
}
