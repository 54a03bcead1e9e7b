import math

import mpmath as mp
import numpy as np
import pytest

from cvtables_generators.normal import hartley, maxima, maxima_reference, partitioned_range
from cvtables_generators.normal.variance_ratio import (
    chi_square_quantile,
    chi_square_tail,
    f_quantile,
    f_tail,
)
from tests.generators.normal import f_reference

INF = math.inf


def root(x, unit):
    with mp.workdps(f_reference.DIGITS):
        return mp.sqrt(mp.mpf(float(x)) * unit)


@pytest.mark.parametrize("alpha", [1 - 1e-9, 0.5, 1e-10, 1e-100])
@pytest.mark.parametrize(
    ("df1", "df2"), [(1, 1), (2.5, 17), (10_000, 3), (10_001, 1), (3e5, 2e5), (2e4, 1e12)]
)
def test_f_matches_mpmath(alpha, df1, df2):
    f, error = f_quantile(alpha, df1, df2)
    t = root(f, df1)
    assert 2 * f_reference.quantile_error(t, alpha, df1, df2) / t <= error / f <= 1e-9
    tail, error = f_tail(f, df1, df2)
    assert abs(tail - f_reference.tail(t, df1, df2)) <= error <= 1e-9 * alpha


@pytest.mark.parametrize("alpha", [1 - 1e-9, 0.1, 1e-10, 1e-100])
@pytest.mark.parametrize("df", [1, 7.3, 10_001, 100_001])
def test_chi_square_matches_mpmath(alpha, df):
    x, error = chi_square_quantile(alpha, df)
    t = root(x, 1)
    assert 2 * f_reference.quantile_error(t, alpha, df, INF) / t <= error / x <= 1e-9
    tail, error = chi_square_tail(x, df)
    assert abs(tail - f_reference.tail(t, df, INF)) <= error <= 1e-9 * alpha


def test_infinite_df_of_f():
    # On 2 df a variance is exponential, so both limits have closed forms.
    assert f_quantile(0.05, 2, INF)[0] == pytest.approx(-math.log(0.05), rel=1e-13)
    assert f_quantile(0.05, INF, 2)[0] == pytest.approx(-1 / math.log(0.95), rel=1e-13)
    assert f_tail(1e30, INF, 2)[0] == pytest.approx(1e-30, rel=1e-12, abs=0)
    assert f_quantile(0.05, INF, INF)[0] == 1
    assert f_tail([0.5, 1, 1.5], INF, INF)[0].tolist() == [1, 1, 0]


@pytest.mark.parametrize("df1", [3, 1e6, INF])
def test_the_ends_of_f(df1):
    tails = f_tail([-INF, -1, 0, 5e-324, 1.7e308, INF], df1, 8)[0]
    assert tails == pytest.approx([1, 1, 1, 1, 0, 0], rel=1e-13, abs=1e-280)


@pytest.mark.parametrize(
    ("alpha", "k", "df"),
    [(0.5, 3, 1), (1e-10, 100, 1), (0.9, 1000, 1.5), (1e-100, 12, 2), (0.05, 100, 2000)],
)
def test_hartley_matches_mpmath(alpha, k, df):
    ratio, error = hartley.quantile(alpha, k, df)
    true = maxima_reference.hartley(float(ratio), k, df)
    tails, errors = hartley.tail([ratio, ratio - error, ratio + error], k, df)
    assert abs(tails[0] - true) <= errors[0] <= 1e-10 * true
    assert tails[1] > alpha - (true - tails[0]) > tails[2]
    assert error <= 1e-10 * ratio


def test_hartley_of_two_variances_is_the_two_sided_f():
    alpha, df = np.array([[0.5], [1e-10]]), np.array([1, 4.5, 300, 2e5, 1e12, INF])
    values = hartley.quantile(alpha, 2, df)[0]
    assert values == pytest.approx(f_quantile(alpha / 2, df, df)[0], rel=1e-12)


def test_hartleys_logarithm_tends_to_the_normal_range():
    df = 1e12
    q = maxima.quantile(1e-10, partitioned_range.known_variance_tail((30,)), INF)[0]
    scaled = math.log(hartley.quantile(1e-10, 30, df)[0]) * math.sqrt(df / 2)
    assert scaled == pytest.approx(q, rel=1e-9)


def test_the_ends_of_hartleys_ratio():
    assert hartley.tail([-1, 0.5, 1, INF], 4, 6)[0].tolist() == [1, 1, 1, 0]
    assert hartley.tail([1, 1.001], 4, INF)[0].tolist() == [1, 0]
    with pytest.raises(ArithmeticError, match="too close to 1"):
        hartley.quantile(1 - 1e-12, 10, 5)
