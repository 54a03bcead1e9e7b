"""Any input is read soundly or refused with our own error, and sound tables are read exactly."""

import contextlib
import csv
import io
import random
from itertools import zip_longest

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cvtables.errors import DataError
from cvtables.samples import Summaries, read_data, read_means
from tests.samples.inspecting import groups, workbook

WORDS = [
    *["", "", "a", "b", "NA", "None", "value", "group", "block", "id", "dose", "Total", "n", "X"],
    *["1", "2", "3", "1", "2", "1.5", "1,5", "1,234", "1.234", "−2", "inf", "1e999", "１．５", "∞"],
    *['"', "(mm)", "# x", "Note: a b", "a b c d", "\n", " ", "sep=;", "mean", "1 000"],
    *["sd", "Rep1", "Rep2", "1 ± 2", "Mean ± SD", "a (n=3)", "control", "a mean", "b mean"],
]
OPTIONS = {
    "value": ["value", "a", "1"],
    "group": ["group", "b", "2", "1,2"],
    "block": ["block", "id"],
    "blocked": [True],
    "layout": ["long", "wide", "rows", "summary"],
    "columns": ["a,b", "1,2", "1,2,3"],
    "order": ["b,a", "2,1"],
    "spread": ["se"],
    "drop_incomplete": [True],
    "decimal": [".", ","],
    "header": [True, False],
}


def check(source, **options):
    with contextlib.suppress(DataError):
        names, means = read_means(source)
        assert len(set(names)) == len(means) >= 2
        assert np.isfinite(means).all()
    try:
        samples = read_data(source, **options)
    except DataError:
        return False
    assert len(set(samples.names)) == len(samples.names) >= 2
    if isinstance(samples, Summaries):
        assert len(samples.means) == len(samples.sds) == len(samples.sizes) == len(samples.names)
        assert np.isfinite([samples.means, samples.sds]).all()
        assert samples.sds.min() >= 0 < samples.sizes.min()
        return True
    assert (samples.values.dtype, samples.groups.dtype) == (np.float64, np.int64)
    assert np.isfinite(samples.values).all()
    assert len(samples.values) == len(samples.groups)
    assert set(samples.groups) == set(range(len(samples.names)))
    assert (samples.blocks is not None) == bool(options.keys() & {"block", "blocked"})
    if samples.blocks is not None:
        assert len(samples.blocks) == len(samples.values)
        assert set(samples.blocks) == set(range(len(samples.block_names)))
    return True


@settings(max_examples=150)
@given(st.binary(max_size=200) | st.text(max_size=100).map(str.encode))
def test_arbitrary_bytes(content):
    check(content)


@given(
    st.recursive(
        st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(WORDS),
        lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(WORDS), inner),
        max_leaves=12,
    ).filter(lambda source: not isinstance(source, str))
)
def test_arbitrary_json(source):
    check(source)


@pytest.mark.parametrize("seed", range(3))
def test_arbitrary_tables(seed):
    rng = random.Random(seed)
    accepted = 0
    for _ in range(600):
        width = rng.randint(1, 4)
        pools = [rng.sample(WORDS, 2) if rng.random() < 0.4 else "1234" for _ in range(width)]
        rows = [
            rng.choices(WORDS, k=rng.choice([1, width, width])) for _ in range(rng.randint(0, 2))
        ]
        rows += [[rng.choice(pool) for pool in pools] for _ in range(rng.randint(0, 7))]
        rows += [rng.choices(WORDS, k=rng.randint(0, width)) for _ in range(rng.randint(0, 2))]
        options = {name: rng.choice(some) for name, some in OPTIONS.items() if rng.random() < 0.08}
        delimiter = rng.choice(",;\t ")
        accepted += check("\n".join(map(delimiter.join, rows)).encode(), **options)
        full = [row for row in rows if len(row) == width]
        check({c[0]: c[1:] for c in zip(*full, strict=True)}, **options)
    assert accepted > 10


def test_workbooks_with_flipped_bytes():
    rng = random.Random(0)
    content = workbook(data=[["a", "b"], [1, 2], [3, 5]])
    outcomes = set()
    for _ in range(40):
        damaged = bytearray(content)
        damaged[rng.randrange(len(content))] ^= 1 << rng.randrange(8)
        outcomes.add(check(bytes(damaged)))
    assert False in outcomes


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.sampled_from(["a", "b c", "d, e", 'f "g"', "h;i", "None", "dose 10", "é"]),
        st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=5),
        min_size=2,
    ),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_written_tables_are_read_exactly(data, delimiter, wide):
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter)
    if wide:
        writer.writerows([list(data), *zip_longest(*data.values())])
    else:
        writer.writerows([("g", "w"), *((name, x) for name in data for x in data[name])])
    assert groups(file.getvalue(), decimal=".", layout="wide" if wide else None) == data
