"""Each kind of plot shows the result's own numbers."""

import io
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import cvtables as cv
from cvtables.cli import run
from cvtables.reports import plots
from cvtables.reports.plots.labels import short_names
from tests.procedures.cases import ZWICK, normal_groups


@pytest.fixture(scope="module")
def tukey():
    return cv.compare(ZWICK)


def drawn(result, kind):
    ax = Figure().subplots()
    assert result.plot(kind=kind, ax=ax) is ax.figure
    return ax


def texts(ax):
    return [text.get_text() for text in ax.texts]


def test_the_default_is_letters_above_intervals(tukey):
    upper, lower = tukey.plot().axes
    assert texts(upper) == ["a", "a", "ab", "b"]
    assert len(lower.get_yticklabels()) == 6


def test_your_axes_get_the_intervals(tukey):
    spans = [tuple(line.get_xdata()) for line in drawn(tukey, None).lines]
    assert all((pair.low, pair.high) in spans for pair in tukey.pairs)


def test_the_data_stand_below_their_letters(tukey):
    ax = drawn(tukey, "letters")
    names = [label.get_text() for label in ax.get_xticklabels()]
    assert dict(zip(names, texts(ax), strict=True)) == tukey.letters
    data = np.genfromtxt(ZWICK, delimiter=",", names=True)
    assert [list(line.get_ydata()) for line in ax.lines[:4]] == [list(data[name]) for name in names]


def test_bars_join_just_the_groups_that_do_not_differ(tukey):
    ax = drawn(tukey, "critical-difference")
    bars = {frozenset(line.get_xdata()) for line in ax.lines if line.get_marker() == "o"}
    assert bars == {frozenset({41, 40, 36}), frozenset({36, 25})}
    pair = tukey.pairs[0]
    assert f"critical difference {pair.high - pair.difference:.4g}" in texts(ax)[-1]


def test_unequal_groups_have_no_one_critical_difference():
    ax = drawn(cv.compare(normal_groups(0, (3, 5, 9))), "critical-difference")
    assert "critical difference" not in texts(ax)[-1]


def test_a_mean_is_outside_the_anom_limits_just_where_it_is_significant():
    sizes = (4, 6, 8, 10)
    data = {
        str(n): np.linspace(-1, 1, n) + shift for n, shift in zip(sizes, (1, 0, 0, -1), strict=True)
    }
    result = cv.compare(data, "anom")
    upper, _, lower = drawn(result, "anom").patches[0].get_data()
    means = np.array([group.mean for group in result.groups])
    assert (upper + lower) / 2 == pytest.approx([np.average(means, weights=sizes)] * 4)
    assert list((means < lower) | (means > upper)) == [True, False, False, True]
    assert [pair.significant for pair in result.pairs] == [True, False, False, True]


@pytest.mark.parametrize(
    "result",
    [
        lambda: cv.compare(ZWICK, "jonckheere", order=list("GIPC")),
        lambda: cv.compare(ZWICK, "hsu"),
        lambda: cv.compare(ZWICK, "dunnett", sides=1),
        lambda: cv.compare_means([1, 1, 5], 1, 20),
        lambda: cv.compare({"a": [1, 1], "b": [1, 1], "c": [1, 2]}, "games-howell"),
    ],
)
def test_a_kind_is_drawn_or_refused_as_promised(result):
    result = result()
    for kind in list(plots.KINDS)[1:]:
        if kind in plots.kinds_for(result):
            assert drawn(result, kind).has_data()
        else:
            with pytest.raises(cv.InputError, match="can be drawn as summary"):
                result.plot(kind=kind)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"kind": "interval"}, "did you mean intervals"),
        ({"ax": "left"}, "one Axes"),
        ({"ax": Figure().subplots(), "kind": "summary"}, "whole figure"),
    ],
)
def test_refusals(tukey, options, cause):
    with pytest.raises(cv.InputError, match=cause):
        tukey.plot(**options)


def test_a_plot_of_many_pairs_says_what_it_leaves_out():
    ax = drawn(cv.compare(normal_groups(0, (3,) * 13)), "intervals")
    assert "the 60 strongest of 78" in ax.get_xlabel()
    assert len(ax.get_yticklabels()) == 60


@pytest.mark.parametrize(
    "names",
    [
        [f"Fertilizer with much nitrogen and potash, plot {n}" for n in range(12)],
        [f"Fertilizer with nitrogen at {n} kg a hectare, in irrigated plots" for n in (0, 40, 400)],
        [f"{'x' * 20}{a}{'y' * 30}{b}{'z' * 30}" for a in "12" for b in "12"],
    ],
)
def test_long_names_stay_distinct(names):
    labels = short_names(names).values()
    assert len(set(labels)) == len(names)
    assert max(map(len, labels)) <= 33


def test_a_missing_glyph_is_warned_of_once():
    result = cv.compare({"中文": [1, 2], "Šidák": [3, 5]})
    with pytest.warns(UserWarning, match="lacks characters of '中文', so") as caught:
        result.image("svg")
    assert [warning.filename for warning in caught] == [__file__]


def test_pdf_fonts_are_not_type_3(tukey):
    own = io.BytesIO()
    tukey.plot(kind="intervals").savefig(own, format="pdf")
    assert b"/Type3" not in own.getvalue()
    assert b"/FontFile2" in own.getvalue()
    assert b"/Type3" not in tukey.image("pdf")


def test_the_command_takes_a_kind(capsys, tmp_path, tukey):
    path = tmp_path / "plot.svg"
    assert run(["compare", str(ZWICK), "--plot", str(path), "--plot-kind", "letters"]) == 0
    assert path.read_bytes() == tukey.image("svg", kind="letters")
    assert run(["compare", str(ZWICK), "--plot-kind", "letters"]) == 2
    assert "add --plot FILE" in capsys.readouterr().err


def test_a_plot_needs_its_extra(monkeypatch, tukey):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(cv.MissingExtraError, match="plot"):
        tukey.image()


def test_the_axis_of_the_values_bears_their_columns_name():
    result = cv.compare({"mass": [1, 2, 4, 6], "line": list("aabb")}, value="mass", group="line")
    assert result.plot(kind="letters").axes[0].get_ylabel() == "mass"
