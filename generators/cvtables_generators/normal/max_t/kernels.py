"""The compiled loops that find and count the thresholds which `thresholds` describes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables_generators.jit import inlined, kernel, reordered
from cvtables_generators.normal.max_t.lattice import LANES, Singles

Places = NDArray[np.int32]
Tallies = NDArray[np.uint64]
Reals = NDArray[np.floating]
Rows = tuple[Places, Places, Reals]
"""A sparse matrix: where each row starts, and the columns and values of its entries."""

BINS_PER_UNIT = 128
LOG_LIMIT = 16
BINS = 2 * LOG_LIMIT * BINS_PER_UNIT
"""Bin j holds the absolute values near exp(j / BINS_PER_UNIT - LOG_LIMIT)."""

FRACTION_BITS, COUNT_BITS = 8, 28
"""One whole number holds a bin's count and, above it, the sum of its values' places within it."""


@kernel
def count_batch(
    batch: Singles,
    size: int,
    loadings: Rows,
    products: Rows,
    sides: int,
    turn: tuple[int, int],
    work: tuple[Reals, Reals, Reals, Places],
    thresholds: Tallies,
    maxima: Tallies,
) -> None:
    """`up` belongs to the points themselves, and `down` to their mirror images."""
    z, windows, rows, places = work
    squares, up, down = rows[0], rows[1], rows[2]
    first, turns = turn
    freedom = batch.shape[1] - 1
    for block in range(len(batch)):
        used = min(LANES, size - block * LANES)
        _combine(batch[block], loadings, z, squares)
        _find_extremes(z, sides, windows, up, down)
        _tally(up, up, squares, freedom, used, places, maxima)
        _tally(down, down, squares, freedom, used, places, maxima)
        for i in range((first + block) % turns, len(z), turns):
            _largest_uncorrelated(i, windows, products, places, up)
            _raise_by_correlated(i, z, products, sides, up, down)
            _tally(up, z[i], squares, freedom, used, places, thresholds)
            _tally(down, z[i], squares, freedom, used, places, thresholds)


@reordered
def _combine(x: Singles, loadings: Rows, z: Reals, squares: Reals) -> None:
    """The statistics `z` of the points `x`, and the points' squared lengths."""
    starts, columns, values = loadings
    for lane in range(LANES):
        squares[lane] = 0
    for axis in range(len(x)):
        for lane in range(LANES):
            squares[lane] += x[axis, lane] * x[axis, lane]
    for i in range(len(z)):
        for lane in range(LANES):
            z[i, lane] = 0
        for place in range(starts[i], starts[i + 1]):
            column, loading = np.uint32(columns[place]), values[place]
            for lane in range(LANES):
                z[i, lane] += loading * x[column, lane]


@kernel
def _find_extremes(z: Reals, sides: int, windows: Reals, up: Reals, down: Reals) -> None:
    """The largest statistics; and in windows[s, i], the largest absolute one of 2^s from i on."""
    for lane in range(LANES):
        up[lane] = down[lane] = -np.inf
    for i in range(len(z)):
        for lane in range(LANES):
            value = z[i, lane]
            windows[0, i, lane] = abs(value)
            up[lane], down[lane] = _greater(up[lane], value), _greater(down[lane], -value)
    if sides == 2:
        for lane in range(LANES):
            up[lane] = down[lane] = _greater(up[lane], down[lane])
    for size in range(1, len(windows)):
        half = 1 << (size - 1)
        for i in range(len(z) - 2 * half + 1):
            left, right, both = windows[size - 1, i], windows[size - 1, i + half], windows[size, i]
            for lane in range(LANES):
                both[lane] = _greater(left[lane], right[lane])


@kernel
def _largest_uncorrelated(
    i: int, windows: Reals, products: Rows, picks: Places, largest: Reals
) -> None:
    """A statistic that is uncorrelated with Z[i] is its own residual, and its own threshold."""
    starts, columns, _ = products
    sizes, count = windows.shape[:2]
    done = picked = 0
    for place in range(starts[i], starts[i + 1] + 1):
        j = columns[place] if place < starts[i + 1] else count
        size = sizes - 1
        while done < j:
            while done + (1 << size) > j:
                size -= 1
            picks[picked] = size * count + done
            done, picked = done + (1 << size), picked + 1
        done = j + 1
    rows = windows.reshape(sizes * count, LANES)
    for lane in range(LANES):
        largest[lane] = -np.inf
    for place in range(0, picked, 4):
        a, b, c, d = _four(picks, place, picked)
        for lane in range(LANES):
            first = _greater(rows[a, lane], rows[b, lane])
            second = _greater(rows[c, lane], rows[d, lane])
            largest[lane] = _greater(largest[lane], _greater(first, second))


@reordered
def _raise_by_correlated(
    i: int, z: Reals, products: Rows, sides: int, up: Reals, down: Reals
) -> None:
    """Turn `up`, which holds the largest uncorrelated statistic, into the thresholds of Z[i]."""
    starts, columns, values = products
    own, end = np.uint32(i), starts[i + 1]
    for lane in range(LANES):
        down[lane] = -up[lane]
    place = starts[i]
    while place < end:
        one = place + (columns[place] == i)
        if one == end:
            break
        place = one + 1 + (one + 1 < end and columns[one + 1] == i)
        two = place if place < end else one
        place += 1
        a, b = np.uint32(columns[one]), np.uint32(columns[two])
        rho_a, near_a, far_a = _slopes(values[one], sides, z)
        rho_b, near_b, far_b = _slopes(values[two], sides, z)
        for lane in range(LANES):
            r_a, r_b = z[a, lane] - rho_a * z[own, lane], z[b, lane] - rho_b * z[own, lane]
            p, q, r, s = r_a * near_a, r_a * far_a, r_b * near_b, r_b * far_b
            up[lane] = _greater(up[lane], _greater(_greater(p, q), _greater(r, s)))
            down[lane] = _lesser(down[lane], _lesser(_lesser(p, q), _lesser(r, s)))
    for lane in range(LANES):
        down[lane] = -down[lane]


@inlined
def _slopes(rho: float, sides: int, z: Reals) -> tuple[Any, Any, Any]:
    """rho, and the two factors that turn a residual into a threshold, in the precision of `z`."""
    near = 1 / (1 - rho)
    far = -1 / (1 + rho) if sides == 2 else near
    return z.dtype.type(rho), z.dtype.type(near), z.dtype.type(far)


@inlined
def _four(picks: Places, place: int, end: int) -> tuple[Any, Any, Any, Any]:
    """The next four picks. The last is repeated if need be, which does not change a maximum."""
    last = end - 1
    return (
        np.uint32(picks[place]),
        np.uint32(picks[min(place + 1, last)]),
        np.uint32(picks[min(place + 2, last)]),
        np.uint32(picks[min(place + 3, last)]),
    )


@reordered
def _tally(
    values: Reals,
    along: Reals,
    squares: Reals,
    freedom: int,
    used: int,
    places: Places,
    tallies: Tallies,
) -> None:
    """Count `values`, each over the root mean square of its point without the part `along`."""
    unit, half = 1 << FRACTION_BITS, BINS // 2
    lowest, highest = np.float32((2 - half) * unit), np.float32((half - 4) * unit)
    positive, negative = np.int32(half * unit), np.int32((len(tallies) - half) * unit)
    for lane in range(LANES):
        rest = _greater(np.float32(squares[lane] - along[lane] * along[lane]), np.float32(1e-12))
        value = np.float32(values[lane])
        log_square = _log(np.float32(freedom) * value * value / rest)
        place = _greater(
            lowest, _lesser(log_square * np.float32(BINS_PER_UNIT * unit / 2), highest)
        )
        places[lane] = np.int32(np.floor(place)) + (negative if value < 0 else positive)
    for lane in range(used):
        whole = np.uint64(np.uint32(places[lane]))
        fraction = whole & np.uint64(unit - 1)
        tallies[whole >> np.uint64(FRACTION_BITS)] += fraction << np.uint64(COUNT_BITS) | np.uint64(
            1
        )


@inlined
def _log(x: Any) -> Any:
    """The logarithm in single precision, by arithmetic alone, which can use vector lanes."""
    bits = np.float32(x).view(np.int32)
    exponent = np.int32((bits - 0x3F3504F3) >> 23)  # leaves a factor from sqrt(1/2) to sqrt(2)
    factor = np.int32(bits - (exponent << 23)).view(np.float32)
    s = (factor - np.float32(1)) / (factor + np.float32(1))
    square = s * s
    series = np.float32(2 / 3) + square * (np.float32(2 / 5) + square * np.float32(2 / 7))
    return np.float32(exponent) * np.float32(0.6931471805599453) + s * (
        np.float32(2) + square * series
    )


@kernel
def _greater(a: Any, b: Any) -> Any:
    """Unlike `max`, this is one vector instruction."""
    return a if a > b else b


@kernel
def _lesser(a: Any, b: Any) -> Any:
    return a if a < b else b
