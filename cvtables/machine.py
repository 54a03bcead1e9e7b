"""The cores and the memory that this process may use.

On Linux, containers and batch systems set their limits through control groups (cgroups), of which
there are two versions. A process is bound by its own group and by each group above that one.
"""

import contextlib
import functools
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def cores() -> int:
    """The processors that this process may run on, or its quota of processor time if less."""
    if hasattr(os, "sched_getaffinity"):
        allowed = len(os.sched_getaffinity(0))
    else:
        import psutil

        process = psutil.Process()  # macOS has no affinity
        pinned = process.cpu_affinity() if hasattr(process, "cpu_affinity") else ()
        allowed = len(pinned) or os.cpu_count() or 1
    return math.ceil(min(allowed, _cgroup_cores(_PROCESS)))


def physical_bytes() -> float:
    """The machine's memory, or the limit of this process or of its container if that is less."""
    import psutil

    limits = [psutil.virtual_memory().total, _cgroup_bytes(_PROCESS)]
    if sys.platform != "win32":
        import resource

        kinds = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
        limits += [resource.getrlimit(kind)[0] for kind in kinds]
    return float(min(size for size in limits if size > 0))


@functools.cache
def _cgroup_bytes(process: Path) -> float:
    # Past memory.high a process is not killed, but is slowed to a crawl.
    names = ("memory.max", "memory.high", "memory.limit_in_bytes")
    groups = _cgroups(process, "memory")
    limits = [size for group in groups for name in names for size in _numbers(group / name)]
    return min(limits, default=math.inf)


@functools.cache
def _cgroup_cores(process: Path) -> float:
    limit = math.inf
    for group in _cgroups(process, "cpu"):
        first_version = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        match _numbers(group / "cpu.max") or first_version:
            case [quota, period]:
                limit = min(limit, quota / period)
    return limit


def _cgroups(process: Path, controller: str) -> Iterator[Path]:
    """The folders of the process's group, and of those above it as far as they can be seen."""
    # A line is "id:controllers:path". Version 2 has one hierarchy, which lists no controller.
    paths = {}
    for line in _text(process / "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    # A line is "id parent device root mount-point ... - type source options".
    for line in _text(process / "mountinfo").splitlines():
        mount, _, system = (part.split() for part in line.partition(" - "))
        if not system or system[0] not in paths:
            continue
        if system[0] == "cgroup2" or controller in system[-1].split(","):
            root, folder = (field.replace("\\040", " ") for field in mount[3:5])
            own = paths[system[0]]
            # A container often has only its own group mounted.
            below = own.relative_to(root) if own.is_relative_to(root) else PurePosixPath()
            yield from (Path(folder, group) for group in (below, *below.parents))


def _numbers(path: Path) -> list[int]:
    """The positive numbers in a file. The absence of a limit is written "max" or -1."""
    return [int(word) for word in _text(path).split() if word.isdecimal() and int(word) > 0]


def _text(path: Path) -> str:
    with contextlib.suppress(OSError):
        return os.fsdecode(path.read_bytes())
    return ""
