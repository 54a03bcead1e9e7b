"""Time and peak memory of the exact Steel-Dwass and BWS laws, beside their forecast costs."""

import multiprocessing
import re
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.measuring import Row
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.pairwise import exact
from cvtables_generators.work import unobserved

COUNTS = (
    ("w", Groups((10, 10, 10)), 1.0),
    ("w", Groups((5, 5, 5, 5)), None),
    ("w", Groups((200, 200)), None),
    ("w", Groups((200, 200), (2,) * 100 + (1,) * 200), None),
    ("w", Groups((20, 20, 20), (12,) * 5), None),
    ("b", Groups((12, 12)), None),
    ("b", Groups((5, 5, 5, 5)), None),
    ("b", Groups((10, 10, 10)), None),
)
NAMES = {"w": "Steel-Dwass", "b": "BWS"}


def measure() -> Iterator[Row]:
    for statistic, design, limit in COUNTS:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
            seconds, peak = child.submit(_count, statistic, design).result()
        cost = exact.cost(statistic, design)
        ties = f", {len(design.ties)} distinct values" if design.ties else ""
        note = f"peak {peak}; forecast {cost.seconds:.2g} s, at most {cost.bytes / 1e6:.0f} MB"
        work = f"exact {NAMES[statistic]} distribution of {design.sizes}{ties}"
        yield Row(work, seconds, limit=limit, note=note)


def _count(statistic: str, design: Groups) -> tuple[float, str]:
    for _, count in exact.ways("b", Groups((2, 2, 2))):  # loads every kernel
        count(unobserved)
    start = time.process_time()
    exact.law(statistic, design)
    return time.process_time() - start, _peak_memory()


def _peak_memory() -> str:
    """The most that this process has held. getrusage would include its parent's peak."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.is_file() else None
    return f"{int(found[1]) * 1024 / 1e6:.0f} MB" if found else "not measured"
