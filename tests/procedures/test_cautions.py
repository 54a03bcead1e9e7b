"""The notes on the error rate. The named designs are those on which 0.1.0 erred without a word."""

import json

import numpy as np
import pytest

import cvtables as cv
from cvtables.cli import run
from cvtables.procedures import PROCEDURES, QUESTIONS
from cvtables.simulation.scenario import make_scenario


def drawn(sizes, shifts=None, scales=None, distribution="normal", seed=0):
    scenario = make_scenario(
        PROCEDURES["tukey"], sizes, shifts, scales, distribution, None, None, None
    )
    batch = scenario.draw(np.random.default_rng(seed), 1)
    return dict(zip(batch.names, np.split(batch.values[0], batch.starts[1:]), strict=True))


def rate_note(result):
    return " ".join(note for note in result.notes if "familywise error rate" in note)


def safer(result):
    return rate_note(result).removesuffix(".").split()[-1]


def ones(sizes, counts):
    return [[1] * count + [0] * (n - count) for n, count in zip(sizes, counts, strict=True)]


@pytest.mark.parametrize("procedure", ["dunn", "nemenyi"])
@pytest.mark.parametrize(
    ("sizes", "counts"),
    [((4, 30, 30), (1, 0, 0)), ((100, 10, 10, 10), (2, 2, 0, 0)), ((60, 6, 6), (59, 4, 6))],
)
def test_a_few_rare_values_decide_a_large_sample_rank_test(procedure, sizes, counts):
    result = cv.compare(ones(sizes, counts), procedure)
    assert any(pair.significant for pair in result.pairs)
    assert safer(result) == "steel-dwass"


@pytest.mark.parametrize(
    ("procedure", "data", "named"),
    [
        ("median", drawn((50, 50, 50), scales=(1, 3, 9)), "brunner-munzel"),
        ("median", drawn((12, 12, 12)), "steel-dwass"),
        ("median", drawn((17, 17, 17)), "steel-dwass"),
        ("median", drawn((3, 3, 3)), "steel-dwass"),
        ("games-howell", drawn((6,) * 5 + (60,) * 5), "dunnett-c"),
        ("welch-bonferroni", drawn((3, 3, 3, 20, 20, 20)), "dunnett-c"),
        ("dunnett-t3", drawn((10, 10, 80), distribution="exponential"), "steel-dwass"),
        ("brunner-munzel", drawn((8,) * 4), "steel-dwass"),
        ("tukey", drawn((10, 30, 30), scales=(4, 1, 1)), "dunnett-t3"),
        ("gabriel", drawn((5, 5, 200, 200)), "tukey"),
        ("williams", drawn((10,) * 4, (0, 4, 0, 0)), "dunnett"),
        ("dunn", drawn((30, 30, 90), (0, 0, 0.3), (1, 1, 0.1)), "brunner-munzel"),
        ("lsd", drawn((10,) * 4), "tukey"),
        ("conover-iman", drawn((10,) * 4), "steel-dwass"),
        ("friedman-conover", drawn((8, 8)), "signed-rank"),
    ],
)
def test_the_note_names_a_safer_procedure(procedure, data, named):
    assert safer(cv.compare(data, procedure)) == named


def test_joint_ranks_where_one_group_stands_apart():
    data = drawn((6, 6, 6), (0, 0, 5))
    result = cv.compare(data, "conover-iman", adjust="holm")
    assert (result.controls, safer(result)) == ("weak familywise", "steel-dwass")
    assert not any(PROCEDURES[name].familywise for name in ("dunn", "kruskal-exact", "median"))


def test_where_no_procedure_is_sure_both_conditions_are_given():
    note = rate_note(cv.compare(drawn((2, 5, 30)), "anom"))
    assert "steel-dwass if the spreads are equal, and dunnett-c if the data are normal" in note


def test_blocks_that_are_not_spherical():
    data = drawn((20,) * 4, scales=(1, 1, 1, 6))
    assert safer(cv.compare(data, "tukey", blocked=True)) == "paired-t"


def test_the_false_discovery_rate_is_not_the_familywise_rate():
    assert "false discovery" in rate_note(cv.compare(drawn((10,) * 4), "welch", adjust="bh"))


def test_summaries_get_the_note_of_their_observations():
    data = drawn((10, 30, 30), scales=(4, 1, 1))
    means, sds = [x.mean() for x in data.values()], [x.std(ddof=1) for x in data.values()]
    result = cv.compare_summaries(means=means, sds=sds, sizes=(10, 30, 30))
    assert rate_note(result) == rate_note(cv.compare(data)) != ""


def test_the_command_line_has_the_same_note(tmp_path, capsys):
    groups, path = ones((4, 30, 30), (1, 0, 0)), tmp_path / "data.csv"
    rows = [f"{x},{name}" for name, group in zip("ABC", groups, strict=True) for x in group]
    path.write_text("\n".join(["value,group", *rows]))
    assert run(["compare", str(path), "--procedure", "dunn", "--json"]) == 0
    assert rate_note(cv.compare(groups, "dunn")) in json.loads(capsys.readouterr().out)["notes"]


@pytest.mark.parametrize("name", sorted({name for q in QUESTIONS for name in q.advised}))
def test_ordinary_data_get_no_note(name):
    sizes = (20,) * 3 if name == "brunner-munzel" else (8,) * 3
    data = drawn(sizes, (0, 0.5, 2))
    options = {"method": "asymptotic"} if PROCEDURES[name].kind == "pairwise ranks" else {}
    assert rate_note(cv.compare(data, name, **options)) == ""


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_unit_has_no_say(scale):
    data = drawn((10, 30, 30), scales=(4, 1, 1))
    for name in ("tukey", "wilcoxon"):
        scaled = cv.compare({group: scale * x for group, x in data.items()}, name)
        assert rate_note(scaled) == rate_note(cv.compare(data, name)) != ""


@pytest.mark.parametrize("name", ["welsch", "newman-keuls", "regwq", "duncan", "tukey-b"])
def test_a_tiny_group_that_blocks_a_pair_is_named(name):
    data = {"A": [9, 10, 11] * 10, "B": [10, 11, 12] * 10, "C": [10.2, 12]}
    result = cv.compare(data, name)
    (note,) = (note for note in result.notes if "blocks it" in note)
    assert not result.pairs[0].significant
    assert all(part in note for part in ("'A' and 'B'", "'C', which has only 2 values", "tukey"))
    assert not any("blocks it" in note for note in cv.compare(data | {"C": [20, 22]}, name).notes)
