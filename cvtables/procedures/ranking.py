"""Midranks, their runs of ties, and Conover and Iman's transforms of values to ranks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.messages import Note
from cvtables.procedures.batch import ROUNDING, Batch, Bools
from cvtables_generators.arrays import Floats, Integers

Runs = tuple[int, ...]
"""The length of each run of equal values, from the smallest value to the largest."""


_NOISE = 1e-10  # relative; subtracting numbers 100,000 times as large leaves less than this
_STANDS_APART = 1e5  # noise is at least so many times smaller than every real gap
_TYPED_DIGITS = 13  # a number that is written in so few digits is meant as it stands
_REMAINDER_BITS = 8  # what cancellation leaves of 0 has no more significant bits than this


def rank(values: Floats) -> tuple[Floats, Bools]:
    """The midranks, and the `rises`: whether each value in sorted order is above the one before."""
    order = np.argsort(values, axis=-1)
    ascending = np.take_along_axis(values, order, axis=-1)
    rises = ascending[..., 1:] != ascending[..., :-1]
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, sorted_midranks(rises), axis=-1)
    return ranks, rises


def without_noise(values: Floats) -> tuple[Floats, tuple[Note, ...]]:
    """The values, with those that differ only by floating-point noise made equal; and a note.

    The differences 5.3 - 5.1 and 7.4 - 7.2 are such values. Neighbours are tied if they agree to
    ten digits, or are 0 and what cancellation leaves of it, and if every other gap is far wider.
    """
    distinct, places = np.unique(values, return_inverse=True)
    sizes = np.abs(distinct)
    with np.errstate(over="ignore"):
        gaps = np.diff(distinct)
    has_few_bits = np.ldexp(np.frexp(distinct)[0], _REMAINDER_BITS) % 1 == 0
    is_zero = has_few_bits & (sizes <= _NOISE * sizes.max())
    is_noise = (gaps <= _NOISE * sizes[1:]) | (is_zero[1:] & is_zero[:-1])
    real_gaps = gaps[~is_noise]
    is_noise &= gaps <= (
        real_gaps.min() / _STANDS_APART if len(real_gaps) else ROUNDING * sizes[1:]
    )
    for gap in np.flatnonzero(is_noise):
        is_noise[gap] = not all(map(_is_typed, distinct[gap : gap + 2].tolist()))
    if not is_noise.any():
        return values, ()

    # Each run of such values takes the one that is nearest to 0.
    starts = np.flatnonzero(np.append(True, ~is_noise))
    nearest = np.clip(0.0, distinct[starts], np.maximum.reduceat(distinct, starts))
    first, second = distinct[is_noise.argmax() :][:2].tolist()
    note = f"Values that differ only by rounding, such as {first!r} and {second!r}, count as ties."
    return nearest[np.append(0, np.cumsum(~is_noise))][places], (Note("reading", note),)


def may_have_noise(values: Floats) -> Bools:
    """For each row, whether `without_noise` could change it. This is far quicker."""
    ascending = np.sort(values, axis=-1)
    with np.errstate(over="ignore"):
        gaps = np.diff(ascending, axis=-1)
    slight = 2 * _NOISE * np.abs(ascending).max(axis=-1, keepdims=True)
    return np.asarray(((gaps > 0) & (gaps <= slight)).any(axis=-1))


def _is_typed(value: float) -> bool:
    return value.is_integer() or value == float(f"{value:.{_TYPED_DIGITS}g}")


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


def ranks_within_blocks(batch: Batch) -> Floats:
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
    "rank-within-blocks": Transform("ranks within blocks", ranks_within_blocks),
}
