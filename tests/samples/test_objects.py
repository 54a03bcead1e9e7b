import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from cvtables.errors import DataError
from cvtables.samples import read_means
from tests.samples.inspecting import EXAMPLES, cells, groups, notes, read, refusal, workbook

AB = {"a": [1, 2], "b": [3, 4]}
LONG = {"w": [1, 2, None, 3, 4], "g": ["a", "a", "a", "b", "b"]}
WIDE = {"a": [1, None, 2], "b": [3, 4, None]}


@pytest.mark.parametrize(
    "first",
    [
        (1, None, 2),
        ["1", "NA", Decimal(2)],
        np.array([1, np.nan, 2], dtype=np.float32),
        np.ma.array([1, 9, 2], mask=[0, 1, 0]),
        pd.Series([1, pd.NA, 2], dtype="Int64"),
        pl.Series([1, None, 2]),
    ],
    ids=lambda first: type(first).__name__,
)
def test_mappings(first):
    assert groups({"a": first, "b": range(3, 5)}) == AB
    assert notes({"a": first, "b": range(3, 5)}) == "Dropped 1 missing value."


def test_keys_are_groups_whatever_they_are_called():
    for names in (["control", "treatment"], ["value", "total", "day"], ["NA", "", " <b> "]):
        source = {name: [1, 1, 2, 2] for name in names}
        assert groups(source) == source
    assert read({5.0: [1], 6: [2]}).names == ("5", "6")


def test_sequences():
    assert groups([[1, 2], [3]]) == {"1": [1, 2], "2": [3]}
    assert groups(np.array([[1, 2], [3, 4]])) == {"1": [1, 2], "2": [3, 4]}


def test_mappings_of_columns():
    assert groups(LONG, value="w", group="g") == AB
    assert groups({"value": LONG["w"], "group": LONG["g"]}) == AB


def test_positions_are_blocks():
    assert cells(WIDE, blocked=True) == {("a", "1"): 1, ("a", "3"): 2, ("b", "1"): 3, ("b", "2"): 4}
    labelled = {"subject": ["p", "q", "r"], **WIDE}
    assert read(labelled, blocked=True).block_names == ("p", "q", "r")
    assert groups(labelled) == AB
    assert "one length" in refusal({"a": [1, 2], "b": [3]}, blocked=True)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_frames(frame):
    assert groups(frame(LONG)) == groups(frame(WIDE)) == AB
    coded = frame({"read": [1, 2, 3, 4], "group": [5.0, 5.0, None, 6.0]})
    assert groups(coded) == {"5": [1, 2], "6": [4]}
    assert groups(frame({"w": [1, 2], "group": [True, False]})) == {"True": [1], "False": [2]}
    assert groups(frame({"w": [1, 2, 3], "group": ["NA", "b", "b"]})) == {"NA": [1], "b": [2, 3]}


def test_a_pandas_index_takes_part_if_it_means_something():
    assert groups(pd.DataFrame(LONG).astype({"g": "category"}).set_index("g")) == AB
    frame = pd.DataFrame(WIDE, index=["p", "q", "r"])
    assert read(frame, blocked=True).block_names == ("p", "q", "r")
    assert groups(pd.DataFrame([[1, 3], [2, 4]])) == {"0": [1, 2], "1": [3, 4]}


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"a": [1, "x"], "b": [2]}, "'x' in row 2 (counting from 1) of 'a'"),
        ({"a": [1, True], "b": [2]}, "'True'"),
        ({"a": np.array(["2024-01-05"], dtype="M8[ns]"), "b": [2]}, "not a number"),
        ({"a": [1j], "b": [2]}, "not a number"),
        ({"a": [[1, 2]], "b": [2]}, "not a number"),
        ({"a": [10**400], "b": [2]}, "infinite"),
        ({"a": "examples/zwick.csv", "b": [2]}, "flat list"),
        ({"a": {0: 1.5}, "b": [2]}, "flat list"),
        ({1: [1], "1": [2]}, "more than one group"),
        ({"value": [1, 2], "group": ["a"]}, "differ in length"),
        ({"a": [1], "b": []}, "only one group"),
        ({}, "no values"),
        ([1, 2], "flat list"),
        (None, "NoneType"),
    ],
)
def test_refusals(source, cause):
    assert cause in refusal(source)


def test_heavy_libraries_load_only_on_need():
    program = (
        "import sys, cvtables.samples as s; s.read_samples(b'a,b\\n1,2');"
        "print({'pandas', 'polars', 'openpyxl', 'charset_normalizer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


@pytest.mark.parametrize(
    "source",
    [
        b"group,mean\na,1.5\nb,2\n",
        b"a,1.5\n,-\nb,2\n",
        b"Means\nn;Mean;sd;name\n5;1,5;1;a\n5;2;1;b\n10;1,75;1;Total\n",
        b"a,b\n1.5,2\n",
        workbook(means=[["name", "height"], ["a", 1.5], ["b", 2]]),
        {"a": 1.5, "b": 2},
        pd.DataFrame({"g": ["a", "b"], "mean": [1.5, 2]}),
        pd.Series({"a": 1.5, "b": 2}),
    ],
    ids=range(8),
)
def test_means(source):
    assert read_means(source) == (("a", "b"), (1.5, 2))


def test_means_without_names_and_the_example():
    assert read_means([1.5, 2]) == read_means(b"mean\n1.5\n2\n") == (("1", "2"), (1.5, 2))
    assert read_means(EXAMPLES / "welsch.csv")[1] == (8.29, 8.96, 12.57, 15.41, 16.5, 18.92)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"group,mean\na,1\na,2\nb,3\n", "more than one mean"),
        (b"group,mean\na,1\nb,NA\n", "'b' is missing"),
        (b"group,p,q\na,1,2\nb,3,4\n", "value="),
        (b"group,mean\na,1\n", "at least two"),
        ([1], "at least two"),
    ],
)
def test_refused_means(source, cause):
    with pytest.raises(DataError, match=cause):
        read_means(source)


def test_a_series_of_means_with_a_repeated_name_loses_none():
    with pytest.raises(DataError, match="more than one mean is given for 'a'"):
        read_means(pd.Series([1.0, 2.0, 3.0], index=["a", "a", "b"]))
