"""The statistics that compare all groups with one another. All are computed on midranks.

- `H`: Kruskal and Wallis's H, divided by its correction for ties.
- `C2`: Rublík's largest D (his equation 3). `C3`: the range of the rank sums of equal groups.
- `W`: the largest abs(W) of a pair that is ranked by itself, on the sqrt(2) scale. Each pair has
  its own variance, corrected for its ties. W is 0 where a pair's values are all equal.
- `B`: the largest B of a pair that is ranked by itself. Where the sizes are not all equal, each B
  is first standardized by its exact null mean and standard deviation without ties.
- `FRIEDMAN`: Friedman's statistic, divided by its correction for ties.
- `FRIEDMAN_RANGE`: the range of the rank sums over the blocks.
"""

from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, Any

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks import reference
from cvtables_generators.ranks.designs import Design
from cvtables_generators.ranks.statistic import (
    ExactEngine,
    LimitEngine,
    RankStatistic,
    SamplingEngine,
    SharedPasses,
)

if TYPE_CHECKING:
    from cvtables_generators.ranks.permutation import Tally


def _on_rank_sums() -> ModuleType:
    from cvtables_generators.ranks.rank_sums import exact

    return exact


def _on_pairs() -> ModuleType:
    from cvtables_generators.ranks.pairwise import exact

    return exact


def _on_blocks() -> ModuleType:
    from cvtables_generators.ranks.blocks import exact

    return exact


def _exact(name: str, counting: Callable[[], ModuleType]) -> ExactEngine:
    return ExactEngine(partial(counting().cost, name), partial(counting().law, name))


def _sampling(name: str) -> SamplingEngine:
    from cvtables_generators.ranks import permutation

    def draw(design: Design, *arguments: Any) -> "Tally":
        return permutation.draw((name,), design, *arguments)[name]

    return SamplingEngine(
        partial(permutation.cost, (name,)), draw, partial(permutation.largest, name)
    )


def _limit(name: str) -> LimitEngine:
    from cvtables_generators.ranks.asymptotic.limits import ENGINES

    return ENGINES[name]


def _shared(counting: Callable[[], ModuleType]) -> SharedPasses:
    from cvtables_generators.ranks import permutation

    exact = counting()
    return SharedPasses(exact.sweep_cost, exact.sweep, permutation.cost, permutation.draw)


def _statistic(
    name: str,
    definition: Callable[[Any, Integers], Floats],
    counting: Callable[[], ModuleType],
    equal_sizes_only: bool = False,
) -> RankStatistic:
    return RankStatistic(
        name,
        definition,
        exact=partial(_exact, name, counting),
        sampling=partial(_sampling, name),
        limit=partial(_limit, name),
        shared=partial(_shared, counting),
        equal_sizes_only=equal_sizes_only,
    )


H = _statistic("h", reference.kruskal_h, _on_rank_sums)
C2 = _statistic("c2", reference.largest_d, _on_rank_sums)
C3 = _statistic("c3", reference.rank_sum_range, _on_rank_sums, equal_sizes_only=True)
W = _statistic("w", reference.largest_w, _on_pairs)
B = _statistic("b", reference.largest_b, _on_pairs)
FRIEDMAN = _statistic("friedman", reference.friedman, _on_blocks)
FRIEDMAN_RANGE = _statistic("friedman-range", reference.friedman_range, _on_blocks)
