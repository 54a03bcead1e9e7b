"""Verdicts and p-values where a pair is set against the distribution of the largest."""

import math

import numpy as np
import pytest

import cvtables as cv
from tests.procedures.test_pairs_under_ties import CASES


@pytest.mark.parametrize(
    ("procedure", "groups"),
    [
        ("steel-dwass", [[1, 3, 3, 3, 3], [3, 4, 4, 5, 5], [1] * 5]),
        ("kruskal-conservative", [[1, 3, 7], [5, 2, 6, 4], [11, 10, 8, 12, 9]]),
        ("steel-dwass", [[1, 3, 5, 7, 9], [2, 4, 6, 8, 10], [0] * 300]),
    ],
)
def test_a_pair_between_attainable_values_has_the_pvalue_of_its_verdict(procedure, groups):
    pairs = cv.compare(groups, procedure=procedure).pairs
    assert [pair.significant for pair in pairs] == [pair.pvalue <= 0.05 for pair in pairs]


@pytest.mark.parametrize(
    "procedure", ["steel-dwass", "bws", "kruskal-conservative", "kruskal-exact"]
)
def test_pvalues_and_verdicts_agree_on_tied_data(procedure):
    generator = np.random.default_rng(3)
    for alpha in [0.05, 0.1, 0.2, 0.3] * 10:
        groups = [generator.integers(0, 4, n) + shift for n, shift in ((4, 0), (5, 1), (4, 3))]
        result = cv.compare(groups, procedure=procedure, alpha=alpha)
        if result.omnibus.significant:
            assert [p.significant for p in result.pairs] == [
                p.pvalue <= alpha for p in result.pairs
            ]


@pytest.mark.parametrize(
    "groups",
    [
        [[1] * 15 + [2] * 15] * 2 + [[3, 4, 5, 6, 7] * 6],
        [[0] * 11 + [1]] * 2 + [list(range(5, 17))],
    ],
)
@pytest.mark.parametrize("closure", [False, True])
def test_bws_never_parts_two_equal_samples_for_their_ties(groups, closure):
    result = cv.compare(groups, procedure="bws", draws=100_000, closure=closure)
    assert [pair.significant for pair in result.pairs] == [False, True, True]
    assert result.pairs[0].pvalue == pytest.approx(1, abs=1e-3)


def test_the_pvalue_of_a_pair_in_the_gap_is_the_same_at_every_alpha():
    results = [cv.compare(CASES / "gap.csv", "steel-dwass", alpha=a) for a in (0.01, 0.05, 0.2)]
    (pvalue,) = {result.pairs[2].pvalue for result in results}
    assert pvalue >= 1 / 6  # the pair's own
    assert not any(result.pairs[2].significant for result in results)


@pytest.mark.parametrize(
    ("procedure", "sizes", "decimals", "options"),
    [
        ("steel-dwass", (3, 5, 6), 9, {}),
        ("steel-dwass", (4, 4, 4), 0, {}),
        ("steel-dwass", (9, 11, 12, 14), 1, {}),
        ("steel-dwass", (6,) * 5, 9, {}),
        ("steel-dwass", (9, 11, 12), 1, {"method": "asymptotic"}),
        ("steel", (6, 4, 7), 0, {"sides": "greater"}),
        ("bws", (12, 14, 15), 1, {}),
        ("bws", (4, 5, 6), 9, {"method": "permutation", "draws": 2000}),
        ("kruskal-exact", (3, 5, 6), 9, {}),
        ("kruskal-exact", (8,) * 6, 0, {}),
        ("kruskal-conservative", (3, 5, 4), 0, {}),
        ("friedman-nemenyi", (5,) * 4, 0, {}),
        ("friedman-control", (5,) * 4, 0, {"sides": "greater"}),
    ],
)
def test_a_pvalue_is_the_least_alpha_that_rejects(procedure, sizes, decimals, options):
    rng = np.random.default_rng(8)
    groups = [rng.normal(0.6 * g, size=n).round(decimals) for g, n in enumerate(sizes)]
    usual = cv.compare(groups, procedure, **options)
    pvalues = [pair.pvalue for pair in usual.pairs]
    levels = sorted({p for p in pvalues if 0.003 < p < 0.5})[:2]
    assert levels
    for alpha in (0.1, *levels, *(level * (1 - 1e-6) for level in levels)):
        result = cv.compare(groups, procedure, alpha=alpha, **options)
        assert [pair.pvalue for pair in result.pairs] == pvalues
        assert result.omnibus.pvalue == usual.omnibus.pvalue
        if result.omnibus.significant or not cv.PROCEDURES[procedure].two_stage:
            for pair in result.pairs:
                evidence = pair.statistic if "sides" in options else abs(pair.statistic)
                evidence = pair.statistic if procedure == "bws" else evidence
                assert pair.significant == (pair.pvalue <= alpha * (1 + 1e-12))
                assert pair.significant == (evidence >= pair.critical - 1e-9)


def test_a_pvalue_that_no_draw_reached_is_not_called_exact():
    result = cv.compare(CASES / "exact_label.csv", "kruskal-exact")  # three groups of 40, apart
    true = 6 / (math.comb(120, 40) * math.comb(80, 40))
    assert result.method == "exact"
    assert (result.omnibus.pvalue_method, result.pairs[1].pvalue_method) == ("splitting",) * 2
    assert abs(result.omnibus.pvalue - true) <= result.omnibus.pvalue_error
    assert true / 2 < result.omnibus.pvalue < 2 * true


def test_an_exact_pair_in_a_simulated_distribution_is_not_called_exact():
    rng = np.random.default_rng(1)
    result = cv.compare([rng.integers(1, 6, n) for n in (9, 11, 12, 14)], "steel-dwass")
    assert {(pair.pvalue_method, pair.pvalue_draws) for pair in result.pairs} == {
        ("permutation", 10**6)
    }


def test_h_and_c2_share_their_draws(monkeypatch):
    from cvtables_generators.ranks import statistics
    from cvtables_generators.ranks.engines import drawing

    calls, draw = [], drawing.draw
    monkeypatch.setattr(drawing, "draw", lambda *given: calls.append(given[0]) or draw(*given))
    groups = np.random.default_rng(2).integers(1, 6, (6, 8)).tolist()
    result = cv.compare(groups, "kruskal-exact", draws=12_345)
    assert calls == [[statistics.H.engines.sampling, statistics.C2.engines.sampling]]
    ties = np.unique(groups, return_counts=True)[1].tolist()
    alone = cv.kruskal_h.pvalue(result.omnibus.statistic, sizes=(8,) * 6, ties=ties, draws=12_345)
    assert result.omnibus.pvalue == alone.value
