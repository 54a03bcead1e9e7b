"""The adjustments, against statsmodels and against closed testing by brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.multitest import multipletests

import cvtables as cv
from cvtables.procedures.steps.adjust import ADJUSTMENTS
from tests.procedures.cases import by_pair, column, normal_groups

THEIR_NAMES = {
    **{name: name for name in ("bonferroni", "sidak", "holm", "holm-sidak", "hommel")},
    **{"hochberg": "simes-hochberg", "bh": "fdr_bh", "by": "fdr_by"},
}
ADJUSTABLE = [name for name, procedure in cv.PROCEDURES.items() if procedure.adjustment]

pvalues = st.lists(st.sampled_from([0, 0.01, 0.02, 0.5, 1]) | st.floats(1e-9, 1), min_size=1)


@pytest.mark.filterwarnings("ignore:divide by zero")
@pytest.mark.parametrize("name", THEIR_NAMES)
def test_against_statsmodels(name):
    rng = np.random.default_rng(0)
    for p in ([0.03], [0, 1, 0.02, 0.02], rng.random(40) ** 4):
        theirs = multipletests(p, method=THEIR_NAMES[name])[1]
        assert cv.adjust(p, name) == pytest.approx(theirs, rel=1e-9)


@given(pvalues.map(lambda p: p[:7]))
def test_hommel_is_the_closure_of_simes(p):
    def simes(members):
        return min(x * len(members) / (i + 1) for i, x in enumerate(sorted(p[m] for m in members)))

    sets = [s for n in range(len(p)) for s in itertools.combinations(range(len(p)), n + 1)]
    closed = [max(simes(s) for s in sets if place in s) for place in range(len(p))]
    assert cv.adjust(p, "hommel") == pytest.approx(closed)


@pytest.mark.parametrize("name", ADJUSTMENTS)
def test_trials_are_adjusted_each_by_itself(name):
    trials = np.random.default_rng(1).random((30, 10)).round(2) ** 3
    together = ADJUSTMENTS[name].apply(trials)
    assert together == pytest.approx(np.array([cv.adjust(p, name) for p in trials]))


@pytest.mark.parametrize(("k", "factors"), [(3, [3, 1, 1]), (5, [10, 6, 6, 6, 6, 4, 4, 3, 2, 1])])
def test_shaffer_counts_the_pairs_that_can_be_equal(k, factors):
    p = 1e-12 * 10.0 ** np.arange(math.comb(k, 2))
    assert cv.adjust(p, "shaffer") / p == pytest.approx(factors)


def test_shape_order_and_gaps_are_kept():
    adjusted = cv.adjust([[0.04, math.nan], [0.01, 1e-300]], "holm-sidak")
    assert adjusted == pytest.approx(np.array([[0.04, math.nan], [0.0199, 3e-300]]), nan_ok=True)
    assert cv.adjust([], "hommel").shape == (0,)


@pytest.mark.parametrize(
    ("p", "name", "cause"),
    [
        ([0.1, 5], "holm", "from 0 to 1; got 5"),
        (["x"], "holm", "must be numbers"),
        ([0.1], "holmes", "did you mean holm"),
        ([0.1] * 4, "shaffer", "no number of groups has 4 pairs"),
    ],
)
def test_refusals(p, name, cause):
    with pytest.raises(cv.InputError, match=cause):
        cv.adjust(p, name)


@pytest.mark.parametrize("name", ADJUSTABLE)
def test_every_adjustment_of_every_procedure(name):
    data = normal_groups(4, (9,) * 4, (0, 0.4, 1.6, 2.6))
    method = "asymptotic" if name == "kruskal-mann-whitney" else None  # to spare its first stage
    raw = column(cv.compare(data, name, adjust="none", method=method), "pvalue")
    for adjust, adjustment in ADJUSTMENTS.items():
        result = cv.compare(data, name, adjust=adjust, method=method)
        assert column(result, "pvalue") == pytest.approx(cv.adjust(raw, adjust))
        assert column(result, "significant") == [p <= 0.05 for p in column(result, "pvalue")]
        assert result.adjust == adjust
        assert (result.controls == "false discovery") == (adjust in ("bh", "by"))
        if not adjustment.level:
            assert {*column(result, "low"), *column(result, "critical")} == {None}


@pytest.mark.parametrize("name", ADJUSTABLE)
def test_a_control_or_pairs_share_alpha_among_fewer(name):
    data = normal_groups(4, (9,) * 4, (0, 0.4, 1.6, 2.6))
    raw = by_pair(cv.compare(data, name, adjust="none"), "pvalue")
    for options, count in ({"control": "g1"}, 3), ({"pairs": "g3-g0,g1-g2"}, 2):
        chosen = by_pair(cv.compare(data, name, adjust="bonferroni", **options), "pvalue")
        assert len(chosen) == count
        assert chosen == pytest.approx({pair: min(1, count * raw[pair]) for pair in chosen})
