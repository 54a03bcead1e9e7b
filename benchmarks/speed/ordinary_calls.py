"""Everyday calls with no options: how long they take warm, and the first time after an install.

Times are CPU time. Warm calls are measured in units of ten million permutations of h for 5 groups
of 10, timed in the same run, and get no help from any cache of null distributions.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import numpy as np

import cvtables as cv
from benchmarks.measuring import Row
from cvtables_generators.ranks import permutation
from cvtables_generators.ranks.designs import Groups

_DATA_SETS = 5

_FIRST_CALL = """
import sys, time
import numpy as np
import cvtables as cv

procedure, k, n, decimals = sys.argv[1], *map(int, sys.argv[2:])
values = np.random.default_rng(0).normal(size=(k, n)) + np.arange(k)[:, None] / 3
cv.compare(values.round(decimals).tolist(), procedure)
print(time.process_time())
"""

# A procedure for each set of compiled kernels: its groups, their size, and the decimals kept.
_FIRST_CALLS = (
    ("tukey", 4, 10, 9),
    ("dunnett-t3", 4, 10, 9),
    ("regwq", 4, 10, 9),
    ("max-t", 4, 10, 9),
    ("kruskal-exact", 3, 6, 0),
    ("kruskal-exact", 6, 8, 0),
    ("steel-dwass", 4, 4, 1),
    ("steel-dwass", 4, 25, 1),
    ("bws", 3, 9, 1),
    ("bws", 4, 25, 1),
    ("steel", 4, 25, 1),
    ("jonckheere", 5, 60, 1),
    ("friedman-nemenyi", 4, 10, 0),
    ("friedman-control", 8, 12, 0),
)


def measure() -> Iterator[Row]:
    yield from warm_calls()
    yield first_call()


def warm_calls() -> Iterator[Row]:
    unit = min(_seconds(_unit) for _ in range(3))
    rng = np.random.default_rng(0)

    def answers() -> Any:
        return cv.compare(rng.integers(1, 6, (6, 8)).tolist(), "kruskal-exact")

    def few_ties(procedure: str) -> Any:
        values = rng.normal(size=(4, 25)) + np.arange(4)[:, None] / 4
        return cv.compare(values.round(2).tolist(), procedure)

    def pvalue() -> Any:
        return cv.kruskal_h.pvalue(rng.uniform(2, 14), sizes=(7, 8, 9, 10, 11))

    def far_pvalue() -> Any:
        return cv.kruskal_h.pvalue(rng.uniform(30, 110), sizes=(25,) * 5)

    for work, call, target in (
        ("kruskal-exact, 6 groups of 8 answers from 1 to 5", answers, 2),
        ("steel-dwass, 4 groups of 25 with a few ties", lambda: few_ties("steel-dwass"), 2),
        ("bws, 4 groups of 25 with a few ties", lambda: few_ties("bws"), 3),
        ("one p-value of h for a design that is not stored", pvalue, 1),
        ("a far tail of h, 5 groups of 25, from 1e-6 to 1e-50", far_pvalue, 2),
    ):
        call()
        times = sorted(_seconds(call) for _ in range(_DATA_SETS))
        median = times[_DATA_SETS // 2]
        note = f"{median / unit:.2f} units, of {target} allowed; slowest {times[-1] / unit:.2f}"
        yield Row(f"{work} (median of {_DATA_SETS})", median, limit=target * unit, note=note)


def first_call() -> Row:
    times = {case: _first_seconds(*case) for case in _FIRST_CALLS}
    procedure, k, n, _ = slowest = max(times, key=times.__getitem__)
    note = f"{procedure}, {k} groups of {n}; the median is {np.median([*times.values()]):.1f} s"
    work = f"the first compare after an install, slowest of {len(times)}"
    return Row(work, times[slowest], note=note)


def _unit() -> None:
    permutation.draw(("h",), Groups((10,) * 5), 0, 0, 10**7)


def _seconds(call: Callable[[], object]) -> float:
    from cvtables.families.discrete.far_tails import far_tail
    from cvtables.families.discrete.pairs import untied_distribution
    from cvtables.store import cache

    untied_distribution.cache_clear()
    far_tail.cache_clear()
    with mock.patch.dict(os.environ, CVTABLES_CACHE="off"), mock.patch.object(cache, "_memory", {}):
        start = time.process_time()
        call()
        return time.process_time() - start


def _first_seconds(*case: object) -> float:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder, "CVTABLES_CACHE": "off"}
        environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed package has its bytecode
        command = [sys.executable, "-c", _FIRST_CALL, *map(str, case)]
        return float(subprocess.check_output(command, env=environment, stderr=subprocess.DEVNULL))
