"""Keeps compiled kernels on disk, in files that can be lost or damaged without harm.

numba's own cache has an index that gives each signature of a function a numbered file. Two
processes can take the same number, and a damaged index is an error. Here there is no index: a
file is named by a digest of all that its machine code depends on, and it carries a checksum.
Whatever goes wrong, the kernel is compiled again.
"""

import ast
import contextlib
import functools
import hashlib
import pickle
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize

_PACKAGE = Path(__file__).parent
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """numba's cache of one function, in numba's usual folder, with our files in place of its own.

    Raises RuntimeError where no folder can be written.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source = Path(function.__code__.co_filename)
        self._cache_file = _Files(Path(self.cache_path), self._impl.filename_base, source)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """The compiled kernel, or None if it has to be compiled."""
        with contextlib.suppress(Exception):  # unpickling can raise nearly anything
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        """Keep a compiled kernel, unless the disk is full or cannot be written."""
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


class _Files:
    """One file for each key, which names a signature, the processor and the function's code."""

    def __init__(self, folder: Path, stem: str, source: Path) -> None:
        self._folder, self._stem, self._source = folder, stem, source

    def load(self, key: Any) -> Any:
        content = self._path(key).read_bytes()
        checksum, body = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(body).digest() != checksum:
            return None
        saved_key, compiled = pickle.loads(body)
        return compiled if saved_key == key else None

    def save(self, key: Any, compiled: Any) -> None:
        body = serialize.dumps((key, compiled))
        partial = self._folder / f"{uuid.uuid4().hex}.partial"
        try:
            partial.write_bytes(hashlib.sha256(body).digest() + body)
            partial.replace(self._path(key))
        finally:
            partial.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._stem}.*.kernel"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        identity = f"{numba.__version__} {_source_digest(self._source)} {key!r}"
        digest = hashlib.sha256(identity.encode()).hexdigest()[:24]
        return self._folder / f"{self._stem}.{digest}.kernel"


@functools.cache
def _source_digest(source: Path) -> str:
    """A digest of a file and of all that it imports from this package.

    A kernel holds the machine code of those that it calls, so it is stale once any is edited.
    """
    found, pending = {source}, [source]
    while pending:
        new = _imported_files(pending.pop()) - found
        found |= new
        pending += new
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(found))).hexdigest()


@functools.cache
def _imported_files(source: Path) -> frozenset[Path]:
    """The files of this package that `source` imports at its top level."""
    modules = []
    for node in ast.parse(source.read_bytes()).body:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(_PACKAGE.name):
            modules += [str(node.module), *(f"{node.module}.{name.name}" for name in node.names)]
    paths = (_PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py") for module in modules)
    return frozenset(path for path in paths if path.is_file())
