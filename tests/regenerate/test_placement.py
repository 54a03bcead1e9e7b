"""The choice of workers, on a made-up cluster whose tasks take no time."""

import itertools
from concurrent import futures

import pytest

import cvtables as cv
from cvtables.families.stored import Task
from cvtables.regenerate.placement import Worker, next_placement
from cvtables.regenerate.workers import run
from cvtables_generators.work import Cost, unobserved


def placed(sizes, workers):
    """The size and the worker's address of each task that starts before any has ended."""
    waiting = [Task(str(n), print, Cost(1, size)) for n, size in enumerate(sizes)]
    running = []
    while placement := next_placement(waiting, workers, running):
        waiting.remove(placement[0])
        running.append(placement)
    return [(task.cost.bytes, worker.address) for task, worker in running]


def test_large_tasks_do_not_share_a_worker():
    workers = [Worker(name, 4, 8, name, 64) for name in "ab"]
    assert placed([7, 7, 7, 1], workers) == [(7, "a"), (7, "b"), (1, "a")]


def test_large_tasks_do_not_share_a_machine_that_is_too_small_for_both():
    workers = [Worker(name, 1, 8, "machine", 12) for name in "abc"]
    assert placed([7, 7, 1], workers) == [(7, "a"), (1, "b")]


def test_a_task_that_fits_nowhere_has_the_largest_worker_to_itself():
    workers = [Worker("large", 2, 4, "x", 64), Worker("small", 1, 2, "y", 64)]
    assert placed([7, 7, 1, 1], workers) == [(7, "large"), (1, "small")]


def test_a_task_that_kills_its_workers_is_given_up(monkeypatch):
    class Dying:
        jobs, names = None, itertools.count()

        def workers(self):
            return [Worker(str(next(self.names)), 1, 8, "machine", 8)]

        def submit(self, task, worker, progress):
            return futures.Future()

    monkeypatch.setattr("cvtables.regenerate.workers._POLL_SECONDS", 0)
    with pytest.raises(cv.StoreError, match=r"3 workers died on a task of about 7\.0 GB"):
        list(run([Task("sweep", print, Cost(1, 7e9))], Dying(), unobserved))
