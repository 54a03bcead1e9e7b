"""What the plots share: their colours, their axes, and the groups' names as labels."""

import inspect
import itertools
import os
import sys
import traceback
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes

from cvtables.messages import interface, listed
from cvtables.tables.cells import visible

MOST_ROWS = 60
"""Of groups, and of pairs. More would not fit a page."""

DIFFERENT, ALIKE, INK, GRID = "#b3401d", "#5d6b7a", "#1d2733", "#e4e7eb"
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Keeps matplotlib from reading a dollar sign in a name as mathematics."""

_LONGEST_NAME = 28
_SLANT: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
_HEAD = 11  # characters that a shortened name keeps of its start
_LEVEL_CHARACTERS = 64  # of all the names along an axis; more are slanted


def short_names(names: Iterable[str]) -> dict[str, str]:
    """A short label for each name. Different names get different labels.

    A long name loses its middle, or else keeps the place where it differs from those like it.
    """
    whole = {name: visible(name) for name in names}
    labels = {name: _around(text, len(text)) for name, text in whole.items()}
    for alike in _sharing_a_label(labels):
        common = len(os.path.commonprefix([whole[name] for name in alike]))  # noqa: RUF071
        labels |= {name: _around(whole[name], common) for name in alike}
    for alike in _sharing_a_label(labels):
        labels |= {name: f"{labels[name]} [{number}]" for number, name in enumerate(alike, 1)}
    return labels


def shortened(text: str) -> str:
    """Text that need not stay distinct, cut at its end."""
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"


def part_drawn(drawn: int, total: int, which: str) -> str:
    """Words for an axis that leaves some out."""
    return f" (the {drawn} {which} of {total:,})" if drawn < total else ""


def label_rows(axes: Axes, names: Sequence[str], meaning: str) -> None:
    """Name the rows from the top down, and say what runs across."""
    axes.set_yticks(range(len(names)), names, **AS_TEXT)
    axes.set_ylim(len(names) - 0.3, -0.7)
    axes.set_xlabel(meaning, wrap=True, **AS_TEXT)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y", color=GRID, linewidth=0.7)
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)


def label_columns(axes: Axes, names: Sequence[str], meaning: str, note: str) -> None:
    """Name the groups from left to right, say what runs upward, and put a `note` below."""
    slanted = len(names) * (max(map(len, names)) + 1) > _LEVEL_CHARACTERS
    slant = _SLANT if slanted else {}
    axes.set_xticks(range(len(names)), names, **AS_TEXT, **slant)
    axes.set_xlim(-0.6, len(names) - 0.4)
    axes.set_xlabel(note, fontsize="small", wrap=True, **AS_TEXT)
    axes.set_ylabel(meaning, **AS_TEXT)
    axes.spines[["top", "right"]].set_visible(False)


def warn_of_missing_glyphs(names: Iterable[str]) -> None:
    """Say which names hold a character that none of matplotlib's chosen fonts has."""
    fonts = [
        font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
        for family in font_manager.FontProperties().get_family()
    ]
    lacking = [
        name
        for name in names
        if not all(any(font.get_char_index(ord(c)) for font in fonts) for c in visible(name))
    ]
    if not lacking:
        return
    message = (
        f"the font {fonts[0].family_name} lacks characters of {listed(lacking)}, so the plot shows "
        "boxes in their place. Add a font that has them to font.family in matplotlib's settings."
    )
    if interface() == "command line":
        print(f"cvtables: warning: {message}", file=sys.stderr)
    else:
        here = inspect.currentframe()
        callers = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(here))
        ours = itertools.takewhile(lambda module: module.startswith("cvtables."), callers)
        warnings.warn(message, stacklevel=1 + len(list(ours)))  # at the user's own line


def _around(text: str, place: int) -> str:
    """The start of a long text, and the stretch about one `place` in it."""
    if len(text) <= _LONGEST_NAME:
        return text
    length = _LONGEST_NAME - _HEAD - 1
    start = max(_HEAD, min(place - length // 2, len(text) - length))
    gap = "…" if start > _HEAD else ""
    rest = "…" if start + length < len(text) else ""
    return text[:_HEAD] + gap + text[start : start + length] + rest


def _sharing_a_label(labels: dict[str, str]) -> list[list[str]]:
    names: dict[str, list[str]] = {}
    for name, label in labels.items():
        names.setdefault(label, []).append(name)
    return [alike for alike in names.values() if len(alike) > 1]
