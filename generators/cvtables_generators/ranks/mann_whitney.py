"""The null distribution of Mann and Whitney's U.

U counts the pairs in which the first group has the larger value. A tied pair counts a half.
With `sides=2` the statistic is the larger of U and n m - U, so an outcome is as extreme as it is
far from the null mean, n m / 2, even where ties make the distribution lopsided.

References
----------
Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is
stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks import jonckheere
from cvtables_generators.ranks.designs import Groups, SidedGroups, doubled_midranks
from cvtables_generators.ranks.engines import saddlepoint
from cvtables_generators.ranks.engines.arrangements import Sampler, either_side
from cvtables_generators.ranks.engines.combinatorics import arrangement_bits
from cvtables_generators.ranks.engines.drawing import SamplingEngine
from cvtables_generators.ranks.engines.frequencies import law_cost
from cvtables_generators.ranks.law import Law, Tail, law_from_counts
from cvtables_generators.ranks.statistics import RankEngines
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

_NOT_WORTH_COMPARING = 1e-3
"""A count of so few seconds takes little longer than estimating the others."""


_FLOAT_BITS = 1000
"""The counts start from 2^-1000, so they can grow to twice as many bits."""
_SECONDS_PER_ADDITION = 1.2e-6
_SECONDS_PER_TERM = 0.45e-9


def law(design: Groups, sides: int, progress: Progress = unobserved) -> Law:
    """The null distribution of U, given the ties of `design`. Ask for its `cost` first."""
    values, frequencies = u_frequencies(design, progress)
    if sides == 2:
        values = np.maximum(values, math.prod(design.sizes) - values)
    return law_from_counts(values, frequencies)


def cost(design: Groups) -> Cost:
    """The estimated cost of `law`, for either number of sides."""
    return _cheapest_count(design)[0]


def u_frequencies(design: Groups, progress: Progress) -> tuple[Floats, Floats]:
    """Distinct values of U in ascending order, and their frequencies up to a common factor."""
    return _cheapest_count(design)[1](progress)


def _cheapest_count(design: Groups) -> tuple[Cost, Callable[[Progress], tuple[Floats, Floats]]]:
    by_subsets = _subset_sums_cost(design) if design.ties else IMPOSSIBLE
    if by_subsets.seconds > _NOT_WORTH_COMPARING:
        # U is Jonckheere's J of the two groups in reverse order.
        trend = Groups(design.sizes[::-1], design.ties)
        as_trend, count = jonckheere.cheapest_count(trend)
        if as_trend.seconds <= by_subsets.seconds:
            return as_trend, partial(count, trend)
    return by_subsets, partial(by_subset_sums, design)


def by_subset_sums(design: Groups, progress: Progress) -> tuple[Floats, Floats]:
    """Count U under ties, one observation at a time. This suits data with many distinct values.

    The subsets of the midranks are counted by their size and sum, up to the size of the smaller
    group. Row i of `counts` is for subsets of i, from the least sum that i scores can have.
    """
    n, m = sorted(design.sizes)
    scores = doubled_midranks(design)
    unit = int(np.gcd.reduce(scores - scores[0])) or 1
    sums = np.append(0, np.cumsum((scores - scores[0]) // unit))
    row_starts = np.append(0, np.cumsum(sums[m:] - sums[m] - sums[: n + 1] + 1))
    counts = np.zeros(row_starts[-1])
    counts[0] = 2.0**-_FLOAT_BITS
    for seen in range(n + m):
        _add_observation(counts, row_starts, sums, seen, n, m)
        progress(((seen + 1) / (n + m)) ** 2)
    last_row = counts[row_starts[n] :]
    u = (int(scores[:n].sum()) - n * (n + 1) + unit * np.arange(float(len(last_row)))) / 2
    return (u, last_row) if design.sizes[0] == n else (n * m - u[::-1], last_row[::-1])


@kernel
def _add_observation(
    counts: Floats, row_starts: Integers, sums: Integers, seen: int, n: int, m: int
) -> None:
    """Let the subsets of the first `seen` scores take the next. `sums` are their running sums."""
    for i in range(min(seen, n - 1), max(0, seen - m) - 1, -1):
        length = sums[seen] - sums[seen - i] - sums[i] + 1
        shift = sums[seen + 1] - sums[seen] - sums[i + 1] + sums[i]
        without, with_next = counts[row_starts[i] :], counts[row_starts[i + 1] + shift :]
        for cell in range(length):
            with_next[cell] += without[cell]


def _subset_sums_cost(design: Groups) -> Cost:
    """The estimated cost of `by_subset_sums`, with the reading of its result."""
    n, m = sorted(design.sizes)
    if arrangement_bits((n, m)) > 2 * _FLOAT_BITS:
        return IMPOSSIBLE
    seconds = n * m * (_SECONDS_PER_ADDITION + _SECONDS_PER_TERM * n * m / 2)
    # A row's sums span at most 2 i (n + m - i) half ranks, however the ties lie.
    return law_cost(seconds, 2 * n * (n + m), 8 * n * (n + 1) * (m + n / 3))


def _sampler(design: SidedGroups) -> Sampler:
    """Draws U, or the larger of U and n m - U."""
    n, m = design.sizes
    return either_side(jonckheere.KERNEL.sampler(Groups((m, n), design.ties)), n * m, design.sides)


def _largest_u(design: SidedGroups) -> float:
    orders = (design.sizes[::-1], design.sizes)[: design.sides]
    return max(jonckheere.largest_j(Groups(sizes, design.ties)) for sizes in orders)


def _saddlepoint(design: SidedGroups) -> Tail:
    tail = saddlepoint.rank_sum_tail(design.sizes[0], design.run_lengths(), design.sides)
    return lambda u: tail(u - jonckheere.mean(design))


_KERNEL = replace(jonckheere.KERNEL, sampler=_sampler)
ENGINES = {
    "mann-whitney": RankEngines(
        lambda design, progress: law(design, design.sides, progress),
        cost,
        SamplingEngine(_KERNEL, _largest_u),
        lambda design: jonckheere.limit(design, design.sides),
        saddlepoint=_saddlepoint,
    )
}
