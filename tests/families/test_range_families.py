import math

import numpy as np
import pytest
from scipy import optimize, stats

import cvtables as cv
from cvtables.families.normal import welsch
from cvtables_generators.normal import studentized_range as law
from tests.reference import rows

INF = math.inf
ALPHAS = [0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001]


def random_df(generator):
    return float(
        1 + generator.exponential(3) if generator.random() < 0.4 else 10 ** generator.uniform(0, 5)
    )


def welsch_by_root_finding(alpha, r, i, df):
    def root(means):
        level = alpha if means >= r - 1 else alpha * means / r
        miss = lambda log_q: law.logsf(math.exp(log_q), means, df) - math.log(level)  # noqa: E731
        return math.exp(optimize.brentq(miss, -5, 40, xtol=1e-14))

    return max(map(root, range(2, i + 1)))


def test_sources():
    q = cv.studentized_range
    assert q.critical(0.05, k=4, df=30).source == "table"
    assert q.critical(0.05, k=1000, df=INF).source == "table"
    assert q.critical(0.05, k=4, df=36).source == "interpolated"
    assert q.critical(0.05, k=4, df=1e308).source == "interpolated"
    assert q.critical(0.03, k=4, df=30).source == "computed"
    assert q.critical(0.05, k=101, df=30).source == "computed"
    assert cv.welsch.critical(0.05, r=30, i=30, df=1).source == "table"
    assert cv.welsch.critical(0.05, r=31, i=30, df=1).source == "computed"


def test_the_shortcut_gives_an_ordinary_result():
    short = cv.studentized_range.critical(0.05, k=4, df=36)
    assert short == cv.studentized_range.critical(0.05, k=4, df=36, interpolation="high-order")
    assert short == cv.CriticalValue(short.value, "integration", "interpolated", short.error, 0.05)
    assert short.value == pytest.approx(stats.studentized_range.isf(0.05, 4, 36), rel=1e-9)


def test_interpolated_q_is_within_its_error():
    generator = np.random.default_rng(1)
    for _ in range(1500):
        alpha, df = float(generator.choice(ALPHAS)), random_df(generator)
        k = int(generator.choice([*range(2, 30), 100, 300, 1000]))
        found = cv.studentized_range.critical(alpha, k=k, df=df)
        assert found.source == "interpolated"
        assert abs(found.value - law.isf(alpha, k, df)) <= found.error <= 1e-9 * found.value


@pytest.mark.parametrize("df", [1.4, 20.5, 36, 119, 500])
def test_linear_rule_is_harmonic_between_the_printed_rows(df):
    printed = [*range(1, 21), 24, 30, 40, 60, 120, INF]
    expected = np.interp(-1 / df, [-1 / row for row in printed], law.isf(0.05, 10, printed))
    found = cv.studentized_range.critical(0.05, k=10, df=df, interpolation="linear")
    assert found.value == pytest.approx(expected, rel=1e-12)
    assert found.error == pytest.approx(abs(expected - law.isf(0.05, 10, df)), rel=1e-3)


def test_all_of_welschs_table_two():
    table = rows("welsch_table2")
    assert len(table) == 990
    for row in table:
        value = cv.welsch.critical(
            0.05, r=int(row["r"]), i=int(row["i"]), df=float(row["df"])
        ).value
        assert value == pytest.approx(float(row["true"]), rel=1e-9)
        assert (f"{value:.2f}" == row["printed"]) == (row["note"] == "")


def test_welschs_table_one():
    printed = {
        10: [0.0100, 0.0150, 0.0200, 0.0250, 0.0300, 0.0350, 0.0400, 0.05, 0.05],
        9: [0.0111, 0.0167, 0.0222, 0.0278, 0.0333, 0.0389, 0.05, 0.05],
        8: [0.0125, 0.0187, 0.0250, 0.0312, 0.0375, 0.05, 0.05],
        7: [0.0143, 0.0214, 0.0286, 0.0357, 0.05, 0.05],
        6: [0.0167, 0.0250, 0.0333, 0.05, 0.05],
        5: [0.0200, 0.0300, 0.05, 0.05],
        4: [0.0250, 0.05, 0.05],
        3: [0.05, 0.05],
        2: [0.05],
    }
    for r, levels in printed.items():
        assert welsch.level(0.05, r, np.arange(2, r + 1)) == pytest.approx(levels, abs=5.001e-5)


def test_the_test_values_of_welschs_example():
    stretches = [6, 5, 4, 3, 2]
    new = cv.welsch.critical(0.05, r=6, i=stretches, df=30).value
    newman_keuls = cv.studentized_range.critical(0.05, k=stretches, df=30).value
    assert new.round(2).tolist() == [4.30, 4.10, 4.10, 3.92, 3.59]
    assert newman_keuls.round(2).tolist() == [4.30, 4.10, 3.85, 3.49, 2.89]


def test_welsch_agrees_with_root_finding_on_and_off_the_grid():
    generator = np.random.default_rng(2)
    for alpha in [*ALPHAS, 0.03, 1e-8, 0.9] * 3:
        r = int(generator.choice([3, 4, 5, 8, 12, 30, 1000]))
        i, df = int(generator.integers(2, min(r, 12) + 1)), random_df(generator)
        found = cv.welsch.critical(alpha, r=r, i=i, df=df)
        assert abs(found.value - welsch_by_root_finding(alpha, r, i, df)) <= found.error
        assert found.error <= 1e-9 * found.value


def test_welsch_across_a_kink_and_where_the_maximum_binds_at_r():
    for df in np.linspace(10, 11, 7):
        found = cv.welsch.critical(0.05, r=5, i=4, df=df).value
        assert found == pytest.approx(welsch_by_root_finding(0.05, 5, 4, df), rel=1e-9)
    assert cv.welsch.critical(0.05, r=5, i=5, df=1).value > law.isf(0.05, 5, 1)


def test_welsch_at_a_thousand_means():
    found = cv.welsch.critical(0.05, r=1000, i=1000, df=INF).value
    assert found == pytest.approx(law.isf(0.05, 1000, INF), rel=1e-10)


@pytest.mark.parametrize(("k", "df"), [(2, 5), (5, 20), (22, 60), (200, 1.7), (200, 700.0)])
@pytest.mark.parametrize("alpha", [0.2, 0.05, 0.02])
def test_duncan_is_the_running_maximum_at_the_protection_level(alpha, k, df):
    means = np.arange(2, k + 1)
    expected = law.ppf((1 - alpha) ** (means - 1), means, df).max()
    found = cv.duncan.critical(alpha, k=k, df=df)
    assert abs(found.value - expected) <= found.error <= 1e-9 * found.value


def test_duncan_against_scipy():
    expected = stats.studentized_range.ppf(0.95**4, 5, 20)
    assert cv.duncan.critical(0.05, k=5, df=20).value == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("k", "rate"), [(2, 0.05), (3, 0.05), (4, 0.12227), (10, 0.57159), (20, 0.90444)]
)
def test_hayters_rate(k, rate):
    assert cv.protected_t_error_rate(0.05, k=k) == pytest.approx(rate, abs=5e-6)
