import json
import math

import numpy as np
import pytest

from cvtables.tables import FORMATS, Column, Notation, Panel, Table, exactly, fixed, probability
from cvtables.tables.columnar import CellColumn, RecordColumns
from cvtables.tables.dividing import divided
from cvtables.tables.notation import runs, visible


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


@pytest.mark.parametrize("decimals", [0, 2, 3, 8])
def test_a_long_column_is_rounded_as_each_value_is(decimals):
    rng = np.random.default_rng(0)
    ties = (np.arange(-300, 300) + 0.5) / 10**decimals
    odd = [math.nan, math.inf, -math.inf, -0.0, 1e300, -1e-300, 123456789012.3456]
    values = np.concatenate([rng.normal(size=2000) * 10.0 ** rng.integers(-9, 12, 2000), ties, odd])
    column = CellColumn.rounding(values, decimals, lambda value: fixed(value, decimals))
    assert column.spread(column.distinct) == [fixed(value, decimals) for value in values.tolist()]


@pytest.mark.parametrize("format", FORMATS)
def test_records_print_alike_by_row_and_by_column(format):
    columns = {
        "name": ["é,", "=1", '"', None] * 50,
        "x": [*np.linspace(0.1, 1, 197).tolist(), math.inf, math.nan, None],
        "mixed": [1, 1.0, True, None] * 50,
    }
    by_column = Table("T", [], records=RecordColumns(columns))
    assert by_column.records[1] == {"name": "=1", "x": columns["x"][1], "mixed": 1.0}
    assert by_column.render(format) == Table("T", [], records=by_column.records).render(format)


def test_records_of_several_batches_are_one_array():
    table = Table("", [], records=RecordColumns({"n": list(range(45_000))}))
    assert [record["n"] for record in json.loads(table.render("json"))] == list(range(45_000))
    assert table.render("csv").split() == ["n", *map(str, range(45_000))]
