"""Which designs of a rank family are stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from cvtables.families.discrete.designs import RankDesign, equal_groups
from cvtables.families.stored import Task
from cvtables_generators.ranks.statistic import RankStatistic


@dataclass(frozen=True)
class StoredDesigns:
    """The designs in a file.

    `exact_up_to` holds, for each k, the largest design that is stored exactly; all smaller ones
    are included, and are counted in one sweep. The `exact` designs are counted one by one. The
    `simulated` ones are stored by permutation, unless they are cheap to count.
    """

    exact_up_to: Sequence[RankDesign] = ()
    exact: Sequence[RankDesign] = ()
    simulated: Sequence[RankDesign] = ()


@dataclass(frozen=True)
class Storage:
    """What is stored of a rank family.

    Parameters
    ----------
    coverage : str
        The shipped designs, in words.
    shipped, quick : StoredDesigns
        The designs of the shipped store, and of a quick one.
    further_alphas : tuple of float
        Levels that are stored beside the usual ones.
    together : tuple of RankStatistic
        The statistics, this family's among them, that come from the same sweeps and draws.
    alphas_together : tuple of float
        The `further_alphas` of all of them, so that their families ask for the same work.
    special_count : callable
        Given a design that would be simulated and the levels, a task that counts it by another
        method, or None.
    longest_count : float
        A design that would be simulated is counted if that takes at most so many seconds.
    draws : tuple of int
        The numbers of draws to choose from, in descending order. A design gets the first that
        takes a few seconds, or else the last.
    """

    coverage: str
    shipped: StoredDesigns
    quick: StoredDesigns
    further_alphas: tuple[float, ...] = ()
    together: tuple[RankStatistic, ...] = ()
    alphas_together: tuple[float, ...] = ()
    special_count: Callable[[Any, tuple[float, ...]], Task | None] = lambda design, alphas: None
    longest_count: float = 15.0
    draws: tuple[int, ...] = (10**8, 3 * 10**7, 10**7)


SIMULATED_GROUPS = equal_groups(*((k, n) for k in range(2, 11) for n in (*range(3, 16), 20)))
SIMULATED_COVERAGE = "by permutation, up to 10 equal groups of 3 to 15 or 20"
QUICK_GROUPS = StoredDesigns(exact_up_to=equal_groups((3, 5)), simulated=equal_groups((5, 10)))
