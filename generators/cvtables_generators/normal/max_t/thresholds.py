"""Counts, over a lattice rule, the thresholds beyond which each statistic is the largest.

Write every other statistic as rho Z[i] + r, where the residual r is independent of Z[i]. Hold the
residuals fixed and let Z[i] grow. It is the largest once it passes every r / (1 - rho), and with
two sides every -r / (1 + rho) too. The greatest of these is the *threshold* of Z[i].

A threshold is proportional to the length of the part of X that is orthogonal to Z[i]. So it is
divided by that part's root mean square, whose distribution is known and is put back later. The
largest statistic of each point is scaled in the same way, and counted too.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.max_t.kernels import (
    BINS,
    BINS_PER_UNIT,
    COUNT_BITS,
    FRACTION_BITS,
    LOG_LIMIT,
    Rows,
    Tallies,
    count_batch,
)
from cvtables_generators.normal.max_t.lattice import LANES, normal_points
from cvtables_generators.normal.max_t.vectors import UnitVectors, correlations

COPIES = 32
"""Shifted copies of the lattice rule."""

MOST_THRESHOLDS = 500
"""The thresholds at one point are much alike, so more statistics than this take turns."""

_WINDOW_SIZES = 6
"""Runs of 1, 2, 4, ... 32 statistics have their largest absolute value worked out in advance."""

MOST_COUNTED = 2**COUNT_BITS
"""The thresholds of one copy must be fewer than this."""


@dataclass(frozen=True, eq=False)
class Frequencies:
    """The mean number of values at a point, with a row for each copy and a column for each bin.

    The columns start at bin `first`. A sum of a smooth function at `values`, with these weights,
    is its sum at the values that were counted, up to the fourth power of the bins' width.
    """

    first: int
    counts: Floats

    @property
    def values(self) -> Floats:
        """The absolute value that each column stands for."""
        places = self.first + np.arange(self.counts.shape[1])
        return np.asarray(np.exp(places / BINS_PER_UNIT - LOG_LIMIT))


Signed = tuple[Frequencies, Frequencies]
"""The frequencies of the positive values, and those of the negative ones."""


def count_thresholds(vectors: UnitVectors, points: int) -> tuple[Signed, Signed]:
    """The scaled thresholds and the scaled maxima, over the copies of a rule of so many points."""
    real, count, sides = vectors.precision, vectors.count, vectors.sides
    turns = -(-count // MOST_THRESHOLDS)
    loadings, products = _rows(vectors.loadings, real), _rows(correlations(vectors), np.float64)
    # Long runs of uncorrelated statistics arise only where most correlations are zero.
    sizes = _WINDOW_SIZES if 4 * vectors.neighbours < count else 1
    z, windows = np.empty((count, LANES), real), np.empty((sizes, count, LANES), real)
    work = z, windows, np.empty((3, LANES), real), np.empty(max(count, LANES), np.int32)
    tallies = np.zeros((2, COPIES, BINS if sides == 2 else 2 * BINS), dtype=np.uint64)
    firsts = (np.random.PCG64(points).random_raw(COPIES) % turns).tolist()
    for copy, size, batch in normal_points(points, vectors.dimensions, vectors.leading, COPIES):
        turn = firsts[copy], turns
        count_batch(batch, size, loadings, products, sides, turn, work, *tallies[:, copy])
        firsts[copy] += len(batch)
    # Each point is used with its mirror image. With two sides, that gives the threshold of the
    # statistic's negative; with one, it gives a second value of the same threshold.
    scales = turns * sides / (2 * points), 1 / (2 * points)
    thresholds, maxima = (
        (_frequencies(tally[:, :BINS], scale), _frequencies(tally[:, BINS:], scale))
        for tally, scale in zip(tallies, scales, strict=True)
    )
    return thresholds, maxima


def _frequencies(tallies: Tallies, scale: float) -> Frequencies:
    """Share each value between its two nearest bins, and take out the variance that this adds."""
    occupied = np.flatnonzero(np.bitwise_or.reduce(tallies, axis=0))
    if not occupied.size:
        return Frequencies(BINS // 2, np.zeros((COPIES, 1)))
    kept = tallies[:, occupied[0] - 1 : occupied[-1] + 3]
    counts = (kept & np.uint64(MOST_COUNTED - 1)) * scale
    onward = ((kept >> np.uint64(COUNT_BITS)) * scale + counts / 2) / 2**FRACTION_BITS
    counts -= onward
    counts[:, 1:] += onward[:, :-1]
    twelfths = counts[:, 1:-1] / 12  # the added variance is 1/6 of a squared bin
    counts[:, 1:-1] += 2 * twelfths
    counts[:, :-2] -= twelfths
    counts[:, 2:] -= twelfths
    return Frequencies(int(occupied[0]) - 1, counts)


def _rows(matrix: sparse.csr_array, real: type[np.floating]) -> Rows:
    starts, columns = (np.asarray(each, np.int32) for each in (matrix.indptr, matrix.indices))
    return starts, columns, np.asarray(matrix.data, real)
