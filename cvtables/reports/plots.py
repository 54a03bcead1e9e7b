"""The picture of a comparison: the groups with their letters, and the pairs with their intervals.

It is drawn on a bare Figure, without pyplot or its settings, so a server can draw it in any thread.
"""

import io
import math
import os
import threading
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cvtables.errors import InputError, MissingExtraError
from cvtables.files import save_bytes
from cvtables.messages import shown
from cvtables.reports.findings import Findings, Pair
from cvtables.reports.table import CENTRE_NAMES, level, ranked_groups
from cvtables.tables.cells import visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("svg", "png", "pdf")
MOST_ROWS = 60
"""Of groups, and of pairs. More would not fit a page."""

_LONGEST_NAME = 28
_ROW_INCHES = 0.26
_DIFFERENT, _ALIKE, _INK, _GRID = "#b3401d", "#5d6b7a", "#1d2733", "#e4e7eb"
_DRAWING = threading.Lock()  # matplotlib's caches of fonts and text are shared


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's ending stands for. Call it early, to refuse before any work."""
    _figure_type()
    return _checked(Path(path).suffix.lower().removeprefix("."))


def save(result: Findings, path: str | os.PathLike[str]) -> None:
    save_bytes(path, image(result, format_of(path)), "plot")


def image(result: Findings, format: str) -> bytes:
    content = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(_checked(format))
    with _DRAWING, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        figure(result).savefig(content, format=format, dpi=150, metadata=undated)
    return content.getvalue()


def figure(result: Findings) -> "Figure":
    pairs = result.pairs
    if len(pairs) > MOST_ROWS:
        strongest = sorted(pairs, key=lambda p: (not p.significant, -abs(p.statistic or 0)))
        pairs = tuple(strongest[:MOST_ROWS])
    rows = [min(len(result.groups), MOST_ROWS) + 1, len(pairs) + 1]
    drawing = _figure_type()(figsize=(7.2, 1.7 + _ROW_INCHES * sum(rows)), layout="constrained")
    upper, lower = drawing.subplots(2, 1, height_ratios=rows)
    drawing.suptitle(f"{result.title}, {level(result)}", fontweight="bold", color=_INK)
    _draw_groups(upper, result)
    _draw_pairs(lower, result, pairs)
    return drawing


def _figure_type() -> "type[Figure]":
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise MissingExtraError("a plot", "plot", "matplotlib") from None
    return Figure


def _checked(format: str) -> str:
    if format not in FORMATS:
        raise InputError(f"a plot is {', '.join(FORMATS)}; got {shown(format)}", "plot")
    return format


def _draw_groups(axes: "Axes", result: Findings) -> None:
    groups, centre = ranked_groups(result)[:MOST_ROWS], result.scale.centre
    centres = [getattr(group, centre) for group in groups]
    axes.plot(centres, range(len(groups)), "o", color=_INK, markersize=5.5)
    for row, group in enumerate(groups):
        label = _short(group.letters or "")
        axes.annotate(label, (centres[row], row), (7, 0), textcoords="offset points", va="center")
    axes.margins(x=0.15)
    cut = _part(len(groups), len(result.groups), "highest")
    _label(axes, [_short(group.name) for group in groups], CENTRE_NAMES[centre] + cut)


def _draw_pairs(axes: "Axes", result: Findings, pairs: Sequence[Pair]) -> None:
    numbers = np.array([(p.difference, p.low, p.high) for p in pairs], dtype=float)
    finite = np.append(numbers[np.isfinite(numbers)], 0.0)
    room = 0.08 * float(np.ptp(finite)) or 1.0
    left, right = finite.min() - room, finite.max() + room
    axes.set_xlim(left, right)
    axes.axvline(0, color=_INK, linewidth=0.8)
    for row, (pair, (middle, low, high)) in enumerate(zip(pairs, numbers, strict=True)):
        colour = _DIFFERENT if pair.significant else _ALIKE
        axes.plot(np.clip([low, high], left, right), [row, row], color=colour, linewidth=1.8)
        for end, edge, arrow in (low, left, "<"), (high, right, ">"):
            if math.isinf(end):
                axes.plot(edge, row, arrow, color=colour, markersize=5, clip_on=False)
        face = colour if pair.significant else "white"
        axes.plot(middle, row, "o", color=colour, markerfacecolor=face, markersize=5.5)
    meaning = result.scale.difference
    if not np.isnan(numbers[:, 1]).all():
        meaning += f", with {100 * (1 - result.alpha):.10g}% intervals"
    cut = _part(len(pairs), len(result.pairs), "strongest")
    names = [f"{_short(pair.a)} − {_short(pair.b)}" for pair in pairs]
    _label(axes, names, f"{meaning}{cut}\nfilled points are significant")


def _label(axes: "Axes", names: Sequence[str], meaning: str) -> None:
    as_text: dict[str, Any] = {"parse_math": False, "usetex": False}
    axes.set_yticks(range(len(names)), names, **as_text)
    axes.set_ylim(len(names) - 0.3, -0.7)
    axes.set_xlabel(meaning, **as_text)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y", color=_GRID, linewidth=0.7)
    axes.set_axisbelow(True)
    for side in ("top", "right", "left"):
        axes.spines[side].set_visible(False)


def _part(drawn: int, total: int, which: str) -> str:
    return f" (the {drawn} {which} of {total:,})" if drawn < total else ""


def _short(name: str) -> str:
    name = visible(name)
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
