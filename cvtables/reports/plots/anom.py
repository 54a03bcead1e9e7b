"""The chart of the analysis of means: each group's mean between its decision limits.

References
----------
Ott, E. R. (1967). Analysis of means: a graphical procedure. Industrial Quality Control 24, 101-109.
"""

import numpy as np
from matplotlib.axes import Axes

from cvtables.reports.findings import Findings
from cvtables.reports.plots.labels import (
    ALIKE,
    DIFFERENT,
    GRID,
    INK,
    MOST_ROWS,
    label_columns,
    part_drawn,
    short_names,
)


def draw(axes: Axes, result: Findings) -> None:
    """A mean lies outside its limits just where its interval leaves out 0."""
    pairs = result.pairs[:MOST_ROWS]
    mean_of = {group.name: group.mean for group in result.groups}
    means = np.array([mean_of[pair.a] for pair in pairs])
    deviations, low, high = np.array([(p.difference, p.low, p.high) for p in pairs], dtype=float).T
    grand_mean = float(means[0] - deviations[0])
    lower, upper = grand_mean - (high - deviations), grand_mean + (deviations - low)
    edges = np.arange(len(pairs) + 1) - 0.5
    axes.stairs(upper, edges, baseline=lower, fill=True, color=GRID)
    for limit in (lower, upper):
        axes.stairs(limit, edges, baseline=None, color=ALIKE, linewidth=1.2)
    axes.hlines(grand_mean, edges[0], edges[-1], color=INK, linewidth=0.9)
    for place, (pair, mean) in enumerate(zip(pairs, means, strict=True)):
        colour = DIFFERENT if pair.significant else INK
        face = colour if pair.significant else "white"
        axes.plot([place, place], [grand_mean, mean], color=colour, linewidth=1.4)
        axes.plot(place, mean, "o", color=colour, markerfacecolor=face, markersize=6)
    axes.use_sticky_edges = False
    axes.margins(y=0.08)
    short = short_names(mean_of)
    note = (
        f"line: grand mean; band: {100 * (1 - result.alpha):.10g}% decision limits"
        f"{part_drawn(len(pairs), len(result.pairs), 'first')}\nfilled points are significant"
    )
    label_columns(axes, [short[pair.a] for pair in pairs], "mean", note)
