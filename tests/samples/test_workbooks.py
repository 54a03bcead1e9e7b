import datetime
import sys

import pytest
import xlwt

from cvtables.errors import MissingExtraError
from tests.samples.inspecting import CASES, groups, notes, read, refusal, workbook
from tests.samples.writing import archive, edited, labelled, ods, ods_row, xls

ROWS = [["value", "group"], [1.234, 5], [2, 5.0], ["3.5", "6"], [4.5, 6]]
CLEAN = {"5": [1.234, 2], "6": [3.5, 4.5]}


def test_numbers_and_numbers_stored_as_text():
    assert groups(workbook(data=ROWS)) == CLEAN


def test_a_table_away_from_the_corner_with_a_title_and_a_total():
    rows = [["Trial"], [], *([None, *row] for row in ROWS), [None, "=SUM(B4:B7)", "Total"]]
    assert groups(workbook(data=rows)) == CLEAN


def test_a_wrongly_declared_extent_loses_no_rows():
    assert groups(edited(workbook(data=ROWS), b'ref="A1:B5"', b'ref="A1:B2"')) == CLEAN


def test_sheets():
    assert "'data'" in notes(workbook(cover=[["Trial", 2024]], data=ROWS))
    content = workbook(one=[["a", "b"], [1, 2]], two=ROWS)
    assert "--sheet" in refusal(content)
    assert groups(content, sheet="Two") == groups(content, sheet=2) == CLEAN
    assert "there are 'one', 'two'" in refusal(content, sheet="three")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (True, "'True' in row 6"),
        (datetime.date(2024, 1, 5), "'2024-01-05' in row 6"),
        ("#DIV/0!", "'#DIV/0!' in row 6"),
        ("=1+1", "row 6 of 'value' is a formula without a result"),
    ],
)
def test_cells_that_are_not_numbers(cell, cause):
    assert cause in refusal(workbook(data=[*ROWS, [cell, 6]]))


def test_formulas_give_their_stored_results():
    content = workbook(data=[*ROWS, ["=1+1", 6], ["#N/A", 6]])
    assert groups(edited(content, b"</f><v />", b"</f><v>2</v>"))["6"] == [3.5, 4.5, 2]
    assert groups(edited(content, b'<c r="A6">', b'<c r="A6" t="str">')) == CLEAN
    assert "formulas without results" in refusal(workbook(data=[*ROWS, [1, "=B2"]]))


def test_damaged_workbooks():
    content = workbook(data=ROWS)
    entity = b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'
    assert "damaged" in refusal(content[: len(content) // 2])
    assert "damaged" in refusal(edited(content, b"</sheetData>", b""))
    assert "damaged" in refusal(edited(content, b"<worksheet", entity))


def test_a_stored_zero_is_trusted_only_in_a_workbook_that_was_calculated():
    content = edited(workbook(data=[*ROWS, ["=1-1", 6]]), b"</f><v />", b"</f><v>0</v>")
    assert "recalculate" in refusal(content)
    calculated = edited(content, b'fullCalcOnLoad="1"', b"", part="xl/workbook.xml")
    assert groups(calculated)["6"] == [3.5, 4.5, 0]
    assert "A6" in notes(calculated)


def test_cells_without_addresses():
    content = edited(workbook(data=[*ROWS, ["#DIV/0!", 6]]), b' r="', b' unknown="')
    assert "'#DIV/0!' in row 6 of 'value'" in refusal(content)


def test_rows_keep_their_numbers_far_from_the_corner():
    rows = [[], [], *([None, None, *row] for row in [*ROWS, ["x", 6]])]
    for content in workbook(data=rows), ods(rows), xls(rows):
        assert "'x' in row 8" in refusal(content)


def test_ods_and_xls():
    assert groups(ods(ROWS)) == groups(xls(ROWS)) == CLEAN
    blank = ods_row(['<table:table-cell table:number-columns-repeated="16384"/>'])
    padding = blank.replace(
        "<table:table-row ", '<table:table-row table:number-rows-repeated="999999"'
    )
    twice = ods_row([7, 6], 'table:number-rows-repeated="2"')
    assert groups(ods([*ROWS, twice, padding]))["6"] == [3.5, 4.5, 7, 7]


def test_errors_and_formulas_in_ods_and_xls():
    error = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        'office:string-value=""><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    assert "'#DIV/0!' in row 6" in refusal(ods([*ROWS, [error, 6]]))
    uncalculated = '<table:table-cell table:formula="of:=1+1"/>'
    assert "formula without a result" in refusal(ods([*ROWS, [uncalculated, 6]]))
    content = xls([*ROWS, [None, 6]], lambda sheet: sheet.row(5).set_cell_error(0, "#DIV/0!"))
    assert "'#DIV/0!' in row 6" in refusal(content)
    assert "never calculated" in notes(xls([*ROWS, [xlwt.Formula("1+1"), 6]]))
    assert "'True' in row 6" in refusal(xls([*ROWS, [True, 6]]))


def test_hidden_rows_and_columns_are_named():
    def hide(sheet):
        sheet.row(2).hidden = sheet.col(1).hidden = True

    columns = '<table:table-column/><table:table-column table:visibility="collapse"/>'
    hidden = ods_row(ROWS[2], 'table:visibility="filter"')
    for content in xls(ROWS, hide), ods([columns, *ROWS[:2], hidden, *ROWS[3:]]):
        assert groups(content) == CLEAN
        assert "hidden row 3 " in notes(content)
        assert "hidden column B ('group')" in notes(content)


@pytest.mark.parametrize("suffix", ["sav", "dta"])
def test_value_labels_name_the_groups_and_leave_the_values(tmp_path, suffix):
    columns = {"tint": [2, 2, 1, 1, 4], "liking": [1, 2, 2, 3, 3]}
    labels = {"tint": {1: "red", 2: "blue", 3: "green"}, "liking": {1: "bad", 3: "good"}}
    path = labelled(tmp_path, suffix, columns, labels)
    found = read(path, group="tint")
    assert (found.names, found.levels) == (("blue", "red", "4"), ("red", "blue", "green", "4"))
    assert found.values.tolist() == columns["liking"]


def test_labelled_codes_are_groups_and_declared_missing_values_are_dropped(tmp_path):
    columns = {"tint": [1, 2, 2, 1, 2], "time": [1.5, 2.5, 99, 3.5, 4.5]}
    labels, missing = {"tint": {1: "red", 2: "blue"}}, {"time": [99]}
    path = labelled(tmp_path, "sav", columns, labels, missing_ranges=missing)
    assert groups(path) == {"red": [1.5, 3.5], "blue": [2.5, 4.5]}


def test_spss_needs_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(MissingExtraError, match="statfiles"):
        read(CASES / "eye.sav")


def test_workbooks_are_read_where_python_cannot_start_itself(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    assert groups(workbook(data=ROWS)) == CLEAN


def test_no_library_prints_or_warns(capfd, recwarn):
    read(CASES / "strict.xlsx")
    assert "damaged" in refusal((CASES / "eye.xls").read_bytes()[:3000])
    assert capfd.readouterr() == ("", "")
    assert not recwarn


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (archive({"word/document.xml": ""}), "a Word document"),
        (archive({"xl/workbook.bin": ""}), "xlsb"),
        (archive({"data.csv": "a,b"}), "a zip archive"),
        (archive({"mimetype": "application/vnd.oasis.opendocument.text"}), "OpenDocument text"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le"), "a password"),
        (b"<!DOCTYPE html>\n<table><tr><td>1", "HTML"),
        (b'<?xml version="1.0"?>\n<GraphPadPrismFile>', "Prism"),
        (b'[{"group": "a", "value": 1}]', "JSON"),
        (b"\0" * 12 + b"\xc2\xea\x81\x60", "SAS"),
        (b"RDX3\nX\n", "an R data file"),
        (b"SQLite format 3\0", "SQLite"),
        (bytes(range(256)), "neither text"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_files_are_named_for_what_they_are(content, kind):
    assert kind in refusal(content)
