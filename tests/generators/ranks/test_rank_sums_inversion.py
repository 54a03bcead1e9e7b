import itertools
import math

import numpy as np
import pytest

from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.rank_sums import exact, inversion
from tests.generators.ranks.rank_sum_enumeration import ALPHAS, group_sums
from tests.reference import rows


@pytest.mark.parametrize("size", [1, 2])
def test_the_characteristic_function_is_the_mean_over_all_arrangements(size):
    count, period = 5 * size, 23
    sums = np.array(list(group_sums((size,) * 5, range(count)))) - size * (count - 1) / 2
    frequencies = np.random.default_rng(0).integers(0, period, (11, 4))
    expected = np.cos(2 * np.pi / period * frequencies @ sums[:, :4].T).mean(axis=1)
    found = inversion.characteristic(inversion.all_shares(size), frequencies, period)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-14)


@pytest.mark.parametrize("size", [3, 4, pytest.param(5, marks=pytest.mark.slow)])
def test_inversion_agrees_with_the_counts(size):
    design = Groups((size,) * 5)
    law = exact.law("c3", design)
    for alphas in (0.05,), (inversion.GREATEST_ALPHA, *ALPHAS, inversion.LEAST_ALPHA):
        seen = []
        found = inversion.c3_brackets(design, alphas, seen.append)
        np.testing.assert_allclose(found, law.brackets(alphas), rtol=0, atol=inversion.SIZE_ERROR)
        assert all(a <= b for a, b in itertools.pairwise(seen))
        assert seen[-1] == 1  # the classes of frequencies add up to all of them


@pytest.mark.slow
def test_five_groups_of_seven_agree_with_permutations():
    (row,) = [row for row in rows("rublik_table2") if (row["k"], row["n"]) == ("5", "7")]
    (upper, p2), (lower, p1), _ = inversion.c3_brackets(Groups((7,) * 5), [0.05])[0]
    assert (lower, upper) == (int(row["K1"]), int(row["K1"]) + 1)
    assert (p1, p2) == pytest.approx((float(row["P1"]), float(row["P2"])), abs=4 * 2.3e-5)


@pytest.mark.parametrize(
    ("design", "alpha"),
    [
        (Groups((4,) * 4), 0.05),
        (Groups((3, 3, 3, 3, 4)), 0.05),
        (Groups((2,) * 5), 0.05),
        (Groups((3,) * 5, (7, 8)), 0.05),
        (Groups((3,) * 5), 1e-9),
    ],
)
def test_other_designs_and_levels_are_refused(design, alpha):
    assert inversion.c3_cost(design, [alpha]).seconds == math.inf
    with pytest.raises(ValueError, match="five equal groups"):
        inversion.c3_brackets(design, [alpha])
