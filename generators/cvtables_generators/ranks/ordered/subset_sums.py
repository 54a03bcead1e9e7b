"""The frequencies of Mann and Whitney's U under ties, one observation at a time.

The subsets of the midranks are counted by their size and sum, with additions only. This suits data
with many distinct values.
"""

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.ordered.frequencies import law_cost
from cvtables_generators.ranks.ordered.gaussian_binomial import count_bits
from cvtables_generators.ranks.ordered.signed_rank import doubled_midranks
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress

_FLOAT_BITS = 1000
"""The counts start from 2^-1000, so they can grow to twice as many bits."""

_SECONDS_PER_ADDITION = 1.2e-6
_SECONDS_PER_TERM = 0.45e-9


def frequencies(design: Groups, progress: Progress) -> tuple[Floats, Floats]:
    """Values of the first group's U in ascending order, and their frequencies up to a factor.

    The smaller group is the one counted. `counts[i][s]` is for i of its observations, whose sum is
    s more than the least that i can have.
    """
    n, m = sorted(design.sizes)
    scores = doubled_midranks(design)
    unit = int(np.gcd.reduce(scores - scores[0])) or 1
    sums = [0, *np.cumsum((scores - scores[0]) // unit).tolist()]
    counts = [np.zeros(sums[m + i] - sums[m] - sums[i] + 1) for i in range(n + 1)]
    counts[0][0] = 2.0**-_FLOAT_BITS
    for seen in range(n + m):
        for i in range(min(seen, n - 1), max(0, seen - m) - 1, -1):
            length = sums[seen] - sums[seen - i] - sums[i] + 1
            shift = sums[seen + 1] - sums[seen] - sums[i + 1] + sums[i]
            counts[i + 1][shift : shift + length] += counts[i][:length]
        progress(((seen + 1) / (n + m)) ** 2)
    u = (int(scores[:n].sum()) - n * (n + 1) + unit * np.arange(float(counts[n].size))) / 2
    return (u, counts[n]) if design.sizes[0] == n else (n * m - u[::-1], counts[n][::-1])


def cost(design: Groups) -> Cost:
    """The estimated cost of `frequencies`, with the reading of its result."""
    n, m = sorted(design.sizes)
    if count_bits(n, m) > 2 * _FLOAT_BITS:
        return IMPOSSIBLE
    seconds = n * m * (_SECONDS_PER_ADDITION + _SECONDS_PER_TERM * n * m / 2)
    # A row's sums span at most 2 i (n + m - i) half ranks, however the ties lie.
    return law_cost(seconds, 2 * n * (n + m), 8 * n * (n + 1) * (m + n / 3))
