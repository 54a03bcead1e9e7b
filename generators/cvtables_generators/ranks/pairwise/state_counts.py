"""Estimates how many states the recurrences will hold, from a sample of their points.

The estimates decide whether a design can be counted, and by which method. The states at a point
cannot outnumber the paths that lead to it, nor the combinations of keys that its pairs can have. A
pair is *settled* once its statistic is known, and *open* until then (see `states`).

Every count here is given as its natural logarithm, unless its name says otherwise.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.pairwise import lattice

_SAMPLED_PAIRS = 3000  # points times pairs: about a millisecond of work
_LEAST_SAMPLE = 384
_SAMPLED_CUTS = 14  # spread over the runs, and as many again at the end, where states peak
_FEW_RUNS = 12
_UNTIED = 1e7  # the effective number of runs that stands for infinity


# The sums of B's terms coincide often for untied equal groups, whose denominators are small:
# around 15 a group, the distinct sums are near this power of the paths.
_EQUAL_GROUPS_POWER = 0.85

# Even the bounds are estimates. Counts of random designs stay within these factors of each.
_PATHS_MARGIN = math.log(2.2)
_KEYS_MARGIN = math.log(4)
_LIKELY_MARGIN = math.log(6)


class Merging(NamedTuple):
    """Constants that say how far the states fall short of their bounds, fitted on random designs.

    The open pairs attain the number of their possible combinations raised to the power `keys`. The
    log of the number of distinct maxima among settled pairs is `maxima` less than that of their
    keys. The other two constants are the softness of two smoothed minima (see `_lesser`).
    """

    keys: float
    maxima: float
    open_softness: float
    softness: float


@dataclass(frozen=True)
class PointSample:
    """A sample of the points of a recurrence, in a few of its layers.

    Point p comes after the first `cuts[layer[p]]` runs, and stands for `represents[p]` sorted
    points.
    """

    sizes: Integers
    runs: Integers
    cuts: Integers
    layer: Integers
    points: Integers
    represents: Floats

    def so_far(self, per_run: ArrayLike) -> Floats:
        """At each point, as a column, the sum of `per_run` over the runs before it."""
        return np.append(0.0, np.cumsum(per_run))[self.cuts[self.layer], None]

    def by_layer(self, amounts: Floats) -> Floats:
        """The sum of `amounts` over all the points of each layer, sampled or not."""
        sums = np.bincount(self.layer, self.represents * amounts, self.cuts.size)
        return np.interp(np.arange(self.runs.size + 1), self.cuts, sums)

    def from_above(self) -> "PointSample":
        """The same points, as they are reached from the largest value downward."""
        cuts, points = self.runs.size - self.cuts, self.sizes - self.points
        return replace(self, runs=self.runs[::-1], cuts=cuts, points=points)

    @cached_property
    def untied(self) -> Floats:
        """At each point, as a column, the share of the observations so far that are not tied."""
        return self.so_far(self.runs == 1) / np.maximum(self.so_far(self.runs), 1)

    @cached_property
    def pairs(self) -> tuple[Integers, Integers]:
        groups = np.arange(self.sizes.size)
        first, second = np.nonzero(groups[:, None] < groups)
        return first, second


def all_cuts(runs: int) -> Integers:
    spread = np.arange(_SAMPLED_CUTS) * max(runs - _SAMPLED_CUTS, 0) // _SAMPLED_CUTS
    return np.array(sorted({*spread.tolist(), *range(max(runs - _SAMPLED_CUTS, 0), runs + 1)}))


def sample(sizes: Integers, runs: Integers, cuts: Integers, linked: list[bool]) -> PointSample:
    """Points at the `cuts`, with no `linked` group fuller than the one before it."""
    totals = np.append(0, np.cumsum(runs))[cuts]
    size = max(_LEAST_SAMPLE, _SAMPLED_PAIRS // math.comb(sizes.size, 2))
    room, links = np.tile(sizes, (cuts.size, 1)), np.tile(linked, (cuts.size, 1))
    layer, points, _, represents = lattice.splits(room, totals, links, size)
    return PointSample(sizes, runs, cuts, layer, points, represents)


def tables(at: PointSample, margins: list[Floats] | list[Integers]) -> Floats:
    """The number of contingency tables of groups by runs with these `margins` for the groups.

    Each table is one path to a point. This is the estimate by effective columns of Jerdee, Kirkley
    and Newman, which is exact when there are no ties, and when there is only one run.
    """
    k, runs = len(margins), at.runs.astype(float)
    seen = at.so_far(runs)
    columns = _effective_columns(k, seen, at.so_far(runs**2))
    shared = sum(
        (_multisets(columns, margin) for margin in margins), -_multisets(k * columns, seen)
    )
    return np.maximum(at.so_far(_multisets(k, runs)) + shared, 0)


def paths(at: PointSample) -> Floats:
    """The number of paths to each point.

    With a few long runs and very unequal groups, `tables` is too small. The same estimate with rows
    and columns exchanged is not, so the larger of the two is then used.
    """
    direct = tables(at, _columns(at.points))[:, 0]
    if at.runs.size > _FEW_RUNS:
        return direct
    passed = at.cuts[at.layer, None]
    rows, seen = np.maximum(passed, 1), at.so_far(at.runs)
    columns = _effective_columns(rows, seen, (at.points**2.0).sum(axis=1, keepdims=True))
    by_run = _multisets(columns, at.runs * (np.arange(at.runs.size) < passed)).sum(axis=1)
    by_group = _multisets(rows, at.points).sum(axis=1)
    transposed = by_run + by_group - _multisets(rows * columns, seen)[:, 0]
    heavy = at.untied[:, 0] == 0
    return np.where(heavy, np.maximum(direct, transposed), direct)


def own_paths(at: PointSample, margins: list[Integers]) -> Floats:
    """The number of paths that differ when only the groups in `margins` are looked at.

    An untied observation of another group makes no difference to them, but a run of ties may.
    """
    seen, own = at.so_far(at.runs), np.sum(margins, axis=0)
    insertions = log_factorial(seen) - log_factorial(own) - log_factorial(seen - own)
    with_others = tables(at, [*margins, (seen - own).astype(np.int64)])
    return np.maximum(with_others - at.untied**2 * insertions, 0)


def pair_paths(at: PointSample) -> Floats:
    margins = [at.points[:, groups] for groups in at.pairs]
    return tables(at, margins) if at.sizes.size == 2 else own_paths(at, margins)


def distinct_b_keys(at: PointSample) -> Floats:
    """The distinct keys of each pair's B."""
    g, h = at.pairs
    equal = at.sizes[g] == at.sizes[h]
    return np.asarray(pair_paths(at) * (1 - (1 - _EQUAL_GROUPS_POWER) * at.untied * equal))


def distinct_w_keys(at: PointSample) -> Floats:
    """The distinct keys of each pair's W."""
    reached, (g, h), runs = pair_paths(at), at.pairs, at.runs.astype(float)
    halves = 1 + (at.so_far(runs > 1) > 0)
    keys = np.log1p(halves * at.points[:, g] * at.points[:, h])
    if at.sizes.size > 2:  # among few ties, the tie term follows the other keys closely
        tie_terms = np.minimum(np.log1p(at.so_far(runs**3 - runs) / 6), at.so_far(np.log(runs)))
        keys += tie_terms * (1 - 0.75 * at.untied)
    return np.minimum(reached, keys)


def states(at: PointSample, keys: Floats, fit: Merging) -> tuple[Floats, Floats]:
    """The likely states at each point, and the most that there can be, given each pair's `keys`."""
    g, h = at.pairs
    full = at.points == at.sizes
    done = full & (at.so_far(at.runs > 1) == np.count_nonzero(at.runs > 1))
    settled = (full[:, g] & full[:, h]) | done[:, g] | done[:, h]
    open_keys, maxima = keys * ~settled, (keys * settled).max(axis=1)
    orders, unordered = _equal_orders(at), _unordered(at)
    reached = paths(at) - np.maximum(orders.sum(axis=1) - unordered, 0)
    open_paths = own_paths(at, _columns(at.points * ~done))[:, 0]
    open_paths -= np.maximum((orders * ~done).sum(axis=1) - unordered, 0)
    open_paths = np.where(done.any(axis=1), open_paths, reached)
    combinations, widest = open_keys.sum(axis=1), open_keys.max(axis=1)
    bound = np.minimum(open_paths, combinations).clip(0) + maxima
    softer = (1 + 3 * at.untied[:, 0]) / 4  # paths through long runs seldom merge
    likely = _lesser(open_paths, fit.keys * combinations, fit.open_softness * softer).clip(0)
    likely = _lesser(reached, likely + (maxima - fit.maxima).clip(0), fit.softness * softer)
    likely = np.maximum(
        likely, np.maximum(widest, maxima - 1).clip(None, np.minimum(reached, bound))
    )
    most = np.minimum(reached.clip(0) + _PATHS_MARGIN, bound + _KEYS_MARGIN)
    return likely.clip(0), np.minimum(most, likely.clip(0) + _LIKELY_MARGIN)


def moves(at: PointSample) -> Floats:
    """The ways to share the next run at each point."""
    room, run = at.sizes - at.points, np.append(at.runs, 0)[at.cuts[at.layer]]
    left, takers = room.sum(axis=1), (room > 0).sum(axis=1)
    lesser = np.minimum(run, left - run)
    choices = np.minimum(room, lesser[:, None]) + 1.0
    variance = np.maximum((choices**2 - 1).sum(axis=1) / 12, 1 / (2 * math.pi))
    normal = np.log(choices).sum(axis=1) - np.log(2 * math.pi * variance) / 2
    every = ways = np.minimum(_multisets(np.maximum(takers, 1), lesser), normal)
    for size, count in Counter(at.sizes.tolist()).items():
        if count > 1:  # it does not matter which of the empty equal groups the run enters
            empty = (at.points[:, at.sizes == size] == 0).sum(axis=1)
            missed = empty * (1 - run / np.maximum(left, 1)) ** size
            ways = ways - (_multisets(missed + 1, empty - missed)).clip(0)
            takers -= (empty - 1).clip(0)
    return np.asarray(np.maximum(ways, np.minimum(every, np.log(np.maximum(takers, 1)))))


def _effective_columns(rows: Integers | int, total: Floats, squares: Floats) -> Floats:
    """The effective number of columns, from the total of the column sums and of their squares."""
    columns = (total**2 - total + (total**2 - squares) / rows) / np.maximum(squares - total, 1)
    return np.where(squares > total, columns, _UNTIED)


def _multisets(kinds: Floats | Integers | int, size: Floats | Integers) -> Floats:
    return np.asarray(
        log_factorial(kinds + size - 1) - log_factorial(kinds - 1) - log_factorial(size)
    )


def _columns(points: Integers) -> list[Integers]:
    return list(points.T[:, :, None])


def _lesser(first: Floats, second: Floats, softness: Floats) -> Floats:
    """A smoothed minimum, which is below both arguments where they are close."""
    return np.asarray(-softness * np.logaddexp(-first / softness, -second / softness))


def _equal_orders(at: PointSample) -> Floats:
    """Each group's factor in the number of orders of groups with the same size and count."""
    places = np.ones(at.points.shape)
    for g in np.flatnonzero(np.diff(at.sizes) == 0):
        places[:, g + 1] += places[:, g] * (at.points[:, g] == at.points[:, g + 1])
    return np.log(places) * (at.points > 0)


def _unordered(at: PointSample) -> Floats:
    """The orders that sorting does not merge: of equal groups that first appear in one run."""
    per_run, observations = np.zeros(at.runs.size), at.runs.sum()
    left = 1 - np.append(0, np.cumsum(at.runs)) / observations
    for size, count in Counter(at.sizes.tolist()).items():
        if count > 1:
            alike = (at.runs > 1) / np.sqrt(1 + 4 * (size - 1) * at.runs / observations)
            per_run += log_factorial(-count * np.diff(left**size) * alike).clip(0)
    return at.so_far(per_run)[:, 0]


def log_factorial(x: ArrayLike) -> Floats:
    """log(x!) to about 0.002, by Stirling's formula: enough to scale counts and estimate work."""
    z = np.asarray(x) + 1.0
    return np.asarray((z - 0.5) * np.log(z) - z + math.log(2 * math.pi) / 2 + 1 / (12 * z))
