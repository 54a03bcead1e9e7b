"""The statistics of a design as unit vectors, in the form that the integration reads."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cvtables_generators.arrays import Floats

_NEGLIGIBLE = 1e-13
"""A correlation or a loading below this is the rounding error of a zero."""

_CLOSE_ANGLE = 0.03
"""Single precision loses the difference between two statistics at a smaller angle than this."""


@dataclass(frozen=True, eq=False)
class UnitVectors:
    """Statistics Z = loadings @ X, for independent standard normal variables X.

    Attributes
    ----------
    loadings : sparse array
        A row of length 1 for each statistic. No two rows are equal, nor opposite if there are two
        sides. There are at least two columns.
    sides : int
        2 for the largest absolute statistic, 1 for the largest.
    leading : int
        How many of the first columns matter most.
    """

    loadings: sparse.csr_array
    sides: int
    leading: int

    @property
    def count(self) -> int:
        """The number of statistics."""
        return int(self.loadings.shape[0])

    @property
    def dimensions(self) -> int:
        """The number of independent variables."""
        return int(self.loadings.shape[1])

    @functools.cached_property
    def neighbours(self) -> float:
        """The mean number of statistics with which one is correlated, itself included."""
        return float(correlations(self).nnz / self.count)

    @functools.cached_property
    def least_angle(self) -> float:
        """Between two statistics, in radians. With two sides their negatives count too."""
        products = correlations(self)
        owners = np.repeat(np.arange(self.count, dtype=np.int32), np.diff(products.indptr))
        closest = products.data.max(where=owners != products.indices, initial=0.0)
        if self.sides == 2:
            closest = max(closest, -products.data.min())
        return float(np.arccos(min(closest, 1.0)))

    @property
    def precision(self) -> type[np.floating]:
        """The type of float in which the statistics can be told apart."""
        return np.float32 if self.least_angle > _CLOSE_ANGLE else np.float64


def unit_vectors(loadings: Floats | sparse.csr_array, sides: int, leading: int) -> UnitVectors:
    """Prepare `loadings` for integration. The arguments are as in `UnitVectors`."""
    return UnitVectors(
        _rows(loadings) if isinstance(loadings, np.ndarray) else loadings, sides, leading
    )


@functools.lru_cache(maxsize=2)  # the pairs of 200 groups have 8 million correlations
def correlations(vectors: UnitVectors) -> sparse.csr_array:
    """The products of the rows of loadings. Zeros are left out where there are two sides."""
    loadings = vectors.loadings
    if vectors.sides == 2 and 10 * loadings.nnz < vectors.count * vectors.dimensions:
        products = loadings @ loadings.T
        products.sort_indices()
        return products
    dense = loadings.toarray()
    return _rows(dense @ dense.T, keep_zeros=vectors.sides == 1)


def _rows(matrix: Floats, *, keep_zeros: bool = False) -> sparse.csr_array:
    kept = keep_zeros | (np.abs(matrix) > _NEGLIGIBLE)
    starts = np.append(0, np.cumsum(kept.sum(axis=1))).astype(np.int32)
    columns = np.nonzero(kept)[1].astype(np.int32)
    return sparse.csr_array((matrix[kept], columns, starts), shape=matrix.shape)
