"""Against scipy, least squares by hand and brute force, on data that no table holds."""

import itertools

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from tests.procedures.cases import column, normal_groups

GROUPS = normal_groups(1, (6, 9, 7, 8), (0, 1.5, 0.3, 2))
TIED = normal_groups(2, (5, 6, 4), (0, 1.5, 0.5), decimals=0)
BLOCKED = normal_groups(3, (9, 9, 9), (0, 1.2, 0.4))


def pairs(groups):
    return list(itertools.combinations(groups.values(), 2))


def test_tukey_intervals():
    result, peer = cv.compare(GROUPS), stats.tukey_hsd(*GROUPS.values())
    upper, interval = np.triu_indices(4, 1), peer.confidence_interval()
    assert column(result, "low") == pytest.approx(interval.low[upper], abs=1e-8)
    assert column(result, "high") == pytest.approx(interval.high[upper], abs=1e-8)
    assert result.omnibus.pvalue == pytest.approx(stats.f_oneway(*GROUPS.values()).pvalue)


def test_sidak():
    single = np.array(column(cv.compare(GROUPS, "lsd"), "pvalue"))
    assert column(cv.compare(GROUPS, "sidak"), "pvalue") == pytest.approx(1 - (1 - single) ** 6)


@pytest.mark.parametrize("sides", ["greater", "less", 2])
def test_dunnett(sides):
    result = cv.compare(GROUPS, "dunnett", control="g2", sides=sides)
    others = [GROUPS[name] for name in ("g0", "g1", "g3")]
    alternative = "two-sided" if sides == 2 else sides
    peer = stats.dunnett(*others, control=GROUPS["g2"], alternative=alternative, random_state=1)
    assert column(result, "pvalue") == pytest.approx(peer.pvalue, abs=1e-3)
    assert column(result, "low") == pytest.approx(peer.confidence_interval().low, abs=0.01)
    assert column(result, "b") == ["g2"] * 3


def test_brown_forsythe_and_welchs_f():
    from statsmodels.stats.oneway import anova_oneway

    result = cv.compare(GROUPS, "brown-forsythe")
    tests = [stats.ttest_ind(x, y, equal_var=False) for x, y in pairs(GROUPS)]
    assert column(result, "pvalue") == pytest.approx(
        [stats.f.sf(t[0] ** 2 / 3, 3, t.df) for t in tests]
    )
    assert result.omnibus.pvalue == pytest.approx(anova_oneway(list(GROUPS.values())).pvalue)


def test_contrast():
    result = cv.compare(GROUPS, "scheffe", contrast="g0=1,g1=-1/2,g3=-1/2")
    weights, sizes = np.array([1, -0.5, 0, -0.5]), np.array([6, 9, 7, 8])
    variance = sum(x.var() * len(x) for x in GROUPS.values()) / 26
    estimate = weights @ [x.mean() for x in GROUPS.values()]
    (pair,) = result.pairs
    assert (pair.a, pair.b, pair.difference) == ("g0", "0.5 g1 + 0.5 g3", pytest.approx(estimate))
    assert pair.pvalue == pytest.approx(
        stats.f.sf(estimate**2 / variance / (weights**2 @ (1 / sizes)) / 3, 3, 26)
    )


def test_means_alone_give_the_same():
    whole = cv.compare(GROUPS, "dunnett")
    deviation = (sum(x.var() * len(x) for x in GROUPS.values()) / 26) ** 0.5
    errors = [deviation / len(x) ** 0.5 for x in GROUPS.values()]
    means = cv.compare_means({g.name: g.mean for g in whole.groups}, errors, 26, "dunnett")
    assert column(means, "pvalue") == pytest.approx(column(whole, "pvalue"))
    assert means.omnibus.statistic == pytest.approx(whole.omnibus.statistic)


def test_waller_duncan_uses_the_observed_f():
    result = cv.compare(GROUPS, "waller-duncan", ratio=50)
    f = stats.f_oneway(*GROUPS.values()).statistic
    assert result.pairs[0].critical == pytest.approx(
        cv.waller_duncan.critical(50, k=4, df=26, f=f).value
    )
    assert set(column(result, "pvalue")) == {None}


def _two_way(groups, blocks):
    values = np.random.default_rng(4).normal(size=len(groups)) + groups + 10 * np.array(blocks)
    return {"value": values, "group": groups, "block": blocks}


def test_unbalanced_blocks_by_regression():
    groups = [0, 0, 1, 2, 0, 1, 1, 3, 2, 3, 3, 0, 2, 1, 2]
    blocks = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4]
    data = _two_way(groups, blocks)
    result = cv.compare(data, "lsd", block="block")
    x = np.hstack([np.eye(4)[groups], np.eye(5)[blocks][:, 1:]])
    fit, (squares,), *_ = np.linalg.lstsq(x, data["value"])
    covariance = squares / 7 * np.linalg.inv(x.T @ x)
    for pair in result.pairs:
        weights = np.eye(8)[int(pair.a)] - np.eye(8)[int(pair.b)]
        assert pair.statistic == pytest.approx(
            weights @ fit / np.sqrt(weights @ covariance @ weights)
        )
    assert [group.mean for group in result.groups] == pytest.approx(fit[:4] + fit[4:].sum() / 5)
    reduced = np.linalg.lstsq(np.eye(5)[blocks], data["value"])[1][0]
    assert result.omnibus.statistic == pytest.approx((reduced - squares) / 3 / (squares / 7))
    with_control = cv.compare(data, "dunnett", block="block")
    contrasts = np.eye(8)[1:4] - np.eye(8)[0]
    spreads = np.sqrt(np.diag(contrasts @ covariance @ contrasts.T))
    shape = contrasts @ covariance @ contrasts.T / np.outer(spreads, spreads)
    limits = np.full(3, with_control.pairs[0].critical)
    inside = stats.multivariate_t(shape=shape, df=7, seed=0).cdf(
        limits, lower_limit=-limits, maxpts=50_000
    )
    assert inside == pytest.approx(0.95, abs=2e-4)


def test_dunnett_with_a_missing_plot():
    groups, blocks = np.repeat(range(4), 5)[:-1], np.tile(range(5), 4)[:-1]
    result = cv.compare(_two_way(groups, blocks), "dunnett", block="block")
    x = np.hstack([np.eye(4)[groups][:, 1:], np.eye(5)[blocks]])
    covariance = np.linalg.inv(x.T @ x)[:3, :3]
    law = stats.multivariate_t(
        shape=covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2)), df=11
    )
    edge = np.full(3, result.pairs[0].critical)
    assert law.cdf(edge, lower_limit=-edge, maxpts=10**5, random_state=1) == pytest.approx(
        0.95, abs=2e-4
    )


@pytest.mark.parametrize("method", ["exact", "asymptotic"])
def test_mann_whitney(method):
    result = cv.compare(GROUPS, "wilcoxon-bonferroni", method=method)
    peers = [stats.mannwhitneyu(x, y, False, method=method).pvalue for x, y in pairs(GROUPS)]
    assert column(result, "pvalue") == pytest.approx(np.minimum(6 * np.array(peers), 1))


def test_mann_whitney_with_ties_by_enumeration():
    result = cv.compare(TIED, "kruskal-mann-whitney")
    for pair, (x, y) in zip(result.pairs, pairs(TIED), strict=True):
        ranks = stats.rankdata([*x, *y]) - (len(x) + len(y) + 1) / 2
        sums = np.abs([sum(c) for c in itertools.combinations(ranks, len(x))])
        assert pair.pvalue == pytest.approx(np.mean(sums >= abs(ranks[: len(x)].sum())))
    assert result.omnibus.statistic == pytest.approx(stats.kruskal(*TIED.values()).statistic)


def test_joint_and_pairwise_laws_with_ties_by_enumeration():
    data = {"a": [1, 1, 2], "b": [2, 3, 3], "c": [3, 5]}
    pooled = np.concatenate(list(data.values()))
    labels = np.array(list(set(itertools.permutations([0, 0, 0, 1, 1, 1, 2, 2]))))
    dealt = pooled[np.argsort(labels, axis=1, kind="stable")]
    parts = [slice(0, 3), slice(3, 6), slice(6, 8)]
    ranks = stats.rankdata(dealt, axis=1)
    d = []
    for i, j in itertools.combinations(parts, 2):
        n, m = i.stop - i.start, j.stop - j.start
        d.append(np.abs(ranks[:, i].mean(1) - ranks[:, j].mean(1)) / np.sqrt(1 / n + 1 / m))
    h = stats.kruskal(*(dealt[:, part] for part in parts), axis=1).statistic
    laws = {
        "kruskal-exact": np.max(d, 0),
        "kruskal-conservative": h**0.5,
    }
    for name, law in laws.items():
        for pair in cv.compare(data, name).pairs:
            reached = law[law <= abs(pair.statistic) + 1e-9].max(initial=0)
            assert pair.pvalue == pytest.approx(np.mean(law >= reached - 1e-9))


def test_wilcoxon_interval_inverts_the_test():
    x, y = GROUPS["g1"], GROUPS["g0"]
    (pair,) = cv.compare({"x": x, "y": y}, "steel-dwass").pairs
    assert pair.difference == pytest.approx(np.median(np.subtract.outer(x, y)))
    for edge, outward in (pair.low, -1e-9), (pair.high, 1e-9):
        assert stats.mannwhitneyu(x - edge - outward, y).pvalue <= 0.05
        assert stats.mannwhitneyu(x - edge + outward, y).pvalue > 0.05


def test_median_test_is_pearsons():
    (pair,) = cv.compare({name: GROUPS[name] for name in ("g0", "g3")}, "median").pairs
    assert pair.pvalue == pytest.approx(
        stats.median_test(GROUPS["g0"], GROUPS["g3"], correction=False)[1]
    )


@pytest.mark.parametrize(
    ("procedure", "options", "peer"),
    [
        ("paired-t", {}, lambda d: stats.ttest_1samp(d, 0)),
        ("sign", {}, lambda d: stats.binomtest(int((d > 0).sum()), len(d))),
        ("signed-rank", {}, stats.wilcoxon),
        ("signed-rank", {"method": "asymptotic"}, lambda d: stats.wilcoxon(d, method="approx")),
    ],
)
def test_paired(procedure, options, peer):
    result = cv.compare(BLOCKED, procedure, alpha=0.15, **options)
    for pair, (x, y) in zip(result.pairs, pairs(BLOCKED), strict=True):
        assert pair.pvalue == pytest.approx(min(1, 3 * peer(x - y).pvalue))
        for edge, outward in (pair.low, -1e-9), (pair.high, 1e-9):
            assert peer(x - y - edge - outward).pvalue <= 0.05 < peer(x - y - edge + outward).pvalue


def test_signed_ranks_tie_as_decimals():
    x, y = np.array([3, 2, 7, 1, 9, 11, 4, 8]), np.array([2, 1, 8, 1, 6, 8, 2, 7])
    (pair,) = cv.compare({"x": x / 10, "y": y / 10}, "signed-rank").pairs
    d = (x - y)[x != y]
    ranks = stats.rankdata(np.abs(d))
    sums = np.abs(np.array(list(itertools.product((-1, 1), repeat=len(d)))) @ ranks)
    assert pair.pvalue == pytest.approx(np.mean(sums >= abs(np.sign(d) @ ranks)))


def test_a_missing_value_costs_only_its_own_pairs():
    holed = BLOCKED | {"g2": [None, *BLOCKED["g2"][1:]]}
    result = cv.compare(holed, "paired-t")
    assert result.pairs[0] == cv.compare(BLOCKED, "paired-t").pairs[0]
    peer = stats.ttest_rel(BLOCKED["g0"][1:], BLOCKED["g2"][1:])
    assert result.pairs[1].pvalue == pytest.approx(min(1, 3 * peer.pvalue))


def test_friedman_with_ties_by_enumeration():
    rows = np.array([[1, 2, 3], [1, 1, 2], [2, 3, 3], [1, 3, 2]])
    result = cv.compare(rows.T, "friedman-nemenyi")
    orders = [itertools.permutations(row) for row in stats.rankdata(rows, axis=1)]
    ranges = np.ptp(np.array(list(itertools.product(*orders))).sum(axis=1), axis=1)
    for pair in result.pairs:
        assert pair.pvalue == pytest.approx(np.mean(ranges >= abs(pair.statistic)))
    assert result.omnibus.pvalue == pytest.approx(stats.friedmanchisquare(*rows.T).pvalue)


def test_friedman_conover_with_repeats_is_the_lsd_on_ranks():
    data = _two_way(np.tile([0, 0, 1, 1, 2, 2], 4), np.repeat(range(4), 6))
    data["value"] = data["value"].round()
    ranks = stats.rankdata(data["value"].reshape(4, 6), axis=1).ravel()
    result = cv.compare(data, "friedman-conover")
    on_ranks = cv.compare(data | {"value": ranks}, "lsd", block="block")
    assert column(result, "pvalue") == pytest.approx(column(on_ranks, "pvalue"))
    sums = np.bincount(data["group"], ranks)
    s2 = 2 / 5 * ((ranks**2).sum() - 24 * 49 / 4)
    assert result.omnibus.statistic == pytest.approx(((sums - 28) ** 2).sum() / s2)
