"""Checks for data whose shape keeps a statistic from its normal-theory distribution.

The skewness and kurtosis of the data give those of each comparison, and the first terms of
Edgeworth's series then say how much more often than alpha its tail is reached (Hall, 1992).
"""

import numpy as np

from cvtables.procedures.batch import Batch, Bools, quotient
from cvtables.procedures.checks.situation import TOLERATED, Situation
from cvtables_generators.arrays import Floats

_UNEVEN_VARIANCES = 3  # the largest over the least
_HEAVY_TIES = 0.35  # the share of the data at one value
_LEAST_TIED = 5
_MOST_PAIRS = 200  # where there are more, an even spread of them stands for all


def long_tails_with_a_pooled_variance(situation: Situation) -> Bools:
    """A few extreme values can carry a small group's mean, as rare values do in sparse data."""
    if situation.scores is None:
        return situation.in_every_trial(False)
    skewness, kurtosis = _shape(situation, standardize=False)
    z, count = situation.z, situation.scores.observations
    third, fourth = _shares_of_shape(situation, np.ones(situation.k))
    # An extreme value also swells the estimate of variance, which takes back part of its effect.
    skew, excess = skewness * third, kurtosis * (fourth - 3 / count)
    terms = excess * (z**3 - 3 * z) / 24 + skew**2 * max(z**5 - 10 * z**3 + 15 * z, 0) / 72
    return _too_heavy(situation, terms + situation.plan.direction * skew * (z**2 - 1) / 6)


def skew_with_separate_variances(situation: Situation) -> Bools:
    """In skewed data a group's mean and variance rise and fall together, which misleads t."""
    if situation.scores is None:
        return situation.in_every_trial(False)
    skewness, z = _shape(situation, standardize=True)[0], situation.z
    found = situation.in_every_trial(False)
    # A small group that misses the long tail has a small variance, so equal ones are tried too.
    for variances in (np.ones(situation.k), np.nan_to_num(situation.moments.variances)):
        skew = skewness * _shares_of_shape(situation, variances)[0]
        found |= _too_heavy(situation, _studentized_terms(skew, z, situation.plan.direction))
    return found


def skew_hides_spreads(situation: Situation) -> Bools:
    """A skewed group that misses its long tail shows less than its spread, and a low mean too."""
    variances = situation.moments.variances
    uneven = np.fmax.reduce(variances, -1) > _UNEVEN_VARIANCES * np.fmin.reduce(variances, -1)
    return np.asarray(uneven & is_skewed(situation))


def is_skewed(situation: Situation) -> Bools:
    """The skewness within the groups is clearly more than chance."""
    if situation.scores is None:
        return situation.in_every_trial(False)
    return np.asarray(np.abs(_shape(situation, standardize=True)[0][:, 0]) > 0.1)


def skewed_differences(situation: Situation) -> Bools:
    """Within blocks, a difference is skewed where the groups' skewed parts do not cancel."""
    scores, plan, z = situation.scores, situation.compared, situation.z
    assert scores is not None
    assert scores.blocks is not None
    grid = np.full((scores.trials, scores.k, len(scores.block_names)), np.nan)
    grid[:, scores.groups, scores.blocks] = scores.values
    some = slice(None, None, 1 + len(plan.first) // _MOST_PAIRS)
    differences = grid[:, plan.first[some]] - grid[:, plan.second[some]]
    counts = np.fmax((~np.isnan(differences)).sum(axis=-1), 1)
    residuals = differences - (np.nansum(differences, axis=-1) / counts)[..., None]
    second, third = (np.nansum(residuals**power, axis=-1) / counts for power in (2, 3))
    skewness = quotient(third, second**1.5)
    margin = _margin(situation, counts)
    skew = (skewness - np.clip(skewness, -margin, margin)) / np.sqrt(counts)
    return _too_heavy(situation, _studentized_terms(skew, z, plan.direction))


def heavy_ties(situation: Situation, share: float = _HEAVY_TIES) -> Bools:
    """One value makes up this `share` of the data."""
    if not isinstance(situation.data, Batch):
        return situation.in_every_trial(False)
    ascending = np.sort(situation.data.values)
    run = max(_LEAST_TIED, int(np.ceil(share * ascending.shape[-1])))
    return np.asarray((ascending[:, run - 1 :] == ascending[:, : 1 - run]).any(axis=-1))


def heavy_ties_in_unequal_groups(situation: Situation) -> Bools:
    """The smaller of two groups can then be nearly constant by chance, and seem very precise."""
    return heavy_ties(situation) & bool(situation.sizes.max() >= 1.5 * situation.sizes.min())


def ties_beside_a_small_control(situation: Situation) -> Bools:
    """Pairs that share a small control err together, and Steel's level counts on that.

    Each tied pair is tested given its own ties, which makes the pairs less dependent.
    """
    plan, sizes = situation.plan, situation.sizes
    is_small = 2 * sizes[plan.second[0]] <= np.median(sizes[plan.first])
    return heavy_ties(situation, share=0.2) & bool(is_small and plan.comparisons >= 5)


def means_out_of_order(situation: Situation) -> Bools:
    """Some dose has clearly less effect than a lower one, against Williams' assumption."""
    moments, plan, sizes = situation.moments, situation.plan, situation.sizes
    doses = plan.direction * moments.centres[:, plan.first]
    fall = (np.maximum.accumulate(doses, axis=-1) - doses).max(axis=-1)
    variance = moments.squares.sum(axis=-1) / max(int((sizes - 1).sum()), 1)
    error = np.sqrt(2 * variance / sizes[plan.first].min())
    return np.asarray(fall > (situation.z + 0.5) * error)


def _shape(situation: Situation, standardize: bool) -> tuple[Floats, Floats]:
    """The skewness and excess kurtosis within the groups, less what chance could make of them.

    Each is a column with a row for each trial. With `standardize`, groups are first given equal
    spreads.
    """
    scores, moments = situation.scores, situation.moments
    assert scores is not None
    residuals = (scores.values - moments.means[:, scores.groups]) / moments.unit
    spreads = moments.squares / scores.sizes
    if not standardize:
        spreads = np.broadcast_to(
            moments.squares.sum(axis=-1, keepdims=True) / scores.observations, spreads.shape
        )
    standard = np.nan_to_num(quotient(residuals, np.sqrt(spreads)[:, scores.groups]))
    squares = standard * standard
    count = np.fmax(squares.sum(axis=-1, keepdims=True), 1)
    skewness = (squares * standard).sum(axis=-1, keepdims=True) / count
    kurtosis = (squares * squares).sum(axis=-1, keepdims=True) / count - 3
    margin = _margin(situation, count)
    return skewness - np.clip(skewness, -margin, margin), np.fmax(kurtosis - 2 * margin, 0)


def _margin(situation: Situation, count: Floats) -> Floats:
    """Two standard errors of the skewness of so many normal values, or one for advice."""
    return np.asarray((1 if situation.wary else 2) * np.sqrt(6 / (count + 6)))


def _shares_of_shape(situation: Situation, variances: Floats) -> tuple[Floats, Floats]:
    """The skewness and kurtosis of each comparison, if those of one observation are 1."""
    plan, sizes = situation.compared, situation.sizes
    second = plan.weighted_sums(variances / sizes)
    cubes = variances**1.5 / sizes**2
    third = np.concatenate(
        [cubes[..., plan.first] - cubes[..., plan.second], cubes @ plan.contrasts.T**3], axis=-1
    )
    fourth = plan.weighted_sums(variances**2 / (1.0 * sizes) ** 3, power=4)
    return quotient(third, second**1.5), quotient(fourth, second**2)


def _studentized_terms(skew: Floats, z: float, direction: int) -> Floats:
    """The terms of the series for a mean over its own estimated standard error."""
    return skew**2 * z * (z**4 + 2 * z**2 - 3) / 18 - direction * skew * (2 * z**2 + 1) / 6


def _too_heavy(situation: Situation, terms: Floats) -> Bools:
    """`terms` of the series, times the normal density, add to each comparison's tail."""
    density = np.exp(-(situation.z**2) / 2) / np.sqrt(2 * np.pi)
    tails = np.fmax(1 + np.nan_to_num(terms) * density / situation.level, 0)
    return np.asarray(tails.sum(axis=-1) > TOLERATED * tails.shape[-1])
