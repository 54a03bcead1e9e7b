"""Runs the libraries that read binary files in a process of their own.

A workbook of 2 kB with cells in two far corners makes calamine ask for gigabytes, and a damaged
file can crash compiled code. Either could end the user's Python session, with nothing to catch.
A separate process can be stopped at a limit of memory, and its warnings reach no one.
"""

import contextlib
import io
import marshal
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cvtables.errors import DataError
from cvtables.samples.formats import library_readers
from cvtables.samples.formats.files import damaged
from cvtables.samples.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_READER_BYTES,
    MAX_UNPACKED_BYTES,
    check_shape,
)

_SECONDS_BETWEEN_CHECKS = 0.02
# A damaged file can make a library loop. Sound ones need a small part of this processor time.
_SECONDS_TO_START = 4.0
_SECONDS_PER_BYTE = 1e-6


def read_with_library(
    file_format: str, content: bytes, unpacked_size: int, sheet: str | None = None
) -> Iterator[tuple[Any, ...]]:
    """The messages of `library_readers.read`. Those that report a failure become refusals."""
    arguments = (file_format, content, sheet, MAX_COLUMNS, MAX_CELLS)
    process = _start()
    if process is None:
        with warnings.catch_warnings(action="ignore"):
            messages: Iterator[tuple[Any, ...]] = iter(list(library_readers.read(*arguments)))
    else:
        seconds = _SECONDS_TO_START + _SECONDS_PER_BYTE * unpacked_size
        messages = _messages_of(process, arguments, seconds)
    for message in messages:
        match message:
            case ("damaged",):
                raise damaged(file_format)
            case ("password",):
                raise DataError("the workbook has a password; save a copy without one", "data")
            case ("too large",):
                raise DataError(
                    f"opening the file takes more than the limit of {MAX_READER_BYTES / 1e6:,.0f} "
                    "MB of memory; delete any cells far from the table, or save it as CSV",
                    "data",
                )
            case ("too slow", seconds):
                raise DataError(
                    f"opening the file takes more than the limit of {seconds:.0f} seconds for its "
                    "size, so it may be damaged; save it again, or as CSV",
                    "data",
                )
            case ("too many cells",):
                raise DataError(
                    f"the sheet spans more than the limit of {MAX_CELLS:,} cells; delete any cells "
                    "far from the table",
                    "data",
                )
            case ("missing library", reason):
                raise ImportError(reason)
            case ("shape", rows, columns):
                check_shape(rows, columns)
        yield message


def _start() -> "subprocess.Popen[bytes] | None":
    """None where Python is built into another program, and cannot start a copy of itself."""
    if getattr(sys, "frozen", False) or "python" not in Path(sys.executable or "").name.lower():
        return None
    command = [sys.executable, "-I", "-S", library_readers.__file__]
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
    except OSError:
        return None


def _messages_of(
    process: "subprocess.Popen[bytes]", arguments: tuple[Any, ...], seconds: float
) -> Iterator[tuple[Any, ...]]:
    finished, passed = threading.Event(), list[tuple[Any, ...]]()
    watcher = threading.Thread(target=_watch, args=(process, seconds, finished, passed))
    request = marshal.dumps((list(map(str, sys.path)), MAX_UNPACKED_BYTES, arguments))
    with process:
        try:
            watcher.start()
            output, errors = process.communicate(request)
        finally:
            finished.set()
            process.kill()
    if process.returncode:
        failed_to_allocate = b"memory allocation" in errors or b"MemoryError" in errors
        yield from passed or [("too large",) if failed_to_allocate else ("damaged",)]
    file = io.BytesIO(output)
    while length := file.read(8):
        yield marshal.loads(file.read(int.from_bytes(length, "little")))


def _watch(
    process: "subprocess.Popen[bytes]",
    seconds: float,
    finished: threading.Event,
    passed: list[tuple[Any, ...]],
) -> None:
    """Stops the process once it passes the limit of memory, or has computed for `seconds`.

    The message for the limit is put in `passed`.
    """
    import psutil

    with contextlib.suppress(psutil.Error):  # it has just ended
        watched = psutil.Process(process.pid)
        while not finished.wait(_SECONDS_BETWEEN_CHECKS):
            # On Windows, a virtual environment's python.exe only starts the real one.
            for each in (watched, *(watched.children() if sys.platform == "win32" else ())):
                if each.memory_info().rss > MAX_READER_BYTES:
                    passed.append(("too large",))
                elif sum(each.cpu_times()[:2]) > seconds:
                    passed.append(("too slow", seconds))
                if passed:
                    each.kill()
