"""Stored lookups, whole processes, and the first computed values."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from statsmodels.stats.libqsturng import qsturng

import cvtables as cv
from benchmarks.measuring import Row, best_time, best_times

_LOOKUP = (sys.executable, "-m", "cvtables", "lookup")
_ONE_KERNEL = "import numba\n@numba.njit(cache=True)\ndef same(x): return x\nsame(1)\n"
_COMPUTED = {
    "q": ("studentized-range", "--alpha", "0.03", "--k", "4", "--df", "36"),
    "exact h": ("kruskal-h", "--alpha", "0.03", "--sizes", "5,6,7"),
    "permuted w": ("steel-dwass", "--sizes", "8,9,10,11", "--draws", "1000000"),
}


def measure() -> Iterator[Row]:
    yield _scalar_lookups()
    stored = (*_LOOKUP, "studentized-range", "--k", "4", "--df", "36")
    ours, peer = best_times(
        lambda: _process(*stored), lambda: _process(sys.executable, "-c", "import scipy.stats")
    )
    yield Row("A whole `cvtables lookup` process", ours, "`import scipy.stats`", peer, 2)

    for name, arguments in _COMPUTED.items():
        yield from _computed(name, arguments)

    unused = iter(range(5001, 6000))
    new_k = best_time(lambda: cv.studentized_range.isf(0.05, next(unused), 36), repeats=20)
    yield Row("First quantile at a new k", new_k)


def _computed(name: str, arguments: tuple[str, ...]) -> Iterator[Row]:
    """Most of a later process is numba's own start, so that is what it is set beside."""
    with tempfile.TemporaryDirectory() as compiled:
        cold = {"NUMBA_CACHE_DIR": compiled, "CVTABLES_CACHE": "off"}
        first = _process(*_LOOKUP, *arguments, **cold)
        script = Path(compiled, "one_kernel.py")
        script.write_text(_ONE_KERNEL)
        later, least = best_times(
            lambda: _process(*_LOOKUP, *arguments, **cold),
            lambda: _process(sys.executable, str(script), **cold),
            repeats=4,
        )
    yield Row(f"First computed {name} after an install, whole process", first, limit=5)
    yield Row(f"Computed {name} in a later process", later, "numba with one kernel", least, 0.6)


def _scalar_lookups() -> Row:
    random = np.random.default_rng(1)
    cells = [(int(random.integers(2, 21)), float(random.uniform(5, 120))) for _ in range(2000)]

    def ours() -> list[cv.CriticalValue]:
        return [cv.studentized_range.critical(0.05, k=k, df=df) for k, df in cells]

    def theirs() -> list[float]:
        return [qsturng(0.95, k, df) for k, df in cells]

    truth = cv.studentized_range.isf(0.05, *np.transpose(cells))
    errors = (
        np.abs(np.array([*map(float, found())]) / truth - 1).max() for found in (ours, theirs)
    )
    note = "largest relative errors {:.0e} and {:.0e}".format(*errors)
    mine, peer = (seconds / len(cells) for seconds in best_times(ours, theirs, repeats=10))
    return Row("Scalar lookup at an off-grid df", mine, "statsmodels qsturng", peer, 10, note=note)


def _process(*command: str, **environment: str) -> float:
    environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed package has its bytecode
    start = time.perf_counter()
    subprocess.run(command, env=os.environ | environment, capture_output=True, check=True)
    return time.perf_counter() - start
