"""`compare_each` gives what a loop of `compare` gives. All the data are synthetic."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cvtables as cv
from cvtables.cli import run
from cvtables.procedures import PROCEDURES
from tests.procedures.cases import EXAMPLES, quick

SITES = EXAMPLES / "two_sites.csv"
RESPONSES = ["plain", "tied", "gap", "other_gap", "huge", "offset", "noisy", "constant", "empty"]
LABELS = np.repeat(["20", "0", "5", "100"], 6)


def awkward_table():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.exponential(size=(24, len(RESPONSES))), columns=RESPONSES)
    frame = frame.add(np.repeat([1.0, 0.0, 0.4, 2.0], 6), axis=0)
    frame["tied"], frame["noisy"] = (
        frame.tied.round(),
        frame.noisy.round(1) + frame.plain - frame.plain,
    )
    frame["huge"], frame["offset"] = frame.huge * 1e120, frame.offset + 1e9
    frame.loc[0, "gap"] = frame.loc[3, "other_gap"] = frame["empty"] = np.nan
    frame["constant"] = 3.0
    frame = frame.assign(dose=LABELS, plot=np.tile(list("abcdef"), 4))
    return frame.sample(frac=1, random_state=0, ignore_index=True)


def assert_rows_of(rows, result):
    """The rows of the long table hold the numbers of this `Comparison`."""
    if result.pairs:
        expected = result.to_pandas()
        assert rows[["a", "b"]].values.tolist() == expected[["a", "b"]].values.tolist()
        for field in "difference", "statistic", "critical", "pvalue", "low", "high", "significant":
            found, wanted = (x[field].astype(float).tolist() for x in (rows, expected))
            assert found == pytest.approx(wanted, rel=1e-8, abs=1e-12, nan_ok=True), field
    if result.omnibus and result.omnibus.pvalue is not None:
        assert rows.overall_pvalue.iloc[0] == pytest.approx(result.omnibus.pvalue, rel=1e-8)


@pytest.mark.parametrize("name", PROCEDURES)
def test_each_response_has_the_result_of_compare(name):
    frame, options = awkward_table(), {"group": "dose"} | quick(name)
    options |= {"block": "plot"} if PROCEDURES[name].needs_blocks else {}
    results = cv.compare_each(frame, name, value=RESPONSES, **options)
    long = results.to_pandas()
    assert list(results) == long.response.unique().tolist() == RESPONSES
    assert "empty" in results.untested
    for response in RESPONSES:
        try:
            expected = cv.compare(frame, name, value=response, **options)
        except cv.InputError:
            assert response in results.untested
            with pytest.raises(cv.InputError):
                results[response]
        else:
            assert results[response].to_dict() == expected.to_dict()
            assert_rows_of(long[long.response == response], expected)


@pytest.mark.parametrize(
    "options", [{"block": "plot"}, {"unit": "pen"}, {"control": "5", "adjust": "holm"}]
)
def test_blocks_units_and_options(options):
    frame = awkward_table().assign(pen=lambda x: x.dose + (x["plot"] < "d").astype(str))
    long = cv.compare_each(frame, "lsd", value=RESPONSES[:4], group="dose", **options).to_pandas()
    for response, rows in long.groupby("response"):
        assert_rows_of(rows, cv.compare(frame, "lsd", value=response, group="dose", **options))


def test_strata():
    results = cv.compare_each(SITES, value=["height", "mass"], group="line", by="site")
    long = results.to_pandas()
    assert long.columns[:4].tolist() == ["response", "site", "a", "b"]
    heights = long.query("response == 'height' and a == 'K1' and b == 'K3'")
    assert heights.pvalue.tolist() == pytest.approx([0.132939, 0.056225], abs=1e-6)
    for (response, site), rows in long.groupby(["response", "site"]):
        assert_rows_of(rows, results[response, site])
    assert "one response in one stratum" in " ".join(str(results).split())
    with pytest.raises(KeyError, match="a key is such as"):
        results["height", "east"]


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame])
def test_a_matrix_and_the_adjustment_across_it(form):
    values = np.random.default_rng(1).normal(size=(24, 300)) + np.outer(
        LABELS == "5", np.arange(300) < 30
    )
    values[:, 7] = 1
    results = cv.compare_each(form(values), group=LABELS, across="bh")
    overall = results.to_pandas().drop_duplicates("response").dropna(subset="overall_pvalue")
    raw = stats.f_oneway(*np.delete(values, 7, axis=1).reshape(4, 6, -1)).pvalue
    assert overall.overall_pvalue.tolist() == pytest.approx(raw)
    assert overall.overall_pvalue_adjusted.tolist() == pytest.approx(
        stats.false_discovery_control(raw)
    )
    assert (results.controls, results.across_controls) == ("familywise", "false discovery")
    assert "299 overall tests" in " ".join(repr(results).split())
    assert results[3].pairs[0].pvalue == pytest.approx(results.to_pandas().pvalue[18])


def test_labels_are_matched_to_the_rows_by_their_index():
    frame = awkward_table()
    named = cv.compare_each(frame, value=["plain", "tied"], group="dose").to_pandas()
    labelled = cv.compare_each(frame[["plain", "tied"]], group=frame.dose[::-1]).to_pandas()
    pd.testing.assert_frame_equal(labelled, named)


def test_a_response_of_words_does_not_stop_the_rest():
    results = cv.compare_each(awkward_table(), value=["plot", "plain"], group="dose")
    assert list(results.untested) == ["plot"]
    assert len(results["plain"].pairs) == 6


@pytest.mark.parametrize(
    ("name", "options", "matters"),
    [
        ("jonckheere", {}, True),
        ("dunnett", {}, True),
        ("lsd", {"contrast": [1, -1, 0]}, True),
        ("dunnett", {"control": "P"}, False),
        ("tukey", {}, False),
    ],
)
def test_a_stratum_whose_order_asks_another_question_has_a_caution(name, options, matters):
    data = {
        "s": list("NNNNNNSSSSSS"),
        "g": list("PPAABBAAPPBB"),
        "x": [1, 2, 5, 6, 9, 10, 5, 6, 1, 2, 9, 10],
    }

    def cautioned(**order):
        long = cv.compare_each(data, name, value="x", group="g", by="s", **options, **order).columns
        return {
            s
            for s, text in zip(long["s"], long["caution"], strict=True)
            if "first result" in str(text)
        }

    assert cautioned() == ({"S"} if matters else set())
    assert cautioned(order=list("PAB")) == set()


def test_a_table_of_responses_alone_is_refused():
    with pytest.raises(cv.InputError, match="none is left for the groups"):
        cv.compare_each({"x": [1, 2, 4], "y": [2, 5, 4]}, value=["x", "y"])


def test_the_command(capsys):
    line = "--value height --value mass --group line --by site --across holm --format csv"
    assert run(["compare", str(SITES), *line.split()]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    results = cv.compare_each(
        SITES, value=["height", "mass"], group="line", by="site", across="holm"
    )
    for field in "pvalue", "overall_pvalue_adjusted":
        assert [float(row[field]) for row in rows] == results.columns[field].tolist()


@pytest.mark.parametrize(
    ("call", "options", "cause"),
    [
        (cv.compare, {"value": ["height", "mass"]}, "compare_each"),
        (cv.compare_each, {}, "name the responses"),
        (cv.compare_each, {"value": ["height", "height"]}, "more than one|twice"),
        (cv.compare_each, {"value": ["height", "line"]}, "another use"),
        (cv.compare_each, {"value": "height", "by": "line"}, "another use"),
        (cv.compare_each, {"value": "height", "across": "shaffer"}, "use holm"),
        (cv.compare_each, {"value": ["height", "weight"]}, "weight"),
    ],
)
def test_refusals(call, options, cause):
    with pytest.raises(cv.InputError, match=cause):
        call(SITES, group="line", **options)


def test_repeated_units_are_a_caution_in_the_long_table():
    visits = pd.read_csv(EXAMPLES / "mixed_design.csv").assign(square=lambda x: x["value"] ** 2)
    results = cv.compare_each(visits, value=["value", "square"], group="group")
    assert results.to_pandas()["caution"].str.contains("same 'subject'").all()
    assert " ".join(str(results).split()).count("same 'subject'") == 1


@pytest.mark.parametrize("more", [[], ["--across", "holm", "--value", "value"]])
def test_a_warning_is_not_lost_with_csv(capsys, more):
    command = ["compare", str(EXAMPLES / "mixed_design.csv"), "--group", "group", *more]
    assert run([*command, "--format", "csv"]) == 0
    assert "Warning: Several values of a group" in capsys.readouterr().err
    assert run([*command, "--format", "csv", "--no-notes"]) == 0
    assert not capsys.readouterr().err
