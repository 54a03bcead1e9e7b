"""The experimental unit: averaging its rows, and warning where it was not named."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cvtables as cv
from tests.samples.inspecting import EXAMPLES

MIXED, SPLIT = EXAMPLES / "mixed_design.csv", EXAMPLES / "split_plot.csv"


def pvalue(result, a, b):
    return next(pair.pvalue for pair in result.pairs if {pair.a, pair.b} == {a, b})


def warnings(data, *procedure, **options):
    return [note for note in cv.compare(data, *procedure, **options).notes if "unit=" in note]


def test_subjects_are_averaged():
    result = cv.compare(MIXED, unit="subject")
    assert pvalue(result, "drugA", "drugB") == pytest.approx(0.061451, abs=1e-6)
    assert result.omnibus.df == (2, 9)
    assert "12 means, by 'subject'" in result.source
    assert not any("unit" in note for note in result.notes)


def test_whole_plots_are_averaged():
    result = cv.compare(SPLIT, group="main", block="block", unit=["block", "main"])
    assert pvalue(result, "none", "furrow") == pytest.approx(0.17317, abs=1e-5)
    assert result.omnibus.df == (2, 4)


@pytest.mark.parametrize("name", cv.PROCEDURES)
def test_every_procedure_compares_the_means_of_the_units(name):
    rng = np.random.default_rng(1)
    rows = [(g, b, f"{g}{b}") for g in "abc" for b in "uvwxy" for _ in range(rng.integers(1, 4))]
    frame = pd.DataFrame(rows, columns=["g", "b", "tank"]).sample(frac=1, random_state=2)
    frame["y"] = rng.normal(size=len(frame))
    means = frame.groupby(["g", "b"], as_index=False).y.mean()
    options = {"value": "y", "group": "g", "order": ["a", "b", "c"]}
    if cv.PROCEDURES[name].needs_blocks:
        options["block"] = "b"
    found, wanted = (
        cv.compare(frame, name, unit="tank", **options),
        cv.compare(means, name, **options),
    )
    for field in ("statistic", "pvalue"):
        numbers = [
            [getattr(x, field) or 0 for x in r.pairs or [r.omnibus]] for r in (found, wanted)
        ]
        assert numbers[0] == pytest.approx(numbers[1], rel=1e-9)
    assert any("unequal numbers of values, from 1 to 3" in note for note in found.notes)


def test_the_units_of_other_layouts_are_averaged():
    long = pd.read_csv(MIXED)
    rows = long.pivot(index=["subject", "group"], columns="week", values="value").reset_index()
    assert warnings(rows, layout="rows", group="group")
    by_rows = cv.compare(rows, layout="rows", group="group", unit="subject")
    assert pvalue(by_rows, "drugA", "drugB") == pytest.approx(0.061451, abs=1e-6)

    wide = {"subject": [1, 1, 2, 2, 3, 3], "a": [1, 3, 2, 6, 1, 1], "b": [5, 7, 9, 9, 2, 6]}
    assert warnings(pd.DataFrame(wide), layout="wide")
    paired = cv.compare(pd.DataFrame(wide), "paired-t", block="subject", unit="subject")
    assert paired.pairs == cv.compare({"a": [2, 4, 1], "b": [6, 9, 4]}, "paired-t").pairs


@pytest.mark.parametrize(
    ("path", "options", "advice"),
    [
        (MIXED, {}, 'give unit="subject".'),
        (MIXED, {"block": "week"}, 'give unit="subject" in place of the blocks.'),
        (SPLIT, {"group": "main", "block": "block"}, 'give unit=["block", "main"].'),
    ],
)
def test_repeated_units_are_warned_of(path, options, advice):
    for data in (path, pd.read_csv(path, keep_default_na=False).sample(frac=1, random_state=0)):
        (note,) = warnings(data, **options)
        assert note.endswith(advice)
        assert note.kind == "error rate"


def nested(**columns):
    values = np.random.default_rng(0).normal(size=24).round(2)
    return pd.DataFrame({"group": np.repeat([*"abc"], 8), "value": values, **columns})


@pytest.mark.parametrize(
    "columns",
    [
        {"sid": np.repeat(np.arange(101, 113), 2)},
        {"litter": np.repeat(np.arange(9), [1, 3, 4, 2, 2, 4, 5, 2, 1])},
        {"tank": np.tile(np.repeat([1, 2], 4), 3)},
        {"wer": [f"x{n // 4}" for n in range(24)], "id": range(24)},
    ],
    ids=list,
)
def test_units_are_seen_by_their_structure_or_their_name(columns):
    (note,) = warnings(nested(**columns), value="value", group="group")
    assert f'unit="{next(iter(columns))}"' in note


def test_a_coarser_unit_is_warned_of_beside_the_one_that_was_named():
    frame = nested(fish=np.repeat(np.arange(12), 2), tank=np.repeat(np.arange(6), 4))
    assert 'unit="tank"' in warnings(frame, unit="fish")[0]
    assert not warnings(frame, unit="tank")


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"id": range(24)}, {}),
        ({"id": [0, *range(23)]}, {}),
        ({"subject": [f"s{n}" for n in range(24)]}, {}),
        ({"rep": np.tile(np.arange(8), 3)}, {}),
        ({"plant": np.tile(np.arange(8), 3)}, {}),
        ({"sex": np.tile(["f", "m"], 12)}, {}),
        ({"label": np.repeat(["low", "middle", "high"], 8)}, {}),
        ({"count": np.repeat([10, 20, 30], 8) + np.tile([0, 1, 0, 2, 1, 0, 0, 2], 3)}, {}),
        ({"field": np.tile(np.repeat([1, 2, 3, 4], 2), 3), "rep": [1, 2] * 12}, {"block": "field"}),
        ({"field": np.tile(np.repeat([1, 2, 3, 4], 2), 3), "id": range(24)}, {"block": "field"}),
    ],
    ids=list,
)
def test_ordinary_tables_are_not_warned_of(columns, options):
    assert not warnings(nested(**columns), value="value", group="group", **options)


def test_a_second_factor_is_not_a_unit():
    assert not warnings(Path(EXAMPLES, "toothgrowth.csv"), value="len", group="supp")


@pytest.mark.parametrize("name", ["tukey", "paired-t", "friedman-nemenyi"])
def test_subjects_as_blocks_lead_to_the_unit(name):
    with pytest.raises(cv.DataError, match="unit= in place of block="):
        cv.compare(MIXED, name, block="subject")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"unit": "subject", "block": "week"}, "in several blocks"),
        ({"unit": "group", "group": "group"}, "nothing is replicated"),
        ({"unit": "value", "value": "value"}, "names a column of values"),
        ({"unit": "subjekt"}, "did you mean subject"),
    ],
)
def test_units_that_do_not_fit_are_refused(options, cause):
    with pytest.raises(cv.DataError, match=cause):
        cv.compare(MIXED, **options)


@pytest.mark.parametrize(
    ("data", "options", "noted"),
    [
        (MIXED, {"group": "week", "unit": "subject"}, True),
        (MIXED, {"group": "week", "unit": "subject", "block": "group"}, True),
        (MIXED, {"group": "week", "unit": "subject", "block": "subject"}, False),
        (SPLIT, {"group": "sub", "unit": ["block", "main"], "block": "block"}, True),
        (SPLIT, {"group": "main", "unit": ["block", "main"], "block": "block"}, False),
    ],
)
def test_a_label_in_several_groups_has_a_note_unless_it_is_the_block(data, options, noted):
    notes = cv.compare(data, **options).notes
    assert any("stands in several groups" in note for note in notes) == noted


def test_values_without_a_unit_are_counted():
    frame = pd.read_csv(MIXED)
    frame.loc[0, "subject"] = None
    assert "Dropped 1 value with no unit." in cv.compare(frame, unit="subject").notes
