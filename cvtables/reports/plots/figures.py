"""The figure around each kind of plot: its size, its title, and how it is saved."""

import contextlib
import io
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cvtables.errors import InputError
from cvtables.messages import option, shown
from cvtables.reports.findings import Findings
from cvtables.reports.plots import anom, critical_difference, groups, intervals
from cvtables.reports.plots.labels import (
    DIFFERENT,
    INK,
    MOST_ROWS,
    short_names,
    warn_of_missing_glyphs,
)
from cvtables.reports.table import level

_WIDTH = 7.2  # inches
_ROW = 0.26
_CHARACTER = 0.08
_BESIDE_NAMES = 4.6  # the least width that two long names leave to the plot
_TITLE_CHARACTERS = 70
_SAVING = threading.RLock()  # matplotlib's settings, and its caches of fonts and text, are shared

_DRAW = {
    "intervals": intervals.draw,
    "letters": groups.draw_data,
    "critical-difference": critical_difference.draw,
    "anom": anom.draw,
}


class ComparisonFigure(Figure):
    """A figure that keeps our way of saving when the user saves it, and shows in a notebook."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with saving():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=100)
        return content.getvalue()


@contextlib.contextmanager
def saving() -> Iterator[None]:
    """Embed TrueType fonts, since journals refuse Type 3, and give an SVG repeatable names."""
    settings = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": "cvtables"}
    with _SAVING, matplotlib.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        # These were warned of, once, when the plot was drawn.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def drawn(result: Findings, kind: str, ax: Axes | None) -> Figure:
    """Draw one kind of plot on the user's axes, or on a new figure with a title."""
    drawing = _new_figure(result, kind) if ax is None else _on(ax, result, kind)
    with _SAVING:
        warn_of_missing_glyphs(group.name for group in result.groups)
    return drawing


def power_curve(
    title: str, meaning: str, points: Sequence[tuple[int, float, float]], n: int, target: float
) -> Figure:
    """The power at some sizes, each with its margin, and the `n` that reaches the `target`."""
    drawing = ComparisonFigure(figsize=(_WIDTH, 4.2), layout="constrained")
    drawing.suptitle(textwrap.fill(title, _TITLE_CHARACTERS), fontweight="bold", color=INK)
    axes = drawing.subplots()
    sizes, powers, margins = zip(*points, strict=True)
    axes.errorbar(sizes, powers, margins, fmt="o-", color=INK, markersize=4, linewidth=1)
    axes.plot([0, n, n], [target, target, 0], "--", color=DIFFERENT, linewidth=1)
    axes.annotate(f"n = {n:,}", (n, 0), (5, 5), textcoords="offset points", color=DIFFERENT)
    axes.set(xlabel="n a group", ylabel=meaning, xlim=(0, None), ylim=(0, 1.02))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    return drawing


def _on(ax: Axes, result: Findings, kind: str) -> Figure:
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one Axes of matplotlib; got {shown(ax)}", "ax")
    if kind == "summary":
        raise InputError(
            f"the summary needs a whole figure; on your axes, draw {option('kind', 'letters')} "
            f"or {option('kind', 'intervals')}",
            "kind",
        )
    _DRAW[kind](ax, result)
    holder: Figure = ax.figure.figure  # the second step leaves a subfigure
    return holder


def _new_figure(result: Findings, kind: str) -> Figure:
    group_rows, pair_rows = (min(len(x), MOST_ROWS) + 1 for x in (result.groups, result.pairs))
    upright = (max(_WIDTH, 1.5 + _ROW * group_rows), 4.8)
    longest = max(map(len, short_names(group.name for group in result.groups).values()))
    width = max(_WIDTH, _BESIDE_NAMES + 2 * _CHARACTER * longest)
    size = {
        "summary": (width, 1.7 + _ROW * (group_rows + pair_rows)),
        "intervals": (width, 1.3 + _ROW * pair_rows),
        "critical-difference": (width, 0.6 + _ROW * critical_difference.rows(result)),
    }.get(kind, upright)
    drawing = ComparisonFigure(figsize=size, layout="constrained")
    title = textwrap.fill(f"{result.title}, {level(result)}", _TITLE_CHARACTERS)
    drawing.suptitle(title, fontweight="bold", color=INK)
    if kind != "summary":
        _DRAW[kind](drawing.subplots(), result)
    elif result.pairs:
        upper, lower = drawing.subplots(2, 1, height_ratios=[group_rows, pair_rows])
        groups.draw_centres(upper, result)
        intervals.draw(lower, result)
    else:
        groups.draw_centres(drawing.subplots(), result)
    return drawing
