"""The rank statistics, each with the engines that find its null distribution.

All are computed on midranks. A statistic names the module that holds its engines, which is imported
only when they are needed, so that a lookup in the store never loads the compiler.
"""

import importlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, cast

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks import reference
from cvtables_generators.ranks.designs import (
    Blocks,
    Design,
    Groups,
    SidedBlocks,
    SidedGroups,
    SignedDifferences,
    Sizes,
)
from cvtables_generators.ranks.law import Law, Tail
from cvtables_generators.work import Cost, Progress

if TYPE_CHECKING:
    from cvtables_generators.ranks.engines.drawing import SamplingEngine
    from cvtables_generators.ranks.engines.splitting import Walk


class Limit(Protocol):
    """The large-sample null distribution of a statistic on one design."""

    def cost(self) -> Cost:
        """The cost of a first quantile or tail. It is infinite where there is no limit."""

    def quantile(self, alpha: float) -> tuple[float, float]:
        """The value whose tail is `alpha`, and its error; inf if the statistic cannot vary."""

    def tail(self, values: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= value) and its error, in the shape of `values`."""


@dataclass(frozen=True)
class Sweeps:
    """Counts every untied design up to a largest one in a single pass, as a store needs them.

    `run(names, largest, alphas, progress)` yields (name, design, `Law.brackets`) for each of the
    named statistics, which must share these sweeps. `cost(names, largest)` is its cost.
    """

    cost: Callable[[tuple[str, ...], Any], Cost]
    run: Callable[
        [tuple[str, ...], Any, Sequence[float], Progress], Iterator[tuple[str, Any, Floats]]
    ]


@dataclass(frozen=True)
class RankEngines:
    """The ways to find the null distribution of one statistic.

    Parameters
    ----------
    count, count_cost : callable
        `count(design, progress)` is the exact distribution, and `count_cost(design)` its cost.
    sampling : SamplingEngine
        Draws from the distribution.
    limit : callable
        Gives the `Limit` of a design.
    sweeps : Sweeps, optional
        For a statistic that is stored by sweeps.
    walk : callable, optional
        Gives the `Walk` by which the far tail of a design is estimated.
    saddlepoint : callable, optional
        Gives a formula for the far tail of a design, or None. Every design has this or a walk.
    """

    count: Callable[[Any, Progress], Law]
    count_cost: Callable[[Any], Cost]
    sampling: "SamplingEngine"
    limit: Callable[[Any], Limit]
    sweeps: Sweeps | None = None
    walk: Callable[[Any], "Walk"] | None = None
    saddlepoint: Callable[[Any], Tail | None] = lambda design: None


def any_order(sizes: Sizes) -> Sizes:
    """The standard order for a statistic that treats all groups alike."""
    return tuple(sorted(sizes))


def control_first(sizes: Sizes) -> Sizes:
    """The standard order for a statistic that treats all groups alike but the first."""
    return (sizes[0], *sorted(sizes[1:]))


def as_given(sizes: Sizes) -> Sizes:
    """The standard order for a statistic whose distribution, under ties, depends on the order."""
    return sizes


@dataclass(frozen=True)
class RankStatistic:
    """A rank statistic.

    Parameters
    ----------
    name : str
        Identifies the statistic in caches and checkpoints.
    design : type
        The kind of design that it is computed on.
    definition : callable
        `definition(design, ranks)` is the statistic of each untied arrangement of the ranks,
        computed in the slow and obvious way. A store is verified against it.
    module : str
        The module of this package whose `ENGINES` has the statistic's `RankEngines`, by its name.
    order : callable
        Puts the sizes of the groups in a standard order, as far as that leaves the null
        distribution as it is. Designs that differ in order alone then share their results.
    equal_sizes_only : bool
        Whether the statistic is undefined for unequal groups.
    """

    name: str
    design: type[Design] = field(repr=False)
    definition: Callable[[Any, Integers], Floats] = field(repr=False)
    module: str = field(repr=False)
    order: Callable[[Sizes], Sizes] = field(default=any_order, repr=False)
    equal_sizes_only: bool = field(default=False, repr=False)

    @property
    def engines(self) -> RankEngines:
        module = importlib.import_module(f"{__package__}.{self.module}")
        return cast(RankEngines, module.ENGINES[self.name])

    def defined_on(self, design: Any) -> bool:
        """Whether the statistic exists for this design."""
        if not isinstance(design, self.design):
            return False
        return not self.equal_sizes_only or (isinstance(design, Groups) and design.balanced)


H = RankStatistic("h", Groups, reference.kruskal_h, "rank_sums.kruskal_wallis")
C2 = RankStatistic("c2", Groups, reference.largest_d, "rank_sums.kruskal_wallis")
C3 = RankStatistic(
    "c3", Groups, reference.rank_sum_range, "rank_sums.kruskal_wallis", equal_sizes_only=True
)
W = RankStatistic("w", Groups, reference.largest_w, "pairwise.steel_dwass")
B = RankStatistic("b", Groups, reference.largest_b, "pairwise.bws")
FRIEDMAN = RankStatistic("friedman", Blocks, reference.friedman, "blocks.friedman")
FRIEDMAN_RANGE = RankStatistic(
    "friedman-range", Blocks, reference.friedman_range, "blocks.friedman"
)
FRIEDMAN_CONTROL = RankStatistic(
    "friedman-control", SidedBlocks, reference.friedman_control, "blocks.friedman_control"
)
PAGE = RankStatistic("page", Blocks, reference.page, "blocks.page")
MANN_WHITNEY = RankStatistic(
    "mann-whitney", SidedGroups, reference.mann_whitney, "mann_whitney", as_given
)
SIGNED_RANK = RankStatistic("signed-rank", SignedDifferences, reference.signed_rank, "signed_rank")
JONCKHEERE = RankStatistic("jonckheere", Groups, reference.jonckheere, "jonckheere", as_given)
STEEL = RankStatistic("steel", SidedGroups, reference.steel, "steel", control_first)

OF_ALL_GROUPS = {each.name: each for each in (H, C2, C3, W, B, FRIEDMAN, FRIEDMAN_RANGE)}
"""The statistics that treat all groups alike, which `permutation` and `asymptotic` take by name."""


def defined_on(design: Design) -> tuple[str, ...]:
    """The names of those statistics `OF_ALL_GROUPS` that exist for this design."""
    return tuple(name for name, each in OF_ALL_GROUPS.items() if each.defined_on(design))
