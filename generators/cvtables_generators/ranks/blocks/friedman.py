"""Friedman's statistic, divided by its correction for ties, and the range of the rank sums."""

from collections.abc import Callable
from functools import partial

from cvtables_generators.ranks.blocks import exact
from cvtables_generators.ranks.designs import Blocks, midrank_variance
from cvtables_generators.ranks.engines.limits import chi_square_limit, range_limit
from cvtables_generators.ranks.engines.score_sums import QUADRATIC_ROW, RANGE_ROW, sampling_of_sums
from cvtables_generators.ranks.statistics import Limit, RankEngines, Sweeps


def _limit_of_range(design: Blocks) -> Limit:
    return range_limit(design.k, midrank_variance(design))


def _engines(name: str, row: int, limit: Callable[[Blocks], Limit]) -> RankEngines:
    sampling, sweeps = sampling_of_sums(row), Sweeps(exact.sweep_cost, exact.sweep)
    return RankEngines(partial(exact.law, name), partial(exact.cost, name), sampling, limit, sweeps)


ENGINES = {
    "friedman": _engines("friedman", QUADRATIC_ROW, chi_square_limit),
    "friedman-range": _engines("friedman-range", RANGE_ROW, _limit_of_range),
}
