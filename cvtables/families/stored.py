"""What every stored table must provide: looking up values, being generated, and being verified."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.results.single import Tail
from cvtables.store.format import Arrays, Contents
from cvtables_generators.work import Cost, Progress

STORED_ALPHAS = (0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001)


@dataclass(frozen=True)
class Task:
    """A piece of the work behind a store, which can run anywhere and in any order.

    The `label` must say all that the result depends on. Families that need the same work give
    their tasks the same label, and it is then done once. `work` is pickled for a cluster.
    """

    label: str
    work: Callable[[Progress], Arrays] = field(compare=False)
    cost: Cost = field(compare=False)

    @property
    def key(self) -> str:
        """A name for the task's checkpoint file."""
        return hashlib.sha256(self.label.encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class FileRecipe:
    """The `tasks` behind one file. `assemble` makes the file from their results, in order."""

    tasks: Sequence[Task]
    assemble: Callable[[Iterable[Arrays]], Contents]


@dataclass(frozen=True)
class Coverage:
    """What the user wants stored. Whatever is not named here is as in the shipped store.

    `axes` holds the checked values of each axis that was named. `cells` gives the arguments of
    every design on those axes. `quick` asks for a small store.
    """

    axes: Mapping[str, tuple[Any, ...]]
    cells: Callable[[], Iterable[Arguments]]
    quick: bool = False
    method: str = "auto"
    draws: int | None = None
    seed: int | None = None


class StoredTable(Protocol):
    """A family's file in the store."""

    @property
    def coverage(self) -> str:
        """What the shipped file holds, in words."""

    def has_axis(self, name: str) -> bool:
        """Whether a user who generates the file may choose the values of this parameter."""

    def find(self, cell: Arguments) -> CriticalValue | None:
        """The critical value for checked arguments, if the store alone can give it."""

    def find_unchecked(
        self, given: Arguments, tail_of: Callable[[Arguments], Tail]
    ) -> CriticalValue | None:
        """A quicker `find` for unchecked arguments, or None if they need the usual checks.

        It can answer for plain numbers, since those that are found in the store must be valid.
        """

    def recipe(self, wanted: Coverage) -> FileRecipe:
        """How to generate the file."""

    def disorder(self, contents: Contents) -> Iterator[str]:
        """The faults that show without any computing, such as values that are out of order."""

    def disagreements(
        self, contents: Contents, samples: int, generator: "np.random.Generator"
    ) -> Iterator[str]:
        """The faults found by computing some cells again, with the family's own reference."""
