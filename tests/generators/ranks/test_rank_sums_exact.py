import itertools
import math
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines import scores as tails
from cvtables_generators.ranks.engines import states
from cvtables_generators.ranks.law import TAIL_ROUNDING
from cvtables_generators.ranks.rank_sums import costs, exact, lattice
from tests.generators.ranks.rank_sum_enumeration import (
    ALPHAS,
    assert_same_law,
    group_law,
    kruskal_h,
    law_of,
    midranks,
)
from tests.reference import rows

known_law = cache(exact.law)
enumerated = cache(group_law)


@pytest.fixture(params=["lattice", "hashed"])
def engine(request, monkeypatch):
    """Forces each engine in turn."""
    monkeypatch.setattr(exact, "QUICK", -1)
    monkeypatch.setattr(costs, "better", lambda *_: request.param == "hashed")


def statistics_of(design):
    return ("h", "c2", "c3") if design.balanced else ("h", "c2")


SMALL = [
    Groups((1, 1)),
    Groups((4, 7)),
    Groups((5, 5)),
    Groups((3, 3, 3)),
    Groups((1, 3, 5)),
    Groups((2, 2, 4)),
    Groups((1, 1, 30)),
    Groups((2, 2, 2, 2)),
    Groups((1, 2, 2, 3)),
    Groups((1, 1, 1, 2, 2)),
    Groups((1,) * 6),
    Groups((2, 3), (1,) * 5),
    Groups((4, 6), (1, 2, 1, 3, 1, 2)),
    Groups((3, 3, 3), (2, 1, 1, 4, 1)),
    Groups((3, 3, 3), (3, 3, 3)),
    Groups((2, 3, 4), (6, 3)),
    Groups((2, 2, 2), (6,)),
    Groups((1, 2, 2, 3), (1, 1, 2, 1, 1, 2)),
]


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("design", SMALL, ids=str)
def test_tails_are_the_correctly_rounded_shares_of_all_arrangements(design):
    for statistic in statistics_of(design):
        assert_same_law(exact.law(statistic, design), enumerated(statistic, design))


@pytest.mark.usefixtures("engine")
def test_chunks_batches_and_growing_tables_change_nothing(monkeypatch):
    monkeypatch.setattr(lattice, "CHUNK", 7)
    monkeypatch.setattr(states, "CHUNK", 7)
    monkeypatch.setattr(tails, "BATCH", 7)
    for design in Groups((1, 2, 2, 3)), Groups((3, 3, 3), (2, 1, 1, 4, 1)):
        assert_same_law(exact.law("h", design), enumerated("h", design))


@st.composite
def tied_designs(draw):
    sizes = draw(st.lists(st.integers(1, 4), min_size=2, max_size=4).filter(lambda s: sum(s) < 9))
    values = draw(st.lists(st.integers(0, 6), min_size=sum(sizes), max_size=sum(sizes)))
    return Groups(tuple(sorted(sizes)), tuple(np.unique(values, return_counts=True)[1].tolist()))


@given(tied_designs(), st.sampled_from(["h", "c2"]))
def test_any_ties_match_enumeration(design, statistic):
    assert_same_law(exact.law(statistic, design), enumerated(statistic, design))


def test_states_that_take_both_words():
    design = Groups((1,) * 11 + (2,), (1, 1, 5, 6))
    ranks = midranks(design.ties)
    outcomes = Counter()
    for pair in itertools.combinations(range(13), 2):
        singles = [rank for place, rank in enumerate(ranks) if place not in pair]
        sums = [*singles, ranks[pair[0]] + ranks[pair[1]]]
        outcomes[kruskal_h(sums, design.sizes, design.ties)] += 1
    assert_same_law(exact.law("h", design), law_of(outcomes))


def reference_cases(table, design_of):
    def case(row):
        design = design_of(row)
        seconds = exact.cost("h", design).seconds
        marks = [pytest.mark.slow] * (seconds > 1)
        return [pytest.param(row, design, marks=marks, id=str(design.sizes))] * (seconds < 10)

    return [param for row in table for param in case(row)]


@pytest.mark.parametrize(
    ("row", "design"),
    reference_cases(
        [row for row in rows("exact_rank_constants") if row["family"].startswith("kruskal")],
        lambda row: Groups(tuple(map(int, row["sizes"].split()))),
    ),
)
def test_reference_constants(row, design):
    law = known_law(row["family"].removeprefix("kruskal-"), design)
    value, size = law.brackets([float(row["alpha"])])[0, 0]
    # Nine decimals were rounded from ten: 1284 / sqrt(1596) = 32.14020039146 is listed as ...392.
    error = 5.5e-10 if row["source"] == "own count" else 5e-6
    assert value == pytest.approx(float(row["value"]), abs=error)
    assert size == pytest.approx(float(row["size"]), abs=1e-12)


@pytest.mark.parametrize(
    ("row", "design"),
    reference_cases(rows("rublik_table2"), lambda row: Groups((int(row["n"]),) * int(row["k"]))),
)
def test_rublik_table_2(row, design):
    (upper, p2), (lower, p1), _ = known_law("c3", design).brackets([0.05])[0]
    error = 1e-12 if row["method"] == "exact" else 4 * 2.3e-5
    assert (lower, upper) == (int(row["K1"]), int(row["K1"]) + 1)
    assert (p1, p2) == pytest.approx((float(row["P1"]), float(row["P2"])), abs=error)


@pytest.mark.parametrize("sizes", [(8, 13), (25, 25), (3, 90)])
def test_two_groups_give_the_mann_whitney_test(sizes):
    law = exact.law("h", Groups(sizes))
    rng = np.random.default_rng(1)
    for shift in 0, 0.5, 1, 3:
        x, y = rng.normal(size=sizes[0]), rng.normal(shift, size=sizes[1])
        place = np.abs(law.values - stats.kruskal(x, y).statistic).argmin()
        assert law.values[place] == pytest.approx(stats.kruskal(x, y).statistic, abs=1e-11)
        expected = stats.mannwhitneyu(x, y, method="exact").pvalue
        assert law.tails[place] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("sizes", "ties"),
    [((3, 5000), (2000, 3003)), ((400, 500), (300, 600)), ((1500, 2500), (2200, 1800))],
)
def test_two_values_give_the_hypergeometric_law(sizes, ties):
    (m, n), (low, high) = sizes, ties
    outcomes = Counter()
    for lows in range(max(0, m - high), min(m, low) + 1):
        h = Fraction((m + n - 1) * (lows * (m + n) - m * low) ** 2, m * n * low * high)
        outcomes[h] += math.comb(low, lows) * math.comb(high, m - lows)
    assert_same_law(exact.law("h", Groups(sizes, ties)), law_of(outcomes), TAIL_ROUNDING)


@pytest.mark.parametrize(
    "design",
    [
        Groups((14, 15, 16)),
        Groups((1, 1, 500)),
        Groups((2,) * 7),
        Groups((30, 40), (1, 2) * 20 + (10,)),
        Groups((20, 25, 30), (20, 30, 25)),
        Groups((600, 700), (500, 300, 500)),
        pytest.param(Groups((600, 600)), marks=pytest.mark.slow),
    ],
    ids=lambda design: str(design.sizes),
)
def test_h_has_mean_k_less_one(design):
    law = exact.law("h", design)
    assert law.tails[0] == 1
    assert (np.diff(law.values) > 0).all()
    assert (np.diff(law.tails) <= 0).all()
    assert np.diff(law.values, prepend=0) @ law.tails == pytest.approx(design.k - 1, rel=1e-13)


def test_the_rarest_outcome_keeps_its_relative_accuracy():
    law = exact.law("h", Groups((100, 100)))
    assert law.tails[-1] == pytest.approx(2 / math.comb(200, 100), rel=1e-14, abs=0)


def test_counts_that_are_scaled_down_give_the_same_law(monkeypatch):
    design = Groups((20, 21))
    plain = exact.law("h", design)
    monkeypatch.setattr(lattice, "EXPONENT_RANGE", 10)
    assert_same_law(exact.law("h", design), (plain.values, plain.tails))


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("corner", [(9, 9), (5, 5, 5), (3, 3, 3, 3), (2,) * 5, (1, 1, 1)])
def test_a_sweep_gives_the_brackets_of_each_law(corner):
    alphas = (0.999, 0.5, *ALPHAS, 1e-30)
    found = list(exact.sweep(("h", "c2", "c3"), Groups(corner), alphas))
    within = itertools.combinations_with_replacement(range(1, corner[0] + 1), len(corner))
    expected = [(name, design) for design in map(Groups, within) for name in statistics_of(design)]
    assert Counter(entry[:2] for entry in found) == Counter(expected)
    for statistic, design, brackets in found:
        np.testing.assert_array_equal(brackets, known_law(statistic, design).brackets(alphas))


def test_a_sweep_refines_bins_that_hold_many_values():
    for statistic, design, brackets in exact.sweep(("h", "c2"), Groups((14,) * 3), ALPHAS):
        if design.sizes[0] >= 12:
            whole = exact.law(statistic, design).brackets(ALPHAS)
            np.testing.assert_allclose(brackets, whole, rtol=1e-15)


@pytest.mark.usefixtures("engine")
def test_progress_rises_and_can_stop_the_count():
    seen = []
    exact.law("h", Groups((4, 5, 6)), seen.append)
    assert seen == sorted(seen)
    assert seen[0] >= 0
    assert 0.8 < seen[-1] <= 1
    with pytest.raises(ZeroDivisionError):
        exact.law("h", Groups((4, 5, 6)), lambda _: 1 / 0)


@pytest.mark.parametrize(
    "design",
    [
        Groups((500_000, 500_000)),
        Groups((5,) * 1000),
        Groups((5000, 5000)),
        Groups((200, 300, 400)),
        Groups((20,) * 10),
        Groups((400,) * 40),
        Groups((50_000,) * 20, (200_000,) * 5),
        Groups((1009, 2003, 3001), (3000, 3013)),
    ],
    ids=lambda design: f"{design.k} of {design.sizes[0]}",
)
@pytest.mark.filterwarnings("error")
def test_hopeless_designs_are_refused(design):
    cost = exact.cost("c2", design)
    assert cost.seconds > 3600
    with pytest.raises(ValueError, match="too large to count c2"):
        exact.law("c2", design)


@given(
    st.lists(st.integers(1, 10) | st.integers(1, 10**5), min_size=2, max_size=12),
    st.integers(0, 40),
    st.randoms(use_true_random=False),
)
@pytest.mark.filterwarnings("error")
def test_every_design_has_a_cost(sizes, runs, random):
    count = sum(sizes)
    cuts = sorted({0, count, *(random.randint(0, count) for _ in range(runs))})
    cost = exact.cost(
        "h", Groups(tuple(sorted(sizes)), tuple(np.diff(cuts).tolist()) if runs else None)
    )
    assert cost.seconds > 0
    assert cost.bytes > 0


def test_a_statistic_that_does_not_apply_is_named():
    with pytest.raises(ValueError, match="c3 needs groups of equal size"):
        exact.law("c3", Groups((2, 3)))
    with pytest.raises(ValueError, match="'w' is not a statistic of rank sums"):
        exact.law("w", Groups((2, 3)))
    with pytest.raises(ValueError, match="largest design of equal groups"):
        exact.sweep(("h",), Groups((2, 3)), ALPHAS)
