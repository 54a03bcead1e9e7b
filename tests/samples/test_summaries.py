"""Means, spreads and sizes are never taken for observations."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from cvtables.errors import DataError
from cvtables.samples import read_samples, summaries_of
from tests.samples.inspecting import advice, groups, notes, read, refusal, summaries, table

AB = {"a": (41.5, 6, 9), "b": (47.5, 8, 16)}
NAMES = [
    ("Mean", "SD", "N", 6, 8),
    ("M", "S.D.", "n", 6, 8),
    ("Mean", "Std. Deviation", "Number of values", 6, 8),
    ("Average", "Variance", "Count", 36, 64),
    ("mean", "SEM", "sample size", 2, 2),
    ("Mean (mg)", "Std. Error of Mean", "N", 2, 2),
    ("Mean", "SE Mean", "Obs", 2, 2),
    ("mean_len", "sd_len", "n", 6, 8),
    ("x̄", "s", "n", 6, 8),
    ("Mittelwert", "Standardabweichung", "Anzahl", 6, 8),
    ("Moyenne", "Écart-type", "Effectif", 6, 8),
    ("Media", "Error estándar", "n", 2, 2),
    ("Média", "DP", "N", 6, 8),
    ("Среднее", "Стандартное отклонение", "n", 6, 8),
    ("平均值", "标准差", "样本量", 6, 8),
]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (1, 2, 0)])
@pytest.mark.parametrize(("mean", "spread", "size", "first", "second"), NAMES)
def test_names_in_any_order_and_orientation(mean, spread, size, first, second, order):
    lines = [(mean, 41.5, 47.5), (spread, first, second), (size, 9, 16)]
    rows = [("", "a", "b"), *(lines[place] for place in order)]
    for oriented in rows, zip(*rows, strict=True):
        assert summaries("\n".join(",".join(map(str, row)) for row in oriented)) == AB


@pytest.mark.parametrize(
    "rows",
    [
        "Group,Mean ± SD,n / a,41.5 ± 6,9 / b,47.5±8,16",
        "Group;Mean +/- SEM;n / a;41,5 +/- 2 a;9 / b;47,5 +/- 2 b;16",
        "Group,Mean (SD) / a (n=9),41.5 (6) / b (n = 16),47.5 (8)",
        "Group,Weight (mean ± SD) / a,41.5 ± 6 (9) / b,47.5 ± 8 (n=16)",
        ",a,b / Mean ± SD,41.5 ± 6,47.5 ± 8 / n,9,16",
        "Variable,a (n=9),b (n=16),p / Weight (mean ± SD),41.5 ± 6,47.5 ± 8,0.04",
        "a_mean,a_sd,a_n,b_mean,b_sd,b_n / 41.5,6,9,47.5,8,16",
        "diet,N,len,sd,se,ci / a,9,41.5,6,2,4.6 / b,16,47.5,8,2,4.3",
        ",g,n,mean,sd,letters / 1,a,9,41.5,6,x / 2,b,16,47.5,8,y",
        "Table 1 / g,N,Mean,SD,Min,Max / a,9,41.5,6,1,2 / b,16,47.5,8,3,4 / Total,25,45,7,1,4",
        ",a,b,Total / N,9,16,25 / Mean,41.5,47.5,45 / SD,6,8,7 / Source: a trial of ours",
        "a,b,statistic / 41.5,47.5,Mean / 6,8,SD / 9,16,N",
        ",a,b / n,9,16 / M,41.5,47.5 / s,6,8",
        "group,M,s,n / a,41.5,6,9 / b,47.5,8,16",
        "g,N Obs,N,Mean,SD / a,10,9,41.5,±6 / b,16,16,47.5,± 8",
        ",y,y,y / ,mean,std,count / g,,, / a,41.5,6,9 / b,47.5,8,16",
    ],
)
def test_shapes(rows):
    assert summaries(table(rows)) == AB


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("g,Mean,SD / a,41.5,6 / b,47.5,8", "not the sizes"),
        (",a,b / Mean,41.5,47.5 / SD,6,8", "not the sizes"),
        ("g,weight,sd / a,41.5,6 / b,47.5,8", "not the sizes"),
        ("g,Mean,n / a,41.5,6 / b,47.5,8", "no spreads"),
        ("g,median,IQR,n / a,4,1,5 / b,5,2,6", "no means"),
        (",a,b / Keskmine,41.5,47.5 / Hälve,6,8 / n,9,16", "no means"),
        ("g,stat,value / a,mean,4 / a,sd,1 / a,n,5 / b,mean,6 / b,sd,1 / b,n,7", "statistics"),
        ("v,a (n=9),b (n=6) / weight,4 ± 1,5 ± 2 / height,6 ± 1,7 ± 2", "several rows"),
        ("g,mean,sd,n / a,1,-2,5 / b,2,1,5", "cannot be negative"),
        ("g,mean,sd,n / a,1,2,5.5 / b,2,1,5", "whole number"),
        ("g,mean,sd,n / a,1,,5 / b,2,1,5", "standard deviation of 'a' is missing"),
        (",a,b,c / mean,1,x,3 / sd,1,1,1 / n,5,5,5", "'x' in 'mean' of 'b'"),
    ],
)
def test_unusable_summaries_are_refused_with_no_advice_to_read_them_as_values(rows, cause):
    message = refusal(table(rows))
    assert cause in message
    assert "--layout wide" not in message
    assert "--layout rows" not in message


def test_the_advice_on_an_unnamed_spread():
    source = table("g,weight,n / a,41.5 ± 6,9 / b,47.5 ± 8,16")
    as_sd, as_se = (summaries(source, **options) for options in advice(source))
    assert (as_sd, as_se["b"]) == (AB, (47.5, 32, 16))


def test_the_advice_on_cells_and_on_several_variables():
    source = table("supp,dose,mean,sd,n / a,1,4,1,5 / a,2,5,1,5 / b,1,6,1,5 / b,2,7,2,8")
    assert summaries(source, **advice(source)[0])["b:2"] == (7, 2, 8)
    source = table("g,w_mean,w_sd,h_mean,h_sd,n / a,41.5,6,1,2,9 / b,47.5,8,3,4,16")
    assert summaries(source, **advice(source)[0]) == AB


def test_columns_with_unknown_names_are_taken_in_order():
    source = table("rühm,arv,Keskmine,Hälve / a,9,41.5,6 / b,16,47.5,8")
    assert summaries(source, layout="summary", columns="Keskmine,Hälve,arv", spread="sd") == AB
    assert "--spread sd" in refusal(source, layout="summary", columns="Keskmine,Hälve,arv")


@pytest.mark.parametrize(
    "header",
    ["Low,Average,High", "M,N,S", "N,SE,SW", "N,P,K,Mean", "N 0,N 40,Mean", "Std,A,B,Mean"],
)
def test_groups_with_the_names_of_statistics(header):
    names = [name for name in header.split(",") if name != "Mean"]
    rows = [[1.5, 7.5, 4.5, 4.5], [5.5, 2.5, 4.0, 4.0], [2.5, 4.5, 3.5, 3.5]]
    lines = (",".join(map(str, row[: header.count(",") + 1])) for row in rows)
    assert list(groups("\n".join([header, *lines]))) == names


def test_means_of_subjects_are_observations():
    source = table("group,mean,sd / a,1,9 / a,2,8 / b,3,9 / b,5,7")
    assert "--value" in refusal(source)
    assert groups(source, value="mean") == {"a": [1, 2], "b": [3, 5]}


def test_options_that_do_not_fit_a_summary():
    source = table(",a,b / Mean,41.5,47.5 / SD,6,8 / N,9,16")
    assert "blocks need the observations" in refusal(source, blocked=True)
    assert "--layout summary" in notes(source, layout="wide")
    assert read(source, order="b,a").means.tolist() == [47.5, 41.5]
    with pytest.raises(DataError, match="read_data"):
        read_samples(source.encode())


def test_what_pandas_and_polars_summarise():
    values = {"a": [1.0, 2.0, 6.0], "b": [3.0, 8.0, 4.0]}
    expected = {name: (np.mean(x), round(np.std(x, ddof=1), 9), 3) for name, x in values.items()}
    wide = pd.DataFrame(values)
    long = wide.melt(var_name="g", value_name="y")
    grouped = long.groupby("g")
    for source in (
        wide.describe(),
        wide.describe().T,
        wide.agg(["count", "sem", "mean"]),
        grouped.describe(),
        grouped["y"].agg(["mean", "std", "count"]),
        grouped.agg({"y": ["size", "mean", "var"]}).reset_index(),
        grouped["y"].agg(["mean", "std", "count"]).to_dict("index"),
        grouped["y"].agg(["mean", "std", "count"]).reset_index().to_dict("list"),
        pl.DataFrame(values).describe(),
    ):
        assert summaries(source) == expected


def test_summaries_from_lists_mappings_and_series():
    sds = pd.Series({"b": 8, "a": 6})
    for arguments in (
        {"means": [41.5, 47.5], "sds": np.array([6, 8]), "sizes": (9, 16), "names": ["a", "b"]},
        {"means": {"a": 41.5, "b": 47.5}, "sds": sds, "sizes": {"b": 16, "a": 9}},
        {"means": pd.Series([41.5, 47.5]), "ses": [2, 2], "sizes": [9, 16], "names": "a,b"},
        {
            "means": {"b": 47.5, "a": 41.5},
            "variances": sds**2,
            "sizes": [16, 9],
            "order": ["a", "b"],
        },
    ):
        found = summaries_of(**arguments)
        assert found.names == ("a", "b")
        assert list(zip(found.means, found.sds, found.sizes, strict=True)) == list(AB.values())
    found = summaries_of(means=[1, 2], sds=[1, 1], sizes=5)
    assert (found.names, found.sizes.tolist(), found.levels) == (("1", "2"), [5, 5], ())
    assert summaries_of(means=[1, 2], sds=[None, 1], sizes=[1, 5]).sds.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sds": None}, "just one of"),
        ({"ses": [1, 1]}, "just one of"),
        ({"sds": [1]}, "sds= has 1"),
        ({"sds": 1}, "a number for each group"),
        ({"sds": {"a": 1, "c": 1}}, "is for 'a', 'c'"),
        ({"sizes": [5, 0]}, "size of 'b'"),
        ({"sizes": True}, "a number for each group"),
        ({"sizes": [5, 1]}, "'b' has one value"),
        ({"means": {"a": 1, "b": float("nan")}}, "mean of 'b' is missing"),
        ({"means": {"a": 1, "b": float("inf")}}, "infinite"),
        ({"means": {"a": None, "b": 1}, "sds": [None, 1], "sizes": [0, 5]}, "only one group"),
        ({"names": ["a", "a"]}, "more than one group"),
        ({"names": ["a"]}, "1 names but 2 means"),
        ({"order": ["b"]}, "leaves out 'a'"),
    ],
)
def test_refused_lists(changes, cause):
    with pytest.raises(DataError, match=cause):
        summaries_of(**{"means": {"a": 1, "b": 2}, "sds": [1, 1], "sizes": 5} | changes)


TWO_GROUPS = {"a": (3.1, 1.5, 10), "b": (4.2, 1.2, 6)}


@pytest.mark.parametrize("header", ["평균,표준편차,N", "ybar,si,ni", "Mean,Deviation,Patients"])
def test_further_spellings(header):
    assert summaries(table(f"Group,{header} / a,3.1,1.5,10 / b,4.2,1.2,6")) == TWO_GROUPS
    mean, sd, n = header.split(",")
    assert summaries(table(f",a,b / {mean},3.1,4.2 / {sd},1.5,1.2 / {n},10,6")) == TWO_GROUPS


def test_the_advice_on_a_spread_of_unknown_kind():
    source = table(",a,b / Mean,3.1,4.2 / Error,1.5,1.2 / n,10,6")
    assert summaries(source, **advice(source)[0]) == TWO_GROUPS


def test_the_summary_of_all_groups_is_no_group():
    start = "group,mean,sd,n / a,3.1,1.5,10 / b,4.2,1.2,6"
    for name in "All", "Overall", "Total sample", "Insgesamt":
        assert summaries(table(f"{start} / {name},3.5,1.5,16")) == TWO_GROUPS
    assert list(summaries(table(f"{start} / ALL,3.5,1.5,15"))) == ["a", "b", "ALL"]
    assert "if it is their total" in " ".join(read(table(f"{start} / c,3.5,1.5,16")).notes)
    cells = "sex,dose,mean,sd,n / m,a,1,1,4 / m,b,2,1,4 / m,Total,1.5,1,8 / f,a,3,1,4"
    assert list(summaries(table(cells), group="sex,dose")) == ["m:a", "m:b", "f:a"]


@pytest.mark.parametrize(
    "rows",
    [
        ",a,b / Min,1,2 / Q1,2,3 / Median,3,4 / Q3,4,5 / Max,5,7",
        ",a,b / Mean,1.5,2 / Lower,1,1.3 / Upper,3,4",
        ",a,b / n,5,5 / M,3.1,4.2 / SS,10.5,11.5",
        ",Mean,Lower CI,Upper CI / a,1.5,1,3 / b,2,1.3,4",
    ],
)
def test_other_statistics_are_no_observations(rows):
    assert "looks like a summary" in refusal(table(rows))
