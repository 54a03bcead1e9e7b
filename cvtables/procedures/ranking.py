"""Midranks, their runs of ties, and Conover and Iman's transforms of values to ranks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.procedures.batch import Batch, Bools
from cvtables_generators.arrays import Floats, Integers

Runs = tuple[int, ...]
"""The length of each run of equal values, from the smallest value to the largest."""


def rank(values: Floats) -> tuple[Floats, Bools]:
    """The midranks, and the `rises`: whether each value in sorted order is above the one before."""
    order = np.argsort(values, axis=-1)
    ascending = np.take_along_axis(values, order, axis=-1)
    rises = ascending[..., 1:] != ascending[..., :-1]
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, sorted_midranks(rises), axis=-1)
    return ranks, rises


def sorted_midranks(rises: Bools) -> Floats:
    """The midranks of values that are in ascending order."""
    length = rises.shape[-1] + 1
    shape = (*rises.shape[:-1], length)
    if rises.all():
        return np.broadcast_to(np.arange(1.0, length + 1), shape)
    opens = np.ones(shape, dtype=np.bool_)
    opens[..., 1:] = rises
    starts = np.flatnonzero(opens)
    lengths = np.diff(starts, append=opens.size)
    return np.repeat(starts % length + (lengths + 1) / 2, lengths).reshape(shape)


def runs(rises: Bools) -> Runs | None:
    """The runs of one sample, or None where all its values differ."""
    if rises.all():
        return None
    return tuple(np.diff(np.flatnonzero(rises), prepend=-1, append=len(rises)).tolist())


def group_design(sizes: Integers, rises: Bools) -> dict[str, Any]:
    """A rank family's arguments for independent groups, whose pooled values have these `rises`."""
    return {"sizes": tuple(sizes.tolist()), "ties": runs(rises)}


def block_design(rises: Bools) -> dict[str, Any]:
    """A rank family's arguments for complete blocks, from a row of `rises` for each block."""
    patterns, counts = np.unique(rises[~rises.all(axis=-1)], axis=0, return_counts=True)
    ties = []
    for pattern, count in zip(patterns, counts.tolist(), strict=True):
        ties += [runs(pattern)] * count
    return {"k": rises.shape[1] + 1, "blocks": len(rises), "ties": tuple(ties) or None}


def negated(design: dict[str, Any]) -> dict[str, Any]:
    """The design of the same data with their signs changed, which reverses each pattern of ties."""
    ties = design.get("ties")
    if ties is None:
        return design
    if "blocks" in design:
        return design | {"ties": tuple(block[::-1] for block in ties)}
    return design | {"ties": ties[::-1]}


@dataclass(frozen=True)
class Transform:
    """`ranks` ranks a batch, and `scores(ranks, count)` turns those into the new values.

    `noun` names the new values.
    """

    noun: str
    ranks: Callable[[Batch], Floats]
    scores: Callable[[Floats, int], Floats] = lambda ranks, count: ranks


def normal_scores(ranks: Floats, count: int) -> Floats:
    """Van der Waerden's scores, for ranks among `count` observations."""
    from scipy.special import ndtri

    return np.asarray(ndtri(ranks / (count + 1)))


def _joint_ranks(batch: Batch) -> Floats:
    return rank(batch.values)[0]


def _ranks_within_blocks(batch: Batch) -> Floats:
    if batch.blocks is None:
        raise InputError(
            "there are no blocks to rank within; use the transform 'rank'", "transform"
        )
    # Each block's joint ranks are lifted above those of the blocks before it.
    lifted = _joint_ranks(batch) + batch.blocks * (batch.observations + 1.0)
    widths = np.bincount(batch.blocks)
    return np.asarray(rank(lifted)[0] - (np.cumsum(widths) - widths)[batch.blocks])


TRANSFORMS = {
    "rank": Transform("ranks", _joint_ranks),
    "normal-scores": Transform("normal scores", _joint_ranks, normal_scores),
    "rank-within-blocks": Transform("ranks within blocks", _ranks_within_blocks),
}
