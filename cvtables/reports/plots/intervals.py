"""Each difference with its confidence interval."""

import heapq
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from cvtables.reports.findings import Findings, Pair
from cvtables.reports.plots.labels import (
    ALIKE,
    DIFFERENT,
    INK,
    MOST_ROWS,
    label_rows,
    part_drawn,
    short_names,
)


def draw(axes: Axes, result: Findings) -> None:
    """One row for each pair. Of too many, those with the strongest evidence are shown."""
    pairs: Sequence[Pair] = result.pairs
    if len(pairs) > MOST_ROWS:
        pairs = heapq.nlargest(MOST_ROWS, pairs, lambda p: (p.significant, abs(p.statistic or 0)))
    numbers = np.array([(p.difference, p.low, p.high) for p in pairs], dtype=float)
    finite = np.append(numbers[np.isfinite(numbers)], 0.0)
    room = 0.08 * float(np.ptp(finite)) or 1.0
    left, right = finite.min() - room, finite.max() + room
    axes.set_xlim(left, right)
    axes.axvline(0, color=INK, linewidth=0.8)
    for row, (pair, (middle, low, high)) in enumerate(zip(pairs, numbers, strict=True)):
        colour = DIFFERENT if pair.significant else ALIKE
        axes.plot(np.clip([low, high], left, right), [row, row], color=colour, linewidth=1.8)
        for end, edge, arrow in (low, left, "<"), (high, right, ">"):
            if math.isinf(end):
                axes.plot(edge, row, arrow, color=colour, markersize=5, clip_on=False)
        face = colour if pair.significant else "white"
        axes.plot(middle, row, "o", color=colour, markerfacecolor=face, markersize=5.5)
    meaning = result.scale.difference
    if not np.isnan(numbers[:, 1]).all():
        meaning += f", with {100 * (1 - (result.second_alpha or result.alpha)):.10g}% intervals"
    cut = part_drawn(len(pairs), len(result.pairs), "strongest")
    sides = (side for pair in pairs for side in (pair.a, pair.b))
    short = short_names([*(group.name for group in result.groups), *sides])
    names = [f"{short[pair.a]} − {short[pair.b]}" for pair in pairs]
    label_rows(axes, names, f"{meaning}{cut}\nfilled points are significant")
