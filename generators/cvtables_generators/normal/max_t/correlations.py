"""Checks a correlation matrix, and reduces it to the statistics that are distinct.

This module needs numpy alone.
"""

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats

MOST_CONTRASTS = 2000

_SLACK = 1e-8
"""A matrix may miss symmetry, a unit diagonal or semidefiniteness by this much, as rounding."""

_SAME = 1e-14
"""Two statistics whose correlation is this close to 1 are one and the same."""


def checked_correlation(matrix: ArrayLike) -> Floats:
    """The matrix, made exactly symmetric with a unit diagonal.

    Raises
    ------
    ValueError
        If it is not a correlation matrix. The message names the entry or eigenvalue at fault.

    Examples
    --------
    >>> checked_correlation([[1, 2], [2, 1]])
    Traceback (most recent call last):
    ValueError: a correlation must lie between -1 and 1, but row 1, column 2 holds 2.0
    """
    try:
        given = np.asarray(matrix, dtype=float)
    except (TypeError, ValueError):
        raise ValueError("a correlation matrix must be rows of numbers, of equal length") from None
    if given.ndim != 2 or given.shape[0] != given.shape[1] or not given.size:
        raise ValueError(f"a correlation matrix must be square, but its shape is {given.shape}")
    if len(given) > MOST_CONTRASTS:
        raise ValueError(f"there may be at most {MOST_CONTRASTS} contrasts, not {len(given)}")
    _check_entries(given)
    symmetric = np.clip((given + given.T) / 2, -1.0, 1.0)
    np.fill_diagonal(symmetric, 1.0)
    try:
        np.linalg.cholesky(symmetric + _SLACK * np.eye(len(given)))
    except np.linalg.LinAlgError:
        raise ValueError(
            "a correlation matrix must be positive semidefinite, but this one has the eigenvalue "
            f"{np.linalg.eigvalsh(symmetric)[0]:.3g}, so no statistics have these correlations; "
            "if its entries were rounded, give them in full, or give the contrasts themselves"
        ) from None
    return np.asarray(symmetric)


def _check_entries(given: Floats) -> None:
    def first(faults: ArrayLike) -> tuple[int, int]:
        i, j = np.argwhere(faults)[0]
        return int(i), int(j)

    def entry(i: int, j: int) -> str:
        return f"row {i + 1}, column {j + 1} holds {float(given[i, j])!r}"

    if (faults := ~np.isfinite(given)).any():
        raise ValueError(f"a correlation must be a finite number, but {entry(*first(faults))}")
    if (faults := np.diag(np.abs(np.diag(given) - 1) > _SLACK)).any():
        raise ValueError(
            f"a correlation matrix must have 1 on its diagonal, but {entry(*first(faults))}; "
            "divide a covariance matrix by the standard deviations of its rows and columns"
        )
    if (faults := np.abs(given - given.T) > _SLACK).any():
        i, j = first(faults)
        raise ValueError(
            f"a correlation matrix must be symmetric, but {entry(i, j)} and {entry(j, i)}"
        )
    if (faults := np.abs(given) > 1 + _SLACK).any():
        raise ValueError(f"a correlation must lie between -1 and 1, but {entry(*first(faults))}")


def distinct_statistics(correlation: Floats, sides: int) -> tuple[Floats, int]:
    """The correlations and sides of the same maximum, with no statistic counted twice.

    A one-sided maximum in which every statistic comes with its negative is a two-sided one.

    Examples
    --------
    >>> distinct_statistics(np.array([[1.0, -1.0], [-1.0, 1.0]]), 1)
    (array([[1.]]), 2)
    """
    if (correlation < _SAME - 1).any(axis=1).all():
        sides = 2
    same = (np.abs(correlation) if sides == 2 else correlation) > 1 - _SAME
    kept = ~np.tril(same, -1).any(axis=1)
    return correlation[np.ix_(kept, kept)], sides


def principal_loadings(correlation: Floats) -> Floats:
    """Unit rows whose products are the correlations, with as many columns as the matrix's rank.

    The columns are the principal components, the largest first. Where eigenvalues tie, a library
    may return any basis of their space, and any sign in every case. So the basis is fixed here by
    the statistics themselves, and a design gives the same answer on every platform.
    """
    values, axes = np.linalg.eigh(correlation)
    noise = max(4e-16 * values[-1] * np.sqrt(len(values)), -2 * values[0], 2e-15)
    kept = np.flatnonzero(values > noise)[::-1]
    values, loadings = values[kept], axes[:, kept] * np.sqrt(values[kept])
    breaks = np.flatnonzero(-np.diff(values) > 1e-7 * values[0]) + 1
    # Any fixed numbers without a pattern serve as the yardstick.
    raw = np.random.PCG64(0).random_raw(loadings.shape)
    yardsticks = (raw >> np.uint64(11)) / 2.0**53 - 0.5
    overlaps = np.einsum("sa,sa->a", loadings, yardsticks)
    loadings *= np.where(overlaps < 0, -1.0, 1.0)
    for start, stop in zip([0, *breaks], [*breaks, len(values)], strict=True):
        if stop - start > 1:
            tied = loadings[:, start:stop]
            turn, triangle = np.linalg.qr(tied.T @ yardsticks[:, start:stop])
            loadings[:, start:stop] = tied @ (turn * np.where(np.diag(triangle) < 0, -1.0, 1.0))
    return np.asarray(loadings / np.linalg.norm(loadings, axis=1, keepdims=True))
