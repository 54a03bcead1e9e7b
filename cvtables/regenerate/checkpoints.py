"""Finished tasks, kept beside the store so that an interrupted run resumes."""

import contextlib
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import filelock

from cvtables.errors import StoreError
from cvtables.families.stored import Task
from cvtables.files import unfinished_files
from cvtables.store import format
from cvtables.store.format import Arrays, Contents
from cvtables.version import generators_fingerprint

WORK_FOLDER = ".cvtables-work"


@dataclass(frozen=True)
class Checkpoints:
    folder: Path

    def has(self, task: Task) -> bool:
        """A damaged checkpoint counts as none."""
        try:
            self.load(task)
        except StoreError:
            return False
        return True

    def load(self, task: Task) -> Arrays:
        return format.read(self._path(task)).arrays

    def save(self, task: Task, arrays: Arrays) -> None:
        format.write(self._path(task), Contents({}, arrays))

    def discard(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            self._path(task).unlink(missing_ok=True)

    def _path(self, task: Task) -> Path:
        return self.folder / f"{task.key}.task"


@contextlib.contextmanager
def checkpoints_in(store: Path) -> Iterator[Checkpoints]:
    """The checkpoints of a store, locked against another `generate`. Lookups are never blocked."""
    work = store / WORK_FOLDER
    current = work / generators_fingerprint()
    lock = filelock.FileLock(work / "lock", timeout=0)
    try:
        work.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise StoreError(f"another `cvtables generate` is writing to {store}") from None
    except OSError as error:
        raise StoreError(f"cannot write to {store}: {error.strerror or error}") from error
    try:
        for outdated in work.iterdir():
            if outdated.is_dir() and outdated != current:
                shutil.rmtree(outdated)
        current.mkdir(exist_ok=True)
        for abandoned in unfinished_files(store) + unfinished_files(current):
            abandoned.unlink()
        yield Checkpoints(current)
    finally:
        unused = not any(current.glob("*"))
        lock.release()
        if unused:
            shutil.rmtree(work, ignore_errors=True)
