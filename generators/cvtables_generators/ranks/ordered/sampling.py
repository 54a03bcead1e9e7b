"""The sampling engines of the ordered rank statistics: their costs, and their largest values."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.ordered import jonckheere, page, samplers, steel
from cvtables_generators.ranks.ordered.designs import SidedGroups
from cvtables_generators.ranks.permutation.costs import MOST_OBSERVATIONS, Pace
from cvtables_generators.ranks.permutation.dealing import LONG_RUN
from cvtables_generators.ranks.permutation.drawing import Drawing
from cvtables_generators.ranks.permutation.lanes import Sampler
from cvtables_generators.ranks.permutation.rank_sums import scores_of
from cvtables_generators.ranks.permutation.stream import stream_key
from cvtables_generators.ranks.permutation.tally import Tally
from cvtables_generators.ranks.statistic import SamplingEngine
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress

# Seconds, fitted to timings of one core with 512-bit vectors.
_PER_DRAW, _PER_DRAW_AND_GROUP = 10e-9, 2e-9
_PICK, _PICK_PER_GROUP, _HYPERGEOMETRIC = 0.5e-9, 0.04e-9, 45e-9
_J_PER_GROUP, _Z_PER_GROUP, _Z_PER_TIED_GROUP = 0.3e-9, 0.12e-9, 0.4e-9
_PER_SHUFFLED_RANK, _PER_SIGN = 1.6e-9, 0.25e-9
_SETUP, _SETUP_PER_OBSERVATION = 2e-3, 100e-9

_TALLY_BYTES = 5e7
_BYTES_PER_OBSERVATION = 48


def _engine(
    sampler: Callable[[Any], Sampler],
    pace: Callable[[Any], Pace],
    largest: Callable[[Any], float | None],
    centre: Callable[[Any], float] = lambda design: 0.0,
) -> SamplingEngine:
    """The tally's bins are finest at the `centre` of the statistic."""

    def cost(design: Groups | Blocks, draws: int) -> Cost:
        observations = design.observations
        if observations > MOST_OBSERVATIONS:
            return IMPOSSIBLE
        each = pace(design)
        return Cost(
            _SETUP + _SETUP_PER_OBSERVATION * observations + each.seconds * draws,
            _TALLY_BYTES + _BYTES_PER_OBSERVATION * observations + each.bytes * each.task,
        )

    def draw(
        design: Groups | Blocks, seed: int, start: int, stop: int, threads: int, progress: Progress
    ) -> Tally:
        key, origin = stream_key(seed, design), centre(design)
        drawing = Drawing(sampler(design), key, pace(design), start, stop, origin=origin)
        return drawing.run(threads, progress)[0]

    return SamplingEngine(cost, draw, largest)


def _dealing_pace(per_group: float, per_tied_group: float) -> Callable[[Groups], Pace]:
    """The arguments are a statistic's seconds for each group, at a single value and at a tie."""

    def pace(design: Groups) -> Pace:
        k, seconds = design.k, _PER_DRAW + _PER_DRAW_AND_GROUP * design.k
        for length, runs in design.run_counts().items():
            one_by_one = length * (_PICK + _PICK_PER_GROUP * k)
            dealing = _HYPERGEOMETRIC * (k - 1) if length >= LONG_RUN else one_by_one
            seconds += runs * (dealing + k * (per_tied_group if length > 1 else per_group))
        return Pace(seconds, 32 * k)

    return pace


def _shuffling_pace(design: Blocks) -> Pace:
    reading = _PER_DRAW + _PER_DRAW_AND_GROUP * design.k
    return Pace(reading + _PER_SHUFFLED_RANK * design.observations, 40 * design.k)


def _signing_pace(design: Groups) -> Pace:
    return Pace(_PER_DRAW + _PER_SIGN * design.observations, 32)


def _largest_j(design: Groups) -> float:
    """With the groups in ascending order, every pair counts 1, or a half if it is tied."""
    if design.ties is None:
        return jonckheere.pairs(design.sizes)
    edges = np.union1d(np.cumsum(design.ties), np.cumsum(design.sizes))
    pieces = np.diff(edges, prepend=0).tolist()
    tied_across_groups = (sum(run**2 for run in design.ties) - sum(n**2 for n in pieces)) // 2
    return float(jonckheere.pairs(design.sizes) - tied_across_groups / 2)


def _largest_u(design: SidedGroups) -> float:
    orders = (design.sizes[::-1], design.sizes)[: design.sides]
    return max(_largest_j(Groups(sizes, design.ties)) for sizes in orders)


def _largest_z(design: Groups) -> float | None:
    if design.ties:
        return None
    control, size = design.sizes[0], max(design.sizes[1:])
    return float(steel.wilcoxon_z(np.array(float(control * size)), control, size, 0.0, 1))


def _largest_l(design: Blocks) -> float:
    sums = scores_of(design).sum(axis=0, dtype=float) / 2
    return page.mean(design) + float(sums @ np.arange(1, design.k + 1))


def _largest_difference(design: Blocks) -> float:
    return float(np.ptp(scores_of(design).sum(axis=0, dtype=float)) / 2)


def _sum_of_ranks(design: Groups) -> float:
    return math.comb(design.observations + 1, 2)


def _mean_j(design: Groups) -> float:
    return jonckheere.pairs(design.sizes) / 2


_J_PACE = _dealing_pace(_J_PER_GROUP, _J_PER_GROUP)
_Z_PACE = _dealing_pace(_Z_PER_GROUP, _Z_PER_TIED_GROUP)

ENGINES = {
    "mann-whitney": _engine(samplers.mann_whitney, _J_PACE, _largest_u, _mean_j),
    "signed-rank": _engine(
        samplers.signed_rank, _signing_pace, _sum_of_ranks, lambda design: _sum_of_ranks(design) / 2
    ),
    "jonckheere": _engine(samplers.jonckheere, _J_PACE, _largest_j, _mean_j),
    "page": _engine(samplers.page, _shuffling_pace, _largest_l, page.mean),
    "steel": _engine(samplers.steel, _Z_PACE, _largest_z),
    "friedman-control": _engine(samplers.friedman_control, _shuffling_pace, _largest_difference),
}
