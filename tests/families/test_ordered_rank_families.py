import math

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.regenerate import generate, verify
from tests.reference import rows


def arguments_of(row):
    given = dict(part.split("=") for part in row["arguments"].split())
    numbers = {name: tuple(map(int, text.split(","))) for name, text in given.items()}
    return {name: each if name == "sizes" else each[0] for name, each in numbers.items()}


@pytest.mark.parametrize(
    "row", rows("ordered_ranks"), ids=lambda row: f"{row['family']} {row['arguments']}"
)
def test_reference_values(row):
    family, design = cv.FAMILIES[row["family"]], arguments_of(row)
    found = family.critical(float(row["alpha"]), **design)
    assert found.method == "exact"
    assert found.value == pytest.approx(float(row["value"]), abs=1e-9)
    assert found.size == pytest.approx(float(row["size"]), rel=1e-13)
    assert family.pvalue(found.value, **design).value == found.size


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("mann-whitney", {"sizes": (500, 500)}),
        ("signed-rank", {"n": 1000}),
        ("signed-rank", {"n": 1000, "ties": (2,) * 250 + (1,) * 500}),
        *(("jonckheere", {"k": k, "n": 600 // k}) for k in (2, 3, 4, 6, 20, 100, 600)),
        ("page", {"k": 12, "blocks": 50}),
        (
            "page",
            {"k": 12, "blocks": 50, "ties": [(1,) * i + (2,) + (1,) * (10 - i) for i in range(11)]},
        ),
        *(("steel", {"k": k, "n": n}) for k, n in ((3, 20), (4, 10), (6, 5))),
        ("steel", {"sizes": (10, 10, 9, 8)}),
        ("steel", {"sizes": (5, 5, 5, 4, 4, 3)}),
    ],
)
def test_auto_counts_exactly_up_to_the_promised_sizes(name, design):
    family = cv.FAMILIES[name]
    cell = family.check(design | {"method": "exact"}, family.pvalue_parameters)
    assert family.seconds(cell) <= 4
    assert family.memory(cell) <= 1e9


def test_mann_whitney_takes_either_tail():
    u = cv.mann_whitney.critical(0.05, n=10, m=10)
    assert (u.lower, u.value) == (23, 77)
    assert u.rejects([22, 23, 24, 50, 76, 77]).tolist() == [True, True, False, False, False, True]
    assert cv.mann_whitney.pvalue([23, 77, 50], sizes=(10, 10)).value.tolist() == [u.size] * 2 + [1]
    one = cv.mann_whitney.critical(0.025, sizes=(10, 10), sides=1)
    assert (one.lower, one.size) == (23, pytest.approx(u.size / 2))
    assert not one.rejects(23)
    assert cv.mann_whitney.pvalue(23, sizes=(10, 10), sides=1).value > 0.97


def test_nothing_rejects_where_no_outcome_is_rare_enough():
    found = cv.signed_rank.critical(0.05, n=5)
    assert (found.lower, found.value, found.below.size) == (-math.inf, math.inf, 1 / 16)
    assert not found.rejects([0, 15]).any()


@pytest.mark.parametrize(("sides", "alternative"), [(1, "greater"), (2, "two-sided")])
def test_pvalues_match_scipy(sides, alternative):
    random = np.random.default_rng(5)
    x, y = random.normal(size=(2, 14))
    u = stats.mannwhitneyu(x[:9], y, alternative=alternative, method="exact")
    assert cv.mann_whitney.pvalue(u.statistic, sizes=(9, 14), sides=sides).value == pytest.approx(
        u.pvalue
    )
    positive = stats.rankdata(abs(x))[x > 0].sum()
    expected = stats.wilcoxon(x, alternative=alternative, method="exact").pvalue
    assert cv.signed_rank.pvalue(positive, n=14, sides=sides).value == pytest.approx(expected)

    x, y = np.round(x[:9]), np.round(y)
    ties = np.unique([*x, *y], return_counts=True)[1].tolist()
    u = stats.mannwhitneyu(x, y, use_continuity=False, alternative=alternative)
    found = cv.mann_whitney.pvalue(
        u.statistic, sizes=(9, 14), sides=sides, ties=ties, method="asymptotic"
    )
    assert found.value == pytest.approx(u.pvalue)


def test_page_matches_scipy():
    test = stats.page_trend_test(np.random.default_rng(2).normal(size=(7, 5)), method="exact")
    assert cv.page.pvalue(test.statistic, k=5, blocks=7).value == pytest.approx(test.pvalue)


def test_lopsided_ties_make_the_order_of_the_groups_matter():
    # A single 1 among 0s is in the group of 2 with probability 1/5, and U is then 12 of 16.
    design = {"ties": (9, 1), "sides": 1}
    assert cv.mann_whitney.pvalue(12, sizes=(2, 8), **design).value == pytest.approx(0.2)
    assert cv.mann_whitney.pvalue(12, sizes=(8, 2), **design).value == 0
    assert cv.mann_whitney.pvalue([12, 7], sizes=(2, 8), ties=(9, 1)).value == pytest.approx(
        [0.2, 1]
    )


def test_tables_print_the_lower_value():
    def printed(table):
        return [[getattr(cell, "text", cell) for cell in row] for row in table.panels[0].rows]

    assert printed(cv.mann_whitney.table(n=[3, 10], m=[4, 10])) == [
        ["3", "—", "(0.0571)", "3", "0.0490"],
        ["10", "5", "0.0360", "23", "0.0433"],
    ]
    assert printed(cv.signed_rank.table(n=10, alpha=[0.05, 0.01])) == [
        ["10", "8", "0.0488", "3", "0.0098"]
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cv.mann_whitney.critical(0.05, sizes=(4, 4, 4)), "two whole numbers"),
        (lambda: cv.signed_rank.critical(0.05, n=6, ties=(2, 2)), "ties add up to 4, but n is 6"),
        (lambda: cv.steel.critical(0.05, sizes=(50,) * 6, method="exact"), "use method 'permut"),
        (lambda: cv.page.critical(0.05, k=40, blocks=3, method="exact"), "use method 'permut"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(cv.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("mann-whitney", {"sizes": (10**6, 10**6)}),
        ("signed-rank", {"n": 10**6}),
        ("jonckheere", {"k": 5, "n": 10**5}),
        ("page", {"k": 8, "blocks": 10**5}),
        ("steel", {"k": 5, "n": 10**5}),
        ("friedman-control", {"k": 8, "blocks": 10**5}),
    ],
)
def test_huge_designs_take_the_limit(name, design):
    found = cv.FAMILIES[name].critical(0.05, **design)
    assert found.method == "asymptotic"
    assert cv.FAMILIES[name].pvalue(found.value, **design).value == pytest.approx(0.05)


def test_a_generated_store_serves_both_sides_and_verifies(tmp_path, serve):
    generate(tmp_path, ["steel", "friedman-control"], quick=True, jobs=1)
    assert [verdict.faults for verdict in verify(tmp_path, samples=1)] == [(), ()]
    serve(tmp_path)
    for sides in (1, 2):
        for lookup, exact, drawn in (
            (cv.steel, {"sizes": (5, 5, 5)}, {"k": 6, "n": 10}),
            (cv.friedman_control, {"k": 3, "blocks": 6}, {"k": 8, "blocks": 10}),
        ):
            stored = lookup.critical(0.05, sides=sides, **exact)
            counted = lookup.critical(0.05 + 1e-9, sides=sides, **exact)
            assert (stored.source, counted.source) == ("table", "computed")
            assert (stored.value, stored.size) == (counted.value, counted.size)
            simulated = lookup.critical(0.05, sides=sides, **drawn)
            assert (simulated.source, simulated.method) == ("table", "permutation")
