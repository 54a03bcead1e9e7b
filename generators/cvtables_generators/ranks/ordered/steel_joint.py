"""Steel's statistic without ties, from the joint frequencies of the treatments' U.

Observations are placed in rank order, and a treatment's U grows by the number of controls that
are already placed. For each vector of the treatments' counts, an array with one axis a treatment
holds the frequencies of their U so far. This suits a few treatments of any size.
"""

import functools
import itertools
import math
from collections import Counter

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.ordered.frequencies import law_cost
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages

Counts = tuple[int, ...]

_MOST_TREATMENTS = 12
_MOST_PAIRS = 10**6
_MOST_LOG_ORDERS = 700
"""The frequencies are not rescaled, so the number of orders must fit a float."""

_SECONDS_PER_ADDITION = 4e-6
_SECONDS_PER_TERM = 1.5e-9
_SECONDS_PER_OUTCOME = 6e-9


def frequencies(sizes: tuple[int, ...], places: list[Integers], progress: Progress) -> Floats:
    """The frequencies of the largest of `places[j][U[j]]` over the treatments j.

    `sizes` starts with the control's, and lists treatments of equal size side by side.
    """
    control, treatments = sizes[0], sizes[1:]
    vectors = _descending_counts(treatments)
    joint = {counts: np.full((1,) * len(counts), _orders(counts)) for counts in vectors}
    levels = range(1, control)
    parts = stages(progress, (placed ** len(treatments) for placed in levels))
    for placed, part in zip(levels, parts, strict=True):
        for done, counts in enumerate(vectors):
            joint[counts] = _next_array(joint, counts, treatments, placed)
            part(done / len(vectors))
    # Whatever is left lies above the last control, in any order.
    final = np.zeros([control * size + 1 for size in treatments])
    for counts in vectors:
        left = tuple(size - count for size, count in zip(treatments, counts, strict=True))
        array = joint.pop(counts)
        array *= _orders(left) * _relabellings(counts, treatments)
        final[
            tuple(
                slice(control * n, control * n + width)
                for n, width in zip(left, array.shape, strict=True)
            )
        ] += array
    total = np.zeros(max(int(each.max()) for each in places) + 1)
    others = functools.reduce(np.maximum.outer, places[1:])
    for place, slab in zip(places[0], final, strict=True):
        total += np.bincount(np.maximum(others, place).ravel(), slab.ravel(), len(total))
    return total


def cost(sizes: tuple[int, ...]) -> Cost:
    """The estimated cost of `frequencies`."""
    control, treatments = sizes[0], sizes[1:]
    if len(treatments) > _MOST_TREATMENTS or control * max(treatments) > _MOST_PAIRS:
        return IMPOSSIBLE
    if math.lgamma(sum(sizes) + 1) - sum(math.lgamma(n + 1) for n in sizes) > _MOST_LOG_ORDERS:
        return IMPOSSIBLE
    cells = np.ones(control)
    for size, number in Counter(treatments).items():
        # Over the sorted vectors of `number` counts, the sum of the products of the widths.
        sums = np.ones((size + 1, control))
        for _ in range(number):
            sums = (sums * (np.outer(np.arange(size + 1), np.arange(control)) + 1)).cumsum(axis=0)
        cells *= sums[-1]
    arrays, outcomes = cells[0], math.prod(control * size + 1.0 for size in treatments)
    additions = _SECONDS_PER_ADDITION * arrays * (control + 1) + _SECONDS_PER_TERM * cells.sum()
    seconds = (len(treatments) + 1) * additions + _SECONDS_PER_OUTCOME * outcomes
    return law_cost(
        seconds, control * sum(treatments), 8 * (1.1 * cells[-1] + outcomes) + 400 * arrays
    )


def _descending_counts(treatments: Counts) -> list[Counts]:
    """The count vectors that never rise within a size, each after all that lead to it."""
    alike = [
        list(itertools.combinations_with_replacement(range(size, -1, -1), number))
        for size, number in Counter(treatments).items()
    ]
    return sorted(tuple(itertools.chain(*parts)) for parts in itertools.product(*alike))


def _next_array(
    joint: dict[Counts, Floats], counts: Counts, treatments: Counts, placed: int
) -> Floats:
    """The frequencies with `placed` controls: the last observation was a control or a treatment."""
    array = np.zeros([count * placed + 1 for count in counts])
    array[tuple(map(slice, joint[counts].shape))] = joint[counts]
    labels = list(zip(treatments, counts, strict=True))
    for axis, label in enumerate(labels):
        if counts[axis]:
            # Only sorted vectors are kept, so lower the last of the treatments that are alike.
            last = labels.index(label) + labels.count(label) - 1
            fewer = (*counts[:last], counts[last] - 1, *counts[last + 1 :])
            window = array[(slice(None),) * axis + (slice(placed, None),)]
            window += joint[fewer].swapaxes(axis, last)
    return array


def _orders(counts: Counts) -> float:
    return float(math.factorial(sum(counts)) // math.prod(map(math.factorial, counts)))


def _relabellings(counts: Counts, treatments: Counts) -> int:
    """How many count vectors sort to this one."""
    whole, fixed = Counter(treatments), Counter(zip(treatments, counts, strict=True))
    return math.prod(map(math.factorial, whole.values())) // math.prod(
        map(math.factorial, fixed.values())
    )
