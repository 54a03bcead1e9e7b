"""Printing a large comparison, whose time and memory should grow in proportion to its pairs."""

import functools
import tracemalloc
from collections.abc import Callable, Iterator

import numpy as np

import cvtables as cv
from benchmarks.measuring import Row, best_times

_IN_PROPORTION = 0.6  # the least ratio of ten small tables' time to that of the large one


def measure() -> Iterator[Row]:
    large, tenth = _comparison(500), _comparison(158)
    for format in ("text", "markdown", "latex", "html", "csv", "json"):
        whole, part = (functools.partial(result.render, format) for result in (large, tenth))
        ours, small = best_times(whole, part, repeats=2)
        note = ""
        if format == "text":
            note = f"{_peak_bytes(whole) / 1e6:.0f} MB against {_peak_bytes(part) / 1e6:.0f} MB"
        yield Row(
            f"printing Tukey's test of 500 groups (124,750 pairs) as {format}",
            ours,
            "ten tables of a tenth",
            10 * small,
            _IN_PROPORTION,
            note=note,
        )


def _comparison(groups: int) -> cv.Comparison:
    values = np.random.default_rng(1).normal(size=(groups, 5))
    return cv.compare({f"group {place}": row + place / 300 for place, row in enumerate(values)})


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
