import io
import re
import shutil
import subprocess

import openpyxl
import pytest

import cvtables as cv
from cvtables.tables import book
from tests.tables.reading import compiled_pages, needs_pdflatex, printed, refusal

FAMILIES = ["tukey", "welsch", "kruskal-h"]


@pytest.fixture(scope="module")
def small():
    return book(FAMILIES)


def test_it_holds_the_usual_tables_at_two_levels(small):
    assert list(small.tables) == ["studentized-range", "welsch", "kruskal-h"]
    assert small.tables["welsch"].records == cv.welsch.table([0.05, 0.01]).records
    assert "Harter, H. L." in small.tables["studentized-range"].notes[-1]


def test_levels_and_sides():
    (table,) = book("student-t", alpha=0.1).tables.values()
    assert {(record["alpha"], record["sides"]) for record in table.records} == {(0.1, 1), (0.1, 2)}


@needs_pdflatex
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_one_run_of_pdflatex_gives_the_right_contents(small, tmp_path):
    compiled_pages(tmp_path, small.render("latex"))
    command = ["pdftotext", "-layout", "document.pdf", "-"]
    text = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")
    contents, *pages = text.split("\f")[:-1]
    entries = re.findall(r"^ *(\d)\. +(\w+).* (\d+)$", contents, re.M)
    assert len(entries) == len(FAMILIES)
    for number, word, page in entries:
        title = pages[int(page) - 2].strip().splitlines()[0]
        assert title.startswith(f"{number}. {word}")
        assert "continued" not in title
    assert all(len(re.findall(r"\d\.\d\d", page)) > 20 for page in pages)


@needs_pdflatex
@pytest.mark.slow
def test_the_whole_book_compiles(tmp_path):
    latex = book().render("latex")
    assert compiled_pages(tmp_path, latex) == latex.count(r"\clearpage")
    assert not re.search(r"\\surd|U\+[0-9A-F]{4}|\de-\d|textasciicircum", latex)


def test_each_link_of_the_html_leads_to_a_table(small):
    html = small.render("html", caption="Ours")
    assert "<h1>Ours</h1>" in html
    assert (
        re.findall('href="#(.*?)"', html) == re.findall(' id="(.*?)"', html) == list(small.tables)
    )


def test_the_workbook_has_a_sheet_for_each_family(small):
    workbook = openpyxl.load_workbook(io.BytesIO(book(["tukey", "duncan"]).render("xlsx")))
    assert workbook.sheetnames == ["Contents", "1 studentized-range", "2 duncan"]
    assert workbook["Contents"]["A5"].hyperlink.location == "'2 duncan'!A1"
    assert (10, 3.151, 3.877) in [row[:3] for row in workbook["1 studentized-range"].values]


def test_the_command(capsys, tmp_path):
    assert not printed(capsys, "book", "tukey", "-o", str(tmp_path / "book.html"), "--no-notes")
    assert (tmp_path / "book.html").read_text("utf-8") == book("tukey").render("html", notes=False)
    assert "Contents" in printed(capsys, "book", "duncan", "--alpha", "0.1")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("tukei",), "did you mean tukey"),
        (("-o", "book.csv"), "a book is latex, html, xlsx"),
        (("--no-standalone",), "whole document"),
        (("--alpha", "5"), "alpha must be"),
    ],
)
def test_refusals_come_before_the_work(capsys, arguments, cause):
    assert cause in refusal(capsys, "book", *arguments)
