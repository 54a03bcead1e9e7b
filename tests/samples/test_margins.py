"""Totals and means in the margins of a table, and groups that only look like them."""

import pytest

from tests.samples.inspecting import groups, notes, table

BODY = "1,4,5,6.5 / 2,5,7,9 / 3,1,2,6"
GROUPS = {"oak": [4, 5, 1], "ash": [5, 7, 2], "elm": [6.5, 9, 6]}


@pytest.mark.parametrize(
    "foot",
    [
        "Jumlah,10,14,21.5 / Rerata,3.33,4.67,7.17",
        "Totals,10,14,21.5",
        "Group mean,3.33,4.67,7.17",
        "x̄,3.3,4.7,7.2",
        "Mean ± SD,3.33 ± 2.1,4.67 ± 2.5,7.17 ± 1.6",
        "Avg. rank,1,2,3",
        "SEm,0.1,0.2,0.3 / LSD (0.05),1,2,3",
    ],
)
def test_rows_of_totals(foot):
    source = table(f"Subject,oak,ash,elm / {BODY} / {foot}")
    assert groups(source) == GROUPS
    assert "footer from row 5" in notes(source)


@pytest.mark.parametrize(
    ("names", "margins"),
    [
        ("Toplam", ["15.5", "21", "9"]),
        ("Row mean", ["5.17", "7", "3"]),
        ("Mean,Rank", ["5.2,2", "7,1", "3,3"]),
        ("Avg. rank", ["2", "1", "3"]),
    ],
)
def test_columns_of_totals(names, margins):
    rows = map(",".join, zip(BODY.split(" / "), margins, strict=True))
    assert groups("\n".join([f"Subject,oak,ash,elm,{names}", *rows])) == GROUPS


@pytest.mark.parametrize(
    "rows",
    [
        "Poor,Good,Average / 1.5,7,9 / 2,8,1 / 3,9,5",
        "Control,N,Mean,SD / 1.5,7,9,2 / 2,8,1,3 / 3,9,5,1",
        "low,mid,high / 1,2,3 / 2,4,6 / 3,6,9",
        "A,B,C,D / 1,2,3,6 / 2,3,4,9 / 3,4,5,12",
    ],
)
def test_groups_that_are_no_totals(rows):
    assert list(groups(table(rows))) == rows.split(" / ")[0].split(",")


def test_a_row_that_is_a_sum_by_chance():
    source = table("subject,A,B / Ann,1,2 / Bob,2,1 / Cy,1,1 / Di,4,4 / Ed,3,5")
    assert groups(source)["A"] == [1, 2, 1, 4, 3]


def test_a_column_that_numbers_a_few_rows():
    body = "1,15,12,19 / 2,12,13,14 / 3,13,14,15 / 4,11,12,13"
    for name in "Trial", "Nº", "S.No":
        assert list(groups(table(f"{name},oak,ash,elm / {body}"))) == ["oak", "ash", "elm"]
    assert "if it labels rows" in notes(table(f"Car,oak,ash,elm / {body}"))
