"""A table's notes are true of its own family."""

import math
import re

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from tests.tables.reading import notes, shown_rows


def test_mann_whitney_prints_the_lower_value_and_says_so():
    table = cv.mann_whitney.table(n=[2, 8], m=[3, 10])
    assert shown_rows(*table.panels)[1][3:] == ["17", "0.0434"]
    first = np.array([0, 1, 2, 3, 4, 5, 13, 17])  # ranks with U = 17
    test = stats.mannwhitneyu(first, np.setdiff1d(np.arange(18), first), method="exact")
    assert (test.statistic, round(test.pvalue, 4)) == (17, 0.0434)
    assert "lower critical values" in table.title
    for words in ("at most the tabled", "largest attainable", "or less", "both tails"):
        assert words in notes(table)
    assert "at least the tabled" not in notes(table)


def test_one_side_does_not_speak_of_two():
    assert "both tails" not in notes(cv.signed_rank.table(n=10, sides=1))
    assert "absolute" not in notes(cv.student_t.table(df=5, sides=1))
    assert "absolute" in notes(cv.student_t.table(df=5))
    assert "absolute" not in notes(cv.hartley.table(k=3, df=5))


@pytest.mark.parametrize(
    "table", [lambda: cv.chi_square.table(0.05), lambda: cv.hartley.table(k=[2, 3])]
)
def test_no_advice_to_interpolate_where_that_fails(table):
    assert "interpolate linearly" not in notes(table())


def test_the_advice_to_interpolate_holds_between_the_rows():
    table = cv.f.table(df1=3)
    least, percent = map(float, re.search(r"df₂ = (\d+) on.* ([\d.]+)%", notes(table)).groups())
    tabled = {record["df2"]: record["value"] for record in reversed(table.records)}
    for df in (least + 0.5, 35, 50, 90, 500):
        value = np.interp(1 / df, [1 / x for x in tabled], list(tabled.values()))
        assert value == pytest.approx(stats.f.isf(0.05, 3, df), rel=percent / 100)
    assert "attainable" not in notes(table)


def test_contrasts_are_named_in_the_subtitle():
    table = cv.max_t.table(contrasts="control", k=3, df=[10, math.inf])
    assert "contrasts: control" in table.subtitle
    table = cv.max_t.table([0.05, 0.01], correlation=np.eye(2), df=math.inf)
    assert shown_rows(*table.panels) == [["∞", "2.236", "2.806"]]


def test_a_low_point_of_chi_square_keeps_three_digits():
    assert shown_rows(*cv.chi_square.table([0.99, 0.05], df=1).panels) == [
        ["1", f"{stats.chi2.isf(0.99, 1):.3g}", "3.841"]
    ]
