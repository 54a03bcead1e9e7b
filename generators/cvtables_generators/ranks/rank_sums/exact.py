"""The exact null distributions of h, c2 and c3, by the cheaper of two methods of counting.

The recurrence for a design passes through all the smaller ones, so a sweep gets them nearly free.
"""

import itertools
import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Groups, Sizes
from cvtables_generators.ranks.engines.scores import Form, Scores, Term, pooled_scores, tallied_law
from cvtables_generators.ranks.engines.states import (
    COUNTING_AND_READING,
    WORKING_BYTES,
    States,
    require_countable,
    too_large,
)
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.rank_sums import costs, runs
from cvtables_generators.ranks.rank_sums.lattice import (
    lattice_brackets,
    lattices,
    peak_cells,
    whole_law,
)
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages, unobserved

__all__ = ["cost", "law", "sweep", "sweep_cost"]

QUICK = 0.02
"""If the lattice takes at most so many seconds, the cost of a hash table is not even estimated."""


def _weighted_pairs(sizes: Sizes, factor: Callable[[int, int], int]) -> tuple[list[Term], int]:
    """The terms x^2 / (a b factor(n[i], n[j])) of all pairs, and their common denominator.

    Here x = a S[i] - b S[j], where a : b is n[j] : n[i] in lowest terms. Each term is multiplied
    by the common denominator, which makes its weight a whole number.
    """
    contrasts, divisors = [], []
    for i, j in itertools.combinations(range(len(sizes)), 2):
        shared = math.gcd(sizes[i], sizes[j])
        a, b = sizes[j] // shared, sizes[i] // shared
        contrasts.append((i, j, a, b))
        divisors.append(a * b * factor(sizes[i], sizes[j]))
    common = math.lcm(*divisors)
    return [(*pair, common // d) for pair, d in zip(contrasts, divisors, strict=True)], common


def _kruskal_h(sizes: Sizes, scores: Scores) -> Form:
    """H follows from the sum of squares between groups, which is the sum of x^2 / (a b N).

    That cannot exceed the total sum of squares, which therefore bounds the key.
    """
    pairs, common = _weighted_pairs(sizes, lambda n, m: 1)
    return Form(pairs, True, sum(sizes) - 1, common * scores.spread, common * scores.spread)


def _largest_d(sizes: Sizes, scores: Scores) -> Form:
    """Rublík's D^2 is x^2 / (a b (n[i] + n[j])), and the total sum of squares bounds it too."""
    pairs, common = _weighted_pairs(sizes, lambda n, m: n + m)
    return Form(pairs, False, scores.unit**2, 4 * common, common * scores.spread // sum(sizes))


def _range(sizes: Sizes, scores: Scores) -> Form:
    """In equal groups, the range of the rank sums is a multiple of the largest D."""
    return replace(_largest_d(sizes, scores), denominator=4)


_FORMS = {"h": _kruskal_h, "c2": _largest_d, "c3": _range}
EQUAL_SIZES_ONLY = frozenset({"c3"})
"""The statistics that are undefined for unequal groups."""


def group_form(statistic: str, sizes: Sizes, scores: Scores) -> Form:
    """The `Form` of the named statistic, for independent groups of these ascending sizes."""
    if statistic not in _FORMS:
        raise ValueError(f"{statistic!r} is not a statistic of rank sums; use h, c2 or c3")
    if statistic in EQUAL_SIZES_ONLY and sizes[0] != sizes[-1]:
        raise ValueError(f"{statistic} needs groups of equal size, not {sizes}; use c2")
    return _FORMS[statistic](sizes, scores)


def law(statistic: str, design: Groups, progress: Progress = unobserved) -> Law:
    """The null distribution of `statistic`, given the ties of `design`. Check its `cost` first."""
    if not costs.in_range(design):
        raise too_large(statistic)
    sizes, scores = design.sizes, pooled_scores(design)
    form = group_form(statistic, sizes, scores)
    work, price = _cheaper_work(sizes, scores, form)
    require_countable(statistic, price)
    dealing, closing = stages(progress, COUNTING_AND_READING)
    if isinstance(work, costs.LatticeWork):
        (lattice,) = deque(lattices(sizes, scores, work.cells, dealing), maxlen=1)
        return whole_law(lattice, form, closing)
    *_, states = runs.dealt_states(sizes, scores, work.seconds, dealing)
    return runs.closed_law(states, sizes, scores, form, closing)


def cost(statistic: str, design: Groups) -> Cost:
    """The estimated cost of `law`."""
    if not costs.in_range(design):
        return IMPOSSIBLE
    scores = pooled_scores(design)
    return _cheaper_work(design.sizes, scores, group_form(statistic, design.sizes, scores))[1]


def _cheaper_work(
    sizes: Sizes, scores: Scores, form: Form
) -> tuple[costs.LatticeWork | costs.StateWork, Cost]:
    on_lattice = costs.lattice_work(sizes, scores)
    if not form.fits:
        return on_lattice, IMPOSSIBLE
    price = on_lattice.cost(form.largest_key)
    if price.seconds <= QUICK:
        return on_lattice, price
    hashed = costs.state_work(sizes, scores)
    return (hashed, hashed.cost) if costs.better(hashed.cost, price) else (on_lattice, price)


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
    require_countable(" and ".join(statistics), sweep_cost(statistics, corner))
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
                raise too_large(statistic)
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
                yield statistic, design, lattice_brackets(lattice, form, alphas, repeat)


def _lattice_cost(statistics: tuple[str, ...], largest: Groups) -> Cost:
    work = costs.lattice_work(largest.sizes, pooled_scores(largest))
    each = SECONDS_PER_BRACKETS * work.designs + SECONDS_PER_CELL_AND_GROUP * largest.k * work.cells
    peak = peak_cells(largest.sizes) if work.designs <= SCHEDULES_WALKED else 2 * work.widest
    return Cost(
        work.filling_seconds + _passes(statistics) * each,
        WORKING_BYTES + BYTES_PER_CELL * peak,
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
