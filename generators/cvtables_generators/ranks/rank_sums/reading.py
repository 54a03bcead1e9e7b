"""From a lattice of counts to a statistic's null distribution, or to its critical values alone."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.law import BRACKET_DEPTH, Law
from cvtables_generators.ranks.rank_sums.forms import Form
from cvtables_generators.ranks.rank_sums.lattice import (
    HIGH,
    LOW,
    MIRROR,
    Lattice,
    slope_in_row,
    start_of_row,
)
from cvtables_generators.ranks.rank_sums.tails import KeyCounts, tallied_law, upper_tails
from cvtables_generators.work import Progress

Flags = NDArray[np.bool_]

BIN_BITS = 13
"""The histogram of keys has 2^BIN_BITS bins.

The bins around the usual levels then hold about 1% of the cells, and the histogram still fits in
the processor's cache.
"""


def whole_law(lattice: Lattice, form: Form, progress: Progress) -> Law:
    every_bin = np.ones(1 << BIN_BITS, dtype=np.bool_)
    return tallied_law(form, _tallies(lattice, form, every_bin, progress))


def brackets(lattice: Lattice, form: Form, alphas: Sequence[float], progress: Progress) -> Floats:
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
