"""Which worker takes which task, so that tasks that run at once fit in memory."""

from collections.abc import Sequence
from dataclasses import dataclass

from cvtables.families.stored import Task


@dataclass(frozen=True)
class Worker:
    """A process that runs `threads` tasks at once, which may take `bytes` together.

    The workers of one `machine` also share its `machine_bytes`.
    """

    address: str
    threads: int
    bytes: float
    machine: str
    machine_bytes: float


def next_placement(
    waiting: Sequence[Task], workers: Sequence[Worker], running: Sequence[tuple[Task, Worker]]
) -> tuple[Task, Worker] | None:
    """The first waiting task that fits now, with the smallest worker that has room for it.

    A task that is too large for every worker is given the whole of the largest one, since its size
    is only an estimate.
    """
    largest = max(map(_capacity, workers), default=0.0)
    room = {}
    for worker in sorted(workers, key=_capacity):
        own = [task.cost.bytes for task, other in running if other.address == worker.address]
        near = [task.cost.bytes for task, other in running if other.machine == worker.machine]
        if len(own) < worker.threads:
            room[worker] = min(worker.bytes - sum(own), worker.machine_bytes - sum(near))
    for task in waiting if room else ():
        for worker, free in room.items():
            if min(task.cost.bytes, largest) <= free:
                return task, worker
    return None


def _capacity(worker: Worker) -> float:
    return min(worker.bytes, worker.machine_bytes)
