"""A rank statistic, with the engines that can find its null distribution."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Sizes
from cvtables_generators.ranks.law import Law
from cvtables_generators.work import Cost, Progress

if TYPE_CHECKING:
    from cvtables_generators.ranks.permutation import Tally


@dataclass(frozen=True)
class ExactEngine:
    """Finds the exact null distribution, `law(design, progress)`, at the `cost(design)`."""

    cost: Callable[[Any], Cost]
    law: Callable[[Any, Progress], Law]


@dataclass(frozen=True)
class SamplingEngine:
    """Draws from the null distribution.

    `draw(design, seed, start, stop, threads, progress)` tallies the statistic over the draws
    numbered from `start` to `stop - 1`. A draw depends on the design, the seed and its own number
    alone. `cost(design, draws)` is the cost on one thread. `largest(design)` is the greatest
    attainable value, or None where that is not known.
    """

    cost: Callable[[Any, int], Cost]
    draw: Callable[[Any, int, int, int, int, Progress], "Tally"]
    largest: Callable[[Any], float | None] = lambda design: None


@dataclass(frozen=True)
class LimitEngine:
    """The large-sample null distribution.

    `quantile(design, alpha)` and `tail(design, values)` each come with their numerical error.
    `cost(design)` is infinite for a design that has no limit. From `trusted_from` observations in
    each group, the limit is taken to be nearer the truth than a short run of permutations.
    """

    cost: Callable[[Any], Cost]
    quantile: Callable[[Any, float], tuple[float, float]]
    tail: Callable[[Any, Floats], tuple[Floats, Floats]]
    trusted_from: int = 30


@dataclass(frozen=True)
class SharedPasses:
    """Work that yields several statistics at once, which saves time when a store is written.

    `sweep(names, largest, alphas, progress)` counts every untied design up to the `largest`, and
    yields (name, design, `Law.brackets`). `draw` and `draw_cost` are as in `SamplingEngine`, with
    the names of the statistics first; `draw` gives a tally for each name. A statistic that is
    stored by itself needs neither.
    """

    sweep_cost: Callable[[tuple[str, ...], Any], Cost]
    sweep: Callable[
        [tuple[str, ...], Any, Sequence[float], Progress], Iterator[tuple[str, Any, Floats]]
    ]
    draw_cost: Callable[[tuple[str, ...], Any, int], Cost] | None = None
    draw: (
        Callable[[tuple[str, ...], Any, int, int, int, int, Progress], dict[str, "Tally"]] | None
    ) = None


def any_order(sizes: Sizes) -> Sizes:
    """The standard order for a statistic that treats all groups alike."""
    return tuple(sorted(sizes))


def control_first(sizes: Sizes) -> Sizes:
    """The standard order for a statistic that treats all groups alike but the first."""
    return (sizes[0], *sorted(sizes[1:]))


@dataclass(frozen=True)
class RankStatistic:
    """A rank statistic.

    Any engine may be missing. Each is given as a function that imports and returns it, so that a
    lookup in the store never loads the compiler. Those functions must be named ones, or partials
    of them, since a statistic is pickled when it is sent to a cluster.

    Parameters
    ----------
    name : str
        Identifies the statistic in caches and checkpoints.
    definition : callable
        `definition(design, ranks)` is the statistic of each untied arrangement of the ranks,
        computed in the slow and obvious way. A store is verified against it.
    exact, sampling, limit, shared : callable, optional
        Each returns its engine.
    order : callable
        Puts the sizes of the groups in a standard order, as far as that leaves the null
        distribution as it is. Designs that differ in order alone then share their results.
    equal_sizes_only : bool
        Whether the statistic is undefined for unequal groups.
    """

    name: str
    definition: Callable[[Any, Integers], Floats] = field(compare=False, repr=False)
    exact: Callable[[], ExactEngine] | None = field(default=None, compare=False, repr=False)
    sampling: Callable[[], SamplingEngine] | None = field(default=None, compare=False, repr=False)
    limit: Callable[[], LimitEngine] | None = field(default=None, compare=False, repr=False)
    shared: Callable[[], SharedPasses] | None = field(default=None, compare=False, repr=False)
    order: Callable[[Sizes], Sizes] = field(default=any_order, compare=False, repr=False)
    equal_sizes_only: bool = field(default=False, compare=False, repr=False)

    def defined_on(self, design: Any) -> bool:
        """Whether the statistic exists for this design."""
        return not self.equal_sizes_only or bool(design.balanced)
