"""The quick counts for a small pair, and the approximation for a large one."""

import numpy as np
import pytest

from cvtables_generators.ranks import mann_whitney
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.pairwise import small_pair
from cvtables_generators.ranks.pairwise.large_pair import RankSumTail


@pytest.mark.parametrize(
    ("n", "runs"), [(11, (1,) * 22), (11, (2, 1, 1, 3) * 4), (14, (30, *(1,) * 16))]
)
def test_the_grid_for_b_brackets_the_exact_tails(n, runs):
    steps = small_pair.Steps.of(n, sum(runs) - n, np.array(runs))
    exact, (grid, deviation) = small_pair.bws_by_listing(steps), small_pair.bws_on_grid(steps)
    places = np.searchsorted(-exact.tails, [-0.5, -0.05, -0.01, -0.001])
    values, tails = exact.values[places], exact.tails[places]
    low, high = (grid.tails[grid.values.searchsorted(values + k * deviation)] for k in (2.5, -2.5))
    assert (low <= tails).all()
    assert (tails <= high * 1.001).all()
    assert (high <= exact.tails[exact.values.searchsorted(values - 5 * deviation)] * 1.001).all()
    assert deviation < 0.01


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize(
    ("n", "runs", "tolerance"),
    [
        (40, (3000, 25), 1e-9),
        (300, (2000, 30, 4), 1e-9),
        (12, (1500, *(1,) * 60), 0.1),
        (60, (200, *(1,) * 40), 0.05),
        (8, (2, *(1,) * 400), 0.05),
        (60, (20, 30, 35, 25, 20), 0.05),
        (30, (150, *(1,) * 20, 50), 0.1),
    ],
)
def test_the_approximation_follows_lopsided_ties(n, runs, tolerance, sides):
    m = sum(runs) - n
    exact, tail = (
        mann_whitney.law(Groups((n, m), runs), sides),
        RankSumTail(n, np.array(runs), sides),
    )
    places = np.searchsorted(-exact.tails, [-0.3, -0.05, -0.01, -0.001])
    found = [tail(value - n * m / 2) for value in exact.values[places]]
    assert found == pytest.approx(exact.tails[places], rel=tolerance)
