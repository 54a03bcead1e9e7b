"""The time and memory that random permutations need, and how their work is divided into tasks."""

import math
from collections import Counter
from dataclasses import dataclass

from cvtables_generators.ranks.designs import Blocks, Design, Groups
from cvtables_generators.ranks.permutation.dealing import LONG_RUN
from cvtables_generators.ranks.permutation.kernels import (
    KernelChoice,
    Rates,
    Way,
    defined_on,
    kernel_for,
)
from cvtables_generators.work import Cost

MOST_OBSERVATIONS = 2**30
"""Counts and doubled ranks are 32-bit integers."""

_NANOSECOND = 1e-9
# There are enough lanes to outweigh the start of each loop, and few enough to stay in the caches.
_MOST_LANES = 256
_BATCH_BYTES = 2**24
_BATCH_SECONDS = 0.25
# A task is long enough to outweigh Python's overhead, and short enough to be interrupted promptly.
_TASK_SECONDS = 0.02
_MOST_TASK_DRAWS = 2**16

# Nanoseconds, fitted to timings of one core with 512-bit vectors.
_TALLY = 6.0
_PICK, _PICK_PER_GROUP = 0.3, 0.03
_PACK = 1.0
_HYPERGEOMETRIC = 45.0
_SHUFFLE, _SHUFFLE_OUT_OF_CACHE, _ITEMS_IN_CACHE = 1.0, 2.4, 5000
_PER_PRESENT_GROUP = 20.0
_PER_PAIR, _PER_PAIR_IN_LANES = 2.0, 0.25
_SETUP_PER_OBSERVATION = 100.0
_NULL_MOMENTS, _NULL_MOMENTS_PER_OBSERVATION = 2.5e5, 3e3
_SETUP_SECONDS = 2e-3

# A histogram of 24 octaves, the copy made to widen it, and the tally read from it.
_TALLY_BYTES = 24 * 2**14 * (24 + 24 + 32)


@dataclass(frozen=True)
class Pace:
    """The `seconds` and working `bytes` of one draw, from which the sizes of batches follow.

    No result depends on how the draws are divided into batches.
    """

    seconds: float
    bytes: float

    @property
    def lanes(self) -> int:
        """How many draws run side by side."""
        fitting = min(_MOST_LANES, _BATCH_BYTES / self.bytes, _BATCH_SECONDS / self.seconds)
        return 1 << int(math.log2(max(fitting, 1)))

    @property
    def task(self) -> int:
        """How many draws a thread takes at a time."""
        draws = min(_TASK_SECONDS / self.seconds, _MOST_TASK_DRAWS)
        return self.lanes * math.ceil(draws / self.lanes)


def cost(statistics: tuple[str, ...], design: Design, draws: int) -> Cost:
    """What `draw` takes on one thread. Each further thread needs as much memory again at most."""
    if design.observations > MOST_OBSERVATIONS or not set(statistics) <= set(defined_on(design)):
        return Cost(math.inf)
    seconds = memory = 0.0
    for choice in dict.fromkeys(kernel_for(statistic, design) for statistic in statistics):
        pace, setup = pace_of(choice, design), _setup(choice, design)
        seconds += setup.seconds + pace.seconds * draws
        memory = max(memory, setup.bytes + pace.bytes * pace.lanes)
    tallying = len(statistics) * draws * _TALLY * _NANOSECOND
    return Cost(seconds + tallying, memory + len(statistics) * _TALLY_BYTES)


def pace_of(choice: KernelChoice, design: Design) -> Pace:
    k, observations = design.k, design.observations
    if isinstance(design, Blocks):
        return Pace(_shuffled(k) * design.blocks * _NANOSECOND, 12 * k)
    rates, pairwise = choice.kernels.rates, choice.kernels.pairwise
    runs = design.run_counts()
    pairs = math.comb(k if pairwise else len(set(design.sizes)), 2)
    if choice.way is Way.PACKING:
        nanoseconds = observations * (_PACK + rates.packing_per_group * k)
        return Pace(nanoseconds * _NANOSECOND, 8 * k * (design.sizes[-1] + 4))
    if choice.way is Way.DEALING:
        nanoseconds = sum(n * _dealt_run(rates, design, run) for run, n in runs.items())
        return Pace((nanoseconds + _PER_PAIR_IN_LANES * pairs) * _NANOSECOND, 48 * k + 16 * pairs)
    nanoseconds = _shuffled(observations)
    if not pairwise:
        nanoseconds += _PER_PAIR_IN_LANES * pairs
    else:
        nanoseconds += _PER_PAIR * pairs
        present = sum(n * k * (1 - (1 - 1 / k) ** run) for run, n in runs.items())
        nanoseconds += present * (_PER_PRESENT_GROUP + rates.per_row_entry * k)
    return Pace(nanoseconds * _NANOSECOND, 4 * observations + 24 * k + 32 * pairs)


def _shuffled(items: int) -> float:
    return items * (_SHUFFLE if items <= _ITEMS_IN_CACHE else _SHUFFLE_OUT_OF_CACHE)


def _dealt_run(rates: Rates, design: Groups, length: int) -> float:
    k = design.k
    one_by_one = length * (_PICK + _PICK_PER_GROUP * k)
    nanoseconds = _HYPERGEOMETRIC * (k - 1) if length >= LONG_RUN else one_by_one
    nanoseconds += k * rates.per_run_and_group
    nanoseconds += rates.pair_passes(design, length) * math.comb(k, 2) * rates.per_run_and_pair
    if length > 1:
        nanoseconds += k * rates.moments_per_level * math.log2(2 + length / k)
    return nanoseconds


def _setup(choice: KernelChoice, design: Design) -> Cost:
    nanoseconds = _SETUP_PER_OBSERVATION * design.observations
    memory = choice.kernels.rates.bytes_per_observation * design.observations
    if isinstance(design, Groups) and choice.kernels.need_null_moments:
        memory += 48 * design.k**2
        if not design.balanced:
            counts = Counter(design.sizes)
            nanoseconds += sum(
                (smaller + (counts[size] > 1))
                * (_NULL_MOMENTS + _NULL_MOMENTS_PER_OBSERVATION * size)
                for smaller, size in enumerate(sorted(counts))
            )
    return Cost(_SETUP_SECONDS + nanoseconds * _NANOSECOND, memory)
