"""Checks for unequal spreads, in procedures that assume equal ones.

Sample variances differ by chance alone. Each is therefore moved toward the others' as far as a
confidence limit allows, and the check is whether the inequality that is left would still raise the
error rate. That takes less where a small group has the large spread than where sizes are equal.
"""

import numpy as np

from cvtables.procedures.batch import Batch, Bools, quotient
from cvtables.procedures.checks.situation import TOLERATED, Situation
from cvtables.procedures.estimates import between_squares, standardized
from cvtables_generators.arrays import Floats

_DOUBT = 0.01  # the level of each confidence limit
_DOUBT_IF_SMALL = 0.025  # beside small groups, which show little of their spread
_DOUBT_FOR_ADVICE = 0.1  # in the choice of a safer procedure
_SMALL_GROUP = 7
_TINY_GROUP = 4
# Shares of the ranks' sum of squares that lie between the groups. Conover's t tests need less.
_APART, _FAR_APART = 0.35, 0.55

_RANK_PRECISION = 2.5  # how much steadier the variance of uniform values is than of normal ones
_NORMAL_VARIATION = np.pi / 2 - 1  # the squared coefficient of variation of a normal's size
_GABRIEL_MARGIN = 1.5  # more than 1.2, since the maximum modulus is conservative to begin with
_FARTHEST = 6  # a distance from the median counts as at most so many times the usual one
_WIDEST_RATIO = 1e6


def tiny_beside_large(situation: Situation) -> Bools:
    """Unequal spreads would do the most harm here, and the data could not show them."""
    sizes = situation.sizes
    return situation.in_every_trial(sizes.min() <= _TINY_GROUP and sizes.max() >= 3 * sizes.min())


def pooled_variance_misleads(situation: Situation) -> Bools:
    """Some comparisons vary more than the pooled variance of the values, or of the ranks, says.

    Joint ranks are spread unequally also where the groups differ in some other way.
    """
    moments, sizes, plan = situation.moments, situation.sizes, situation.compared
    precision = _RANK_PRECISION if situation.uses_ranks else 1.0
    variances = _least_unequal(situation, np.nan_to_num(moments.variances), precision)
    assumed = variances @ (sizes - 1) / max(int((sizes - 1).sum()), 1)
    if situation.procedure.cautions.null_variance:
        assumed = assumed + _clear_variance_between(situation)
    own = plan.weighted_sums(variances / sizes)
    ratios = quotient(own, assumed[:, None] * plan.weighted_sums(1 / sizes))
    return (situation.inflation(ratios) > TOLERATED) | _not_spherical(situation)


def piled_at_an_end(situation: Situation) -> Bools:
    """A group at the ceiling or the floor of the scale has lost its spread, and others have not."""
    batch, found = situation.data, situation.in_every_trial(False)
    if isinstance(batch, Batch) and situation.k > 2:
        for end in (np.min, np.max):
            counts = batch.sums(1.0 * (batch.values == end(batch.values, axis=-1, keepdims=True)))
            piled = (counts >= np.fmax(0.6 * batch.sizes, 5)).any(axis=-1)
            found |= piled & (counts <= 0.25 * batch.sizes).any(axis=-1)
    return found


def sizes_too_unequal_for_gabriel(situation: Situation) -> Bools:
    """Gabriel averages two standard errors, which is too little unless they are equal."""
    plan, variances = situation.plan, 1 / situation.sizes
    ratios = 2 * plan.weighted_sums(variances) / plan.weighted_sums(np.sqrt(variances)) ** 2
    return situation.in_every_trial(situation.inflation(ratios[None])[0] > _GABRIEL_MARGIN)


def ranks_set_apart(situation: Situation) -> Bools:
    """A group that stands apart has little room for its ranks, and lowers the pooled variance."""
    if situation.k == 2:
        return situation.in_every_trial(False)
    between = between_squares(situation.moments.centres, situation.sizes.astype(float))
    share = _APART if situation.procedure.shares_ranks else _FAR_APART
    return np.asarray(between > share * (between + situation.moments.squares.sum(axis=-1)))


def ranks_differ(situation: Situation) -> Bools:
    """For t tests on joint ranks: the Kruskal-Wallis test says that some groups differ."""
    from scipy.special import chdtri

    if situation.k == 2:
        return situation.in_every_trial(False)
    between = between_squares(situation.moments.centres, situation.sizes.astype(float))
    variance = (between + situation.moments.squares.sum(axis=-1)) / (situation.sizes.sum() - 1)
    return np.asarray(between > variance * chdtri(situation.k - 1, _DOUBT))


def rank_sums_mislead(situation: Situation) -> Bools:
    """The variance of a pair's rank sum is above that for two groups of one distribution."""
    if not len(situation.compared.first):
        return situation.in_every_trial(False)
    share, n, m = _pair_shares(situation)
    if situation.procedure.trend:  # the wider of the two end groups is set against all the rest
        total = situation.sizes.sum()
        n, m = np.where(share >= 0.5, n, total - m), np.where(share >= 0.5, total - n, m)
    # The variance of the share of the other group that lies below a value, for normal groups.
    first, second = (np.arcsin(x) / (2 * np.pi) for x in (share, 1 - share))
    variance = (m - 1) * first + (n - 1) * second + 1 / 4
    return situation.inflation(12 * variance / (n + m + 1)) > TOLERATED


def medians_mislead(situation: Situation) -> Bools:
    """The narrower group fixes the pair's median, and the other's count above it is then freer."""
    share, n, m = _pair_shares(situation)
    first, second = n * np.sqrt(1 - share), m * np.sqrt(share)  # their densities at the median
    variance = (n * second**2 + m * first**2) / (first + second) ** 2
    return situation.inflation(variance * (n + m) / (n * m)) > 1.1


def spreads_differ(situation: Situation) -> Bools:
    """For a test that takes a difference of spread for a difference between the groups."""
    return np.asarray((np.abs(_pair_shares(situation)[0] - 0.5) > 0.03).any(axis=-1))


def _clear_variance_between(situation: Situation) -> Floats:
    """What the groups' differences add to the variance of all the scores, beyond chance."""
    from scipy.special import chdtri

    moments, count = situation.moments, int(situation.sizes.sum())
    within = moments.squares.sum(axis=-1) / max(count - situation.k, 1)
    by_chance = within * chdtri(situation.k - 1, _DOUBT**2)
    between = between_squares(moments.centres, situation.sizes.astype(float))
    return np.asarray(np.fmax(between - by_chance, 0) / count)


def _pair_shares(situation: Situation) -> tuple[Floats, Floats, Floats]:
    """The first group's share of each pair's two variances, and the two sizes.

    The spreads are mean distances from the median, as in Brown and Forsythe's test, and their
    precision is estimated too, so that data which are not normal raise no false alarm.
    """
    batch, sizes, plan = situation.data, situation.sizes, situation.compared
    assert isinstance(batch, Batch)
    scaled = Batch(batch.names, sizes, standardized(batch.values)[0])
    distances = np.abs(scaled.values - scaled.medians()[:, batch.groups])
    usual = np.median(distances, axis=-1, keepdims=True)
    distances = np.minimum(distances, np.where(usual > 0, _FARTHEST * usual, np.inf))
    means = batch.sums(distances) / sizes
    relative = np.nan_to_num(quotient(distances, means[:, batch.groups]), nan=1.0)
    variation = ((relative - 1) ** 2).sum(axis=-1) / np.fmax((means > 0) @ (sizes - 1), 1)
    precision = 1 / (2 * np.fmax(variation, _NORMAL_VARIATION))
    unbiased = means**2 * sizes / np.fmax(sizes - 1, 1)
    # A constant group says little where values are so often tied that it could arise by chance.
    largest = unbiased.max(axis=-1, keepdims=True)
    variances = _least_unequal(situation, unbiased, precision[:, None], unbiased == 0)
    variances = np.fmax(quotient(variances, largest), 1 / _WIDEST_RATIO)
    first, second = variances[:, plan.first], variances[:, plan.second]
    counts = sizes.astype(float)
    return first / (first + second), counts[plan.first], counts[plan.second]


def _least_unequal(
    situation: Situation, variances: Floats, precision: Floats | float, unknown: Bools | None = None
) -> Floats:
    """The groups' variances, each as near the others' pooled one as a confidence limit lets it be.

    The smaller groups, whose variances matter most, are also set against the larger ones together.
    `precision` multiplies the degrees of freedom, and `unknown` variances have none.
    """
    sizes = situation.sizes
    is_small = sizes.min() <= _SMALL_GROUP and sizes.max() >= 2 * sizes.min()
    doubt = _DOUBT_IF_SMALL if is_small else _DOUBT
    if situation.wary:
        doubt = _DOUBT_FOR_ADVICE
    smaller = sizes < sizes.mean()
    df = (sizes - 1.0) * (1 if unknown is None else ~unknown) * precision
    squares = df * variances
    all_df, all_squares = (x.sum(axis=-1, keepdims=True) for x in (df, squares))
    ratios = _ratio_limit(squares, df, all_squares - squares, all_df - df, doubt)
    few_df, few_squares = ((x * smaller).sum(axis=-1, keepdims=True) for x in (df, squares))
    jointly = _ratio_limit(
        few_squares, few_df, all_squares - few_squares, all_df - few_df, 2 * doubt
    )
    ratios = np.where(smaller & (jointly > 1), np.fmax(ratios, jointly), ratios)
    return np.asarray(ratios * quotient(all_squares, (ratios * df).sum(axis=-1, keepdims=True)))


def _ratio_limit(
    squares: Floats, df: Floats, other_squares: Floats, other_df: Floats, doubt: float
) -> Floats:
    """The ratio of two variances that is nearest to 1 within its confidence limits.

    The limits of F are by Paulson's approximation, in which its cube root is nearly normal.
    """
    from scipy.special import ndtri

    z, own = -ndtri(doubt), quotient(squares, df)
    roots = np.cbrt(quotient(own, np.fmax(quotient(other_squares, other_df), own / _WIDEST_RATIO)))
    a, b = (quotient(np.array(2 / 9), x) for x in (df, other_df))
    middle, leading = (1 - a) * (1 - b), (1 - b) ** 2 - z**2 * b
    reach = np.sqrt(np.fmax(middle**2 - leading * ((1 - a) ** 2 - z**2 * a), 0))
    low, high = (quotient(middle + sign * reach, leading) for sign in (-1, 1))
    return np.asarray(np.fmin(np.fmax(1.0, roots / high), quotient(roots, low)) ** 3)


def _not_spherical(situation: Situation) -> Bools:
    """In complete blocks the differences must all have one variance, which John's test checks."""
    from scipy.special import chdtri

    scores, k, plan = situation.scores, situation.k, situation.compared
    if scores is None or scores.blocks is None or k == 2:
        return situation.in_every_trial(False)
    n = len(scores.block_names)
    if n < 2 or not np.array_equal(scores.blocks, np.tile(np.arange(n), k)):
        return situation.in_every_trial(False)
    grid = scores.values.reshape(-1, k, n)
    residuals = grid - grid.mean(axis=-1, keepdims=True)
    covariance = residuals @ residuals.transpose(0, 2, 1) / (n - 1)
    own = np.diagonal(covariance, axis1=1, axis2=2)
    assumed = own.sum(axis=-1) / (k - 1)
    departure = quotient((covariance**2).sum(axis=(1, 2)), (k - 1) * assumed**2) - 1
    evident = (n - 1) * (k - 1) * departure / 2 > chdtri(k * (k - 1) / 2 - 1, _DOUBT)
    if situation.procedure.cautions.null_variance:
        assumed = assumed + _clear_variance_between(situation) * situation.moments.unit**2
    pairs = own[:, plan.first] + own[:, plan.second] - 2 * covariance[:, plan.first, plan.second]
    contrasts = ((plan.contrasts @ covariance) * plan.contrasts).sum(axis=-1)
    variances = np.concatenate([pairs, contrasts], axis=-1)
    ratios = quotient(variances, assumed[:, None] * plan.weighted_sums(np.ones(k)))
    return np.asarray(evident & (situation.inflation(ratios) > TOLERATED))
