import numpy as np
import pytest

from cvtables.procedures.ranks.shifts import ordered_differences, ordered_walsh_averages

SAMPLES = {
    "continuous": lambda rng, n: rng.normal(size=n),
    "heavy tails": lambda rng, n: rng.standard_cauchy(n) ** 3,
    "decimals": lambda rng, n: rng.normal(size=n).round(2),
    "answers": lambda rng, n: rng.integers(1, 6, n).astype(float),
    "offset": lambda rng, n: 1e9 + rng.normal(size=n),
    "constant": lambda rng, n: np.ones(n),
}


def ranks_among(count):
    return np.array([1, 2, count // 50, count // 2, count // 2 + 1, count - 7, count])


@pytest.mark.parametrize("draw", SAMPLES.values(), ids=SAMPLES)
def test_the_search_agrees_with_sorting(draw):
    rng = np.random.default_rng(1)
    x, y = draw(rng, 700), draw(rng, 400)
    differences = np.sort(np.subtract.outer(x, y), axis=None)
    ranks = ranks_among(len(differences))
    assert ordered_differences(x, y, ranks) == pytest.approx(differences[ranks - 1], 1e-14, 1e-15)
    averages = np.sort(np.add.outer(x, x)[np.triu_indices(700)] / 2)
    ranks = ranks_among(len(averages))
    assert ordered_walsh_averages(x, ranks) == pytest.approx(averages[ranks - 1], 1e-14, 1e-15)


@pytest.mark.parametrize("n", [3, 300])
def test_ranks_past_the_ends_are_infinite(n):
    x = np.arange(float(n))
    assert ordered_differences(x, x, np.array([0, n * n + 1])).tolist() == [-np.inf, np.inf]
