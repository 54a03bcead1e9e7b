"""Counts the arrangements for each vector of score sums, in a dense array. This suits few groups.

The largest score belongs to one of the groups. So the counts of a design are a sum, over the
groups, of the counts of the design with one observation less in that group, shifted by that score.
The order of the groups does not matter, so only designs with ascending sizes are kept.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import inlined, kernel
from cvtables_generators.ranks.designs import Sizes
from cvtables_generators.ranks.engines.combinatorics import arrangement_bits
from cvtables_generators.ranks.engines.scores import Form, KeyCounts, Scores, tallied_law
from cvtables_generators.ranks.law import BRACKET_DEPTH, Law, upper_tails
from cvtables_generators.work import Progress

LOW, HIGH, STRIDE, MIRROR = range(4)
"""The rows of a lattice's `box`, which has a column for each group.

They hold the least and the greatest sum that is stored, the distance in the array between
neighbouring sums, and the total of any sum and its mirror image.
"""

CHUNK = 1 << 16
"""The cells filled by one call of the kernel: few enough to stay in the processor's cache."""

EXPONENT_RANGE = 1000
"""Counts are scaled by a power of two to lie between 2^-1000 and 2^1000, where floats are exact."""


Flags = NDArray[np.bool_]
BIN_BITS = 13
"""The histogram of keys has 2^BIN_BITS bins.

The bins around the usual levels then hold about 1% of the cells, and the histogram still fits in
the processor's cache.
"""


@dataclass(frozen=True, eq=False)
class Lattice:
    """The number of arrangements that give each vector of score sums to groups of these `sizes`.

    The sums add up to `total`, so the last group needs no axis. A row of the array runs along the
    sum of the last group but one. Without ties, reversing the ranks leaves the counts unchanged.
    The lattice is then `halved`: it is stored only up to the mean of the first group's sum.
    """

    sizes: Sizes
    total: int
    halved: bool
    box: Integers
    row_length: int
    counts: Floats

    def chunks(self) -> Iterator[tuple[int, int]]:
        """Ranges of rows that cover the lattice."""
        rows, step = len(self.counts) // self.row_length, max(1, CHUNK // self.row_length)
        return ((first, min(first + step, rows)) for first in range(0, rows, step))


def schedule(largest: Sizes) -> Iterator[tuple[Sizes, list[Sizes]]]:
    """The order in which to compute the designs up to `largest`, each after those that it needs.

    Each design comes with a list of the smaller ones that can be discarded once it is done.
    """
    layer = [(0,) * len(largest)]
    for _ in range(sum(largest)):
        larger = {sizes: _one_larger(sizes, largest) for sizes in layer}
        spent: dict[Sizes, list[Sizes]] = {new: [] for news in larger.values() for new in news}
        for sizes, news in larger.items():
            spent[max(news)].append(sizes)
        layer = sorted(spent)
        yield from ((sizes, spent[sizes]) for sizes in layer)


def _one_larger(sizes: Sizes, largest: Sizes) -> list[Sizes]:
    limits = map(min, largest, (*sizes[1:], largest[-1]))
    return [
        (*sizes[:group], size + 1, *sizes[group + 1 :])
        for group, (size, limit) in enumerate(zip(sizes, limits, strict=True))
        if size < limit
    ]


def peak_cells(largest: Sizes) -> int:
    """The most cells that are held at once on the way to `largest`, without ties."""

    def cells(sizes: Sizes) -> int:
        spans = [size * (sum(sizes) - size) for size in sizes[:-1]]
        return (spans[0] // 2 + 1) * math.prod(span + 1 for span in spans[1:])

    held = peak = 1
    for sizes, spent in schedule(largest):
        held += cells(sizes)
        peak = max(peak, held)
        held -= sum(map(cells, spent))
    return peak


def lattices(largest: Sizes, scores: Scores, cells: float, progress: Progress) -> Iterator[Lattice]:
    """Yield the lattice of each design up to `largest`, which comes last.

    A smaller design has the smallest of the `scores`. `cells` is the estimated total of cells, by
    which `progress` is measured.
    """
    running = [0, *np.repeat(scores.values, scores.lengths).cumsum().tolist()]
    halved = len(scores.lengths) == sum(largest)
    empty = _blank((0,) * len(largest), running, halved)
    empty.counts[0] = 2.0 ** min(0, EXPONENT_RANGE - math.ceil(arrangement_bits(largest)))
    held, filled = {empty.sizes: empty}, 0
    for sizes, spent in schedule(largest):
        lattice = held[sizes] = _blank(sizes, running, halved)
        for first, last in lattice.chunks():
            _fill(lattice, first, last, held)
            filled += (last - first) * lattice.row_length
            progress(min(filled / cells, 1.0))
        for source in spent:
            del held[source]
        yield lattice


def _blank(sizes: Sizes, running: list[int], halved: bool) -> Lattice:
    count = sum(sizes)
    lows = [running[size] for size in sizes]
    highs = [running[count] - running[count - size] for size in sizes]
    mirrors = [low + high for low, high in zip(lows, highs, strict=True)]
    if halved:
        highs[0] = mirrors[0] // 2
    strides, cells = [0] * len(sizes), 1
    for group in range(len(sizes) - 2, -1, -1):
        strides[group] = cells
        cells *= highs[group] - lows[group] + 1
    box = np.array([lows, highs, strides, mirrors], dtype=np.int64)
    return Lattice(sizes, running[count], halved, box, highs[-2] - lows[-2] + 1, np.zeros(cells))


def _fill(lattice: Lattice, first: int, last: int, held: dict[Sizes, Lattice]) -> None:
    sizes = lattice.sizes
    for group, size in enumerate(sizes):
        if size:
            # Among equal groups the first one shrinks, which keeps the sizes ascending.
            twin = sizes.index(size)
            source = held[(*sizes[:twin], size - 1, *sizes[twin + 1 :])]
            _add_shifted(
                lattice.counts, lattice.box, lattice.total, first, last,
                source.counts, source.box, source.halved, lattice.total - source.total, group, twin,
            )  # fmt: skip


@inlined
def start_of_row(box: Integers, total: int, row: int, sums: Integers) -> None:
    """Write the sums of the first cell of `row`."""
    k = len(sums)
    sums[k - 2] = box[LOW, k - 2]
    sums[k - 1] = total - sums[k - 2]
    for group in range(k - 3, -1, -1):
        width = box[HIGH, group] - box[LOW, group] + 1
        sums[group] = box[LOW, group] + row % width
        sums[k - 1] -= sums[group]
        row //= width


@inlined
def slope_in_row(group: int, k: int) -> int:
    """How the sum of `group` changes from one cell of a row to the next."""
    return (group == k - 2) - (group == k - 1)


@kernel
def _add_shifted(
    counts: Floats, box: Integers, total: int, first: int, last: int,
    source: Floats, source_box: Integers, halved: bool, score: int, group: int, twin: int,
) -> None:  # fmt: skip
    """Add to the rows from `first` to `last` the arrangements in which `group` has the top `score`.

    They come from `source`, the lattice of the design that is one smaller. To keep its sizes
    ascending, `group` and `twin` have changed places there.
    """
    k = box.shape[1]
    length = box[HIGH, k - 2] - box[LOW, k - 2] + 1
    sums = np.empty(k, np.int64)
    for row in range(first, last):
        start_of_row(box, total, row, sums)
        sums[group] -= score
        for mirrored in range(1 + halved):
            # A row is a straight line through the source, too: find the part that is stored.
            begin, end, origin, step = 0, length, 0, 0
            for axis in range(k):
                owner = group if axis == twin else twin if axis == group else axis
                value, slope = sums[owner], slope_in_row(owner, k)
                low, high = source_box[LOW, axis], source_box[HIGH, axis]
                if mirrored:
                    value, slope = source_box[MIRROR, axis] - value, -slope
                    if axis == 0:  # the mean itself belongs to the direct half
                        high = (source_box[MIRROR, 0] - 1) >> 1
                if slope > 0:
                    begin, end = max(begin, low - value), min(end, high - value + 1)
                elif slope < 0:
                    begin, end = max(begin, value - high), min(end, value - low + 1)
                elif not low <= value <= high:
                    end = 0
                    break
                origin += source_box[STRIDE, axis] * (value - low)
                step += source_box[STRIDE, axis] * slope
            # Unsigned indices and a known step let the compiler use vector lanes.
            if step == 1:
                for cell in range(begin, end):
                    counts[np.uint64(row * length + cell)] += source[np.uint64(origin + cell)]
            else:
                for cell in range(begin, end):
                    counts[np.uint64(row * length + cell)] += source[
                        np.uint64(origin + cell * step)
                    ]


def whole_law(lattice: Lattice, form: Form, progress: Progress) -> Law:
    every_bin = np.ones(1 << BIN_BITS, dtype=np.bool_)
    return tallied_law(form, _tallies(lattice, form, every_bin, progress))


def lattice_brackets(
    lattice: Lattice, form: Form, alphas: Sequence[float], progress: Progress
) -> Floats:
    """What `Law.brackets` gives, without sorting the whole lattice.

    A first pass makes a histogram of the keys, which shows the bin in which each level falls. A
    second pass lists the distinct keys in those bins and their neighbours, which are said to be
    opened. Every other bin is treated as a single value, which is harmless since no bracket
    includes it.
    """
    opened = np.zeros(1 << BIN_BITS, dtype=np.bool_)
    *_, (keys, counts) = _tallies(lattice, form, opened, progress)
    first_rare = np.searchsorted(-upper_tails(counts), -np.asarray(alphas))
    # The bracket lies within BRACKET_DEPTH bins below the first rare one. One more on each side
    # allows for a tail that is within rounding of its level.
    around = first_rare[:, None] + np.arange(-BRACKET_DEPTH - 1, 2)
    opened[keys[around.clip(0, len(keys) - 1)] >> _shift(form)] = True
    return tallied_law(form, _tallies(lattice, form, opened, progress)).brackets(alphas)


def _shift(form: Form) -> int:
    return max(0, form.largest_key.bit_length() - BIN_BITS)


def _tallies(
    lattice: Lattice, form: Form, opened: Flags, progress: Progress
) -> Iterator[KeyCounts]:
    """Yield the keys and counts of the cells in `opened` bins, and then the other bins' totals.

    The total of such a bin is listed under its least key.
    """
    chunks, shift = list(lattice.chunks()), _shift(form)
    room = chunks[0][1] * lattice.row_length
    keys, counts = np.empty(room, dtype=np.int64), np.empty(room)
    histogram = np.zeros(len(opened))
    for done, (first, last) in enumerate(chunks):
        part = np.zeros(len(opened))  # short sums round less
        found = _sort_into_bins(
            lattice.counts, lattice.box, lattice.total, lattice.halved, first, last,
            form.pair_table, form.summed, shift, opened, part, keys, counts,
        )  # fmt: skip
        histogram += part
        progress(done / len(chunks))
        yield keys[:found].copy(), counts[:found].copy()
    bins = np.flatnonzero(histogram > 0)
    yield bins << shift, histogram[bins]


@kernel
def _sort_into_bins(
    cells: Floats, box: Integers, total: int, halved: bool, first: int, last: int,
    pairs: Integers, summed: bool, shift: int, opened: Flags,
    histogram: Floats, keys: Integers, counts: Floats,
) -> int:  # fmt: skip
    """List the cells of opened bins in `keys` and `counts`, and add the others to `histogram`."""
    k = box.shape[1]
    length = box[HIGH, k - 2] - box[LOW, k - 2] + 1
    sums, row_keys = np.empty(k, np.int64), np.empty(length, np.int64)
    found = 0
    for row in range(first, last):
        begin, end = row * length, (row + 1) * length
        while begin < end and cells[np.uint64(begin)] == 0:
            begin += 1
        while begin < end and cells[np.uint64(end - 1)] == 0:
            end -= 1
        if begin == end:
            continue
        start_of_row(box, total, row, sums)
        sums[k - 2] += begin - row * length
        sums[k - 1] -= begin - row * length
        _write_row_keys(sums, pairs, summed, row_keys, end - begin)
        # How far the first sum is below its mean. Such a cell stands for its mirror image too.
        below, slope = box[MIRROR, 0] - 2 * sums[0], 2 * slope_in_row(0, k)
        for cell in range(end - begin):
            count = cells[np.uint64(begin + cell)]
            if count > 0:
                count *= 2.0 if halved and below > slope * cell else 1.0
                place = np.uint64(row_keys[cell] >> shift)
                if opened[place]:
                    keys[found], counts[found] = row_keys[cell], count
                    found += 1
                else:
                    histogram[place] += count
    return found


@kernel
def _write_row_keys(
    sums: Integers, pairs: Integers, summed: bool, keys: Integers, length: int
) -> None:
    for cell in range(length):
        keys[cell] = 0
    for pair in range(len(pairs)):
        i, j, a, b = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2], pairs[pair, 3]
        start, weight = a * sums[i] - b * sums[j], pairs[pair, 4]
        slope = a * slope_in_row(i, len(sums)) - b * slope_in_row(j, len(sums))
        for cell in range(length):
            contrast = start + slope * cell
            term = weight * contrast * contrast
            keys[cell] = keys[cell] + term if summed else max(keys[cell], term)
