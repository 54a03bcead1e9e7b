import json

import pytest

import cvtables as cv
from cvtables.papers import PAPERS, Paper
from tests.tables.reading import printed, refusal


def test_without_a_name_it_lists_the_tables(capsys):
    assert [row["name"] for row in json.loads(printed(capsys, "paper", "--json"))] == list(PAPERS)


def test_without_a_name_errata_are_those_of_every_table(capsys):
    records = json.loads(printed(capsys, "paper", "--errata", "--json"))
    papers = {record["paper"] for record in records}
    classical = {"hartley", "one-sided-range", "max-modulus", "dixon", "steel"}
    assert papers == {
        "welsch-2",
        "rublik-2",
        "neuhauser-bretz-1",
        "zwick-3",
        "demsar-5",
        *classical,
    }


def test_a_table_without_errata_says_so(capsys):
    assert "None are known" in printed(capsys, "paper", "harter", "--errata")


def test_a_study_gets_the_trials_and_seed_that_are_given(capsys, monkeypatch):
    def build(trials=7, seed=8):
        return cv.Table(f"{trials} trials, seed {seed}", ())

    monkeypatch.setitem(PAPERS, "study", Paper("study", "", build, simulated=True))
    assert printed(capsys, "paper", "study", "--trials", "1e3") == "1000 trials, seed 8\n"
    assert printed(capsys, "paper", "study", "--seed", "0") == "7 trials, seed 0\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("welsch-3",), "did you mean welsch-2"),
        (("welsch-2", "--seed", "1"), "seed is for a simulation study"),
        (("--trials", "0"), "trials must be"),
    ],
)
def test_refusals(capsys, arguments, cause):
    assert cause in refusal(capsys, "paper", *arguments)
