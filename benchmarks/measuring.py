"""What a benchmark reports, and how it times ours and R's code."""

import math
import shutil
import subprocess
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One comparison. A module of speed benchmarks yields these from its `measure()`.

    `ours` and `theirs` are seconds for the same work; `theirs` is None where there is no peer, or
    it is not installed. `target` is the least ratio theirs / ours that we aim for, and `limit`
    the most seconds. `note` gives accuracy or memory.
    """

    work: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    target: float | None = None
    limit: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Audit:
    """Errors against an independent reference. An accuracy module yields these from `audit()`.

    `optimistic` counts the points whose true error exceeded the error that was reported.
    """

    quantity: str
    reference: str
    points: int
    largest: float
    median: float
    target: float
    optimistic: int


def results_of(topic: Callable[[], Iterable[Row | Audit]]) -> list[Row | Audit]:
    return list(topic())


def best_times(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """The least wall time of each in `repeats` rounds, after one that warms up.

    They take turns, so that a machine whose speed drifts treats them alike.
    """
    times = [math.inf] * len(works)
    for turn in range(repeats + 1):
        for place, work in enumerate(works):
            start = time.perf_counter()
            work()
            if turn:
                times[place] = min(times[place], time.perf_counter() - start)
    return times


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    return best_times(work, repeats=repeats)[0]


def run_r(program: str) -> list[float] | None:
    """The numbers that an R program prints, or None where R or a package of its is missing."""
    if shutil.which("Rscript") is None:
        return None
    done = subprocess.run(["Rscript", "-"], input=program, capture_output=True, text=True)
    if "there is no package called" in done.stderr:
        return None
    done.check_returncode()
    return [float(word) for word in done.stdout.split()]
