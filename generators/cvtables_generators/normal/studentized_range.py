"""The studentized range Q = W / s, for k from 2 to 10,000 and df from 1 to infinity.

Arguments broadcast, and an element outside that domain gives NaN.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.range_fit import fit_density, fit_tails
from cvtables_generators.normal.studentize import DENSITY, LOWER, UPPER, log_means, quantiles

MOST_MEANS = 10_000

_Mask = NDArray[np.bool_]
_BATCH = 100_000  # values in one kernel call, which Ctrl-C cannot interrupt
_LOG_HALF = math.log(0.5)


def relative_error(k: int) -> float:
    """A bound, met in every audit, on the relative error of a tail or a quantile."""
    return 1e-12 if k <= 1000 else 1e-10


def sf(q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """P(Q > q)."""
    return np.exp(logsf(q, k, df))


def cdf(q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """P(Q <= q)."""
    return np.exp(logcdf(q, k, df))


def logsf(q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """log P(Q > q), also where the tail itself underflows."""
    return _broadcast(_log_tail, UPPER, q, k, df)


def logcdf(q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """log P(Q <= q), also where the tail itself underflows."""
    return _broadcast(_log_tail, LOWER, q, k, df)


def pdf(q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """The density of Q."""
    return np.exp(logpdf(q, k, df))


def logpdf(q: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """The log of the density of Q, also where the density itself underflows."""
    return _broadcast(_log_density, DENSITY, q, k, df)


def isf(p: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """The q with P(Q > q) = p."""
    return _broadcast(_quantile, UPPER, _log(p), k, df)


def ppf(p: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """The q with P(Q <= q) = p."""
    return ppf_of_log(_log(p), k, df)


def ppf_of_log(log_p: ArrayLike, k: ArrayLike, df: ArrayLike) -> Floats:
    """The q with log P(Q <= q) = log_p, for levels too near 0 or 1 to be floats."""
    return _broadcast(_quantile, LOWER, log_p, k, df)


def _log(p: ArrayLike) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.log(np.asarray(p, dtype=np.float64)))


def _broadcast(
    function: Callable[[int, Floats, Floats, Floats], Floats],
    kind: int,
    x: ArrayLike,
    k: ArrayLike,
    df: ArrayLike,
) -> Floats:
    """Apply `function` to the valid elements, as flat arrays in order of k."""
    arrays = np.broadcast_arrays(*(np.asarray(a, dtype=np.float64) for a in (x, k, df)))
    x, k, df = (array.ravel() for array in arrays)
    in_domain = (k >= 2) & (k <= MOST_MEANS) & (k == np.floor(k)) & (df >= 1)
    valid = np.flatnonzero(in_domain & ~np.isnan(x))
    valid = valid[np.argsort(k[valid].astype(np.int16), kind="stable")]
    out = np.full(len(x), np.nan)
    with np.errstate(all="ignore"):  # infinities and NaN are the answers at the ends
        out[valid] = function(kind, x[valid], k[valid], df[valid])
    return out.reshape(arrays[0].shape)


def _runs(k: Floats) -> Iterator[tuple[int, slice]]:
    """Each value of the ascending `k`, with its places in batches."""
    starts = np.flatnonzero(np.diff(k, prepend=0)).tolist()
    for start, stop in zip(starts, [*starts[1:], len(k)], strict=False):
        for first in range(start, stop, _BATCH):
            yield int(k[start]), slice(first, min(first + _BATCH, stop))


def _apply(
    solver: Callable[..., None], kind: int, x: Floats, k: Floats, df: Floats, chosen: _Mask
) -> Floats:
    """Run a kernel on the chosen elements, with the fit of each one's k."""
    x, k, df = x[chosen], k[chosen], df[chosen]
    out = np.empty_like(x)
    for means, run in _runs(k):
        tails = fit_tails(means)
        fit = fit_density(means) if kind == DENSITY else (tails.upper, tails.lower)[kind]
        solver(fit, kind, float(means), tails.median, x[run], df[run], out[run])
    return out


def _log_complement(log_p: Floats) -> Floats:
    return np.where(log_p > _LOG_HALF, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def _log_tail(kind: int, q: Floats, k: Floats, df: Floats) -> Floats:
    """The smaller tail is integrated; the larger is its complement, which loses nothing."""
    range_medians = np.empty_like(q)
    for means, run in _runs(k):
        range_medians[run] = fit_tails(means).median
    chi_medians = (1 - 2 / (9 * df)) ** 1.5  # Wilson and Hilferty
    upper = q * chi_medians > range_medians
    inside = (q > 0) & (q < np.inf)
    out = np.full(len(q), -np.inf)
    for side, chosen in ((UPPER, inside & upper), (LOWER, inside & ~upper)):
        if chosen.any():
            out[chosen] = _apply(log_means, side, q, k, df, chosen)
    other = upper != (kind == UPPER)
    out[other] = _log_complement(out[other]) + 0.0
    return out


def _log_density(kind: int, q: Floats, k: Floats, df: Floats) -> Floats:
    chosen = ((q > 0) & (q < np.inf)) | ((q == 0) & (k == 2))
    out = np.full(len(q), -np.inf)
    out[chosen] = _apply(log_means, kind, q, k, df, chosen)
    return out


def _quantile(kind: int, log_p: Floats, k: Floats, df: Floats) -> Floats:
    large = log_p > _LOG_HALF
    upper = large != (kind == UPPER)
    log_p = np.where(large, _log_complement(log_p), log_p)
    out = np.where(np.isnan(log_p), np.nan, np.where(upper, np.inf, 0.0))
    inside = log_p > -np.inf
    for side, chosen in ((UPPER, inside & upper), (LOWER, inside & ~upper)):
        if chosen.any():
            out[chosen] = _apply(quantiles, side, log_p, k, df, chosen)
    return out
