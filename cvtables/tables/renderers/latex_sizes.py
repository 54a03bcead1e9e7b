"""Estimates of the room that text takes in LaTeX, in points, and how a panel is made to fit."""

import functools
import math
import textwrap
from dataclasses import dataclass

from rich.cells import cell_len

from cvtables.tables.cells import Number, like, visible
from cvtables.tables.panels import Panel, divided, widened
from cvtables.tables.renderers.latex_text import escaped

GUTTER = 6.0
"""The least space between columns."""

# The width of a digit of Computer Modern, by the size of the type. Other widths are in digits.
_DIGIT = {9: 4.65, 8: 4.27, 7: 4.0}
_NARROW = frozenset(" .,:;'()[]-fijlrt")
_WIDE = frozenset("mw%&=+−<>∞—")
_FOREIGN = 0x250  # from here on a letter may be printed as its code, in eight characters
_MARK = 2.0


@dataclass(frozen=True)
class Setting:
    """A size of type in points, and the width in digits beyond which a text cell is folded."""

    size: int
    fold: float = math.inf

    @property
    def line(self) -> float:
        """The distance between lines."""
        return self.size + 2.0

    @property
    def font(self) -> str:
        return rf"\fontsize{{{self.size}}}{{{self.line:g}}}\selectfont"

    def folded(self, text: str) -> list[str]:
        """The lines of a text cell."""
        digits = _digits(text)
        if digits <= self.fold:
            return [text]
        length = max(1, int(len(text) * self.fold / digits))
        return [like(text, line) for line in textwrap.wrap(visible(text), length)] or [""]

    def widths(self, panel: Panel) -> list[float]:
        """Of each column, with its gutter."""
        digit, widths = _DIGIT[self.size], []
        for place, (column, cells) in enumerate(zip(panel.columns, panel.body, strict=True)):
            whole, fraction = panel.places(place)
            # Numbers that differ only in their digits are equally wide.
            shapes = {number.text.translate(_AS_ZEROS) for number in cells.numbers}
            shapes.add("0" * whole + ".".ljust(fraction, "0")[:fraction])
            texts = (cell for cell in cells.cells if isinstance(cell, str))
            lines = [line for text in (column.heading, *texts) for line in self.folded(text)]
            widest = max(*map(_digits, lines), *(_number_digits(Number(s)) for s in shapes))
            widths.append(digit * widest + GUTTER + _MARK * cells.mark_length)
        return widened(panel, widths, lambda text: digit * _digits(text) + GUTTER)

    def paragraph_height(self, text: str, width: float) -> float:
        return self.line * math.ceil(1.05 * _DIGIT[self.size] * _digits(text) / width)


_AS_ZEROS = str.maketrans("123456789", "0" * 9)

USUAL = Setting(9)
NOTES = Setting(8)
# What is tried, in this order, before a panel is divided. One whose rows must be read whole has
# its names folded more tightly, and may get the smallest type.
_BEFORE_DIVIDING = (USUAL, Setting(9, 30), Setting(9, 20), Setting(8, 20))
_TO_KEEP_WHOLE = (Setting(8, 16), Setting(8, 13), Setting(7, 14), Setting(7, 11), Setting(7, 8))


def fitted(panel: Panel, width: float) -> tuple[Setting, list[Panel]]:
    """How to set a panel in a line of this width, and the parts into which it is then divided."""
    room = width + GUTTER
    for setting in _BEFORE_DIVIDING + (() if panel.divisible else _TO_KEEP_WHOLE):
        if sum(setting.widths(panel)) <= room:
            return setting, [panel]
    setting = Setting(9, 20) if panel.divisible else Setting(8, 16)
    return setting, divided(panel, setting.widths, room)


def _number_digits(number: Number) -> float:
    digits, power = number.power
    return _digits(digits.replace("-", "−")) + (0 if power is None else 6.7)


def _digits(text: str) -> float:
    return sum(map(_character_digits, visible(text)))


@functools.lru_cache(maxsize=1024)
def _character_digits(character: str) -> float:
    if ord(character) >= _FOREIGN and "U+" in escaped(character):
        return 9
    if character in _NARROW:
        return 0.65
    return 1.6 if character in _WIDE or character.isupper() else cell_len(character)
