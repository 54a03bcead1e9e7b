"""Rough conditions, none of which may give a wrong number."""

import io
import multiprocessing
import os
import re
import shutil
import signal
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import cvtables as cv
import cvtables_generators
from tests.processes import python, start

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")


def mixed_work(n):
    return (
        cv.studentized_range.critical(0.05, k=2 + n, df=7.3).value,
        cv.studentized_range.isf(0.03, 2000 + n % 5, 7.3),
        cv.kruskal_h.critical(0.03, sizes=(3, 4, 2 + n % 4)).value,
        cv.steel_dwass.critical(
            0.1, sizes=(4, 6, 7), method="permutation", draws=70_000, seed=n % 6
        ),
    )


def afresh(work):
    """What a new process with no cache would answer."""
    program = f"from tests.test_faults import *; print(repr(list({work})))"
    return python(program, CVTABLES_CACHE="off").strip()


def test_many_threads():
    with ThreadPoolExecutor(16) as pool:
        found = list(pool.map(mixed_work, range(32)))
    assert repr(found) == afresh("map(mixed_work, range(32))")


@posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forked_processes_that_share_a_cache(tmp_path, monkeypatch):
    from cvtables.store import cache

    expected = [mixed_work(n) for n in range(12)]
    monkeypatch.setenv("CVTABLES_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "_memory", {})
    with ProcessPoolExecutor(4, multiprocessing.get_context("fork")) as pool:
        assert list(pool.map(mixed_work, [*range(12)] * 2, timeout=120)) == expected * 2


@posix
def test_ctrl_c_during_a_long_count(tmp_path):
    child = start(
        "lookup",
        "kruskal-h",
        "--sizes",
        "41,42,43",
        "--method",
        "exact",
        CVTABLES_CACHE=str(tmp_path),
    )
    assert "Counting" in child.stderr.readline()
    child.send_signal(signal.SIGINT)
    output, errors = child.communicate(timeout=60)
    assert (child.returncode, output) == (130, "")
    assert errors.strip().endswith("interrupted")
    assert not list(tmp_path.iterdir())


def test_an_install_where_nothing_can_be_written(tmp_path):
    """Files stand where the cache folders would be, which stops even the superuser."""
    package = tmp_path / "cvtables_generators"
    source = Path(cvtables_generators.__file__).parent
    shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [package, *filter(Path.is_dir, list(package.rglob("*")))]:
        (folder / "__pycache__").touch()
    home = str(package / "__pycache__")
    program = f"""
import cvtables as cv, cvtables_generators
assert cvtables_generators.__file__.startswith({str(tmp_path)!r})
print(cv.kruskal_h.critical(0.049, sizes=(5, 5, 5)).value)
"""
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], home)
    assert python(program, PYTHONPATH=str(tmp_path), CVTABLES_CACHE="", **nowhere) == "5.78\n"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_results_print_where_the_output_lacks_their_signs(encoding, monkeypatch):
    output = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", output)
    groups = {"中": [1, 2, 3], "b": [4, 6, 8]}
    print(cv.compare(groups), cv.tukey.table(), cv.simulate("tukey", (3, 3), trials=10))
    print(cv.compare_each(np.eye(4), group=list("aabb")), cv.sample_size(shifts=(0, 3)))
    printed = output.buffer.getvalue().decode(encoding)
    assert "alpha = 0.05" in printed
    assert set(re.findall(r"\\u\w{4}", printed)) == {r"\u4e2d"}
