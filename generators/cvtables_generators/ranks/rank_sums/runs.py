"""The null distribution for independent groups, counted in a hash table one run at a time."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Sizes
from cvtables_generators.ranks.engines.combinatorics import (
    arrangement_bits,
    chances,
    multinomials,
    splits,
)
from cvtables_generators.ranks.engines.scores import Form, KeyCounts, Scores, tallied_law
from cvtables_generators.ranks.engines.states import START, Packing, States
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.rank_sums.lattice import EXPONENT_RANGE
from cvtables_generators.work import Progress, stages


def packing(sizes: Sizes, scores: Scores) -> Packing:
    count = sum(sizes)
    return Packing(sizes, int(scores.smallest_sum(count) - scores.smallest_sum(count - sizes[-1])))


def closing_run(scores: Scores) -> int:
    """The index of the run to deal last.

    The last run can only fill the places that are left, so it costs nothing. A longest is chosen.
    """
    return len(scores.lengths) - 1 - int(scores.lengths[::-1].argmax())


def dealt_states(
    sizes: Sizes, scores: Scores, seconds: Floats, progress: Progress
) -> Iterator[States]:
    """Yield the states at the start, and after each run but the closing one.

    One object is updated in place. `seconds` holds the estimated time of each of those runs.
    """

    @functools.cache
    def moves(length: int) -> tuple[Integers, Floats]:
        shares = splits(length, sizes)
        ways = _ways(length, shares, sizes)
        return shares, ways if _countable(sizes) else ways / ways.sum()

    states = States(packing(sizes, scores), 1.0 if _countable(sizes) else START)
    states.make_room()
    yield states
    order = np.delete(np.arange(len(scores.lengths)), closing_run(scores))
    for run, stage in zip(order, stages(progress, seconds), strict=True):
        states.deal(int(scores.values[run]), *moves(int(scores.lengths[run])), stage)
        yield states


def closed_law(states: States, sizes: Sizes, scores: Scores, form: Form, progress: Progress) -> Law:
    """The null distribution, once the closing run has filled the places left in every group."""
    run = closing_run(scores)

    def tallies() -> Iterator[KeyCounts]:
        for rooms, sums, counts in states.unpacked(progress):
            ways = _ways(int(scores.lengths[run]), rooms.T, sizes)
            yield form.keys(sums + rooms * scores.values[run]), counts * ways

    return tallied_law(form, tallies())


def _countable(sizes: Sizes) -> bool:
    """Whether the number of arrangements fits a float. If not, probabilities replace the counts."""
    return math.ceil(arrangement_bits(sizes)) <= EXPONENT_RANGE


def _ways(length: int, shares: Integers, sizes: Sizes) -> Floats:
    return multinomials(length, shares) if _countable(sizes) else chances(length, shares, sizes)
