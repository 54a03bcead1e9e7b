"""What holds for every procedure."""

import json

import numpy as np
import pytest

import cvtables as cv
from cvtables.procedures import PROCEDURES, seconds
from cvtables.procedures.batch import Batch
from cvtables.samples import read_samples
from cvtables.tables import FORMATS
from tests.procedures.cases import by_pair, column, found, normal_groups, quick

CONTROLLED = [n for n, p in PROCEDURES.items() if p.target == "control" and not p.trend]

every_procedure = pytest.mark.parametrize("name", PROCEDURES)


def data_for(name, seed, decimals=12):
    equal = PROCEDURES[name].needs_blocks or name == "williams"
    sizes = (8, 8, 8) if equal else (6, 5, 7)
    return normal_groups(seed, sizes, (0, 1, 2), decimals)


@every_procedure
@pytest.mark.parametrize("decimals", [0, 12])
def test_verdict_pvalue_interval_and_letters_agree(name, decimals):
    for seed in range(3):
        result = cv.compare(data_for(name, seed, decimals), name, 0.1, **quick(name))
        passed = not PROCEDURES[name].two_stage or result.omnibus.pvalue <= 0.1
        letters = {group.name: set(group.letters or "") for group in result.groups}
        for pair in result.pairs:
            if pair.pvalue is not None:
                assert pair.significant == (passed and pair.pvalue <= 0.1)
            if pair.significant and pair.critical is not None:
                assert abs(pair.statistic) >= pair.critical - 1e-9
            if pair.low is not None:
                assert pair.low <= pair.difference <= pair.high
                assert (
                    not pair.low < 0 < pair.high if pair.significant else pair.low <= 0 <= pair.high
                )
            if PROCEDURES[name].target == "all-pairs":
                assert pair.significant != bool(letters[pair.a] & letters[pair.b])


@every_procedure
def test_order_offset_and_unit_change_nothing(name):
    data = {group: (4 * x).round() for group, x in data_for(name, 5).items()}
    options = quick(name) | ({"control": "g1"} if name in CONTROLLED else {})
    options |= {"order": list(data)} if PROCEDURES[name].trend else {}
    base = cv.compare(data, name, **options)
    for change in (
        lambda x: x[::-1],
        lambda x: 1e13 + x,
        lambda x: x * 1e-250,
        lambda x: x * 1e250,
    ):
        other = cv.compare(
            {group: change(data[group]) for group in reversed(data)}, name, **options
        )
        field = "critical" if name == "waller-duncan" else "pvalue"
        assert by_pair(other, field) == pytest.approx(by_pair(base, field), rel=1e-9)
        assert found(other) == found(base)
        assert {g.name: g.letters for g in other.groups} == {g.name: g.letters for g in base.groups}


@every_procedure
def test_a_batch_is_its_trials_one_by_one(name):
    procedure, trials = PROCEDURES[name], [data_for(name, seed) for seed in range(6)]
    batches = [Batch.of(read_samples(data, blocked=procedure.needs_blocks)) for data in trials]
    one = batches[0]
    values = np.vstack([batch.values for batch in batches])
    whole = Batch(one.names, one.sizes, values, one.blocks, one.block_names)
    decisions = procedure.run(whole, procedure.plan(one.names, quick(name), one.sizes)).decisions
    for trial, data in enumerate(trials):
        alone = cv.compare(data, name, **quick(name))
        assert decisions.statistic[trial] == pytest.approx(column(alone, "statistic"))
        assert decisions.significant[trial].tolist() == column(alone, "significant")


@every_procedure
def test_every_format_takes_the_result(name):
    result = cv.compare(data_for(name, 0), name, **quick(name))
    assert all(result.render(format) for format in FORMATS)


@every_procedure
def test_equal_values_differ_nowhere(name):
    result = cv.compare({group: [0.1] * 6 for group in "abc"}, name)
    assert not found(result)
    assert "All the values are equal." in result.notes
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["procedure"] == name


@every_procedure
def test_declaration_and_estimate(name):
    procedure = PROCEDURES[name]
    described = json.loads(json.dumps(procedure.description()))
    assert [option["name"] for option in described["options"]] == list(procedure.options)
    assert 0 < seconds(read_samples(data_for(name, 0), blocked=procedure.needs_blocks), name) < 30
    if procedure.methods:
        assert cv.compare(data_for(name, 0), name, method="asymptotic").method == "asymptotic"


@pytest.mark.parametrize("name", [name for name, p in PROCEDURES.items() if p.two_stage])
def test_nothing_passes_a_closed_first_stage(name):
    data = normal_groups(23, (6,) * 8)
    result = cv.compare(data, name, method="asymptotic" if PROCEDURES[name].methods else None)
    assert not result.omnibus.significant
    assert not found(result)
    assert None not in column(result, "pvalue")
    assert any("overall test is not significant" in note for note in result.notes)


def test_the_first_stage_overrules_a_small_pvalue():
    result = cv.compare_means([0, *[1.6] * 8, 3.2], 1, 30, "fisher-lsd")
    assert min(column(result, "pvalue")) < 0.05
    assert not found(result)


@pytest.mark.parametrize("name", ["welch-bonferroni", "games-howell", "brown-forsythe"])
def test_constant_groups_void_only_their_pair(name):
    data = {"a": [0.1 + 0.2, 0.3, 0.3], "b": [0.7] * 3, "c": [1, 2, 4], "d": [5]}
    result = cv.compare(data, name)
    assert [p is not None for p in column(result, "pvalue")] == [
        False,
        True,
        False,
        True,
        False,
        False,
    ]
    assert result.omnibus is None
    assert any("constant" in note for note in result.notes)


def test_constant_differences_are_void_despite_rounding():
    x = np.array([0.1, 0.2, 0.7, 1.3])
    result = cv.compare({"x": x, "y": (x + 0.1).round(1), "z": [1, 3, 2, 5]}, "paired-t")
    assert [p is None for p in column(result, "pvalue")] == [True, False, False]


def test_exactly_additive_blocks_have_no_error():
    x = np.array([0.1, 0.2, 0.7, 1.3])
    data = {
        "value": [*x, *(x + 0.1), *(x + 0.7)],
        "group": [*"aaaabbbbcccc"],
        "block": [*"1234"] * 3,
    }
    assert column(cv.compare(data, block="block"), "pvalue") == [None] * 3


def test_bws_does_not_part_two_equal_constant_groups():
    data = {"a": [0] * 8, "b": [0] * 8, "c": range(1, 9)}
    assert found(cv.compare(data, "bws")) == {"a-c", "b-c"}


def test_bws_leaves_only_slight_ties_out_of_its_limit_law():
    slight = cv.compare(normal_groups(0, (300,) * 3, decimals=3), "bws", method="asymptotic")
    assert any("too slight" in note for note in slight.notes)
    with pytest.raises(cv.InputError, match="ties"):
        cv.compare(normal_groups(0, (300,) * 3, decimals=0), "bws", method="asymptotic")


def test_closure_of_bws_keeps_one_scale():
    data = normal_groups(3, (6, 6, 5), (0, 2, 4))
    pair = cv.compare(data, "bws", closure=True, draws=10**4).pairs[0]
    (alone,) = cv.compare({name: data[name] for name in ("g0", "g1")}, "bws").pairs
    assert pair.pvalue == pytest.approx(alone.pvalue)
    assert (pair.statistic >= pair.critical) == pair.significant == alone.significant


def test_warnings_follow_the_number_of_groups():
    def warned(name, k):
        return any("familywise" in note for note in cv.compare_means(range(k), 1, 9, name).notes)

    assert [warned("newman-keuls", 3), warned("newman-keuls", 4)] == [False, True]
    assert [warned("lsd", 3), warned("welsch", 9)] == [True, False]
