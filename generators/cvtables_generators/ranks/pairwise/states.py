"""The general recurrence for the largest W or B, which can count any design, with any ties.

The runs of equal values are added from the smallest up, and arrangements that agree in all that
still matters are merged into one state. A pair is *settled* once its statistic can no longer
change. A state holds the key of each pair that is not settled, and the largest statistic of those
that are. States are grouped by their point: the number of observations that each group has so far.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import inner, kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines.combinatorics import log_multinomial
from cvtables_generators.ranks.law import Law, law_from_counts
from cvtables_generators.ranks.pairwise import lattice
from cvtables_generators.ranks.pairwise.keys import (
    Keys,
    bws_value,
    exchanged,
    step,
    w_value,
)
from cvtables_generators.work import Progress, stages

WORDS_AT_ONCE = 2**22
"""The words of state that one call of the kernel writes: 32 MB, in a fraction of a second."""

_NEVER = 3
_HASH_MULTIPLIER = 0x2545F4914F6CDD1D


@dataclass(frozen=True)
class Layer:
    """The states after some runs. Those of `points[p]` are `rows[starts[p] : starts[p + 1]]`.

    A row holds the keys, and then the bits of two floats: the largest settled statistic, and the
    number of arrangements. That number is divided by 2^`exponents[p]`, which prevents overflow and
    rounds nothing.
    """

    points: Integers
    exponents: Integers
    starts: Integers
    rows: Integers

    @property
    def counts(self) -> Floats:
        return self.rows.view(np.float64)[:, -1]


class _Moves(NamedTuple):
    """The moves from one layer to the next, sorted by their target point.

    A move takes the rows from `first` to `last`, adds `parts` to groups that had `before` smaller
    observations, and renumbers the groups by `order`. A pair is settled once so many of its two
    groups are full: `settled` before the move, `settles` after it.
    """

    first: Integers
    last: Integers
    target: Integers
    before: Integers
    parts: Integers
    order: Integers
    factor: Floats
    settled: int
    settles: int


def law(keys: Keys, design: Groups, seconds: Floats, progress: Progress) -> Law:
    """The null distribution for `design`. `seconds` holds the estimated time of each run."""
    runs = design.run_lengths().tolist()
    last_tie = max((place for place, run in enumerate(runs) if run > 1), default=-1)
    layer = _origin(design.k)
    for place, (run, within) in enumerate(zip(runs, stages(progress, seconds), strict=True)):
        # With no tie to come, one full group leaves a pair only one way to go on.
        settling = (1 if place > last_tie else 2, 1 if place >= last_tie else 2)
        layer = _advance(layer, keys, run, settling, False, within)
    # A count too small for a float still belongs to an attainable value.
    values, counts = layer.rows.view(np.float64)[:, -2].copy(), np.maximum(layer.counts, 5e-324)
    del layer
    return law_from_counts(values, counts)


def half(keys: Keys, runs: Sequence[int], downward: bool, progress: Progress) -> Layer:
    """The states of the smallest `runs`, or of the largest if `downward`, for `meeting`.

    No pair is settled, and the groups are not reordered.
    """
    layer = _origin(keys.sizes.size)
    for run in runs:
        layer = _advance(layer, keys, run, (_NEVER, _NEVER), downward, progress)
    return layer


def _origin(k: int) -> Layer:
    rows = np.zeros((1, math.comb(k, 2) + 2), np.int64)
    rows.view(np.float64)[0, -2:] = -np.inf, 1.0
    return Layer(np.zeros((1, k), np.int64), np.zeros(1, np.int64), np.arange(2), rows)


def _advance(
    layer: Layer, keys: Keys, run: int, settling: tuple[int, int], downward: bool, within: Progress
) -> Layer:
    moves, points, exponents = _moves_of_run(layer, keys.sizes, run, settling, downward)
    done = np.append(0, np.cumsum(moves.last - moves.first))
    arrivals = np.bincount(moves.target, moves.last - moves.first)
    masks = 2 ** np.ceil(np.log2(1.5 * arrivals)).astype(np.int64) - 1
    slots = np.full(masks.max() + 1, -1, np.int32)
    starts = np.full(len(points) + 1, -1, np.int64)
    width, used = layer.rows.shape[1], 0
    rows, recipe = np.empty((0, width), np.int64), np.empty((width - 2, 5), np.int64)
    for begin in range(0, done[-1], WORDS_AT_ONCE // width):
        end = min(begin + WORDS_AT_ONCE // width, done[-1])
        rows.resize((max(len(rows), used + end - begin), width), refcheck=False)
        both = (layer.rows, layer.rows.view(np.float64), rows, rows.view(np.float64))
        used = _absorb(keys, moves, done, begin, end, *both, used, starts, masks, slots, recipe)
        del both  # a view must not outlive the next resizing
        within(end / done[-1])
    rows.resize((used, width), refcheck=False)
    starts[-1] = used
    return Layer(points, exponents, starts, rows)


def _moves_of_run(
    layer: Layer, sizes: Integers, run: int, settling: tuple[int, int], downward: bool
) -> tuple[_Moves, Integers, Integers]:
    """The moves that add a run, and the points and exponents that they lead to.

    Equal groups are interchangeable: those still empty are filled in one order only, and at each
    point they are sorted by their counts.
    """
    k, symmetric = sizes.size, settling[0] != _NEVER
    linked = np.zeros(layer.points.shape, np.bool_)
    linked[:, 1:] = symmetric & (sizes[1:] == sizes[:-1]) & (layer.points[:, :-1] == 0)
    totals = np.full(len(linked), run)
    source, parts, orders, _ = lattice.splits(sizes - layer.points, totals, linked)
    reached = layer.points[source] + parts
    before = sizes - reached if downward else reached - parts
    rank = sizes * (sizes[-1] + 1) - reached if symmetric else np.arange(k) + 0 * reached
    order = np.argsort(rank, axis=1, kind="stable")
    reached = np.take_along_axis(reached, order, axis=1)
    codes = reached @ (np.cumprod(sizes + 1) // (sizes + 1))
    _, examples, target = np.unique(codes, return_index=True, return_inverse=True)
    points = reached[examples]
    log_ratio = log_multinomial(*sizes) - log_multinomial(*(sizes - points).T)
    exponents = (log_ratio / math.log(2)).astype(np.int64)
    ways, power = lattice.multinomials(run, parts)
    power += layer.exponents[source] - exponents[target]
    factor = np.ldexp(orders * ways, power.astype(np.int32))
    columns = layer.starts[source], layer.starts[source + 1], target, before, parts, order, factor
    by_target = np.argsort(target, kind="stable")
    return _Moves._make([*(column[by_target] for column in columns), *settling]), points, exponents


@kernel
def _absorb(
    keys: Keys,
    moves: _Moves,
    done: Integers,
    begin: int,
    end: int,
    old: Integers,
    old_floats: Floats,
    rows: Integers,
    floats: Floats,
    used: int,
    starts: Integers,
    masks: Integers,
    slots: NDArray[np.int32],
    recipe: Integers,
) -> int:
    """Apply the (state, move) combinations numbered from `begin` to `end`, merging equal results.

    New states are added to `rows`, and the number of rows then in use is returned. `slots` is the
    hash table of the point that is being filled. It needs no clearing between points, since a slot
    that refers to a row before that point's first is known to be free. The caller makes the views
    as floats and the room for the `recipe`, since making them here is slow to compile.
    """
    pairs, sizes, scales, bits = old.shape[1] - 2, keys.sizes, keys.scales, keys.tie_bits
    for move in range(moves.target.size):
        if done[move + 1] <= begin or done[move] >= end:
            continue
        _write_recipe(keys, moves, move, recipe)
        target, factor = moves.target[move], moves.factor[move]
        if starts[target] < 0:
            starts[target] = used
        start, mask, origin = starts[target], masks[target], moves.first[move] - done[move]
        for row in range(origin + max(begin, done[move]), origin + min(end, done[move + 1])):
            largest, code = old_floats[row, pairs], 0
            for pair in range(pairs):
                key, g, h = old[row, recipe[pair, 0]], recipe[pair, 2], recipe[pair, 3]
                key = (exchanged(key, bits) if keys.is_w and g > h else key) + recipe[pair, 1]
                if recipe[pair, 4]:
                    if keys.is_w:
                        value = w_value(key, bits, sizes[g], sizes[h], scales[g, h, 0])
                    else:
                        value = bws_value(key, scales, g, h)
                    largest, key = max(largest, value), 0
                rows[used, pair] = key
                code = (code + key) * _HASH_MULTIPLIER
            floats[used, pairs], floats[used, pairs + 1] = largest, 0.0
            code += rows[used, pairs]
            slot = ((code ^ (code >> 32)) * _HASH_MULTIPLIER >> 32) & mask
            while slots[slot] >= start:
                word = 0
                while word <= pairs and rows[slots[slot], word] == rows[used, word]:
                    word += 1
                if word > pairs:
                    break
                slot = (slot + 1) & mask
            if slots[slot] < start:
                slots[slot] = used
                used += 1
            floats[slots[slot], pairs + 1] += factor * old_floats[row, pairs + 1]
    return used


@inner
def _write_recipe(keys: Keys, moves: _Moves, move: int, recipe: Integers) -> None:
    """For each pair after a move: its old column, its step, its groups, and whether it settles."""
    k, pair = keys.sizes.size, 0
    for first in range(k):
        for second in range(first + 1, k):
            g, h = moves.order[move, first], moves.order[move, second]
            n, i, x = keys.sizes[g], moves.before[move, g], moves.parts[move, g]
            m, j, y = keys.sizes[h], moves.before[move, h], moves.parts[move, h]
            is_open = int(i == n) + int(j == m) < moves.settled
            settles = is_open and int(i + x == n) + int(j + y == m) >= moves.settles
            shift = 0
            while is_open:
                shift += step(keys, g, h, i, j, x, y)
                i, j = i + x, j + y
                x, y = int(i < n), int(j < m)
                is_open = settles and x + y > 0
            low, high = min(g, h), max(g, h)
            recipe[pair, 0] = low * (2 * k - low - 3) // 2 + high - 1
            recipe[pair, 1], recipe[pair, 2], recipe[pair, 3], recipe[pair, 4] = (
                shift,
                g,
                h,
                settles,
            )
            pair += 1
