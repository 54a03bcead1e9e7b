"""The null distribution of Steel's statistic, the largest Wilcoxon z against a control.

The first group is the control. Each treatment is ranked with the control alone, and its z has the
tie-corrected variance of that pair. It is positive where the treatment has the larger values, and
0 where the pair's values are all equal. With `sides=2` the statistic is the largest abs(z).

References
----------
Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
Biometrics 15, 560-572.
"""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks import mann_whitney, steel_untied
from cvtables_generators.ranks.designs import Groups, SidedGroups, tie_sum
from cvtables_generators.ranks.engines import tied_runs, walks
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
from cvtables_generators.ranks.engines.drawing import (
    Pace,
    SamplingEngine,
    SamplingKernel,
    run_by_run_pace,
)
from cvtables_generators.ranks.engines.limits import NormalMaximum
from cvtables_generators.ranks.engines.splitting import Walk
from cvtables_generators.ranks.jonckheere import sign_moments
from cvtables_generators.ranks.law import Law, law_from_counts
from cvtables_generators.ranks.statistics import RankEngines
from cvtables_generators.work import Cost, Progress, unobserved

_Count = Callable[[Groups, int, Progress], Law]


def law(design: Groups, sides: int, progress: Progress = unobserved) -> Law:
    """The null distribution, given the pooled ties of `design`. Ask for its `cost` first."""
    design = _largest_treatments_first(design)
    return _cheapest_count(design)[1](design, sides, progress)


def cost(design: Groups) -> Cost:
    """The estimated cost of `law`, for either number of sides."""
    return _cheapest_count(_largest_treatments_first(design))[0]


def wilcoxon_z(u: Floats, n: int, m: int, tied: Floats | float, sides: int) -> Floats:
    """The z of Mann-Whitney counts `u`, or abs(z); `tied` is the `tie_sum` of the pair.

    Its square is one division of whole numbers, so equal values are equal floats.
    """
    total, excess = float(n + m), 2.0 * u - n * m
    spread = np.maximum(total**3 - total - tied, 1.0)
    size = np.sqrt(3 * excess**2 * total * (total - 1) / (n * m * spread))
    return np.asarray(size if sides == 2 else np.sign(excess) * size)


def _largest_treatments_first(design: Groups) -> Groups:
    return Groups((design.sizes[0], *sorted(design.sizes[1:], reverse=True)), design.ties)


def _cheapest_count(design: Groups) -> tuple[Cost, _Count]:
    if design.k == 2:
        return mann_whitney.cost(Groups(design.sizes[::-1], design.ties)), _one_treatment
    if design.ties:
        rows = 3 * design.k - 2
        return tied_runs.cost(design, rows, lambda runs: _most_states(design, runs)), _tied
    counts: list[tuple[Cost, _Count]] = [
        (steel_untied.joint_cost(design.sizes), _untied(steel_untied.by_joint_counts)),
        (steel_untied.quadrature_cost(design.sizes), _untied(steel_untied.by_quadrature)),
    ]
    return min(counts, key=lambda count: count[0].seconds)


def _one_treatment(design: Groups, sides: int, progress: Progress) -> Law:
    control, size = design.sizes
    u, frequencies = mann_whitney.u_frequencies(Groups((size, control), design.ties), progress)
    z = wilcoxon_z(u, control, size, float(tie_sum(design.ties)), sides)
    return law_from_counts(z, frequencies)


def _untied(frequencies: Callable[[tuple[int, ...], list[Integers], Progress], Floats]) -> _Count:
    """Both untied counts work on the places of each treatment's z among all the values of z."""

    def count(design: Groups, sides: int, progress: Progress) -> Law:
        control, *sizes = design.sizes
        each = [wilcoxon_z(np.arange(control * n + 1.0), control, n, 0.0, sides) for n in sizes]
        values = np.unique(np.concatenate(each))
        places = [np.searchsorted(values, z) for z in each]
        return law_from_counts(values, frequencies(design.sizes, places, progress))

    return count


def _tied(design: Groups, sides: int, progress: Progress) -> Law:
    """A state holds the groups' counts, then each treatment's 2 U, then each one's tie sum."""
    k, (control, *sizes) = design.k, design.sizes
    # Treatments of one size are interchangeable, so sorting them merges more states.
    alike = [
        slice(sizes.index(size), sizes.index(size) + number)
        for size, number in Counter(sizes).items()
        if number > 1
    ]

    def advance(states: Integers, shares: Integers) -> Integers:
        treatments = counts, doubled, tie_sums = states[1:].reshape(3, k - 1, -1)
        run = shares[1:] + shares[0]
        doubled += shares[1:] * (2 * states[0] + shares[0])
        tie_sums += run**3 - run
        states[:k] += shares
        for group in alike:
            order = np.argsort(doubled[group] * (sizes[0] + 1) + counts[group], axis=0)
            treatments[:, group] = np.take_along_axis(treatments[:, group], order[None], axis=1)
        return states

    states, weights = tied_runs.final_states(design, 3 * k - 2, advance, progress)
    _, doubled, tie_sums = states[1:].reshape(3, k - 1, -1)
    each = zip(doubled / 2, sizes, tie_sums, strict=True)
    z = [wilcoxon_z(u, control, size, tied, sides) for u, size, tied in each]
    return law_from_counts(np.max(z, axis=0), weights)


def _most_states(design: Groups, runs: tied_runs.RunForecast) -> Floats:
    """An estimate of the distinct states after each run.

    They are limited by the values that a state can hold, and by the ways to share the runs so far.
    Sorting the treatments of one size divides both by nearly the number of their orders.
    """
    control, *sizes = design.sizes
    lengths = np.array(design.ties, dtype=float)
    states, log_ways = runs.count_vectors.copy(), np.log(runs.shares).cumsum()
    for size, number in Counter(sizes).items():
        share = (control + size) / design.observations
        tie_sums = 1 + share**2 * (lengths**3 - lengths).cumsum() / 6
        values = (2 * control * size * runs.dealt**2 + 1) * tie_sums
        states *= np.maximum(np.minimum(values, 1e12) ** number / math.factorial(number), 1)
        log_ways -= math.lgamma(number + 1)
    log_ways = np.maximum(log_ways, np.log(runs.count_vectors))
    return np.asarray(np.exp(np.minimum(np.log(states), log_ways)))


def _sampler(design: SidedGroups) -> Sampler:
    """Draws the largest z, or abs(z), against the control."""
    pool = pool_of(design)
    log_factorials = log_factorials_for(pool)

    def sample(states: RandomStates) -> Floats:
        squares = np.full(states.shape, -np.inf)
        gains = lane_array(integer_types(design)[1], design.k + 1, states.shape[1])
        tie_sums = lane_array(np.float64, design.k, states.shape[1])
        places = dealing_arrays(design, states)
        _deal_steel(states, *pool, log_factorials, *places, gains, tie_sums, design.sides, squares)
        return np.asarray(np.sign(squares) * np.sqrt(np.abs(squares)))[None]

    return sample


@kernel
def _deal_steel(
    states: RandomStates, sizes: Integers, runs: Integers, log_factorials: Floats | None,
    picks: Counts, bounds: Counts, before: Counts,
    gains: Counts, tie_sums: Floats, sides: int, squares: Floats,
) -> None:  # fmt: skip
    """Leave the largest z times abs(z) in `squares`.

    Each control is beaten by the places that are still open, so `gains[g + 1] - gains[g]` is 2 U.
    """
    k, lanes = len(sizes), len(picks)
    for batch in range(len(states)):
        open_places(sizes, bounds)
        gains[:] = 0
        tie_sums[:] = 0.0
        for length in runs:
            deal_next_run(states[batch], length, log_factorials, picks, bounds, before)
            for lane in range(lanes):
                picks[lane] = before[1, lane] - bounds[1, lane]
            for g in range(1, k + 1):
                for lane in range(lanes):
                    gains[g, lane] += picks[lane] * (before[g, lane] + bounds[g, lane])
            for g in range(1, k if length > 1 else 1):
                for lane in range(lanes):
                    share = before[g + 1, lane] - bounds[g + 1, lane]
                    run = float(share - before[g, lane] + bounds[g, lane] + picks[lane])
                    tie_sums[g, lane] += run * (run * run - 1)
        for g in range(1, k):
            total, pairs = float(sizes[0] + sizes[g]), float(sizes[0] * sizes[g])
            for lane in range(lanes):
                excess = gains[g + 1, lane] - gains[g, lane] - pairs
                spread = max(total * (total * total - 1) - tie_sums[g, lane], 1.0)
                square = 3 * excess * (excess if sides == 2 else abs(excess))
                square = square * total * (total - 1) / (pairs * spread)
                squares[batch, lane] = max(squares[batch, lane], square)


def _largest_z(design: Groups) -> float | None:
    if design.ties:
        return None
    control, size = design.sizes[0], max(design.sizes[1:])
    return float(wilcoxon_z(np.array(float(control * size)), control, size, 0.0, 1))


def limit(design: SidedGroups) -> NormalMaximum:
    """The limit of the largest z, with the correlations of the treatments' U given the ties.

    Without ties, the square of a loading is n / (control + n + 1).
    """
    alone, shared = sign_moments(design)
    if alone == 0:
        return NormalMaximum(0.0, 0.0, design.sides)
    control, *sizes = design.sizes
    loadings = (math.sqrt(n * shared / (alone + (control + n - 2) * shared)) for n in sizes)
    return NormalMaximum(0.0, 1.0, design.sides, tuple(loadings))


def _pace(design: Groups) -> Pace:
    return run_by_run_pace(design, per_group=0.12, per_tied_group=0.4)


def _walk(design: SidedGroups) -> Walk:
    return walks.of_pairs(design, walks.STEEL_EITHER if design.sides == 2 else walks.STEEL_RISE)


ENGINES = {
    "steel": RankEngines(
        lambda design, progress: law(design, design.sides, progress),
        cost,
        SamplingEngine(SamplingKernel(_sampler, _pace), _largest_z),
        limit,
        walk=_walk,
    )
}
