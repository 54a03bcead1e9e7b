"""Exact critical values of c3 for five equal groups, by a discrete Fourier inversion.

This serves designs whose counts would not fit in memory. No series is truncated, so the only error
is rounding. But that error is absolute, up to `SIZE_ERROR` in each tail, and would swamp a very
small tail. So only the values around given levels are returned, and not the whole distribution.

The characteristic function of the centred rank sums obeys the same recurrence as their counts,
except that giving the rank r to a group multiplies by exp(i t r) where the counts would be shifted
by r. It needs to know only how many ranks each group has received, so it takes very little memory.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines import states
from cvtables_generators.ranks.engines.combinatorics import splits
from cvtables_generators.ranks.law import Law
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

SIZE_ERROR = 1e-12
"""A bound on the absolute error of a tail, some ten times what is seen against the counts."""

LEAST_SIZE = 3
LEAST_ALPHA = 1e-6
GREATEST_ALPHA = 0.5
"""The limits within which the inversion is used.

Within them, each whole number near a critical value is attainable, with a probability far above
`SIZE_ERROR`.
"""

CHUNK = 4096
"""The number of frequencies in one call of a kernel."""

# Measured on one core of an AMD EPYC.
SECONDS_PER_SHARE = 2.7e-10
SECONDS_PER_FREQUENCY = 1e-6

BYTES_PER_CUBED_PERIOD = 30
"""The memory needed to list the frequencies."""


GROUPS = 5
FREE = GROUPS - 1
"""The groups that need a frequency.

The rank sums have a fixed total, so the last group's frequency can be 0, and its number of ranks
follows from those of the others.
"""
LANES = 8
"""The frequencies that are computed together. A cell holds their real, then imaginary parts."""


def c3_brackets(design: Groups, alphas: Sequence[float], progress: Progress = unobserved) -> Floats:
    """What `Law.brackets` gives for c3, for five equal groups without ties."""
    if math.isinf(c3_cost(design, alphas).seconds):
        raise ValueError(
            f"inversion needs five equal groups of {LEAST_SIZE} or more, no ties, and levels from "
            f"{LEAST_ALPHA} to {GREATEST_ALPHA}; count or permute other designs"
        )
    size = design.sizes[0]
    bound, period = _bound_and_period(size, alphas)
    shares, dirichlet = all_shares(size), _dirichlet_kernels(period, bound + 1)
    parts, done = [], 0.0
    for frequencies, repeats in _frequencies(period):
        terms = repeats * characteristic(shares, frequencies[:, 1:], period)
        parts.append(np.zeros(bound + 1))
        _add_transforms(frequencies, terms, dirichlet, parts[-1])
        done += repeats.sum()
        progress(done / period**4)
    at_most = np.array([math.fsum(column) for column in np.transpose(parts)]) / period**4
    tails = np.append(1.0, 1 - at_most)[: _largest_range(size) + 1]
    if len(tails) <= _largest_range(size) and tails[-1] > min(alphas):
        raise ArithmeticError(f"c3 at {min(alphas)} lies beyond its normal bound, {bound}")
    return Law(np.arange(len(tails), dtype=np.float64), tails).brackets(alphas)


def c3_cost(design: Groups, alphas: Sequence[float]) -> Cost:
    """The estimated cost of `c3_brackets`; infinite where it does not apply."""
    size = design.sizes[0]
    applies = design == Groups((size,) * GROUPS) and size >= LEAST_SIZE
    if not applies or not LEAST_ALPHA <= min(alphas) <= max(alphas) <= GREATEST_ALPHA:
        return IMPOSSIBLE
    _, period = _bound_and_period(size, alphas)
    each = SECONDS_PER_FREQUENCY + SECONDS_PER_SHARE * (size + 1) ** GROUPS
    return Cost(each * period**4 / 240, states.WORKING_BYTES + BYTES_PER_CUBED_PERIOD * period**3)


def _largest_range(size: int) -> int:
    return (GROUPS - 1) * size**2


def _bound_and_period(size: int, alphas: Sequence[float]) -> tuple[int, int]:
    """An upper bound on every critical value, and a period of the transform that is long enough.

    Rank sums have lighter tails than the normal, so Bonferroni's normal critical value is such a
    bound. The transform cannot tell apart two outcomes that agree modulo the period, but their
    ranges add up to at least twice the period. So the period is chosen such that no outcome is
    confused with one whose range is within the bound.
    """
    count = GROUPS * size
    difference = NormalDist(sigma=math.sqrt(size * count * (count + 1) / 6))
    bonferroni = math.ceil(-difference.inv_cdf(min(alphas) / (GROUPS * (GROUPS - 1))))
    bound = min(bonferroni, _largest_range(size))
    return bound, (bound + _largest_range(size)) // 2 + 1


def _frequencies(period: int) -> Iterator[tuple[Integers, Floats]]:
    """Batches of frequencies, one from each class of equivalent ones, and the sizes of the classes.

    A frequency is five points on a circle. The transform does not change if the points are
    relabelled, or if the circle is rotated or reflected. So a class is a cycle of five gaps, and it
    is represented by the rotation or reflection that comes last in dictionary order.
    """
    turns = [np.roll(period ** np.arange(GROUPS)[::-1], turn) for turn in range(GROUPS)]
    readings = np.array([*turns, *(turn[::-1] for turn in turns)])
    for widest in range(-(-period // GROUPS), period + 1):
        others = splits(period - widest, (widest,) * (GROUPS - 1))
        for first in range(0, len(others), CHUNK):
            gaps = np.insert(others[first : first + CHUNK], 0, widest, axis=1)
            read = readings @ gaps.T
            chosen = read[0] == read.max(axis=0)
            cycles = len(readings) / (read == read[0]).sum(axis=0)[chosen]
            points = gaps[chosen].cumsum(axis=1) - widest
            yield points, cycles * _labellings(points) / GROUPS


def _labellings(points: Integers) -> Floats:
    """The distinct orders of each ascending row."""
    orders, alike = np.full(len(points), float(math.factorial(GROUPS))), np.ones(len(points))
    for before, point in itertools.pairwise(points.T):
        alike = np.where(point == before, alike + 1, 1)
        orders /= alike
    return orders


def _dirichlet_kernels(period: int, widest: int) -> Floats:
    """sin(w x) / sin(x): a row for each x = pi j / (5 period), a column for w up to `widest`."""
    half_turn = GROUPS * period
    steps, widths = np.arange(2 * half_turn)[:, None], np.arange(widest + 1)

    def sine(multiple: Integers) -> Floats:  # reduced in integers, to keep relative accuracy
        turns, rest = np.divmod(multiple, half_turn)
        return np.asarray(
            (-1.0) ** turns * np.sin(np.pi / half_turn * np.minimum(rest, half_turn - rest))
        )

    limits = widths * (-1.0) ** (steps // half_turn * (widths + 1))
    return np.divide(sine(steps * widths), sine(steps), out=limits, where=steps % half_turn != 0)


@kernel
def _add_transforms(
    frequencies: Integers, terms: Floats, dirichlet: Floats, totals: Floats
) -> None:
    """Add each term, times the transform of the event "range <= c", to `totals[c]`.

    The windows of w whole numbers that hold all five sums number max(w - range, 0), so the event
    is the step from w = c to c + 1. Summed over the windows, the transform is a product of
    Dirichlet kernels, averaged over five shifts that keep the total of the sums at 0.
    """
    period = len(dirichlet) // (2 * GROUPS)
    windows, rows = np.empty(len(totals) + 1), np.empty(GROUPS, np.int64)
    for index in range(len(terms)):
        total = 0
        for group in range(GROUPS):
            total += frequencies[index, group]
        for width in range(len(windows)):
            windows[width] = 0.0
        for shift in range(GROUPS):
            for group in range(GROUPS):
                centred = GROUPS * frequencies[index, group] - total
                rows[group] = (centred + shift * period) % len(dirichlet)
            a, b, c, d, e = rows[0], rows[1], rows[2], rows[3], rows[4]
            for w in range(len(windows)):
                product = dirichlet[a, w] * dirichlet[b, w] * dirichlet[c, w] * dirichlet[d, w]
                windows[w] += product * (
                    -dirichlet[e, w] if shift & (w + 1) & 1 else dirichlet[e, w]
                )
        for width in range(len(totals)):
            totals[width] += terms[index] / GROUPS * (windows[width + 1] - windows[width])


@dataclass(frozen=True, eq=False)
class Shares:
    """An index of the recurrence's cells, one for each way that the groups can hold some ranks.

    Each of the `FREE` groups holds from 0 to `size` ranks. The cells are ordered by their total,
    and those of total t begin at `starts[t]`. `fewer[cell, g]` is the cell with one rank less in
    group g, or a spare cell of zeros at the end if g has none. The complement of the i-th cell,
    which holds the ranks that it lacks, is the i-th from the end.
    """

    size: int
    starts: Integers
    fewer: Integers


def all_shares(size: int) -> Shares:
    shares = np.indices((size + 1,) * FREE).reshape(FREE, -1).T
    order = np.argsort(shares.sum(axis=1), kind="stable")
    strides = (size + 1) ** np.arange(FREE)[::-1]
    fewer = np.where(shares[order] > 0, np.argsort(order)[order[:, None] - strides], len(order))
    starts = np.append(0, np.bincount(shares.sum(axis=1)).cumsum())
    return Shares(size, starts, np.ascontiguousarray(fewer))


def characteristic(shares: Shares, frequencies: Integers, period: int) -> Floats:
    """The mean of exp(2 pi i f . S / period) for each row f. By symmetry it is real."""
    count = len(frequencies)
    padded = np.pad(frequencies, [(0, -count % LANES), (0, 0)])
    angles = np.pi / period * np.arange(2 * period)  # centred ranks may be halves
    cells, middle = (lane_array(np.float64, len(shares.fewer) + 1, 2 * LANES) for _ in range(2))
    totals = np.zeros(len(padded))
    _sum_over_arrangements(
        shares.size, shares.starts, shares.fewer, padded,
        np.cos(angles), np.sin(angles), cells, middle, totals,
    )  # fmt: skip
    arrangements = math.factorial(GROUPS * shares.size) // math.factorial(shares.size) ** GROUPS
    return totals[:count] / float(arrangements)


@kernel
def _sum_over_arrangements(
    size: int, starts: Integers, fewer: Integers, frequencies: Integers,
    cosines: Floats, sines: Floats, cells: Floats, middle: Floats, totals: Floats,
) -> None:  # fmt: skip
    """Add up exp(i t . S) over all arrangements, for each row of `frequencies`.

    Only the lower half of the ranks is dealt. The upper half is its mirror image, and so
    contributes the complex conjugate.
    """
    count, last = GROUPS * size, len(fewer) - 1
    factors, lane_totals = np.empty((FREE, 2 * LANES)), np.empty(2 * LANES)
    for batch in range(0, len(frequencies), LANES):
        for lane in range(2 * LANES):
            cells[0, lane], lane_totals[lane] = lane < LANES, 0.0
        dealt, first, end = cells, 0, 0
        for rank in range(1, (count + 1) // 2 + 1):
            for group in range(FREE):
                for lane in range(LANES):
                    turn = frequencies[batch + lane, group] * (count + 1 - 2 * rank) % len(sines)
                    factors[group, lane], factors[group, LANES + lane] = cosines[turn], sines[turn]
            first, end = starts[max(0, rank - size)], starts[rank + 1]
            for cell in range(starts[rank], end):
                for lane in range(2 * LANES):
                    cells[np.uint64(cell), lane] = 0.0
            dealt = middle if 2 * rank > count else cells  # the median belongs to one half only
            _deal_rank(dealt, cells, fewer, factors, first, end)
        for cell in range(first, end):
            for lane in range(2 * LANES):
                lane_totals[lane] += (
                    dealt[np.uint64(cell), lane] * cells[np.uint64(last - cell), lane]
                )
        for lane in range(LANES):
            totals[batch + lane] = lane_totals[lane] + lane_totals[LANES + lane]


@intrinsic  # type: ignore[untyped-decorator]
def _deal_rank(_: Any, out: Any, cells: Any, fewer: Any, factors: Any, first: Any, end: Any) -> Any:
    """out[c] = cells[c] + the sum over g of factors[g] * cells[fewer[c, g]], on complex vectors.

    c falls from `end` - 1 to `first`, so `out` may be `cells`. The vectors are spelled out, since
    the compiler will not vectorize an update in place through a table of indices.
    """
    return types.void(out, cells, fewer, factors, first, end), _write_deal_rank


def _write_deal_rank(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    out, cells, fewer, factors = (
        context.make_array(kind)(context, builder, array).data
        for kind, array in zip(signature.args[:4], arguments[:4], strict=True)
    )
    first, end = arguments[4:]
    integer, vector, fused = ir.IntType(64), ir.VectorType(ir.DoubleType(), LANES), ("contract",)

    def element(array: Any, row: Any, width: int, column: int) -> Any:
        return builder.gep(array, [builder.add(builder.mul(row, integer(width)), integer(column))])

    def parts(array: Any, row: Any) -> list[Any]:
        places = (element(array, row, 2 * LANES, column) for column in (0, LANES))
        return [builder.bitcast(place, vector.as_pointer()) for place in places]

    def load(array: Any, row: Any) -> list[Any]:
        return [builder.load(part, align=8) for part in parts(array, row)]

    def plus(total: Any, a: Any, b: Any) -> Any:
        return builder.fadd(total, builder.fmul(a, b, flags=fused), flags=fused)

    turns = [load(factors, integer(group)) for group in range(FREE)]
    with cgutils.for_range(builder, builder.sub(end, first)) as loop:
        cell = builder.sub(builder.sub(end, integer(1)), loop.index)
        real, imaginary = load(cells, cell)
        for group, (cosine, sine) in enumerate(turns):
            x, y = load(cells, builder.load(element(fewer, cell, FREE, group)))
            real = plus(plus(real, cosine, x), builder.fneg(sine), y)
            imaginary = plus(plus(imaginary, cosine, y), sine, x)
        for value, part in zip((real, imaginary), parts(out, cell), strict=True):
            builder.store(value, part, align=8)
