"""Estimates of the time and memory that each method of counting needs for independent groups."""

import functools
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Groups, Sizes
from cvtables_generators.ranks.engines.combinatorics import (
    arrangement_bits,
    extended,
    log_multinomial,
)
from cvtables_generators.ranks.engines.scores import BYTES_PER_KEY, Scores
from cvtables_generators.ranks.engines.states import (
    BYTES_PER_ESTIMATED_STATE,
    MOST_GROUPS,
    SECONDS_PER_DEAL,
    SECONDS_PER_MOVE_AND_GROUP,
    SECONDS_PER_SORTED_KEY,
    WORKING_BYTES,
    filled_share,
)
from cvtables_generators.ranks.rank_sums.lattice import EXPONENT_RANGE
from cvtables_generators.ranks.rank_sums.runs import closing_run, packing
from cvtables_generators.work import IMPOSSIBLE, Cost

MOST_RUNS = 20_000
"""More distinct values than this take many minutes, unless one group has all but one of them."""

MOST_OBSERVATIONS = 5 * 10**7
"""Every sum of scores is then below 2^53, and exact as a float."""

AMPLE_BYTES = 7e9
"""Up to this much memory the quicker method is chosen, and beyond it the one that needs less."""


# Measured on one core of an AMD EPYC.
SECONDS_PER_LATTICE = 2.5e-5
SECONDS_PER_CELL = 1.3e-10  # times k^3: more groups mean more sources, and shorter rows


BYTES_PER_SHARE = 32
"""The memory of one group's share of a run, with the copies made while the splits are listed."""

LAYERS_SAMPLED = 40
RUNS_SAMPLED = 8
"""The work varies smoothly as observations are added, so it is interpolated from a few points."""

DETAIL_LIMIT = 3000
"""The longest list of smaller designs that an estimate builds. Beyond it a rough bound is used."""


def in_range(design: Groups) -> bool:
    """Whether the design is small enough for its cost to be estimated at all."""
    distinct = len(design.ties) if design.ties else design.observations
    few = design.k <= MOST_GROUPS and distinct <= MOST_RUNS
    return few and design.observations <= MOST_OBSERVATIONS


def better(one: Cost, other: Cost) -> bool:
    """Whether `one` is the better cost: the quicker, or the smaller where memory is short."""
    if max(one.bytes, other.bytes) > AMPLE_BYTES:
        return one.bytes < other.bytes
    return one.seconds < other.seconds


@dataclass(frozen=True)
class LatticeWork:
    """The work of filling the lattices of a design and of all the smaller designs within it.

    `designs` is their number, and `cells` the total of their cells. A layer is the designs with the
    same number of observations. `widest` is the most cells in one layer, and `last` is the cells of
    the design itself.
    """

    k: int
    designs: float
    cells: float
    widest: float
    last: float

    @property
    def filling_seconds(self) -> float:
        return SECONDS_PER_LATTICE * self.designs + SECONDS_PER_CELL * self.k**3 * self.cells

    def cost(self, largest_key: int) -> Cost:
        """The cost of the whole null distribution of the largest design."""
        reached = self.last * filled_share(self.k)
        tally = BYTES_PER_KEY * min(reached, largest_key)
        return Cost(
            self.filling_seconds + SECONDS_PER_SORTED_KEY * reached,
            WORKING_BYTES + max(16 * self.widest, 8 * self.last + tally),
        )


@np.errstate(over="ignore")
def lattice_work(sizes: Sizes, scores: Scores) -> LatticeWork:
    k, count = len(sizes), sum(sizes)
    if arrangement_bits(sizes) > 2 * EXPONENT_RANGE:
        return LatticeWork(k, math.inf, math.inf, math.inf, math.inf)
    heads = np.arange(sizes[0] + 1)[:, None]  # the sizes of all groups but the last
    for size in sizes[1:-1]:
        if (size + 1 - heads[:, -1]).sum() > DETAIL_LIMIT:
            return _rough_lattice_work(sizes, scores)
        heads = extended(heads, heads[:, -1], size)
    layers = np.linspace(0, count, min(count + 1, LAYERS_SAMPLED)).round().astype(np.int64)
    rest = layers[:, None] - heads.sum(axis=1)
    layer, head = np.nonzero((heads[:, -1] <= rest) & (rest <= sizes[-1]))
    widths = _widths(scores, np.minimum(np.arange(sizes[-2] + 1), layers[:, None]), layers[:, None])
    cells = np.bincount(layer, _box_cells(widths[layer, heads[head].T], scores, count))
    scale = (count + 1) / len(layers)
    total, widest, last = float(cells.sum()), float(cells.max()), float(cells[-1])
    return LatticeWork(k, scale * len(layer), scale * total, widest, last)


def _rough_lattice_work(sizes: Sizes, scores: Scores) -> LatticeWork:
    """A rough estimate from the largest lattice alone, for designs with too many smaller ones.

    Going down from the largest design, each group's size shrinks, and the range of its sum shrinks
    as the square of that.
    """
    k, count = len(sizes), sum(sizes)
    last = float(_box_cells(_widths(scores, np.array(sizes[:-1]), count), scores, count))
    orders = math.prod(math.factorial(alike) for alike in Counter(sizes).values())
    designs = math.prod(size + 1.0 for size in sizes) / math.sqrt(orders)
    cells = last * max(k, designs / 2**k)
    return LatticeWork(k, designs, cells, max(last, 4 * k * cells / count), last)


def _widths(scores: Scores, sizes: Integers, dealt: Integers | int) -> Floats:
    """The number of whole numbers from the least to the greatest sum of a group of each size.

    The group takes its scores from the `dealt` smallest ones.
    """
    least = scores.smallest_sum
    return least(dealt) - least(dealt - sizes) - least(sizes) + 1


def _box_cells(widths: Floats, scores: Scores, count: int) -> Floats:
    halved = len(scores.lengths) == count
    return np.asarray(widths[1:].prod(axis=0) * (np.ceil(widths[0] / 2) if halved else widths[0]))


@dataclass(frozen=True, eq=False)
class StateWork:
    """The work with a hash table: the `seconds` of each run but the last, and the whole `cost`."""

    seconds: Floats
    cost: Cost


def state_work(sizes: Sizes, scores: Scores) -> StateWork:
    if not packing(sizes, scores).fits:
        return StateWork(np.zeros(0), IMPOSSIBLE)
    k, closing = len(sizes), closing_run(scores)
    lengths, values = np.delete(scores.lengths, closing), np.delete(scores.values, closing)
    distinct, which = np.unique(lengths, return_inverse=True)
    log_moves = _log_splits(distinct.tolist(), sizes)[which]
    log_paths = np.append(0.0, log_moves.cumsum())
    steps = np.unique(np.ceil(len(lengths) * np.linspace(0, 1, RUNS_SAMPLED + 1) ** 0.5)).astype(
        int
    )
    sampled = [0.0] + [
        _log_states(sizes, Scores(lengths[:step], values[:step], scores.unit), log_paths[step])
        for step in steps[1:].tolist()
    ]
    log_states = np.interp(np.log1p(np.arange(len(log_paths))), np.log1p(steps), sampled)
    with np.errstate(over="ignore"):
        counts, moves = np.exp(log_states), np.exp(log_moves)
        seconds = SECONDS_PER_DEAL + SECONDS_PER_MOVE_AND_GROUP * k * (counts[:-1] + 4) * moves
        total = seconds.sum() + SECONDS_PER_SORTED_KEY * k * counts[-1]
        memory = (
            BYTES_PER_ESTIMATED_STATE * counts.max() + BYTES_PER_SHARE * k * np.unique(moves).sum()
        )
    return StateWork(seconds, Cost(float(total), WORKING_BYTES + float(memory)))


def _log_splits(lengths: list[int], sizes: Sizes) -> Floats:
    """The logarithm of the number of splits of each run; an upper bound for large groups."""
    k, longest = len(sizes), max(lengths, default=0)
    caps = [min(size, longest) for size in sizes[:-1]]
    if sum(caps) > DETAIL_LIMIT:
        capped = sum(map(math.log1p, caps))
        return np.array([min(capped, log_multinomial(length, k - 1)) for length in lengths])
    ways = functools.reduce(np.convolve, [np.ones(cap + 1) for cap in caps])
    return np.log([ways[max(0, length - sizes[-1]) : length + 1].sum() for length in lengths])


def _log_states(sizes: Sizes, dealt: Scores, log_paths: float) -> float:
    """The log of the number of states once the runs in `dealt` have been shared among the groups.

    It is bounded both by the number of contingency tables of runs by groups, and by the number of
    possible vectors of sums. The smaller estimate is used.
    """
    k, runs, count = len(sizes), len(dealt.lengths), int(dealt.lengths.sum())
    if sum(min(size, count) for size in sizes[:-1]) > DETAIL_LIMIT:
        return log_paths
    shares = np.arange(min(sizes[-1], count, DETAIL_LIMIT) + 1)
    widths = _widths(dealt, shares, count)
    with np.errstate(over="ignore"):
        choices = np.append(1.0, np.cumprod((runs - 1) / shares[1:] + 1))
    points = _over_shares(sizes, count, widths, None) * filled_share(k)
    tables = log_paths if len(shares) > DETAIL_LIMIT else _log_tables(sizes, dealt, choices)
    labelled = min(math.log(max(points, 1)), tables, log_paths)
    # Sorting m groups of one size divides the states by m!, or by less where their codes coincide.
    codes = np.minimum(widths, choices).cumsum()
    saved = sum(
        math.log((place + 1) / (1 + place / codes[min(size, len(codes) - 1)]))
        for size, alike in Counter(sizes).items()
        for place in range(alike)
    )
    return max(labelled - saved, 0.0)


def _log_tables(sizes: Sizes, dealt: Scores, choices: Floats) -> float:
    """The log of the number of contingency tables of runs by groups, by Good's approximation.

    `choices[n]` is the number of ways that one group can take n observations from the runs.
    """
    k, runs, count = len(sizes), len(dealt.lengths), int(dealt.lengths.sum())
    lengths = Counter(dealt.lengths.tolist())
    by_runs = sum(times * log_multinomial(length, k - 1) for length, times in lengths.items())
    by_groups = _over_shares(sizes, count, choices, choices)
    return float(by_runs + math.log(by_groups) - log_multinomial(count, k * runs - 1))


def _over_shares(sizes: Sizes, count: int, factors: Floats, last_factors: Floats | None) -> float:
    """The sum, over the groups' shares of `count`, of the product of a factor for each share."""
    product = factors[: sizes[0] + 1]
    with np.errstate(over="ignore"):
        for size in sizes[1:-1]:
            product = np.convolve(product, factors[: size + 1])
        totals = np.arange(max(0, count - sizes[-1]), min(count + 1, len(product)))
        last = 1.0 if last_factors is None else last_factors[count - totals]
        return float((product[totals] * last).sum())
