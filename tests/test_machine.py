"""Limits are read from a made-up /proc and /sys, laid out as the kernel's documentation says."""

import os
import sys

import psutil
import pytest

from cvtables import machine
from tests.processes import python

MB = 2**20


@pytest.fixture
def limits(tmp_path, monkeypatch):
    def read(cgroup, mounts, files):
        lines = [
            f"30 20 0:26 {root} {(tmp_path / name).as_posix().replace(' ', chr(92) + '040')} "
            f"rw,nosuid shared:4 - {system}"
            for root, name, system in [("/", "disk", "ext4 /dev/sda1 rw"), *mounts]
        ]
        for name, text in {"cgroup": cgroup, "mountinfo": "\n".join(lines), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        return machine.cores(), machine.physical_bytes()

    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(16), raising=False)
    return read


def test_version_2_takes_the_least_limit_of_the_group_and_those_above(limits):
    files = {
        "the groups/job/memory.max": 300 * MB,
        "the groups/job/cpu.max": "max 100000",
        "the groups/job/step/memory.max": "max",
        "the groups/job/step/cpu.max": "250000 100000",
        "the groups/other/memory.max": MB,
    }
    mounts = [("/", "the groups", "cgroup2 cgroup2 rw")]
    assert limits("0::/job/step", mounts, files) == (3, 300 * MB)


def test_version_1_in_a_container_that_sees_only_its_own_group(limits):
    mounts = [
        ("/docker/abc", "memory", "cgroup cgroup rw,memory"),
        ("/docker/abc", "cpu", "cgroup cgroup rw,cpu,cpuacct"),
    ]
    files = {
        "memory/memory.limit_in_bytes": 200 * MB,
        "cpu/cpu.cfs_quota_us": 50000,
        "cpu/cpu.cfs_period_us": 100000,
    }
    cgroup = "5:cpuset:/\n4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/"
    assert limits(cgroup, mounts, files) == (1, 200 * MB)


def test_groups_without_limits_leave_the_whole_machine(limits):
    files = {
        "v1/memory.limit_in_bytes": 9223372036854771712,
        "v1/cpu.cfs_quota_us": -1,
        "v1/cpu.cfs_period_us": 100000,
    }
    found = limits("1:cpu,memory:/", [("/", "v1", "cgroup cgroup rw,cpu,memory")], files)
    assert found == (16, psutil.virtual_memory().total)


def test_a_platform_without_proc_or_resource_has_finite_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_PROCESS", tmp_path / "absent")
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(psutil.Process, "cpu_affinity", lambda self: [0, 2, 5], raising=False)
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.setattr(sys, "platform", "win32")
    assert (machine.cores(), machine.physical_bytes()) == (3, psutil.virtual_memory().total)


def test_a_stored_lookup_does_not_import_psutil():
    lookups = "cv.duncan.critical(k=3, df=10), cv.kruskal_h.critical(sizes=(5, 5, 5))"
    program = f"import sys, cvtables as cv; {lookups}; print('psutil' in sys.modules)"
    assert python(program).strip() == "False"
