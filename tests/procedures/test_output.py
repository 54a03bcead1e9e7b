"""The command, the printed forms and the plot."""

import io
import json
import sys

import pytest

import cvtables as cv
from cvtables.cli import run
from tests.procedures.cases import EXAMPLES, ZWICK, normal_groups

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
    ]
    assert list(result["pairs"][0]) == fields
    assert result["pairs"][0]["high"] == "inf"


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


def test_a_plot_of_many_pairs_says_what_it_leaves_out():
    figure = cv.compare(normal_groups(0, (3,) * 13)).plot()
    assert "the 60 strongest of 78" in figure.axes[1].get_xlabel()
    assert len(figure.axes[1].get_yticklabels()) == 60


def test_a_plot_needs_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(cv.MissingExtraError, match="plot"):
        cv.compare(AWKWARD).image()


def test_rows_as_blocks(capsys):
    result = json.loads(printed(capsys, ZWICK, "--blocked", "-p", "lsd", "--json"))
    assert result["pairs"][0]["critical"] == pytest.approx(2.0518, abs=1e-4)  # t on 27 df
