"""Running tasks on the workers of a Dask scheduler."""

import contextlib
import logging
import math
import socket
import time
from collections.abc import Iterator
from concurrent import futures
from typing import Any

from cvtables.errors import InputError, MissingExtraError, StoreError
from cvtables.families.stored import Task
from cvtables.machine import physical_bytes
from cvtables.messages import option
from cvtables.progress import notice
from cvtables.regenerate.placement import Worker
from cvtables.store.format import Arrays
from cvtables.version import generators_fingerprint
from cvtables_generators.work import Progress, unobserved

CONNECT_SECONDS = 10
ANSWER_SECONDS = 60
"""A scheduler that is silent for this long is taken to be lost."""
WORKER_SECONDS = 60
"""How long to wait while the scheduler has no worker."""

_REFRESH_SECONDS = 0.25
_USABLE_SHARE = 0.8  # of a memory limit: Dask pauses a worker that uses more
_RESUME = "the same command resumes where this one stopped"


class Cluster:
    """The workers of a scheduler, which may join and leave while the work goes on."""

    def __init__(self, client: Any, address: str, jobs: int | None) -> None:
        self.jobs = jobs
        self._client, self._address = client, address
        self._workers: dict[str, Worker] = {}
        self._refreshed = -math.inf
        self._empty_since: float | None = None

    def workers(self) -> list[Worker]:
        """The live workers. Raises StoreError once there has been none for `WORKER_SECONDS`."""
        if time.monotonic() - self._refreshed >= _REFRESH_SECONDS:
            self._refresh()
            self._refreshed = time.monotonic()
        if self._workers:
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = time.monotonic()
            notice(f"{self._address} has no worker; waiting up to {WORKER_SECONDS} s for one...")
        elif time.monotonic() - self._empty_since > WORKER_SECONDS:
            raise StoreError(
                f"the scheduler at {self._address} has no workers: start one with "
                f"`dask worker {self._address}`; {_RESUME}"
            )
        return list(self._workers.values())

    def submit(self, task: Task, worker: Worker, progress: Progress) -> futures.Future[Arrays]:
        """Start a task on this worker and no other. It cannot report its progress from there."""
        with self._asking_the_scheduler():
            executor = self._client.get_executor(pure=False, workers=[worker.address])
            future: futures.Future[Arrays] = executor.submit(task.work, unobserved)
        return future

    def result(self, future: futures.Future[Arrays]) -> Arrays:
        """The result of a task that has ended."""
        from distributed import KilledWorker

        try:
            return future.result()
        except (KilledWorker, futures.CancelledError, OSError) as error:
            self._refresh()  # which says so, if the cause is that the scheduler is gone
            raise StoreError(
                f"the cluster lost a task ({type(error).__name__}): check its workers' memory; "
                f"{_RESUME}"
            ) from error

    def require_cvtables_on_scheduler(self) -> None:
        """The scheduler runs no task, but it has to unpickle each one."""
        with self._asking_the_scheduler():
            try:
                fingerprint = self._client.run_on_scheduler(generators_fingerprint)
            except (ImportError, AttributeError) as error:
                fingerprint = error
        _require_same_version(f"the scheduler at {self._address}", fingerprint)

    def _refresh(self) -> None:
        client = self._client
        with self._asking_the_scheduler():
            threads = client.sync(client.scheduler.ncores, callback_timeout=ANSWER_SECONDS)
            joined = [address for address in threads if address not in self._workers]
            replies = client.run(_describe, workers=joined, on_error="return") if joined else {}
        self._workers = {a: worker for a, worker in self._workers.items() if a in threads}
        for address, reply in replies.items():
            if isinstance(reply, OSError):  # it has died since it was listed
                continue
            failed = isinstance(reply, Exception)
            _require_same_version(f"the worker at {address}", reply if failed else reply[0])
            self._workers[address] = Worker(address, threads[address], *reply[1:])

    @contextlib.contextmanager
    def _asking_the_scheduler(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # A client that has lost its scheduler fails in many ways, by where it was at the time.
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            raise StoreError(
                f"the scheduler at {self._address} no longer answers; once it is back, {_RESUME}"
            ) from error


@contextlib.contextmanager
def connected(address: str, jobs: int | None) -> Iterator[Cluster]:
    """The cluster of the scheduler at `address`, which is to run at most `jobs` tasks at once."""
    try:
        import distributed
    except ImportError:
        raise MissingExtraError(option("scheduler", address), "cluster", "distributed") from None
    with _without_dask_logs():
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            message = f"no Dask scheduler answers at {address}: {error}"
            raise InputError(message, "scheduler") from None
        try:
            cluster = Cluster(client, address, jobs)
            cluster.require_cvtables_on_scheduler()
            yield cluster
        finally:
            with contextlib.suppress(OSError):
                client.close(timeout=CONNECT_SECONDS)


@contextlib.contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask's client logs a traceback for each broken connection, which our one line replaces."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _describe(dask_worker: Any) -> tuple[str, float, str, float]:
    """Run on a worker: its version, its memory, its machine, and that machine's memory."""
    limit = dask_worker.memory_manager.memory_limit or math.inf
    machine_bytes = _USABLE_SHARE * physical_bytes()
    return generators_fingerprint(), _USABLE_SHARE * limit, socket.gethostname(), machine_bytes


def _require_same_version(who: str, fingerprint: str | Exception) -> None:
    if isinstance(fingerprint, Exception):
        raise StoreError(f"{who} cannot load cvtables ({fingerprint}); install this version there")
    if fingerprint != generators_fingerprint():
        raise StoreError(f"{who} has another version of cvtables; install this version there")
