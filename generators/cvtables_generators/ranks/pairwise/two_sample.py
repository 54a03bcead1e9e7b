"""The law of abs(W) for two groups: Wilcoxon's two-sided test."""

import numpy as np

from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.pairwise.keys import absolute_w, rank_spread
from cvtables_generators.ranks.pairwise.tally import law_from_counts
from cvtables_generators.work import Progress

FLOAT_BITS = 1000
"""Tied counts start from 2^-FLOAT_BITS, so they can grow to twice as many bits."""


def untied_law(design: Groups, progress: Progress) -> Law:
    """The counts of U are the coefficients of the product of (1 - q^(m + i)) / (1 - q^i), i <= n.

    The subtractions would ruin floats, so the counts are whole numbers of any length. They are
    symmetric, and only the lower half is worked out.
    """
    n, m = design.sizes
    counts = np.ones(1, object)
    for i in range(1, n + 1):
        length, degree = i * m // 2 + 1, (i - 1) * m
        grown = np.zeros(-(-length // i) * i, object)
        whole = np.concatenate([counts, counts[: degree + 1 - counts.size][::-1]])[:length]
        grown[: whole.size] = whole
        grown[m + i : length] -= whole[: max(0, length - m - i)]
        counts = grown.reshape(-1, i).cumsum(axis=0).ravel()[:length]
        progress((i / n) ** 2)
    above = 2 * np.cumsum(counts)
    if n * m % 2 == 0:
        above[-1] -= counts[-1]
    values = absolute_w(np.arange(n * m % 2, n * m + 1.0, 2), n, m, rank_spread(n + m))
    return Law(values, (above[::-1] / above[-1]).astype(float))


def tied_law(design: Groups, progress: Progress) -> Law:
    """Count the subsets of the doubled midranks by their size and sum, with additions only.

    `counts[i][s]` is for i observations whose sum is s more than the least that i can have.
    """
    (n, m), runs = design.sizes, np.array(design.ties)
    scores = np.repeat(2 * np.cumsum(runs) - runs + 1, runs)
    unit = int(np.gcd.reduce(scores - scores[0])) or 1
    steps = (scores - scores[0]) // unit
    sums = [0, *np.cumsum(steps).tolist()]
    counts = [np.zeros(sums[m + i] - sums[m] - sums[i] + 1) for i in range(n + 1)]
    counts[0][0] = 2.0**-FLOAT_BITS
    for seen in range(n + m):
        for i in range(min(seen, n - 1), max(0, seen - m) - 1, -1):
            length = sums[seen] - sums[seen - i] - sums[i] + 1
            shift = sums[seen + 1] - sums[seen] - sums[i + 1] + sums[i]
            counts[i + 1][shift : shift + length] += counts[i][:length]
        progress(((seen + 1) / (n + m)) ** 2)
    excesses = float(scores[:n].sum() - n * (n + m + 1)) + unit * np.arange(float(counts[n].size))
    return law_from_counts(absolute_w(excesses, n, m, rank_spread(n + m, design.ties)), counts[n])
