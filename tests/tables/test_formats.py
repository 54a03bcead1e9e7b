import csv
import io
import json
import math
import subprocess
import sys
from html.parser import HTMLParser

import openpyxl
import pytest
from markdown_it import MarkdownIt
from rich.cells import cell_len

import cvtables as cv
from cvtables.tables import FORMATS, Column, Panel, Table, fixed, probability
from tests.tables.reading import compiled_pages, needs_pdflatex

NAMES = (
    "=1+1", "@SUM(A1)", "-2+3", "#N/A", "<script>alert(1)</script>", "R&D 5% $x$ #1", "a|b",
    r"\input{x} a_b^c ~", "[link](x)", "*bold*", "`code`", "中文", "Šidák Weiß ę", '"quoted", too',
    "a very long name for a treatment that goes on and on and on until the line is full",
)  # fmt: skip


def named(names):
    rows = [[name, fixed(-1.5 * n, 2), probability(10.0**-n)] for n, name in enumerate(names)]
    columns = [Column("group", stub=True), Column("mean", (names[0],)), Column("p")]
    records = [{"group": name, "mean": -1.5 * n} for n, name in enumerate(names)]
    return Table(names[-1], [Panel(columns, rows, names[0])], names, records)


class Page(HTMLParser):
    """The tags of a document, and the attributes and text of its cells and paragraphs."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.blocks = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag in ("td", "th", "p"):
            self.blocks.append([dict(attributes), ""])

    def handle_data(self, data):
        if self.blocks:
            self.blocks[-1][1] += data

    def count(self, text):
        return [content.strip() for _, content in self.blocks].count(text)


def test_text_lines_up_points_and_wide_characters():
    lines = str(named(["中文", "abc", "e\u0301"] * 3)).splitlines()
    body = [line for line in lines if line.count(".") == 2]
    assert len(body) == 9
    assert len({cell_len(line[: line.index(".")]) for line in body}) == 1


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "xlsx"])
def test_no_control_character_reaches_the_terminal(format):
    text = named(["a\x1b[31m\x07\x9b\u202e\r\ud800"]).render(format)
    assert text.replace("\n", "").isprintable()


def test_html_keeps_names_as_text():
    page = Page(named(NAMES).render("html"))
    assert "script" not in page.tags
    assert all(page.count(name) >= 2 for name in NAMES)


def test_markdown_keeps_names_as_text():
    names = [*NAMES, "1. first", "- dash", "> quote", "---"]
    page = Page(MarkdownIt().enable("table").render(named(names).render("md")))
    assert not page.tags & {"script", "a", "em", "code", "li", "h1", "hr", "blockquote"}
    assert all(page.count(name) >= 2 for name in names)


def test_html_cells_name_their_records():
    table = cv.studentized_range.table(k=[2, 3], df=[1, 5])
    assert table.render("html").startswith("<!DOCTYPE html>")
    page = Page(table._repr_html_())
    assert "body" not in page.tags
    cells = {int(a["data-record"]): text.strip() for a, text in page.blocks if "data-record" in a}
    assert cells == {n: f"{record['value']:.3f}" for n, record in enumerate(table.records)}


def test_csv_holds_no_formula():
    table = named(["=1+1", " +x", "@a", "-2+3", "-1", "a,b"])
    groups = [row["group"] for row in csv.DictReader(io.StringIO(table.render("csv")))]
    assert groups == ["'=1+1", "' +x", "'@a", "'-2+3", "-1", "a,b"]


def test_csv_json_and_pandas_hold_full_precision():
    table = cv.studentized_range.table(k=4, df=[36, math.inf])
    values = [cv.studentized_range.critical(k=4, df=df).value for df in (36, math.inf)]
    from_csv = list(csv.DictReader(io.StringIO(table.render("csv"))))
    from_json = json.loads(table.render("json"))
    for records in (from_csv, from_json):
        assert [float(record["value"]) for record in records] == values
        assert records[1]["df"] == "inf"
    assert table.to_pandas()["value"].tolist() == values


def test_a_discrete_result_keeps_its_fields():
    table = cv.kruskal_c3.table(k=3, n=2)
    (record,) = json.loads(table.render("json"))
    assert record.items() >= cv.kruskal_c3.critical(sizes=(2, 2, 2)).to_dict().items()
    (row,) = csv.DictReader(io.StringIO(table.render("csv")))
    assert (row["value"], row["below_value"], row["draws"]) == ("inf", "8.0", "")


def test_a_workbook_holds_numbers_and_no_formula():
    workbook = openpyxl.load_workbook(io.BytesIO(named([*NAMES, "bell\x07"]).render("xlsx")))
    for sheet in workbook:
        cells = [cell for row in sheet.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}
        assert {cell.value for cell in cells} >= {*NAMES, "bell\\x07", -1.5}


@needs_pdflatex
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_latex_compiles_and_stays_on_the_page(tmp_path, size):
    tables = [
        named(NAMES),
        cv.studentized_range.table(0.001, k=range(2, 15), df=[*range(1, 80), math.inf]),
        cv.sidak.table(comparisons=[1, 2], df=5),
        cv.bws.table([0.1, 0.05, 0.01], k=3, n=[2, 4], digits=0),
        cv.paper("welsch-2"),
        cv.paper("zwick-3"),
    ]
    body = "".join(table.render("tex") for table in tables)
    start = rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
    assert compiled_pages(tmp_path, f"{start}\n{body}\\end{{document}}\n") > len(tables)


def test_latex_keeps_every_word_of_a_folded_name():
    tabulars = Table("", named(NAMES).panels).render("latex")
    assert all(word in tabulars for word in NAMES[-1].split())
    assert r"\input" not in tabulars


@pytest.mark.parametrize("format", FORMATS.values(), ids=FORMATS)
def test_the_ending_chooses_the_format(tmp_path, format):
    table, path = named(NAMES), tmp_path / f"table{format.endings[0].upper()}"
    table.save(path)
    assert list(tmp_path.iterdir()) == [path]
    if format.name == "xlsx":
        assert openpyxl.load_workbook(path).sheetnames == ["Table", "Records"]
    else:
        assert path.read_text(encoding="utf-8") == table.render(format.name)


@pytest.mark.parametrize(
    ("name", "format", "cause"),
    [
        ("table.pdf", None, "names no format"),
        ("table.txt", "pdf", "no format 'pdf'"),
        ("absent/table.txt", None, "cannot write"),
        (".", "text", "cannot write"),
    ],
)
def test_a_file_that_cannot_be_saved(tmp_path, name, format, cause):
    with pytest.raises(cv.InputError, match=cause):
        named(NAMES).save(tmp_path / name, format)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_saving_follows_a_link(tmp_path):
    (tmp_path / "link.csv").symlink_to("real.csv")
    named(["a"]).save(tmp_path / "link.csv")
    assert (tmp_path / "real.csv").read_text("utf-8") == "group,mean\na,-0.0\n"


def test_a_stored_table_imports_nothing_heavy():
    code = (
        "import sys, cvtables; str(cvtables.welsch.table(df=30)); "
        "print({'openpyxl', 'pandas', 'numba', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
