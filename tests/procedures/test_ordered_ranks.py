"""The tests for a trend, Brunner and Munzel's test, and rank sums against a control."""

import csv
import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cvtables as cv
from tests.procedures.cases import column, normal_groups

BLOCKS = normal_groups(2, (6,) * 4, (0, 0.5, 0.6, 1.5))


def rising_pairs(groups):
    pairs = itertools.combinations(groups, 2)
    return sum((np.sign(np.subtract.outer(b, a)) + 1).sum() / 2 for a, b in pairs)


def test_jonckheere_against_every_arrangement_of_tied_values():
    data = {"low": [1, 2], "mid": [1, 3, 3], "high": [3, 5]}
    pooled = np.concatenate(list(data.values()))
    every = np.array(
        [rising_pairs(np.split(x, [2, 5])) for x in np.array([*itertools.permutations(pooled)])]
    )
    observed = rising_pairs(data.values())
    tails = {"greater": np.mean(every >= observed), "less": np.mean(every <= observed)}
    for sides, p in (tails | {2: 2 * min(tails.values())}).items():
        result = cv.compare(data, "jonckheere", sides=sides)
        assert (result.omnibus.pvalue, result.pairs) == (pytest.approx(p), ())
    assert cv.compare(data, "jonckheere").omnibus.statistic == observed


def test_page_against_scipy_in_either_order():
    theirs = stats.page_trend_test(np.transpose(list(BLOCKS.values())), method="exact")
    ours = cv.compare(BLOCKS, "page").omnibus
    assert (ours.statistic, ours.pvalue) == pytest.approx((theirs.statistic, theirs.pvalue))
    falling = cv.compare(BLOCKS, "page", order=list(BLOCKS)[::-1], sides="less")
    assert falling.omnibus.pvalue == pytest.approx(theirs.pvalue)
    assert "The order is 'g3', 'g2', 'g1', 'g0'." in falling.source


def test_a_trend_follows_the_order_of_a_categorical_and_says_when_there_is_none():
    doses = pd.Categorical(np.repeat(["high", "none", "low"], 3), ["none", "low", "high"], True)
    frame = pd.DataFrame({"dose": doses, "value": [7, 8, 9, 1, 2, 3, 4, 5, 6]})
    ordered = cv.compare(frame, "jonckheere", value="value", group="dose")
    plain = cv.compare(frame.astype({"dose": str}), "jonckheere", value="value", group="dose")
    assert (ordered.omnibus.statistic, plain.omnibus.statistic) == (27, 9)
    assert [any("No order" in note for note in r.notes) for r in (ordered, plain)] == [False, True]


def test_friedman_control_against_every_arrangement():
    data = {"c": [1, 1, 2, 1], "a": [2, 3, 2, 4], "b": [3, 2, 5, 3]}
    ranks = stats.rankdata(list(data.values()), axis=0).T
    sums = np.array([*itertools.product(*map(itertools.permutations, ranks))]).sum(axis=1)
    gaps = sums[:, 1:] - sums[:, :1]
    for sides, largest in ("greater", gaps.max(axis=1)), (2, np.abs(gaps).max(axis=1)):
        for pair in cv.compare(data, "friedman-control", sides=sides).pairs:
            attained = largest[largest <= pair.statistic].max()
            assert pair.pvalue == pytest.approx(np.mean(largest >= attained))


@pytest.mark.parametrize("decimals", [0, 9])
def test_brunner_munzel_against_scipy(decimals):
    data = normal_groups(5, (8, 13, 10), (0, 0.5, 1.2), decimals)
    for sides, alternative in (2, "two-sided"), ("greater", "greater"):
        result = cv.compare(data, "brunner-munzel", adjust="none", control="g0", sides=sides)
        for pair in result.pairs:
            theirs = stats.brunnermunzel(data[pair.a], data["g0"], alternative)
            assert (pair.statistic, pair.pvalue) == pytest.approx(
                (-theirs.statistic, theirs.pvalue)
            )
            assert pair.difference == pytest.approx(
                np.sign(np.subtract.outer(data[pair.a], data["g0"])).mean()
            )


def test_brunner_munzel_gives_separated_groups_their_permutation_pvalue():
    result = cv.compare({"a": [1, 2, 3], "b": [4, 5, 6]}, "brunner-munzel")
    assert column(result, "pvalue") == pytest.approx([2 / 20])
    assert (column(result, "significant"), column(result, "pvalue_method")) == ([False], ["exact"])


def test_the_csv_of_a_trend_is_its_overall_test():
    result = cv.compare(BLOCKS, "page")
    (row,) = csv.DictReader(result.render("csv").splitlines())
    assert (float(row["pvalue"]), row["pvalue_method"]) == (result.omnibus.pvalue, "exact")
