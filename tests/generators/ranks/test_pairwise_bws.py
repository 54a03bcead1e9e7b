import math

import numpy as np
import pytest
from scipy import stats

from cvtables_generators.ranks.pairwise import bws_statistic as bws
from tests.generators.ranks.pairwise_enumeration import bws_moments


def moments_along_paths(n, m):
    """The first two moments of B, carried over the whole lattice one diagonal at a time."""

    def term(n, m, r, rank):
        share = np.clip(r, 1, n) / (n + 1)
        return (rank - (n + m) / n * r) ** 2 / (2 * share * (1 - share) * m * (n + m))

    i = np.arange(n + 1)
    moments = np.zeros((3, n + 1))
    moments[0, 0] = 1
    for seen in range(n + m):
        mass, first, second = moments
        j, moved = seen - i, []
        for left, t in (n - i, term(n, m, i + 1, seen + 1)), (m - j, term(m, n, j + 1, seen + 1)):
            added = np.array([mass, first + t * mass, second + 2 * t * first + t**2 * mass])
            moved.append(added * left / (n + m - seen))
        moments = np.roll(moved[0], 1, axis=1) + moved[1]
    _, mean, square = moments[:, n]
    return mean, math.sqrt(square - mean**2)


@pytest.mark.parametrize("sizes", [(1, 2), (2, 2), (3, 7), (7, 3), (6, 6), (2, 30)])
def test_moments_match_enumeration(sizes):
    assert bws.null_moments(*sizes) == pytest.approx(bws_moments(*sizes), rel=1e-13)


@pytest.mark.parametrize("sizes", [(40, 900), (130, 2000), (1200, 1500)])
def test_moments_of_large_groups_match_the_whole_lattice(sizes):
    assert bws.null_moments(*sizes) == pytest.approx(moments_along_paths(*sizes), rel=1e-10)


def test_moments_approach_those_of_the_anderson_darling_law():
    limit = 1, math.sqrt(2 * (math.pi**2 - 9) / 3)
    assert bws.null_moments(50_000, 49_000) == pytest.approx(limit, abs=2e-4)


def test_two_single_observations_standardize_to_zero():
    mean, deviation = bws.null_moments(1, 1)
    assert (mean, deviation) == (bws.statistic([1], [2]), 0)
    assert bws.standardized([mean, 0.0], 1, 1).tolist() == [0, 0]


def test_statistic_matches_scipy_in_batches_and_with_ties():
    data = np.random.default_rng(1).integers(8, size=(2, 3, 9))
    ranks = stats.rankdata(data, axis=-1)
    ours = bws.statistic(np.sort(ranks[..., :4]), np.sort(ranks[..., 4:]))
    theirs = [[stats.bws_test(row[:4], row[4:]).statistic for row in rows] for rows in data]
    np.testing.assert_allclose(ours, theirs, rtol=1e-13)
