import math
from decimal import Decimal

import mpmath
import pytest

import cvtables as cv
from cvtables.families.grid import read_axes
from cvtables.tables import FORMATS, family_table
from cvtables.tables.values import attainable
from tests.tables.reading import decimals, notes, shown_rows, valued_cells

SMALL = {"k": [3, 4], "r": [3, 4], "n": 2, "m": 9, "blocks": 3, "alpha": 0.05}


@pytest.mark.parametrize("name", cv.FAMILIES)
def test_every_family_shows_each_record_once(name):
    family = cv.FAMILIES[name]
    usual = read_axes(family, {})
    given = {axis: SMALL.get(axis, usual[axis][-2:]) for axis in family.layout.defaults}
    table = family_table(family, given | ({"n": 6} if family.splits_alpha else {}))
    cells = valued_cells(table)
    assert sorted(cell.record for cell, _ in cells) == list(range(len(table.records)))
    for cell, record in cells:
        if math.isinf(record["value"]):
            assert cell.text == "—"
        else:
            printed = record["value"] if family.centre is None else record["lower"]
            assert abs(float(cell.text) - printed) < 10.0 ** -decimals(cell)
    assert family.scale in notes(table)
    assert all(table.render(format) for format in FORMATS)


def test_a_value_sits_under_its_own_headers():
    table = cv.studentized_range.table([0.05, 0.01], k=[2, 4], df=[10, math.inf])
    assert [panel.title for panel in table.panels] == ["α = 0.05", "α = 0.01"]
    assert [column.heading for column in table.panels[0].columns] == ["df", "2", "4"]
    assert shown_rows(table.panels[0]) == [["10", "3.151", "4.327"], ["∞", "2.772", "3.633"]]


def test_levels_take_the_place_of_a_lone_column():
    table = cv.studentized_range.table([0.05, 0.01], k=2, df=[10, math.inf])
    assert table.subtitle == "k = 2"
    assert shown_rows(*table.panels)[1] == ["∞", "2.772", "3.643"]


def test_welsch_is_a_triangle():
    assert shown_rows(*cv.welsch.table(r=range(2, 5), df=30).panels) == [
        ["4", "3.85", "", ""],
        ["3", "3.49", "3.49", ""],
        ["2", "3.34", "2.89", "2.89"],
    ]


def test_designs_run_down_and_levels_across():
    (panel,) = cv.kruskal_h.table([0.05, 0.01], sizes=[(5, 5, 5), (2, 2, 2)]).panels
    assert [span.text for span in panel.spans()[0]] == ["", "α = 0.05", "α = 0.01"]
    assert shown_rows(panel) == [
        ["5, 5, 5", "5.780", "0.0488", "8.000", "0.0095"],
        ["2, 2, 2", "—", "(0.0667)", "—", "(0.0667)"],
    ]


def test_a_wide_table_is_divided():
    text = str(cv.studentized_range.table(k=range(2, 41), df=[5, 10]))
    assert max(map(len, text.splitlines())) <= 100
    assert text.count("Number of groups") > 1


def range_of_two(alpha, df, near):
    """From Student's t in mpmath: older scipy's t quantile is good to only eleven digits."""

    def miss(q):
        return mpmath.betainc(df / 2, 0.5, 0, df / (df + q * q / 2), regularized=True) - alpha

    with mpmath.workdps(30):
        return float(mpmath.findroot(miss, near))


def test_fifteen_digits_give_only_right_ones():
    table = cv.studentized_range.table([0.05, 0.001], k=2, df=[1, 2.7, 36, 1000], digits=15)
    for cell, record in valued_cells(table):
        true = range_of_two(record["alpha"], record["df"], near=record["value"])
        assert 6 <= decimals(cell) < 15
        assert max(record["error"], abs(float(cell.text) - true)) <= 10.0 ** -decimals(cell)
    assert "fewer decimals" in notes(table)


def test_a_huge_value_has_a_power_of_ten():
    ((cell, _),) = valued_cells(cv.bonferroni.table(1e-20, comparisons=1, df=1))
    assert cell.text == f"{2e20 / math.pi:.3e}"


def test_the_linear_rule_keeps_its_digits_and_gives_its_distance():
    table = cv.studentized_range.table(k=10, df=2.5, interpolation="linear", digits=4)
    ((cell, record),) = valued_cells(table)
    assert cell.text == f"{record['value']:.4f}"
    assert f"differ from the true values by up to {record['error']:.2g}" in notes(table)


@pytest.mark.parametrize("digits", [0, 1, 3, 15])
def test_a_rounded_value_rejects_its_outcome_and_is_marked_if_it_takes_in_another(digits):
    table = cv.kruskal_h.table([0.1, 0.05], sizes=[(5, 5, 5), (3, 4, 6), (5, 6, 7)], digits=digits)
    for cell, record in valued_cells(table):
        assert Decimal(cell.text) <= Decimal(f"{record['value']:.12g}")
        assert ("‡" in cell.mark) == (record["below"].value >= float(cell.text) - 1e-12)
    assert ("‡" in notes(table)) == (digits < 3)


def test_rank_sums_are_whole_numbers_unless_asymptotic():
    assert shown_rows(*cv.kruskal_c3.table(k=3, n=5, digits=3).panels) == [["5", "33", "0.0479"]]
    table = cv.kruskal_c3.table(k=3, n=5, method="asymptotic")
    assert shown_rows(*table.panels) == [["5", "33.14†"]]
    assert "† From the asymptotic distribution" in notes(table)


def test_the_rule_is_in_a_footnote():
    table = cv.kruskal_c3.table(k=3, n=3, rule="nearest")
    assert shown_rows(*table.panels) == [["3", "15", "0.0643"]]
    assert "nearest rule" in notes(table)


def test_an_unsettled_value_ends_where_its_reach_begins():
    table = cv.bws.table(k=3, n=12, method="permutation", draws=10_000, seed=1, digits=6)
    ((_, value, reach, size),) = table.panels[0].rows
    (record,) = table.records
    assert value.mark == "*"
    assert 1 <= record["error"] * 10 ** decimals(value) < 10
    assert float(value.text) + float(reach.text) >= record["value"] + record["error"]
    assert decimals(size) == 3
    assert "10,000 random permutations (seed 1)" in notes(table)


@pytest.mark.parametrize(("value", "text"), [(math.inf, "—"), (3.6927, "3.692")])
def test_draws_that_leave_open_whether_any_outcome_rejects(value, text):
    below = cv.Attained(3.39, 0.0501)
    result = cv.CriticalValue(value, "permutation", "computed", math.inf, 0.04, None, below, 100, 1)
    shown = attainable(result, 0.05, 3)
    assert (shown.value.text, shown.margin.text) == (text, "∞")


def test_records_are_the_lookups():
    (record,) = cv.kruskal_h.table(sizes=(4, 4, 5)).records
    result = cv.kruskal_h.critical(0.05, sizes=(4, 4, 5))
    fields = {name: value for name, value in vars(result).items() if name != "tail"}
    assert record == {"alpha": 0.05, "sizes": (4, 4, 5), **fields, "rule": "conservative"}


@pytest.mark.parametrize("digits", [-1, 2.5, 99, "many", True])
def test_bad_digits_are_refused(digits):
    with pytest.raises(cv.InputError, match="digits must be"):
        cv.welsch.table(df=30, digits=digits)
