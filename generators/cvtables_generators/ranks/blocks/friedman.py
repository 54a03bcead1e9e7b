"""Friedman's statistic, divided by its correction for ties, and the range of the rank sums."""

from collections.abc import Callable
from functools import partial

from cvtables_generators.ranks.blocks import exact
from cvtables_generators.ranks.designs import Blocks, midrank_variance
from cvtables_generators.ranks.engines import walks
from cvtables_generators.ranks.engines.limits import chi_square_limit, range_limit
from cvtables_generators.ranks.engines.score_sums import QUADRATIC_ROW, RANGE_ROW, sampling_of_sums
from cvtables_generators.ranks.engines.splitting import Walk
from cvtables_generators.ranks.statistics import Limit, RankEngines, Sweeps


def _limit_of_range(design: Blocks) -> Limit:
    return range_limit(design.k, midrank_variance(design))


def _walk(design: Blocks) -> Walk:
    return walks.of_rank_sums(design, walks.SQUARES, 1 / (midrank_variance(design) or 1.0))


def _engines(
    name: str, row: int, limit: Callable[[Blocks], Limit], walk: Callable[[Blocks], Walk]
) -> RankEngines:
    count, cost = partial(exact.law, name), partial(exact.cost, name)
    sweeps = Sweeps(exact.sweep_cost, exact.sweep)
    return RankEngines(count, cost, sampling_of_sums(row), limit, sweeps, walk)


ENGINES = {
    "friedman": _engines("friedman", QUADRATIC_ROW, chi_square_limit, _walk),
    "friedman-range": _engines("friedman-range", RANGE_ROW, _limit_of_range, walks.of_range),
}
