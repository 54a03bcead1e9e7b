"""Running tasks, on this machine's threads or on a Dask cluster."""

import collections
import contextlib
import math
import threading
import time
from collections.abc import Generator, Iterable, Iterator
from concurrent import futures
from typing import Protocol

from cvtables.errors import StoreError
from cvtables.families.stored import Task
from cvtables.machine import cores, physical_bytes
from cvtables.regenerate.placement import Worker, next_placement
from cvtables.store.format import Arrays
from cvtables_generators.work import Progress

LOCAL_BYTES = 10e9
"""Tasks that run at once on one machine are held to this, or to 60% of its memory."""

_POLL_SECONDS = 0.25
_MOST_ATTEMPTS = 3  # if this many workers die during one task, that task is probably the cause


class Workers(Protocol):
    """Somewhere to run tasks: at most `jobs` at once, or one on each thread if that is None."""

    jobs: int | None

    def workers(self) -> list[Worker]:
        """The workers that are alive now."""

    def submit(self, task: Task, worker: Worker, progress: Progress) -> futures.Future[Arrays]:
        """Start a task."""

    def result(self, future: futures.Future[Arrays]) -> Arrays:
        """The result of a task that has ended."""


class _Threads:
    """This process as the only worker. Its tasks report their progress, and can be stopped."""

    def __init__(self, executor: futures.Executor, jobs: int) -> None:
        self.jobs: int | None = jobs
        self._executor = executor
        self._worker = Worker("", jobs, LOCAL_BYTES, "", 0.6 * physical_bytes())

    def workers(self) -> list[Worker]:
        return [self._worker]

    def submit(self, task: Task, worker: Worker, progress: Progress) -> futures.Future[Arrays]:
        return self._executor.submit(task.work, progress)

    def result(self, future: futures.Future[Arrays]) -> Arrays:
        return future.result()


@contextlib.contextmanager
def local_workers(jobs: int | None) -> Iterator[Workers]:
    """Run tasks on threads of this process.

    Threads are enough, since the compiled code releases the GIL. Unlike worker processes, they are
    not left running if this process is killed.
    """
    threads = jobs or cores()
    with futures.ThreadPoolExecutor(threads) as executor:
        yield _Threads(executor, threads)


def run(
    tasks: Iterable[Task], workers: Workers, progress: Progress
) -> Generator[tuple[Task, Arrays], None, None]:
    """Each task with its result, as it finishes. The longest that fits in memory starts first.

    The tasks of a worker that dies are given to others.
    """
    waiting = sorted(tasks, key=lambda task: -task.cost.seconds)
    total = sum(task.cost.seconds for task in waiting) or 1.0
    fractions: dict[Task, float] = {}
    attempts: collections.Counter[Task] = collections.Counter()
    running: dict[futures.Future[Arrays], tuple[Task, Worker]] = {}
    stopped = threading.Event()

    def start(task: Task, worker: Worker) -> None:
        def report(fraction: float) -> None:
            if stopped.is_set():
                raise futures.CancelledError
            fractions[task] = fraction

        attempts[task] += 1
        if attempts[task] > _MOST_ATTEMPTS:
            raise StoreError(
                f"{_MOST_ATTEMPTS} workers died on a task of about {task.cost.bytes / 1e9:.1f} GB: "
                "check their memory; the same command resumes where this one stopped"
            )
        waiting.remove(task)
        running[workers.submit(task, worker, report)] = task, worker

    try:
        while waiting or running:
            alive = workers.workers()
            for future, (task, worker) in list(running.items()):
                if worker not in alive and future.cancel():
                    del running[future]
                    waiting.insert(0, task)
            while len(running) < (workers.jobs or math.inf) and (
                placement := next_placement(waiting, alive, list(running.values()))
            ):
                start(*placement)
            if not running:
                time.sleep(_POLL_SECONDS)
            for future in futures.wait(running, _POLL_SECONDS, futures.FIRST_COMPLETED).done:
                task, _ = running.pop(future)
                fractions[task] = 1.0
                yield task, workers.result(future)
            progress(sum(t.cost.seconds * done for t, done in fractions.copy().items()) / total)
    finally:
        stopped.set()
        for future in running:
            future.cancel()
