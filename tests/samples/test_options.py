"""Choosing columns, cells, the order of the groups and complete blocks."""

import inspect

import pytest

from cvtables.errors import DataError
from cvtables.samples import READING_OPTIONS, read_data, read_samples
from tests.samples.inspecting import EXAMPLES, advice, cells, groups, notes, read, refusal, table

WIDE = table('id,sex,a,"b, c",d / 1,m,1,2,3 / 2,f,4,,6 / 3,f,7,9,8')
LONG = table("supp,dose,len / x,0.5,1 / x,1.0,2 / y,0.5,3 / y,1.0,4 / y,,5")


@pytest.mark.parametrize("reader", [read_data, read_samples])
def test_every_keyword_is_declared(reader):
    assert set(inspect.signature(reader).parameters) == {"source", *READING_OPTIONS}


def test_columns():
    assert groups(WIDE, columns=["d,a"]) == {"d": [3, 6, 8], "a": [1, 4, 7]}
    assert read(WIDE, columns=["b, c", "A"]).names == ("b, c", "a")
    assert groups({"a": [1], "b": [2], "c": [3]}, columns="c,a") == {"c": [3], "a": [1]}
    assert "no column is named 'e'" in refusal(WIDE, columns="a,e")
    assert "more than one group" in refusal(WIDE, columns="a,a")
    assert "for a wide table" in refusal(WIDE, columns="a,d", value="a")


@pytest.mark.parametrize("options", [{}, {"layout": "wide"}])
def test_the_advice_on_other_columns_chooses_those_of_numbers(options):
    (chosen,) = advice(WIDE, **options)
    assert read(WIDE, **chosen).names == ("a", "b, c", "d")


def test_the_advice_on_codes_or_values():
    source = table("foo,bar / 1.5,5 / 2.5,5 / 3.5,6 / 4.5,6")
    long, wide = (read(source, **options).names for options in advice(source))
    assert (long, wide) == (("5", "6"), ("foo", "bar"))


def test_incomplete_blocks():
    options = {"columns": ["a", "b, c"], "blocked": "true", "drop_incomplete": "true"}
    assert cells(WIDE, **options) == {
        ("a", "1"): 1,
        ("a", "3"): 7,
        ("b, c", "1"): 2,
        ("b, c", "3"): 9,
    }
    assert "Dropped 1 incomplete block: '2'" in notes(WIDE, **options)
    assert "needs blocks" in refusal(WIDE, drop_incomplete=True)
    assert "no block has" in refusal(
        {"a": [1, None], "b": [None, 2]}, blocked=True, drop_incomplete=True
    )


def test_cells():
    expected = {"x:0.5": [1], "x:1": [2], "y:0.5": [3], "y:1": [4]}
    assert groups(LONG, group=["supp", "dose"]) == groups(LONG, group="supp,dose") == expected
    assert "1 value with no group" in notes(LONG, group="supp,dose")
    assert "colons" in refusal(table("f,g,w / a:b,c,1 / a,b:c,2"), group="f,g")


def test_order():
    found = read(LONG, group="dose", order=[1, 0.5])
    assert (found.names, found.levels, found.ordered) == (("1.0", "0.5"), ("1.0", "0.5"), True)
    assert groups(LONG, group="dose", order="1,.5") == {"1.0": [2, 4], "0.5": [1, 3]}
    assert read({"a": [1], "b": [], "c": [2]}, order="c,b,a").names == ("c", "a")
    assert "leaves out '0.5'" in refusal(LONG, group="dose", order="1")
    assert "'2', which is not among" in refusal(LONG, group="dose", order="1,0.5,2")
    assert "more than once" in refusal(LONG, group="dose", order="1,0.5,1")
    assert "no order" in refusal(LONG, group="dose", order={1, 0.5})


def test_levels_are_what_the_source_declares():
    assert read(table("a,b,c / ,1,2 / ,3,5")).levels == ("a", "b", "c")
    assert read({"a": [], "b": [1], "c": [2]}).levels == ("a", "b", "c")
    assert read(LONG, group="dose").levels == read([[1], [2]]).levels == ()
    assert not read({"a": [1], "b": [2]}).ordered


def test_the_source_says_what_was_read():
    assert read(EXAMPLES / "zwick.csv", blocked=True).source == (
        "Read 40 values, one group a column: 4 groups ('P', 'G', 'I', 'C') in 10 blocks, one "
        "block a row."
    )
    assert read(LONG, group="supp", value="len").source == (
        "Read 5 values, 'len' by 'supp': 2 groups ('x', 'y')."
    )


def test_python_users_see_keywords():
    with pytest.raises(DataError) as caught:
        read_data(WIDE.encode())
    assert 'layout="wide"' in str(caught.value)
    assert "--" not in str(caught.value)
