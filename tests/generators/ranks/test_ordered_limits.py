import numpy as np
import pytest
from scipy import stats

from cvtables_generators.ranks import jonckheere, signed_rank, steel
from cvtables_generators.ranks.blocks import friedman_control, page
from cvtables_generators.ranks.designs import (
    Blocks,
    Groups,
    SidedBlocks,
    SidedGroups,
    SignedDifferences,
)
from tests.generators.ranks import ordered_enumeration as brute


def assert_moments(limit, outcomes):
    assert (limit.mean, limit.deviation) == pytest.approx((outcomes.mean(), outcomes.std()))


@pytest.mark.parametrize("ties", [None, (1, 3, 1, 2, 2), (8, 1)])
def test_limits_of_groups_have_the_exact_moments(ties):
    design = SidedGroups((3, 4, 2), ties)
    assert_moments(jonckheere.limit(design), brute.jonckheere(design))
    differences = SignedDifferences((9,), ties)
    assert_moments(signed_rank.limit(differences), brute.signed_rank(differences, 1))
    control, *treatments = brute.group_samples(design)
    correlation = np.corrcoef([brute.wins(treatment, control) for treatment in treatments])[0, 1]
    assert np.prod(steel.limit(design).loadings) == pytest.approx(correlation)


@pytest.mark.parametrize("ties", [None, ((1, 2, 1), (3, 1))])
def test_limits_of_blocks_have_the_exact_moments(ties):
    design = SidedBlocks(4, 3, ties)
    assert_moments(page.limit(design), brute.page(design))
    sums = brute.rank_sums(design)
    assert_moments(friedman_control.limit(design), sums[:, 2] - sums[:, 0])


def test_steel_limit_is_the_bivariate_normal():
    limit, rho = steel.limit(SidedGroups((10, 10, 10), sides=1)), 10 / 21
    value, _ = limit.quantile(0.05)
    below = stats.multivariate_normal.cdf([value, value], cov=[[1, rho], [rho, 1]])
    assert below == pytest.approx(0.95, abs=1e-7)


def test_far_tails_of_the_normal_limit_keep_their_digits():
    limit = page.limit(Blocks(5, 400))
    z = np.array([-3.0, 0.0, 2.0, 30.0])
    tails, _ = limit.tail(limit.mean + limit.deviation * z)
    np.testing.assert_allclose(tails, stats.norm.sf(z), rtol=1e-9)


def test_a_constant_statistic_never_rejects():
    for limit in (jonckheere.limit(Groups((3, 4), (7,))), steel.limit(SidedGroups((2, 2), (4,)))):
        assert limit.quantile(0.05) == (np.inf, 0.0)
        assert limit.tail(limit.mean + np.array([0.0, 0.5]))[0].tolist() == [1, 0]
