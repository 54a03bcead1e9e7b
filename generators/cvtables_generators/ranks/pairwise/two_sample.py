"""The null distribution of abs(W) for two groups: Wilcoxon's two-sided test, from that of U."""

import numpy as np

from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.ordered import gaussian_binomial, mann_whitney
from cvtables_generators.ranks.pairwise.keys import absolute_w, rank_spread
from cvtables_generators.work import Progress


def untied_law(design: Groups, progress: Progress) -> Law:
    """Each tail is one division of whole numbers, and so is rounded once."""
    n, m = design.sizes
    counts = gaussian_binomial.whole_lower_half(n, m, progress)
    above = 2 * np.cumsum(counts)
    if n * m % 2 == 0:
        above[-1] -= counts[-1]
    values = absolute_w(np.arange(n * m % 2, n * m + 1.0, 2), n, m, rank_spread(n + m))
    return Law(values, (above[::-1] / above[-1]).astype(float))


def tied_law(design: Groups, progress: Progress) -> Law:
    """The distribution given the ties of `design`."""
    (n, m), of_u = design.sizes, mann_whitney.law(design, 2, progress)
    spread = rank_spread(n + m, design.ties)
    return Law(absolute_w(2 * of_u.values - n * m, n, m, spread), of_u.tails)
