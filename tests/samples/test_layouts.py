import csv

import pytest

from tests.reference import dataset
from tests.samples.inspecting import EXAMPLES, cells, groups, notes, read, refusal, table

AB = {"a": [1.5, 2.5], "b": [3.5, 4.5]}
CODED = {"5": [1.5, 2.5], "6": [3.5, 4.5]}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("foo,bar / a,1.5 / a,2.5 / b,3.5 / b,4.5", AB),
        ("a,1.5 / a,2.5 / b,3.5 / b,4.5", AB),
        ("Title / 1.5,a / 2.5,a / 3.5,b / 4.5,b", AB),
        ('"","w","g" / "1",1.5,"a" / "2",2.5,"a" / "3",3.5,"b" / "4",4.5,"b"', AB),
        ('"w" "g" / "1" 1.5 "a" / "2" 2.5 "a" / "3" 3.5 "b" / "4" 4.5 "b"', AB),
        ("Plant ID,w,g / p1,1.5,a / p2,2.5,a / p3,3.5,b / p4,4.5,b", AB),
        ("name,w,g / p1,1.5,a / p2,2.5,a / p3,3.5,b / p4,4.5,b", AB),
        ("age,Score (%),g / 7,1.5,a / 8,2.5,a / 9,3.5,b / 6,4.5,b", AB),
        ("w,g,notes / 1.5,a,ok / 2.5,a,ok / 3.5,b, / 4.5,b,late", AB),
        ("site,w / a,1.5 / a,2.5 / b,3.5 / b,4.5", AB),
        ("sample,w / a,1.5 / a,2.5 / b,3.5 / b,4.5", AB),
        ("g,w / a,1.5 / a,2.5 / b,3.5 / b,4.5 / Total,12", AB),
        ("g,w / a,1.5 / a,2.5 / b,3.5 / b,4.5 / ,12", AB),
        ("w,group / 1.5,5 / 2.5,5 / 3.5,6 / 4.5,6", CODED),
        ("Ozone,Month / 1.5,5 / 2.5,5 / 3.5,6 / 4.5,6", CODED),
        ("value,foo / 1.5,5 / 2.5,5 / 3.5,6 / 4.5,6", CODED),
        ("a,b / 1.5,3.5 / 2.5,4.5", AB),
        ("| a | b | / |:--|--:| / | 1.5 | 3.5 | / | 2.5 | 4.5 |", AB),
        ("w,group / 1.5,５ / 2.5,5.0 / 3.5,6.0 / 4.5,6.0", CODED),
        ("group,w / 0.5,1 / 1.0,2 / 2,3 / 2.0,4", {"0.5": [1], "1.0": [2], "2": [3, 4]}),
        (",a,b / 0,1.5,3.5 / 1,2.5,4.5", AB),
        ("subject,a,b / 11,1.5,3.5 / 17,2.5,4.5", AB),
        ("a,b,id / 1.5,3.5,s1 / 2.5,4.5,s2", AB),
        ("a, b / 1.5, 3.5 / 2.5, 4.5", AB),
        (
            "Item, Diet 1, Diet 2 / 1, 5, 6 / , 4, 2 / 3, , 7",
            {"Diet 1": [5, 4], "Diet 2": [6, 2, 7]},
        ),
        ("a,b,item / 5,6,1 / 4,2,2 / 9,7,3", {"a": [5, 4, 9], "b": [6, 2, 7]}),
        ("R1,R2,diet / 1.5,2.5,a / 3.5,4.5,b", AB),
        ("a,b,Total / 1.5,3.5,5 / 2.5,4.5,7", AB),
        ("a,b,c / 1.5,3.5, / 2.5,4.5,NA", AB),
        ("id,a,b / 1,1.5,3.5 / 2,2.5,4.5 / n,2,2 / Mean,2,4 / SD,.7,.7", AB),
        ("subject,5,6 / s1,1.5,3.5 / s2,2.5,4.5", CODED),
        ("subject,5,6 / 1,1.5,3.5 / 2,2.5,4.5", CODED),
        (
            "control,treatment / 1,2 / 1,2 / 2,3 / 2,3",
            {"control": [1, 1, 2, 2], "treatment": [2, 2, 3, 3]},
        ),
        (
            "control,treatment / 1.5,2 / 1.6,2 / 2.7,3 / 2.8,3",
            {"control": [1.5, 1.6, 2.7, 2.8], "treatment": [2, 2, 3, 3]},
        ),
        (
            "w,treatment / 1,control / 2,control / 3,treatment",
            {"control": [1, 2], "treatment": [3]},
        ),
        ("None,Low,High / 1,2,3 / 4,5,7", {"None": [1, 4], "Low": [2, 5], "High": [3, 7]}),
        ("NA,EU / 1,2 / 4,5", {"NA": [1, 4], "EU": [2, 5]}),
        ("No,Yes / 1.5,3.5 / 2.5,4.5", {"No": [1.5, 2.5], "Yes": [3.5, 4.5]}),
        ("g,w / P,1 / P,2 / N,3", {"P": [1, 2], "N": [3]}),
        ("g,w / a,1 / Average,2 / a,3 / Average,4", {"a": [1, 3], "Average": [2, 4]}),
        ("group,w / 1.1,1 / 1.10,2 / 01,3", {"1.1": [1], "1.10": [2], "01": [3]}),
        ("g,w / NA,1 / NA,2 / EU,3 / EU,4", {"NA": [1, 2], "EU": [3, 4]}),
        ("g,w / None,1 / a,2 / a,3 / a,4", {"None": [1], "a": [2, 3, 4]}),
        ("g,w / a,1.5 / a,2.5 / NA,9 / b,3.5 / b,4.5", AB),
        ("group,w / 5,1.5 / 5,2.5 / NA,9 / NA,8 / 6,3.5 / 6,4.5", CODED),
    ],
)
def test_obvious_tables_are_detected(rows, expected):
    assert groups(table(rows)) == expected


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("foo,bar / 1.5,5 / 2.5,5 / 3.5,6 / 4.5,6", "--layout wide"),
        ("x,y / 5,1.5 / 5,2.5 / 6,3.5 / 6,4.5", "--layout wide"),
        ("sex,rating / 1,3 / 2,4 / 2,3 / 1,5 / 1,4 / 2,5", "--layout wide"),
        ("tree,oak,ash / 1,5,7 / 2,4,9 / 3,7,2 / 4,3,3 / 5,9,1", "--layout wide"),
        ("site,height,width / p,1,2 / p,3,4 / q,5,6 / q,7,9", "--value"),
        (
            "group,height,width / a,1,2 / a,3,4 / b,5,6 / b,7,9",
            "'height', 'width' may hold the val",
        ),
        ("w,foo,bar / 1,a,p / 2,a,q / 3,b,p / 4,b,q", "'foo', 'bar' may hold the groups"),
        ("len,supp,dose / 4.2,a,1 / 5.1,a,2 / 6.3,b,1 / 7.4,b,2", "--group"),
        ("Drug,Therapy / 1,2 / 2,3 / 2,5 / 1,7 / 1,4 / 2,1", "--layout wide"),
        ("Day,Night / 1,2 / 2,3 / 2,5 / 1,7 / 1,4 / 2,1", "--layout wide"),
        ("Day,Night,Dusk / 7,2,1 / 2,3,8 / 4,5,3", "--layout wide"),
        ("A,B / 1,2.5 / 1,3.5 / 1,4.5 / 2,1.5 / 2,1.7 / 2,1.9", "--layout wide"),
        ("foo,bar / 1,2.5 / 1,3.5 / 2,4.5 / 2,1.5 / 3,1.7", "--layout wide"),
        ("g,w / a,1 / a,2 / a Total,3 / b,3 / b,4 / b Total,7", "'a Total' in row 4"),
        ("Drug A,Drug B / low,high / 1,2 / 3,5", "'low' in row 2"),
        ("id,w / 1,1.5 / 2,2.5 / 3,3.5", "--group"),
        ("1.5,3.5 / 2.5,4.5 / 3.5,1.5", "--header"),
        ("5,6 / 1,3 / 2,4", "--header"),
        ("foo,2020 / a,1 / a,2 / a,3 / b,4 / b,5 / b,6", "--header"),
        ("a,a,b / 1,2,3 / 4,5,7", "more than one group is named 'a'"),
        ("value,value,group / 1,2,a / 4,5,b", "--value"),
        ("a,,b / 1,2,3 / 4,5,7", "without a name"),
        ("a,b / 1,2 / 3,5 / 4,1 / 8,8", "row 5 holds the sum"),
        ("a,b / 1,2 / 3,5 / 5,2 /  / 3,3", "row 6 holds the mean"),
        ("g,w / a,1 / ,2 / b,3 / ,4", "merged cells"),
        ("g,w / a,1 / a,2", "only one group, 'a'"),
        ("g,w / a,1 / a,2 / b,NA", "only one group, 'a'"),
        ("w,g / 1, / 2,", "'g' is empty"),
        ("w / 1 / 2", "only the column 'w'"),
        ("group,w / a,1 mg / a,2 mg / b,3 mg", "'1 mg' in row 2"),
        ("a,b,c / 1 mg,2,3 / 2 mg,5,7", "--layout wide"),
        ("x,a / 2,a / 3,b / 4,b", "'x' in row 1"),
        ("a,b / n.d.,n.d. / 1,2 / 3,4", "'n.d.' in row 2"),
        ("a,b / low,NA / 1,2 / 3,4", "'low' in row 2"),
        ("g,w / c,oops / a,1 / a,2 / b,3 / b,5", "'oops' in row 2"),
    ],
)
def test_doubtful_tables_are_refused(rows, cause):
    assert cause in refusal(table(rows))


def test_options_settle_doubt():
    text = table("Foo,bar / 1.5,5 / 2.5,5 / 3.5,6 / 4.5,6")
    assert groups(text, value="foo", group="bar") == CODED
    assert groups(text, group="bar") == groups(text, value="Foo") == CODED
    assert groups(text, layout="long") == CODED
    assert list(groups(text, layout="wide")) == ["Foo", "bar"]
    assert "there are 'Foo', 'bar'" in refusal(text, value="baz")
    assert "different columns" in refusal(text, value="bar", group="bar")
    assert "long layout" in refusal(text, value="bar", layout="wide")


def test_a_first_row_of_numbers():
    text = table("5,6 / 1.5,3.5 / 2.5,4.5")
    assert groups(text, header=True) == groups(text, layout="wide") == CODED
    assert groups(text, header=False) == {"1": [5, 1.5, 2.5], "2": [6, 3.5, 4.5]}
    assert list(groups(table("0,10,20" + " / 1.5,2.5,3.7 / 1.1,2.2,3.3" * 2))) == ["0", "10", "20"]
    assert groups(table("5,1.5 / 5,2.5 / 6,3.5 / 6,4.5"), group="1", value="2") == CODED


def test_answers_on_one_scale_are_wide():
    text = "red,green,blue\n" + "1,2,5\n3,3,4\n5,1,1\n2,4,2\n1,5,3\n4,2,2\n" * 50
    assert [len(values) for values in groups(text).values()] == [300] * 3


BLOCKS = {("a", "p"): 1, ("b", "p"): 2, ("b", "q"): 4, ("a", "r"): 5, ("b", "r"): 7}


@pytest.mark.parametrize(
    "rows",
    [
        "w,g,Subject ID / 1,a,p / 2,b,p / NA,a,q / 4,b,q / 5,a,r / 7,b,r",
        "w,group,foo / 1,a,p / 2,b,p / NA,a,q / 4,b,q / 5,a,r / 7,b,r",
        "subject,a,b / p,1,2 / q,,4 / s,, / r,5,7",
        "foo,a,b / p,1,2 / q,,4 / r,5,7",
    ],
)
def test_blocks_are_detected_where_they_are_needed(rows):
    assert cells(table(rows), blocked=True) == BLOCKS
    assert read(table(rows), blocked=True).block_names == ("p", "q", "r")


def test_blocks_are_used_only_when_asked_for():
    text = table("value,group,block / 1,a,p / 2,b,p / 4,b,q / 5,a,r / 7,b,r")
    assert read(text).blocks is None
    assert "Left unused: 'block'" in notes(text)
    assert cells(text, block="block") == BLOCKS
    assert cells(table("a,foo,b / 1,p,2 / ,q,4 / 5,r,7"), block="foo") == BLOCKS
    assert "--block" in refusal(EXAMPLES / "cuckoo.csv", blocked=True)


def test_rows_of_a_wide_table_are_its_blocks():
    found = cells(EXAMPLES / "zwick.csv", blocked=True)
    assert (len(found), found["P", "1"], found["I", "10"]) == (40, 24, 56)


def test_notes_say_what_was_dropped_or_is_suspect():
    text = notes(table("g,w / a,1 / A,2 / ,3 / b,4 / b,5 / c,NA"))
    assert "1 missing value." in text
    assert "1 value with no group" in text
    assert "1 group with no values: 'c'" in text
    assert "'a', 'A' differ only in case" in text


@pytest.mark.parametrize(
    "name", ["airquality", "ConoverBIBD", "InsectSprays", "PlantGrowth", "RoundingTimes"]
)
def test_public_data_sets(name):
    expected = {}
    with dataset(name).open() as file:
        for row in csv.DictReader(file):
            if row["value"] not in ("", "NA"):
                expected.setdefault(row["group"], []).append(float(row["value"]))
    assert groups(dataset(name)) == expected
