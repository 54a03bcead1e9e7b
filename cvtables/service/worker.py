"""A worker process: it takes jobs from the server through a pipe, and sends back their replies."""

import contextlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from cvtables.errors import CvtablesError, TooCostlyError
from cvtables.machine import cores
from cvtables.messages import speaking
from cvtables.progress import showing_progress
from cvtables.service import snapshot
from cvtables.service.exchange import HttpError, Reply, Request, Work, refusal

_OWN_BYTES = 1e9  # for the interpreter, the compiler and the cache of distributions
_THREAD_BYTES = 2e7  # for a stack; permutations take a thread for each core


class Job(NamedTuple):
    """A request with its route's `work`, to be done if it takes at most `most_seconds`."""

    prepare: Callable[[Request], Work]
    request: Request
    most_seconds: float


def perform(job: Job) -> Reply | None:
    """The answer or the refusal. None where the request is sound, but would take too long."""
    try:
        snapshot.use()
        with speaking("http"), showing_progress(False):
            work = job.prepare(job.request)
            return work.run() if work.seconds <= job.most_seconds else None
    except CvtablesError as error:
        return refusal(error)
    except MemoryError:
        limit = f"{job.request.limits.bytes / 1e9:g} GB"
        return refusal(TooCostlyError(f"this needs more than this server's limit of {limit}"))
    except ArithmeticError as error:
        return refusal(HttpError(422, f"this cannot be computed accurately: {error}"))
    except Exception:
        logging.getLogger(__name__).exception("failed on %r", job.request[:2])
        return refusal(HttpError(500, "a fault in cvtables; the server's log has its details"))


def main(pipe: Any) -> None:
    """Only the main thread reads, and never from standard input: on Windows, a thread that waits
    on piped input makes the import of scipy hang.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends its workers
    when_orphaned(lambda: os._exit(0))
    with contextlib.suppress(EOFError, OSError):
        while True:
            job = pipe.recv()
            _hold_memory(job.request.limits.bytes + _OWN_BYTES + _THREAD_BYTES * cores())
            pipe.send(perform(job))


def when_orphaned(stop: Callable[[], object]) -> None:
    """Call `stop` once the process that started this one has ended, however it ended."""
    if parent := multiprocessing.parent_process():

        def watch() -> None:
            parent.join()
            stop()

        threading.Thread(target=watch, daemon=True).start()


def _hold_memory(most: float) -> None:
    """Only Linux counts mapped memory against this limit."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError, OverflowError):  # the hard limit is lower already
            hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, (int(most), hard))
