"""What the null distribution of a pair's test depends on: its sizes, and its own ties.

There may be thousands of such designs, each of them small, so their distributions are kept out of
the cache on disk. How one is found depends on the design and on a share of the time that is the
same for every pair, and so never on the values of other groups.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cvtables.families.discrete.methods import AUTO_LIMIT
from cvtables.procedures.batch import Bools
from cvtables.procedures.ranking import Runs
from cvtables.procedures.ranks.pair_distributions import PairDistribution
from cvtables_generators.arrays import Integers
from cvtables_generators.work import Cost


@dataclass(frozen=True)
class Effort:
    """The `seconds` that one distribution may take, where it is one of so many `sharing`.

    With `insisting`, an exact count is tried even where a close approximation is far quicker.
    `in_bulk` says that there are many designs, which changes the route but not the result. `draws`
    and `seed` are for any permutations.
    """

    seconds: float
    sharing: int
    insisting: bool
    in_bulk: bool
    draws: int | None
    seed: int


@dataclass(frozen=True)
class Ties:
    """Among so many sorted `values`, whether each is above the one before, as `packed` bits."""

    values: int
    packed: bytes

    def lengths(self) -> Integers:
        """The length of each run of equal values."""
        closes = np.unpackbits(np.frombuffer(self.packed, np.uint8), count=self.values)
        closes[-1] = 1
        ends = closes.nonzero()[0] + 1
        ends[1:] -= ends[:-1].copy()
        return ends

    def runs(self) -> Runs:
        """The lengths, as the rank families take them."""
        return tuple(self.lengths().tolist())


def run_lengths(sizes: tuple[int, ...], ties: Ties | None) -> Integers:
    """The length of each run of equal values in a pair. Without ties, each value is a run."""
    return ties.lengths() if ties else np.ones(sum(sizes), np.int64)


class PairDesign(Protocol):
    """The design of a test of one pair."""

    def __hash__(self) -> int: ...

    @property
    def sizes(self) -> tuple[int, ...]: ...

    @property
    def ties(self) -> Ties | None: ...

    def seconds(self) -> float:
        """The time of an exact count."""

    def distribution(self, effort: Effort) -> PairDistribution | None:
        """The null distribution; None where it is too large to count, and the normal will do."""


class PairDesigns:
    """The distinct designs of a batch's pairs, and the `places` among them by [trial, pair].

    A place of -1 is a pair that has none.
    """

    def __init__(self, trials: int, pairs: int) -> None:
        self._known: dict[PairDesign, int] = {}
        self.places: Integers = np.full((trials, pairs), -1)

    def __len__(self) -> int:
        return len(self._known)

    def __iter__(self) -> Iterator[tuple[PairDesign, Integers]]:
        """Each design that some pairs have, with their flat indices."""
        order = np.argsort(self.places, axis=None, kind="stable")
        edges = self.places.flat[order].searchsorted(np.arange(len(self) + 1)).tolist()
        for design, start, stop in zip(self._known, edges, edges[1:], strict=False):
            if stop > start:
                yield design, order[start:stop]

    @property
    def known(self) -> list[PairDesign]:
        """The designs, in the order of their places."""
        return list(self._known)

    @property
    def tied(self) -> Bools:
        """Which pairs have ties, by [trial, pair]."""
        tied = [*(design.ties is not None for design in self._known), False]
        return np.asarray(np.array(tied)[self.places])

    def place(self, design: PairDesign) -> int:
        return self._known.setdefault(design, len(self._known))

    def places_of(self, rises: Bools, design: Callable[[Ties | None], PairDesign]) -> Integers:
        """The place of the `design` with the ties of each row of `rises`."""
        tied, places = ~rises.all(axis=-1), np.empty(rises.shape[:-1], np.int64)
        if not tied.all():
            places[...] = self.place(design(None))
        patterns = [row.tobytes() for row in np.packbits(rises[tied], axis=-1)]
        values = rises.shape[-1] + 1
        known = {bits: self.place(design(Ties(values, bits))) for bits in dict.fromkeys(patterns)}
        places[tied] = [known[bits] for bits in patterns]
        return places


def seconds_within_memory(cost: Cost) -> float:
    """The seconds of a count, or inf if it needs more memory than is taken without asking."""
    return cost.seconds if cost.bytes <= AUTO_LIMIT.bytes else math.inf
