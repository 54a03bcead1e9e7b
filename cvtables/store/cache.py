"""Null distributions that were computed on demand, kept in memory and in the user's cache folder.

An entry is a checksummed store file that is put in place by renaming, so processes need no lock.
A damaged entry is computed again, and a folder that cannot be written is done without.
"""

import contextlib
import hashlib
import os
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path

from cvtables.errors import StoreError
from cvtables.files import unfinished_files
from cvtables.store import format
from cvtables.store.format import Arrays, Contents
from cvtables.version import generators_fingerprint

MOST_DISK_BYTES = 1_000_000_000
MOST_MEMORY_BYTES = 200_000_000
MOST_ENTRIES = 2000

_ENDING = ".law.h5"
_ABANDONED_SECONDS = 3600

# Each step on this dict is atomic, and a lost race costs only a recomputation. A lock could be
# inherited in its held state by a forked child.
_memory: dict[str, tuple[int, Arrays]] = {}
_on_disk: ContextVar[bool] = ContextVar("on_disk", default=True)


def folder() -> Path | None:
    """CVTABLES_CACHE, or else the platform's cache folder. None where that variable is "off"."""
    named = os.environ.get("CVTABLES_CACHE")
    if named:
        return None if named == "off" else Path(named)
    import platformdirs

    return Path(platformdirs.user_cache_dir("cvtables", appauthor=False))


@contextlib.contextmanager
def in_memory_only() -> Iterator[None]:
    """Within this block the folder is neither read nor written."""
    token = _on_disk.set(False)
    try:
        yield
    finally:
        _on_disk.reset(token)


def cached(key: str, compute: Callable[[], Arrays]) -> Arrays:
    """The arrays that `compute` gives. `key` must spell out everything that they depend on."""
    digest = hashlib.sha256(f"{generators_fingerprint()} {key}".encode()).hexdigest()
    entry = _memory.pop(digest, None)
    if entry is not None:
        _memory[digest] = entry
        return entry[1]
    directory = folder() if _on_disk.get() else None
    arrays = _read(directory / (digest + _ENDING), digest) if directory else None
    if arrays is None:
        arrays = compute()
        if directory and _size(arrays) <= MOST_DISK_BYTES / 2:
            _write(directory / (digest + _ENDING), Contents({"key": digest}, arrays))
    _remember(digest, arrays)
    return arrays


def _size(arrays: Arrays) -> int:
    return sum(array.nbytes for array in arrays.values())


def _remember(digest: str, arrays: Arrays) -> None:
    """Keep the newest entry whatever its size, and the others while they fit."""
    held = _size(arrays)
    for count, (other, (size, _)) in enumerate(reversed(_memory.copy().items()), start=1):
        held += size
        if held > MOST_MEMORY_BYTES or count >= MOST_ENTRIES:
            _memory.pop(other, None)
    _memory[digest] = _size(arrays), arrays


def _read(path: Path, digest: str) -> Arrays | None:
    try:
        contents = format.read(path)
    except StoreError:
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return contents.arrays if contents.attributes.get("key") == digest else None


def _write(path: Path, contents: Contents) -> None:
    with contextlib.suppress(OSError, StoreError):
        path.parent.mkdir(parents=True, exist_ok=True)
        format.write(path, contents, compress=False)
        _prune(path.parent)


def _prune(directory: Path) -> None:
    """Drop the least recently used entries, and what killed writers left. Nothing else is ours."""
    for unfinished in unfinished_files(directory):
        with contextlib.suppress(FileNotFoundError):
            if time.time() - unfinished.stat().st_mtime > _ABANDONED_SECONDS:
                unfinished.unlink()
    entries = []
    for entry in os.scandir(directory):
        with contextlib.suppress(FileNotFoundError):
            if entry.name.endswith(_ENDING):
                entries.append((entry.stat().st_mtime, entry.stat().st_size, entry.path))
    held = 0
    for count, (_, size, path) in enumerate(sorted(entries, reverse=True)):
        held += size
        if held > MOST_DISK_BYTES or count >= MOST_ENTRIES:
            Path(path).unlink(missing_ok=True)
