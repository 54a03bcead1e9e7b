"""A table goes into a manuscript as it is."""

import io
import math
import re
import time
import zipfile

import openpyxl
import pytest

import cvtables as cv
from cvtables.papers import PAPERS
from cvtables.tables import Column, Notation, Panel, Table, fixed
from cvtables.tables.renderers.latex_text import escaped
from tests.tables.reading import compiled_pages, needs_pdflatex, printed, refusal

SMALL = ("table", "tukey", "--k", "2,3", "--df", "10")


@pytest.fixture(scope="module")
def table():
    return cv.tukey.table(k=[2, 3], df=10)


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html"])
def test_a_caption_replaces_the_title_and_notes_can_go(table, format):
    assert "Reject when" in table.render(format)
    text = table.render(format, caption="Our constants", notes=False)
    assert "Our constants" in text
    assert "3.877" in text
    assert "studentized" not in text
    assert "Reject when" not in text


def test_a_workbook_takes_a_caption_too(table):
    content = table.render("xlsx", caption="=Ours", notes=False)
    sheet = openpyxl.load_workbook(io.BytesIO(content))["Table"]
    assert (sheet["A1"].value, sheet["A1"].data_type) == ("=Ours", "s")
    assert [cell.value for cell in sheet[6]] == [10, 3.151, 3.877]
    assert sheet.max_row <= 7
    assert [str(cells) for cells in sheet.merged_cells] == ["B4:C4"]


def test_a_caption_stays_text(table):
    caption = r"5% of R&D <b> \x"
    assert r"\caption{5\% of R\&D $<$b$>$ \textbackslash{}x}" in table.render(
        "tex", caption=caption
    )
    assert "5% of R&amp;D &lt;b&gt;" in table.render("html", caption=caption)


def test_a_label_names_the_first_float_only():
    table = cv.tukey.table(k=3, df=range(1, 100))
    latex = table.render("latex", label="tab:q")
    assert latex.count(r"\label{tab:q}") == latex.count(r"\caption") == 1
    assert latex.count("(continued)") == latex.count(r"\begin{table}") - 1 > 0
    assert ' id="tab:q"' in table.render("html", label="tab:q")
    assert table.render("md", label="tab:q").startswith('<a id="tab:q"></a>')


@pytest.mark.parametrize(
    "options", [{"label": "a}b"}, {"label": ""}, {"label": 3}, {"caption": 3}, {"notes": "no"}]
)
def test_bad_options_are_refused(table, options):
    with pytest.raises(cv.InputError, match=next(iter(options))):
        table.render("latex", **options)


def test_latex_is_a_fragment_and_html_a_page_unless_asked(table):
    assert r"\documentclass" not in table.render("latex")
    assert table.render("latex", standalone=True).startswith(r"\documentclass")
    assert table.render("html") == table.render("html", standalone=True)
    assert "<body>" not in table.render("html", standalone=False)


@needs_pdflatex
def test_a_standalone_table_compiles(tmp_path):
    table = cv.paper("rublik-2")
    assert compiled_pages(tmp_path, table.render("latex", standalone=True, label="tab:c3")) == 1


@pytest.mark.parametrize(
    "command", [SMALL, ("paper", "zwick-3"), ("simulate", "--sizes", "3,3", "--trials", "10")]
)
def test_each_command_takes_the_options(capsys, command):
    options = ("--caption", "Ours", "--label", "tab:x", "--no-notes", "--standalone")
    latex = printed(capsys, *command, "--format", "latex", *options)
    assert latex.startswith(r"\documentclass")
    assert r"\caption{Ours}\label{tab:x}" in latex
    assert r"\raggedright" not in latex
    assert r"\raggedright" in printed(capsys, *command, "--format", "latex")


def test_a_bad_label_is_refused_in_the_words_of_the_command_line(capsys):
    assert "--label tab:tukey" in refusal(capsys, *SMALL, "--label", "two words")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (Notation("about 4e-12."), r"about 4${\times}10^{-12}$."),
        (Notation("α = 1e-05"), r"$\alpha$ = 1${\times}10^{-5}$"),
        (Notation("by √2 for t"), r"by $\sqrt{\mbox{2}}$ for $t$"),
        (Notation("√(N(N + 1)/12)"), r"$\sqrt{\mbox{$N$($N$ + 1)/12}}$"),
        (Notation("1/n₁"), "1/$n_{1}$"),
        (Notation("a − b is a gap"), "$a$ $-$ $b$ is a gap"),
        (Notation("2^(k + 1)"), r"2\textsuperscript{$k$ + 1}"),
        ("the column 'dose' of Welch's", "the column {`}dose' of Welch's"),
        ('a "fair" coin', "a {``}fair'' coin"),
        ("the '90s", "the '90s"),
        ("strain 4e-12", "strain 4e-12"),
    ],
)
def test_mathematics_and_quotes_are_typeset(text, latex):
    assert escaped(text) == latex


def test_html_and_markdown_raise_their_powers():
    table = Table("", [], [Notation("within 4e-12 of √2")])
    assert '4×10<sup>−12</sup> of √<span class="cv-root">2</span>' in table.render("html")
    assert "4×10⁻¹²" in table.render("markdown")


@pytest.mark.parametrize("name", [name for name, paper in PAPERS.items() if not paper.simulated])
def test_a_published_table_reads_as_part_of_a_manuscript(name):
    table = cv.paper(name)
    assert "Table" not in table.title
    assert not re.search(r"cvtables|\byour?\b|\\surd|\de-\d|CSV", table.render("latex"))


@pytest.mark.parametrize("rows", range(25, 100, 3))
def test_no_page_holds_only_notes(rows):
    panel = Panel(
        [Column("df", stub=True), Column("q")], [[str(n), fixed(n, 2)] for n in range(rows)]
    )
    floats = Table("T", [panel], ["A long note. " * 30] * 3).render("latex").split(r"\clearpage")
    assert all(r"\toprule" in page for page in floats)
    assert floats[-1].count(r"\raggedright") == 3
    assert re.findall(r"^(\d+) &", "".join(floats), re.M) == list(map(str, range(rows)))


def test_a_workbook_does_not_depend_on_the_clock(table, monkeypatch):
    first = table.render("xlsx")
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert table.render("xlsx") == first
    archive = zipfile.ZipFile(io.BytesIO(first))
    assert {member.date_time[0] for member in archive.infolist()} == {1980}
    assert set(re.findall(rb">(\d{4})-", archive.read("docProps/core.xml"))) == {b"1980"}


def test_a_table_of_infinite_and_missing_values_is_valid_json():
    records = [{"x": math.inf}, {"x": math.nan}]
    assert Table("", [], records=records).render("json") == '[\n  {"x": "inf"},\n  {"x": null}\n]\n'
