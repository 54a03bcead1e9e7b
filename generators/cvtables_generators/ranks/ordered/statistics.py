"""The ordered rank statistics, each with its engines.

`JONCKHEERE` takes `Groups`, and `PAGE` takes `Blocks`. The others take the designs of
`ordered.designs`, which carry the number of sides.
"""

import importlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Sizes
from cvtables_generators.ranks.ordered import definitions
from cvtables_generators.ranks.ordered.designs import SidedBlocks
from cvtables_generators.ranks.statistic import (
    ExactEngine,
    LimitEngine,
    RankStatistic,
    SamplingEngine,
    SharedPasses,
    control_first,
)
from cvtables_generators.work import Progress


def _exact(name: str, sided: bool) -> ExactEngine:
    """Each statistic's count is in the module of its name, which is imported only now."""
    counting = importlib.import_module(f"{__package__}.{name.replace('-', '_')}")
    if not sided:
        return ExactEngine(counting.cost, counting.law)
    return ExactEngine(
        counting.cost, lambda design, progress: counting.law(design, design.sides, progress)
    )


def _sampling(name: str) -> SamplingEngine:
    from cvtables_generators.ranks.ordered.sampling import ENGINES

    return ENGINES[name]


def _limit(name: str) -> LimitEngine:
    from cvtables_generators.ranks.ordered.limits import ENGINES

    return ENGINES[name]


def _as_given(sizes: Sizes) -> Sizes:
    """Under ties, another order of the groups has another distribution."""
    return sizes


def _statistic(
    name: str,
    definition: Callable[[Any, Integers], Floats],
    *,
    sided: bool,
    order: Callable[[Sizes], Sizes] = _as_given,
    shared: Callable[[], SharedPasses] | None = None,
) -> RankStatistic:
    return RankStatistic(
        name,
        definition,
        exact=partial(_exact, name, sided),
        sampling=partial(_sampling, name),
        limit=partial(_limit, name),
        shared=shared,
        order=order,
    )


def _sweeps_of_blocks() -> SharedPasses:
    from cvtables_generators.ranks.ordered import friedman_control

    def sweep(
        names: tuple[str, ...], largest: SidedBlocks, alphas: Sequence[float], progress: Progress
    ) -> Iterator[tuple[str, SidedBlocks, Floats]]:
        for design, law in friedman_control.laws_by_blocks(largest, progress):
            yield names[0], design, law.brackets(alphas)

    return SharedPasses(lambda names, largest: friedman_control.sweep_cost(largest), sweep)


MANN_WHITNEY = _statistic("mann-whitney", definitions.mann_whitney, sided=True)
SIGNED_RANK = _statistic("signed-rank", definitions.signed_rank, sided=True)
JONCKHEERE = _statistic("jonckheere", definitions.jonckheere, sided=False)
PAGE = _statistic("page", definitions.page, sided=False)
STEEL = _statistic("steel", definitions.steel, sided=True, order=control_first)
FRIEDMAN_CONTROL = _statistic(
    "friedman-control", definitions.friedman_control, sided=True, shared=_sweeps_of_blocks
)
