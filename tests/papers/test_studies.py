"""The simulation studies against print."""

import pytest

import cvtables as cv
from cvtables.papers.registry import STUDIES

BY_NAME = {study.name: study for study in STUDIES}
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "cells"),
    [("rublik-1", 49), ("neuhauser-bretz-4", 22), ("conover-iman-2", 24), ("conover-iman-3", 48)],
)
def test_layout_shows_every_cell(name, cells):
    table = BY_NAME[name].build(trials=50, seed=2)
    shown = sum(len(p.numbers(column)) for p in table.panels for column in range(len(p.columns)))
    assert len(table.records) == shown == cells
    assert table.records == BY_NAME[name].build(trials=50, seed=2).records


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("neuhauser-bretz-2", marks=slow),
        pytest.param("neuhauser-bretz-3", marks=slow),
        "neuhauser-bretz-4",
    ],
)
def test_neuhauser_and_bretz_are_right(name):
    assert BY_NAME[name].errata().records == ()


@pytest.mark.parametrize(("name", "count"), [("conover-iman-2", 4), ("conover-iman-3", 8)])
def test_only_the_lognormal_effects_of_conover_and_iman_differ(name, count):
    records = BY_NAME[name].errata().records
    assert [record["distribution"] for record in records] == ["lognormal"] * count
    assert "no effects" not in {value for record in records for value in record.values()}


def test_rublik_differs_only_by_his_constants():
    cells = {(r["sizes"], r["rate"], r["column"]) for r in BY_NAME["rublik-1"].errata().records}
    assert cells == {
        ("3,3,4", "gd", "cono"),
        ("3,3,5", "gd", "cons"),
        ("3,5,5", "gd", "cons"),
        ("3,5,5", "gd", "exact"),
        ("4,4,5", "gd", "cons"),
        ("4,5,5", "gd", "exact"),
    }
    nearest = cv.simulate("kruskal-exact", (3, 5, 5), (1, 1, 2.5), rule="nearest", trials=20_000)
    assert (nearest.omnibus_rate, nearest.gd) == pytest.approx((0.49, 0.86), abs=0.015)
