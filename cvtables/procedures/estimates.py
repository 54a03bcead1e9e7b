"""Least-squares estimates of the groups' means, in the one-way and the additive two-way model."""

from dataclasses import dataclass

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import interface, option, quoted
from cvtables.procedures.batch import ROUNDING, Batch, unit_of
from cvtables.procedures.decisions import quotient
from cvtables.procedures.moments import Moments, standardized
from cvtables.procedures.outcome import note_if
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats, Integers

_SINGULAR = 1e-12  # a variance this far below the largest is rounding error


@dataclass(frozen=True, eq=False)
class Estimates:
    """The means are `unit * (origin + centres)`, and everything else is in that unit.

    For contrasts, `centres` have `covariance` times the error variance, of which `variance` is an
    estimate on `df` degrees of freedom. `between` is the groups' sum of squares, on `between_df`.
    `fuzz` is the gap between two centres that rounding alone can make.

    `sizes` are given where the centres are as good as independent means of that many observations.
    `mean_variances` are given where those of the means themselves are not the diagonal of
    `covariance`. Unless the variance is known to be `of_one_observation`, there is no effect size.
    """

    centres: Floats
    covariance: Floats
    variance: Floats
    df: float
    between: Floats
    between_df: int
    origin: float
    unit: float
    fuzz: Floats
    sizes: Integers | None = None
    notes: tuple[str, ...] = ()
    mean_variances: Floats | None = None
    of_one_observation: bool = True

    @property
    def k(self) -> int:
        return len(self.covariance)

    @property
    def means(self) -> Floats:
        return self.unit * (self.origin + self.centres)

    @property
    def errors_of_means(self) -> Floats:
        own = np.diag(self.covariance) if self.mean_variances is None else self.mean_variances
        return np.asarray(self.unit * np.sqrt(self.variance[:, None] * np.maximum(own, 0)))

    @property
    def f_ratio(self) -> Floats:
        return quotient(self.between / self.between_df, self.variance)

    @property
    def precisions(self) -> Floats:
        """Weights that stand in for sizes. They are equal if some mean has no variance."""
        own = np.diag(self.covariance)
        return own.min() / own if own.min() > 0 else np.ones(self.k)

    def effect_sizes(self, differences: Floats) -> Floats | None:
        """Differences of the centres, in standard deviations of one observation."""
        known = self.of_one_observation
        return quotient(differences, np.sqrt(self.variance)[:, None]) if known else None

    def independent_variances(self, procedure: str) -> Floats:
        """The variances of independent means whose differences behave as these do, or a refusal.

        They exist for balanced incomplete blocks, and for complete ones with one value missing.
        """
        if self.sizes is not None:
            return 1 / self.sizes
        own = np.diag(self.covariance)
        of_pairs = own[:, None] + own - 2 * self.covariance
        if self.k == 2:
            return np.full(2, of_pairs[0, 1] / 2)
        totals = of_pairs.sum(axis=-1)
        variances: Floats = (totals - totals.sum() / (2 * self.k - 2)) / (self.k - 2)
        implied = (variances[:, None] + variances) * (1 - np.eye(self.k))
        if variances.min() > 0 and np.allclose(implied, of_pairs, 1e-8, 0):
            return variances
        raise DataError(
            f"{procedure} needs means that are as good as independent, and this design makes them "
            "correlated; use max-t",
            "procedure",
        )

    def standard_errors(self, plan: Plan) -> Floats:
        """Of each comparison, by [trial, comparison]."""
        a, b, own = plan.first, plan.second, np.diag(self.covariance)
        pairs = own[a] + own[b] - 2 * self.covariance[a, b]
        contrasts = ((plan.contrasts @ self.covariance) * plan.contrasts).sum(axis=-1)
        return np.asarray(np.sqrt(self.variance[:, None] * np.append(pairs, contrasts).clip(0)))


def least_squares(batch: Batch) -> Estimates:
    return one_way(Moments.of(batch)) if batch.blocks is None else _two_way(batch, batch.blocks)


def one_way(found: Moments) -> Estimates:
    k = len(found.sizes)
    df = int(found.sizes.sum()) - k
    if df < 1:
        raise DataError(
            "there are no degrees of freedom for error: every group has a single value; for "
            f"means, give their standard error and its degrees of freedom ({option('se')}, "
            f"{option('df')})" + " to compare_means" * (interface() == "python"),
            "data",
        )
    return Estimates(
        found.centres,
        np.diag(1 / found.sizes),
        found.squares.sum(axis=-1) / df,
        df,
        between_squares(found.centres, found.sizes.astype(float)),
        k - 1,
        found.origin,
        found.unit,
        found.fuzz,
        found.sizes,
    )


def of_means(means: Floats, errors: Floats, df: float) -> Estimates:
    """Independent means, whose standard `errors` all come from one estimate of variance."""
    centres, origin, unit = standardized(means[None], unit_of(errors))
    variances, k = (errors / unit) ** 2, len(means)
    between, fuzz = between_squares(centres, 1 / variances), ROUNDING * np.abs(centres + origin)
    found = centres, np.diag(variances), np.ones(1), df, between, k - 1, origin, unit, fuzz
    return Estimates(*found, of_one_observation=False)


def of_covariance(
    means: Floats, covariance: Floats, df: float, error_variance: float | None = None
) -> Estimates:
    """Means with any estimated `covariance`. The overall test is Wald's.

    `error_variance` is that of one observation, where the means come from a linear model.
    """
    unit = unit_of(np.sqrt(np.abs(np.diag(covariance))))
    centres, origin, unit = standardized(means[None], unit)
    variance = (error_variance or unit**2) / unit**2
    scaled, k = covariance / unit**2 / variance, len(means)
    deviations = np.eye(k) - 1 / k
    spreads, directions = np.linalg.eigh(deviations @ scaled @ deviations)
    free = spreads > _SINGULAR * max(spreads[-1], ROUNDING / _SINGULAR * scaled.max())
    if not free.any():
        raise DataError("the differences of the estimates have no variance", "covariance")
    between = ((centres @ directions[:, free]) ** 2 / spreads[free]).sum(axis=-1)
    fuzz, rank = ROUNDING * np.abs(centres + origin), int(free.sum())
    found = centres, scaled, np.array([variance]), df, between, rank, origin, unit, fuzz
    return Estimates(*found, of_one_observation=error_variance is not None)


def between_squares(centres: Floats, weights: Floats) -> Floats:
    grand = (centres * weights).sum(axis=-1, keepdims=True) / weights.sum(axis=-1, keepdims=True)
    return np.asarray((weights * (centres - grand) ** 2).sum(axis=-1))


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

    shifted, origin, unit = standardized(batch.values)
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
    # A least-squares mean is a contrast within blocks, plus the average of the blocks' means.
    contrasts = np.eye(k) - np.asarray((incidence / widths).mean(axis=1)).ravel()
    own = ((contrasts @ covariance) * contrasts).sum(axis=-1) + (1 / widths).mean() / len(widths)
    found = centres, covariance, variance, df, between, k - 1, origin, unit, fuzz
    return Estimates(*found, sizes, notes, own)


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
