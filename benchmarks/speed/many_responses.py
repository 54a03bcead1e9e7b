"""`compare_each` beside loops, and `sample_size`. A loop is timed on some responses, and scaled."""

import importlib.util
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import cvtables as cv
from benchmarks.measuring import Row, best_time
from cvtables_generators.arrays import Floats

_RESPONSES, _LOOPED = 20_000, 40
_LABELS = np.repeat(list("abcd"), 6)


def measure() -> Iterator[Row]:
    values = np.random.default_rng(1).normal(size=(len(_LABELS), 10 * _RESPONSES))
    for name in ("tukey", "dunn"):
        each = partial(cv.compare_each, procedure=name, group=_LABELS)
        work = f"{name} on 20,000 responses of 4 groups of 6"
        ours = best_time(partial(each, values[:, :_RESPONSES]))
        yield Row(work, ours, "a loop of `compare`", _loop(partial(_compare, name), values), 20)
        if name == "tukey":
            theirs = _loop(lambda groups: stats.tukey_hsd(*groups), values)
            yield Row(work, ours, "a loop of scipy tukey_hsd", theirs)
        else:
            yield Row(work, ours, "a loop of scikit-posthocs", _scikit_posthocs(values))

        tenfold = best_time(partial(each, values), repeats=1)
        tracemalloc.start()
        each(values)
        note = f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"
        tracemalloc.stop()
        work = f"{name} on 200,000 responses"
        yield Row(work, tenfold, "ten runs of a tenth", 10 * ours, 0.7, note=note)

    for name, limit in ("tukey", 2.0), ("dunnett", 2.0), ("steel-dwass", None):
        start = time.perf_counter()
        cv.sample_size(name, shifts=(0, 0, 0, 1))
        yield Row(f"sample size of {name}, 4 groups", time.perf_counter() - start, limit=limit)


def _compare(name: str, groups: Floats) -> Any:
    return cv.compare(dict(zip("abcd", groups, strict=True)), name)


def _scikit_posthocs(values: Floats) -> float | None:
    if importlib.util.find_spec("scikit_posthocs") is None:
        return None
    from scikit_posthocs import posthoc_dunn

    return _loop(lambda groups: posthoc_dunn(groups.tolist(), p_adjust="bonferroni"), values)


def _loop(test: Callable[[Floats], Any], values: Floats) -> float:
    some = values[:, :_LOOPED].T.reshape(_LOOPED, 4, 6)
    return best_time(lambda: [test(groups) for groups in some]) * _RESPONSES / _LOOPED
