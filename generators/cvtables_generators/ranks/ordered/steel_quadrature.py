"""Steel's statistic without ties, by an exact integral over the control's values.

Take the data to be uniform. Given the gaps between the control's values, the treatments are
independent, and each observation adds g to its U with the probability of the g-th gap. So the
chance of any outcome is a polynomial in the gaps, whose degree is the number of treated
observations. Gauss-Jacobi rules integrate it without error, and all their weights are positive.
This suits a small control with any number of treatments.
"""

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.ordered.frequencies import law_cost
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress

_MOST_NODES = 40
"""Longer rules have weights too inaccurate for tails that are right to 1e-13."""

_MOST_CONTROLS = 12
_BATCH = 1024

_SECONDS_PER_CALL = 1.5e-6
_SECONDS_PER_TERM = 6e-10
_SECONDS_PER_RULE = 3e-4


def frequencies(sizes: tuple[int, ...], places: list[Integers], progress: Progress) -> Floats:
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


def cost(sizes: tuple[int, ...]) -> Cost:
    """The estimated cost of `frequencies`."""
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
