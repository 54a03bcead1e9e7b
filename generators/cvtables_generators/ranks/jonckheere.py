"""The null distribution of Jonckheere's J, the sum of Mann-Whitney counts over all pairs.

J counts the pairs of observations from different groups in which the later group has the larger
value. A tied pair counts a half.

References
----------
Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered alternatives.
Biometrika 41, 133-145.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups, run_power_sum
from cvtables_generators.ranks.engines import gaussian_binomial, saddlepoint, tied_runs, walks
from cvtables_generators.ranks.engines.arrangements import (
    Counts,
    RandomStates,
    Sampler,
    deal_next_run,
    dealing_arrays,
    integer_types,
    log_factorials_for,
    open_places,
    pool_of,
)
from cvtables_generators.ranks.engines.combinatorics import chances
from cvtables_generators.ranks.engines.drawing import (
    Pace,
    SamplingEngine,
    SamplingKernel,
    run_by_run_pace,
)
from cvtables_generators.ranks.engines.frequencies import (
    convolution_seconds,
    convolve,
    law_cost,
    rescaled,
)
from cvtables_generators.ranks.engines.limits import NormalMaximum
from cvtables_generators.ranks.law import Law, Tail, law_from_counts
from cvtables_generators.ranks.statistics import RankEngines
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages, unobserved

Count = Callable[[Groups, Progress], tuple[Floats, Floats]]
"""Gives distinct values of J in ascending order, and their frequencies up to a common factor."""

_SECONDS_PER_RUN_AND_GROUP = 8e-5
_SECONDS_PER_MOVE = 2e-6
_SECONDS_PER_TERM = 6e-10
_BYTES_PER_MOVE_AND_GROUP = 120
_MOVES_PER_REPORT = 2**12


def law(design: Groups, progress: Progress = unobserved) -> Law:
    """The null distribution of J, given the ties of `design`. Ask for its `cost` first."""
    _, count = cheapest_count(design)
    return law_from_counts(*count(design, progress))


def cost(design: Groups) -> Cost:
    """The estimated cost of `law`."""
    return cheapest_count(design)[0]


def pairs(sizes: tuple[int, ...]) -> int:
    """The number of pairs of observations from different groups, which is twice the mean of J."""
    return (sum(sizes) ** 2 - sum(size**2 for size in sizes)) // 2


def cheapest_count(design: Groups) -> tuple[Cost, Count]:
    """The fastest way to count this design, and its cost."""
    if design.ties is None:
        return _untied_cost(design), _untied
    listing = tied_runs.cost(design, design.k + 1, lambda runs: _cells(design, runs))
    counts: list[tuple[Cost, Count]] = [(listing, _by_states), (_rows_cost(design), _by_rows)]
    return min(counts, key=lambda count: count[0].seconds)


def _independent_pairs(design: Groups) -> list[tuple[int, int]]:
    """Without ties, the counts of each group against all earlier ones are independent.

    The order of the groups then makes no difference.
    """
    sizes = sorted(design.sizes, reverse=True)
    return list(zip(sizes[1:], itertools.accumulate(sizes), strict=False))


def _untied(design: Groups, progress: Progress) -> tuple[Floats, Floats]:
    factors = _independent_pairs(design)
    total = None
    for (n, m), part in zip(
        factors, stages(progress, (n * m * m for n, m in factors)), strict=True
    ):
        factor = gaussian_binomial.frequencies(n, m, part)
        total = factor if total is None else convolve(total, factor)
    assert total is not None
    return np.arange(float(len(total))), total


def _untied_cost(design: Groups) -> Cost:
    factors = _independent_pairs(design)
    costs = [gaussian_binomial.cost(n, m) for n, m in factors]
    seconds = sum(each.seconds for each in costs)
    if len(factors) > 1 and math.isfinite(seconds):
        seconds += convolution_seconds(n * m + 1 for n, m in factors)
    return law_cost(seconds, pairs(design.sizes), max(each.bytes for each in costs))


def _doubled_gains(counts: Integers, shares: Integers) -> Integers:
    """What a run adds to 2 J: 2 for each smaller value of an earlier group, and 1 for each tie."""
    return np.asarray((shares[1:] * (2 * counts + shares)[:-1].cumsum(axis=0)).sum(axis=0))


def _cells(design: Groups, runs: tied_runs.RunForecast) -> Floats:
    """After each run, the count vectors times the values that 2 J can have for each."""
    return runs.count_vectors * (2 * pairs(design.sizes) * runs.dealt**2 + 1)


def _by_states(design: Groups, progress: Progress) -> tuple[Floats, Floats]:
    """List only the values of 2 J that occur. This is best for a few long runs."""

    def advance(states: Integers, shares: Integers) -> Integers:
        states[-1] += _doubled_gains(states[:-1], shares)
        states[:-1] += shares
        return states

    states, weights = tied_runs.final_states(design, design.k + 1, advance, progress)
    return states[-1] / 2, weights


def _by_rows(design: Groups, progress: Progress) -> tuple[Floats, Floats]:
    """Keep a row of frequencies for each count vector, from its `lows` value of 2 J upward."""
    runs = tied_runs.forecast(design)
    assert runs is not None
    counts, lows = np.zeros((design.k, 1), np.int64), np.zeros(1, np.int64)
    edges, cells = np.arange(2), np.ones(1)
    for length, part in zip(design.ties or (), stages(progress, _cells(design, runs)), strict=True):
        sources, shares = tied_runs.moves(counts, design.sizes, length)
        starts = lows[sources] + _doubled_gains(counts[:, sources], shares)
        ends = starts + np.diff(edges)[sources]
        reached = counts[:, sources] + shares
        keys = tied_runs.column_keys(reached)
        _, firsts, targets = np.unique(keys, return_index=True, return_inverse=True)
        counts, lows, highs = reached[:, firsts], starts[firsts], ends[firsts]
        np.minimum.at(lows, targets, starts)
        np.maximum.at(highs, targets, ends)
        rows = np.split(rescaled(cells), edges[1:-1])
        edges = np.append(0, (highs - lows).cumsum())
        cells = np.zeros(edges[-1])
        places = (edges[targets] + starts - lows[targets]).tolist()
        weights = chances(length, shares.T, design.sizes).tolist()
        for move, source in enumerate(sources.tolist()):
            window = cells[places[move] : places[move] + len(rows[source])]
            window += weights[move] * rows[source]
            if move % _MOVES_PER_REPORT == 0:
                part(move / len(places))
    return (lows[0] + np.arange(len(cells))) / 2, cells


def _rows_cost(design: Groups) -> Cost:
    runs = tied_runs.forecast(design)
    if runs is None:
        return IMPOSSIBLE
    cells = _cells(design, runs)
    # After the first run each row has one cell.
    cells[0] = runs.count_vectors[0]
    moves = np.append(1, runs.count_vectors[:-1]) * runs.shares
    terms = np.append(1, cells[:-1]) * (runs.shares + 2)
    seconds = _SECONDS_PER_MOVE * moves.sum() + _SECONDS_PER_TERM * terms.sum()
    seconds += _SECONDS_PER_RUN_AND_GROUP * design.k * len(moves)
    memory = 3 * 8 * cells.max() + _BYTES_PER_MOVE_AND_GROUP * design.k * moves.max()
    return law_cost(seconds, cells[-1], memory)


def _sampler(design: Groups) -> Sampler:
    """Draws J."""
    pool = pool_of(design)
    log_factorials = log_factorials_for(pool)

    def sample(states: RandomStates) -> Floats:
        doubled = lane_array(integer_types(design)[1], *states.shape)
        _deal_jonckheere(states, *pool, log_factorials, *dealing_arrays(design, states), doubled)
        return np.asarray(doubled[None] / 2)

    return sample


@kernel
def _deal_jonckheere(
    states: RandomStates, sizes: Integers, runs: Integers, log_factorials: Floats | None,
    picks: Counts, bounds: Counts, before: Counts, doubled: Integers,
) -> None:  # fmt: skip
    for batch in range(len(states)):
        open_places(sizes, bounds)
        for length in runs:
            deal_next_run(states[batch], length, log_factorials, picks, bounds, before)
            earlier = 0
            for g in range(1, len(sizes)):
                earlier += sizes[g - 1]
                for lane in range(len(picks)):
                    tied = before[g, lane] - bounds[g, lane]
                    share = before[g + 1, lane] - bounds[g + 1, lane] - tied
                    doubled[batch, lane] += share * (2 * (earlier - before[g, lane]) + tied)


def largest_j(design: Groups) -> float:
    """With the groups in ascending order, every pair counts 1, or a half if it is tied."""
    if design.ties is None:
        return pairs(design.sizes)
    edges = np.union1d(np.cumsum(design.ties), np.cumsum(design.sizes))
    pieces = np.diff(edges, prepend=0).tolist()
    tied_across_groups = (sum(run**2 for run in design.ties) - sum(n**2 for n in pieces)) // 2
    return float(pairs(design.sizes) - tied_across_groups / 2)


def limit(design: Groups, sides: int = 1) -> NormalMaximum:
    """The limit of J, which for two groups is that of Mann and Whitney's U.

    2 J less its mean is a sum of signs. Two of them are correlated only if they share an
    observation: positively if it is on the same side of both, and otherwise negatively.
    """
    alone, shared = sign_moments(design)
    count, total = pairs(design.sizes), design.observations
    ends = zip(design.sizes, itertools.accumulate(design.sizes), strict=True)
    sharing = sum(size * (total + size - 2 * end) ** 2 for size, end in ends) - 2 * count
    return NormalMaximum(count / 2, math.sqrt(alone * count + shared * sharing) / 2, sides)


def sign_moments(design: Groups) -> tuple[float, float]:
    """The means of sign(x - y)^2 and of sign(x - y) sign(x - z), for three of the pooled values."""
    n = design.observations
    unequal = n**2 - run_power_sum(design, 2)
    shared = (n**3 - run_power_sum(design, 3)) // 3 - unequal
    return unequal / (n * (n - 1)), shared / max(n * (n - 1) * (n - 2), 1)


def _pace(design: Groups) -> Pace:
    return run_by_run_pace(design, per_group=0.3, per_tied_group=0.3)


def mean(design: Groups) -> float:
    """The null mean of J."""
    return pairs(design.sizes) / 2


def _saddlepoint(design: Groups) -> Tail | None:
    if design.ties:
        return None
    tail = saddlepoint.untied_tail(design.sizes)
    return lambda j: tail(j - mean(design))


KERNEL = SamplingKernel(_sampler, _pace, origin=mean)
ENGINES = {
    "jonckheere": RankEngines(
        law,
        cost,
        SamplingEngine(KERNEL, largest_j),
        limit,
        walk=lambda design: walks.of_pairs(design, walks.TREND),
        saddlepoint=_saddlepoint,
    )
}
