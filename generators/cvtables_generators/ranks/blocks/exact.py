"""The exact null distributions of Friedman's statistic and of the range of the rank sums.

The blocks are added one at a time, and the number of arrangements is kept for each sorted vector of
rank sums, which is called a state. Within a block the ranks are given out one run of ties at a
time. That takes about k 2^(k-1) moves from each state, where listing the block's orders would take
k!.
"""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.blocks.costs import MOST_BLOCKS, block_work
from cvtables_generators.ranks.blocks.scores import Kinds, block_form, block_kinds, packing
from cvtables_generators.ranks.designs import Blocks
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.rank_sums.costs import (
    COUNTING_AND_READING,
    MOST_GROUPS,
    require_countable,
)
from cvtables_generators.ranks.rank_sums.forms import Form
from cvtables_generators.ranks.rank_sums.splits import splits
from cvtables_generators.ranks.rank_sums.states import States
from cvtables_generators.ranks.rank_sums.tails import tallied_law
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, stages, unobserved


def law(statistic: str, design: Blocks, progress: Progress = unobserved) -> Law:
    """The null distribution of `statistic`, given the ties of `design`. Check its `cost` first."""
    require_countable(statistic, cost(statistic, design))
    kinds = block_kinds(design)
    dealing, reading = stages(progress, COUNTING_AND_READING)
    *_, states = after_each_block(design.k, kinds, dealing)
    return _read(states, block_form(statistic, design.k, kinds), reading)


def cost(statistic: str, design: Blocks) -> Cost:
    """The estimated cost of `law`."""
    kinds = _countable_kinds((statistic,), design)
    if kinds is None:
        return IMPOSSIBLE
    work = block_work(design.k, kinds)
    return work.cost(work.states[-1:].sum())


def sweep(
    statistics: tuple[str, ...],
    corner: Blocks,
    alphas: Sequence[float],
    progress: Progress = unobserved,
) -> Iterator[tuple[str, Blocks, Floats]]:
    """Yield (statistic, design, `Law.brackets`) for every number of untied blocks from 2 up.

    `corner` is the largest design, which has the most blocks.
    """
    if corner.ties:
        raise ValueError(f"a sweep needs a largest design without ties, not {corner}")
    require_countable(" and ".join(statistics), sweep_cost(statistics, corner))
    for blocks, states in enumerate(after_each_block(corner.k, block_kinds(corner), progress)):
        if blocks >= 2:
            design = Blocks(corner.k, blocks)
            for statistic in statistics:
                form = block_form(statistic, design.k, block_kinds(design))
                yield statistic, design, _read(states, form).brackets(alphas)


def sweep_cost(statistics: tuple[str, ...], corner: Blocks) -> Cost:
    """The estimated cost of `sweep`."""
    kinds = _countable_kinds(statistics, corner)
    if kinds is None:
        return IMPOSSIBLE
    work = block_work(corner.k, kinds)
    return work.cost(len(statistics) * work.states.sum())


def _countable_kinds(statistics: tuple[str, ...], design: Blocks) -> Kinds | None:
    """The kinds of block in `design`, or None if a state or a key would overflow its integers."""
    if design.k > MOST_GROUPS or design.blocks > MOST_BLOCKS:
        return None
    kinds = block_kinds(design)
    keys_fit = all(block_form(statistic, design.k, kinds).fits for statistic in statistics)
    return kinds if keys_fit and packing(design.k, kinds).fits else None


def after_each_block(k: int, kinds: Kinds, progress: Progress) -> Iterator[States]:
    """Yield the states at the start and after each block. One object is updated in place."""

    @functools.cache
    def moves(length: int) -> tuple[Integers, Floats]:
        # The distinct orders of a block are equally likely, so each counts once.
        shares = splits(length, (1,) * k)
        return shares, np.ones(len(shares))

    states = States(packing(k, kinds))
    yield states
    blocks = (scores for scores, count in kinds for _ in range(count))
    for scores, stage in zip(blocks, stages(progress, block_work(k, kinds).seconds), strict=True):
        states.make_room()
        runs = zip(scores.values.tolist(), scores.lengths.tolist(), strict=True)
        parts = stages(stage, [1] * len(scores.lengths))
        for (score, length), part in zip(runs, parts, strict=True):
            states.deal(score, *moves(length), part)
        states.rescale()
        yield states


def _read(states: States, form: Form, progress: Progress = unobserved) -> Law:
    batches = states.unpacked(progress)
    return tallied_law(form, ((form.keys(sums), counts) for _, sums, counts in batches))
