import math

import numpy as np
import pytest
from scipy import special, stats

from cvtables_generators.normal import (
    anom,
    max_modulus,
    maxima,
    maxima_reference,
    one_sided_range,
    partitioned_range,
    williams,
)
from tests.generators.normal import maxima_twins

INF = math.inf


def check(fit, true_tail, alpha, df):
    """The quantile and the tail are both within their stated errors, and those are small."""
    value, error = maxima.quantile(alpha, fit, df)
    true = true_tail(float(value))
    tails, errors = maxima.tail([value, value - error, value + error], fit, df)
    assert abs(tails[0] - true) <= errors[0] <= 1e-10 * true
    assert tails[1] > alpha - (true - tails[0]) > tails[2]
    assert error <= 1e-10 * abs(value)


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize(
    ("alpha", "comparisons", "df"),
    [(0.5, 2, 1), (0.5, 10**6, 1), (1e-10, 10**6, 1.5), (0.9, 10**9, 40), (1e-100, 45, 1e9)],
)
def test_max_modulus(alpha, comparisons, df, sides):
    fit = max_modulus.known_variance_tail(comparisons, sides)
    check(fit, lambda t: maxima_reference.max_modulus(t, comparisons, df, sides), alpha, df)


@pytest.mark.parametrize(
    ("alpha", "sizes", "df"), [(0.5, (2, 2), 1), (1e-10, (100, 1, 3), 7), (1e-100, (1000, 5), INF)]
)
def test_partitioned_range(alpha, sizes, df):
    fit = partitioned_range.known_variance_tail(sizes)
    check(fit, lambda q: maxima_twins.partitioned_range(q, sizes, df), alpha, df)


@pytest.mark.parametrize(
    ("alpha", "k", "df"), [(0.5, 3, 1), (1e-10, 4, 25), (0.5, 100, INF), (1e-10, 100, INF)]
)
def test_one_sided_range(alpha, k, df):
    fit = one_sided_range.known_variance_tail(k)
    check(fit, lambda q: maxima_reference.one_sided_range(q, k, df), alpha, df)


@pytest.mark.parametrize("k", [2, 3, 4, 7, 25])
def test_means_descend_once_in_k_factorial(k):
    tails, errors = maxima.tail([-1e-300, 0, 1e-300], one_sided_range.known_variance_tail(k), 5)
    assert np.all(np.abs(tails - (1 - 1 / math.factorial(k))) <= errors)


@pytest.mark.parametrize("q", [-0.3, -2.0, -5.0])
def test_a_negative_one_sided_range_of_three_is_a_bivariate_normal_orthant(q):
    c = q / math.sqrt(2)
    both_fall = special.ndtr(c) - 2 * special.owens_t(c, math.sqrt(3))  # at a correlation of -1/2
    tail, error = maxima.tail(q, one_sided_range.known_variance_tail(3), INF)
    assert abs(tail - (1 - both_fall)) <= error


@pytest.mark.parametrize(
    ("alpha", "doses", "dose", "control", "df"),
    [(0.5, 2, 1, 1, 1), (1e-10, 9, 5, 20, 4), (0.8, 30, 40, 1, 12), (1e-60, 3, 1000, 1, INF)],
)
def test_williams(alpha, doses, dose, control, df):
    fit = williams.known_variance_tail(doses, dose, control)
    check(fit, lambda t: maxima_reference.williams(t, doses, df, dose / control), alpha, df)


@pytest.mark.parametrize("doses", [2, 10, 99])
def test_williams_at_zero_is_sparre_andersens_chance_when_the_control_is_known(doses):
    tail = maxima.tail(0, williams.known_variance_tail(doses, 1, 10**30), 3)[0]
    assert tail == pytest.approx(1 - math.comb(2 * doses, doses) / 4**doses, rel=1e-12)


@pytest.mark.parametrize(
    ("alpha", "k", "df"),
    [(0.5, 3, 1), (1e-30, 3, INF), (1e-10, 4, 9), (0.05, 6, INF), (0.5, 7, INF), (1e-10, 100, INF)],
)
def test_anom_of_equal_groups(alpha, k, df):
    check(anom.known_variance_tail((1,) * k), lambda h: maxima_reference.anom(h, k, df), alpha, df)


@pytest.mark.parametrize(
    ("alpha", "sizes", "df"),
    [
        (0.5, (2, 3, 40), 1),
        (1e-10, (1, 5000, 5000), 30),
        (1e-100, (1, 2, 900, 1000), INF),
        (0.5, (1, 1, 2, 10**6), INF),
        (0.05, (1, 2, 3, 4, 50), INF),
    ],
)
def test_anom_of_unequal_groups(alpha, sizes, df):
    check(anom.known_variance_tail(sizes), lambda h: maxima_twins.anom(h, sizes, df), alpha, df)


@pytest.mark.parametrize("sizes", [(1, 2, 3, 4, 5, 6, 7), (1, 1, 2, 2, 3, 300, 400)])
def test_anoms_two_paths_agree(sizes):
    c, sizes = np.array([0.2, 1.0, 2.5, 6.0]), np.array(sizes, dtype=float)
    gap = anom.overlap_on_axis(c, sizes) - anom.overlap_on_ray(c, sizes)
    assert np.all(np.abs(gap) < 2e-13 * special.ndtr(-c))


def test_anom_refuses_sizes_that_it_cannot_integrate():
    with pytest.raises(ArithmeticError, match="too unequal"):
        anom.known_variance_tail((1, 2, 3, 4, 5, 10**10, 10**10))


@pytest.mark.parametrize(
    "fit",
    [
        lambda: max_modulus.known_variance_tail(1, 1),
        lambda: max_modulus.known_variance_tail(1, 2),
        lambda: partitioned_range.known_variance_tail((2, 1)),
        lambda: one_sided_range.known_variance_tail(2),
        lambda: williams.known_variance_tail(1, 3, 8),
        lambda: williams.known_variance_tail(1, 10**6, 1),
        lambda: anom.known_variance_tail((3, 8)),
    ],
)
def test_one_comparison_is_students_t(fit):
    fit, df = fit(), np.array([1, 2.5, 30, 1e6, INF])
    t = np.array([[0.0], [0.7], [3.0], [25.0], [-2.0 if fit.sides == 1 else 2.0]])
    tails = maxima.tail(t * fit.scale, fit, df)[0]
    assert tails == pytest.approx(fit.sides * stats.t.sf(t, df), rel=2e-12, abs=0)
    values = maxima.quantile(0.01, fit, df)[0]
    assert values == pytest.approx(fit.scale * stats.t.isf(0.01 / fit.sides, df), rel=1e-9)


def test_a_value_does_not_depend_on_the_others_that_are_computed_with_it():
    fit = max_modulus.known_variance_tail(500, 2)
    alpha, df = np.array([[0.5], [1e-7]]), np.array([1, 7.5, 1e5, INF])
    alone = [[maxima.quantile(a, fit, d)[0] for d in df] for a in alpha[:, 0]]
    assert maxima.quantile(alpha, fit, df)[0] == pytest.approx(np.array(alone), rel=1e-14)


@pytest.mark.parametrize(("doses", "control"), [(2, 1), (7, 0.01), (25, 30)])
def test_nearly_equal_doses_agree_with_sparre_andersens_identity(doses, control):
    c = np.array([-3, 0, 0.1, 2, 10, 30.0])
    by_steps = williams.tail_of_sizes((control, *[1] * (doses - 1), 1 + 2e-16 * 2))
    wanted = williams.known_variance_tail(doses, 1, control).at(c)
    assert by_steps.at(c) == pytest.approx(wanted, rel=2e-12, abs=0)
