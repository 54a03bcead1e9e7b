"""The characteristic function of the centred rank sums of five equal groups, for `inversion`.

It obeys the same recurrence as the counts of the rank sums, except that giving the rank r to a
group multiplies by exp(i t r) where the counts would be shifted by r. The recurrence then needs to
know only how many ranks each group has received, so it takes very little memory.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from cvtables_generators.arrays import Floats, Integers, lane_array
from cvtables_generators.jit import kernel

GROUPS = 5
FREE = GROUPS - 1
"""The groups that need a frequency.

The rank sums have a fixed total, so the last group's frequency can be 0, and its number of ranks
follows from those of the others.
"""

LANES = 8
"""The frequencies that are computed together. A cell holds their real, then imaginary parts."""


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
