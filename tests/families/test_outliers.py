"""The families for outliers and interlaboratory studies. All the data are synthetic."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables_generators.outliers import reference
from tests.reference import rows

TRIALS = 200_000


def sum_of_squares(x):
    return x.var(axis=-1) * x.shape[-1]


@pytest.mark.parametrize("stored", [True, False])
@pytest.mark.parametrize("row", rows("outliers"), ids=lambda row: " ".join(row.values()))
def test_reference_values(row, stored):
    texts = dict(each.split("=") for each in row["arguments"].split())
    design = {name: int(x) if x.isdigit() else x for name, x in texts.items()}
    family, alpha = cv.FAMILIES[row["family"]], float(row["alpha"]) * (1 if stored else 1 + 1e-8)
    found = family.critical(alpha, **design)
    assert found.source == ("table" if stored else "computed")
    assert found.value == pytest.approx(float(row["value"]), abs=6e-8)
    assert family.pvalue(found.value, **design).value == pytest.approx(alpha, rel=1e-7)


@pytest.mark.parametrize("alpha", [0.3, 0.05, 1e-6])
def test_three_values_lie_on_a_circle(alpha):
    angle = math.pi * alpha / 3
    dixon = 0.5 + math.sqrt(3) / 2 * math.tan(math.pi / 6 - angle)
    assert cv.dixon.critical(alpha, n=3, sides=1).value == pytest.approx(dixon, rel=1e-10)
    grubbs = 2 / math.sqrt(3) * math.cos(angle)
    assert cv.grubbs.critical(alpha, n=3, sides=1).value == pytest.approx(grubbs, rel=1e-10)


@pytest.mark.parametrize("k", [3, 12, 200, 1000])
@pytest.mark.parametrize("alpha", [0.6, 0.05, 1e-30])
def test_cochran_on_two_degrees_of_freedom_is_fishers_formula(k, alpha):
    if k == 3 and alpha < 1e-6:
        alpha = 1e-6  # the value would be 1 but for its last digits
    with mpmath.workdps(120):
        c = mpmath.mpf(cv.cochran.critical(alpha, k=k, df=2).value)
        terms = (
            math.comb(k, j) * (1 - j * c) ** (k - 1) * (-1) ** j for j in range(1, int(1 / c) + 1)
        )
        assert float(-sum(terms)) == pytest.approx(alpha, rel=1e-8)


@pytest.mark.parametrize("n", [5, 30, 400])
def test_the_distributions_have_the_moments_of_order_statistics(n):
    assert reference.grubbs_error(0, 0, n) < 1e-9
    assert reference.cochran_error(0, 0, n, 3.0) < 1e-9
    value = cv.dixon.critical(0.03, n=n + 1, ratio="r22").value
    assert 2 * reference.dixon(value, n + 1, "r22") == pytest.approx(0.03, rel=1e-8)


@pytest.fixture(scope="module")
def ordered():
    return np.sort(np.random.default_rng(0).normal(size=(TRIALS, 12)), axis=1)


def assert_size(rejections, alpha):
    assert rejections.mean() == pytest.approx(alpha, abs=4 * math.sqrt(alpha / len(rejections)))


@pytest.mark.parametrize("ratio", ["r10", "r11", "r12", "r20", "r21", "r22"])
def test_dixons_ratios_have_their_size(ordered, ratio):
    gap, left_out = int(ratio[1]), int(ratio[2])
    r = (ordered[:, -1] - ordered[:, -1 - gap]) / (ordered[:, -1] - ordered[:, left_out])
    assert_size(r >= cv.dixon.critical(0.2, n=12, ratio=ratio, sides=1).value, 0.2)


def test_the_other_statistics_have_their_size(ordered):
    g = (ordered[:, -1] - ordered.mean(axis=1)) / ordered.std(axis=1, ddof=1)
    assert_size(g >= cv.grubbs.critical(0.6, n=12, sides=1).value, 0.6)
    pair = sum_of_squares(ordered[:, :-2]) / sum_of_squares(ordered)
    assert_size(pair <= cv.grubbs_pair.critical(0.2, n=12, sides=1).value, 0.2)

    study = np.random.default_rng(1).normal(size=(TRIALS, 6, 4))
    means, variances = study.mean(axis=2), study.var(axis=2, ddof=1)
    shares = variances / variances.sum(axis=1, keepdims=True)
    assert_size(shares.max(axis=1) >= cv.cochran.critical(0.6, k=6, df=3).value, 0.6)
    assert_size(np.sqrt(6 * shares[:, 0]) >= cv.mandel_k.critical(0.05, k=6, df=3).value, 0.05)
    h = stats.zscore(means, axis=1, ddof=1)[:, 0]
    assert_size(abs(h) >= cv.mandel_h.critical(0.05, k=6).value, 0.05)


def test_two_sides_have_half_of_alpha_each_and_a_size_a_little_under_it(ordered):
    both = cv.dixon.critical(0.4, n=12)
    assert both.value == pytest.approx(cv.dixon.critical(0.2, n=12, sides=1).value, rel=1e-10)
    gaps = np.maximum(ordered[:, 1] - ordered[:, 0], ordered[:, -1] - ordered[:, -2])
    assert 0.35 < np.mean(gaps / np.ptp(ordered, axis=1) >= both.value) < 0.39
    assert "under" in str(cv.dixon.table(n=12))


def test_a_low_outlier_may_keep_its_sign():
    assert cv.grubbs.pvalue(-2.4, n=8) == cv.grubbs.pvalue(2.4, n=8)
    assert cv.grubbs.critical(n=8).rejects(-2.4)
    assert not cv.grubbs.critical(n=8, sides=1).rejects(-2.4)


def test_small_values_of_the_pair_statistic_reject():
    found = cv.grubbs_pair.critical(0.05, n=10)
    assert (found.rejects(0.1), found.rejects(0.3)) == (True, False)
    assert cv.grubbs_pair.pvalue(0.1, n=10).value < 0.05 < cv.grubbs_pair.pvalue(0.3, n=10).value
    assert "at most" in str(cv.grubbs_pair.table(n=10))


@pytest.mark.parametrize(
    ("family", "design", "cause"),
    [
        (cv.dixon, {"n": 5, "ratio": "r22"}, "r22 needs n of at least 6"),
        (cv.dixon, {"n": 10, "ratio": "r30"}, "r10"),
        (cv.grubbs, {"n": 2}, "from 3"),
        (cv.grubbs_pair, {"n": 3}, "from 4"),
        (cv.cochran, {"k": 1001, "df": 2}, "1,000"),
        (cv.mandel_h, {"k": 2}, "from 3"),
    ],
)
def test_designs_that_do_not_exist_are_refused(family, design, cause):
    with pytest.raises(cv.InputError, match=cause):
        family.critical(**design)
