"""Far tails of the rank statistics, against counts and the closed forms for separation."""

import math
from unittest import mock

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.families.discrete import far_tails
from cvtables.families.discrete.policy import Problem
from cvtables.wording import describe_critical, describe_pvalue
from cvtables_generators.ranks import statistics as s
from cvtables_generators.ranks.designs import (
    Blocks,
    Groups,
    SidedBlocks,
    SidedGroups,
    SignedDifferences,
)
from cvtables_generators.ranks.pairwise.bws_statistic import statistic
from cvtables_generators.work import unobserved

FIVE = (15,) * 5
SEPARATED = math.factorial(5) * math.factorial(15) ** 5 / math.factorial(75)
TIED_BLOCKS = ((1, 1, 2),) * 4 + ((1, 3),) * 3


def assert_close(value, error, truth):
    factor = 1.5 if truth >= 1e-30 else 2
    assert truth / factor <= value <= truth * factor
    assert abs(value - truth) <= error + 1e-9 * truth


@pytest.mark.parametrize(
    ("statistic", "design", "method"),
    [
        (s.H, Groups((4, 10, 20)), "splitting"),
        (s.H, Groups((8, 10, 12), (9, 12, 9)), "splitting"),
        (s.C2, Groups((8, 10, 14)), "splitting"),
        (s.C3, Groups((10, 10, 10)), "splitting"),
        (s.W, Groups((11, 11, 11)), "bound"),
        (s.W, Groups((7, 7, 7), (7, 7, 7)), "splitting"),
        (s.B, Groups((6, 6, 7), (6, 7, 6)), "splitting"),
        (s.STEEL, SidedGroups((14, 14, 14)), "bound"),
        (s.STEEL, SidedGroups((7, 7, 8), (7, 8, 7), sides=1), "splitting"),
        (s.JONCKHEERE, Groups((60, 45, 80, 20)), "asymptotic"),
        (s.JONCKHEERE, Groups((8, 10, 12), (9, 12, 9)), "splitting"),
        (s.FRIEDMAN, Blocks(3, 50), "splitting"),
        (s.FRIEDMAN_RANGE, Blocks(4, 12, TIED_BLOCKS), "splitting"),
        (s.FRIEDMAN_CONTROL, SidedBlocks(4, 12, TIED_BLOCKS, sides=1), "splitting"),
        (s.FRIEDMAN_CONTROL, SidedBlocks(4, 12), "splitting"),
        (s.PAGE, Blocks(4, 12, TIED_BLOCKS), "splitting"),
        (s.SIGNED_RANK, SignedDifferences((400,), (280, 85, 25, 7, 2, 1)), "asymptotic"),
        (s.MANN_WHITNEY, SidedGroups((170, 200)), "asymptotic"),
        (s.MANN_WHITNEY, SidedGroups((12, 500), (460, *(1,) * 52), 1), "asymptotic"),
        (s.MANN_WHITNEY, SidedGroups((100, 120), (40, 50, 45, 42, 43)), "asymptotic"),
    ],
    ids=lambda each: getattr(each, "name", str(each)),
)
def test_each_statistic_follows_its_count(statistic, design, method):
    law = statistic.engines.count(design, unobserved)
    far = np.flatnonzero((law.tails < 7e-5) & (law.tails > 1e-100))
    places = far[np.linspace(0, len(far) - 1, 8).astype(int)]
    tail = far_tails.far_tail(Problem(statistic, design), 0, 7e-5, False)
    for found, truth in zip(
        tail.pvalues(law.values[places], False), law.tails[places], strict=True
    ):
        assert found.method == method
        assert_close(found.value, found.error, truth)
        assert method != "bound" or found.value >= truth * (1 - 1e-9)


def test_separated_groups_get_their_chance_and_nothing_passes_it():
    largest = 15**2 * 24 / 76
    found = cv.kruskal_h.pvalue(largest, sizes=FIVE)
    assert (found.method, found.seed, found.draws) == ("splitting", 0, None)
    assert_close(found.value, found.error, SEPARATED)
    assert cv.kruskal_h.pvalue(largest + 0.01, sizes=FIVE).value == 0
    assert cv.kruskal_h.critical(SEPARATED / 10, sizes=FIVE).value == math.inf


def test_a_design_that_can_be_counted_is():
    found = cv.kruskal_h.pvalue(26, sizes=(8,) * 4)
    assert (found.method, found.value) == ("exact", pytest.approx(1.01e-10, rel=0.01))


def test_a_tail_that_is_too_small_to_reach_is_a_bound():
    found = cv.kruskal_h.pvalue(900, sizes=(300,) * 5)
    assert (found.method, found.value) == ("bound", 1e-101)
    assert describe_pvalue(found)[0] == "p < 2.0e-101"


def test_the_limit_serves_in_samples_so_large_that_it_is_close():
    found = cv.kruskal_h.pvalue(100, sizes=(10_000,) * 5)
    assert (found.method, found.value) == ("asymptotic", pytest.approx(stats.chi2.sf(100, 4)))
    assert 0.01 < found.error / found.value < 0.3


@pytest.mark.parametrize(
    ("family", "sizes", "statistics"),
    [
        (cv.FAMILIES["kruskal-h"], FIVE, np.arange(17, 40, 0.05)),
        (cv.FAMILIES["steel-dwass"], (25,) * 4, np.arange(5, 8, 0.01)),
        (cv.FAMILIES["steel-dwass"], (30,) * 20, np.arange(5.5, 9, 0.01)),
    ],
)
def test_pvalues_fall_across_the_change_of_method(family, sizes, statistics):
    found = family.pvalues(statistics, sizes=sizes)
    assert len(set(found.method.tolist())) == 2
    assert (np.diff(found.value[found.value < 6e-4]) <= 0).all()


def test_a_pvalue_depends_on_its_seed_and_on_nothing_else():
    def fresh(cores, statistics, **seed):
        far_tails.far_tail.cache_clear()
        with mock.patch.object(far_tails, "cores", return_value=cores):
            return cv.kruskal_h.pvalue(statistics, sizes=FIVE, **seed).value[0]

    assert fresh(1, [30]) == fresh(3, [30]) == fresh(2, [30, 45]) != fresh(2, [30], seed=1)


def test_named_draws_and_methods_keep_their_answers():
    assert cv.kruskal_h.pvalue(50, sizes=FIVE, draws=10_000).value == 1e-4
    limit = cv.kruskal_h.pvalue(50, sizes=FIVE, method="asymptotic")
    assert limit.value == pytest.approx(stats.chi2.sf(50, 4))


@pytest.mark.parametrize(
    ("family", "design", "method"),
    [
        (cv.FAMILIES["kruskal-h"], {"sizes": FIVE}, "splitting"),
        (cv.FAMILIES["friedman"], {"k": 7, "blocks": 20}, "splitting"),
        (cv.FAMILIES["steel-dwass"], {"sizes": (25,) * 4}, "bound"),
        (cv.FAMILIES["steel-dwass"], {"sizes": (2000,) * 4}, "bound"),
        (cv.FAMILIES["mann-whitney"], {"sizes": (5000, 6000)}, "asymptotic"),
    ],
)
def test_a_critical_value_at_a_small_level_fits_the_pvalues(family, design, method):
    found = family.critical(5e-8, **design)
    assert found.method == method
    assert 2.5e-8 < found.size <= 5e-8
    assert family.pvalue(found.value, **design).value == pytest.approx(found.size)
    assert family.pvalue(found.value * 0.98, **design).value > 5e-8
    assert method in describe_critical(family.symbol, found)[-1]


@pytest.mark.parametrize("procedure", ["kruskal-exact", "steel-dwass", "steel", "bws", "wilcoxon"])
def test_a_comparison_at_a_small_level_agrees_with_its_pvalues(procedure):
    random = np.random.default_rng(3)
    groups = [random.normal(shift, 1, 30).round(1) for shift in (0, 0.5, 2, 5)]
    result = cv.compare(
        groups, procedure, 5e-8, adjust="bonferroni" if procedure == "wilcoxon" else None
    )
    verdicts = [pair.significant for pair in result.pairs]
    assert set(verdicts) == {False, True}
    assert verdicts == [pair.pvalue <= 5e-8 for pair in result.pairs]
    assert verdicts == [abs(pair.statistic) >= pair.critical for pair in result.pairs]


def test_a_tied_pair_beyond_the_exact_range_has_its_far_tail():
    """So many pairs leave each too little time for a count."""
    random = np.random.default_rng(0)
    large, small = random.normal(size=900).round(1), [2.9, 3.0, 3.0, 3.2, 3.5, 4.0]
    groups = [small, large, *([1.0, 2.0] for _ in range(40))]
    found = cv.compare(groups, "wilcoxon", adjust="none").pairs[0]
    counted = cv.compare(groups[:2], "wilcoxon", method="exact").pairs[0]
    assert (found.pvalue_method, counted.pvalue < 1e-12) == ("asymptotic", True)
    assert_close(found.pvalue, found.pvalue_error, counted.pvalue)


def test_many_signed_ranks_have_their_far_tail():
    random = np.random.default_rng(0)
    groups = [random.normal(0.8 * (place == 0), 1, 600).round(1) for place in range(16)]
    found = cv.compare(groups, "signed-rank", blocked=True, adjust="none").pairs[0]
    counted = cv.compare(groups[:2], "signed-rank", blocked=True, method="exact").pairs[0]
    assert (found.pvalue_method, counted.pvalue < 1e-25) == ("asymptotic", True)
    assert_close(found.pvalue, found.pvalue_error, counted.pvalue)


def test_the_b_of_separated_groups_has_its_chance():
    (pair, *_) = cv.compare([np.arange(40.0) + 100 * place for place in range(3)], "bws").pairs
    assert_close(pair.pvalue, pair.pvalue_error, 6 / math.comb(80, 40))


def test_steel_and_dwass_hold_their_size_in_many_groups():
    design = {"sizes": (30,) * 20}
    found, limit = (
        cv.steel_dwass.critical(0.05, method=m, **design) for m in ("auto", "asymptotic")
    )
    sizes = cv.steel_dwass.pvalue([found.value, limit.value], draws=100_000, **design).value
    assert found.method == "asymptotic"
    assert sizes[1] < 0.04 < 0.045 < sizes[0] < 0.055


@pytest.mark.parametrize("n", [130, 150])
def test_the_greatest_b_of_large_groups_counts_both_orders(n):
    ranks = np.arange(1.0, 2 * n + 1)
    found = cv.bws.pvalue(float(statistic(ranks[:n], ranks[n:])), sizes=(n, n, n))
    assert found.value == pytest.approx(6 / math.comb(2 * n, n), rel=1e-6, abs=0)


@pytest.mark.slow
def test_a_costly_walk_is_taken_where_the_other_answer_is_the_floor():
    """Ties in threes among 300 values hardly change the tail, which without them has a bound."""
    tied = cv.bws.pvalue(25, sizes=[100] * 3, ties=[3] * 100)
    assert tied.method == "splitting"
    assert 1 / 1.5 < tied.value / cv.bws.pvalue(25, sizes=[100] * 3).value < 1.5
