"""The exact null distributions of the largest abs(W) and the largest B, by the cheapest method."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks import mann_whitney
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines import gaussian_binomial
from cvtables_generators.ranks.engines.states import too_large
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.pairwise import boxes, costs, meeting, states
from cvtables_generators.ranks.pairwise.costs import BWS, WILCOXON, PairStatistic
from cvtables_generators.ranks.pairwise.keys import absolute_w, rank_spread
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages, unobserved

_AMPLE_BYTES = 8e9
"""A method that needs more memory than this is chosen only if all of them do."""

Count = Callable[[Progress], Law]


@dataclass(frozen=True)
class _Counting:
    """The methods that can count one statistic. `ways(design)` yields each with its cost.

    For designs of exactly `boxed_groups` groups, a sweep uses `boxes`, whose one pass gives all the
    designs up to the largest. With more groups, most cells of a box cannot occur.
    """

    ways: Callable[[Groups], Iterator[tuple[Cost, Count]]]
    boxed_groups: int | None = None


def law(statistic: str, design: Groups, progress: Progress = unobserved) -> Law:
    """The null distribution of `statistic`, given the ties of `design`.

    Check its `cost` first: only an impossible design is refused here, not a slow or large one.
    """
    estimate, count = _cheapest(statistic, design)
    if math.isinf(estimate.seconds):
        raise too_large(statistic)
    counted = count(progress)
    progress(1.0)
    return counted


def cost(statistic: str, design: Groups) -> Cost:
    return _cheapest(statistic, design)[0]


def sweep(
    statistics: tuple[str, ...],
    corner: Groups,
    alphas: Sequence[float],
    progress: Progress = unobserved,
) -> Iterator[tuple[str, Groups, Floats]]:
    """Yield (statistic, design, `Law.brackets`) for every untied design up to a largest one.

    `corner` is that largest design.
    """
    for statistic, within in zip(statistics, stages(progress, [1] * len(statistics)), strict=True):
        for design, counted in _laws(statistic, corner, within):
            yield statistic, design, counted.brackets(alphas)
    progress(1.0)


def sweep_cost(statistics: tuple[str, ...], corner: Groups) -> Cost:
    return _in_turn([_sweep_cost(statistic, corner) for statistic in statistics])


def _sweep_cost(statistic: str, largest: Groups) -> Cost:
    if largest.k == _counting(statistic).boxed_groups:
        return costs.by_boxes(largest)
    if math.isinf(cost(statistic, largest).seconds):
        return IMPOSSIBLE
    return _in_turn([cost(statistic, design) for design in _within(largest)])


def _laws(statistic: str, largest: Groups, progress: Progress) -> Iterator[tuple[Groups, Law]]:
    if largest.k == _counting(statistic).boxed_groups:
        for sizes, box in boxes.boxes(largest.sizes, progress):
            if sizes[0]:
                yield Groups(sizes), boxes.law_of(sizes, box)
        return
    designs = list(_within(largest))
    seconds = [cost(statistic, design).seconds for design in designs]
    for design, within in zip(designs, stages(progress, seconds), strict=True):
        yield design, law(statistic, design, within)


def _within(largest: Groups) -> Iterator[Groups]:
    choices = itertools.combinations_with_replacement(range(1, largest.sizes[-1] + 1), largest.k)
    return (Groups(sizes) for sizes in choices if all(map(int.__le__, sizes, largest.sizes)))


def _in_turn(steps: list[Cost]) -> Cost:
    return Cost(sum(step.seconds for step in steps), max(step.bytes for step in steps))


def _cheapest(statistic: str, design: Groups) -> tuple[Cost, Count]:
    _counting(statistic)
    if design.k < 2 or design.sizes[0] < 1 or list(design.sizes) != sorted(design.sizes):
        raise ValueError(f"sizes must be two or more, positive and ascending, not {design.sizes}")
    if design.ties is not None and sum(design.ties) != design.observations:
        raise ValueError(f"the runs of ties must add up to the {design.observations} observations")
    return min(
        ways(statistic, design),
        key=lambda way: (max(way[0].bytes, _AMPLE_BYTES), way[0].seconds),
    )


def ways(statistic: str, design: Groups) -> Iterator[tuple[Cost, Count]]:
    """Each method that can count a design, with its cost. All give the same distribution."""
    return _counting(statistic).ways(design)


def _by_states(statistic: PairStatistic, design: Groups) -> tuple[Cost, Count]:
    """The general recurrence, which can count any design."""
    estimate, seconds = costs.by_states(statistic, design)
    return estimate, lambda progress: states.law(statistic.keys(design), design, seconds, progress)


def _ways_of_w(design: Groups) -> Iterator[tuple[Cost, Count]]:
    if design.k == 2 and design.ties is None:
        yield costs.untied_pair(design), functools.partial(untied_law, design)
        return
    yield _by_states(WILCOXON, design)
    if design.k == 2:
        yield costs.tied_pair(design), functools.partial(tied_law, design)
    elif design.ties is None:
        yield costs.by_boxes(design), functools.partial(boxes.law, design.sizes)


def _ways_of_b(design: Groups) -> Iterator[tuple[Cost, Count]]:
    yield _by_states(BWS, design)
    if design.k == 3:
        yield costs.by_meeting(design), functools.partial(meeting.law, design)


_COUNTINGS = {"w": _Counting(_ways_of_w, boxed_groups=3), "b": _Counting(_ways_of_b)}


def _counting(statistic: str) -> _Counting:
    if statistic not in _COUNTINGS:
        raise ValueError(f"the pairwise statistics are w and b, not {statistic!r}")
    return _COUNTINGS[statistic]


def untied_law(design: Groups, progress: Progress) -> Law:
    """Each tail is one division of whole numbers, and so is rounded once."""
    n, m = design.sizes
    counts = gaussian_binomial.whole_lower_half(n, m, progress)
    above = 2 * np.cumsum(counts)
    if n * m % 2 == 0:
        above[-1] -= counts[-1]
    values = absolute_w(np.arange(n * m % 2, n * m + 1.0, 2), n, m, rank_spread(n + m))
    return Law(values, (above[::-1] / above[-1]).astype(float))


def tied_law(design: Groups, progress: Progress) -> Law:
    """The distribution given the ties of `design`."""
    (n, m), of_u = design.sizes, mann_whitney.law(design, 2, progress)
    spread = rank_spread(n + m, design.ties)
    return Law(absolute_w(2 * of_u.values - n * m, n, m, spread), of_u.tails)
