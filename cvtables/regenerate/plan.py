"""Runs one task of a store's generation, here or on a cluster."""

from cvtables.errors import StoreError
from cvtables.families.stored import Task
from cvtables.store.format import Arrays
from cvtables.version import generators_fingerprint
from cvtables_generators.work import Progress

__all__ = ["Task", "perform"]


def perform(task: Task, fingerprint: str, progress: Progress) -> Arrays:
    """Run a task, on a worker that has the same generators as the planner."""
    if fingerprint != generators_fingerprint():
        raise StoreError("a worker has another version of cvtables; install the same one on all")
    return task.work(progress)
