"""The groups with their letters: their centres alone, or the data too."""

import numpy as np
from matplotlib.axes import Axes

from cvtables.reports.findings import Findings
from cvtables.reports.plots.labels import (
    ALIKE,
    DIFFERENT,
    INK,
    MOST_ROWS,
    label_columns,
    label_rows,
    part_drawn,
    short_names,
    shortened,
)
from cvtables.reports.table import CENTRE_NAMES, ranked_groups
from cvtables_generators.arrays import Floats

_MOST_POINTS = 400  # of one group; a larger one is shown by this many of its quantiles
_SPREAD = 0.36  # of the distance between groups
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread points evenly, with no random numbers
_LEVEL_LETTERS = 80  # characters along the top; more are turned upright


def draw_centres(axes: Axes, result: Findings) -> None:
    """One row for each group, from the highest down."""
    groups, centre = ranked_groups(result)[:MOST_ROWS], result.scale.centre
    centres = [getattr(group, centre) for group in groups]
    axes.plot(centres, range(len(groups)), "o", color=INK, markersize=5.5)
    for row, group in enumerate(groups):
        label = shortened(group.letters or "")
        axes.annotate(label, (centres[row], row), (7, 0), textcoords="offset points", va="center")
    axes.margins(x=0.15)
    cut = part_drawn(len(groups), len(result.groups), "highest" if result.pairs else "first")
    short = short_names(group.name for group in result.groups)
    of_variable = f" of {shortened(result.variable)}" if result.variable else ""
    label_rows(axes, [short[g.name] for g in groups], CENTRE_NAMES[centre] + of_variable + cut)


def draw_data(axes: Axes, result: Findings) -> None:
    """The observations of each group, in the groups' own order, with the letters above them.

    Beside them stands the mean with its standard error, or the median for a test of ranks.
    """
    groups, places = result.groups[:MOST_ROWS], np.arange(min(len(result.groups), MOST_ROWS))
    observations = (result.observations or ())[:MOST_ROWS]
    for place, values in enumerate(observations):
        points = _points(values)
        across = place + _SPREAD * ((0.5 + _GOLDEN * np.arange(len(points))) % 1 - 0.5)
        axes.plot(across, points, "o", color=ALIKE, alpha=0.55, markersize=3.5, markeredgewidth=0)
    beside = places + 0.3 * bool(observations)
    if groups[0].median is not None:
        medians = np.array([group.median for group in groups], dtype=float)
        axes.hlines(medians, places - 0.3, places + 0.3, color=DIFFERENT, linewidth=2)
        note = "lines: medians"
    else:
        errors = np.array([group.standard_error for group in groups], dtype=float)
        means = [group.mean for group in groups]
        axes.errorbar(beside, means, errors, fmt="D", color=DIFFERENT, markersize=4.5, capsize=3)
        note = "diamonds: means" + ("" if np.isnan(errors).all() else " ± standard error")
    if any(len(values) > _MOST_POINTS for values in observations):
        note += f"; a large group is shown by {_MOST_POINTS} quantiles"
    note += part_drawn(len(groups), len(result.groups), "first")
    if groups[0].letters is not None:
        _write_letters(axes, [shortened(group.letters or "") for group in groups])
        note += "\ngroups that share a letter are not declared different"
    short = short_names(group.name for group in result.groups)
    meaning = shortened(result.variable or "value") if observations else "mean"
    label_columns(axes, [short[g.name] for g in groups], meaning, note)


def _points(values: Floats) -> Floats:
    if len(values) <= _MOST_POINTS:
        return values
    return np.quantile(values, np.linspace(0, 1, _MOST_POINTS), method="nearest")


def _write_letters(axes: Axes, letters: list[str]) -> None:
    upright = len(letters) * (max(map(len, letters)) + 1) > _LEVEL_LETTERS and len(letters) > 1
    for place, text in enumerate(letters):
        axes.annotate(
            text,
            (place, 1),
            (0, 2),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha="center",
            va="bottom",
            rotation=90 * upright,
            color=INK,
            fontweight="bold",
        )
