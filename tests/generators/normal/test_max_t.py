import math

import numpy as np
import pytest
from scipy import linalg, special, stats

from benchmarks.measuring import run_r
from cvtables_generators.normal import (
    dunnett,
    max_t,
    maxima,
    one_sided_range,
    studentized_range,
)
from cvtables_generators.normal.max_t import contrasts, known_designs, lattice, thresholds, vectors
from tests.generators.normal.max_t_reference import (
    by_lattice,
    chain_correlation,
    chain_fit,
    named,
    plane_tail,
)

UNEQUAL_PAIRS = named("all-pairs", (5, 8, 12, 20, 9))


def shuffled(correlation, sides):
    """The same design with its statistics reordered, repeated and, for two sides, negated."""
    random = np.random.default_rng(0)
    order = np.append(random.permutation(len(correlation)), [0, 1])
    signs = random.choice([-1, 1], len(order)) if sides == 2 else np.ones(len(order))
    return correlation[np.ix_(order, order)] * np.outer(signs, signs)


@pytest.mark.parametrize(
    ("alpha", "df", "name", "sizes", "true", "target"),
    [  # by quadrature on two grids that agree to 1e-11
        (0.05, 20, "all-pairs", (3, 8, 40), 2.5019222679, 1e-9),
        (1e-6, math.inf, "all-pairs", (2, 50, 50), 5.071836932, 1e-9),
        (0.05, 30, "successive", (7,) * 6, 2.6959448485, 2e-4),
    ],
)
def test_reference_values(alpha, df, name, sizes, true, target):
    value, error = max_t.quantile(alpha, named(name, sizes), df, 2)
    assert abs(value - true) <= error + 5e-10
    assert error <= target


@pytest.mark.parametrize("k", [3, 4, 7])
def test_equal_pairs_are_recognized(k):
    correlation = named("all-pairs", (6,) * k)
    value, error = max_t.quantile(0.05, shuffled(correlation, 2), 9, 2)
    assert value * math.sqrt(2) == pytest.approx(studentized_range.isf(0.05, k, 9), abs=1e-9)
    assert error < 1e-9
    ordered = maxima.quantile(0.05, one_sided_range.known_variance_tail(k), 9)[0]
    value, _ = max_t.quantile(0.05, shuffled(correlation, 1), 9, 1)
    assert value * math.sqrt(2) == pytest.approx(ordered, abs=1e-9)


def test_designs_that_only_resemble_all_pairs_are_not_taken_for_them():
    cycle = contrasts.named_contrasts("all-pairs", [1] * 4) * [[1], [-1], [1], [1], [1], [1]]
    assert (
        known_designs.known_variance_tail(contrasts.contrast_correlation(cycle, [1] * 4), 1) is None
    )
    sums = np.abs(contrasts.named_contrasts("all-pairs", [1] * 5))
    assert (
        known_designs.known_variance_tail(contrasts.contrast_correlation(sums, [1] * 5), 2) is None
    )
    assert (
        known_designs.known_variance_tail(named("all-pairs", (10**6,) * 4 + (10**6 + 1,)), 2)
        is None
    )


@pytest.mark.parametrize("sides", [1, 2])
def test_dunnetts_form_is_recognized(sides):
    sizes = (4, 2, 9, 9, 300)
    value, error = max_t.quantile(0.01, shuffled(named("control", sizes), sides), 7, sides)
    assert value == pytest.approx(dunnett.quantile(0.01, sizes, 7, sides)[0], abs=1e-9)
    assert error < 1e-9


@pytest.mark.parametrize("sides", [1, 2])
def test_independent_sets_multiply(sides):
    t = np.array([0.5, 3.0, 9.0] + [-0.4] * (sides == 1))
    blocks = [np.eye(1), np.eye(1), named("control", (4, 2, 9, 9)), named("all-pairs", (2, 3, 9))]
    each = [max_t.tail(t, block, math.inf, sides)[0] for block in blocks]
    assert each[0] == pytest.approx(sides * special.ndtr(-t), rel=1e-12)
    tails, errors = max_t.tail(t, shuffled(linalg.block_diag(*blocks), sides), math.inf, sides)
    assert tails == pytest.approx(
        -np.expm1(np.log1p(-np.array(each)).sum(axis=0)), rel=1e-10, abs=0
    )
    assert np.all(errors < 1e-9 * tails)


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize(
    "angles", [(0, 1), (0, 1e-3), (0, 3.1), (0, 0.3, 2), (0, 2, 4), (0, 1, math.pi), (0, 0.1, 1, 5)]
)
def test_a_plane(angles, sides):
    correlation = np.cos(np.subtract.outer(angles, angles))
    t = [0.2, 2.5, 12.0] + [-0.7] * (sides == 1)
    for df in (1, 12.5, math.inf):
        true = [plane_tail(each, angles, df, sides) for each in t]
        assert max_t.tail(t, correlation, df, sides)[0] == pytest.approx(true, rel=1e-10, abs=0)


def test_rank_one_is_students_t():
    assert max_t.quantile(0.05, np.ones((3, 3)), 5, 1)[0] == pytest.approx(stats.t.isf(0.05, 5))
    opposite = [[1, -1], [-1, 1]]
    for sides in (1, 2):
        assert max_t.quantile(0.05, opposite, 5, sides)[0] == pytest.approx(stats.t.isf(0.025, 5))
    assert max_t.tail(-3.0, opposite, 5, 1)[0] == pytest.approx(1)


@pytest.mark.parametrize(("df", "sides"), [(1, 2), (3.5, 1), (20, 1), (math.inf, 2)])
def test_a_chain_is_within_its_errors_and_targets(df, sides):
    steps = [0.8, 0.8, 0.5]
    correlation, true = chain_correlation(steps), chain_fit(steps, sides, nodes=80)
    t = np.array([0.1, 1.0, 2.5, 7.0, 1e4 if df < 10 else 8.0] + [-0.1, -1.5] * (sides == 1))
    expected = maxima.tail(t, true, df)[0]
    tails, errors = max_t.tail(t, correlation, df, sides)
    assert np.all(np.abs(tails - expected) <= errors)
    assert np.all(errors <= np.minimum(1e-4, 0.02 * expected))
    value, error = max_t.quantile(0.05, correlation, df, sides)
    above, below = maxima.tail([value - error, value + error], true, df)[0]
    assert above >= 0.05 >= below
    assert error <= 2e-4


def test_the_lattice_gives_the_range():
    found = by_lattice(named("all-pairs", (1,) * 10), 20, 2)
    for alpha in (0.05, 1e-12):
        value, error = found.quantile(alpha)
        assert abs(value - studentized_range.isf(alpha, 10, 20) / math.sqrt(2)) <= error <= 4e-4


def test_a_tolerance_is_met_or_refused():
    steps = named("successive", (7,) * 6)
    value, error = max_t.quantile(0.05, steps, 30, 2, 3e-5)
    assert abs(value - 2.6959448485) <= error <= 3e-5
    with pytest.raises(ArithmeticError, match="larger tolerance"):
        max_t.quantile(0.05, steps, 30, 2, 1e-13)


@pytest.mark.parametrize("sides", [1, 2])
def test_pvalues_fall_and_agree_with_critical_values(sides):
    for alpha in (0.99, 0.9, 0.4, 0.05, 1e-3, 1e-12, 1e-100):
        value, _ = max_t.quantile(alpha, UNEQUAL_PAIRS, 20, sides)
        before, at = max_t.tail([value - 1e-9 * abs(value), value], UNEQUAL_PAIRS, 20, sides)[0]
        assert before > alpha >= at
    t = np.sinh(np.linspace(-9 if sides == 1 else 0, 12, 20_000))
    tails, _ = max_t.tail([*t, math.inf, math.nan], UNEQUAL_PAIRS, 20, sides)
    assert np.all(np.diff(tails[:-1]) <= 1e-15)
    assert (tails[0], tails[-2]) == pytest.approx((1, 0), abs=1e-12)
    assert math.isnan(tails[-1])


def test_a_pvalue_does_not_depend_on_the_others():
    t = np.array([[0.7, 2.9], [3.0, 6.0]])
    together = by_lattice(UNEQUAL_PAIRS, 11, 2).tail(t.ravel())[0]
    alone = [by_lattice(UNEQUAL_PAIRS, 11, 2).tail(np.array([each]))[0][0] for each in t.ravel()]
    assert together.tolist() == alone == max_t.tail(-t, UNEQUAL_PAIRS, 11, 2)[0].ravel().tolist()


@pytest.mark.parametrize("sides", [1, 2])
def test_the_counts_match_thresholds_worked_out_one_by_one(sides):
    correlation = named("successive", np.arange(3, 43))
    loadings = np.linalg.cholesky(correlation)
    counted = thresholds.count_thresholds(vectors.unit_vectors(loadings, sides, 5), 251)[0][0]
    _, size, batch = next(lattice.normal_points(251, 39, 5, thresholds.COPIES))
    x = batch.transpose(0, 2, 1).reshape(-1, 39)[:size].astype(float)
    x = np.vstack([x, -x])
    z, expected = x @ loadings.T, []
    for i in range(39):
        rho = np.delete(correlation[i], i)
        residuals = np.delete(z, i, axis=1) - np.outer(z[:, i], rho)
        limits = np.maximum(
            residuals / (1 - rho), -residuals / (1 + rho) if sides == 2 else -np.inf
        )
        expected += list(limits.max(axis=1) / np.sqrt(((x**2).sum(axis=1) - z[:, i] ** 2) / 38))
    for power in (0, 1, 3):
        total = np.sum(np.array(expected) ** power) * sides / len(x)
        assert counted.counts[0] @ counted.values**power == pytest.approx(total, rel=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize("closeness", [1e-3, 1e-7, 1e-13])
def test_statistics_that_are_nearly_the_same(closeness):
    shared = np.sqrt([1 - closeness, 1 - closeness, 1 - 2 * closeness, 0.5, 0.2])
    correlation = np.outer(shared, shared) + np.diag(1 - shared**2)
    sizes = [1.0, *(shared**2 / (1 - shared**2))]
    t = np.array([0.01, 1.0, 3.0, 7.0])
    tails, errors = by_lattice(correlation, 10, 2).tail(t)
    assert np.all(np.abs(tails - dunnett.tail(t, sizes, 10, 2)[0]) <= errors)


@pytest.mark.slow
@pytest.mark.parametrize(("sides", "t"), [(1, -0.3), (1, 2.2), (2, 2.6)])
def test_a_singular_design_without_a_pattern_matches_mvtnorm(sides, t):
    rows = np.random.default_rng(3).normal(size=(7, 5)) + np.array([1, 0, 0, 0, 0])
    correlation = contrasts.contrast_correlation(rows, [1] * 5)
    entries = ",".join(map(repr, correlation.ravel().tolist()))
    found = run_r(f"""
        set.seed(1); rule <- mvtnorm::GenzBretz(1e6, abseps=1e-5)
        p <- mvtnorm::pmvt(rep({-t if sides == 2 else "-Inf"}, 7), rep({t}, 7), df=6,
                           corr=matrix(c({entries}), 7), algorithm=rule)
        cat(format(c(1 - p, attr(p, "error")), digits=12))""")
    if found is None:
        pytest.skip("R's mvtnorm is not installed")
    tail, error = max_t.tail(t, correlation, 6, sides)
    assert abs(tail - found[0]) <= error + found[1] < 3e-4


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0.5]], "square"),
        ([], "square"),
        ([[1, 0.5], [0.5]], "equal length"),
        ([[1, math.nan], [math.nan, 1]], "finite"),
        ([[1, 0.5], [0.5, 4]], "diagonal, but row 2, column 2 holds 4"),
        ([[1, 0.5], [0.4, 1]], "symmetric"),
        ([[1, 1.5], [1.5, 1]], "between -1 and 1"),
        ([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "eigenvalue -0.8"),
    ],
)
def test_what_is_not_a_correlation_matrix_is_refused(matrix, cause):
    with pytest.raises(ValueError, match=cause):
        max_t.quantile(0.05, matrix, 10, 2)


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [  # multcomp 1.4-22, contrMat(c(2, 3, 5, 7), type)
        ("all-pairs", 3, [0, -1, 1, 0]),
        ("control", 1, [-1, 0, 1, 0]),
        ("successive", 2, [0, 0, -1, 1]),
        ("grand-mean", 1, [-0.1176, 0.8235, -0.2941, -0.4118]),
        ("changepoint", 1, [-0.4, -0.6, 0.4167, 0.5833]),
        ("williams", 1, [-1, 0, 0.4167, 0.5833]),
    ],
)
def test_named_contrasts_are_multcomps(name, row, expected):
    matrix = contrasts.named_contrasts(name, (2, 3, 5, 7))
    assert matrix[row] == pytest.approx(expected, abs=5e-5)
    assert len(matrix) == contrasts.contrast_count(name, 4)
