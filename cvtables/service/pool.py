"""Worker processes, and the bounded queues before them.

They are processes and not threads for two reasons. Much of the work holds the GIL, which stored
lookups would have to wait for. And only a process can be stopped, or held to a limit on memory.
"""

import asyncio
import contextlib
import math
import multiprocessing
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor

import psutil

from cvtables.service import worker
from cvtables.service.exchange import HttpError, Reply, Request, Work, refusal
from cvtables.service.limits import (
    GRACE_SECONDS,
    QUICK_BODY_BYTES,
    QUICK_PROCESSES,
    QUICK_SECONDS,
    QUICK_WAITING,
    WAITING_PER_JOB,
    Limits,
)

_ZIP_SIGNATURE = b"PK\x03\x04"
_RETRY_SECONDS = 5


class _Worker:
    """A running process, and the pipe to it."""

    def __init__(self) -> None:
        spawn = multiprocessing.get_context("spawn")
        self._pipe, theirs = spawn.Pipe()
        with theirs:
            self.process = spawn.Process(target=worker.main, args=[theirs], daemon=True)
            self.process.start()
        self.broken = False

    def perform(self, job: worker.Job) -> Reply | None:
        try:
            self._pipe.send(job)
            reply: Reply | None = self._pipe.recv()
        except (OSError, EOFError):
            self.broken = True
            return refusal(HttpError(503, "the computation was cut short", None, _RETRY_SECONDS))
        return reply

    def kill(self) -> None:
        """Also any process in which it is reading a workbook."""
        with contextlib.suppress(psutil.Error):
            for child in psutil.Process(self.process.pid).children():
                child.kill()
        self.process.kill()


class _Queue:
    """Lets `running` jobs run at once and `waiting` more wait, and refuses any others."""

    def __init__(self, running: int, waiting: int) -> None:
        self._room = running + waiting
        self._turns = asyncio.Semaphore(running)

    @contextlib.asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        if self._room == 0:
            message = "the server is busy with other computations; try again in a few seconds"
            raise HttpError(503, message, retry_after=_RETRY_SECONDS)
        self._room -= 1
        try:
            async with self._turns:
                yield
        finally:
            self._room += 1


class Pool:
    """A request is checked in the quick queue, and is answered there if its work is short.

    Otherwise it joins the long queue. So refusals and short work never wait behind long work.
    """

    def __init__(self, limits: Limits) -> None:
        self._quick = _Queue(QUICK_PROCESSES, QUICK_WAITING)
        self._long = _Queue(limits.jobs, WAITING_PER_JOB * limits.jobs)
        self._threads = ThreadPoolExecutor(QUICK_PROCESSES + limits.jobs)
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()

    async def perform(self, prepare: Callable[[Request], Work], request: Request) -> Reply:
        """Cancelling this takes the request out of its queue, or stops its work."""
        reply = None
        # A large body, or one that has to be unpacked, may take long just to read.
        if len(request.body) <= QUICK_BODY_BYTES and not request.body.startswith(_ZIP_SIGNATURE):
            async with self._quick.turn():
                reply = await self._run(worker.Job(prepare, request, QUICK_SECONDS))
        if reply is None:
            async with self._long.turn():
                reply = await self._run(worker.Job(prepare, request, math.inf))
        assert reply is not None
        return reply

    def close(self) -> None:
        for each in (*self._idle, *self._busy):
            each.kill()
            each.process.join()

    async def _run(self, job: worker.Job) -> Reply | None:
        """On the worker that was used last, since it has the most loaded and cached."""
        self._idle = [each for each in self._idle if each.process.is_alive()]
        chosen = self._idle.pop() if self._idle else _Worker()
        self._busy.add(chosen)
        outcome = asyncio.wrap_future(self._threads.submit(chosen.perform, job))
        deadline = job.request.limits.deadline
        try:
            await asyncio.wait([outcome], timeout=deadline)
        except asyncio.CancelledError:
            await asyncio.wait([outcome], timeout=GRACE_SECONDS)
            raise
        finally:
            self._busy.remove(chosen)
            if outcome.done() and not chosen.broken:
                self._idle.append(chosen)
            else:
                chosen.kill()
        if not outcome.done():
            raise HttpError(422, f"the work was stopped at this server's limit of {deadline:g} s")
        return outcome.result()
