"""No error cell or hidden value becomes data, and no sound file is called damaged."""

import io

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyreadstat
import pytest

import cvtables as cv
from cvtables.samples.formats import separate_process
from tests.samples import writing
from tests.samples.inspecting import CASES, groups, notes, read, refusal, table

ROWS = [["ctl", "trt"], [1.5, 4.5], [2.5, 99], [3.5, 7.5]]
WITHOUT_99 = {"ctl": [1.5, 2.5, 3.5], "trt": [4.5, 7.5]}
COMMENT = "<office:annotation><text:p>#1 to check</text:p></office:annotation>"


def with_formula(value, shown, comment="", attributes=""):
    cell = (
        f'<table:table-cell table:formula="of:=1/0" office:value-type="float" '
        f'office:value="{value}" {attributes}>{comment}<text:p>{shown}</text:p></table:table-cell>'
    )
    return writing.ods([*ROWS[:2], [cell] if attributes else [2.5, cell], ROWS[3]])


def test_errors_of_an_ods_file_are_not_zeros():
    assert "'Err:502' in row 3 of 'trt' is not a number" in refusal(CASES / "error_code.ods")
    assert groups(CASES / "error_repeated.ods")["trt"] == [4.5, 7.5]
    repeated = with_formula(0, "#N/A", attributes='table:number-columns-repeated="2"')
    assert groups(repeated) == {"ctl": [1.5, 3.5], "trt": [4.5, 7.5]}


def test_a_comment_neither_hides_an_error_nor_makes_one():
    assert "'#DIV/0!'" in refusal(with_formula(0, "#DIV/0!", COMMENT.replace("#1", "one")))
    assert groups(with_formula(6, "6", COMMENT))["trt"] == [4.5, 6, 7.5]


@pytest.mark.parametrize("error", ["#DIV/0!", "#REF!", "#NAME?", "#WERT!", "Err:502"])
def test_an_error_is_not_a_name(error):
    long = table(f"group,value / a,1 / a,2 / {error},3 / {error},4 / b,5 / b,6")
    wide = table(f"a,b,{error} / 1,2,3 / 4,5,7")
    for source in (long, pd.read_csv(io.StringIO(long)), wide):
        assert f"'{error}' is an error of the spreadsheet" in refusal(source)
    with pytest.raises(cv.DataError, match="error of the spreadsheet"):
        cv.compare_means({"a": 1, error: 2}, se=1, df=9)


def test_a_group_that_is_not_available_is_missing():
    text = table("group,value / #1,1 / #1,2 / #N/A,3 / #N/A,4 / #2,5 / #2,6")
    assert list(groups(text)) == ["#1", "#2"]
    assert "Dropped 2 values with no group" in notes(text)


def merged_xlsx(rows, cells):
    tag = f'</sheetData><mergeCells count="1"><mergeCell ref="{cells}"/></mergeCells>'
    return writing.edited(writing.xlsx(rows), b"</sheetData>", tag.encode())


def test_what_a_merged_cell_covers_is_left_out():
    xls = writing.xls(ROWS, lambda sheet: sheet.merged_ranges.append((2, 2, 0, 1)))
    for source in (CASES / "merged.ods", merged_xlsx(ROWS, "A3:B3"), xls):
        assert groups(source) == WITHOUT_99
        assert "hidden under the merged cells at 'A3'" in notes(source)


def test_a_merged_label_keeps_the_repeats_that_it_covers():
    rows = [["group", "value"], ["a", 1], ["a", 2], ["b", 3], ["b", 4]]
    assert groups(merged_xlsx(rows, "A2:A3")) == {"a": [1, 2], "b": [3, 4]}
    assert not notes(merged_xlsx(rows, "A2:A3"))


def test_single_precision_is_read_as_it_was_written(tmp_path):
    frame = pd.DataFrame({"dose": [0.1, 0.1, 0.3, 0.3], "value": [1.1, 1.2, 1.2, 1.4]})
    single = frame.astype(np.float32)
    single.to_stata(tmp_path / "doses.dta", write_index=False)
    for source in (
        single,
        single.astype("Float32"),
        single.groupby("dose"),
        pl.DataFrame({name: column.to_numpy() for name, column in single.items()}),
        tmp_path / "doses.dta",
        {
            np.float32(0.1): single.value.to_numpy()[:2],
            np.float32(0.3): list(single.value.values[2:]),
        },
        frame.assign(dose=single.dose.astype(float)),
    ):
        assert groups(source) == {"0.1": [1.1, 1.2], "0.3": [1.2, 1.4]}


def test_a_formula_of_text_without_a_result_is_refused():
    def with_cell(value):
        cell = b'<c r="B3" t="str"><f>A3</f>' + value + b"</c>"
        return writing.edited(writing.xlsx(ROWS), b'<c r="B3" t="n"><v>99</v></c>', cell)

    assert "is a formula without a result" in refusal(with_cell(b""))
    assert groups(with_cell(b"<v></v>")) == WITHOUT_99


@pytest.mark.parametrize(("folder", "name"), [("xl/", "book.xml"), ("book/", "workbook.xml")])
def test_the_main_part_of_a_workbook_may_have_any_name(folder, name):
    def renamed(text):
        return text.replace(b"workbook.xml", name.encode()).replace(b"xl/", folder.encode())

    parts = writing.parts_of(writing.xlsx(ROWS))
    content = writing.archive({renamed(n.encode()).decode(): renamed(x) for n, x in parts.items()})
    assert openpyxl.load_workbook(io.BytesIO(content)).active["B3"].value == 99
    assert groups(content)["trt"] == [4.5, 99, 7.5]


def test_a_polars_key_that_is_not_a_number_is_missing():
    columns = {"dose": [1.0, 1.0, np.nan, 2.0, 2.0], "value": [1, 2, 3, 4, 5]}
    found = groups(pl.DataFrame(columns).group_by("dose"))
    assert found == groups(pd.DataFrame(columns).groupby("dose")) == {"1": [1, 2], "2": [4, 5]}


def large_zsav(folder, rows):
    columns = {f"item{n}": np.arange(rows) % (n + 2) * 1.0 for n in range(16)}
    pyreadstat.write_sav(pd.DataFrame(columns), str(folder / "large.zsav"), compress=True)
    return folder / "large.zsav"


@pytest.mark.slow
def test_a_file_that_packs_very_small_is_read(tmp_path):
    assert len(read(large_zsav(tmp_path, 450_000), value="item9", group="item0").values) == 450_000


def test_a_limit_of_time_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(separate_process, "_SECONDS_TO_START", 0.0)
    monkeypatch.setattr(separate_process, "_SECONDS_PER_BYTE", 0.0)
    assert "the limit of 0 seconds" in refusal(large_zsav(tmp_path, 20_000))
