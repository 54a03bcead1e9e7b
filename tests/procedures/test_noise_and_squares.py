"""Ties that rounding hides, groups that hardly overlap, and squares of p-values."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cvtables as cv

CASES = Path(__file__).parent / "verdicts"
NAN = float("nan")


def is_noted(result):
    return any("differ only by rounding" in note for note in result.notes)


def test_change_scores_are_tied():
    result = cv.compare(CASES / "change_scores.csv", "wilcoxon")
    assert result.pairs[0].pvalue == pytest.approx(0.160995, abs=1e-6)
    assert is_noted(result)


@pytest.mark.parametrize("baseline", [10, 1000])
@pytest.mark.parametrize("name", [n for n, p in cv.PROCEDURES.items() if p.scale.centre != "mean"])
def test_every_rank_procedure_sees_through_noise(name, baseline):
    rng = np.random.default_rng(5)
    before, change = (
        rng.integers(0, 10 * baseline, (2, 3, 7)) / 10,
        rng.integers(-2, 4, (3, 7)) / 10,
    )
    noisy = (before.sum(axis=0) + change) - before[0] - before[1]
    found, wanted = (cv.compare(dict(zip("abc", x, strict=True)), name) for x in (noisy, change))
    assert is_noted(found)
    assert not is_noted(wanted)
    pvalues = [[test.pvalue for test in r.pairs or [r.omnibus]] for r in (found, wanted)]
    assert pvalues[0] == pytest.approx(pvalues[1], rel=1e-9)


@pytest.mark.parametrize(
    "values",
    [
        1e15 + np.arange(8.0),
        1.7e9 + np.arange(8) / 1e4,
        [1e-20, 2e-20, 3e-20, 4e-20, 0.1, 0.2, 0.3, 0.4],
        [0, 1e-300, 1e-100, 1e-15, 1, 2, 3, 4],
        [1e11 + 0.1, 1e11 + 0.2, 1e11 + 0.3, 1e11 + 0.4, 2e11, 3e11, 4e11, 5e11],
    ],
)
def test_values_that_really_differ_are_not_tied(values):
    result = cv.compare({"a": values[::2], "b": values[1::2]}, "dunn")
    assert [group.mean_rank for group in result.groups] == [4, 5]
    assert not is_noted(result)


@pytest.mark.parametrize("n", [3, 4, 9, 30])
@pytest.mark.parametrize("sides", [2, "less"])
def test_more_separation_never_raises_brunner_and_munzels_pvalue(n, sides):
    def pvalue(overlap):
        groups = {"a": [*range(n - 1), n - 1 + overlap], "b": np.arange(n) + n - 0.5}
        return cv.compare(groups, "brunner-munzel", pairs="a-b", sides=sides).pairs[0].pvalue

    pvalues = [pvalue(overlap) for overlap in (0, 0.5, 1, 2, 3)]
    assert pvalues == sorted(pvalues)


def test_a_level_that_no_outcome_reaches_has_no_finite_critical_value():
    result = cv.compare({"a": [1, 2, 4], "b": [3, 5, 6]}, "brunner-munzel", 0.09, adjust="none")
    (pair,) = result.pairs
    assert (pair.significant, pair.critical, pair.low, pair.high) == (False, np.inf, -1, 1)


@pytest.mark.parametrize("method", ["bonferroni", "holm", "shaffer", "bh"])
def test_a_square_holds_each_pair_once(method):
    square = cv.compare(CASES / "four_groups.csv", "lsd").matrix()
    wanted = cv.compare(CASES / "four_groups.csv", "lsd", adjust=method).matrix()
    lower = square.where(np.tri(4, dtype=bool))
    assert cv.adjust(square, method) == pytest.approx(wanted.to_numpy())
    assert cv.adjust(square.iloc[:, ::-1], method) == pytest.approx(wanted.to_numpy()[:, ::-1])
    assert pd.DataFrame(cv.adjust(lower, method)).stack().dropna().tolist() == pytest.approx(
        wanted.to_numpy()[np.tril_indices(4)]
    )
    if method == "bonferroni":
        assert cv.adjust(square, method)[0, 2:] == pytest.approx([0.041364, 0.019298], abs=1e-6)


def test_other_squares_hold_a_test_in_each_cell():
    for square in ([[0.01, 0.02], [0.02, 0.03]], [[1, 0.02], [0.03, 1]]):
        assert cv.adjust(square, "bonferroni") == pytest.approx(np.minimum(4 * np.array(square), 1))


def test_shaffer_counts_the_pairs_that_were_not_tested():
    found = cv.adjust([0.01, 0.02, 0.03, NAN, NAN, NAN], "shaffer")
    assert found == pytest.approx([0.06, 0.06, 0.09, NAN, NAN, NAN], nan_ok=True)


def test_steel_warns_of_many_tied_treatments_beside_a_small_control():
    rng = np.random.default_rng(0)
    groups = [rng.uniform(size=size).clip(0.35, 0.65) for size in (4, *[20] * 19)]
    note = cv.compare(groups, "steel", draws=10_000).notes[-1]
    assert note.endswith("share a small control. A safer procedure for these data is wilcoxon.")
