"""The tail of the largest t at every node, from one lattice rule.

Exactly one statistic is the largest, and it is so once it has passed its threshold. So the density
of the maximum at t is Student's density times H(t), the expected number of statistics whose
threshold lies below t. H stays between 0 and the number of statistics, which is why far tails keep
their relative accuracy. Given that one statistic equals t, a scaled threshold y stands for

    y sqrt(F) sqrt((df + t^2) / (df + 1)),

where F has r - 1 and df + 1 degrees of freedom, and r is the number of dimensions.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.max_t.kernels import BINS, BINS_PER_UNIT, LOG_LIMIT
from cvtables_generators.normal.max_t.nodes import INFINITE_DF, Nodes, lagrange_weights, nodes
from cvtables_generators.normal.max_t.thresholds import (
    COPIES,
    Frequencies,
    Signed,
    count_thresholds,
)
from cvtables_generators.normal.max_t.vectors import UnitVectors

_STANDARD_ERRORS = 4.5
"""The estimate strays this many of its estimated standard errors about once in 7,000 times."""

_UNSEEN = 5.0
"""Thresholds that are expected this often among all the points may yet be missed by every copy."""

_RATES = np.array([0.3, 1.0, 3.0, 9.0, 27.0])
"""The control variates are exp(-rate p), where p is a tail probability in units of its mean."""

_LEAST_SCATTER = 1e-7
"""A combination of control variates that varies less than this shows rounding alone."""


@dataclass(frozen=True, eq=False)
class TailCurve:
    """At each node: the log of the tail, its derivative in the node's depth, and its error."""

    log_tails: Floats
    slopes: Floats
    errors: Floats


@dataclass(frozen=True, eq=False)
class _Sample:
    """What serves every df: the thresholds of each sign, and the regression on the controls.

    The estimate is the sum of the copies' estimates times `weights`. The matrix `residuals` takes
    those to a vector whose length is its standard error.
    """

    positive: Frequencies
    negative: Frequencies
    weights: Floats
    residuals: Floats


@functools.lru_cache(maxsize=512)
def tail_curve(vectors: UnitVectors, df: float, points: int) -> TailCurve:
    """The tail at `nodes(df, vectors.sides)`, from copies of the rule with so many `points`."""
    grid, sample = nodes(df, vectors.sides), _sample(vectors, points)
    passed = _passed(sample, grid, vectors.dimensions, min(df, INFINITE_DF))
    pieces = np.einsum("cjs,js->cj", passed[:, grid.stencils], grid.weights)
    # Beyond the last node H is continued in a straight line, over a mean depth of 1.
    beyond = passed[:, -1] + (passed[:, -1] - passed[:, -2]) / (grid.depths[-1] - grid.depths[-2])
    pieces = np.column_stack([pieces, beyond * grid.tails[-1]])
    ratios = np.cumsum(pieces[:, ::-1], axis=1)[:, ::-1] / grid.tails
    ratio = sample.weights @ ratios
    scatter = np.linalg.norm(sample.residuals @ ratios, axis=0) / ratio
    errors = _STANDARD_ERRORS * scatter + _UNSEEN / (COPIES * points) + _rounding(vectors)
    log_tails = np.minimum.accumulate(np.minimum(np.log(ratio) - grid.depths, 0.0))
    if vectors.sides == 2:
        log_tails[0] = 0.0
    return TailCurve(log_tails, -np.maximum(sample.weights @ passed, 0.0) / ratio, errors)


def _rounding(vectors: UnitVectors) -> float:
    """The relative error that all copies share: from the bins, the nodes and single precision."""
    arithmetic = float(np.finfo(vectors.precision).eps) / max(vectors.least_angle, 1e-8)
    return 1e-7 * (1 + math.log(vectors.count) ** 3 / 20) + arithmetic


@functools.lru_cache(maxsize=64)
def _sample(vectors: UnitVectors, points: int) -> _Sample:
    thresholds, maxima = count_thresholds(vectors, points)
    controls = _controls(thresholds, maxima, vectors.dimensions)
    basis, sizes, directions = np.linalg.svd(controls - controls.mean(axis=0), full_matrices=False)
    used = sizes > _LEAST_SCATTER * math.sqrt(COPIES)
    basis, means = basis[:, used], directions[used] @ controls.mean(axis=0)
    weights = 1 / COPIES - basis @ (means / sizes[used])
    residuals = np.eye(COPIES) - 1 / COPIES - basis @ basis.T
    scale = math.sqrt(weights @ weights / (COPIES - 1 - used.sum()))
    return _Sample(thresholds[0], thresholds[1], weights, residuals * scale)


def _controls(thresholds: Signed, maxima: Signed, dimensions: int) -> Floats:
    """Control variates: quantities with a mean of zero, in a row to each copy.

    A scaled statistic has Student's distribution on r - 1 df; let p be its upper tail. The mean of
    any function of the largest statistic's p is estimated twice: from the maxima, and by
    integrating the function beyond each threshold. The controls are the differences.
    """

    def joined(halves: Signed) -> tuple[Floats, Floats]:
        values = np.concatenate([halves[0].values, -halves[1].values])
        return np.hstack([half.counts for half in halves]), special.stdtr(dimensions - 1, -values)

    (threshold_counts, threshold_p), (maximum_counts, maximum_p) = map(joined, (thresholds, maxima))
    rates = _RATES / (maximum_counts.mean(axis=0) @ maximum_p)
    direct = maximum_counts @ np.exp(-np.outer(maximum_p, rates))
    integrated = threshold_counts @ (-np.expm1(-np.outer(threshold_p, rates)) / rates)
    return np.column_stack([threshold_counts @ threshold_p - 1, integrated - direct])


def _passed(sample: _Sample, grid: Nodes, dimensions: int, df: float) -> Floats:
    """H at the nodes, in a row to each copy."""
    with np.errstate(divide="ignore"):
        log_limits = np.log(np.abs(grid.t)) + (math.log1p(1 / df) - np.log1p(grid.t**2 / df)) / 2
    places = (np.maximum(log_limits, -LOG_LIMIT - 1.0) + LOG_LIMIT) * BINS_PER_UNIT
    below = grid.t < 0
    passed = np.repeat(sample.negative.counts.sum(axis=1)[:, None], len(places), axis=1)
    passed[:, ~below] += _within(sample.positive, places[~below], dimensions, df)
    if below.any():
        passed[:, below] -= _within(sample.negative, places[below], dimensions, df)
    return passed


def _within(frequencies: Frequencies, places: Floats, dimensions: int, df: float) -> Floats:
    """The expected number of thresholds with abs(y) sqrt(F) below each of `places`, in bins."""
    first, chances = _root_f_distribution(dimensions, df)
    width = frequencies.counts.shape[1]
    padded = np.concatenate([np.zeros(width + 3), chances, np.ones(width + 3)])
    windows = sliding_window_view(padded, width)
    starts = np.clip(places - frequencies.first - first + 4, 1, len(windows) - 3)
    whole = starts.astype(int)
    # Row i of the windows holds the chances at i bins, for the thresholds in descending order.
    rows, where = np.unique(whole[:, None] + np.arange(-1, 3), return_inverse=True)
    sums = np.ascontiguousarray(frequencies.counts[:, ::-1]) @ windows[rows].T
    weights = lagrange_weights(starts - whole + 1, 4)
    return np.asarray(np.einsum("cjs,js->cj", sums[:, where.reshape(-1, 4)], weights))


@functools.lru_cache(maxsize=64)
def _root_f_distribution(dimensions: int, df: float) -> tuple[int, Floats]:
    """P(log sqrt(F) <= j bins) for each j from the first on, where it is not 0 or 1 to 1e-13."""

    def chances(bins: Floats) -> Floats:
        chi_square = (dimensions - 1) * np.exp(2 * bins / BINS_PER_UNIT)
        if df >= INFINITE_DF:
            return np.asarray(special.chdtr(dimensions - 1, chi_square))
        share = chi_square / (chi_square + df + 1)
        return np.asarray(special.betainc((dimensions - 1) / 2, (df + 1) / 2, share))

    coarse = np.arange(-BINS, BINS + 1.0, BINS_PER_UNIT // 2)
    rough = chances(coarse)
    first, last = coarse[np.sum(rough < 1e-13) - 1], coarse[np.sum(rough < 1 - 1e-13)]
    return int(first), chances(np.arange(float(first), float(last) + 1))
