"""Tables with one row a group, and those that could be read either way."""

import pytest

from tests.samples.inspecting import CASES, advice, cells, groups, notes, read, refusal, table

VALUES = [[4.1, 2.2, 3.3], [1.1, 6.2, 5.3], [7.1, 1.2, 9.3]]
COLUMNS = [list(column) for column in zip(*VALUES, strict=True)]


def text(header, labels):
    rows = (
        ",".join(map(str, [name, *row]))
        for name, row in zip(labels.split(","), VALUES, strict=True)
    )
    return "\n".join([header, *rows])


def by_rows(labels):
    return dict(zip(labels.split(","), VALUES, strict=True))


def by_columns(header):
    return dict(zip(header.split(",")[1:], COLUMNS, strict=True))


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        (",Rep1,Rep2,Rep3", "a,b,c"),
        (",R1,R2,R3", "a,b,c"),
        (",Rep one,Rep two,Rep three", "a,b,c"),
        ("foo,Block I,Block II,Block III", "a,b,c"),
        ("Sample,rep_1,rep_2,rep_3", "a,b,c"),
        ("Temp,Replicate A,Replicate B,Replicate C", "10,20,40"),
        ("Treatment,RI,RII,RIII", "1,2,3"),
        ("Behandlung,Wdh. 1,Wdh. 2,Wdh. 3", "a,b,c"),
        ("foo,Répétition 1,Répétition 2,Répétition 3", "a,b,c"),
        ("处理,重复1,重复2,重复3", "a,b,c"),
        ("Variety,I,II,III", "a,b,c"),
        ("Diet,Day 1,Day 2,Day 3", "a,b,c"),
        ("model,fold0,fold1,fold2", "knn,svm,tree"),
        (",1st trial,2nd trial,3rd trial", "Control,low,high"),
        (",1,2,3", "Group A,Group B,Group C"),
        (",1st,2nd,3rd", "knn,svm,tree"),
        ("Treatment,Yield,,", "a,b,c"),
    ],
)
def test_rows_are_groups_where_the_names_say_so(header, labels):
    assert groups(text(header, labels)) == by_rows(labels)


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("subject,Day 1,Day 2,Day 3", "a,b,c"),
        ("subject,Block 1,Block 2,Block 3", "a,b,c"),
        (",Trial 1,Trial 2,Trial 3", "1,2,3"),
        (",Control,low,high", "Rep1,Rep2,Rep3"),
        ("Rep,T1,T2,T3", "I,II,III"),
        ("Versuch,Gruppe 1,Gruppe 2,Gruppe 3", "1,2,3"),
        ("fold,knn,svm,tree", "0,1,2"),
        ("name,Diet A,Diet B,Diet C", "Ann,Bob,Cy"),
        (",5%,10%,20%", "10%,20%,30%"),
        (",oak,ash,elm", "Upper,Lower,Range"),
        (",Day 1,Day 2,Day 3", "Ann,Bob,Cy"),
        ("dataset,knn,svm,tree", "iris,wine,glass"),
        ("dataset,foo,bar,baz", "iris,wine,glass"),
    ],
)
def test_columns_are_groups_where_the_names_say_so(header, labels):
    assert groups(text(header, labels)) == by_columns(header)


@pytest.mark.parametrize("blocked", [False, True])
@pytest.mark.parametrize(
    ("header", "labels"),
    [
        (",Trial 1,Trial 2,Trial 3", "a,b,c"),
        (",1,2,3", "T1,T2,T3"),
        ("Site,Rep1,Rep2,Rep3", "a,b,c"),
        (",Rep1,Rep2,Rep3", "1,2,3"),
        ("Temp,Run 1,Run 2,Run 3", "30,10,20"),
        ("pH,Trial 1,Trial 2,Trial 3", "5.5,6.5,7.5"),
        ("model,iris,wine,glass", "knn,svm,tree"),
        (",iris,wine,glass", "kNN,Random forest,foo"),
        (",R1,R2,R3", "S1,S2,S3"),
        ("dose,oak,ash,elm", "0,10,50"),
        (",oak,ash,elm", "placebo,low,high"),
        ("Variety,Dose 1,Dose 2,Dose 3", "a,b,c"),
    ],
)
def test_the_advice_on_a_doubtful_table_gives_each_reading(header, labels, blocked):
    source = text(header, labels)
    readings = [groups(source, **options) for options in advice(source, blocked=blocked)]
    assert readings == [by_rows(labels), by_columns(header)]


def test_the_advice_on_a_column_that_may_label_the_rows():
    source = text("temp,A,B,C", "10,20,40")
    without, including = (groups(source, **options) for options in advice(source))
    assert without == by_columns("temp,A,B,C")
    assert including == {"temp": [10, 20, 40], **without}


def test_the_advice_on_two_columns_of_labels():
    source = table("Variety,Dose,Rep1,Rep2 / a,1,1.5,2 / a,2,3,4 / b,1,5,6 / b,2,7,9")
    assert groups(source, **advice(source)[0])["b:1"] == [5, 6]
    assert groups(source, group="Variety,Dose")["b:1"] == [5, 6]
    assert groups(source, layout="rows", group="Variety") == {
        "a": [1.5, 3, 2, 4],
        "b": [5, 7, 6, 9],
    }


def test_a_wide_reading_without_evidence_names_the_other():
    source = text(",oak,ash,elm", "clay,loam,sand")
    assert "--layout rows" in notes(source)
    assert groups(source, layout="rows") == by_rows("clay,loam,sand")


def test_twice_as_many_columns_as_rows_could_be_read_either_way():
    source = table(",iris,wine,zoo,car / foo,1.5,2,3,4 / bar,2,3,5,7.5")
    rows, wide = (list(groups(source, **options)) for options in advice(source))
    assert (rows, wide) == (["foo", "bar"], ["iris", "wine", "zoo", "car"])


def test_the_advice_on_labelled_rows_without_a_header():
    source = table("a,1,2,3 / b,4,5,6.5")
    assert groups(source, **advice(source)[0]) == {"a": [1, 2, 3], "b": [4, 5, 6.5]}


@pytest.mark.parametrize("blank", range(7))
def test_a_blank_heading_does_not_make_the_first_row_the_header(blank):
    lines = (CASES / "rows_n.csv").read_text("utf-8").splitlines()
    names = lines[0].split(",")
    names[blank] = ""
    source = "\n".join([",".join(names), *lines[1:]])
    assert groups(source, layout="rows") == groups(CASES / "rows_n.csv")


def test_totals_are_left_out():
    source = table("Diet,R1,R2,Total,Mean,SD / a,1,3,4,2,1.4 / b,5,9,14,7,2.8 / Total,6,12,18,,")
    assert groups(source) == {"a": [1, 3], "b": [5, 9]}
    source = table("Soil,Rep1,Rep2,Σ,Mean yield / a,1,3,4,2 / b,5,9,14,7 / Block mean,3,6,,")
    assert groups(source) == {"a": [1, 3], "b": [5, 9]}
    for footer in "N,2,2 / M,2,7 / SD,1.4,2.8", "Media,2,7 / SEM,1,2":
        assert groups(table(f",a,b / 1,1,5 / 2,3,9 / {footer}")) == {"a": [1, 3], "b": [5, 9]}
    assert list(groups(table("P,K,N,Total / 1,2,3.5,6.5 / 4,7,1.5,12.5"))) == ["P", "K", "N"]


def test_columns_are_the_blocks():
    found = cells(text(",Rep1,Rep2,Rep3", "a,b,c"), blocked=True)
    assert (len(found), found["b", "Rep3"]) == (9, 5.3)


def test_short_rows_have_no_missing_values():
    assert "missing" not in notes(table(",R1,R2,R3 / a,1,2 / b,4,5,6"))
    assert "1 missing value" in notes(table(",R1,R2,R3 / a,1,,3 / b,4,5,6"))


def test_rows_without_a_header_or_names():
    assert groups(table("a,3.5,1.5 / b,2.5,4.5"), layout="rows") == {
        "a": [3.5, 1.5],
        "b": [2.5, 4.5],
    }
    assert groups(table("3.5,1.5 / 2.5,4.5"), layout="rows") == {"1": [3.5, 1.5], "2": [2.5, 4.5]}
    source = table("10,3.5,1.5 / 20,2.5,4.5")
    named, numbered = (groups(source, **each) for each in advice(source, layout="rows"))
    assert (named["20"], numbered["2"]) == ([2.5, 4.5], [20, 2.5, 4.5])


def test_replicates_of_several_groups_are_refused():
    assert "several groups" in refusal(table("A_rep1,A_rep2,B_rep1,B_rep2 / 1,2,3,4 / 5,6,7,9"))


def test_columns_choose_the_replicates():
    found = read(text("Diet,a,b,c", "x,y,z"), layout="rows", columns=["c", "a"])
    assert (found.names, found.values.tolist()) == (("x", "y", "z"), COLUMNS[2] + COLUMNS[0])
