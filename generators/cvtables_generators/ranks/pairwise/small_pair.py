"""The null distribution of one pair's B, given its ties, for small groups.

A simulation meets thousands of patterns of ties, so what counts here is how little it costs to
start. An arrangement is a path that gives the first group some of each run of equal values, from
the smallest up. B adds one term at each step of that path.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import binom

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.engines.combinatorics import (
    arrangement_bits,
    every_choice,
    log_multinomial,
)
from cvtables_generators.ranks.engines.saddlepoint import largest_subset
from cvtables_generators.ranks.law import Law, law_from_counts
from cvtables_generators.ranks.pairwise.bws_statistic import statistic
from cvtables_generators.work import Cost

_FLOAT_BITS = 900  # more arrangements than this could overflow

_EQUAL = 1e-11
"""Values of B this close, relatively, differ only in how their sums were rounded."""

_GRID_CELLS = 8192
_GRID_DEVIATIONS = 25
"""The grid ends this far above the mean of B, where the tail is about 1e-9."""

_SKETCH_CELLS = 1024  # of a grid that only finds where the long one should end
_CELLS_PER_ROOT_RUN = 256
_FINE_CELLS, _FINE_CELLS_PER_RUN = (16384, 65536), 190  # these keep the rounding of B under 0.15

_GOLDEN = (math.sqrt(5) - 1) / 2
_SECONDS_PER_CELL, _SECONDS_PER_TERM = 2e-10, 4e-8


@dataclass(frozen=True, eq=False)
class Steps:
    """Every step of every path for groups of `n` and `m`, in the order of the `runs`.

    At a step the first group, which holds `held` of the smaller values, takes a `share` of one
    `run`. It can do so in a number of `ways`. The step leads from one numbered state, the `source`,
    to another, the `target`.
    """

    n: int
    m: int
    runs: Integers
    run: Integers
    held: Integers
    share: Integers
    ways: Floats
    source: Integers
    target: Integers

    @classmethod
    def of(cls, n: int, m: int, runs: Integers) -> "Steps":
        least, most = _holdings(n, m, runs)
        widths = most - least + 1
        offsets = widths.cumsum() - widths - least
        run, held = every_choice(least[:-1], widths[:-1])
        fewest = np.maximum(least[run + 1] - held, 0)
        choices = np.minimum(most[run + 1] - held, runs[run]) - fewest + 1
        source, share = every_choice(fewest, choices)
        run, held = run[source], held[source]
        target = offsets[run + 1] + held + share
        return cls(n, m, runs, run, held, share, binom(runs[run], share), source, target)

    def paths(self) -> Floats:
        """The number of paths to each state."""
        return np.asarray(self._moments(np.ones(len(self.run)), np.zeros(len(self.run)))[0])

    def mean_and_deviation(self, terms: Floats) -> tuple[float, float]:
        count, first, second = self._moments(self.ways, terms)[:, -1].tolist()
        return first / count, math.sqrt(max(second / count - (first / count) ** 2, 0.0))

    def frequencies(self, terms: Integers, cells: int) -> Floats:
        """Those of each sum of whole, non-negative `terms`. The last cell takes all larger sums."""
        rows = np.zeros((2, self.n + 1, cells))
        ends = np.zeros((2, 2, self.n + 1), np.int64)
        _add_on_grid(self.run, self.held, self.share, self.ways, terms, rows, ends)
        return np.asarray(rows[len(self.runs) % 2, self.n])

    def _moments(self, ways: Floats, terms: Floats) -> Floats:
        moments = np.zeros((3, self.target[-1] + 1))
        _add_moments(self.source, self.target, ways, terms, moments)
        return moments


def step_count(n: int, m: int, runs: Integers) -> float:
    """At least the number of `Steps`; inf where the arrangements are too many for a float."""
    return math.inf if arrangement_bits((n, m)) > _FLOAT_BITS else _most_steps(n, m, runs)


def _most_steps(n: int, m: int, runs: Integers) -> float:
    least, most = _holdings(n, m, runs)
    widths = most - least + 1.0
    return float(widths[:-1] @ np.minimum(runs + 1, widths[1:]))


def grid_seconds(steps: float) -> float:
    """The estimated cost of `bws_on_grid` for so many steps."""
    return steps * _GRID_CELLS * _SECONDS_PER_CELL


def bws_by_listing(steps: Steps) -> Law:
    """The exact distribution of B, from a list of every path."""
    paths = steps.paths().astype(np.int64)
    ends = paths.cumsum()
    sums, counts, starts = np.zeros(ends[-1]), np.ones(ends[-1]), ends - paths
    terms = _bws_terms(steps)
    _list_paths(steps.source, steps.target, steps.ways, terms, starts, starts.copy(), sums, counts)
    order = starts[-1] + sums[starts[-1] :].argsort()
    sums = sums[order]
    (firsts,) = np.append(True, sums[1:] - sums[:-1] > _EQUAL * np.maximum(sums[1:], 1)).nonzero()
    return law_from_counts(sums[firsts], np.add.reduceat(counts[order], firsts))


def bws_on_grid(steps: Steps) -> tuple[Law, float]:
    """The distribution of B with each term rounded to a grid, and the deviation that this adds."""
    terms = _bws_terms(steps)
    mean, deviation = steps.mean_and_deviation(terms)
    return _on_grid(steps, terms, mean + _GRID_DEVIATIONS * max(deviation, 0.1), _GRID_CELLS)


def bws_on_long_grid(n: int, m: int, runs: Integers, tail: float) -> tuple[Law, float]:
    """As `bws_on_grid`, as far as this `tail` or the greatest B, for groups of any size."""
    steps = Steps.of(n, m, runs)
    # Binomial chances are in the same ratio as the ways, and do not overflow.
    others = runs[steps.run] - steps.share
    logs = steps.share * math.log(n / (n + m)) + others * math.log(m / (n + m))
    steps = replace(steps, ways=np.exp(log_multinomial(steps.share, others) + logs))
    terms, ranks = _bws_terms(steps), np.repeat(runs.cumsum() - (runs - 1) / 2, runs)
    separated = max(statistic(ranks[:n], ranks[n:]), statistic(ranks[m:], ranks[:m]))
    sketch, _ = _on_grid(steps, terms, 1.1 * float(separated), _SKETCH_CELLS)
    end = 1.05 * sketch.values[sketch.tails >= tail][-1]
    return _on_grid(steps, terms, end, _long_grid_cells(n, runs, tail))


def long_grid_cost(n: int, m: int, runs: Integers, tail: float) -> Cost:
    """The estimated cost of `bws_on_long_grid`."""
    steps, cells = (
        _most_steps(n, m, runs),
        _long_grid_cells(n, runs, tail) + _SKETCH_CELLS + 2 * len(runs),
    )
    terms = steps * (runs @ runs) / runs.sum() / 2
    seconds = steps * cells * _SECONDS_PER_CELL + terms * _SECONDS_PER_TERM
    return Cost(seconds, 100 * steps + 40 * terms + 16 * n * cells)


def _long_grid_cells(n: int, runs: Integers, tail: float) -> int:
    """The grid must be fine where it reaches the greatest values, which lie far apart."""
    chances = (
        largest_subset(n, each, np.arange(len(runs), dtype=float))[1] for each in (runs, runs[::-1])
    )
    smooth = _SKETCH_CELLS + round(_CELLS_PER_ROOT_RUN * math.sqrt(len(runs)))
    fine = int(np.clip(_FINE_CELLS_PER_RUN * len(runs), *_FINE_CELLS))
    return fine if max(chances) >= tail else smooth


def _on_grid(steps: Steps, terms: Floats, end: float, count: int) -> tuple[Law, float]:
    """For a grid with this `count` of cells up to its `end`.

    Each state has its own offset from the grid. The offsets cancel along a path, and keep the
    roundings from all going one way.
    """
    length, width = len(steps.runs), end / count
    offsets = np.arange(steps.target[-1] + 1) * _GOLDEN % 1
    offsets[-1] = 0.0
    # A term could round to -1, so each gets one cell more, which is taken off at the end.
    rounded = np.rint(terms / width + offsets[steps.source] - offsets[steps.target]) + 1
    counts = steps.frequencies(rounded.astype(np.int64), count + length)
    (cells,) = counts.nonzero()
    law = law_from_counts(np.asarray((cells - length) * width), counts[cells])
    return law, width * math.sqrt(length / 12)


def _holdings(n: int, m: int, runs: Integers) -> tuple[Integers, Integers]:
    """The least and the most that the first group can hold, at the start and after each run."""
    dealt = np.append(0, runs.cumsum())
    return np.maximum(dealt - m, 0), np.minimum(dealt, n)


def _bws_terms(steps: Steps) -> Floats:
    """What each step adds to B: for both groups, the terms of the values that it takes."""
    length, total = steps.runs[steps.run], steps.n + steps.m
    below = (steps.runs.cumsum() - steps.runs)[steps.run]
    midrank, terms = below + (length + 1) / 2, np.zeros(len(length))
    for size, held, share in (
        (steps.n, steps.held, steps.share),
        (steps.m, below - steps.held, length - steps.share),
    ):
        step, r = every_choice(held + 1, share)
        squares = (size * midrank[step] - total * r) ** 2 / (r * (size + 1 - r))
        factor = (size + 1) ** 2 / (2 * size**2 * (total - size) * total)
        terms += factor * np.bincount(step, squares, len(share))
    return terms


@kernel
def _add_moments(
    source: Integers, target: Integers, ways: Floats, terms: Floats, moments: Floats
) -> None:
    """Sum the powers 0, 1 and 2 of the sums of the terms, over the paths to each state."""
    moments[0, 0] = 1.0
    for step in range(len(source)):
        here, there, term = source[step], target[step], terms[step]
        count, first, second = moments[0, here], moments[1, here], moments[2, here]
        moments[0, there] += ways[step] * count
        moments[1, there] += ways[step] * (first + term * count)
        moments[2, there] += ways[step] * (second + term * (2 * first + term * count))


@kernel
def _list_paths(
    source: Integers,
    target: Integers,
    ways: Floats,
    terms: Floats,
    starts: Integers,
    filled: Integers,
    sums: Floats,
    counts: Floats,
) -> None:
    """Each state's paths lie in `sums` and `counts`, from its `starts` to where it is `filled`."""
    for step in range(len(source)):
        place = filled[target[step]]
        for path in range(starts[source[step]], starts[source[step] + 1]):
            sums[place], counts[place] = sums[path] + terms[step], counts[path] * ways[step]
            place += 1
        filled[target[step]] = place


@kernel
def _add_on_grid(
    run: Integers,
    held: Integers,
    share: Integers,
    ways: Floats,
    terms: Integers,
    rows: Floats,
    ends: Integers,
) -> None:
    """`rows[run % 2, held]` holds the frequencies of a state, between its two `ends`."""
    last = rows.shape[2] - 1
    rows[0, 0, 0], ends[1, 0, 0] = 1.0, 1
    for step in range(len(run)):
        now, i, j = run[step] % 2, held[step], held[step] + share[step]
        low, high, shift = ends[0, now, i], ends[1, now, i], terms[step]
        inside = max(low, min(high, last - shift))
        here, there = rows[now, i, low:high], rows[1 - now, j, min(low + shift, last) :]
        weight = ways[step]
        for cell in range(inside - low):
            there[cell] += weight * here[cell]
        for cell in range(inside - low, high - low):
            rows[1 - now, j, last] += weight * here[cell]
        start, stop = min(low + shift, last), min(high + shift, last + 1)
        if ends[1, 1 - now, j]:
            start, stop = min(start, ends[0, 1 - now, j]), max(stop, ends[1, 1 - now, j])
        ends[0, 1 - now, j], ends[1, 1 - now, j] = start, stop
        if step + 1 == len(run) or run[step + 1] != run[step] or held[step + 1] != i:
            ends[1, now, i] = 0
            for cell in range(high - low):
                here[cell] = 0.0
