"""Estimates of the time and memory of each method of counting W and B.

The rates were measured on one core of an AMD EPYC.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks import mann_whitney
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.engines.combinatorics import arrangement_bits
from cvtables_generators.ranks.pairwise import keys, meeting, state_counts
from cvtables_generators.ranks.pairwise.keys import KEY_LIMIT
from cvtables_generators.ranks.pairwise.state_counts import Merging, PointSample
from cvtables_generators.ranks.pairwise.states import WORDS_AT_ONCE
from cvtables_generators.work import IMPOSSIBLE, Cost


@dataclass(frozen=True)
class PairStatistic:
    """The statistic of one pair, as an integer key that grows with each observation.

    `keys` says how to build and read the keys of a design, and `largest_key` bounds them. The rest
    forecasts the cost: the logarithm of the number of `distinct_keys` of each pair, how far the
    states merge, and the floating-point `terms` that one observation adds to a pair.
    """

    keys: Callable[[Groups], keys.Keys]
    largest_key: Callable[[Groups], int]
    distinct_keys: Callable[[PointSample], Floats]
    merging: Merging
    terms: int


WILCOXON = PairStatistic(
    keys.w_keys,
    lambda design: design.sizes[-1] * design.sizes[-2] << keys.tie_bits(design),
    state_counts.distinct_w_keys,
    Merging(0.94, 0.05, 2.1, 0.5),
    terms=0,
)
BWS = PairStatistic(
    keys.b_keys,
    lambda design: 0,  # the keys of B are scaled so that they always fit
    state_counts.distinct_b_keys,
    Merging(0.92, 0.6, 0.1, 1.2),
    terms=1,
)


_MOST_GROUPS = 24  # with more, only designs of nearly all single observations could be counted
_MOST_BOXED_GROUPS = 8  # numpy iterates over at most 32 axes
_MOST_RUNS = 20_000  # with more, even estimating the cost is slow
_FLOAT_BITS = 1000  # larger counts could overflow
_MOST_STATES = 2**31  # the hash table has 32-bit slots

_WORD = 8
_BASE_BYTES = 250e6  # the interpreter, the compiler and small arrays
_SORTED_VALUE_BYTES = 64
_SORTED_VALUE_SECONDS = 130e-9
_LAYER_SECONDS_PER_GROUP = 64e-6
_MOVE_SECONDS_PER_GROUP = 300e-9
_TERM_SECONDS = 2.4e-9
_ARRIVAL_SECONDS = 11e-9
_ARRIVAL_SECONDS_PER_PAIR = 6.8e-9
_STATE_SECONDS = 29e-9
_CACHE_MISS_SECONDS, _CACHED_STATES = 70e-9, 2e6
_SMALL_CELL_SECONDS, _LARGE_CELL_SECONDS = 1.5e-9, 7e-9  # in and out of the cache
_CACHED_CELLS = 2e6
_BOX_SECONDS_PER_GROUP = 15e-6
_LONG_INTEGER_SECONDS, _LONG_INTEGER_BIT_SECONDS = 200e-9, 2e-9
_CLOUD_POINT_SECONDS = 9e-9
_MEETING_SECONDS = 600e-9
_CLOUD_SECONDS = 100e-6
_PATHS_PER_BALANCED_STATE = 3.5  # in an untied half, from 8 to 11 a group


def untied_pair(design: Groups) -> Cost:
    counting, bits = mann_whitney.cost(design), arrangement_bits(design.sizes)
    each = _LONG_INTEGER_SECONDS + _LONG_INTEGER_BIT_SECONDS * bits
    pairs = math.prod(design.sizes)
    return Cost(counting.seconds + pairs * each, counting.bytes + pairs * (120 + bits / 3))


def tied_pair(design: Groups) -> Cost:
    return mann_whitney.cost(design)


def by_boxes(design: Groups) -> Cost:
    """The cost of the boxes of all designs up to this one. Two layers are held at once."""
    if design.k > _MOST_BOXED_GROUPS or design.observations > _MOST_RUNS:
        return IMPOSSIBLE
    runs, descending = design.run_lengths(), np.array(design.sizes[::-1])
    linked = [False] + [True] * (design.k - 1)
    at = state_counts.sample(descending, runs, state_counts.all_cuts(runs.size), linked)
    cells = (at.points[:, at.pairs[0]] * at.points[:, at.pairs[1]] + 1.0).prod(axis=1)
    rate = np.interp(cells, [0, _CACHED_CELLS], [_SMALL_CELL_SECONDS, _LARGE_CELL_SECONDS])
    seconds = at.by_layer(design.k * (_BOX_SECONDS_PER_GROUP + cells * rate / 3)).sum()
    layers = at.by_layer(cells)
    return Cost(float(seconds), _BASE_BYTES + 1.3 * _WORD * float((layers[1:] + layers[:-1]).max()))


def by_states(statistic: PairStatistic, design: Groups) -> tuple[Cost, Floats]:
    """The cost of the general recurrence, and the seconds that it takes on each run."""
    if not _can_be_keyed(statistic, design):
        return IMPOSSIBLE, np.empty(0)
    k, pairs, sizes = design.k, math.comb(design.k, 2), np.array(design.sizes)
    runs = design.run_lengths()
    linked = [False, *(np.diff(sizes) == 0).tolist()]
    at = state_counts.sample(sizes, runs, state_counts.all_cuts(runs.size), linked)
    likely, most = state_counts.states(at, statistic.distinct_keys(at), statistic.merging)
    moves = state_counts.moves(at)
    states, held = at.by_layer(_counted(likely)), at.by_layer(_counted(most))
    arrivals, planned = (at.by_layer(_counted(x))[:-1] for x in (likely + moves, moves))
    misses = _CACHE_MISS_SECONDS * arrivals / (arrivals + _CACHED_STATES)
    terms = (k - 1) * runs * statistic.terms
    seconds = (
        k * _LAYER_SECONDS_PER_GROUP
        + planned * (k * _MOVE_SECONDS_PER_GROUP + terms * _TERM_SECONDS)
        + arrivals * (_ARRIVAL_SECONDS + pairs * _ARRIVAL_SECONDS_PER_PAIR + misses)
        + states[1:] * _STATE_SECONDS
    )
    if held.max() >= _MOST_STATES:
        return Cost(math.inf, float(held.max()) * _WORD * (pairs + 2)), seconds
    rows = (held[1:] + held[:-1]) * _WORD * (pairs + 3) + planned * _move_bytes(k)
    peak = max(rows.max(), held[-1] * _SORTED_VALUE_BYTES) + _WORD * WORDS_AT_ONCE
    total = seconds.sum() + states[-1] * _SORTED_VALUE_SECONDS
    return Cost(float(total), _BASE_BYTES + float(peak)), seconds


def by_meeting(design: Groups) -> Cost:
    """The cost of meeting in the middle."""
    if not _can_be_keyed(BWS, design) or arrangement_bits(design.sizes) > _FLOAT_BITS:
        return IMPOSSIBLE
    sizes, runs = np.array(design.sizes), design.run_lengths()
    cut = meeting.middle(runs)
    lower = state_counts.sample(sizes, runs, np.array([cut]), [False] * 3)
    upper = lower.from_above()
    (below, low_keys), (above, high_keys) = _half(lower), _half(upper)
    points, meetings, tasks = 0.0, 0.0, 0.0
    for holder, _ in meeting.holders(design.sizes):
        weights = lower.represents * (meeting.copies(design.sizes, holder, lower.points) > 0)
        points += float(weights @ (below * high_keys[:, holder] + above * low_keys[:, holder]))
        meetings += float(weights @ (low_keys[:, holder] * high_keys[:, holder]))
        tasks += weights.sum()
    states, lattice_points = lower.represents @ (below + above), lower.represents.sum()
    # Few states mean slow growth, and so many layers that are nearly as large as the last.
    layers = 1 + runs.size / 2 / math.log(2 + states)
    moves = lattice_points * math.comb(int(runs.max()) + 2, 2) * (runs.size > 2) + lattice_points
    seconds = (
        points * _CLOUD_POINT_SECONDS
        + meetings * _MEETING_SECONDS
        + tasks * _CLOUD_SECONDS
        + states * (layers * 2 * _STATE_SECONDS + 2 * _SORTED_VALUE_SECONDS)
        + (runs.size * _LAYER_SECONDS_PER_GROUP + moves * _MOVE_SECONDS_PER_GROUP) * 3
    )
    held = 2 * _SORTED_VALUE_BYTES * (states + meetings) + moves * _move_bytes(3)
    if states >= _MOST_STATES:
        return Cost(math.inf, float(held))
    return Cost(float(seconds), _BASE_BYTES + _WORD * WORDS_AT_ONCE + float(held))


def _half(at: state_counts.PointSample) -> tuple[Floats, Floats]:
    """The estimated states at each point of one half, and each pair's distinct keys among them."""
    keys = BWS.distinct_keys(at)
    merging = at.untied[:, 0] * math.log(_PATHS_PER_BALANCED_STATE) * (at.sizes[0] == at.sizes[-1])
    states = np.minimum(state_counts.paths(at) - merging, keys.sum(axis=1))
    return _counted(states.clip(0)), _counted(keys)


def _can_be_keyed(statistic: PairStatistic, design: Groups) -> bool:
    """Whether the design's points and keys fit machine words."""
    runs = len(design.ties) if design.ties else design.observations
    if design.k > _MOST_GROUPS or runs > _MOST_RUNS:
        return False
    points = math.prod(size + 1 for size in design.sizes)
    return max(statistic.largest_key(design), points) < KEY_LIMIT


def _move_bytes(k: int) -> int:
    """The memory of one move. About three copies exist while the moves are listed and sorted."""
    return 3 * _WORD * (3 * k + 6)


def _counted(logarithms: Floats) -> Floats:
    """Counts from their logarithms, capped far above any feasible count so products stay finite."""
    return np.exp(np.minimum(logarithms, 200))
