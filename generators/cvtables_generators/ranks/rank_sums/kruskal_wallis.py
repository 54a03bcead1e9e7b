"""The statistics of the joint ranking of independent groups.

- h is Kruskal and Wallis's H, divided by its correction for ties.
- c2 is Rublík's largest D: a difference of two mean ranks, over the root of 1/n + 1/m.
- c3 is the range of the rank sums of equal groups.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from cvtables_generators.ranks.designs import Groups, midrank_variance
from cvtables_generators.ranks.engines import walks
from cvtables_generators.ranks.engines.drawing import SamplingEngine
from cvtables_generators.ranks.engines.limits import chi_square_limit, range_limit
from cvtables_generators.ranks.engines.score_sums import (
    D_ROW,
    QUADRATIC_ROW,
    RANGE_ROW,
    SUMS_KERNEL,
    group_sizes,
    running_sums,
    sampling_of_sums,
)
from cvtables_generators.ranks.engines.splitting import Walk
from cvtables_generators.ranks.rank_sums import exact
from cvtables_generators.ranks.statistics import Limit, RankEngines, Sweeps


def largest_d(design: Groups) -> float:
    """D is greatest when one group has the greatest scores, and another has the least."""
    sizes, running = group_sizes(design), running_sums(design)
    n, m = sizes[:, None].astype(float), sizes[None, :]
    gaps = m * -running[-1 - sizes][:, None] - n * running[sizes]
    np.fill_diagonal(gaps, 0)
    return math.sqrt((gaps * gaps / (4 * n * m * (n + m))).max())


def _limit_of_d(design: Groups) -> Limit:
    """In unequal groups this is the Tukey-Kramer form, whose limiting size is at most alpha."""
    return range_limit(design.k, midrank_variance(design) / 2)


def _limit_of_range(design: Groups) -> Limit:
    return range_limit(design.k, midrank_variance(design) * design.sizes[0])


def _walk_of_h(design: Groups) -> Walk:
    weights = 1 / (group_sizes(design) * (midrank_variance(design) or 1.0))
    return walks.of_rank_sums(design, walks.SQUARES, weights)


def _walk_of_d(design: Groups) -> Walk:
    return walks.of_rank_sums(design, walks.LARGEST_D, 1 / group_sizes(design))


def _engines(
    name: str,
    sampling: SamplingEngine,
    limit: Callable[[Groups], Limit],
    walk: Callable[[Groups], Walk],
) -> RankEngines:
    count, cost = partial(exact.law, name), partial(exact.cost, name)
    return RankEngines(count, cost, sampling, limit, Sweeps(exact.sweep_cost, exact.sweep), walk)


ENGINES = {
    "h": _engines("h", sampling_of_sums(QUADRATIC_ROW), chi_square_limit, _walk_of_h),
    "c2": _engines("c2", SamplingEngine(SUMS_KERNEL, largest_d, D_ROW), _limit_of_d, _walk_of_d),
    "c3": _engines("c3", sampling_of_sums(RANGE_ROW), _limit_of_range, walks.of_range),
}
