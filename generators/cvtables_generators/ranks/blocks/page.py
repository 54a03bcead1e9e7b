"""The null distribution of Page's L, the sum of j R[j] over the treatments' rank sums R.

L is a sum over independent blocks, so its distribution is a convolution of theirs.

References
----------
Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for linear
ranks. Journal of the American Statistical Association 58, 216-230.
"""

import math

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Blocks, midrank_variance
from cvtables_generators.ranks.engines import walks
from cvtables_generators.ranks.engines.arrangements import Sampler
from cvtables_generators.ranks.engines.drawing import SamplingEngine, SamplingKernel
from cvtables_generators.ranks.engines.frequencies import convolution_seconds, convolve, law_cost
from cvtables_generators.ranks.engines.limits import NormalMaximum
from cvtables_generators.ranks.engines.score_sums import block_sums_pace, of_block_sums, scores_of
from cvtables_generators.ranks.engines.scores import BlockKinds, Scores, block_kinds
from cvtables_generators.ranks.engines.splitting import Walk
from cvtables_generators.ranks.law import Law, law_from_counts
from cvtables_generators.ranks.statistics import RankEngines
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages, unobserved

_MOST_TREATMENTS = 100
"""The orders of a block then number less than 2^1000."""

_MOST_BLOCKS = 10**6
_MOST_SUBSETS = 2**30

_SECONDS_PER_STEP = 1.5e-5
_SECONDS_PER_TERM = 1.5e-9


def law(design: Blocks, progress: Progress = unobserved) -> Law:
    """The null distribution of L, given the ties of `design`. Ask for its `cost` first."""
    kinds = block_kinds(design)
    total = np.ones(1)
    for (scores, blocks), part in zip(kinds, stages(progress, [1] * len(kinds)), strict=True):
        counting, adding = stages(part, (_block_cost(scores).seconds, blocks * _SECONDS_PER_STEP))
        block = _one_block(scores, counting)
        for done in range(blocks):
            total = convolve(total, block)
            adding((done / blocks) ** 2)
    # Reversing the treatments mirrors L about its mean, with or without ties.
    step = kinds[0][0].unit / 2 if kinds else 0.0
    return law_from_counts(
        mean(design) + step * (np.arange(len(total)) - (len(total) - 1) / 2), total
    )


def cost(design: Blocks) -> Cost:
    """The estimated cost of `law`."""
    if design.k > _MOST_TREATMENTS or design.blocks > _MOST_BLOCKS:
        return IMPOSSIBLE
    kinds = block_kinds(design)
    costs = [_block_cost(scores) for scores, _ in kinds]
    lengths = _lengths(kinds)
    seconds = sum(each.seconds for each in costs) + convolution_seconds(lengths)
    return law_cost(seconds, sum(lengths), max((each.bytes for each in costs), default=0))


def mean(design: Blocks) -> float:
    """The null mean of L."""
    return design.blocks * design.k * (design.k + 1) ** 2 / 4


def _extremes(scores: Scores) -> tuple[int, int]:
    """The least and the greatest sum of j times the j-th score, with j counted from 0."""
    ascending = np.repeat(scores.values, scores.lengths)
    places = np.arange(len(ascending))
    return int(places[::-1] @ ascending), int(places @ ascending)


def _lengths(kinds: BlockKinds) -> list[int]:
    """The length of each block's frequencies."""
    spans = [(_extremes(scores), blocks) for scores, blocks in kinds]
    return [length for (low, high), blocks in spans for length in [high - low + 1] * blocks]


def _one_block(scores: Scores, progress: Progress) -> Floats:
    """Give the treatments their scores in turn, and follow the sum for each subset of used scores.

    A subset is coded by how many it takes from each run of ties, as digits of a whole number.
    """
    low, high = _extremes(scores)
    lengths, values = scores.lengths.tolist(), scores.values.tolist()
    radices = np.cumprod(np.append(1, scores.lengths + 1))[:-1].tolist()
    subsets, sums = np.zeros(1, np.int64), np.ones((1, 1))
    for place in range(sum(lengths)):
        sources = [
            np.flatnonzero(subsets // radix % (length + 1) < length)
            for radix, length in zip(radices, lengths, strict=True)
        ]
        reached = [subsets[rows] + radix for rows, radix in zip(sources, radices, strict=True)]
        subsets = np.unique(np.concatenate(reached))
        grown = np.zeros((len(subsets), min(sums.shape[1] + place * values[-1], high + 1)))
        for rows, codes, value in zip(sources, reached, values, strict=True):
            window = grown[:, place * value :][:, : sums.shape[1]]
            window[np.searchsorted(subsets, codes)] += sums[rows, : window.shape[1]]
            progress(place / sum(lengths))
        sums = grown
    return np.asarray(sums[0, low:])


def _block_cost(scores: Scores) -> Cost:
    lengths = scores.lengths.tolist()
    if math.prod(length + 1 for length in lengths) > _MOST_SUBSETS:
        return IMPOSSIBLE
    subsets = np.ones(1)
    for length in lengths:
        subsets = np.convolve(subsets, np.ones(length + 1))
    places = np.arange(len(subsets))
    cells = subsets * (
        1 + np.minimum(places * (places - 1) / 2 * scores.values[-1], _extremes(scores)[1])
    )
    steps = len(lengths) * (_SECONDS_PER_STEP + _SECONDS_PER_TERM * cells)
    return Cost(float(steps.sum()), 8 * 3.5 * float(cells.max()))


def _sampler(design: Blocks) -> Sampler:
    """Draws L."""
    places = np.arange(1.0, design.k + 1)
    return of_block_sums(design, lambda sums: mean(design) + places @ sums)


def _largest_l(design: Blocks) -> float:
    sums = scores_of(design).sum(axis=0, dtype=float) / 2
    return mean(design) + float(sums @ np.arange(1, design.k + 1))


def limit(design: Blocks) -> NormalMaximum:
    """The limit of L."""
    variance = midrank_variance(design) * (design.k**3 - design.k) / 12
    return NormalMaximum(mean(design), math.sqrt(variance), 1)


def _walk(design: Blocks) -> Walk:
    return walks.of_rank_sums(design, walks.WEIGHTED, np.arange(design.k), mean(design))


_KERNEL = SamplingKernel(_sampler, block_sums_pace, origin=mean)
ENGINES = {"page": RankEngines(law, cost, SamplingEngine(_KERNEL, _largest_l), limit, walk=_walk)}
