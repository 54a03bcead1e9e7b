"""Summaries that are given as separate lists of means, spreads and sizes."""

from typing import Any

import numpy as np

from cvtables.samples.observations import Summaries


def summaries_of(
    *,
    means: Any,
    sizes: Any,
    sds: Any = None,
    variances: Any = None,
    ses: Any = None,
    names: Any = None,
    order: Any = None,
) -> Summaries:
    """The summaries of groups, from lists."""
    centres = np.asarray(means, dtype=np.float64)
    counts = np.broadcast_to(np.asarray(sizes, dtype=np.int64), centres.shape)
    if sds is None:
        sds = np.sqrt(variances) if ses is None else np.asarray(ses) * np.sqrt(counts)
    labels = tuple(map(str, range(1, len(centres) + 1) if names is None else names))
    return Summaries(labels, centres, np.asarray(sds, dtype=np.float64), counts)
