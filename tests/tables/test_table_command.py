import io
import json

import openpyxl
import pytest

import cvtables as cv
from tests.tables.reading import printed, refusal

WELSCH = ("table", "welsch", "--df", "30")


def test_it_prints_the_library_table(capsys):
    assert printed(capsys, *WELSCH, "--digits", "4") == f"{cv.welsch.table(df=30, digits=4)}\n"


def test_lists_ranges_and_repeated_options(capsys):
    arguments = ("table", "scheffe", "--k", "3", "--df", "5..7,inf", "--df", "24", "--json")
    assert [row["df"] for row in json.loads(printed(capsys, *arguments))] == [5, 6, 7, "inf", 24]


def test_a_named_format_outranks_the_ending(capsys, tmp_path):
    path = tmp_path / "table.csv"
    assert not printed(capsys, *WELSCH, "-o", str(path))
    assert path.read_text("utf-8").startswith("alpha,")
    printed(capsys, *WELSCH, "-o", str(path), "--format", "tex")
    assert r"\toprule" in path.read_text("utf-8")


def test_a_workbook_can_be_piped(capsysbinary):
    content = printed(capsysbinary, *WELSCH, "--format", "xlsx")
    assert openpyxl.load_workbook(io.BytesIO(content))["Records"].max_row == 1 + 45


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--format", "pdf"), "choose one of text, markdown"),
        (("-o", "table.doc"), "names no format"),
        (("-o", "absent/table.csv"), "its folder does not exist"),
        (("--json", "--format", "csv"), "contradicts"),
        (("--digits", "-1"), "digits must be"),
        (("--df", "1..1000000000"), "more than 10,000 values"),
        (("--alpha", "5"), "alpha must be"),
        (("--r", "3", "--i", "4"), "i must be at most r"),
    ],
)
def test_refusals(capsys, arguments, cause):
    assert cause in refusal(capsys, *WELSCH, *arguments)
