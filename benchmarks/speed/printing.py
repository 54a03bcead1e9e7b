"""Printing a comparison of 1,000 groups, beside the time that it takes to compute it."""

import functools
import tracemalloc
from collections.abc import Callable, Iterator

import numpy as np

import cvtables as cv
from benchmarks.measuring import Row, best_time

_GROUPS = 1000
_AT_MOST_TWICE = 0.5  # the least ratio of computing to printing


def measure() -> Iterator[Row]:
    values = np.random.default_rng(1).normal(size=(_GROUPS, 5))
    data = {f"group {place}": row + place / 300 for place, row in enumerate(values)}
    computing = best_time(lambda: cv.compare(data), repeats=1)
    result = cv.compare(data)
    for format in ("text", "markdown", "latex", "html", "csv", "json"):
        printing = functools.partial(result.render, format)
        yield Row(
            f"printing Tukey's test of 1,000 groups (499,500 pairs) as {format}",
            best_time(printing, repeats=1),
            "computing it",
            computing,
            _AT_MOST_TWICE,
            note=f"{_peak_bytes(printing) / 1e6:.0f} MB at the peak" if format == "text" else "",
        )


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
