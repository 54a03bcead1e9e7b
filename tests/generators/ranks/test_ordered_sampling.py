"""The samplers, limits and definitions of the ordered rank statistics, against exact counts."""

import numpy as np
import pytest

from cvtables_generators.ranks import reference
from cvtables_generators.ranks.designs import (
    Blocks,
    Groups,
    SidedBlocks,
    SidedGroups,
    SignedDifferences,
)
from cvtables_generators.ranks.engines import drawing
from cvtables_generators.ranks.engines.tally import clopper_pearson
from cvtables_generators.ranks.statistics import (
    FRIEDMAN_CONTROL,
    JONCKHEERE,
    MANN_WHITNEY,
    PAGE,
    SIGNED_RANK,
    STEEL,
)
from cvtables_generators.work import unobserved
from tests.generators.ranks.ordered_enumeration import law_of

TIED_BLOCKS = ((1, 2, 1), (3, 1), (4,))
CASES = [
    (JONCKHEERE, Groups((2, 4, 3))),
    (JONCKHEERE, Groups((5, 2, 4, 3), (1, 4, 2, 1, 6))),
    (PAGE, Blocks(4, 3)),
    (PAGE, Blocks(4, 6, TIED_BLOCKS)),
    *(
        case
        for sides in (1, 2)
        for case in (
            (MANN_WHITNEY, SidedGroups((7, 4), None, sides)),
            (MANN_WHITNEY, SidedGroups((3, 11), (8, 1, 3, 2), sides)),
            (SIGNED_RANK, SignedDifferences((11,), None, sides)),
            (SIGNED_RANK, SignedDifferences((37,), (20, 1, 1, 9, 6), sides)),
            (STEEL, SidedGroups((3, 2, 4), None, sides)),
            (STEEL, SidedGroups((5, 3, 4, 4), (9, 1, 2, 4), sides)),
            (FRIEDMAN_CONTROL, SidedBlocks(4, 3, None, sides)),
            (FRIEDMAN_CONTROL, SidedBlocks(4, 6, TIED_BLOCKS, sides)),
        )
    ),
]


def cases(chosen):
    return pytest.mark.parametrize(
        ("statistic", "design"), chosen, ids=[f"{s.name} {design!r}" for s, design in chosen]
    )


def draw(statistic, design, start, stop, seed=3, threads=1):
    return drawing.draw([statistic.engines.sampling], design, seed, start, stop, threads)[0]


def assert_draws_fit(statistic, design, draws):
    exact, drawn = (
        statistic.engines.count(design, unobserved),
        draw(statistic, design, 0, draws).law(),
    )
    places = np.searchsorted(exact.values, drawn.values - 1e-12)
    np.testing.assert_allclose(drawn.values, exact.values[places], rtol=1e-14)
    low, high = clopper_pearson(drawn.tails, draws, 1e-7).T
    assert np.all((low <= exact.tails[places]) & (exact.tails[places] <= high))
    return exact


@cases(CASES)
def test_draws_follow_the_exact_distribution(statistic, design):
    exact = assert_draws_fit(statistic, design, 200_000)
    largest = statistic.engines.sampling.largest(design)
    assert largest == exact.values[-1] or (statistic is STEEL and design.ties and largest is None)


@pytest.mark.slow
@cases(
    [
        (MANN_WHITNEY, SidedGroups((300, 700), (900, 60, 40))),
        (MANN_WHITNEY, SidedGroups((30_000, 20_000), (49_000, 1000))),
        (STEEL, SidedGroups((300, 100, 200), (550, 50))),
        (STEEL, SidedGroups((40_000, 5, 30), (38_000, 2035), 1)),
    ]
)
def test_draws_of_long_runs_follow_the_exact_distribution(statistic, design):
    assert_draws_fit(statistic, design, 200_000)


@cases([CASES[1], CASES[3], *CASES[5:12:2]])
def test_a_draw_depends_on_its_seed_and_number_alone(statistic, design):
    whole = draw(statistic, design, 0, 70_001, threads=2)
    parts = draw(statistic, design, 0, 7) + draw(statistic, design, 7, 70_001)
    assert np.array_equal(whole.lows, parts.lows)
    assert np.array_equal(whole.counts, parts.counts)
    assert not np.array_equal(whole.counts, draw(statistic, design, 0, 70_001, seed=4).counts)


@cases([case for case in CASES if case[1].ties is None])
def test_the_plain_definitions_give_the_exact_distribution(statistic, design):
    arrange = reference.every_signing if statistic is SIGNED_RANK else reference.every_arrangement
    plain = law_of(statistic.definition(design, arrange(design)))
    exact = statistic.engines.count(design, unobserved)
    np.testing.assert_allclose([plain.values, plain.tails], [exact.values, exact.tails], atol=1e-13)
