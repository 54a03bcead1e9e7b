"""The inputs in cases/, from Python and from the command line.

They are synthetic, in shapes that people post in public. F and p are from R's `aov` and `TukeyHSD`,
or from scipy.
"""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

import cvtables as cv
from cvtables.cli import run
from cvtables.errors import DataError
from cvtables.messages import speaking
from cvtables.samples.options import together
from tests.samples.inspecting import CASES, advice


def flags(options):
    with speaking("command line"):
        return shlex.split(together(**options))


@pytest.fixture(params=["python", "command line"])
def compare(request, capsys):
    """Gives the result's JSON fields. A refusal is a DataError either way."""

    def in_python(name, procedure="tukey", **options):
        return cv.compare(CASES / name, procedure, **options).to_dict()

    def by_command(name, procedure="tukey", **options):
        status = run(["compare", str(CASES / name), "-p", procedure, "--json", *flags(options)])
        printed = capsys.readouterr()
        if status:
            raise DataError(printed.err)
        assert printed.err == ""
        return json.loads(printed.out)

    return in_python if request.param == "python" else by_command


def names(result):
    return [group["name"] for group in result["groups"]]


def overall(result):
    return result["omnibus"]["statistic"]


def pair(result, a, b):
    return next(pair for pair in result["pairs"] if {pair["a"], pair["b"]} == {a, b})


def pvalue(result, a, b):
    return pair(result, a, b)["pvalue"]


@pytest.mark.parametrize("name", ["rows.csv", "rows_blank.csv", "rows_fert.csv"])
def test_one_group_a_row(compare, name):
    assert names(compare(name)) == ["T1", "T2", "T3", "T4"]
    assert overall(compare(name)) == approx(116.5, abs=0.05)
    assert overall(compare(name, blocked=True)) == approx(143.0, abs=0.05)


def test_rows_with_totals(compare):
    found = [(g["name"], g["n"], round(g["mean"], 9)) for g in compare("rows_n.csv")["groups"]]
    assert found == [("0 (control)", 4, 2.4), ("40", 4, 3.6), ("80", 4, 4.75), ("120", 4, 5.35)]


def test_classifiers_by_rows(compare):
    assert names(compare("classifiers_rows.csv", "friedman-conover")) == ["knn", "tree", "svm"]


@pytest.mark.parametrize("name", ["summary.csv", "summary_rows.csv"])
def test_summaries(compare, name):
    assert overall(compare(name)) == approx(15.2533, abs=5e-5)
    assert pvalue(compare(name), "low", "high") == approx(0.021653, abs=5e-7)
    assert pvalue(compare(name, "games-howell"), "low", "high") == approx(0.080959, abs=5e-7)


def test_what_pandas_summarises():
    rng, columns = np.random.default_rng(0), {}
    for name, n, mean, sd in pd.read_csv(CASES / "summary.csv").itertuples(index=False):
        x = rng.normal(size=n)
        columns[name] = pd.Series(mean + sd * (x - x.mean()) / x.std(ddof=1))
    wide = pd.DataFrame(columns)
    grouped = wide.melt().groupby("variable")["value"]
    for source in grouped.agg(["mean", "std", "count"]), grouped.describe(), wide.describe():
        assert pvalue(cv.compare(source).to_dict(), "low", "high") == approx(0.021653, abs=5e-7)


def test_summaries_of_several_rows(compare):
    with pytest.raises(DataError, match="means, with their spreads, for several rows"):
        compare("prism_sdn3.tab")


def test_numbered_items(compare):
    result = compare("item.csv")
    assert names(result) == ["Group 1", "Group 2", "Group 3"]
    assert overall(result) == approx(7.325, abs=5e-4)
    assert pvalue(result, "Group 1", "Group 2") == approx(0.006325, abs=5e-7)


@pytest.mark.parametrize("index", ["taster", "seed", "fold", "temp"])
def test_pivots(index):
    long = pd.read_csv(CASES / "tasters.csv").rename(columns={"taster": index})
    result = cv.compare(long.pivot(index=index, columns="brand", values="mark"), "friedman-conover")
    assert (result.omnibus.statistic, result.omnibus.pvalue) == approx((12.25, 0.002187), abs=5e-7)


def test_a_series_of_lists():
    lists = pd.read_csv(CASES / "factorial.csv").groupby("dose")["len"].apply(list)
    result = cv.compare(lists, "dunnett", control=1).to_dict()
    assert pair(result, "2", "1")["statistic"] == approx(5.300, abs=5e-4)


def test_cells(compare):
    result = compare("factorial.csv", group=["supp", "dose"])
    assert len(names(result)) == 6
    assert pvalue(result, "juice:0.5", "juice:1") == approx(0.17710, abs=5e-6)


def test_a_matrix(compare):
    matrix = np.loadtxt(CASES / "blocks_by_treatments.txt", delimiter=",")
    for result in (
        cv.compare(matrix, "friedman-conover", layout="wide").to_dict(),
        compare("blocks_by_treatments.txt", "friedman-conover", layout="wide", header=False),
    ):
        assert (len(names(result)), overall(result)) == (3, approx(9.25))
        assert pvalue(result, "1", "2") == approx(0.002896, abs=5e-7)


def test_chosen_columns_and_complete_blocks(compare):
    (options,) = advice(CASES / "ratings.csv", blocked=True)
    result = compare("ratings.csv", "friedman-conover", drop_incomplete=True, **options)
    assert [group["n"] for group in result["groups"]] == [11] * 4
    assert overall(result) == approx(18.1212, abs=5e-5)
    assert result["omnibus"]["pvalue"] == approx(0.000415, abs=5e-7)
    assert "1 incomplete block" in " ".join(result["notes"])


def test_the_control_of_a_categorical(compare):
    frame = pd.read_csv(CASES / "dunnett_order.csv")
    frame["dose"] = pd.Categorical(frame["dose"], ["placebo", "low", "high"])
    assert any("control=" in note for note in cv.compare(frame, "dunnett").notes)
    for options in {"control": "placebo"}, {"order": ["placebo", "low", "high"]}:
        result = compare("dunnett_order.csv", "dunnett", **options)
        assert pvalue(result, "low", "placebo") == approx(0.011795, abs=5e-7)


@pytest.mark.parametrize("name", ["plain.xlsx", "strict.xlsx"])
def test_workbooks(compare, name):
    assert pvalue(compare(name), "a", "c") == approx(0.0014, abs=5e-5)


def test_what_workbooks_hide(compare):
    with pytest.raises(DataError, match="formula without a result"):
        compare("formula.xlsx")
    assert "hidden row 11" in " ".join(compare("hiddenrow.xlsx")["notes"])
    assert "hidden column C ('old')" in " ".join(compare("hiddencol.xlsx")["notes"])
    assert names(compare("escape.xlsx")) == ["low dose", "b", "c"]


@pytest.mark.parametrize("suffix", ["csv", "ods", "xls", "dta", "sav"])
def test_other_programs_files(compare, suffix):
    assert pvalue(compare(f"eye.{suffix}"), "grey", "hazel") == approx(0.03971, abs=5e-6)


def test_a_quoted_line_break(compare):
    assert [group["n"] for group in compare("quoted_newline.csv")["groups"]] == [3, 3]


def test_a_result_says_what_was_read(compare):
    assert "Read 16 values, one group a row" in compare("rows.csv")["source"]
