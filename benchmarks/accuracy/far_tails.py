"""The far tails of the rank statistics, against exact counts and closed forms.

An error here is the factor by which a p-value is off, less 1. Designs that can be counted are given
to the methods for those that cannot. Complete separation is asked for as a user would ask.
"""

import math
from collections.abc import Iterator

import numpy as np

import cvtables as cv
from benchmarks.measuring import Audit
from cvtables.families.discrete.far_tails import far_tail
from cvtables.families.discrete.pairs import Bws, Ties
from cvtables.families.discrete.policy import PairBudget, Problem
from cvtables_generators.ranks import statistics as s
from cvtables_generators.ranks.designs import (
    Blocks,
    Groups,
    SidedBlocks,
    SidedGroups,
    SignedDifferences,
)
from cvtables_generators.ranks.engines.combinatorics import log_multinomial
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.pairwise.bws_statistic import statistic
from cvtables_generators.work import unobserved

_EDGE, _VALUES, _DRAWS = 7e-5, 12, 200_000
_RANGES = (("to 1e-30", 1e-30, 1.0, 0.5), ("from 1e-30 to 1e-100", 1e-100, 1e-30, 1.0))

Point = tuple[str, float, float, float]
"""A p-value's method, value and stated error, and the truth."""

_ANSWERS = (14, 20, 25, 20, 11)
_TIED_BLOCKS = ((1, 1, 2),) * 6 + ((1, 3),) * 4 + ((2, 1, 1),) * 5
_COUNTED = (
    (s.H, Groups((20, 20, 20))),
    (s.H, Groups((5, 6, 7, 8))),
    (s.H, Groups((3, 12, 40))),
    (s.H, Groups((20, 20, 20), (9, 14, 17, 13, 7))),
    (s.H, Groups((6, 30, 300), (300, 20, 10, 6))),
    (s.H, Groups((150, 200))),
    (s.C2, Groups((10, 16, 22))),
    (s.C2, Groups((20, 30, 40), (25, 40, 25))),
    (s.C3, Groups((7, 7, 7, 7))),
    (s.W, Groups((14, 14, 14))),
    (s.W, Groups((15, 15, 15), (12, 18, 15))),
    (s.B, Groups((9, 9, 9))),
    (s.B, Groups((12, 12, 12), (12, 12, 12))),
    (s.STEEL, SidedGroups((20, 20, 20))),
    (s.STEEL, SidedGroups((5, 30, 30), sides=1)),
    (s.STEEL, SidedGroups((14, 15, 16), (12, 18, 15), sides=1)),
    (s.JONCKHEERE, Groups((60, 45, 80, 20))),
    (s.JONCKHEERE, Groups((20, 30, 40), _ANSWERS)),
    (s.FRIEDMAN, Blocks(3, 140)),
    (s.FRIEDMAN, Blocks(4, 30, _TIED_BLOCKS)),
    (s.FRIEDMAN_RANGE, Blocks(5, 12)),
    (s.FRIEDMAN_CONTROL, SidedBlocks(4, 30, _TIED_BLOCKS, sides=1)),
    (s.FRIEDMAN_CONTROL, SidedBlocks(4, 40)),
    (s.PAGE, Blocks(8, 30)),
    (s.PAGE, Blocks(4, 30, _TIED_BLOCKS)),
    (s.SIGNED_RANK, SignedDifferences((700,))),
    (s.SIGNED_RANK, SignedDifferences((400,), (280, 85, 25, 7, 2, 1), sides=1)),
)
_RUNS_OF_B = ((1,) * 24, (3, 4, 5, 2, 4, 3, 5, 4, 2, 4, 3, 5), (9, 12, 15, 11, 14, 10, 13))
_PAIRS = ((2, 900), (6, 900), (12, 500), (30, 200), (60, 60), (100, 120), (170, 200))


def audit() -> Iterator[Audit]:
    counted = [point for problem in _counted() for point in _against_count(problem)]
    counted += [point for runs in _RUNS_OF_B for point in _pair_b(runs)]
    yield _sizes_of_the_corrected_limit()
    for reference, points in (("exact counts", counted), ("closed forms", [*_separations()])):
        for method in sorted({point[0] for point in points}):
            for words, least, most, target in _RANGES:
                own = [x[1:] for x in points if x[0] == method and least <= x[3] < most]
                if own:
                    found, stated, truth = np.array(own).T
                    errors = np.maximum(found / truth, truth / found) - 1
                    missed = int((abs(found - truth) > stated + 1e-9 * truth).sum())
                    figures = len(own), errors.max(), np.median(errors), target, missed
                    yield Audit(f"far tails by `{method}`, {words}", reference, *figures)


def _sizes_of_the_corrected_limit() -> Audit:
    """The true size at .05, less .05, where `auto` falls back on a limit."""
    errors = []
    for family, sizes, sided in (
        (cv.steel_dwass, (30,) * 20, {}),
        (cv.steel_dwass, (30,) * 50, {}),
        (cv.steel_dwass, (30, 45, 60, 100) * 5, {}),
        (cv.steel, (30,) * 100, {"sides": 2}),
        (cv.steel, (100, *(30,) * 100), {"sides": 1}),
    ):
        critical = family.critical(0.05, sizes=sizes, **sided)
        assert critical.method == "asymptotic"
        drawn = family.pvalue(critical.value, sizes=sizes, draws=_DRAWS, **sided)
        errors.append(abs(drawn.value - 0.05))
    quantity = "`steel-dwass` and `steel`, 20 to 101 groups: the size of the corrected limit at .05"
    return Audit(quantity, "permutations", len(errors), max(errors), np.median(errors), 0.005, 0)


def _counted() -> Iterator[Problem]:
    yield from (Problem(*each) for each in _COUNTED)
    random = np.random.default_rng(0)
    for n, m in _PAIRS:
        for values in (
            np.arange(n + m),
            random.normal(size=n + m).round(2),
            random.integers(1, 6, n + m),
            random.geometric(0.5, n + m),
            random.random(n + m) * (random.random(n + m) < 0.1),
        ):
            runs = tuple(np.unique(values, return_counts=True)[1].tolist())
            ties, sides = runs if len(runs) < n + m else None, int(random.integers(1, 3))
            yield Problem(s.MANN_WHITNEY, SidedGroups((n, m), ties, sides))


def _against_count(problem: Problem) -> Iterator[Point]:
    law = problem.statistic.engines.count(problem.design, unobserved)
    places, far = _far_places(law), far_tail(problem, 0, _EDGE, False)
    assert far is not None
    for found, truth in zip(far.pvalues(law.values[places], False), law.tails[places], strict=True):
        yield found.method, found.value, found.error, truth


def _pair_b(runs: tuple[int, ...]) -> Iterator[Point]:
    """The B of two equal groups, with so few distinct values that it can be counted."""
    n = sum(runs) // 2
    law = s.B.engines.count(Groups((n, n), runs), unobserved)
    rises = np.isin(np.arange(1, 2 * n), np.cumsum(runs))
    far = Bws((n, n), ties=Ties(2 * n, np.packbits(rises).tobytes())).far_tail(PairBudget(1, 1))
    places = _far_places(law)
    assert far is not None
    for found, error, truth in zip(*far.tail(law.values[places]), law.tails[places], strict=True):
        yield far.method, found, error, truth


def _far_places(law: Law) -> np.ndarray:
    """Some values whose tails are evenly spread on a log scale, with the last few."""
    far = np.flatnonzero((law.tails < _EDGE) & (law.tails >= 1e-100))
    if not len(far):
        return far
    wanted = np.geomspace(law.tails[far[0]], law.tails[far[-1]], _VALUES)
    spread = far[np.searchsorted(-law.tails[far], -wanted).clip(0, len(far) - 1)]
    return np.union1d(spread, far[-3:])


def _separations() -> Iterator[Point]:
    """No two groups overlap, or all blocks agree. Only the order of the groups is then free."""
    cases = []
    for sizes in ((15,) * 5, (25,) * 5, (6,) * 10, (4, 9, 20, 45), (3,) * 20, (10,) * 8):
        total, k = sum(sizes), len(sizes)
        h = (total**3 - sum(n**3 for n in sizes)) / (total * (total + 1))
        chance = math.exp(math.lgamma(k + 1) - log_multinomial(*sizes))
        cases.append((cv.kruskal_h.pvalue(h, sizes=sizes), chance))
    for k, n in ((5, 20), (8, 12)):  # the range is greatest where two groups are the extremes
        chance = k * (k - 1) * math.exp(-log_multinomial(n, n, (k - 2) * n))
        cases.append((cv.kruskal_c3.pvalue((k - 1) * n**2, sizes=(n,) * k), chance))
    for k, blocks in ((6, 15), (10, 12), (7, 25)):
        chance = math.factorial(k) ** (1.0 - blocks)
        cases.append((cv.friedman.pvalue(blocks * (k - 1), k=k, blocks=blocks), chance))
        chance = (k * (k - 1)) ** (1.0 - blocks)
        cases.append((cv.friedman_range.pvalue(blocks * (k - 1), k=k, blocks=blocks), chance))
    for k, n in ((4, 40), (3, 150)):  # two pairs are apart at once far less often than one
        chance, ranks = k * (k - 1) / math.comb(2 * n, n), np.arange(1.0, 2 * n + 1)
        w, b = math.sqrt(6 * n * n / (2 * n + 1)), float(statistic(ranks[:n], ranks[n:]))
        cases.append((cv.steel_dwass.pvalue(w, sizes=(n,) * k), chance))
        cases.append((cv.bws.pvalue(b, sizes=(n,) * k), chance))
    return ((found.method, found.value, found.error, chance) for found, chance in cases)
