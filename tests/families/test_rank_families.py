import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import cvtables as cv
from cvtables.families.discrete import null_distribution
from cvtables.families.discrete.policy import MethodChoice, Problem, attempts
from cvtables.families.discrete.table import RankFile
from cvtables.store.location import stored
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law
from cvtables_generators.work import Cost
from tests.reference import rows

GROUPED = [cv.kruskal_h, cv.kruskal_c2, cv.steel_dwass, cv.bws]


@pytest.mark.parametrize(
    "row", rows("exact_rank_constants"), ids=lambda row: ",".join(row.values())
)
def test_exact_constants(row):
    sizes = tuple(map(int, row["sizes"].split()))
    found = cv.FAMILIES[row["family"]].critical(float(row["alpha"]), sizes=sizes)
    assert (found.method, found.error) == ("exact", 0)
    assert found.value == pytest.approx(float(row["value"]), rel=2e-9)
    assert found.size == pytest.approx(float(row["size"]), abs=1e-12)
    assert found.below.size > float(row["alpha"])


@pytest.mark.parametrize("row", rows("friedman"), ids=lambda row: ",".join(row.values()))
def test_friedman_constants(row):
    family = cv.FAMILIES[row["family"]]
    found = family.critical(float(row["alpha"]), k=int(row["k"]), blocks=int(row["blocks"]))
    assert (found.method, found.source) == ("exact", "table")
    assert found.value == pytest.approx(float(row["value"]), abs=5e-6)
    assert found.size == pytest.approx(float(row["size"]), abs=1e-12)


@pytest.mark.parametrize("row", rows("rublik_table2"), ids=lambda row: f"{row['k']}x{row['n']}")
def test_rubliks_table(row):
    sizes = (int(row["n"]),) * int(row["k"])
    found = cv.kruskal_c3.critical(0.05, sizes=sizes)
    k1, p1, p2 = (float(row[name]) for name in ("K1", "P1", "P2"))
    tolerance = 1e-12 if row["method"] == "exact" else 8e-5  # 3.5 standard errors
    assert (found.below.value, found.value, found.method) == (k1, k1 + 1, "exact")
    assert (found.below.size, found.size) == pytest.approx((p1, p2), abs=tolerance)
    nearest = cv.kruskal_c3.critical(0.05, sizes=sizes, rule="nearest")
    assert nearest.value == (k1 if p1 - 0.05 < 0.05 - p2 else k1 + 1)
    assert nearest.below.value == nearest.value - 1
    approximate = cv.kruskal_c3.critical(0.05, sizes=sizes, method="asymptotic")
    assert approximate.value == pytest.approx(float(row["printed_ca"]), abs=0.06)


@pytest.mark.parametrize(
    "row", rows("neuhauser_bretz_table1"), ids=lambda row: ",".join(row.values())[:10]
)
def test_neuhauser_and_bretzs_table(row):
    alpha, sizes = float(row["alpha"]), (int(row["n"]),) * int(row["k"])
    w, b = (family.critical(alpha, sizes=sizes) for family in (cv.steel_dwass, cv.bws))
    assert w.source == b.source == "table"
    if abs(float(row["w_size_below"]) - alpha) < 2e-4 and w.size > float(row["w_size"]) + 0.01:
        assert w.size == pytest.approx(float(row["w_size_below"]), abs=3e-4)  # either neighbour
    else:
        assert w.value == pytest.approx(float(row["w"]), abs=1e-6)
        assert w.size == pytest.approx(float(row["w_size"]), abs=3e-4)
    assert b.value == pytest.approx(float(row["b"]), abs=0.02 + b.error)


@pytest.mark.parametrize("name", ["kruskal-h", "kruskal-c2", "steel-dwass", "bws"])
def test_the_store_covers_what_it_says(name):
    file = stored(name, RankFile)
    corners = {"steel-dwass": {3: 20, 4: 5}, "bws": {3: 7, 4: 4}}.get(name, {3: 40, 4: 12, 5: 6})
    exact = [d for d in file.rows() if file.reading(d).method == "exact"]
    for k, n in corners.items():
        assert sum(len(d) == k and d[-1] <= n for d in exact) == math.comb(n + k - 1, k)
    for k in range(2, 11):
        for n in (*range(3, 16), 20):
            assert (file.reading((n,) * k).draws or math.inf) >= 1e7


@pytest.mark.parametrize("family", GROUPED, ids=repr)
@given(st.lists(st.integers(1, 5), min_size=2, max_size=3), st.sampled_from([0.2, 0.07, 0.05]))
def test_critical_and_pvalue_agree_in_any_order(family, sizes, alpha):
    found = family.critical(alpha, sizes=sizes)
    assert found == family.critical(alpha, sizes=sizes[::-1])
    assert family.pvalue(found.value, sizes=sizes[::-1]).value == found.size <= alpha * (1 + 1e-12)
    assert family.pvalue(found.below.value, sizes=sizes).value == found.below.size > alpha
    assert family.critical(alpha / 2, sizes=sizes).value >= found.value


def test_a_tail_equal_to_alpha_counts():
    assert cv.kruskal_h.critical(0.1, sizes=(3, 3, 3)).size == 0.1


def test_a_statistic_rounded_in_its_last_digits_is_its_outcome():
    sizes = (3, 3, 4)
    found = cv.kruskal_h.critical(0.1, sizes=sizes)
    assert found.rejects(np.nextafter(found.value, 0))
    assert not found.rejects(found.below.value)
    for statistic in (4.7090909091, 4.709090909, 4.709):
        assert cv.kruskal_h.pvalue(statistic, sizes=sizes).value == found.size
    assert cv.kruskal_h.pvalue(4.7091, sizes=sizes).below == cv.Attained(found.value, found.size)
    assert cv.kruskal_h.pvalue([-math.inf, 0, 99], sizes=sizes).value.tolist() == [1, 1, 0]


def test_two_groups_give_the_two_sample_tests():
    x, y = [1, 2, 4, 5, 9, 11], [3, 6, 7, 8, 10, 12, 13]
    exact = stats.mannwhitneyu(x, y, method="exact").pvalue
    found = cv.kruskal_h.pvalue(stats.kruskal(x, y).statistic, sizes=(6, 7))
    assert found.value == pytest.approx(exact, rel=1e-12)


def test_ties_give_the_conditional_law():
    x, y = [1, 1, 2, 3], [2, 3, 3, 4, 4]

    def h(first, second):
        return stats.kruskal(first, second).statistic

    expected = stats.permutation_test((x, y), h, alternative="greater")
    found = cv.kruskal_h.pvalue(expected.statistic, sizes=(4, 5), ties=(2, 2, 3, 2))
    assert found.value == pytest.approx(expected.pvalue, rel=1e-12)


@pytest.mark.parametrize("options", [{}, {"method": "permutation", "draws": 10_000}])
def test_where_no_outcome_is_rare_enough(options):
    found = cv.steel_dwass.critical(0.1, sizes=(5,) * 7, **options)
    assert (found.value, found.size) == (math.inf, 0)
    assert found.below.value == pytest.approx(12.5 / math.sqrt(25 * 11 / 24))
    assert found.below.size == pytest.approx(0.112, abs=0.01)


def test_too_few_draws_are_refused_and_never_give_inf():
    with pytest.raises(cv.InputError, match="too few"):
        cv.kruskal_h.critical(1e-6, sizes=(9, 9, 9), method="permutation", draws=1000)
    beyond = cv.kruskal_h.pvalue(22, sizes=(9, 9, 9), method="permutation", draws=1000)
    assert beyond.value == 0.001 < beyond.error


def test_named_methods_are_used_or_refused():
    for method in ("exact", "permutation", "asymptotic"):
        assert cv.kruskal_c3.critical(0.05, sizes=(5, 5, 5), method=method).method == method
    with pytest.raises(cv.TooCostlyError, match=r"would cost .* use method 'permutation'"):
        cv.kruskal_h.critical(0.05, sizes=(12,) * 8, method="exact")
    with pytest.raises(cv.TooCostlyError, match="fewer draws"):
        cv.bws.critical(0.05, sizes=(12,) * 8, method="permutation", draws=10**13)


def test_large_designs_are_asymptotic():
    found = cv.kruskal_h.critical(0.05, sizes=(50_000,) * 4)
    assert found.method == "asymptotic"
    assert found.value == pytest.approx(stats.chi2.isf(0.05, 3))


def test_drawing_stops_once_the_value_is_settled():
    clear, close = (
        cv.kruskal_c3.critical(alpha, sizes=(5, 5, 5), method="permutation")
        for alpha in (0.054, 0.0483)
    )
    assert (clear.value, clear.error, clear.draws) == (33, 0, 10**6)
    assert (close.value, close.error) == (33, 0)
    assert close.draws > clear.draws


@pytest.mark.parametrize("family", GROUPED, ids=repr)
def test_permutation_intervals_cover_the_exact_values(family):
    """At 99.9%, three or more misses in 150 have a probability of 0.0005."""
    sizes = (4, 5, 6)
    exact = family.critical(0.05, sizes=sizes)
    size_misses = value_misses = 0
    for seed in range(150):
        found = family.critical(0.05, sizes=sizes, method="permutation", draws=4000, seed=seed)
        low, high = found.size_interval
        size_misses += not low <= family.pvalue(found.value, sizes=sizes).value <= high
        value_misses += abs(found.value - exact.value) > found.error + 1e-9
    assert size_misses < 3
    assert value_misses < 3


def test_estimated_pvalues_agree_with_the_stored_constants():
    sizes = (40, 40, 40)
    found = cv.kruskal_h.critical(0.05, sizes=sizes)
    assert cv.kruskal_h.pvalue(found.value, sizes=sizes).method == "exact"
    for seed in range(4):
        nearby = [found.value - 0.02, found.value + 0.02]
        under, over = cv.kruskal_h.pvalue(nearby, sizes=sizes, draws=2000, seed=seed).value
        assert over <= 0.05 < under


def test_a_pvalue_is_drawn_until_it_is_clear_of_the_usual_levels():
    sizes = (7, 8, 9, 10, 11)
    close = cv.kruskal_h.critical(0.0506, sizes=sizes, draws=10**6).value
    clear, doubtful = cv.kruskal_h.pvalue([7.0, close], sizes=sizes)
    assert clear.draws == 10**6 < doubtful.draws
    assert clear == cv.kruskal_h.pvalue(7.0, sizes=sizes)
    assert clear == cv.kruskal_h.pvalue(7.0, sizes=sizes, draws=clear.draws)


def test_drawing_gives_way_to_a_count_that_takes_seconds():
    problem = Problem(statistics.H, Groups((3, 4, 4, 4, 5)))
    fullest = MethodChoice("exact", Cost(3.0))
    *drawn, last = attempts(problem, fullest)
    assert last is fullest
    assert drawn[0].stages == (10**6,)
    assert drawn[-1].cost.seconds <= 1


@pytest.mark.parametrize(
    ("family", "design"),
    [
        ("mann-whitney", {"sizes": (500, 500)}),
        ("signed-rank", {"n": 1000}),
        ("jonckheere", {"sizes": (10,) * 60}),
        ("jonckheere", {"sizes": (100,) * 6}),
        ("page", {"k": 12, "blocks": 50}),
        ("steel", {"sizes": (20, 19, 20)}),
        ("steel", {"sizes": (10, 8, 9, 10)}),
        ("steel", {"sizes": (5,) * 6}),
        ("friedman-control", {"k": 4, "blocks": 15}),
    ],
)
def test_the_designs_that_are_said_to_be_exact_are_never_drawn(family, design, monkeypatch):
    monkeypatch.setattr(null_distribution, "exact_law", lambda *_: Law(np.zeros(1), np.ones(1)))
    assert cv.FAMILIES[family].pvalue(0.0, **design).method == "exact"
