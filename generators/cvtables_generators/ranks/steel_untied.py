"""Two exact counts of Steel's statistic without ties.

*Joint counts* suit a few treatments of any size. Observations are placed in rank order, and a
treatment's U grows by the number of controls that are already placed. For each vector of the
treatments' counts, an array with one axis a treatment holds the frequencies of their U so far.

*Quadrature* suits a small control with any number of treatments. Take the data to be uniform. Given
the gaps between the control's values, the treatments are independent, and each observation adds g
to its U with the probability of the g-th gap. So the chance of any outcome is a polynomial in the
gaps, whose degree is the number of treated observations. Gauss-Jacobi rules integrate it without
error, and all their weights are positive.
"""

import functools
import itertools
import math
from collections import Counter

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.engines.combinatorics import log_multinomial
from cvtables_generators.ranks.engines.frequencies import law_cost
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages

CountVector = tuple[int, ...]

_MOST_TREATMENTS = 12
_MOST_PAIRS = 10**6
_MOST_LOG_ORDERS = 700
"""The frequencies are not rescaled, so the number of orders must fit a float."""

_SECONDS_PER_ADDITION = 4e-6
_SECONDS_PER_JOINT_TERM = 1.5e-9
_SECONDS_PER_OUTCOME = 6e-9


_MOST_NODES = 40
"""Longer rules have weights too inaccurate for tails that are right to 1e-13."""
_MOST_CONTROLS = 12
_BATCH = 1024
_SECONDS_PER_CALL = 1.5e-6
_SECONDS_PER_TERM = 6e-10
_SECONDS_PER_RULE = 3e-4


def by_joint_counts(sizes: tuple[int, ...], places: list[Integers], progress: Progress) -> Floats:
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


def joint_cost(sizes: tuple[int, ...]) -> Cost:
    """The estimated cost of `by_joint_counts`."""
    control, treatments = sizes[0], sizes[1:]
    if len(treatments) > _MOST_TREATMENTS or control * max(treatments) > _MOST_PAIRS:
        return IMPOSSIBLE
    if log_multinomial(*sizes) > _MOST_LOG_ORDERS:
        return IMPOSSIBLE
    cells = np.ones(control)
    for size, number in Counter(treatments).items():
        # Over the sorted vectors of `number` counts, the sum of the products of the widths.
        sums = np.ones((size + 1, control))
        for _ in range(number):
            sums = (sums * (np.outer(np.arange(size + 1), np.arange(control)) + 1)).cumsum(axis=0)
        cells *= sums[-1]
    arrays, outcomes = cells[0], math.prod(control * size + 1.0 for size in treatments)
    additions = (
        _SECONDS_PER_ADDITION * arrays * (control + 1) + _SECONDS_PER_JOINT_TERM * cells.sum()
    )
    seconds = (len(treatments) + 1) * additions + _SECONDS_PER_OUTCOME * outcomes
    return law_cost(
        seconds, control * sum(treatments), 8 * (1.1 * cells[-1] + outcomes) + 400 * arrays
    )


def _descending_counts(treatments: CountVector) -> list[CountVector]:
    """The count vectors that never rise within a size, each after all that lead to it."""
    alike = [
        list(itertools.combinations_with_replacement(range(size, -1, -1), number))
        for size, number in Counter(treatments).items()
    ]
    return sorted(tuple(itertools.chain(*parts)) for parts in itertools.product(*alike))


def _next_array(
    joint: dict[CountVector, Floats], counts: CountVector, treatments: CountVector, placed: int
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


def _orders(counts: CountVector) -> float:
    return float(math.factorial(sum(counts)) // math.prod(map(math.factorial, counts)))


def _relabellings(counts: CountVector, treatments: CountVector) -> int:
    """How many count vectors sort to this one."""
    whole, fixed = Counter(treatments), Counter(zip(treatments, counts, strict=True))
    return math.prod(map(math.factorial, whole.values())) // math.prod(
        map(math.factorial, fixed.values())
    )


def by_quadrature(sizes: tuple[int, ...], places: list[Integers], progress: Progress) -> Floats:
    """The frequencies of the largest of `places[j][U[j]]` over the treatments j.

    `sizes` starts with the control's.
    """
    from scipy.special import roots_jacobi

    control, treatments = sizes[0], sizes[1:]
    nodes = _nodes(sizes)
    # Each gap takes a Beta(1, later) share of what is left, where `later` gaps follow it.
    rules = [roots_jacobi(nodes, later - 1, 0) for later in range(control, 0, -1)]
    total = np.zeros(max(int(each.max()) for each in places) + 1)
    points = nodes**control
    for first in range(0, points, _BATCH):
        chosen = np.unravel_index(np.arange(first, min(first + _BATCH, points)), (nodes,) * control)
        gaps, left, weights = [], np.ones(len(chosen[0])), np.ones(len(chosen[0]))
        for (roots, rule_weights), index in zip(rules, chosen, strict=True):
            gaps.append(left * (1 + roots[index]) / 2)
            left, weights = left * (1 - roots[index]) / 2, weights * rule_weights[index]
        chances = _chances_of_u([*gaps, left], max(treatments))
        each = {
            size: _by_place(chances[size], own, len(total))
            for size, own in dict(zip(treatments, places, strict=True)).items()
        }
        total += _chances_of_largest([each[size] for size in treatments]) @ weights
        progress(first / points)
    return total


def quadrature_cost(sizes: tuple[int, ...]) -> Cost:
    """The estimated cost of `by_quadrature`."""
    control, treatments = sizes[0], sizes[1:]
    if _nodes(sizes) > _MOST_NODES or control > _MOST_CONTROLS:
        return IMPOSSIBLE
    longest, values = max(treatments), sum(control * size + 1 for size in set(treatments))
    calls = 2 * (control + 1) * longest + 2 * values * len(set(treatments)) + 6 * len(treatments)
    terms = (control + 1) * control * longest**2 + values * (6 * len(treatments) + 4)
    batches = -(-(_nodes(sizes) ** control) // _BATCH)
    seconds = batches * (_SECONDS_PER_CALL * calls + _SECONDS_PER_TERM * _BATCH * terms)
    return law_cost(seconds + _SECONDS_PER_RULE * control, values, 8 * _BATCH * terms)


def _nodes(sizes: tuple[int, ...]) -> int:
    """A rule of r nodes is exact up to the degree 2 r - 1."""
    return sum(sizes[1:]) // 2 + 1


def _chances_of_u(gaps: list[Floats], longest: int) -> list[Floats]:
    """For treatments of 0 to `longest` observations, the chances of U by [U, point]."""
    chances = [np.ones((1, len(gaps[0])))]
    for _ in range(longest):
        grown = np.zeros((len(chances[-1]) + len(gaps) - 1, len(gaps[0])))
        for controls_below, gap in enumerate(gaps):
            grown[controls_below:][: len(chances[-1])] += gap * chances[-1]
        chances.append(grown)
    return chances


def _by_place(chances: Floats, places: Integers, length: int) -> tuple[Floats, Floats]:
    """One treatment's chances of being at each place, and of being below it."""
    at, below = np.zeros((2, length, chances.shape[1]))
    for place, row in zip(places.tolist(), chances, strict=True):
        at[place] += row
    for place in range(1, length):
        np.add(below[place - 1], at[place - 1], out=below[place])
    return at, below


def _chances_of_largest(treatments: list[tuple[Floats, Floats]]) -> Floats:
    """The chances of the largest of independent places, without a subtraction."""
    at, below = treatments[0]
    for own_at, own_below in treatments[1:]:
        at, below = at * (own_at + own_below) + below * own_at, below * own_below
    return at
