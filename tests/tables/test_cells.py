import math

import pytest

from cvtables.tables import Column, Notation, Panel, exactly, fixed, probability
from cvtables.tables.cells import runs, visible
from cvtables.tables.panels import divided


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (fixed(4.16494, 2), "4.16"),
        (fixed(-0.0004, 2), "0.00"),
        (fixed(None, 2), "—"),
        (fixed(math.nan, 2), "—"),
        (fixed(-math.inf, 2), "-∞"),
        (fixed(123456.0, -2), "1.235e+05"),
        (probability(0.04876), "0.0488"),
        (probability(3.14e-9), "3.1e-09"),
        (probability(0.0004, 2), "4.0e-04"),
        (exactly(24.0), "24"),
        (exactly(0.025), "0.025"),
        (exactly(math.inf), "∞"),
    ],
)
def test_numbers_as_printed(cell, text):
    assert cell.text == text


def test_only_notation_has_symbols():
    text = "a Welch's t, c3 and B_i in Table I"
    symbols = [run[1:] for run in runs(Notation(text)) if run.kind == "symbol"]
    assert symbols == [("t", ""), ("c", "3"), ("B", "i")]
    assert list(runs(text)) == [("words", text, "")]


def test_control_characters_are_spelled_out():
    assert visible("a\x1b[2J\n\u202eb\u00a0中") == "a\\x1b[2J\\n\\u202eb\u00a0中"


def test_a_ragged_panel_is_refused():
    with pytest.raises(ValueError, match="2 cells"):
        Panel([Column("a"), Column("b")], [["x"]])


def ten_wide(panel):
    return [10] * len(panel.columns)


def test_parts_are_even_and_repeat_the_stub():
    columns = [Column("df", stub=True), *(Column(str(k), ("k",)) for k in range(10))]
    parts = divided(Panel(columns, [list("abcdefghijk")]), ten_wide, 100)
    assert ["".join(part.rows[0]) for part in parts] == ["abcdef", "aghijk"]


def test_a_value_stays_beside_its_size():
    columns = [Column(name, (str(k),)) for k in range(3) for name in ("value", "size")]
    parts = divided(Panel(columns, [list("abcdef")]), ten_wide, 30)
    assert ["".join(part.rows[0]) for part in parts] == ["ab", "cd", "ef"]
