"""Known groups, written in each layout and format, come back the same or are refused."""

import random
import statistics
from itertools import zip_longest

import pytest

from cvtables.errors import DataError
from cvtables.samples import Summaries
from tests.samples import writing
from tests.samples.inspecting import CASES, advice, groups, read, summaries
from tests.samples.test_properties import check

NAMES = [
    ["T1", "T2", "T3", "T4"],
    ["A", "B", "C", "D"],
    ["Control", "low", "mid", "high"],
    ["0", "10", "50", "200"],
    ["Group 1", "Group 2", "Group 3", "Group 4"],
    ["oak", "ash", "élan, tall", "yew"],
]
GROUP_HEADINGS = ["group", "Treatment", "Variety", "Dünger", "foo", ""]
REPLICATES = ["Rep{}", "R{}", "Trial {}", "Block {}", "Day {}", "{}", "obs_{}", "Mouse {}"]
ROW_HEADINGS = ["subject", "Item", "Rep", "id", "", "Versuch", None, None]
STATISTICS = [("mean", "sd", "n"), ("Average", "Std. Deviation", "Count"), ("M", "SD", "N")]


def long(rng, data):
    rows = [[rng.choice(GROUP_HEADINGS[:-1]), rng.choice(["value", "weight", "y"])]]
    rows += [[name, value] for name, values in data.items() for value in values]
    return [row[::-1] for row in rows] if rng.random() < 0.5 else rows


def wide(rng, data):
    rows, heading = [list(data), *map(list, zip_longest(*data.values()))], rng.choice(ROW_HEADINGS)
    return rows if heading is None else [[i or heading, *row] for i, row in enumerate(rows)]


def rows(rng, data):
    pattern, width = rng.choice(REPLICATES), max(map(len, data.values()))
    header = [rng.choice(GROUP_HEADINGS), *(pattern.format(i + 1) for i in range(width))]
    return [header, *([name, *x, *[None] * (width - len(x))] for name, x in data.items())]


def summary(rng, data):
    places = rng.sample(range(3), 3)
    lines = [[rng.choice(GROUP_HEADINGS), *rng.choice(STATISTICS)]]
    lines += [[name, *summarised(values)] for name, values in data.items()]
    lines = [[line[0], *(line[1 + place] for place in places)] for line in lines]
    return lines if rng.random() < 0.5 else [list(line) for line in zip(*lines, strict=True)]


def summarised(values):
    return round(statistics.mean(values), 2), round(statistics.stdev(values), 2), len(values)


def content(source, **options):
    is_summary = isinstance(read(source, **options), Summaries)
    return (summaries if is_summary else groups)(source, **options)


def readings(source, depth=2, **options):
    """What the source is read as, or else what each piece of the refusal's advice leads to."""
    try:
        return [content(source, **options)]
    except DataError:
        offered = advice(source, **options) if depth else []
        return [found for each in offered for found in readings(source, depth - 1, **each)]


def round_trip(rng, layout, write):
    """Whether the groups came back with no option. If not, the advice or the layout must do."""
    names, equal = rng.choice(NAMES)[: rng.randint(2, 4)], rng.choice([None, 3, 6])
    data = {
        name: [round(rng.gauss(20, 5), 2) for _ in range(equal or rng.randint(3, 6))]
        for name in names
    }
    table = layout(rng, data)
    expected = {name: summarised(x) for name, x in data.items()} if layout is summary else data
    source = write(table)
    try:
        found = content(source)
    except DataError:
        assert expected in (readings(source) or readings(source, layout=layout.__name__)), table
        return False
    if table[0][1] == "Day 1" and "Day 1" in found:
        # Named rows that are followed over time are taken for subjects. A note gives the other way.
        assert any("to compare the rows" in note for note in read(source).notes), table
        found = content(source, layout="rows")
    assert list(found.items()) == list(expected.items()), table
    return True


def semicolons(table):
    commas = [[str(c).replace(".", ",") if isinstance(c, float) else c for c in r] for r in table]
    return writing.text(commas, ";")


LAYOUTS = [long, wide, rows, summary]
WORKBOOKS = [writing.xlsx, writing.ods, writing.xls]


@pytest.mark.parametrize("write", [writing.text, semicolons, writing.frame])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_text_and_frames(layout, write):
    rng = random.Random(f"{layout.__name__} {write.__name__}")
    assert sum(round_trip(rng, layout, write) for _ in range(40)) > 20


@pytest.mark.parametrize("write", WORKBOOKS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_workbooks(layout, write):
    round_trip(random.Random(f"{layout.__name__} {write.__name__}"), layout, write)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_many_tables(layout):
    rng = random.Random(1)
    for write in [writing.text, semicolons, writing.frame] * 250 + WORKBOOKS * 5:
        round_trip(rng, layout, write)


def mutated(rng, content):
    """The bytes with a few pieces dropped, doubled, moved or replaced."""
    changed = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start, other = rng.randrange(len(changed) + 1), rng.randrange(len(content))
        piece = content[other : other + rng.randint(1, 12)]
        new = rng.choice([b"", piece, piece * 2, rng.randbytes(1), b'"', b"\n", b",", b"9" * 12])
        changed[start : start + rng.choice([0, 1, 1, 8])] = new
    return bytes(changed)


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(CASES.glob("*.*")), ids=lambda path: path.name)
def test_mutated_files_are_read_soundly_or_refused(path):
    rng, original = random.Random(path.name), path.read_bytes()
    if path.suffix in (".xlsx", ".ods"):
        parts = writing.parts_of(original)
        read_by_us = [
            name for name in parts if "sheet1" in name or name.endswith(("book.xml", "content.xml"))
        ]
        for name in rng.choices(read_by_us, k=25):
            check(writing.archive(parts | {name: mutated(rng, parts[name])}))
    elif path.suffix in (".xls", ".sav", ".dta"):
        for _ in range(8):
            check(mutated(rng, original))
    else:
        for layout in rng.choices([None, None, "long", "wide", "rows", "summary"], k=400):
            check(mutated(rng, original), layout=layout)
