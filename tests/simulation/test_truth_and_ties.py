import inspect
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.procedures import OPTIONS, PROCEDURES
from cvtables.procedures.trials import tied_outcomes
from cvtables.simulation.rates import estimands, truth_of
from cvtables.simulation.scenario import make_scenario
from tests.simulation.test_simulate import near


def prepared(name, sizes, shifts=None, scales=None, distribution="normal", **options):
    procedure = PROCEDURES[name]
    scenario = make_scenario(procedure, sizes, shifts, scales, distribution, None, None, None)
    return scenario, procedure, procedure.plan(scenario.names, options, scenario.sizes)


def test_every_option_is_a_keyword():
    assert set(OPTIONS) <= set(inspect.signature(cv.simulate).parameters)


def test_true_means_of_coarse_records():
    sparse = estimands(*prepared("tukey", (5, 5), (1, 0), distribution="sparse"))
    assert sparse == pytest.approx([stats.norm.sf(stats.norm.isf(0.03) - 1) - 0.03], abs=2e-5)
    ceiling = estimands(*prepared("tukey", (5, 5), scales=(1, 3), distribution="ceiling"))
    assert ceiling == pytest.approx([2 * stats.norm.pdf(0)], abs=2e-5)


def test_true_values_of_rank_intervals():
    chance = estimands(*prepared("brunner-munzel", (5, 5), (1, 0), (1, 2)))
    assert chance == pytest.approx([2 * stats.norm.cdf(5**-0.5) - 1], abs=1e-3)
    # One exponential value less twice another exceeds t < 0 with chance 1 - (2/3) exp(t/2).
    median = estimands(*prepared("sign", (5, 5), scales=(1, 2), distribution="exponential"))
    assert median == pytest.approx([2 * np.log(0.75)], abs=2e-3)
    assert estimands(*prepared("sign", (5, 5), (1, 0), distribution="sparse")) == [0]


@pytest.mark.parametrize(
    ("distribution", "equal"),
    [("rounded", True), ("1-to-5", True), ("ceiling", False), ("sparse", False)],
)
def test_a_change_of_scale_moves_a_lopsided_record(distribution, equal):
    scenario, _, plan = prepared("tukey", (5, 5), scales=(1, 3), distribution=distribution)
    assert truth_of(scenario, plan).nulls.tolist() == [equal]


def test_exact_intervals_have_their_coverage():
    assert near(cv.simulate("tukey", (5,) * 4, (0, 1, 2, 3)), "coverage", 0.95)
    assert near(cv.simulate("anom", (4, 6, 9), (0, 1, 2)), "coverage", 0.95)
    assert near(cv.simulate("lsd", (5,) * 4, (0, 1, 2, 3)), "per_interval_coverage", 0.95)
    assert cv.simulate("welch", (5, 5, 5), trials=10).coverage is None
    assert cv.simulate("tukey", (5, 5, 5), trials=10, coverage=False).coverage is None


def test_the_false_discovery_rate():
    null = cv.simulate("lsd", (5,) * 4, adjust="bh", trials=2000)
    assert null.false_discovery_rate == null.familywise_error
    # Two sure discoveries, beside a false one that is made with chance alpha.
    assert near(cv.simulate("lsd", (5, 5, 5), (0, 0, 50)), "false_discovery_rate", 0.05 / 3)


def test_hsu_errs_only_about_the_sole_best():
    barely = cv.simulate("hsu", (6,) * 4, (0, 0, 0, 1e-6), trials=20_000)
    assert near(barely, "familywise_error", 0.05)
    assert cv.simulate("hsu", (6,) * 4).familywise_error == 0
    far = cv.simulate("hsu", (6,) * 4, (0, 9, 9, 9), best="smallest", trials=100)
    assert (far.familywise_error, far.all_pairs_power) == (0, 1)


def test_a_trend_test_errs_where_nothing_rises():
    level, rising = (cv.simulate("page", (5,) * 3, x, trials=500) for x in ((0, 0, 0), (0, 1, 0)))
    assert level.familywise_error == level.omnibus_rate > 0
    assert rising.familywise_error is None
    assert cv.simulate("page", (5,) * 3, (9, 9, 0), trials=500).familywise_error == 0


@pytest.mark.parametrize("name", [name for name, x in PROCEDURES.items() if x.methods])
def test_tied_trials_get_the_verdicts_that_they_would_alone(name):
    scenario, procedure, plan = prepared(name, (4, 4, 4), (0, 1, 2), None, "1-to-5", alpha=0.3)
    batch = scenario.draw(np.random.default_rng(0), 6)
    batch = replace(batch, values=np.concatenate([batch.values, np.roll(batch.values, 4, 1)]))
    truth, seen = truth_of(scenario, plan), []
    for rows, outcome in tied_outcomes(procedure, plan, batch):
        for row, together in zip(rows, truth.verdicts(outcome)[0], strict=True):
            alone = procedure.run(replace(batch, values=batch.values[[row]]), plan)
            assert together.tolist() == truth.verdicts(alone)[0][0].tolist()
            seen.append(row)
    assert sorted(seen) == list(range(12))


def test_tied_trials_leave_no_files(tmp_path, monkeypatch):
    monkeypatch.setenv("CVTABLES_CACHE", str(tmp_path))
    cv.simulate("jonckheere", (3, 4, 5), distribution="rounded", trials=20)
    assert list(tmp_path.iterdir()) == []
