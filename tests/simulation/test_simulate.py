import json
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.cli import run
from cvtables.procedures import PROCEDURES
from cvtables.simulation import DISTRIBUTIONS


def near(result, rate, truth):
    return abs(getattr(result, rate) - truth) < 4 * result.standard_errors[rate]


@pytest.mark.parametrize(
    ("procedure", "options"),
    [
        ("tukey", {}),
        ("tukey", {"blocks": 3}),
        ("tukey", {"block_size": 3}),
        ("welsch", {}),
        ("dunnett", {"sides": "less"}),
        ("fisher-lsd", {}),
    ],
)
def test_exact_procedures_have_their_size(procedure, options):
    result = cv.simulate(procedure, (6,) * 4, trials=20_000, **options)
    assert near(result, "familywise_error", 0.05)
    assert result.any_pair_power is None


def test_power_is_the_noncentral_t():
    result = cv.simulate("lsd", (8, 8, 8), (0, 0, 1), trials=20_000)
    edge, law = stats.t.isf(0.025, 21), stats.nct(21, 2)
    assert near(result, "per_pair_power", law.sf(edge) + law.cdf(-edge))
    assert near(result, "comparisonwise_error", 0.05)
    assert result.all_pairs_power < result.per_pair_power < result.any_pair_power


def test_hayters_largest_error_rate():
    result = cv.simulate("fisher-lsd", (5,) * 5, (0, 0, 0, 0, 100))
    assert near(result, "familywise_error", cv.protected_t_error_rate(k=5, df=20))
    assert (result.gd, result.wd) == (1, result.familywise_error)


@pytest.mark.parametrize("distribution", [n for n, d in DISTRIBUTIONS.items() if not d.record])
def test_ranks_have_their_exact_size_under_any_law(distribution):
    result = cv.simulate("steel-dwass", (5, 5, 5), distribution=distribution)
    assert near(result, "familywise_error", cv.steel_dwass.critical(0.05, sizes=(5, 5, 5)).size)


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("normal", stats.norm()),
        ("uniform", stats.uniform(-0.5)),
        ("exponential", stats.expon()),
        ("mirrored-exponential", stats.weibull_max(1)),
        ("lognormal", stats.lognorm(1)),
        ("chi-square", stats.chi2(3)),
        ("cauchy", stats.cauchy()),
    ],
)
def test_distributions(name, law):
    values = DISTRIBUTIONS[name].draw(np.random.default_rng(1), (1, 5000), 3)[0]
    assert stats.kstest(values, law.cdf).pvalue > 1e-3
    p = np.array([0.01, 0.3, 0.9])
    assert DISTRIBUTIONS[name].quantile(p, 3) == pytest.approx(law.ppf(p))
    assert DISTRIBUTIONS[name].mean(3) == pytest.approx(np.nan_to_num(law.mean()))


@pytest.mark.parametrize("name", PROCEDURES)
def test_every_procedure_finds_a_large_shift(name):
    options = {"method": "asymptotic"} if PROCEDURES[name].methods else {}
    result = cv.simulate(name, (12, 12, 12), (0, 0, 6), trials=40, **options)
    assert (result.any_pair_power or result.omnibus_rate) == 1


def test_interpolating_the_bayes_t_changes_no_verdict():
    from cvtables.simulation.scenario import make_scenario

    procedure = PROCEDURES["waller-duncan"]
    scenario = make_scenario(procedure, (3,) * 4, (0, 0, 1, 2), None, "normal", None, None, None)
    batch = scenario.draw(np.random.default_rng(0), 80)
    outcome = procedure.run(batch, procedure.plan(batch.names, {}))
    true = cv.waller_duncan.critical(100, k=4, df=8, f=outcome.omnibus.decisions.statistic).value
    assert outcome.decisions.critical[:, 0] == pytest.approx(true, rel=1e-4)


def test_a_change_of_scale_moves_only_a_skew_law():
    assert cv.simulate("dunn", (5, 5), scales=(1, 3), trials=10).any_pair_power is None
    skew = cv.simulate("dunn", (5, 5), scales=(1, 3), trials=10, distribution="exponential")
    assert skew.familywise_error is None


def test_standard_errors_match_the_scatter():
    results = [cv.simulate("lsd", (4,) * 6, trials=200, seed=seed) for seed in range(150)]
    stated = np.mean([result.standard_errors["comparisonwise_error"] for result in results])
    assert np.std([r.comparisonwise_error for r in results]) == pytest.approx(stated, rel=0.2)


def test_memory_does_not_grow_with_the_trials():
    peaks = []
    for trials in (10, 40_000, 400_000):
        tracemalloc.start()
        cv.simulate("tukey", (10, 10, 10), trials=trials)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


def test_the_command_is_seeded(capsys):
    arguments = ["simulate", "--procedure", "sign", "--sizes", "9,9,9", "--shifts", "-2,0,0"]
    assert run([*arguments, "--trials", "500", "--seed", "3", "--json"]) == 0
    same = cv.simulate("sign", (9, 9, 9), (-2, 0, 0), trials=500, seed=3)
    assert json.loads(capsys.readouterr().out) == same.to_dict()
    assert (
        same.per_pair_power != cv.simulate("sign", (9, 9, 9), (-2, 0, 0), trials=500).per_pair_power
    )
    assert "all-pairs power" in str(same)


@pytest.mark.parametrize(
    ("procedure", "options", "cause"),
    [
        ("tukey", {"sizes": None}, "sizes must be"),
        ("tukey", {"sizes": (10**6, 5)}, "at most 1,000,000"),
        ("tukey", {"sizes": (1, 1)}, "no degrees of freedom"),
        ("tukey", {"sizes": (10**5,) * 3, "trials": 10**8}, "hours"),
        ("tukey", {"trials": 0}, "trials must be"),
        ("tukey", {"shifts": (0, 1)}, "each of the 3 groups"),
        ("tukey", {"shifts": (0, 1, 1e17)}, "times the least scale"),
        ("tukey", {"scales": (1, 1, 0)}, "positive"),
        ("tukey", {"distribution": "gamma"}, "one of normal"),
        ("tukey", {"df": 3}, "for the chi-square"),
        ("tukey", {"closure": True}, "takes no option"),
        ("tukey", {"trails": 5}, "did you mean trials"),
        ("tukey", {"layout": "wide"}, "does not apply"),
        ("kruskal-exact", {"sizes": (30,) * 5, "distribution": "rounded"}, "pattern of ties"),
        ("dunn", {"blocks": 5}, "takes no blocks"),
        ("sign", {"sizes": (5, 6)}, "equal sizes"),
        ("friedman-conover", {"blocks": 2}, "divide evenly"),
        ("durbin", {"block_size": 2}, "multiple of 2"),
    ],
)
def test_refusals(procedure, options, cause):
    with pytest.raises(cv.InputError, match=cause):
        cv.simulate(procedure, **{"sizes": (5, 5, 5), **options})
