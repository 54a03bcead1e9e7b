"""Indexes, groupbys, Categoricals and matrices."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import cvtables as cv
from tests.samples.inspecting import advice, cells, groups, notes, read, refusal

LONG = pd.DataFrame(
    {
        "taster": [1, 1, 2, 2, 3, 3],
        "oven": ["q", "p"] * 3,
        "mark": [4.5, 1.5, 2.5, 6.5, 3.5, 0.5],
    }
)
WIDE = LONG.pivot(index="taster", columns="oven", values="mark")
PQ = {"p": [1.5, 6.5, 0.5], "q": [4.5, 2.5, 3.5]}


@pytest.mark.parametrize("name", ["taster", "seed", "fold", "temp", "value", "foo", None])
@pytest.mark.parametrize("labels", [[1, 2, 3], [30, 10, 20], [0.5, 1.5, 2.5], ["u", "v", "w"]])
def test_an_index_is_never_a_group_of_values(name, labels):
    frame = WIDE.set_axis(pd.Index(labels, name=name))
    assert groups(frame) == groups(frame, layout="wide") == PQ
    assert len(read(frame, blocked=True).block_names) == 3


def test_several_levels_of_columns_and_rows():
    assert groups(LONG.pivot(index="taster", columns="oven")) == PQ
    assert groups(LONG.pivot(index="taster", columns="oven").reset_index()) == PQ
    index = pd.MultiIndex.from_tuples([("x", 1), ("x", 2), ("y", 1)], names=["room", "seat"])
    assert cells(WIDE.set_axis(index), blocked=True)["q", "x:2"] == 2.5
    columns = pd.MultiIndex.from_tuples([("x", 1), ("y", 2)])
    assert read(WIDE.set_axis(columns, axis=1)).names == ("x:1", "y:2")


def test_a_frame_with_one_row_a_group():
    assert groups(WIDE.T, layout="rows") == groups(WIDE.T.rename_axis("treatment")) == PQ
    assert [list(groups(WIDE.T, **each)) for each in advice(WIDE.T)] == [
        ["p", "q"],
        ["1", "2", "3"],
    ]
    doses = pd.DataFrame(list(PQ.values()), index=[10, 50])
    assert groups(doses, layout="rows") == {"10": PQ["p"], "50": PQ["q"]}


def test_margins_and_appended_statistics_are_left_out():
    assert groups(LONG.pivot_table("mark", "taster", "oven", margins=True)) == PQ
    assert groups(pd.concat([WIDE, WIDE.agg(["mean", "std"])])) == PQ


def test_groupbys_and_series():
    grouped = LONG.groupby("oven")
    polars = pl.DataFrame(LONG.to_dict("list"))
    for source in (
        grouped,
        grouped["mark"],
        LONG.groupby("oven", as_index=False)[["mark"]],
        LONG["mark"].groupby(LONG["oven"].to_numpy()),
        grouped["mark"].apply(list),
        grouped["mark"].apply(np.array),
        LONG.set_index("oven")["mark"].sort_index(kind="stable"),
        polars.group_by("oven"),
    ):
        assert list(groups(source).items()) == list(PQ.items())
    assert cells(grouped, blocked=True)["q", "2"] == 2.5
    assert read(LONG.groupby(["oven", "taster"])["mark"]).names[:2] == ("p:1", "p:2")
    assert read(pd.Series([[1, 2], [3]])).names == ("1", "2")
    assert "compare_means" in refusal(grouped["mark"].mean())
    assert "names its own groups" in refusal(grouped, group="taster")


def test_rows_that_a_groupby_leaves_out_are_counted():
    assert "1 row with no group" in notes(
        LONG.assign(oven=[None, *"pqpqp"]).groupby("oven")["mark"]
    )


@pytest.mark.parametrize("ordered", [False, True])
def test_categories_are_the_levels(ordered):
    frame = LONG.assign(oven=pd.Categorical(LONG["oven"], ["o", "p", "q"], ordered=ordered))
    grouped = frame.groupby("oven", observed=False)["mark"]
    assert read(frame).names == ("q", "p")
    wide = frame.pivot(index="taster", columns="oven", values="mark")
    for source in frame, wide, grouped, grouped.apply(list), grouped.describe():
        assert (read(source).levels, read(source).ordered) == (("o", "p", "q"), ordered)


def test_an_enum_and_categories_that_are_numbers():
    frame = pl.DataFrame(LONG.to_dict("list")).cast({"oven": pl.Enum(["p", "q"])})
    assert read(frame).levels == ("p", "q")
    coded = pd.DataFrame({"foo": pd.Categorical([5, 6, 6]), "bar": [1.5, 2.5, 3.5]})
    assert groups(coded) == {"5": [1.5], "6": [2.5, 3.5]}


def test_series_in_different_orders_get_a_note():
    assert "not aligned" in notes({"p": WIDE["p"], "q": WIDE["q"][::-1]}, blocked=True)
    assert notes({"p": WIDE["p"], "q": WIDE["q"]}, blocked=True) == ""


def test_long_columns_of_floats_keep_their_order():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"value": rng.normal(size=3000).round(1), "group": [2.5, 0.5, 1.5] * 1000})
    expected = {str(name): list(part) for name, part in frame.groupby("group", sort=False)["value"]}
    assert list(groups(frame).items()) == list(expected.items())


def test_matrices():
    matrix = WIDE.to_numpy()
    expected = {"1": PQ["p"], "2": PQ["q"]}
    assert groups(matrix, layout="wide") == expected
    assert groups(matrix.T.tolist(), layout="wide") == groups(matrix.T.tolist()) == expected
    assert groups(matrix.T) == groups(matrix.T, layout="rows") == expected
    assert groups(list(matrix.T), layout="wide") == expected
    assert "--layout wide" in notes(matrix)
    assert groups([["p", *PQ["p"]], ["q", *PQ["q"]]], layout="rows") == PQ
    assert groups(LONG.to_records(index=False)) == groups(LONG.to_dict()) == PQ


def test_lists_and_records_from_a_frame():
    frame = pd.DataFrame({"g": ["a", "a", "b", "b"], "v": [1, 2, 4, 6]})
    grouped = frame.groupby("g")
    for source in (
        grouped.agg(list),
        grouped["v"].agg(list).reset_index(),
        pl.DataFrame(frame.to_dict("list")).group_by("g").agg(pl.col("v")),
        list(grouped["v"]),
        frame.to_dict("records"),
        list(zip(frame["g"], frame["v"], strict=True)),
        frame.to_numpy(),
        frame.assign(tags=[[1], [2], [3], [4]]),
    ):
        assert groups(source) == {"a": [1, 2], "b": [4, 6]}
    assert "not observations" in refusal(grouped["v"].describe().stack())


def test_values_with_their_groups_as_an_option():
    frame = pd.DataFrame({"g": ["a", "a", "b", "b"], "v": [1, 2, 4, 6]})
    for data, options in [
        (frame["v"], {"group": frame["g"]}),
        ([1, 2, 4, 6], {"groups": ["a", "a", "b", "b"]}),
        (frame, {"value": frame["v"], "group": frame["g"]}),
    ]:
        with pytest.raises(TypeError, match='"value": values, "group": groups'):
            cv.compare(data, **options)
