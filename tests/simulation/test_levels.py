"""A quick part of `scripts/accuracy levels`: every procedure, in a few scenarios."""

from dataclasses import replace

import pytest

from benchmarks.accuracy.levels import claims
from benchmarks.accuracy.levels.scenarios import ORDINARY, Case, variant
from benchmarks.accuracy.levels.trials import false_alarms, measure
from cvtables.procedures import PROCEDURES


@pytest.fixture(autouse=True)
def no_kept_results(monkeypatch):
    monkeypatch.delenv("CVTABLES_LEVELS", raising=False)


@pytest.mark.parametrize("name", PROCEDURES)
def test_every_claim_holds(name):
    blocked = PROCEDURES[name].needs_blocks
    cases = [Case((5, 5, 5), blocked=blocked), Case((5, 5, 5), shifts=(0, 0, 3), blocked=blocked)]
    if PROCEDURES[name].methods:
        cases.append(Case((5, 5, 5), "1-to-5", blocked=blocked))
    results = [result for case in cases if (result := measure(variant(name), case, 0.4))]
    assert results
    assert [fault for result in results for fault in claims.broken_claims(result)] == []


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("dunn", Case((100, 10, 10, 10), "sparse")),
        ("nemenyi", Case((100, 10, 10, 10), "sparse")),
        ("dunn", Case((10, 10, 40), "sparse", (1.9, 1.9, 0))),
        ("nemenyi", Case((10, 10, 40), shifts=(0, 0, 0.3), scales=(1, 1, 0.1))),
        ("median", Case((50, 50, 50), scales=(1, 3, 9))),
        ("median", Case((12, 12, 12))),
        ("median", Case((17, 17, 17))),
        ("games-howell", Case((6,) * 5 + (60,) * 5)),
        ("tukey", Case((8, 8, 30, 30), scales=(3, 3, 1, 1))),
    ],
    ids=str,
)
def test_the_trials_that_err_have_a_note(name, case):
    result = measure(variant(name), case)
    assert result.familywise.value > 0.06
    assert result.unnoted.value < 0.03


def test_the_audit_catches_a_false_claim():

    result = measure(variant("lsd"), Case((5,) * 4))
    assert claims.broken_claims(result) == []
    assert "familywise rate" in claims.broken_claims(replace(result, controls="familywise"))[0]


@pytest.mark.parametrize("name", ["tukey", "dunnett", "dunnett-t3", "steel-dwass", "paired-t"])
def test_ordinary_data_seldom_have_a_note(name):
    assert max(false_alarms(variant(name), ORDINARY)) < 0.04
