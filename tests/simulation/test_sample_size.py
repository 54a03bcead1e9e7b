""""""

import json
import math

import pytest
from scipy import stats

import cvtables as cv
from cvtables.cli import run


def power_of_one_pair(family, on_t_scale, n, k, shift):
    """Each pair's t is noncentral, whatever the other groups do."""
    df = k * (n - 1)
    t = stats.nct(df, shift * math.sqrt(n / 2))
    critical = family.critical(0.05, k=k, df=df).value * on_t_scale
    return t.sf(critical) + t.cdf(-critical)


@pytest.mark.parametrize(
    ("name", "on_t_scale", "least"), [("tukey", math.sqrt(0.5), 25), ("dunnett", 1, 22)]
)
def test_against_the_noncentral_t(name, on_t_scale, least):
    found = cv.sample_size(name, shifts=(0, 0, 0, 1), power=0.8)
    assert (found.n, found.n_below) == (least, least - 1)
    assert found.power_below < 0.8 <= found.power
    for point in found.curve:
        true = power_of_one_pair(getattr(cv, name), on_t_scale, point.n, 4, 1)
        assert point.power == pytest.approx(
            true, abs=4 * max(point.standard_error, 1 / point.trials)
        )
    assert max(found.curve, key=lambda point: point.trials).n in (least - 1, least)


def test_the_overall_power_against_the_noncentral_f():
    def power(n):
        return stats.ncf.sf(stats.f.isf(0.05, 2, 3 * n - 3), 2, 3 * n - 3, n * 2 / 3)

    found = cv.sample_size("tukey", shifts=(0, 0, 1), kind="overall", power=0.9)
    assert power(found.n - 1) < 0.9 <= power(found.n)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("games-howell", {"scales": (1, 1, 2), "kind": "any-pair"}),
        ("dunn", {"distribution": "exponential", "adjust": "holm", "kind": "all-pairs"}),
        ("paired-t", {"control": "1", "alpha": 0.01}),
        ("roy-bose", {}),
        ("lsd", {"pairs": "1-2", "kind": "overall"}),
        ("jonckheere", {"method": "asymptotic"}),
    ],
)
def test_simulate_finds_the_same_power(name, options):
    found = cv.sample_size(name, (0, 0, 1.5), trials=3000, **options)
    field = "omnibus_rate" if found.kind == "overall" else f"{found.kind}_power".replace("-", "_")
    own = {key: x for key, x in options.items() if key != "kind"}
    again = cv.simulate(name, (found.n,) * 3, (0, 0, 1.5), seed=5, coverage=False, **own)
    error = math.hypot(found.standard_error, again.standard_errors[field])
    assert getattr(again, field) == pytest.approx(found.power, abs=4 * error)
    assert cv.sample_size(name, (0, 0, 1.5), trials=3000, **options) == found


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("tukey", {"shifts": (0, 0, 0)}, "nothing to find"),
        ("tukey", {"shifts": (0, 1), "power": 1}, "below 1"),
        ("tukey", {"shifts": (0, 1e-4)}, "out of reach"),
        ("tukey", {"shifts": (0, 1), "trials": 1}, "from 100"),
        ("tukey", {}, "shifts needs"),
        ("dunnett", {"shifts": (1, 0, 0), "sides": "greater"}, "nothing to find"),
        ("jonckheere", {"shifts": (0, 1, 2), "kind": "any-pair"}, "no pairs"),
    ],
)
def test_what_cannot_be_reached_is_refused(name, options, cause):
    with pytest.raises(cv.CvtablesError, match=cause):
        cv.sample_size(name, **options)


def test_the_command_and_the_plot(tmp_path, capsys):
    path = tmp_path / "power.svg"
    assert run(["sample-size", "--shifts", "0,0,2", "--json", "--plot", str(path)]) == 0
    assert json.loads(capsys.readouterr().out) == cv.sample_size(shifts=(0, 0, 2)).to_dict()
    assert "per-pair power" in path.read_text("utf-8")


def test_the_result_names_its_blocks_and_their_step():
    found = cv.sample_size("tukey", shifts=(0, 1), blocks=4)
    assert (found.n, found.n_below, found.blocks) == (20, 16, 4)
    assert "in 4 blocks" in str(found)
    assert "multiples of 4" in str(found)
