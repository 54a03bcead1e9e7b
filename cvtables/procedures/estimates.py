"""The groups' means and spreads, and their least-squares estimates, in a unit that cannot overflow.

The models are the one-way and the additive two-way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import Note, counted, interface, option, quoted
from cvtables.procedures.batch import ROUNDING, Batch, quotient, unit_of
from cvtables.procedures.outcome import note_if
from cvtables.procedures.steps.plan import Plan
from cvtables.samples import Summaries
from cvtables_generators.arrays import Floats, Integers

_SINGULAR = 1e-12  # a variance this far below the largest is rounding error


_LARGEST_VALUE = 1e305  # differences and intervals of larger values would overflow


@dataclass(frozen=True, eq=False)
class Moments:
    """Each group's mean and sum of squares about it, by [trial, group].

    The means are `unit * (origin + centres)`, and `squares` are in that unit too. `fuzz` is the
    gap between two centres that rounding alone can make.
    """

    names: tuple[str, ...]
    sizes: Integers
    centres: Floats
    squares: Floats
    origin: float
    unit: float
    fuzz: Floats

    @classmethod
    def of(cls, batch: Batch) -> "Moments":
        """A group whose values differ by rounding alone has a sum of squares of exactly 0."""
        shifted, origin, unit = standardized(batch.values)
        centres = batch.sums(shifted) / batch.sizes
        squares = batch.sums((shifted - centres[:, batch.groups]) ** 2)
        least = np.minimum.reduceat(shifted, batch.starts, axis=-1)
        most = np.maximum.reduceat(shifted, batch.starts, axis=-1)
        fuzz = ROUNDING * np.maximum(np.abs(least + origin), np.abs(most + origin))
        squares = np.where(most - least > fuzz, squares, 0.0)
        return cls(batch.names, batch.sizes, centres, squares, origin, unit, fuzz)

    @classmethod
    def of_summaries(cls, summaries: Summaries) -> "Moments":
        unit = unit_of(np.append(summaries.means, summaries.sds))
        centres, origin, unit = standardized(summaries.means[None], unit)
        squares = (summaries.sizes - 1) * (summaries.sds[None] / unit) ** 2
        fuzz = ROUNDING * np.abs(centres + origin)
        return cls(summaries.names, summaries.sizes, centres, squares, origin, unit, fuzz)

    @property
    def means(self) -> Floats:
        return self.unit * (self.origin + self.centres)

    @property
    def variances(self) -> Floats:
        """Each group's own variance, in the unit. It is NaN for a single value."""
        return np.asarray(self.squares / np.where(self.sizes > 1, self.sizes - 1, np.nan))

    @property
    def standard_errors(self) -> Floats:
        """The standard error of each mean, from its own group alone."""
        return np.asarray(self.unit * np.sqrt(self.variances / self.sizes))


def standardized(values: Floats, unit: float | None = None) -> tuple[Floats, float, float]:
    """The values in a safe unit, less an offset that they all share; and that offset and unit."""
    unit = unit or unit_of(values)
    scaled = values / unit
    origin = float(np.clip(0.0, scaled.min(), scaled.max()))
    return scaled - origin, origin, unit


def require_moderate(values: Floats) -> None:
    if not np.abs(values).max() <= _LARGEST_VALUE:
        raise DataError(f"values must be finite, and at most {_LARGEST_VALUE:g} in size", "value")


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
    notes: tuple[Note, ...] = ()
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

    def reordered(self, places: Sequence[int]) -> "Estimates":
        """Estimates that were given, and not fitted, with their groups in another order."""
        return replace(
            self,
            centres=self.centres[:, places],
            covariance=self.covariance[np.ix_(places, places)],
            fuzz=self.fuzz[:, places],
        )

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


Data = Batch | Moments | Estimates
"""What a procedure works on: observations, summaries of them, or estimates of the means alone."""


def least_squares(batch: Batch) -> Estimates:
    return one_way(Moments.of(batch)) if batch.blocks is None else _two_way(batch, batch.blocks)


def one_way(found: Moments) -> Estimates:
    k = len(found.sizes)
    df = int(found.sizes.sum()) - k
    if df < 1:
        function = " to compare_means" if interface() == "python" else ""
        raise DataError(
            "there are no degrees of freedom for error: every group has a single value; for "
            f"means, give their standard error and its degrees of freedom ({option('se')}, "
            f"{option('df')}){function}",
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
    return Estimates(
        centres=centres,
        covariance=np.diag(variances),
        variance=np.ones(1),
        df=df,
        between=between_squares(centres, 1 / variances),
        between_df=k - 1,
        origin=origin,
        unit=unit,
        fuzz=ROUNDING * np.abs(centres + origin),
        of_one_observation=False,
    )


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
    return Estimates(
        centres=centres,
        covariance=scaled,
        variance=np.array([variance]),
        df=df,
        between=between,
        between_df=int(free.sum()),
        origin=origin,
        unit=unit,
        fuzz=ROUNDING * np.abs(centres + origin),
        of_one_observation=error_variance is not None,
    )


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
            f"{k} groups and {counted(len(widths), 'block')}",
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
        "method",
        "The groups are not spread evenly over the blocks, so the means are least-squares means.",
    )
    # A least-squares mean is a contrast within blocks, plus the average of the blocks' means.
    contrasts = np.eye(k) - np.asarray((incidence / widths).mean(axis=1)).ravel()
    own = ((contrasts @ covariance) * contrasts).sum(axis=-1) + (1 / widths).mean() / len(widths)
    return Estimates(
        centres=centres,
        covariance=covariance,
        variance=variance,
        df=df,
        between=between,
        between_df=k - 1,
        origin=origin,
        unit=unit,
        fuzz=np.broadcast_to(fuzz, centres.shape),
        sizes=batch.sizes if orthogonal else None,
        notes=notes,
        mean_variances=own,
    )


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
