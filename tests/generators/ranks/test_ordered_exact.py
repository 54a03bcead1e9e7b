import math

import numpy as np
import pytest
from scipy import stats

from cvtables_generators.ranks import jonckheere, mann_whitney, signed_rank, steel, steel_untied
from cvtables_generators.ranks import mann_whitney as subset_sums
from cvtables_generators.ranks.blocks import friedman_control, page
from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.engines import tied_runs
from cvtables_generators.ranks.law import TAIL_ROUNDING, law_from_counts
from cvtables_generators.work import unobserved
from tests.generators.ranks import ordered_enumeration as brute

SIDES = pytest.mark.parametrize("sides", [1, 2])
PAIRS = [
    Groups((1, 1)),
    Groups((1, 6)),
    Groups((7, 5)),
    Groups((3, 8), (1, 2, 1, 1, 4, 1, 1)),
    Groups((8, 3), (9, 2)),
    Groups((5, 6), (7, 3, 1)),
    Groups((2, 3), (5,)),
]
GROUPS = [
    Groups((1, 1, 1, 1, 1)),
    Groups((3, 3, 3)),
    Groups((2, 4, 3)),
    Groups((2, 2, 3, 2)),
    Groups((3, 3, 3), (2, 1, 1, 3, 2)),
    Groups((4, 2, 3), (6, 3)),
    Groups((2, 2, 3, 2), (1, 1, 2, 4, 1)),
    Groups((2, 1, 2), (5,)),
]
BLOCKS = [
    Blocks(2, 7),
    Blocks(3, 5),
    Blocks(4, 3),
    Blocks(5, 2),
    Blocks(4, 3, ((1, 2, 1), (3, 1))),
    Blocks(4, 3, ((2, 2), (2, 2), (4,))),
    Blocks(3, 2, ((3,), (3,))),
]


def assert_same(law, expected):
    np.testing.assert_allclose(law.values, expected.values, rtol=1e-14, atol=1e-14)
    np.testing.assert_allclose(law.tails, expected.tails, rtol=TAIL_ROUNDING)


@SIDES
@pytest.mark.parametrize("design", PAIRS, ids=str)
def test_mann_whitney_matches_enumeration(design, sides):
    assert_same(mann_whitney.law(design, sides), brute.law_of(brute.mann_whitney(design, sides)))


def test_the_tied_counts_of_u_agree_beyond_enumeration():
    ties = (30, 1, 1, 12, 2, 1, 25, 8)
    by_subsets = law_from_counts(*subset_sums.by_subset_sums(Groups((47, 33), ties), unobserved))
    for count in (jonckheere._by_states, jonckheere._by_rows):
        assert_same(law_from_counts(*count(Groups((33, 47), ties), unobserved)), by_subsets)


@SIDES
@pytest.mark.parametrize(
    "design",
    [Groups((1,)), Groups((9,)), Groups((12,)), Groups((9,), (2, 1, 5, 1)), Groups((6,), (6,))],
    ids=str,
)
def test_signed_rank_matches_enumeration(design, sides):
    assert_same(signed_rank.law(design, sides), brute.law_of(brute.signed_rank(design, sides)))


@pytest.mark.parametrize("design", GROUPS + PAIRS, ids=str)
def test_jonckheere_matches_enumeration(design):
    expected = brute.law_of(brute.jonckheere(design))
    assert_same(jonckheere.law(design), expected)
    for count in (jonckheere._by_states, jonckheere._by_rows) if design.ties else ():
        assert_same(law_from_counts(*count(design, unobserved)), expected)


@SIDES
@pytest.mark.parametrize("design", GROUPS + PAIRS, ids=str)
def test_steel_matches_enumeration(design, sides):
    assert_same(steel.law(design, sides), brute.law_of(brute.steel(design, sides)))


@pytest.mark.parametrize("design", BLOCKS, ids=str)
def test_block_statistics_match_enumeration(design):
    assert_same(page.law(design), brute.law_of(brute.page(design)))
    for sides in (1, 2):
        expected = brute.law_of(brute.friedman_control(design, sides))
        assert_same(friedman_control.law(design, sides), expected)


@SIDES
@pytest.mark.parametrize("sizes", [(1, 4, 2), (4, 4, 4, 4, 4), (5, 6, 6, 3), (2, 40, 38)], ids=str)
def test_the_two_untied_counts_of_steel_agree(sizes, sides):
    joint, quadrature = (
        steel._untied(count)(Groups(sizes), sides, unobserved)
        for count in (steel_untied.by_joint_counts, steel_untied.by_quadrature)
    )
    assert_same(joint, quadrature)


@pytest.mark.parametrize("sizes", [(130, 150), (3, 1500), (40, 35, 30, 2), (1,) * 60], ids=str)
def test_every_untied_tail_keeps_its_relative_accuracy(sizes):
    tails = jonckheere.law(Groups(sizes)).tails
    np.testing.assert_allclose(
        tails, brute.whole_number_tails(brute.q_multinomial(sizes)), rtol=1e-14
    )


def test_far_tails_survive_counts_that_overflow_a_float():
    # The ten smallest sums of ranks are reached in as many ways as they have distinct parts.
    law = signed_rank.law(Groups((1010,)), 1)
    ways = np.cumsum([1, 1, 1, 2, 2, 3, 4, 5, 6, 8])
    np.testing.assert_allclose(law.tails[:-11:-1], ways * 2.0**-1010, rtol=TAIL_ROUNDING)
    law = page.law(Blocks(6, 105))
    assert law.values[-1] == 105 * 91
    np.testing.assert_allclose(law.tails[-2:], np.array([526, 1]) / 720.0**105, rtol=TAIL_ROUNDING)


def test_two_values_give_the_hypergeometric_distribution():
    n, m, ones = 3000, 5000, 90
    law = mann_whitney.law(Groups((n, m), (n + m - ones, ones)), 1)
    counts = [math.comb(n, x) * math.comb(m, ones - x) for x in range(ones + 1)]
    np.testing.assert_allclose(law.tails, brute.whole_number_tails(counts), rtol=TAIL_ROUNDING)


def test_equal_differences_give_the_sign_test():
    law = signed_rank.law(Groups((1500,), (1500,)), 1)
    positives = np.arange(700, 1200)
    tails = law.tails[np.searchsorted(law.values, positives * 750.5)]
    np.testing.assert_allclose(tails, stats.binom.sf(positives - 1, 1500, 0.5), rtol=1e-11)


def test_states_merge_alike_in_small_batches_and_with_long_keys(monkeypatch):
    design = Groups((4, 4, 4), (2, 1, 3, 1, 2, 3))
    expected = steel.law(design, 2)
    monkeypatch.setattr(tied_runs, "_BATCH_MOVES", 500)
    monkeypatch.setattr(tied_runs, "_KEY_LIMIT", 1000)
    assert_same(steel.law(design, 2), expected)
