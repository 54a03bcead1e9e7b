import math

import numpy as np
import pytest

from cvtables_generators.normal import dunnett, maxima_reference


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize(
    ("alpha", "sizes", "df"),
    [
        (0.05, (10, 10, 10, 10), 36),
        (0.01, (8, 3, 20, 5), 1),
        (1e-100, (8, 3, 20, 5), 2.5),
        (1e-100, (4,) * 1000, math.inf),
        (0.05, (4,) * 1000, 1e12),
        (0.9, (1, 10_000, 10_000, 1), 7),
        (1e-8, (1, 10_000, 9000), math.inf),
        (1e-8, (10_000, 1, 1, 2), 300),
    ],
)
def test_quantiles_and_tails_match_brute_force(alpha, sizes, df, sides):
    t, error = dunnett.quantile(alpha, sizes, df, sides)
    true = maxima_reference.dunnett(t, sizes, df, sides)
    tails, errors = dunnett.tail(np.array([t, t - error, t + error]), sizes, df, sides)
    assert abs(tails[0] - true) <= errors[0] <= 1e-10 * true
    assert tails[1] > alpha - (true - tails[0]) > tails[2]
    assert error <= 1e-10 * max(1, abs(t))


@pytest.mark.parametrize("df", [1, 12.5, math.inf])
@pytest.mark.parametrize("k", [3, 10, 1000])
def test_the_control_is_the_largest_of_equal_groups_once_in_k(k, df):
    tail, error = dunnett.tail(np.array(0.0), (6,) * k, df, 1)
    assert abs(tail - (1 - 1 / k)) <= error


def test_one_treatment_gives_students_t():
    t = np.array([[-1e6, -3.0, 0.2], [4.0, 1e3, 1e200]])
    tails, errors = dunnett.tail(t, (3, 50), 1, 1)
    assert np.all(np.abs(tails - np.arctan2(1, t) / math.pi) <= errors)
    assert dunnett.quantile(0.25, (3, 50), 1, 1)[0] == pytest.approx(1, abs=1e-14)


def test_signs_ends_and_the_order_of_treatments():
    t = np.array([-math.inf, -2, 0, 2, math.inf])
    tails = dunnett.tail(t, (5, 3, 9), 14, 2)[0]
    assert tails == pytest.approx([0, tails[3], 1, tails[1], 0], abs=1e-12)
    assert np.array_equal(tails, dunnett.tail(t, (5, 9, 3), 14, 2)[0])
    assert dunnett.tail(t, (5, 3, 9), 14, 1)[0][[0, -1]].tolist() == [1, 0]


@pytest.mark.parametrize("sides", [1, 2])
def test_a_level_too_close_to_one_is_refused(sides):
    with pytest.raises(ArithmeticError, match="too close to 1"):
        dunnett.quantile(1 - 1e-15, (5,) * 10, 20, sides)


def test_cost_grows_with_the_distinct_sizes():
    assert dunnett.seconds((5,) * 1000) < 0.1 < 1 < dunnett.seconds(tuple(range(1, 1001)))
