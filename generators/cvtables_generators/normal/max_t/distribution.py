"""P-values and critical values of the largest t, for any correlation matrix."""

import contextlib
import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import maxima
from cvtables_generators.normal.fitted_tail import FittedTail
from cvtables_generators.normal.max_t import effort, known_designs
from cvtables_generators.normal.max_t.correlations import (
    checked_correlation,
    distinct_statistics,
    principal_loadings,
)
from cvtables_generators.normal.max_t.refinement import IntegratedTail
from cvtables_generators.normal.max_t.vectors import UnitVectors, unit_vectors
from cvtables_generators.normal.root_f import EPSILON

_Design = FittedTail | UnitVectors

_LARGE_MATRIX = 100**2
"""Few designs with more entries than this are remembered, to spare memory."""

_KNOWN_SECONDS = 0.005


def tail(
    t: ArrayLike, correlation: ArrayLike, df: float, sides: int, tolerance: float | None = None
) -> tuple[Floats, Floats]:
    """The chance that the largest t ratio is `t` or more.

    Parameters
    ----------
    t : array_like
        The statistics. With two sides their signs are ignored.
    correlation : array_like
        The correlation matrix of the contrasts' estimates. It may be singular.
    df : float
        The degrees of freedom of the variance estimate, from 1 to infinity.
    sides : {1, 2}
        2 for the largest absolute ratio.
    tolerance : float, optional
        As in `quantile`. The p-values then aim at an error of half as much. By default they aim
        at 1e-4, and always at 2% of themselves.

    Returns
    -------
    tails, errors : ndarray
        In the shape of `t`. The errors are absolute. No tail depends on the others.

    Examples
    --------
    >>> tails, errors = tail([2.0, 3.0], [[1, 0.5], [0.5, 1]], 20, 2)
    >>> tails.round(6).tolist()
    [0.105206, 0.013261]
    """
    _check(df, sides, tolerance)
    statistics, design = np.asarray(t, dtype=float), _design(correlation, sides)
    # A one-sided design that holds each statistic's negative has a two-sided distribution.
    statistics = np.abs(statistics) if sides == 2 else statistics
    statistics = np.maximum(statistics, 0.0) if design.sides == 2 else statistics
    if isinstance(design, FittedTail):
        return maxima.tail(statistics, design, df)
    tails, errors = np.full((2, *statistics.shape), np.nan)[:, None]
    given = ~np.isnan(statistics)[None]
    tails[given], errors[given] = _integrated(design, df, tolerance).tail(statistics[None][given])
    return tails.reshape(statistics.shape), errors.reshape(statistics.shape)


def quantile(
    alpha: float, correlation: ArrayLike, df: float, sides: int, tolerance: float | None = None
) -> tuple[float, float]:
    """The critical value of the largest t ratio.

    Parameters
    ----------
    alpha : float
        The familywise error rate.
    correlation, df, sides
        As in `tail`.
    tolerance : float, optional
        The largest absolute error that is acceptable. By default the aim is 2e-4 for up to 50
        distinct contrasts and 2e-3 for more, and grows in proportion to a value above about 5.
        The work is limited, and the error that was reached is reported.

    Returns
    -------
    value, error : float
        The value is the inverse of `tail` with the same arguments.

    Raises
    ------
    ArithmeticError
        If a `tolerance` was given and cannot be met.

    Examples
    --------
    >>> from cvtables_generators.normal.max_t import contrasts
    >>> steps = contrasts.named_contrasts("successive", [7] * 6)
    >>> value, error = quantile(0.05, contrasts.contrast_correlation(steps, [7] * 6), 30, 2)
    >>> round(value, 3), error < 2e-4
    (2.696, True)
    """
    _check(df, sides, tolerance)
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, not {alpha!r}")
    design = _design(correlation, sides)
    if isinstance(design, FittedTail):
        value, error = map(float, maxima.quantile(alpha, design, df))
    else:
        value, error = _integrated(design, df, tolerance).quantile(alpha)
    if tolerance is not None and error > tolerance:
        raise ArithmeticError(
            f"the critical value, about {value:.6g}, cannot be found to within {tolerance:g} in a "
            "reasonable time; give a larger tolerance"
        )
    # Rounding must not leave a statistic that equals the value with a p-value above alpha.
    steps = EPSILON * max(abs(value), 1.0) * np.append(0.0, 8.0 ** np.arange(8))
    reached = tail(value + steps, correlation, df, sides, tolerance)[0] <= alpha
    step = float(steps[np.argmax(reached)])
    return value + step, error + step


def seconds(
    correlation: ArrayLike,
    sides: int,
    tolerance: float | None = None,
    *,
    df: float = math.inf,
    alpha: float | None = 0.05,
) -> float:
    """A rough forecast of the time of a design's first critical value.

    With `alpha` None it is that of the design's p-values. The other arguments are as in `quantile`.
    A large matrix is not examined, and is taken to be of full rank.
    """
    if np.size(correlation) > _LARGE_MATRIX:
        count = len(np.asarray(correlation))
        each = effort.dense_point_seconds(count)
    elif isinstance(design := _design(correlation, sides), UnitVectors):
        count, each = design.count, effort.point_seconds(design)
    else:
        return _KNOWN_SECONDS
    overlap = float(np.mean(np.square(correlation))) - 1 / len(np.asarray(correlation))
    return effort.forecast(count, each, min(overlap, 0.4), df, alpha, tolerance)


def _check(df: float, sides: int, tolerance: float | None) -> None:
    if not df >= 1:
        raise ValueError(f"df must be at least 1, not {df!r}")
    if sides not in (1, 2):
        raise ValueError(f"sides must be 1 or 2, not {sides!r}")
    if tolerance is not None and not 0 < tolerance < math.inf:
        raise ValueError(f"the tolerance must be a positive number, not {tolerance!r}")


@functools.lru_cache(maxsize=512)
def _integrated(vectors: UnitVectors, df: float, tolerance: float | None) -> IntegratedTail:
    rules, accuracy = effort.rules(vectors, tolerance), effort.accuracy(vectors, tolerance)
    return IntegratedTail(vectors, float(df), rules, accuracy)


def _design(correlation: ArrayLike, sides: int) -> _Design:
    try:
        matrix = np.asarray(correlation, dtype=float)
    except (TypeError, ValueError):
        matrix = checked_correlation(correlation)  # which says what is wrong
    remembered = _large_design if matrix.size > _LARGE_MATRIX else _small_design
    return remembered(matrix.tobytes(), matrix.shape, sides)


def _analyze(entries: bytes, shape: tuple[int, ...], sides: int) -> _Design:
    correlation = checked_correlation(np.frombuffer(entries).reshape(shape))
    correlation, sides = distinct_statistics(correlation, sides)
    while True:
        with contextlib.suppress(ArithmeticError):  # too extreme for its own method
            if (fit := known_designs.known_variance_tail(correlation, sides)) is not None:
                return fit
        loadings = principal_loadings(correlation)
        # Statistics that differed only by what was dropped as rounding have now become one.
        correlation, sides = distinct_statistics(loadings @ loadings.T, sides)
        if len(correlation) == len(loadings):
            return unit_vectors(loadings, sides, min(loadings.shape[1], effort.MOST_LEADING))


_small_design = functools.lru_cache(maxsize=1024)(_analyze)
_large_design = functools.lru_cache(maxsize=8)(_analyze)
