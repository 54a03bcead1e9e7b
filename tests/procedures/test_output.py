"""The command, the printed forms and the exports."""

import csv
import dataclasses
import io
import json
import sys
import typing

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.cli import run
from cvtables.reports.findings import ErrorRate
from cvtables.reports.table import pvalue_cell
from tests.procedures.cases import EXAMPLES, ZWICK
from tests.tables.reading import compiled_pages, needs_pdflatex

AWKWARD = {r"$\frac$": [1, 2, 3], "<b>&_": [5, 6, 8], "=1+1": [2, 4, 4]}


def printed(capsys, *arguments):
    assert run(["compare", *map(str, arguments)]) == 0
    return capsys.readouterr().out


def test_json_is_the_contract(capsys):
    result = json.loads(printed(capsys, ZWICK, "--procedure", "dunnett", "--sides", "1", "--json"))
    assert result == cv.compare(ZWICK, "dunnett", sides=1).to_dict()
    assert list(result)[:6] == ["procedure", "alpha", "omnibus", "groups", "pairs", "notes"]
    assert {"name", "statistic", "pvalue"} <= result["omnibus"].keys()
    assert {"name", "n", "letters", "mean"} <= result["groups"][0].keys()
    fields = [
        "a",
        "b",
        "difference",
        "statistic",
        "critical",
        "pvalue",
        "low",
        "high",
        "significant",
        *("pvalue_method", "pvalue_error", "pvalue_draws", "effect_size"),
        *("ratio", "ratio_low", "ratio_high"),
    ]
    assert list(result["pairs"][0]) == fields
    assert result["pairs"][0]["high"] == "inf"


def test_the_unit_is_a_flag(capsys):
    path = ZWICK.with_name("split_plot.csv")
    flags = ["--group", "main", "--block", "block", "--unit", "block", "--unit", "main"]
    assert "F(2, 4)" in printed(capsys, path, *flags)


def test_standard_input(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(ZWICK.read_bytes())))
    assert printed(capsys, "-") == f"{cv.compare(ZWICK)}\n"


def test_means_inline_and_from_a_file(capsys):
    common = "--se", 1, "--df", 30, "-p", "welsch", "--format", "csv"
    means = "m1=8.29,m2=8.96,m3=12.57,m4=15.41,m5=16.50,m6=18.92"
    from_file = printed(capsys, EXAMPLES / "welsch.csv", *common)
    assert printed(capsys, "--means", means, *common) == from_file
    assert printed(capsys, "--means", "8.29,8.96", *common).splitlines()[1].startswith("1,2,-0.67")


def test_repeated_options_and_files(capsys, tmp_path):
    options = "--pairs", "P-G", "--pairs", "I-C", "--contrast", "1,-1,1,-1"
    files = "-o", tmp_path / "result.json", "--plot", tmp_path / "plot.png"
    assert printed(capsys, ZWICK, "-p", "sidak", *options, *files) == ""
    pairs = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))["pairs"]
    assert [pair["a"] for pair in pairs] == ["P", "I", "P + I"]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "either a FILE"),
        ((ZWICK, "--closure"), "takes no option 'closure'"),
        ((ZWICK, "--plot", "x.bmp"), "svg, png, pdf"),
        (("--means", "1,2"), "se is missing"),
        (("--means", "1,x", "--se", 1, "--df", 3), "'x'"),
        (("--means", "1,2", "--se", 1, "--df", 3, "--sheet", 1), "--sheet does not apply"),
    ],
)
def test_bad_input_is_one_line(capsys, arguments, cause):
    assert run(["compare", *map(str, arguments)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_names_stay_text():
    result = cv.compare(AWKWARD)
    assert "&lt;b&gt;&amp;_" in result._repr_html_()
    assert r"$\frac$" not in result.table().render("latex")
    assert list(result.to_pandas()["a"]) == [r"$\frac$", r"$\frac$", "<b>&_"]
    assert b"<svg" in result.image("svg")


def test_small_units_keep_their_digits():
    assert "-4.333e-12" in str(cv.compare({k: [x * 1e-12 for x in v] for k, v in AWKWARD.items()}))


def test_rows_as_blocks(capsys):
    result = json.loads(printed(capsys, ZWICK, "--blocked", "-p", "lsd", "--json"))
    assert result["pairs"][0]["critical"] == pytest.approx(2.0518, abs=1e-4)  # t on 27 df


@pytest.fixture(scope="module")
def tukey():
    return cv.compare(ZWICK)


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html"])
def test_every_printed_form_says_what_was_read_and_done(tukey, format):
    text = tukey.render(format)
    assert text.index("Read 40 values") < text.index("overall test")
    for words in ("(3, 36)", "controls the familywise", "standard error", "-values: integration"):
        assert words in text
    assert "1.52" in text  # Cohen's d of P and G: 15 over the root of 96.83
    assert "Read 40" not in tukey.render(format, notes=False)


def test_each_error_rate_has_its_own_words(tukey):
    rates = typing.get_args(ErrorRate)
    subtitles = {dataclasses.replace(tukey, controls=rate).table().subtitle for rate in rates}
    assert len(subtitles) == len(rates)


def test_the_false_discovery_rate_is_named():
    text = cv.compare(ZWICK, "dunn", adjust="bh").render(notes=False)
    assert "controls the false discovery rate" in text
    assert "familywise" not in text


def test_save_and_render_are_the_commands_output(capsys, tmp_path, tukey):
    for ending in ("json", "csv", "tex"):
        tukey.save(tmp_path / f"result.{ending}")
        saved = (tmp_path / f"result.{ending}").read_text("utf-8")
        assert saved == tukey.render(ending) == printed(capsys, ZWICK, "--format", ending)


def test_json_is_written_as_the_standard_library_would():
    names = ['é"', "%s", '\n  "pairs": [']
    result = cv.compare(dict(zip(names, AWKWARD.values(), strict=True)), "dunnett", sides=1)
    for each in (result, dataclasses.replace(result, pairs=())):
        assert (
            each.render("json") == json.dumps(each.to_dict(), indent=2, ensure_ascii=False) + "\n"
        )


def test_the_groups_as_csv_and_as_a_frame(capsys, tukey):
    text = printed(capsys, ZWICK, "--table", "groups", "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {row["name"]: row["letters"] for row in rows} == tukey.letters
    data = np.genfromtxt(ZWICK, delimiter=",", skip_header=1)
    error = np.sqrt(data.var(axis=0, ddof=1).mean() / 10)
    assert [float(row["standard_error"]) for row in rows] == pytest.approx([error] * 4)
    assert list(tukey.to_pandas("groups").columns) == list(rows[0])
    assert len(tukey.table("groups").panels) == len(tukey.table("pairs").panels) == 1
    with pytest.raises(cv.InputError, match="did you mean groups"):
        tukey.to_pandas("group")


def test_the_records_of_its_table_are_plain(tukey):
    assert tukey.table().records == tuple(pair.record() for pair in tukey.pairs)


def test_the_matrix_is_scipys(tukey):
    theirs = stats.tukey_hsd(*np.genfromtxt(ZWICK, delimiter=",", skip_header=1).T[:3])
    ours = cv.compare(ZWICK, columns=list("PGI"))
    assert ours.matrix().to_numpy() == pytest.approx(theirs.pvalue, abs=1e-8)
    assert ours.matrix("difference").to_numpy() == pytest.approx(theirs.statistic)
    assert tukey.matrix("significant").loc["G"].tolist() == [True, False, False, True]


def test_a_matrix_leaves_out_what_was_not_compared():
    result = cv.compare(ZWICK, "dunnett", control="P")
    assert result.letters == {}
    for field in ("pvalue", "significant"):
        assert result.matrix(field).isna().sum().tolist() == [0, 2, 2, 2]
    with pytest.raises(cv.InputError, match="no p-values"):
        cv.compare(ZWICK, "waller-duncan").matrix()
    with pytest.raises(cv.InputError, match="no two groups"):
        cv.compare(ZWICK, "anom").matrix()


PVALUES = [
    (0.04876, 1e-12, None, "0.0488"),
    (0.04876, 2e-3, None, "0.05"),
    (3.14e-9, 1e-20, None, "3.1e-09"),
    (1e-17, 1e-16, None, "<2e-16"),
    (0.0, 0.0, None, "<1e-280"),
    (0.04876, 7.1e-4, 10**6, "0.049"),
    (0.04876, 7.1e-3, 10**4, "0.05"),
    (0.00234, 1.6e-3, 10**4, "0.002"),
    (1e-4, 6.6e-4, 10**4, "<0.0008"),
    (1e-6, 0.0, 10**6, "<2e-06"),
    (6e-6, 4e-5, 10**6, "<5e-05"),
    (None, None, None, "—"),
]


def test_a_pvalue_has_only_the_digits_that_its_error_supports():
    *given, texts = zip(*PVALUES, strict=True)
    assert tuple(cell.text for cell in map(pvalue_cell, *given)) == texts


def test_no_draw_reached_it():
    data = {name: np.arange(12) + 20 * n for n, name in enumerate("abc")}
    result = cv.compare(data, "kruskal-exact", method="permutation", draws=1000)
    overall, _, pairs = result.table().panels
    assert overall.rows[0][3].text.startswith("<0.00")
    assert pairs.rows[1][-2].text.startswith("<0.00")
    assert "permutation; 1,000 draws" in pairs.title


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html", "csv", "json"])
def test_each_pvalue_shows_its_own_method(tukey, format):
    first = dataclasses.replace(tukey.pairs[0], pvalue_method="permutation", pvalue_draws=5000)
    text = dataclasses.replace(tukey, pairs=(first, *tukey.pairs[1:])).render(format, notes=False)
    assert text.count("permutation") == 1
    assert text.count("integration") >= 5


@needs_pdflatex
def test_the_table_of_pairs_is_never_split(tmp_path):
    long = ["Placebo in the morning only", "Low dose, twice every day", "High dose with a meal"]
    results = [
        cv.compare(EXAMPLES / "cuckoo.csv"),
        cv.compare(dict(zip(long, AWKWARD.values(), strict=True)), "games-howell"),
    ]
    for result in results:
        assert (
            result.render("latex").count(r"\toprule") == result.render("html").count("<table") == 3
        )
        assert result.render().count("differ\n") == result.render().count("  low  ") == 1
    body = "".join(result.render("latex") for result in results)
    assert "{`}length'" in body
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    assert compiled_pages(tmp_path, f"{start}\n{body}\\end{{document}}") <= 2
