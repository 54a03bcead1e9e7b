"""Conover and Iman's rank transform: ranks or scores take the place of the values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cvtables.errors import InputError
from cvtables.procedures.batch import Batch
from cvtables.procedures.ranking import rank
from cvtables_generators.arrays import Floats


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
