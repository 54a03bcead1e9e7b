"""Reproducibility, tallies, progress and costs of the permutation engine."""

import math
import threading
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest

from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.engines import arrangements
from cvtables_generators.ranks.engines.tally import Histogram
from cvtables_generators.ranks.permutation import cost, draw
from cvtables_generators.ranks.statistics import defined_on

DESIGNS = [
    Groups((6, 6, 6, 6)),
    Groups((5, 9, 40), (2, 1) * 18),
    Groups((300, 300, 600), (450, 50, 700)),
    Groups((1,) * 20 + (8,)),
    Blocks(5, 8, ((2, 3),)),
]


def same(first, second):
    fields = "bins", "counts", "lows", "highs"
    return all(np.array_equal(getattr(first, name), getattr(second, name)) for name in fields)


@pytest.mark.parametrize("design", DESIGNS)
def test_threads_splits_and_company_change_nothing(design):
    seed, start, stop = 2**64 - 1, 2**63 - 7, 2**63 + 70_001
    for statistic, whole in draw(defined_on(design), design, seed, start, stop, 3).items():
        cuts = [(start + 1001, stop), (start, start + 1), (start + 1, start + 1001)]
        a, b, c = (draw((statistic,), design, seed, *cut)[statistic] for cut in cuts)
        assert whole.draws == stop - start
        assert same(a + b + c, whole)
        assert same(c + (b + a), whole)


@pytest.mark.parametrize(
    ("family", "statistic", "sizes"),
    [
        ("kruskal-h", "h", (5,) * 10),
        ("steel-dwass", "w", (5,) * 7),
        ("bws", "b", (3,) * 8),
    ],
)
def test_stored_cells_are_drawn_again_exactly(family, statistic, sizes):
    with h5py.File(Path(__file__).parents[3] / "data" / f"{family}.h5", locking=False) as file:
        cells, alphas = file["permutation"], file["alpha"][:].tolist()
        place = [tuple(row[row > 0]) for row in cells["design"][:]].index(sizes)
        seed, draws = int(cells["seed"][place]), int(cells["draws"][place])
        stored = np.stack([cells["value"][place], cells["size"][place]], axis=-1)
    tally = draw((statistic,), Groups(sizes), seed, 0, draws)[statistic]
    np.testing.assert_array_equal(tally.law().brackets(alphas), stored)


@pytest.mark.parametrize(
    "sizes", [(1, 1), (10,) * 5, (1, 2, 3, 5, 8, 13, 21), (1, 254), (127, 128), (128, 128)]
)
def test_counting_changes_no_draw(sizes, monkeypatch):
    arguments = ("h", "c2", "w"), Groups(sizes), 3, 0, 5001
    counted = draw(*arguments)
    monkeypatch.setattr(arrangements, "MOST_FOR_SHORT_COUNTS", 0)
    assert all(same(counted[name], tally) for name, tally in draw(*arguments).items())


def test_seeds_and_stretches_differ():
    first, *others = (
        draw(("h",), DESIGNS[0], seed, start, start + 100)["h"]
        for seed, start in [(0, 0), (1, 0), (0, 100)]
    )
    assert not any(same(first, other) for other in others)


def test_tails_are_exact_and_bins_fine():
    generator = np.random.default_rng(1)
    values = generator.standard_cauchy(200_000)
    histogram = Histogram(0.0)
    histogram.add(values)
    tally = histogram.tally()
    law = tally.law()
    assert np.isin(law.values, values).all()
    assert np.array_equal(law.tails, (len(values) - np.sort(values).searchsorted(law.values)) / 2e5)
    assert (tally.highs[:-1] < tally.lows[1:]).all()
    assert (tally.highs - tally.lows <= 1e-4 * np.maximum(abs(tally.lows), 0.1)).all()


def test_bins_resolve_b_under_heavy_ties():
    tally = draw(("b",), Groups((5000,) * 3, (14_900, 60, 40)), 1, 0, 20_000)["b"]
    spread = tally.highs[-1] - tally.lows[0]
    assert spread < 0.05 * tally.lows[0]
    assert (tally.highs - tally.lows).max() < 1e-4 * spread


def test_progress_rises_to_one_in_the_calling_thread():
    seen = []

    def progress(fraction):
        seen.append((fraction, threading.get_ident()))

    draw(("h", "w"), DESIGNS[0], 1, 0, 500_000, 2, progress)
    fractions, callers = zip(*seen, strict=True)
    assert list(fractions) == sorted(fractions)
    assert fractions[-1] == 1
    assert set(callers) == {threading.get_ident()}


def test_progress_can_stop_endless_work():
    def progress(fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        draw(("h",), DESIGNS[0], 1, 0, 10**15, 2, progress)
    assert threading.active_count() == before


@pytest.mark.parametrize(
    ("statistic", "seed", "start", "stop", "threads", "cause"),
    [
        ("c3", 1, 0, 9, 1, "not a statistic"),
        ("friedman", 1, 0, 9, 1, "not a statistic"),
        ("h", -1, 0, 9, 1, "seed"),
        ("h", 2**64, 0, 9, 1, "seed"),
        ("h", 1, 9, 9, 1, "start < stop"),
        ("h", 1, 0, 9, 0, "threads"),
    ],
)
def test_bad_input_is_named(statistic, seed, start, stop, threads, cause):
    with pytest.raises(ValueError, match=cause):
        draw((statistic,), Groups((2, 3)), seed, start, stop, threads)


@pytest.mark.parametrize("design", [*DESIGNS, Groups((40_000,) * 3, (30_000,) * 4)])
def test_cost_bounds_the_memory(design):
    for statistic in defined_on(design):
        draw((statistic,), design, 1, 0, 1)
        tracemalloc.start()
        draw((statistic,), design, 1, 0, 30_000)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < cost((statistic,), design, 30_000).bytes


def test_cost_follows_the_runs_of_ties():
    untied, tied = (Groups((100_000,) * 5, ties) for ties in (None, (100_000,) * 5))
    assert cost(("b",), tied, 10**6).seconds < cost(("b",), untied, 10**6).seconds / 100
    assert cost(("c3",), Groups((2, 3)), 1).seconds == math.inf
