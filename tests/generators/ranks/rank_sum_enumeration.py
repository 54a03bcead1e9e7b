"""The null distributions of the rank-sum statistics from every outcome, in exact fractions."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np

ALPHAS = (0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001)


def midranks(runs):
    ends = itertools.accumulate(runs)
    return [
        Fraction(2 * end - run + 1, 2)
        for end, run in zip(ends, runs, strict=True)
        for _ in range(run)
    ]


def group_sums(sizes, ranks):
    """The rank sums of every arrangement."""
    if len(sizes) == 1:
        yield (sum(ranks),)
        return
    for chosen in itertools.combinations(range(len(ranks)), sizes[0]):
        rest = [rank for place, rank in enumerate(ranks) if place not in chosen]
        own = sum(ranks[place] for place in chosen)
        for sums in group_sums(sizes[1:], rest):
            yield (own, *sums)


def kruskal_h(sums, sizes, runs):
    n = sum(sizes)
    correction = 1 - Fraction(sum(run**3 - run for run in runs), n**3 - n)
    squares = sum(Fraction(total) ** 2 / size for total, size in zip(sums, sizes, strict=True))
    return (Fraction(12, n * (n + 1)) * squares - 3 * (n + 1)) / (correction or 1)


def squared_c2(sums, sizes):
    return max(
        (Fraction(s) / m - Fraction(t) / n) ** 2 / (Fraction(1, m) + Fraction(1, n))
        for (s, m), (t, n) in itertools.combinations(zip(sums, sizes, strict=True), 2)
    )


def group_law(statistic, design):
    runs = design.ties or (1,) * design.observations
    doubled = [int(2 * rank) for rank in midranks(runs)]
    outcomes = Counter()
    for twice, count in Counter(group_sums(design.sizes, doubled)).items():
        sums = [Fraction(total, 2) for total in twice]
        if statistic == "h":
            outcomes[kruskal_h(sums, design.sizes, runs)] += count
        elif statistic == "c2":
            outcomes[squared_c2(sums, design.sizes)] += count
        else:
            outcomes[max(sums) - min(sums)] += count
    return law_of(outcomes, math.sqrt if statistic == "c2" else float)


def block_law(statistic, design):
    k, blocks, tied = design.k, design.blocks, design.ties or ()
    patterns = [*tied, *[(1,) * k] * (blocks - len(tied))]
    ways = Counter([(0,) * k])
    for runs in patterns:
        orders = Counter(itertools.permutations(int(2 * rank) for rank in midranks(runs)))
        before, ways = ways, Counter()
        for (sums, count), (order, times) in itertools.product(before.items(), orders.items()):
            ways[tuple(map(sum, zip(sums, order, strict=True)))] += count * times
    correction = 1 - Fraction(sum(t**3 - t for runs in tied for t in runs), blocks * (k**3 - k))
    outcomes = Counter()
    for twice, count in ways.items():
        if statistic == "friedman":
            plain = Fraction(3 * sum(t * t for t in twice), blocks * k * (k + 1)) - 3 * blocks * (
                k + 1
            )
            outcomes[plain / (correction or 1)] += count
        else:
            outcomes[Fraction(max(twice) - min(twice), 2)] += count
    return law_of(outcomes)


def law_of(outcomes, to_float=float):
    """The values, and their correctly rounded tails."""
    values = sorted(outcomes)
    above = list(itertools.accumulate(outcomes[value] for value in reversed(values)))[::-1]
    return [to_float(value) for value in values], [count / above[0] for count in above]


def assert_same_law(law, expected, tail_error=0.0):
    np.testing.assert_allclose(law.values, expected[0], rtol=1e-15)
    np.testing.assert_allclose(law.tails, expected[1], rtol=tail_error, atol=1e-300)
