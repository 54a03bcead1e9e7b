"""The usual sets of contrasts among group means, and the correlations of their estimates.

This module needs numpy alone.

References
----------
Bretz, Genz and Hothorn (2001), On the numerical availability of multiple comparison procedures,
Biometrical Journal 43, 645-656.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cvtables_generators.arrays import Floats


def _all_pairs(sizes: Floats) -> Floats:
    earlier, later = np.triu_indices(len(sizes), 1)
    groups = np.eye(len(sizes))
    return np.asarray(groups[later] - groups[earlier])


def _control(sizes: Floats) -> Floats:
    groups = np.eye(len(sizes))
    return np.asarray(groups[1:] - groups[0])


def _successive(sizes: Floats) -> Floats:
    return np.diff(np.eye(len(sizes)), axis=0)


def _grand_mean(sizes: Floats) -> Floats:
    return np.asarray(np.eye(len(sizes)) - sizes / sizes.sum())


def _changepoint(sizes: Floats) -> Floats:
    before = np.tri(len(sizes) - 1, len(sizes))
    return _pooled_means(1 - before, sizes) - _pooled_means(before, sizes)


def _williams(sizes: Floats) -> Floats:
    top_doses = np.tri(len(sizes) - 1, len(sizes))[:, ::-1]
    return np.asarray(_pooled_means(top_doses, sizes) - np.eye(len(sizes))[0])


def _pooled_means(members: Floats, sizes: Floats) -> Floats:
    """The weights of the mean of all observations in the groups that each row marks."""
    return np.asarray(members * sizes / (members @ sizes)[:, None])


_BUILDERS: dict[str, Callable[[Floats], Floats]] = {
    "all-pairs": _all_pairs,
    "control": _control,
    "successive": _successive,
    "grand-mean": _grand_mean,
    "changepoint": _changepoint,
    "williams": _williams,
}

NAMES = tuple(_BUILDERS)
"""The names that `named_contrasts` takes."""


def contrast_count(name: str, k: int) -> int:
    """The number of contrasts in the named set for `k` groups.

    Examples
    --------
    >>> contrast_count("all-pairs", 5)
    10
    """
    return {"all-pairs": k * (k - 1) // 2, "grand-mean": k}.get(name, k - 1)


def named_contrasts(name: str, sizes: ArrayLike) -> Floats:
    """One of the usual sets of contrasts, with the rows and signs of multcomp's `contrMat`.

    Parameters
    ----------
    name : str
        ``all-pairs``: each later group less each earlier one, in the order 2-1, 3-1, ..., 3-2, ...
        ``control``: each group less the first.
        ``successive``: each group less the one before it.
        ``grand-mean``: each group less the mean of all observations.
        ``changepoint``: the pooled groups after each cut, less the pooled groups before it.
        ``williams``: the pooled last 1, 2, ... groups, less the first.
    sizes : array_like
        The size of each group. Groups are pooled with these weights.

    Returns
    -------
    ndarray
        A row for each contrast and a column for each group.

    Examples
    --------
    >>> named_contrasts("williams", [4, 6, 2]).tolist()
    [[-1.0, 0.0, 1.0], [-1.0, 0.75, 0.25]]
    """
    if name not in _BUILDERS:
        raise ValueError(f"there are no contrasts named {name!r}; there are {', '.join(NAMES)}")
    return _BUILDERS[name](_checked_sizes(sizes, fewest=2))


def contrast_correlation(contrasts: ArrayLike, sizes: ArrayLike) -> Floats:
    """The correlations between contrasts of independent group means with a common variance.

    Parameters
    ----------
    contrasts : array_like
        A row for each contrast and a column for each group. A row need not sum to zero.
    sizes : array_like
        The size of each group.

    Returns
    -------
    ndarray
        A square matrix with a row for each contrast.

    Examples
    --------
    >>> contrast_correlation([[-1, 1, 0], [-1, 0, 1]], [5, 5, 5]).round(12).tolist()
    [[1.0, 0.5], [0.5, 1.0]]
    """
    rows, n = np.asarray(contrasts, dtype=float), _checked_sizes(sizes, fewest=1)
    if rows.ndim != 2 or rows.shape[1] != len(n):
        raise ValueError(
            f"the contrasts need one column for each of the {len(n)} groups, "
            f"but their shape is {rows.shape}"
        )
    if not np.isfinite(rows).all():
        raise ValueError("the contrasts must be finite numbers")
    largest = np.abs(rows).max(axis=1, keepdims=True)
    if not largest.all():
        raise ValueError(f"contrast {np.argmin(largest) + 1} is all zeros, so it compares nothing")
    scaled = rows / largest / np.sqrt(n)
    return correlation_of(scaled @ scaled.T)


def correlation_of(covariance: ArrayLike) -> Floats:
    """The correlation matrix that belongs to a covariance matrix.

    Examples
    --------
    >>> correlation_of([[4, 1], [1, 1]]).tolist()
    [[1.0, 0.5], [0.5, 1.0]]
    """
    covariance = np.asarray(covariance, dtype=float)
    variances = np.diag(covariance)
    if not np.all(variances > 0):
        place = int(np.argmin(variances > 0))
        raise ValueError(
            f"contrast {place + 1} has a variance of {variances[place]:g}, but it must be positive"
        )
    deviations = np.sqrt(variances)
    correlation = covariance / np.outer(deviations, deviations)
    np.fill_diagonal(correlation, 1.0)
    return np.asarray(correlation)


def _checked_sizes(sizes: ArrayLike, fewest: int) -> Floats:
    n = np.asarray(sizes, dtype=float)
    if n.ndim != 1 or len(n) < fewest or not np.all((n > 0) & np.isfinite(n)):
        raise ValueError(f"the sizes must be {fewest} or more positive numbers, not {sizes!r}")
    return n
