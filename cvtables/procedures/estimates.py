"""Least-squares estimates of the groups' means, in the one-way and the additive two-way model."""

from dataclasses import dataclass

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import quoted
from cvtables.procedures.batch import ROUNDING, Batch, unit_of
from cvtables.procedures.outcome import note_if
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Estimates:
    """The means are `unit * (origin + centres)`, and everything else is in that unit.

    For contrasts, `centres` have `covariance` times the error variance, of which `variance` is an
    estimate on `df` degrees of freedom. `between` is the groups' sum of squares, and `fuzz` the
    gap between two centres that rounding alone can make. `sizes` are given where the centres are
    as good as independent means of that many observations.
    """

    centres: Floats
    covariance: Floats
    variance: Floats
    df: float
    between: Floats
    origin: float
    unit: float
    fuzz: Floats
    sizes: Integers | None = None
    notes: tuple[str, ...] = ()

    @property
    def k(self) -> int:
        return len(self.covariance)

    @property
    def means(self) -> Floats:
        return self.unit * (self.origin + self.centres)

    def standard_errors(self, plan: Plan) -> Floats:
        """Of each comparison, by [trial, comparison]."""
        a, b, own = plan.first, plan.second, np.diag(self.covariance)
        pairs = own[a] + own[b] - 2 * self.covariance[a, b]
        contrasts = ((plan.contrasts @ self.covariance) * plan.contrasts).sum(axis=-1)
        return np.asarray(np.sqrt(self.variance[:, None] * np.concatenate([pairs, contrasts])))


@dataclass(frozen=True, eq=False)
class Moments:
    """Each group's mean and sum of squares about it, scaled as in `Estimates`."""

    centres: Floats
    squares: Floats
    origin: float
    unit: float
    fuzz: Floats


def moments(batch: Batch, values: Floats) -> Moments:
    """A group whose values differ by rounding alone has a sum of squares of exactly 0."""
    shifted, origin, unit = _standardized(values)
    centres = batch.sums(shifted) / batch.sizes
    squares = batch.sums((shifted - centres[:, batch.groups]) ** 2)
    least = np.minimum.reduceat(shifted, batch.starts, axis=-1)
    most = np.maximum.reduceat(shifted, batch.starts, axis=-1)
    fuzz = ROUNDING * np.maximum(np.abs(least + origin), np.abs(most + origin))
    return Moments(centres, np.where(most - least > fuzz, squares, 0.0), origin, unit, fuzz)


def least_squares(batch: Batch) -> Estimates:
    if batch.blocks is None:
        return one_way(batch, batch.values)
    return _two_way(batch, batch.blocks)


def one_way(batch: Batch, values: Floats) -> Estimates:
    df = batch.observations - batch.k
    if df < 1:
        raise DataError(
            "there are no degrees of freedom for error: every group has a single value; for "
            "means, give their standard error and its degrees of freedom (--se, --df)",
            "data",
        )
    found = moments(batch, values)
    return Estimates(
        found.centres,
        np.diag(1 / batch.sizes),
        found.squares.sum(axis=-1) / df,
        df,
        between_squares(found.centres, batch.sizes.astype(float)),
        found.origin,
        found.unit,
        found.fuzz,
        batch.sizes,
    )


def of_means(means: Floats, errors: Floats, df: float) -> Estimates:
    """Independent means, whose standard `errors` all come from one estimate of variance."""
    centres, origin, unit = _standardized(means[None], unit_of(errors))
    variances = (errors / unit) ** 2
    between = between_squares(centres, 1 / variances)
    fuzz = ROUNDING * np.abs(centres + origin)
    return Estimates(centres, np.diag(variances), np.ones(1), df, between, origin, unit, fuzz)


def between_squares(centres: Floats, weights: Floats) -> Floats:
    grand = (centres * weights).sum(axis=-1, keepdims=True) / weights.sum(axis=-1, keepdims=True)
    return np.asarray((weights * (centres - grand) ** 2).sum(axis=-1))


def _standardized(values: Floats, unit: float | None = None) -> tuple[Floats, float, float]:
    """The values in a safe unit, less an offset that they all share; and that offset and unit."""
    unit = unit or unit_of(values)
    scaled = values / unit
    origin = float(np.clip(0.0, scaled.min(), scaled.max()))
    return scaled - origin, origin, unit


def _two_way(batch: Batch, blocks: Integers) -> Estimates:
    """The intra-block analysis: solve for the groups once the blocks' means are taken out."""
    from scipy import sparse

    k, count, widths = batch.k, batch.observations, np.bincount(blocks)
    ones = np.ones(count)
    incidence = sparse.csr_array((ones, (batch.groups, blocks)))
    meetings = ((incidence / widths) @ incidence.T).toarray()
    _require_connected(batch, meetings)
    df = count - k - len(widths) + 1
    if df < 1:
        raise DataError(
            f"there are no degrees of freedom for error: {count} values are all used up by "
            f"{k} groups and {len(widths)} block{'s' * (len(widths) > 1)}",
            "block",
        )
    # The information matrix is singular along the constant, which no contrast sees.
    covariance = np.linalg.inv(np.diag(batch.sizes) - meetings + count / k**2)
    averaging = sparse.csr_array((1 / widths[blocks], (np.arange(count), blocks)))

    def fit(values: Floats) -> tuple[Floats, Floats]:
        effects = batch.sums(values - (values @ averaging)[:, blocks]) @ covariance
        rest = values - effects[:, batch.groups]
        levels = rest @ averaging
        return effects + levels.mean(axis=-1, keepdims=True), rest - levels[:, blocks]

    shifted, origin, unit = _standardized(batch.values)
    centres, residuals = fit(shifted)
    correction, residuals = fit(residuals)  # removes the rounding error of the solution
    centres += correction
    fitted = centres[:, batch.groups]
    between = ((fitted - (fitted @ averaging)[:, blocks]) ** 2).sum(axis=-1)
    fuzz = ROUNDING * np.abs(shifted + origin).max(axis=-1, keepdims=True)
    varied = np.abs(residuals).max(axis=-1) > fuzz[:, 0]
    variance = np.where(varied, (residuals**2).sum(axis=-1) / df, 0.0)
    orthogonal = np.allclose(meetings, np.outer(batch.sizes, batch.sizes) / count, 1e-12, 0)
    notes = note_if(
        not orthogonal,
        "The groups are not spread evenly over the blocks, so the means are least-squares means.",
    )
    sizes, fuzz = batch.sizes if orthogonal else None, np.broadcast_to(fuzz, centres.shape)
    return Estimates(centres, covariance, variance, df, between, origin, unit, fuzz, sizes, notes)


def _require_connected(batch: Batch, meetings: Floats) -> None:
    from scipy.sparse import csgraph

    parts, labels = csgraph.connected_components(meetings > 0, directed=False)
    if parts > 1:
        other = batch.names[int(np.argmax(labels != labels[0]))]
        raise DataError(
            f"no chain of shared blocks links {quoted(batch.names[0])} with {quoted(other)}, so "
            "their difference cannot be told from that of their blocks; check the block column",
            "block",
        )
