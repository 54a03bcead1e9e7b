"""The critical values of every design up to a largest one, from a single pass over the ranks.

The recurrence for a design passes through all the smaller ones, so a store gets them nearly free.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Groups, Sizes
from cvtables_generators.ranks.rank_sums import costs, reading, runs
from cvtables_generators.ranks.rank_sums.forms import EQUAL_SIZES_ONLY, Form, group_form
from cvtables_generators.ranks.rank_sums.lattice import lattices, peak_cells
from cvtables_generators.ranks.rank_sums.scores import pooled_scores
from cvtables_generators.ranks.rank_sums.states import States
from cvtables_generators.ranks.rank_sums.tails import tallied_law
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

Brackets = Iterator[tuple[str, Groups, Floats]]

# For one statistic, measured on one core of an AMD EPYC.
SECONDS_PER_BRACKETS = 2e-4
SECONDS_PER_CELL_AND_GROUP = 2e-9
HASHED_READING = 0.3  # as a share of the time to count the largest design

BYTES_PER_CELL = 10
"""A float, and a quarter more for the gaps that freed lattices leave in the heap."""

SCHEDULES_WALKED = 50_000
"""Up to this many designs, the peak memory is found exactly, by following the schedule."""


def sweep(
    statistics: tuple[str, ...],
    corner: Groups,
    alphas: Sequence[float],
    progress: Progress = unobserved,
) -> Brackets:
    """Yield (statistic, design, `Law.brackets`) for every untied design up to a largest one.

    `corner` is that largest design. Its groups must be equal.
    """
    if corner.ties or not corner.balanced:
        raise ValueError(
            f"a sweep needs a largest design of equal groups without ties, not {corner}"
        )
    costs.require_countable(" and ".join(statistics), sweep_cost(statistics, corner))
    if costs.better(_hashed_cost(statistics, corner), _lattice_cost(statistics, corner)):
        return _hashed_sweep(statistics, corner, alphas, progress)
    return _lattice_sweep(statistics, corner, alphas, progress)


def sweep_cost(statistics: tuple[str, ...], corner: Groups) -> Cost:
    """The estimated cost of `sweep`."""
    if not costs.in_range(corner):
        return IMPOSSIBLE
    hashed, on_lattice = _hashed_cost(statistics, corner), _lattice_cost(statistics, corner)
    return hashed if costs.better(hashed, on_lattice) else on_lattice


def _forms(statistics: tuple[str, ...], design: Groups) -> Iterator[tuple[str, Form]]:
    scores = pooled_scores(design)
    for statistic in statistics:
        if design.balanced or statistic not in EQUAL_SIZES_ONLY:
            form = group_form(statistic, design.sizes, scores)
            if not form.fits:
                raise costs.too_large(statistic)
            yield statistic, form


def _lattice_sweep(
    statistics: tuple[str, ...], largest: Groups, alphas: Sequence[float], progress: Progress
) -> Brackets:
    scores = pooled_scores(largest)
    cells = costs.lattice_work(largest.sizes, scores).cells
    reached = 0.0

    def report(fraction: float) -> None:
        nonlocal reached
        reached = fraction
        progress(fraction)

    def repeat(_: float) -> None:  # reading a large lattice takes seconds
        progress(reached)

    for lattice in lattices(largest.sizes, scores, cells, report):
        if lattice.sizes[0]:
            design = Groups(lattice.sizes)
            for statistic, form in _forms(statistics, design):
                yield statistic, design, reading.brackets(lattice, form, alphas, repeat)


def _lattice_cost(statistics: tuple[str, ...], largest: Groups) -> Cost:
    work = costs.lattice_work(largest.sizes, pooled_scores(largest))
    each = SECONDS_PER_BRACKETS * work.designs + SECONDS_PER_CELL_AND_GROUP * largest.k * work.cells
    peak = peak_cells(largest.sizes) if work.designs <= SCHEDULES_WALKED else 2 * work.widest
    return Cost(
        work.filling_seconds + _passes(statistics) * each,
        costs.WORKING_BYTES + BYTES_PER_CELL * peak,
    )


def _passes(statistics: tuple[str, ...]) -> int:
    """The passes over each design's counts. One that needs equal groups adds almost nothing."""
    return max(1, len(set(statistics) - EQUAL_SIZES_ONLY))


def _hashed_sweep(
    statistics: tuple[str, ...], largest: Groups, alphas: Sequence[float], progress: Progress
) -> Brackets:
    """Sweep with a hash table. After t ranks, its states include every design of t observations."""
    scores = pooled_scores(largest)
    seconds = costs.state_work(largest.sizes, scores).seconds
    for states in runs.dealt_states(largest.sizes, scores, seconds, progress):
        for sizes, batches in _by_design(states, largest.sizes[0]).items():
            yield from _read(statistics, Groups(sizes), batches, alphas)
    closed = [
        (sums + rooms * scores.values[-1], counts) for rooms, sums, counts in states.unpacked()
    ]
    yield from _read(statistics, largest, closed, alphas)


def _by_design(states: States, size: int) -> dict[Sizes, list[tuple[Integers, Floats]]]:
    """Batches of sums and counts, for each design in which no group is empty."""
    batches = defaultdict(list)
    for rooms, sums, counts in states.unpacked():
        sizes = size - rooms[::-1]  # codes ascend by room, so this ascends
        labels = (size + 1) ** np.arange(len(sizes)) @ sizes
        for label in np.unique(labels[sizes[0] > 0]):
            chosen = np.flatnonzero(labels == label)
            batches[tuple(sizes[:, chosen[0]].tolist())].append(
                (sums[::-1, chosen], counts[chosen])
            )
    return batches


def _read(
    statistics: tuple[str, ...],
    design: Groups,
    batches: list[tuple[Integers, Floats]],
    alphas: Sequence[float],
) -> Brackets:
    for statistic, form in _forms(statistics, design):
        law = tallied_law(form, ((form.keys(sums), counts) for sums, counts in batches))
        yield statistic, design, law.brackets(alphas)


def _hashed_cost(statistics: tuple[str, ...], largest: Groups) -> Cost:
    price = costs.state_work(largest.sizes, pooled_scores(largest)).cost
    designs = math.comb(largest.sizes[0] + largest.k - 1, largest.k)
    each = SECONDS_PER_BRACKETS * designs + HASHED_READING * price.seconds
    return Cost(price.seconds + _passes(statistics) * each, price.bytes)
