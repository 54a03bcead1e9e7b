import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.measuring import run_r
from cvtables_generators.normal import studentized_range
from cvtables_generators.ranks import asymptotic, permutation
from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.pairwise import anderson_darling
from tests.generators.ranks import asymptotic_reference as reference
from tests.reference import rows

CASES = [
    ("h", Groups((4, 9, 30))),
    ("c2", Groups((4, 9, 30))),
    ("c3", Groups((8,) * 5)),
    ("w", Groups((7, 9))),
    ("w", Groups((4, 9, 30))),
    ("b", Groups((50, 50))),
    ("b", Groups((4, 9, 30))),
    ("friedman", Blocks(4, 20)),
    ("friedman-range", Blocks(4, 20)),
]


@pytest.mark.parametrize(("statistic", "design"), CASES)
def test_tails_invert_quantiles_and_fall_from_one_to_zero(statistic, design):
    alphas = np.array([0.9, 0.05, 1e-6, 1e-100])
    values = np.array([asymptotic.quantile(statistic, design, alpha)[0] for alpha in alphas])
    tails, errors = asymptotic.tail(statistic, design, values)
    assert np.all(np.abs(tails - alphas) <= errors)
    assert np.all(errors < 1e-3 * alphas)
    grid = np.array([-math.inf, *np.linspace(-5, 100, 500), math.inf])
    tails, _ = asymptotic.tail(statistic, design, grid)
    assert (tails[0], tails[-1]) == pytest.approx((1, 0), abs=1e-12)
    assert np.all(np.diff(tails) <= 0)
    assert asymptotic.cost(statistic, design).seconds < 1


def test_chi_square():
    assert asymptotic.quantile("h", Groups((3, 4, 5)), 0.05)[0] == pytest.approx(2 * math.log(20))
    assert asymptotic.tail("friedman", Blocks(3, 9), np.array(4.0))[0] == pytest.approx(math.e**-2)


def test_rubliks_printed_ca():
    for row in rows("rublik_table2"):
        value, _ = asymptotic.quantile("c3", Groups((int(row["n"]),) * int(row["k"])), 0.05)
        assert value == pytest.approx(float(row["printed_ca"]), abs=0.1), row


def test_ranges_use_the_variance_of_the_midranks():
    q = float(studentized_range.isf(0.05, 3, math.inf))
    variance = np.var(stats.rankdata([1, 2, 2, 2, 3, 3]), ddof=1)
    groups = Groups((2, 2, 2), (1, 3, 2))
    assert asymptotic.quantile("c2", groups, 0.05)[0] == pytest.approx(q * math.sqrt(variance / 2))
    assert asymptotic.quantile("c3", groups, 0.05)[0] == pytest.approx(q * math.sqrt(variance * 2))
    variance = np.var([[1, 2, 3], [1, 2.5, 2.5], [2, 2, 2]], axis=1, ddof=1).sum()
    value, _ = asymptotic.quantile("friedman-range", Blocks(3, 3, ((1, 2), (3,))), 0.05)
    assert value == pytest.approx(q * math.sqrt(variance))


@pytest.mark.parametrize("statistic", ["h", "c2", "w"])
def test_constant_data_never_reject(statistic):
    design = Groups((3, 3, 3), (9,))
    assert asymptotic.quantile(statistic, design, 0.05) == (math.inf, 0)
    assert asymptotic.tail(statistic, design, np.array([0.0, 1.0]))[0].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("statistic", "design", "cause"),
    [
        ("b", Groups((3, 3), (2, 2, 2)), "ties"),
        ("b", Groups((1, 1, 1)), "constant"),
        ("c3", Groups((3, 4)), "equal groups"),
        ("w", Groups((5,) * 201), "at most 200"),
        ("h", Blocks(3, 3), "friedman"),
    ],
)
def test_designs_without_a_law_are_refused(statistic, design, cause):
    assert asymptotic.cost(statistic, design).seconds == math.inf
    with pytest.raises(ValueError, match=cause):
        asymptotic.quantile(statistic, design, 0.05)


@pytest.mark.parametrize(
    ("sizes", "true"),
    [((10, 10, 10), 3.321679), ((12, 25, 40), 3.306260), ((5, 10, 15, 20, 25, 30), 4.0117)],
)
def test_steel_dwass_reference_values(sizes, true):
    value, error = asymptotic.quantile("w", Groups(sizes), 0.05)
    assert abs(value - true) <= 1e-4
    assert error <= 1e-4


@pytest.mark.parametrize("sizes", [(1, 1, 1), (10, 10, 10), (1, 2, 100_000), (1, 100_000, 100_000)])
def test_three_groups_match_quadrature(sizes):
    w = np.array([0.3, 2.0, 3.314039, 7.0, 30.0])
    tails, errors = asymptotic.tail("w", Groups(sizes), w)
    true = [reference.three_group_tail(sizes, each) for each in w]
    assert np.all(np.abs(tails - true) <= errors)


@pytest.mark.parametrize(("k", "target"), [(10, 1e-4), (30, 1e-3), (40, 1e-2)])
def test_huge_equal_groups_give_the_range(k, target):
    for alpha in (0.1, 0.01, 1e-12):
        value, error = asymptotic.quantile("w", Groups((10**9,) * k), alpha)
        assert abs(value - studentized_range.isf(alpha, k, math.inf)) <= error <= target


@pytest.mark.slow
def test_five_unequal_groups_match_mvtnorm():
    sizes, w = (1, 2, 6, 40, 300), 3.2
    entries = ",".join(map(repr, reference.correlations(sizes).ravel().tolist()))
    found = run_r(f"""
        set.seed(1); x <- rep({w} / sqrt(2), 10); rule <- mvtnorm::GenzBretz(2e6, abseps=1e-5)
        p <- mvtnorm::pmvnorm(-x, x, corr=matrix(c({entries}), 10), algorithm=rule)
        cat(format(c(1 - p, attr(p, "error")), digits=12))""")
    if found is None:
        pytest.skip("R's mvtnorm is not installed")
    tail, error = asymptotic.tail("w", Groups(sizes), np.array(w))
    assert abs(tail - found[0]) <= error + found[1] < 2e-4


@pytest.mark.parametrize("x", [0.03, 0.2, 1.0, 2.492, 12.0, 60.0])
def test_the_anderson_darling_tail_matches_its_transform(x):
    true = reference.anderson_darling_tail(x)
    assert abs(anderson_darling.tail(np.array(x)) / true - 1) <= anderson_darling.RELATIVE_ERROR


@pytest.mark.parametrize("sizes", [(100, 100), (100,) * 4, (60, 100, 250)])
def test_bws_has_close_to_its_size_in_large_groups(sizes):
    design = Groups(sizes)
    law = permutation.draw(("b",), design, 1, 0, 200_000)["b"].law()
    for alpha in (0.2, 0.05):
        value, _ = asymptotic.quantile("b", design, alpha)
        assert law.tails[np.searchsorted(law.values, value)] == pytest.approx(alpha, rel=0.05)
