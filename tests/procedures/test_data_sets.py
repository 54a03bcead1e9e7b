"""Methods compared over data sets: `best`, Eisinga's tests, and Skillings and Mack's."""

import itertools
import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.procedures import PROCEDURES
from tests.procedures.cases import EXAMPLES, column, quick

WHOLE = EXAMPLES / "accuracies.csv"
GAPS = Path(__file__).parent / "verdicts" / "accuracies_with_gaps.csv"


def scores(seed, k=4, blocks=6, gaps=0):
    """Tied scores, by [block, method], and the same as a mapping."""
    rng = np.random.default_rng(seed)
    table = (rng.normal(size=(blocks, k)) + np.arange(k) / 2).round()
    table[np.arange(gaps), rng.integers(k, size=gaps)] = np.nan
    return table, {f"m{j}": table[:, j] for j in range(k)}


def enumerated(table, a, b):
    """The observed difference of two rank sums, and its chances over every order of each block."""
    observed, chances = 0, {0: 1.0}
    for row in table[~np.isnan(table[:, [a, b]]).any(axis=1)]:
        ranks = stats.rankdata(row, nan_policy="omit")
        observed += ranks[a] - ranks[b]
        steps = [x - y for x, y in itertools.permutations(ranks[~np.isnan(ranks)], 2)]
        after = Counter()
        for (total, chance), step in itertools.product(chances.items(), steps):
            after[total + step] += chance / len(steps)
        chances = after
    return observed, chances


@pytest.mark.parametrize("sides", [2, "greater", "less"])
@pytest.mark.parametrize("gaps", [0, 3])
@pytest.mark.parametrize("seed", range(3))
def test_eisinga_against_every_order(seed, gaps, sides):
    table, data = scores(seed, gaps=gaps)
    result = cv.compare(data, "eisinga", adjust="none", sides=sides, control="m1")
    direction = {2: abs, "greater": lambda x: x, "less": lambda x: -x}[sides]
    for pair in result.pairs:
        observed, chances = enumerated(table, int(pair.a[1]), int(pair.b[1]))
        tail = sum(p for x, p in chances.items() if direction(x) >= direction(observed))
        assert (pair.pvalue, pair.pvalue_method) == (pytest.approx(tail, rel=1e-11), "exact")


def test_eisinga_where_all_blocks_agree():
    data = {f"m{j}": np.full(40, j) for j in range(10)}
    (pair,) = cv.compare(data, "eisinga", pairs=[("m0", "m9")]).pairs
    assert pair.pvalue == pytest.approx(2 * 90.0**-40, rel=1e-9, abs=0)


@pytest.mark.parametrize("adjust", ["bonferroni", "holm", "hochberg", "hommel", "bh"])
def test_eisinga_with_a_control_takes_the_adjustments(adjust):
    raw = column(cv.compare(WHOLE, "eisinga", control="net", adjust="none"), "pvalue")
    result = cv.compare(WHOLE, "eisinga", control="net", adjust=adjust)
    assert column(result, "pvalue") == pytest.approx(cv.adjust(raw, adjust))


def test_its_limit_with_a_control_is_the_bonferroni_dunn_test():
    table = np.random.default_rng(0).normal(size=(14, 4)) + np.arange(4) / 2
    data = dict(zip("abcd", table.T, strict=True))
    result = cv.compare(data, "eisinga", control="a", method="asymptotic")
    ranks = stats.rankdata(table, axis=1).mean(axis=0)
    z = (ranks[1:] - ranks[0]) / math.sqrt(4 * 5 / (6 * 14))
    assert column(result, "statistic") == pytest.approx(z)
    assert column(result, "pvalue") == pytest.approx(np.minimum(6 * stats.norm.sf(abs(z)), 1))
    assert result.pairs[0].critical == pytest.approx(2.394, abs=5e-4)  # Demšar's Table 5b


def test_skillings_mack_on_blocks_with_gaps():
    overall = cv.compare(GAPS, "skillings-mack").omnibus
    assert (overall.statistic, overall.pvalue) == pytest.approx((18.92937, 0.000282748), rel=2e-6)


@pytest.mark.parametrize("seed", range(3))
def test_without_gaps_it_is_friedmans_test(seed):
    table, data = scores(seed)
    overall = cv.compare(data, "skillings-mack").omnibus
    assert (overall.statistic, overall.pvalue) == pytest.approx(stats.friedmanchisquare(*table.T))


def test_the_limit_in_a_few_blocks_has_a_note():
    """With 3 methods in 4 blocks its size is 0.069."""
    result = cv.compare({"a": [1, 2, 3, 4], "b": [2, 1, 5, 6], "c": [3, 4, 4, 7]}, "skillings-mack")
    assert "error rate" in {note.kind for note in result.notes}


@pytest.mark.parametrize("name", ["friedman-nemenyi", "friedman-control", "friedman-conover"])
def test_friedmans_refusals_name_the_ways_out(name):
    with pytest.raises(cv.InputError, match="skillings-mack") as refusal:
        cv.compare(GAPS, name)
    assert "drop_incomplete" in str(refusal.value)


def test_the_best_method_has_rank_one():
    result = cv.compare(WHOLE, "friedman-nemenyi", best="largest")
    assert {group.name: group.mean_rank for group in result.groups}["net"] == 1.25
    axes = result.plot(kind="critical-difference").axes[0]
    assert "better" in " ".join([axes.get_xlabel(), *(text.get_text() for text in axes.texts)])


@pytest.mark.parametrize(
    "name", [n for n, p in PROCEDURES.items() if p.needs_blocks and "best" in p.options]
)
def test_best_changes_no_pvalue(name):
    usual, turned = (cv.compare(WHOLE, name, best=x, **quick(name)) for x in (None, "largest"))
    assert column(turned, "pvalue") == pytest.approx(column(usual, "pvalue"))
    assert column(turned, "significant") == column(usual, "significant")
    for group, other in zip(turned.groups, usual.groups, strict=True):
        assert group.mean_rank is None or group.mean_rank == pytest.approx(5 - other.mean_rank)
