"""Whatever happens to the files of compiled kernels, the answers stay right."""

import errno
import importlib.util
import os
import sys
from pathlib import Path

import pytest

SOURCE = """
from cvtables_generators.jit import kernel

@kernel
def doubled(x):
    return x + x
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives the kernel as a new process would find it: with nothing compiled in memory."""
    path = tmp_path / "doubling.py"
    path.write_text(SOURCE)

    def load():
        specification = importlib.util.spec_from_file_location("doubling", path)
        module = importlib.util.module_from_spec(specification)
        monkeypatch.setitem(sys.modules, "doubling", module)
        specification.loader.exec_module(module)
        return module.doubled

    return load


def files_of(kernel):
    return sorted(Path(kernel.stats.cache_path).glob("doubling.*.kernel"))


def test_a_later_process_compiles_nothing(fresh):
    fresh()(2)
    later = fresh()
    assert later(2) == 4
    assert (sum(later.stats.cache_hits.values()), len(later.stats.cache_misses)) == (1, 0)


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:-99] + bytes([b[-99] ^ 1]) + b[-98:]],
    ids=["empty", "truncated", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(fresh, damage):
    first = fresh()
    first(2)
    (path,) = files_of(first)
    path.write_bytes(damage(path.read_bytes()))
    second, third = fresh(), fresh()
    assert (second(21), len(second.stats.cache_misses)) == (42, 1)
    assert (third(21), len(third.stats.cache_misses)) == (42, 0)


def test_a_full_disk_costs_only_the_cache(fresh, monkeypatch):
    def full(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    kernel = fresh()
    monkeypatch.setattr(Path, "write_bytes", full)
    assert kernel(21) == 42
    assert files_of(kernel) == list(Path(kernel.stats.cache_path).glob("*.partial")) == []


def test_two_signatures_never_share_a_file_whoever_writes_first(fresh):
    one, other = fresh(), fresh()
    one(2)
    (whole,) = files_of(one)
    whole.unlink()  # the other process has not seen it yet
    other(0.25)
    assert whole not in files_of(other)


def test_the_code_of_another_signature_is_never_run(fresh):
    first = fresh()
    first(2)
    first(0.25)
    one, other = files_of(first)
    contents = one.read_bytes(), other.read_bytes()
    one.write_bytes(contents[1])
    other.write_bytes(contents[0])
    later = fresh()
    assert (later(2), later(0.25), len(later.stats.cache_misses)) == (4, 0.5, 2)


def test_an_edit_retires_the_compiled_code(fresh, tmp_path):
    from cvtables_generators import kernel_cache

    (tmp_path / "doubling.py").write_text(SOURCE.replace("x + x", "2 * x"))
    assert fresh()(5) == 10
    (tmp_path / "doubling.py").write_text(SOURCE.replace("x + x", "30 * x"))
    kernel_cache._source_digest.cache_clear()
    assert fresh()(5) == 150
