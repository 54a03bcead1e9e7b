"""The greatest attainable value of each statistic, where a formula or a short search gives it.

Random draws can show that no outcome is rare enough to reject only if they include this value.
"""

import functools
import itertools
import math
from collections import Counter

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Design, Groups
from cvtables_generators.ranks.pairwise.bws import standardized
from cvtables_generators.ranks.pairwise.bws import statistic as bws_statistic
from cvtables_generators.ranks.permutation import rank_sums
from cvtables_generators.ranks.permutation.bws_weights import weight

# These limits keep a search to about a second. In larger designs, random draws almost never
# include the greatest value anyway.
_MOST_ORDERED_GROUPS = 8
_MOST_SPLITS = 300_000
_MOST_STEPS = 20_000
_CELLS_PER_STEP = 2000


def largest_quadratic(design: Design) -> float | None:
    return _largest_of_sums(rank_sums.QUADRATIC_ROW, design)


def largest_range(design: Design) -> float | None:
    return _largest_of_sums(rank_sums.RANGE_ROW, design)


def _running_sums(design: Design) -> Integers:
    """The sums of the least scores, over all the blocks."""
    return np.append(0, np.cumsum(rank_sums.scores_of(design).sum(axis=0, dtype=np.int64)))


def _largest_of_sums(row: int, design: Design) -> float | None:
    """The greatest value of a statistic of the rank sums.

    These statistics are convex in the sums, so they are greatest where no two groups overlap.
    """
    sizes, running = rank_sums.group_sizes(design), _running_sums(design)
    scales = rank_sums.scales_of(sizes, rank_sums.scores_of(design))
    orders = np.arange(design.k)[None, :]
    # Without ties every order of the groups leaves the same sum of squares within them.
    if design.ties is not None and len(design.ties) > 1 and len(scales.distinct) > 1:
        if design.k > _MOST_ORDERED_GROUPS:
            return None
        orders = np.array(list(itertools.permutations(range(design.k))))
    tops = np.take_along_axis(np.cumsum(sizes[orders], axis=1), np.argsort(orders), axis=1)
    sums = running[tops] - running[tops - sizes]
    return float(rank_sums.statistics_of(sums.T, scales)[row].max())


def largest_d(design: Groups) -> float:
    """D is greatest when one group has the greatest scores, and another has the least."""
    sizes, running = rank_sums.group_sizes(design), _running_sums(design)
    n, m = sizes[:, None].astype(float), sizes[None, :]
    gaps = m * -running[-1 - sizes][:, None] - n * running[sizes]
    np.fill_diagonal(gaps, 0)
    return math.sqrt((gaps * gaps / (4 * n * m * (n + m))).max())


def _pairs_of_sizes(sizes: tuple[int, ...]) -> list[tuple[int, int]]:
    counts = Counter(sizes)
    return [(n, m) for n in counts for m in counts if n < m or (n == m and counts[n] > 1)]


def largest_w(design: Groups) -> float | None:
    n, m = design.sizes[-2:]
    if design.ties is None:
        return math.sqrt(6 * n * m / (n + m + 1))
    if len(design.ties) == 1:
        return 0.0
    # W^2 is 2 (n + m - 1) times a squared correlation, which is 1 if each group fits in one run.
    second, first = sorted(design.ties)[-2:]
    if n <= second and m <= first:
        return math.sqrt(2 * (n + m - 1))
    pairs = {(n, m) for pair in _pairs_of_sizes(design.sizes) for n, m in (pair, pair[::-1])}
    splits = sum((min(run, m) + 1) ** 2 + len(design.ties) for run in design.ties)
    if splits * len(pairs) > _MOST_SPLITS:
        return None
    return math.sqrt(max(_separated_w(design.ties, n, m) for n, m in pairs))


def _separated_w(ties: tuple[int, ...], n: int, m: int) -> float:
    """The greatest W^2 of a group of n that lies below one of m.

    The two share one run at most. On each side of it the variance is least where the longest
    runs are filled first.
    """
    both, greatest = n + m, 0.0
    for place, run in enumerate(ties):
        below, above = ties[:place], ties[place + 1 :]
        lower = {a: _cubes(below, n - a) for a in range(max(n - sum(below), 0), min(n, run) + 1)}
        upper = {b: _cubes(above, m - b) for b in range(max(m - sum(above), 0), min(m, run) + 1)}
        for a, b in itertools.product(lower, upper):
            if a + b <= run and (spread := both**3 - lower[a] - upper[b] - (a + b) ** 3):
                square = 6 * (n * m - a * b) ** 2 * both * (both - 1) / (n * m * spread)
                greatest = max(greatest, square)
    return greatest


def _cubes(runs: tuple[int, ...], count: int) -> int:
    """The greatest sum of the cubed shares of `count` observations that these runs hold."""
    total = 0
    for run in sorted(runs, reverse=True):
        total += min(run, count) ** 3
        count -= min(run, count)
    return total


def largest_b(design: Groups) -> float | None:
    pairs = _pairs_of_sizes(design.sizes)
    if design.ties is None and design.balanced:
        # Swapping the groups between two ranks at which their counts are equal leaves B as it is.
        # So one count may be taken never to fall behind the other, and every term is then
        # greatest where the groups do not overlap.
        n = design.sizes[0]
        r = np.arange(1.0, n + 1)
        return math.fsum((r**2 + (n - r) ** 2) / (r * (n + 1 - r))) * (n + 1) ** 2 / (4 * n**2)
    if design.ties is not None and len(design.ties) == 1:
        found = [bws_statistic(*np.split(np.full(n + m, (n + m + 1) / 2), [n])) for n, m in pairs]
    elif _steps(design, pairs) <= _MOST_STEPS:
        runs = design.ties or (1,) * design.observations
        found = [np.asarray(_best_path(runs, n, m)) for n, m in pairs]
    else:
        return None
    if not design.balanced:
        found = [standardized(b, *pair) for b, pair in zip(found, pairs, strict=True)]
    return float(np.max(found))


def _steps(design: Groups, pairs: list[tuple[int, int]]) -> int:
    return sum(
        count * (min(run, n) + 1) * (min(run, m) + 1) * (1 + n * m // _CELLS_PER_STEP)
        for n, m in pairs
        for run, count in design.run_counts().items()
    )


def _best_path(runs: tuple[int, ...], n: int, m: int) -> float:
    """The greatest B of a pair, by dynamic programming over the runs.

    `best[i, j]` is the greatest sum of the terms of the first i and j observations of the two
    groups.
    """
    gains = functools.cache(functools.partial(_gains, n, m))
    best = np.full((n + 1, m + 1), -np.inf)
    best[0, 0] = 0.0
    for run in runs:
        before = best.copy()
        for a in range(min(run, n) + 1):
            for b in range(min(run - a, m) + 1):
                reached = before[: n + 1 - a, : m + 1 - b] + gains(a, b)
                np.maximum(best[a:, b:], reached, out=best[a:, b:])
    return float(best[n, m])


def _gains(n: int, m: int, a: int, b: int) -> Floats:
    """What a run with a and b of the two groups adds to B, after i and j of them."""
    i, j = np.arange(n + 1 - a)[:, None, None], np.arange(m + 1 - b)[None, :, None]
    rank = i + j + (a + b + 1) / 2
    first, second = (
        ((size * rank - (n + m) * r) ** 2 * weight(size, r)).sum(axis=-1)
        for size, r in ((n, i + np.arange(1.0, a + 1)), (m, j + np.arange(1.0, b + 1)))
    )
    return np.asarray((first + second) / (2 * n * m * (n + m)))
