"""Drawn values and their frequencies, against brute force, definitions and the papers' tables."""

import math

import numpy as np
import pytest
from scipy import stats

from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.engines import arrangements as engine
from cvtables_generators.ranks.engines import score_sums
from cvtables_generators.ranks.pairwise import b_sampling, w_sampling
from cvtables_generators.ranks.pairwise.sampling import way_for
from cvtables_generators.ranks.permutation import draw, largest
from cvtables_generators.ranks.statistics import OF_ALL_GROUPS, defined_on
from tests.generators.ranks.pairwise_enumeration import arrangements
from tests.generators.ranks.permutation_twin import all_values, pooled, values_of
from tests.reference import rows

SMALL = [
    Groups((1, 1)),
    Groups((4, 7)),
    Groups((3, 3, 3)),
    Groups((1, 1, 2, 4)),
    Groups((2, 2, 2, 2)),
    Groups((3, 3, 3), (2, 1, 3, 1, 2)),
    Groups((2, 3, 4), (1, 5, 1, 2)),
    Groups((1, 2, 2, 3), (4, 4)),
    Groups((5, 6), (3, 1, 1, 6)),
    Groups((2, 2, 2), (6,)),
    Groups((1, 2, 3), (6,)),
    Blocks(2, 7),
    Blocks(3, 4),
    Blocks(4, 3, ((1, 2, 1), (3, 1))),
    Blocks(3, 2, ((3,), (3,))),
]
LARGE = [
    Groups((10,) * 5),
    Groups((20,) * 3, (2, 1, 1) * 15),
    Groups((1, 7, 31, 300), (1, 100, 1, 1, 36, 200)),
    Groups((700, 900, 1400), (500, 1, 1200, 399, 900)),
    Groups((3,) * 25),
    Groups((1, 40, 255, 255)),
    Groups((63,) * 10),
    Groups((16_000, 16_767)),
    Groups((100_000, 100_000)),
    Groups((3, 100_000), (1,) * 3 + (50,) * 2000),
    Groups((100_000,) * 3, (299_990, 4, 6)),
]
RARE = 1e-6


def cases(designs):
    return [
        pytest.param(statistic, design, id=f"{statistic}-{index}")
        for index, design in enumerate(designs)
        for statistic in defined_on(design)
    ]


def states_for(design, draws):
    states = np.empty(draws, np.uint64)
    engine.seed_draws(engine.stream_key(5, design), np.uint64(0), states)
    return states


def assert_fits(counts, chances):
    expected = chances * counts.sum()
    assert (
        stats.chi2.sf(((counts - expected) ** 2 / expected).sum(), max(len(counts) - 1, 1)) > RARE
    )


@pytest.mark.parametrize(("statistic", "design"), cases(SMALL))
def test_small_laws_match_brute_force(statistic, design):
    outcomes = np.sort(all_values(statistic, design))
    tally = draw((statistic,), design, 1, 0, 100_000)[statistic]
    firsts, ends = outcomes.searchsorted([tally.lows - 1e-9, tally.highs + 1e-9])
    assert [*firsts, len(outcomes)] == [0, *ends]
    assert tally.lows == pytest.approx(outcomes[firsts], rel=1e-12, abs=1e-13)
    assert tally.highs == pytest.approx(outcomes[ends - 1], rel=1e-12, abs=1e-13)
    # Only B has distinct values close enough to share a bin.
    shared = (tally.highs - tally.lows > 1e-9) & (statistic == "b")
    assert np.array_equal(tally.lows[~shared], tally.highs[~shared])
    assert_fits(tally.counts, (ends - firsts) / len(outcomes))
    assert largest(statistic, design) == pytest.approx(outcomes[-1], rel=1e-12)


def shuffled_labels(design, states):
    labels = np.empty((design.observations, len(states)), np.int32)
    items = pooled(design.sizes).astype(np.int32)
    engine.shuffle(states, items, np.empty(len(states), np.int32), labels)
    return labels.T


def dealt_labels(design, states):
    pool = engine.pool_of(design)
    log_factorials = engine.log_factorials_for(pool)
    picks = np.empty(len(states), np.int32)
    bounds = np.zeros((len(pool.runs) + 1, design.k + 1, len(states)), np.int32)
    engine.open_places(pool.sizes, bounds[0])
    for run, length in enumerate(pool.runs[:-1], 1):
        bounds[run] = bounds[run - 1]
        engine.deal_run(states, length, log_factorials, picks, bounds[run])
    counts = -np.diff(np.diff(bounds, axis=1), axis=0)
    return np.array([pooled(table.ravel()) % design.k for table in np.moveaxis(counts, 2, 0)])


def shuffled_labels_of_sums(design, states):
    """The rank sums shuffle the ranks and leave the labels in place."""
    ranks = shuffled_labels(Groups((1,) * design.observations), states)
    return pooled(design.sizes)[np.argsort(ranks, axis=1)]


@pytest.mark.parametrize(("statistic", "design"), cases(LARGE + SMALL[5:8]))
def test_every_kernel_computes_the_definition(statistic, design):
    if statistic in ("w", "b"):
        samplers = (w_sampling if statistic == "w" else b_sampling).SAMPLERS
        for way in {way_for(design), "dealing", "shuffling"}:
            arrange = shuffled_labels if way == "shuffling" else dealt_labels
            assert_computes_the_definition(statistic, design, samplers[way], arrange)
    else:
        shuffling = score_sums.shuffling_sampler
        assert_computes_the_definition(statistic, design, shuffling, shuffled_labels_of_sums)
        assert_computes_the_definition(statistic, design, score_sums.dealing_sampler, dealt_labels)


def assert_computes_the_definition(statistic, design, sampler, arrange):
    states = states_for(design, 2 if design.observations > 10_000 else 16)
    labels, row = arrange(design, states.copy()), OF_ALL_GROUPS[statistic].engines.sampling.row
    values = sampler(design)(states.reshape(2, -1))[row].ravel()
    assert values == pytest.approx(values_of(statistic, design, labels), rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("arrange", [dealt_labels, shuffled_labels])
def test_arrangements_are_equally_likely(arrange):
    design = Groups((1, 2, 3))
    counts = np.unique(arrange(design, states_for(design, 30_000)), axis=0, return_counts=True)[1]
    assert_fits(counts, np.full(60, 1 / len(arrangements(design.sizes))))


@pytest.mark.parametrize(
    ("marked", "total", "taken"),
    [(1, 1000, 500), (3, 5000, 400), (998, 1000, 700), (600, 1000, 900), (10**5, 10**6, 3 * 10**5)],
)
def test_long_runs_are_hypergeometric(marked, total, taken):
    design = Groups((marked, total - marked), (taken, total - taken))
    pool, states = engine.pool_of(design), states_for(design, 500_000)
    bounds = np.zeros((3, len(states)), np.int32)
    engine.open_places(pool.sizes, bounds)
    engine.deal_run(states, taken, engine.log_factorials_for(pool), bounds[0].copy(), bounds)
    law = stats.hypergeom(total, marked, taken)
    spread = law.std() * np.arange(-3.5, 3.6, 0.25)
    edges = np.unique(np.floor(law.mean() + spread).clip(law.support()[0], law.support()[1] - 1))
    counts = np.bincount(np.searchsorted(edges, marked - bounds[1]), minlength=len(edges) + 1)
    assert_fits(counts, np.diff(law.cdf(edges), prepend=0, append=1))


def tail_at(tally, value):
    return tally.counts[tally.lows >= value].sum() / tally.draws


def assert_near(found, reference, draws, reference_draws):
    assert abs(found - reference) < 4.5 * math.sqrt(reference * (1 / draws + 1 / reference_draws))


@pytest.mark.parametrize("draws", [200_000, pytest.param(10**7, marks=pytest.mark.slow)])
def test_neuhauser_bretz_table(draws):
    tallies = {}
    for row in rows("neuhauser_bretz_table1"):
        design = Groups((int(row["n"]),) * int(row["k"]))
        if design not in tallies:
            tallies[design] = draw(("w", "b"), design, 1, 0, draws)
        for statistic, rounding in ("w", 1e-6), ("b", 6e-5):
            found = tail_at(tallies[design][statistic], float(row[statistic]) - rounding)
            assert_near(found, float(row[f"{statistic}_size"]), draws, 2e7)


@pytest.mark.parametrize("draws", [300_000, pytest.param(3 * 10**7, marks=pytest.mark.slow)])
def test_rublik_table(draws):
    for row in rows("rublik_table2"):
        tally = draw(("c3",), Groups((int(row["n"]),) * int(row["k"])), 1, 0, draws)["c3"]
        for step, column in enumerate(["P1", "P2"]):
            assert_near(tail_at(tally, int(row["K1"]) + step), float(row[column]), draws, 1e8)


@pytest.mark.parametrize(
    "design", [Groups((2,) * 300), Groups((400,) * 5, (100, 500, 800, 450, 150))], ids=["k", "ties"]
)
def test_mean_of_h_is_k_less_one(design):
    tally = draw(("h",), design, 2, 0, 50_000)["h"]
    mean = np.average((tally.lows + tally.highs) / 2, weights=tally.counts)
    assert abs(mean - (design.k - 1)) < 4.5 * math.sqrt(2 * design.k / tally.draws)


def test_largest_matches_brute_force_on_random_ties():
    generator = np.random.default_rng(3)
    for _ in range(40):
        sizes = tuple(sorted(generator.integers(1, 4, 3).tolist()))
        ties = np.unique(generator.integers(0, 5, sum(sizes)), return_counts=True)[1]
        design = Groups(sizes, tuple(ties.tolist()))
        for statistic in defined_on(design):
            greatest = all_values(statistic, design).max()
            assert largest(statistic, design) == pytest.approx(greatest, rel=1e-12), design


def test_largest_of_large_designs():
    design = Groups((5000,) * 2)
    for statistic in defined_on(design):
        apart = values_of(statistic, design, pooled(design.sizes)[None])[0]
        assert largest(statistic, design) == pytest.approx(apart, rel=1e-12)
    assert largest("b", Groups((4000, 5000))) is None
    assert largest("friedman", Blocks(10, 30)) == pytest.approx(30 * 9, rel=1e-14)
