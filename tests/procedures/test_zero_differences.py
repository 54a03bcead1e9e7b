"""The sign and signed-rank procedures: zeros, sides and effect sizes."""

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.procedures.batch import Batch
from tests.procedures.test_pairs_under_ties import CASES, run


@pytest.mark.parametrize(("procedure", "high"), [("sign", 0), ("signed-rank", 0.5)])
def test_estimates_count_the_zeros(procedure, high):
    """22 differences are 0 and 8 are 1. The signed-rank test keeps every shift below a half."""
    result = cv.compare(CASES / "sign_zeros.csv", procedure)
    (pair,) = result.pairs
    assert (pair.difference, pair.low, pair.high) == (0, 0, high)
    assert pair.pvalue == pytest.approx(2 / 2**8)
    assert any("count in the estimates" in note for note in result.notes)
    assert stats.wilcoxon(np.repeat([0, 1], [22, 8]) - 0.49).pvalue > 0.05


@pytest.mark.parametrize(
    ("procedure", "chances", "centre"),
    [
        ("sign", (0.05, 0.65, 0.30), 0),
        ("sign", (0.05, 0.40, 0.55), 1),
        ("signed-rank", (0.2, 0.6, 0.2), 0),
        ("signed-rank", (0, 0.3, 0.4, 0.3), 1),
    ],
)
def test_intervals_cover_on_discrete_differences(procedure, chances, centre):
    d = np.random.default_rng(1).choice(len(chances), (1500, 30), p=chances) - 1.0
    blocks = np.tile(np.arange(30), 2)
    names = tuple(map(str, range(30)))
    outcome = run(
        procedure, Batch(("a", "b"), np.array([30, 30]), np.hstack([d, 0 * d]), blocks, names)
    )
    found, different = outcome.differences(), outcome.decisions.significant
    assert np.mean((found.low <= centre) & (centre <= found.high)) >= 0.95
    assert ((found.low <= 0) & (found.high >= 0))[~different].all()


def test_a_missing_block_is_no_zero():
    data = {"a": [5, 6, 7, None, None, None, None, 3], "b": [1, 1, 1, 1, 1, 1, 1, 3]}
    assert cv.compare(data, "sign").pairs[0].difference == 4.5


@pytest.mark.parametrize("sides", ["greater", "less"])
def test_one_side(sides):
    d = np.array([1.5, -0.4, 2.2, 3.1, 0.9, -1.1, 2.7, 4.3, 0.2])
    data = {"a": d, "b": 0 * d}
    (signs,) = cv.compare(data, "sign", control="b", sides=sides).pairs
    (ranks,) = cv.compare(data, "signed-rank", control="b", sides=sides).pairs
    assert signs.pvalue == pytest.approx(stats.binomtest(7, 9, alternative=sides).pvalue)
    assert ranks.pvalue == pytest.approx(stats.wilcoxon(d, alternative=sides).pvalue)
    assert (signs.effect_size, ranks.effect_size) == pytest.approx((5 / 9, (39 - 6) / 45))
    limit, other, inward = (
        (ranks.low, ranks.high, 1) if sides == "greater" else (ranks.high, ranks.low, -1)
    )
    assert other == inward * np.inf
    outside, inside = (
        stats.wilcoxon(d - limit + step * inward, alternative=sides).pvalue
        for step in (1e-6, -1e-6)
    )
    assert outside <= 0.05 < inside
