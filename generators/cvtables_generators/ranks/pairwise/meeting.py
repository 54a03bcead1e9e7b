"""The null distribution of the largest B for three groups, by meeting in the middle.

A pair's key is the sum of a part from the lower half of the ranks and a part from the upper half.
So the two halves are counted separately, and then combined without listing every combination.

Each pair in turn is taken to be the holder: the pair whose B is the largest. Fix its key in each
half, which fixes the maximum. The other two pairs' keys (x, y) form a cloud of points in each half.
The arrangements in which neither exceeds the maximum are the pairs of points, one from each cloud,
whose sums in x and in y are within limits. A Fenwick tree counts those quickly. An arrangement in
which j pairs share the maximum is found j times, so it counts 1 / j each time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import inner, kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law, law_from_counts, merge_equal_values
from cvtables_generators.ranks.pairwise import states
from cvtables_generators.ranks.pairwise.keys import KEY_LIMIT, b_keys, bws_value
from cvtables_generators.work import Progress, stages

PAIRS = ((0, 1), (0, 2), (1, 2))
_POINTS_AT_ONCE = 10**7  # about a quarter of a second
_THRESHOLD_WORK = 20  # finding the limits in x and y takes as long as so many points
_SIXTHS = 6  # counts are kept in sixths, so that 1 / j is a whole number


class _Clouds(NamedTuple):
    """One half's states at a point, as a cloud of (x, y) for each key of the holding pair.

    Cloud c has the key `held[c]` and lies from `starts[c]` to `starts[c + 1]`, ascending in `x`.
    `sorted_y` holds each cloud's y in ascending order, and `rank` a point's place in that.
    """

    held: Integers
    starts: Integers
    x: Integers
    sorted_y: Integers
    rank: Integers
    counts: Floats


def middle(runs: Integers) -> int:
    """The number of runs in the lower half."""
    return int(np.abs(2 * np.append(0, np.cumsum(runs)) - runs.sum()).argmin())


def holders(sizes: tuple[int, ...]) -> list[tuple[int, int]]:
    """One pair of each shape, as its index in `PAIRS`, and the number of pairs of that shape."""
    shapes = [(sizes[g], sizes[h]) for g, h in PAIRS]
    return [(shapes.index(shape), shapes.count(shape)) for shape in sorted(set(shapes))]


def copies(sizes: tuple[int, ...], holder: int, points: Integers) -> Integers:
    """The weight of each point, given that the holder's two groups may be interchangeable.

    If their sizes are equal, a point has the weight 2 and its mirror image 0. Otherwise it is 1.
    """
    g, h = PAIRS[holder]
    return np.asarray(1 + np.sign(points[:, g] - points[:, h]) * (sizes[g] == sizes[h]))


def law(design: Groups, progress: Progress) -> Law:
    keys, runs = b_keys(design), design.run_lengths().tolist()
    cut = middle(np.array(runs))
    waiting, meeting = stages(progress, (0, 1))  # the halves take next to none of the time
    lower = states.half(keys, runs[:cut], False, waiting)
    upper = states.half(keys, runs[cut:][::-1], True, waiting)
    tasks = [
        (holder, point, alike * int(times))
        for holder, alike in holders(design.sizes)
        for point, times in enumerate(copies(design.sizes, holder, lower.points))
        if times
    ]
    # The points of the halves are complementary, and so they are listed in opposite orders.
    lengths = np.diff(lower.starts) + np.diff(upper.starts)[::-1]
    parts = stages(meeting, (lengths[point] for _, point, _ in tasks))
    found = []
    for (holder, point, times), within in zip(tasks, parts, strict=True):
        below = _clouds(lower, point, holder)
        above = _clouds(upper, len(upper.points) - 1 - point, holder)
        found += [(v, times * c) for v, c in _meet(below, above, keys.scales, holder, within)]
    del lower, upper, below, above
    values, sixths = merge_equal_values(*map(np.concatenate, zip(*found, strict=True)))
    del found
    return law_from_counts(values, sixths / _SIXTHS)


def _clouds(layer: states.Layer, point: int, holder: int) -> _Clouds:
    own = slice(*layer.starts[point : point + 2])
    held, x, y = (layer.rows[own, pair] for pair in _roles(holder))
    by_x = np.lexsort((x, held))
    held, x, y = held[by_x], x[by_x], y[by_x]
    by_y = np.lexsort((y, held))
    starts = np.flatnonzero(np.diff(held, prepend=-1, append=-1))
    rank = np.empty_like(by_y)
    rank[by_y] = np.arange(held.size) - np.repeat(starts[:-1], np.diff(starts))
    counts = np.ldexp(layer.counts[own][by_x], int(layer.exponents[point]))
    return _Clouds(held[starts[:-1]], starts, x, y[by_y], rank, counts)


def _roles(holder: int) -> list[int]:
    return [holder, *(pair for pair in range(len(PAIRS)) if pair != holder)]


def _meet(
    below: _Clouds, above: _Clouds, scales: Floats, holder: int, within: Progress
) -> Iterator[tuple[Floats, Floats]]:
    """The maxima that the holder attains on paths through one point, and their counts in sixths."""
    groups = np.array([PAIRS[pair] for pair in _roles(holder)], np.int64)
    longest = int(max(np.diff(below.starts).max(), np.diff(above.starts).max()))
    tree, y_counts = np.empty(longest + 1), np.empty((2, longest), np.int64)
    meetings = below.held.size * above.held.size
    work = below.x.size / below.held.size + above.x.size / above.held.size + _THRESHOLD_WORK
    batch = 1 + int(_POINTS_AT_ONCE / work)
    for first in range(0, meetings, batch):
        values, sixths = np.empty((2, min(batch, meetings - first)))
        _count(below, above, scales, groups, first, tree, y_counts, values, sixths)
        within((first + values.size) / meetings)
        yield merge_equal_values(values, sixths)


@kernel
def _count(
    below: _Clouds,
    above: _Clouds,
    scales: Floats,
    groups: Integers,
    first: int,
    tree: Floats,
    y_counts: Integers,
    values: Floats,
    sixths: Floats,
) -> None:
    """Fill `values` and `sixths` for the meetings of two clouds, from the `first` on.

    The upper cloud is swept downward in x, while a Fenwick tree over y takes in the points of the
    lower cloud that leave x under its limit. Those that put x on the limit are counted one by one.
    """
    for place in range(values.size):
        low, high = divmod(first + place, above.held.size)
        value = bws_value(below.held[low] + above.held[high], scales, groups[0, 0], groups[0, 1])
        x_under, x_over = _limits(value, scales, groups[1, 0], groups[1, 1])
        y_under, y_over = _limits(value, scales, groups[2, 0], groups[2, 1])
        start, stop = below.starts[low], below.starts[low + 1]
        bottom, top = above.starts[high], above.starts[high + 1]
        under = start
        for point in range(top - 1, bottom - 1, -1):
            y = above.sorted_y[point]
            while under < stop and below.sorted_y[under] + y < y_under:
                under += 1
            over = under
            while over < stop and below.sorted_y[over] + y < y_over:
                over += 1
            y_counts[0, point - bottom], y_counts[1, point - bottom] = under - start, over - start
        useful, taken, total = y_counts[1, 0], start, 0.0
        for node in range(useful + 1):
            tree[node] = 0.0
        for point in range(top - 1, bottom - 1, -1):
            x, under, over = (
                above.x[point],
                y_counts[0, above.rank[point]],
                y_counts[1, above.rank[point]],
            )
            while taken < stop and below.x[taken] + x < x_under:
                node = below.rank[taken] + 1
                while node <= useful:
                    tree[node] += below.counts[taken]
                    node += node & -node
                taken += 1
            alone = _prefix(tree, under)
            ways = 3 * (alone + (_prefix(tree, over) if over > under else alone))
            equal = taken
            while equal < stop and below.x[equal] + x < x_over:
                rank = below.rank[equal]
                ways += below.counts[equal] * (3 if rank < under else 2 if rank < over else 0)
                equal += 1
            total += ways * above.counts[point]
        values[place], sixths[place] = value, total


@inner
def _prefix(tree: Floats, node: int) -> float:
    total = 0.0
    while node > 0:
        total += tree[node]
        node &= node - 1
    return total


@inner
def _limits(value: float, scales: Floats, g: int, h: int) -> tuple[int, int]:
    """The least key of groups g and h with B >= `value`, and the least with B > `value`."""
    under, over, stride = -1, -1, KEY_LIMIT // 2
    while stride:
        under += stride * (bws_value(under + stride, scales, g, h) < value)
        over += stride * (bws_value(over + stride, scales, g, h) <= value)
        stride //= 2
    return under + 1, over + 1
