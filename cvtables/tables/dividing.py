"""How a wide panel is divided into parts that fit a page. Widths may be in any unit."""

import math
from collections.abc import Callable, Sequence

from cvtables.tables.panels import Panel, equal_runs

_MOST_STUB = 0.75  # of the room; with wider stubs, dividing a panel would only repeat them


def widened(panel: Panel, widths: Sequence[float], measure: Callable[[str], float]) -> list[float]:
    """The columns' widths, grown in whole units until each spanning header has room."""
    grown = list(widths)
    for level in reversed(panel.spans()):
        for span in level:
            lacking = measure(span.text) - sum(grown[span.start : span.start + span.count])
            for unit in range(math.ceil(lacking)):
                grown[span.start + unit % span.count] += 1
    return grown


def divided(panel: Panel, measure: Callable[[Panel], Sequence[float]], room: float) -> list[Panel]:
    """As few parts as fit `room`, of about equal width. `measure` gives each column's width.

    The columns under one spanning header stay together if they can.
    """
    widths = measure(panel)
    stubs = [place for place, column in enumerate(panel.columns) if column.stub]
    stub_width = sum(widths[place] for place in stubs)
    if sum(widths) <= room or len(stubs) == len(widths) or stub_width > _MOST_STUB * room:
        return [panel]
    room -= stub_width
    units: list[list[int]] = []
    for run in equal_runs([(column.stub, column.spanners) for column in panel.columns]):
        column = panel.columns[run[0]]
        if not column.stub:
            together = column.spanners and sum(widths[place] for place in run) <= room
            units += [run] if together else [[place] for place in run]
    parts = _packed(units, widths, room)
    while room > 1 and len(tighter := _packed(units, widths, room := room * 0.98)) == len(parts):
        parts = tighter
    return [panel.part(stubs + part) for part in parts]


def _packed(units: list[list[int]], widths: Sequence[float], room: float) -> list[list[int]]:
    parts: list[list[int]] = []
    for unit in units:
        if parts and sum(widths[place] for place in parts[-1] + unit) <= room:
            parts[-1] += unit
        else:
            parts.append(list(unit))
    return parts
