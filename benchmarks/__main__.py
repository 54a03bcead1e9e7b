"""Runs the benchmarks or the audits, and prints one Markdown table. Exits 1 on a missed target."""

import importlib
import multiprocessing
import os
import pkgutil
import platform
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import ModuleType
from typing import Any

from benchmarks.measuring import Audit, Row, results_of

_SPEED = ("work", "ours", "peer", "theirs", "ratio", "target", "met", "accuracy or memory")
_ACCURACY = ("quantity", "against", "points", "largest", "median", "target", "optimistic", "met")


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return ""
    unit, scale = next((u for u in (("s", 1), ("ms", 1e-3)) if seconds >= u[1]), ("µs", 1e-6))
    return f"{_figure(seconds / scale)} {unit}"


def _figure(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}"


def _verdict(met: bool | None) -> str:
    return {True: "yes", False: "NO", None: ""}[met]


def _speed_cells(row: Row) -> tuple[str, ...]:
    ratio = None if row.theirs is None else row.theirs / row.ours
    target, met = "", None
    if row.target is not None:
        target, met = _figure(row.target), None if ratio is None else ratio >= row.target
    elif row.limit is not None:
        target, met = f"under {_duration(row.limit)}", row.ours <= row.limit
    theirs = "not installed" if row.peer and ratio is None else _duration(row.theirs)
    figures = (_duration(row.ours), row.peer, theirs, _figure(ratio) if ratio else "", target)
    return row.work, *figures, _verdict(met), row.note


def _accuracy_cells(audit: Audit) -> tuple[str, ...]:
    errors = (f"{error:.0e}" for error in (audit.largest, audit.median, audit.target))
    met = _verdict(audit.largest <= audit.target and not audit.optimistic)
    return audit.quantity, audit.reference, f"{audit.points:,}", *errors, str(audit.optimistic), met


def _topics(kind: str, entry: str, topics: list[str]) -> list[ModuleType]:
    """A topic has the `entry` that yields its rows, or a `report` that prints its own tables."""
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / kind)])]
    modules = {name: importlib.import_module(f"benchmarks.{kind}.{name}") for name in names}
    known = [name for name, x in modules.items() if hasattr(x, entry) or hasattr(x, "report")]
    if unknown := set(topics) - set(known):
        sys.exit(f"there is no topic {unknown.pop()!r}; choose among {', '.join(known)}")
    return [modules[topic] for topic in topics or known]


def _in_a_new_process(run: Callable[[], Iterable[Any]]) -> list[Any]:
    """A topic's rows, which then owe nothing to the memory and the caches of earlier topics."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(results_of, run).result()


def main(kind: str, *topics: str) -> int:
    cells: Callable[[Any], tuple[str, ...]]
    kinds: dict[str, Any] = {
        "speed": (_SPEED, "measure", _speed_cells),
        "accuracy": (_ACCURACY, "audit", _accuracy_cells),
    }
    header, entry, cells = kinds[kind]
    modules, missed = _topics(kind, entry, list(topics)), False
    runs = [getattr(module, entry) for module in modules if hasattr(module, entry)]
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores")
    if runs:
        print(f"\n| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in (cells(result) for run in runs for result in _in_a_new_process(run)):
        print(f"| {' | '.join(row)} |", flush=True)
        missed |= row[header.index("met")] == "NO"
    for module in modules:
        if not hasattr(module, entry):
            print()
            missed |= not module.report()
    return int(missed)


if __name__ == "__main__":
    # One core for every library, and no help from laws that an earlier run cached.
    with tempfile.TemporaryDirectory() as cache:
        os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", CVTABLES_CACHE=cache)
        sys.exit(main(*sys.argv[1:]))
