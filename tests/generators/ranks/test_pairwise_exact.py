import itertools
import math
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.pairwise import exact, keys, lattice, meeting, states
from cvtables_generators.work import unobserved
from tests.generators.ranks.pairwise_enumeration import (
    bws,
    enumerated_law,
    standardized_bws,
    steel_dwass,
)
from tests.reference import rows

ALPHAS = (0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001)
STATISTICS = {"steel-dwass": "w", "bws": "b"}
SMALL = [
    (1, 1), (1, 6), (4, 4), (5, 7), (2, 45), (1, 1, 1), (1, 1, 9), (1, 4, 4), (2, 2, 5), (2, 3, 4),
    (3, 3, 3), (1, 2, 28), (1, 2, 2, 3), (2, 2, 2, 2), (1, 1, 1, 2, 2),
]  # fmt: skip


def tail(law, value):
    return law.tails[np.searchsorted(law.values, value - 1e-11)]


def every_law(statistic, design):
    return [count(unobserved) for cost, count in exact.ways(statistic, design) if cost.seconds < 3]


def patterns_of_ties(observations):
    """No ties, one run of all, and random runs from long to short."""
    random = np.random.default_rng(observations)
    yield from (None, (observations,))
    for runs in {2, 3, observations // 2, observations - 1} & set(range(2, observations)):
        cuts = np.sort(random.choice(np.arange(1, observations), runs - 1, replace=False))
        yield tuple(np.diff(cuts, prepend=0, append=observations).tolist())


@pytest.mark.parametrize("statistic", "wb")
@pytest.mark.parametrize("sizes", SMALL, ids=str)
def test_every_way_of_counting_matches_enumeration(statistic, sizes):
    for ties in patterns_of_ties(sum(sizes)):
        values, tails = enumerated_law(statistic, sizes, ties)
        laws = every_law(statistic, Groups(sizes, ties))
        assert laws
        for law in laws:
            np.testing.assert_allclose(law.values, values, rtol=1e-12, atol=1e-12)
            np.testing.assert_array_equal(law.tails, tails)


@pytest.mark.parametrize(
    ("statistic", "design"),
    [
        ("w", Groups((6, 7, 9))),
        ("w", Groups((2, 3, 3, 4))),
        ("w", Groups((60, 70), (30, 1, 45, 2, 52))),
        ("b", Groups((6, 6, 6))),
        ("b", Groups((4, 5, 6), (1, 2, 1, 1, 3, 1, 1, 1, 2, 1, 1))),
        ("b", Groups((14, 15, 16), (15, 14, 16))),
    ],
)
def test_the_ways_agree_beyond_enumeration(statistic, design):
    first, second = every_law(statistic, design)
    np.testing.assert_allclose(first.values, second.values, rtol=1e-14)
    np.testing.assert_allclose(first.tails, second.tails, rtol=1e-13)


def test_the_size_of_the_batches_changes_nothing(monkeypatch):
    monkeypatch.setattr(states, "WORDS_AT_ONCE", 37)
    monkeypatch.setattr(meeting, "_POINTS_AT_ONCE", 50)
    for law in every_law("b", Groups((2, 3, 4))):
        np.testing.assert_array_equal(law.tails, enumerated_law("b", (2, 3, 4))[1])


def test_reference_constants():
    references = [row for row in rows("exact_rank_constants") if row["family"] in STATISTICS]
    assert len(references) > 50
    for (family, sizes), cells in itertools.groupby(
        references, lambda r: (r["family"], r["sizes"])
    ):
        law = exact.law(STATISTICS[family], Groups(tuple(map(int, sizes.split()))))
        for cell in cells:
            value, size = law.brackets([float(cell["alpha"])])[0, 0]
            assert value == pytest.approx(float(cell["value"]), abs=1e-8)
            assert size == pytest.approx(float(cell["size"]), rel=1e-10)


@pytest.mark.parametrize(
    ("statistic", "k", "n"),
    [
        ("w", 3, 5), ("w", 4, 5), ("w", 3, 10), ("b", 3, 5), ("b", 4, 5),
        pytest.param("b", 3, 10, marks=pytest.mark.slow),
    ],
)  # fmt: skip
def test_simulated_table_of_neuhauser_and_bretz(statistic, k, n):
    law = exact.law(statistic, Groups((n,) * k))
    cells = [r for r in rows("neuhauser_bretz_table1") if (int(r["k"]), int(r["n"])) == (k, n)]
    assert cells
    for cell in cells:
        value, size = law.brackets([float(cell["alpha"])])[0, 0]
        error = 0.02 if (statistic, n) == ("b", 10) else 1e-6
        assert value == pytest.approx(float(cell[statistic]), abs=error)
        assert size == pytest.approx(float(cell[f"{statistic}_size"]), abs=2e-4)


def test_cuckoo_eggs():
    tree_pipit = np.array([21.1, 21.8, 22.1, 22.4, 22.7, 23.2, 23.3, 23.4, 23.6, 24.0])
    meadow_pipit = np.array([19.6, 20.1, 20.6, 21.6, 21.9, 22.2, 22.3, 22.5, 22.6, 22.9])
    for statistic, of_pair, expected in ("w", steel_dwass, 0.035463), ("b", bws, 0.036838):
        found = tail(exact.law(statistic, Groups((10, 10))), of_pair(tree_pipit, meadow_pipit))
        assert found == pytest.approx(expected, abs=5e-7)
    found = tail(exact.law("w", Groups((10, 10, 10))), 3.314039)
    assert found == pytest.approx(0.0491472385, abs=5e-11)


@pytest.mark.parametrize("sizes", [(1, 9), (8, 13), (25, 25), (12, 90)])
def test_two_groups_match_scipys_exact_wilcoxon(sizes):
    law, random = exact.law("w", Groups(sizes)), np.random.default_rng(2)
    for shift in (0.2, 1, 3):
        x, y = random.normal(size=sizes[0]), random.normal(shift, size=sizes[1])
        expected = stats.mannwhitneyu(x, y, method="exact").pvalue
        assert tail(law, steel_dwass(x, y)) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("sizes", [(7, 7), (5, 9)])
@pytest.mark.parametrize("digits", [0, 9])
def test_two_groups_match_scipys_exact_bws(sizes, digits):
    random = np.random.default_rng(3)
    x, y = random.normal(size=sizes[0]).round(digits), random.normal(1, size=sizes[1]).round(digits)
    ties = tuple(np.unique(np.concatenate([x, y]), return_counts=True)[1].tolist())
    observed = (bws if sizes[0] == sizes[1] else standardized_bws)(x, y)
    law = exact.law("b", Groups(sizes, ties))
    assert tail(law, observed) == pytest.approx(stats.bws_test(x, y).pvalue, rel=1e-13)


def test_the_far_tail_of_wilcoxon_counts_partitions():
    tails = exact.law("w", Groups((150, 200))).tails[::-1]
    partitions = itertools.accumulate([1, 1, 2, 3, 5, 7, 11, 15])
    assert tails[:8].tolist() == [2 * count / math.comb(350, 150) for count in partitions]


def test_float_counts_keep_their_accuracy_in_the_whole_tail():
    whole_numbers = exact.law("w", Groups((90, 120)))
    floats = exact.law("w", Groups((90, 120), (1,) * 210))
    np.testing.assert_array_equal(floats.values, whole_numbers.values)
    np.testing.assert_allclose(floats.tails, whole_numbers.tails, rtol=1e-13)


def test_binary_data_are_hypergeometric_where_counts_overflow_a_float():
    n, m, zeros, ones = 500, 700, 950, 250
    counts = {}
    for x in range(ones + 1):
        lead = abs(x * (n + m) - n * ones)
        counts[lead] = counts.get(lead, 0) + math.comb(ones, x) * math.comb(zeros, n - x)
    above = itertools.accumulate(counts[lead] for lead in sorted(counts, reverse=True))
    expected = [count / math.comb(n + m, n) for count in above][::-1]
    laws = [count(unobserved) for _, count in exact.ways("w", Groups((n, m), (zeros, ones)))]
    for law in laws:
        np.testing.assert_allclose(law.tails, expected, rtol=1e-13)


def test_the_largest_value_of_three_large_groups_has_its_closed_form():
    # By inclusion and exclusion over the pairs that do not overlap at all.
    n, comb = 11, math.comb
    one, two = Fraction(2, comb(2 * n, n)), Fraction(2, comb(3 * n, n))
    three = Fraction(6, comb(3 * n, n) * comb(2 * n, n))
    expected = 3 * one - 3 * (two + three / 3) + three
    assert exact.law("w", Groups((n, n, n))).tails[-1] == float(expected)


def test_b_without_a_small_denominator_still_tells_the_values_apart():
    n, m = 2, 60
    assert math.log2(keys.b_keys(Groups((n, m))).scales[0, 1, 0]).is_integer()

    def share(ranks, n, m):
        gaps = (Fraction((n * rank - (n + m) * r) ** 2, r * (n + 1 - r)) for r, rank in ranks)
        return sum(gaps) * Fraction((n + 1) ** 2, n * n * m)

    ranks = range(1, n + m + 1)
    values = {
        share(enumerate(own, 1), n, m) + share(enumerate(sorted({*ranks} - {*own}), 1), m, n)
        for own in itertools.combinations(ranks, n)
    }
    assert exact.law("b", Groups((n, m))).values.size == len(values)


def test_multinomials_are_exact_while_a_float_can_hold_them():
    parts = np.array([(a, b, 57 - a - b) for a in range(58) for b in range(58 - a)])
    ratios, powers = lattice.multinomials(57, parts)
    for row, ours in zip(parts.tolist(), ratios * 2.0**powers, strict=True):
        count = math.factorial(57) // math.prod(map(math.factorial, row))
        assert ours == (count if count < 2**53 else pytest.approx(count, rel=1e-15))


@pytest.mark.parametrize("statistic", "wb")
@pytest.mark.parametrize("corner", [(6, 6), (4, 4, 4), (2, 2, 2, 2)])
def test_sweep_gives_each_design_the_brackets_of_its_law(statistic, corner):
    fractions = []
    swept = list(exact.sweep((statistic,), Groups(corner), ALPHAS, fractions.append))
    designs = itertools.combinations_with_replacement(range(1, corner[0] + 1), len(corner))
    assert sorted(design.sizes for _, design, _ in swept) == list(designs)
    for name, design, brackets in swept:
        assert name == statistic
        for law in every_law(statistic, design):
            np.testing.assert_array_equal(brackets, law.brackets(ALPHAS))
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize(
    ("statistic", "design"),
    [("w", Groups((5, 6))), ("w", Groups((5, 6), (5, 6))), ("w", Groups((3, 3, 3))),
     ("b", Groups((3, 3, 3)))],
)  # fmt: skip
def test_progress_can_stop_a_count(statistic, design):
    def stop(fraction):
        raise InterruptedError

    for _, count in exact.ways(statistic, design):
        with pytest.raises(InterruptedError):
            count(stop)


@pytest.mark.parametrize("statistic", "wb")
@pytest.mark.parametrize("sizes", [(1, 1, 500), (2,) * 7, (3,) * 5, (1,) * 12, (7, 7, 7)])
def test_odd_designs_are_cheap(statistic, sizes):
    assert exact.cost(statistic, Groups(sizes)).seconds < 1
    assert exact.law(statistic, Groups(sizes)).tails[0] == 1


@pytest.mark.parametrize("statistic", "wb")
@pytest.mark.parametrize(
    "design",
    [
        Groups((3, 50, 200)),
        Groups((10**6, 10**6)),
        Groups((5,) * 20),
        Groups((10,) * 1000),
        Groups((1000,) * 5, (1000,) * 5),
        Groups((10**6,) * 3, (10**6,) * 3),
    ],
    ids=lambda design: f"{design.k} groups, {design.observations} observations",
)
def test_huge_designs_cost_too_much(statistic, design):
    assert exact.cost(statistic, design).seconds > 600


@pytest.mark.parametrize(
    ("statistic", "design"),
    [
        ("w", Groups((11, 11, 11))),
        ("w", Groups((100, 150), (2,) * 125)),
        ("w", Groups((16, 16, 16), (8, 10, 12, 10, 8))),
        ("b", Groups((10, 12))),
        ("b", Groups((6, 7, 8))),
    ],
)
def test_memory_stays_within_the_forecast(statistic, design, monkeypatch):
    exact.law(statistic, Groups((2, 2, 2), (2, 1, 3)))  # compiling is not part of the count
    monkeypatch.setattr("cvtables_generators.ranks.pairwise.costs._BASE_BYTES", 1e6)
    tracemalloc.start()
    try:
        exact.law(statistic, design)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak <= exact.cost(statistic, design).bytes


@pytest.mark.parametrize(
    ("statistic", "design", "cause"),
    [
        ("h", Groups((2, 2)), "w and b"),
        ("w", Groups((3,)), "two or more"),
        ("w", Groups((3, 2)), "ascending"),
        ("b", Groups((2, 2), (2, 1)), "add up"),
        ("b", Groups((10,) * 1000), "too large"),
    ],
)
def test_bad_requests_name_their_cause(statistic, design, cause):
    with pytest.raises(ValueError, match=cause):
        exact.law(statistic, design)
