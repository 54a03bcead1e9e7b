"""The critical-difference diagram: the groups on one axis, with bars that join those alike.

References
----------
Demšar, J. (2006). Statistical comparisons of classifiers over multiple data sets. Journal of
Machine Learning Research 7, 1-30.
"""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cvtables.reports.findings import Findings, Group
from cvtables.reports.plots.labels import (
    ALIKE,
    AS_TEXT,
    DIFFERENT,
    INK,
    MOST_ROWS,
    part_drawn,
    short_names,
)
from cvtables.reports.table import CENTRE_NAMES, ranked_groups

_BAR_ROWS = 0.55  # the height of a bar's row, as a share of a name's
_ROWS_AROUND = 5  # for the axis, its label and the line below


def rows(result: Findings) -> float:
    """The height of the diagram, in rows of names."""
    groups = ranked_groups(result)[:MOST_ROWS]
    return _ROWS_AROUND + _BAR_ROWS * len(_alike(result, groups)) + math.ceil(len(groups) / 2)


def draw(axes: Axes, result: Findings) -> None:
    """The lower half of the groups are named on the left, and the upper half on the right."""
    groups, centre = ranked_groups(result)[:MOST_ROWS], result.scale.centre
    at = np.array([getattr(group, centre) for group in groups])
    critical = _critical_difference(result)
    width = max(float(np.ptp(at)), critical or 0.0) or 1.0
    left, right = (at.min() + at.max()) / 2 + np.array([-0.55, 0.55]) * width
    bars = _alike(result, groups)
    for number, members in enumerate(bars, 1):
        heights = [number * _BAR_ROWS] * len(members)
        axes.plot(
            at[members], heights, "o-", color=DIFFERENT, linewidth=2.5, markersize=5, zorder=3
        )
    short, upper = short_names(group.name for group in result.groups), math.ceil(len(groups) / 2)
    first_row = _BAR_ROWS * len(bars) + 1
    for place, group in enumerate(groups):
        on_right = (place < upper) != result.least_first
        row = first_row + (place if place < upper else len(groups) - 1 - place)
        edge = right if on_right else left
        axes.plot([at[place], at[place], edge], [0, row, row], color=ALIKE, linewidth=0.9)
        axes.annotate(
            short[group.name],
            (edge, row),
            (4 if on_right else -4, 0),
            textcoords="offset points",
            ha="left" if on_right else "right",
            va="center",
            annotation_clip=False,
            **AS_TEXT,
        )
    bottom = first_row + upper + 0.7
    note = "bars join groups that are not declared different"
    if critical is not None:
        ends = (left + right) / 2 + np.array([-0.5, 0.5]) * critical
        axes.plot(ends, [bottom - 0.4] * 2, "|-", color=INK, linewidth=1.2, markersize=7)
        note = f"critical difference {critical:.4g}\n{note}"
    axes.annotate(note, (0.5, 0), xycoords="axes fraction", ha="center", va="top", size="small")
    axes.set(xlim=(left, right), ylim=(bottom, 0), yticks=[])
    label = CENTRE_NAMES[centre]
    if result.best:
        label = f"{label} (← better)" if result.least_first else f"{label} (better →)"
    first = "best" if result.best else "highest"
    axes.set_xlabel(label + part_drawn(len(groups), len(result.groups), first))
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    axes.xaxis.set_label_position("top")
    axes.xaxis.tick_top()
    axes.spines[["left", "right", "bottom"]].set_visible(False)


def _alike(result: Findings, groups: Sequence[Group]) -> list[list[int]]:
    """The sets of groups to join, by their places: those of each letter, or else each pair."""
    members: dict[object, list[int]] = {}
    if groups[0].letters is None:
        place = {group.name: n for n, group in enumerate(groups)}
        for pair in result.pairs:
            if not pair.significant and pair.a in place and pair.b in place:
                members[pair.a, pair.b] = sorted((place[pair.a], place[pair.b]))
    else:
        numbered = not all((group.letters or "a").isalpha() for group in result.groups)
        for n, group in enumerate(groups):
            letters = group.letters or ""
            for letter in letters.split() if numbered else letters:
                members.setdefault(letter, []).append(n)
    sets = sorted({tuple(places) for places in members.values() if len(places) > 1})
    return list(map(list, sets))


def _critical_difference(result: Findings) -> float | None:
    """The distance on the axis at which two groups differ, if there is one for all pairs."""
    at = {group.name: getattr(group, result.scale.centre) for group in result.groups}
    pairs = [pair for pair in result.pairs if pair.a in at and pair.b in at]
    gaps = np.abs([at[pair.a] - at[pair.b] for pair in pairs])
    statistics, criticals = np.array([(p.statistic, p.critical) for p in pairs], dtype=float).T
    apart = np.abs(statistics) > 1e-6
    if not apart.any():
        return None
    distances = criticals[apart] * gaps[apart] / np.abs(statistics[apart])
    distance = float(distances[0])
    agrees = (gaps >= distance * (1 - 1e-9)) == [pair.significant for pair in pairs]
    constant = 0 < distance < math.inf and np.allclose(distances, distance, rtol=1e-6, atol=0)
    return distance if constant and agrees.all() else None
