"""Comparing data, and simulating: Tukey's test against scipy's, a large file, many trials."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import stats

import cvtables as cv
from benchmarks.measuring import Row, best_time, best_times

_ROWS = 1_000_000
_GROUPS = 20
_A_FEW_SECONDS = 5.0


def measure() -> Iterator[Row]:
    yield _tukey()
    yield from _large_file()
    yield _many_methods()
    for procedure in ("tukey", "steel-dwass", "games-howell"):
        yield _simulation(procedure)


def _tukey() -> Row:
    values = np.random.default_rng(1).normal(size=(_GROUPS, 10))
    data = {f"group {place}": row for place, row in enumerate(values)}
    twenty, theirs = best_times(
        lambda: [cv.compare(data, "tukey") for _ in range(20)],
        lambda: stats.tukey_hsd(*values).confidence_interval(),
        repeats=5,
    )
    pvalues = stats.tukey_hsd(*values).pvalue[np.triu_indices(_GROUPS, 1)]
    gap = np.abs([pair.pvalue for pair in cv.compare(data).pairs] - pvalues).max()
    work = "Tukey's test on 20 groups of 10, with intervals"
    return Row(work, twenty / 20, "scipy tukey_hsd", theirs, 200, note=f"p-values within {gap:.0e}")


def _large_file() -> Iterator[Row]:
    rng = np.random.default_rng(2)
    rows = zip(rng.normal(size=_ROWS).tolist(), rng.integers(_GROUPS, size=_ROWS), strict=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        path.write_text("value,group\n" + "".join(f"{x:.6f},g{group}\n" for x, group in rows))
        for procedure, limit in ("tukey", _A_FEW_SECONDS), ("steel-dwass", 2 * _A_FEW_SECONDS):
            seconds = best_time(lambda p=procedure: cv.compare(path, p), repeats=1)
            yield Row(f"{procedure} on a CSV of a million rows in 20 groups", seconds, limit=limit)


def _many_methods() -> Row:
    scores = np.random.default_rng(3).normal(size=(100, 100)).round(2)
    data = {f"method {place}": row for place, row in enumerate(scores)}
    start = time.perf_counter()
    cv.compare(data, "eisinga")
    work = "eisinga on 100 methods and 100 data sets, with ties"
    return Row(work, time.perf_counter() - start, limit=_A_FEW_SECONDS)


def _simulation(procedure: str) -> Row:
    seconds = best_time(lambda: cv.simulate(procedure, (10, 10, 10), (0, 0, 1.5)))
    return Row(f"10,000 trials of {procedure} on 3 groups of 10", seconds, limit=_A_FEW_SECONDS)
