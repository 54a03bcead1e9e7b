"""Pairwise rank procedures on tied data. The files in verdicts/ are synthetic."""

import functools
import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.procedures.batch import Batch

CASES = Path(__file__).with_name("verdicts")


def z_of(x, y):
    ranks = stats.rankdata(np.hstack([x, y]), axis=1)
    n, m = x.shape[1], y.shape[1]
    variance = n * m / (n + m) * ranks.var(axis=1, ddof=1)
    return (ranks[:, :n].sum(axis=1) - n * (n + m + 1) / 2) / np.sqrt(np.maximum(variance, 1e-9))


def b_of(x, y):
    ranks, n = stats.rankdata(np.hstack([x, y]), axis=1), x.shape[1]
    total, b = ranks.shape[1], 0
    for own in np.sort(ranks[:, :n]), np.sort(ranks[:, n:]):
        size = own.shape[1]
        share = np.arange(1, size + 1) / (size + 1)
        spread = share * (1 - share) * (total - size) * total / size
        b += ((own - total / size * np.arange(1, size + 1)) ** 2 / spread).mean(axis=1) / 2
    return b


@functools.cache
def orders(sizes):
    """Every way to deal the places of a pooled sample to groups; the first is as observed."""
    if len(sizes) == 1:
        return np.arange(sizes[0])[None]
    rest, places = orders(sizes[1:]), np.arange(sum(sizes))
    chosen = map(list, itertools.combinations(places, sizes[0]))
    return np.vstack(
        [np.hstack([np.tile(c, (len(rest), 1)), np.delete(places, c)[rest]]) for c in chosen]
    )


def dealt(*groups):
    sizes = tuple(map(len, groups))
    return np.split(np.concatenate(groups)[orders(sizes)], np.cumsum(sizes)[:-1], axis=1)


def own_pvalue(statistic, x, y):
    values = statistic(*dealt(x, y))
    return np.mean(values >= values[0] - 1e-9)


def by_the_rule(statistic, groups, pairs):
    """The adjusted p-values, by enumeration."""
    untied = np.split(np.arange(sum(map(len, groups))), np.cumsum([*map(len, groups)])[:-1])
    everything, largest, equivalents = dealt(*untied), -np.inf, []
    for a, b in pairs:
        alone = statistic(*dealt(untied[a], untied[b]))
        centre, spread = (alone.mean(), alone.std()) if statistic is b_of else (0, 1)
        largest = np.maximum(largest, (statistic(everything[a], everything[b]) - centre) / spread)
        own = own_pvalue(statistic, groups[a], groups[b])
        value = max(x for x in alone if np.mean(alone >= x - 1e-9) >= own - 1e-12)
        equivalents.append((value - centre) / spread)
    reached = [largest[largest <= x + 1e-9].max(initial=-np.inf) for x in equivalents]
    return [np.mean(largest >= x - 1e-9) for x in reached]


ALL, CONTROL = [(0, 1), (0, 2), (1, 2)], [(1, 0), (2, 0)]


def absolute_z(x, y):
    return np.abs(z_of(x, y))


@pytest.mark.parametrize(
    ("procedure", "options", "statistic", "pairs"),
    [
        ("steel-dwass", {}, absolute_z, ALL),
        ("bws", {}, b_of, ALL),
        ("steel", {}, absolute_z, CONTROL),
        ("steel", {"sides": "greater"}, z_of, CONTROL),
        ("steel", {"sides": "less"}, lambda x, y: -z_of(x, y), CONTROL),
    ],
)
def test_the_rule_by_enumeration(procedure, options, statistic, pairs):
    rng = np.random.default_rng(1)
    for shifts in (0, 1, 3), (2, 0, 1), (1, 3, 0):
        groups = [rng.integers(0, 3, n) + s for n, s in zip((3, 2, 4), shifts, strict=True)]
        result = cv.compare(groups, procedure, alpha=0.3, **options)
        expected = by_the_rule(statistic, groups, pairs)
        assert [pair.pvalue for pair in result.pairs] == pytest.approx(expected)
        assert [pair.significant for pair in result.pairs] == [p <= 0.3 for p in expected]
        assert result.omnibus.pvalue == pytest.approx(min(expected))


def least_rare(values, level):
    """The least of these equally likely values whose upper tail is at most `level`."""
    rare = (x for x in np.unique(values) if np.mean(values >= x - 1e-9) <= level + 1e-12)
    return next(rare, np.inf)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("procedure", "pairs", "scale"), [("steel-dwass", ALL, math.sqrt(2)), ("steel", CONTROL, 1)]
)
def test_critical_values_and_intervals_by_enumeration(procedure, pairs, scale, seed):
    rng, sizes, alpha = np.random.default_rng(seed), (4, 4, 5), 0.3
    groups = [rng.integers(0, 6, n) + shift for shift, n in enumerate(sizes)]
    untied = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    everything = dealt(*untied)
    largest = np.max([absolute_z(everything[a], everything[b]) for a, b in pairs], axis=0)
    usual = least_rare(largest, alpha)
    for pair, (a, b) in zip(cv.compare(groups, procedure, alpha).pairs, pairs, strict=True):
        x, y = groups[a], groups[b]
        level = np.mean(absolute_z(*dealt(untied[a], untied[b])) >= usual - 1e-9)
        own = absolute_z(*dealt(x, y))
        critical = least_rare(own, level)
        assert pair.critical == pytest.approx(scale * critical)

        # The interval holds the shifts at which the count of x - y above is not so far from half.
        n, m = len(x), len(y)
        deviation = math.sqrt(n * m / (n + m) * stats.rankdata([*x, *y]).var(ddof=1))
        shifts = np.arange(-20, 20) + 0.5
        above = (np.subtract.outer(x, y).ravel() > shifts[:, None]).sum(axis=1)
        kept = shifts[np.abs(above - n * m / 2) < critical * deviation - 1e-9]
        assert (pair.low, pair.high) == (kept.min() - 0.5, kept.max() + 0.5)


def test_a_sparse_pair_is_not_judged_by_the_ties_of_others():
    pair = cv.compare(CASES / "sd_ties.csv", "steel-dwass").pairs[0]
    assert pair.pvalue >= 4 / 34
    assert not pair.significant


def test_an_untied_pair_is_not_judged_by_the_ties_of_others():
    pair = cv.compare(CASES / "sd_untied_pair.csv", "steel-dwass").pairs[0]
    assert pair.pvalue >= 0.1049
    assert not pair.significant


@pytest.mark.parametrize("seed", [None, 1, 2])
def test_two_tied_groups_have_their_exact_bws_test(seed):
    result = cv.compare(CASES / "bws_withdrawn.csv", "bws", seed=seed)
    for test in result.omnibus, *result.pairs:
        assert test.pvalue == pytest.approx(1 / 21)
        assert (test.pvalue_method, test.significant) == ("exact", True)


@pytest.mark.parametrize("procedure", ["steel-dwass", "bws", "steel", "wilcoxon-bonferroni"])
def test_a_pair_depends_on_the_others_by_their_sizes_alone(procedure):
    rng = np.random.default_rng(2)
    pair = [rng.integers(0, 4, 12), rng.integers(1, 6, 14)]
    others = [np.zeros(30), rng.normal(size=30), rng.integers(0, 2, 30), np.arange(30.0) + 9]
    first, *rest = (cv.compare([*pair, other], procedure).pairs[0] for other in others)
    assert rest == [first] * 3


def batch_of(values, sizes):
    return Batch(tuple("abcdefgh"[: len(sizes)]), np.array(sizes), values.astype(float))


def run(procedure, batch, **options):
    chosen = cv.PROCEDURES[procedure]
    return chosen.run(batch, chosen.plan(batch.names, options, batch.sizes))


def test_sparse_groups_beside_distinct_values_hold_the_rate():
    rng, sizes = np.random.default_rng(3), (40, 5, 5, 5, 40)
    values = np.hstack([rng.random((2000, 55)) < 0.03, np.tile(np.arange(2, 42), (2000, 1))])
    significant = run("steel-dwass", batch_of(values, sizes)).decisions.significant
    assert significant[:, np.triu_indices(5, 1)[1] < 4].any(axis=1).mean() <= 0.05


@pytest.mark.parametrize(
    ("procedure", "options"),
    [
        ("steel-dwass", {}),
        ("steel-dwass", {"closure": True}),
        ("bws", {}),
        ("bws", {"closure": True}),
        ("steel", {"sides": "less"}),
        ("wilcoxon-bonferroni", {"control": "b", "sides": "greater"}),
    ],
)
def test_a_batch_gives_each_trial_its_own_ties(procedure, options):
    rng, sizes = np.random.default_rng(4), (5, 4, 5)
    values = rng.integers(0, 8, (60, 14)) + np.repeat([4, 0, 2], sizes)
    values[1] = rng.permutation(14)
    whole = run(procedure, batch_of(values, sizes), alpha=0.2, **options).decisions
    for trial in range(0, 12):
        one = run(procedure, batch_of(values[[trial]], sizes), alpha=0.2, **options).decisions
        assert one.pvalues().value[0] == pytest.approx(whole.pvalues().value[trial])
        assert one.significant[0].tolist() == whole.significant[trial].tolist()


@pytest.mark.parametrize("procedure", ["steel-dwass", "steel", "wilcoxon-bonferroni"])
def test_critical_values_and_intervals_agree_with_the_verdicts(procedure):
    rng, sizes = np.random.default_rng(5), (12, 7, 9)
    values = rng.integers(1, 6, (300, 28)) + np.repeat([0, 2, 1], sizes)
    outcome = run(procedure, batch_of(values, sizes))
    tests, found = outcome.decisions, outcome.differences()
    assert ((np.abs(tests.statistic) >= tests.critical - 1e-10) == tests.significant).all()
    assert ((found.low >= 0) | (found.high <= 0))[tests.significant].all()
    assert ((found.low <= 0) & (found.high >= 0))[~tests.significant].all()
    true = [2, 1] if procedure == "steel" else [-2, -1, 1]
    assert ((found.low <= true) & (found.high >= true)).all(axis=1).mean() >= 0.95


def test_the_critical_value_of_a_large_tied_pair_is_nearly_the_normal_one():
    x, y = np.random.default_rng(2).normal(size=(2, 1500)).round(1)
    (pair,) = cv.compare([x, y], "steel-dwass").pairs
    assert pair.pvalue_method == "asymptotic"
    assert pair.critical == pytest.approx(math.sqrt(2) * stats.norm.isf(0.025), rel=0.005)


@pytest.mark.parametrize("seed", range(6))
def test_an_estimated_pvalue_is_never_below_that_of_the_pair_alone(seed):
    x, y = [1, 1, 2, 3, 3, 4], [3, 5, 5, 6, 7, 8]
    result = cv.compare(
        [x, y, [4.5]], "steel-dwass", method="permutation", draws=300, seed=seed, alpha=0.1
    )
    assert result.pairs[0].pvalue >= own_pvalue(absolute_z, x, y) - 1e-12


@pytest.mark.parametrize("procedure", ["wilcoxon", "steel-dwass"])
def test_a_large_sparse_pair_has_fishers_pvalue(procedure):
    x, y = np.arange(300) < 2, np.arange(40_000) < 40
    (pair,) = cv.compare([x * 1.0, y * 1.0], procedure).pairs
    assert pair.pvalue == pytest.approx(stats.hypergeom.sf(1, 40_300, 42, 300), rel=1e-8)


def test_a_large_pair_with_rare_distinct_values_is_not_taken_for_normal():
    """The rank sum is nearly a count of the values above 0, of which x has three."""
    y = np.append(np.zeros(297_000), np.arange(1.0, 3001))
    x = np.append(np.zeros(57), [2000.5, 2500.5, 2900.5])
    (pair,) = cv.compare([x, y], "wilcoxon").pairs
    three, four = stats.hypergeom.sf([2, 3], 300_060, 3003, 60)
    assert pair.pvalue_method == "asymptotic"
    assert four < pair.pvalue < three
    assert pair.pvalue > 2 * math.erfc(pair.statistic / math.sqrt(2))


@pytest.mark.parametrize("sides", ["2", "greater", "less"])
def test_wilcoxon_is_holms_adjustment_of_the_permutation_tests(sides):
    groups = [[1, 1, 2, 3, 3], [2, 3, 3, 4], [3, 4, 5, 5, 5, 6]]
    sign = {"greater": 1, "less": -1}.get(sides)
    statistic = (lambda x, y: sign * z_of(x, y)) if sign else absolute_z
    result = cv.compare(groups, "wilcoxon", control="2", sides=sides)
    low, high = sorted(own_pvalue(statistic, groups[g], groups[1]) for g in (0, 2))
    expected = np.minimum([2 * low, max(2 * low, high)], 1)
    assert sorted(pair.pvalue for pair in result.pairs) == pytest.approx(expected)


@pytest.mark.parametrize("procedure", ["wilcoxon", "steel-dwass", "bws", "median"])
def test_the_effect_size_is_the_rank_biserial_correlation(procedure):
    x, y = [1, 1, 2, 3, 3], [2, 3, 3, 4]
    result = cv.compare({"x": x, "y": y, "z": [0, 9]}, procedure, pairs=[("y", "x")])
    assert result.pairs[0].effect_size == pytest.approx(np.sign(np.subtract.outer(y, x)).mean())
    assert result.scale.effect == "the rank-biserial correlation"
