"""Chooses the store that lookups use, and keeps its files in memory once they have been read."""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cvtables.errors import StoreError
from cvtables.store import format
from cvtables.store.format import Contents

_VARIABLE = "CVTABLES_STORE"

# The folder that `use_store` has put in the variable, and what the variable held before.
_replaced: tuple[str, str | None] | None = None


def use_store(folder: str | os.PathLike[str] | None) -> None:
    """Serve another store, in this process and in those that it starts from now on.

    The files are read afresh, so call this again after regenerating the store. What the store
    lacks is computed. The choice is kept in the environment variable CVTABLES_STORE.

    Parameters
    ----------
    folder : path or None
        A folder that `cvtables generate` wrote. None goes back to the store that CVTABLES_STORE
        named before, or else to the shipped one.

    Raises
    ------
    StoreError
        If `folder` holds no store. The store that was served is then still served.

    Examples
    --------
    >>> import shutil, tempfile
    >>> import cvtables as cv
    >>> from cvtables.store.location import shipped_folder
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = shutil.copy(shipped_folder() / "duncan.h5", folder)
    ...     cv.use_store(folder)
    ...     print(cv.duncan.critical(k=3, df=10).source, cv.welsch.critical(r=3, i=2, df=10).source)
    table computed
    >>> cv.use_store(None)
    """
    global _replaced
    chosen = None if folder is None else str(checked_folder(Path(folder).absolute()))
    original = os.environ.get(_VARIABLE)
    if _replaced is not None and _replaced[0] == original:
        original = _replaced[1]
    _replaced = None if chosen is None else (chosen, original)
    _serve(chosen or original)
    if chosen is not None:
        import multiprocessing

        multiprocessing.current_process()._config[__name__] = _Handover()  # type: ignore[attr-defined]


class _Handover:
    """Passes the choice of store on to each process that `multiprocessing` starts.

    The environment variable is not enough, because a fork server gives its children the environment
    that it had when it was itself started. But a process's `_config` is pickled for each of its
    children. So this object is put there, and unpickling it selects the parent's current store.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _take_over, (os.environ.get(_VARIABLE),)


def _take_over(folder: str | None) -> _Handover:
    _serve(folder)
    return _Handover()


def _serve(folder: str | None) -> None:
    if folder is None:
        os.environ.pop(_VARIABLE, None)
    else:
        os.environ[_VARIABLE] = folder
    _chosen_folder.cache_clear()
    stored.cache_clear()


def shipped_folder() -> Path:
    """The store that comes with cvtables: in an installed package, or beside a checkout's."""
    package = Path(__file__).resolve().parents[1]
    return package / "data" if (package / "data").is_dir() else package.parent / "data"


def served_folder() -> Path:
    return _chosen_folder() or shipped_folder()


def file_of(folder: Path, family: str) -> Path:
    return folder / f"{family}.h5"


def checked_folder(folder: Path) -> Path:
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise StoreError(f"there is no store at {folder}: it is not a folder")
    if not any(folder.glob("*.h5")):
        raise StoreError(f"there is no store at {folder}: it holds no .h5 file")
    return folder


def read_family(folder: Path, family: str) -> Contents:
    path = file_of(folder, family)
    contents = format.read(path)
    if contents.attributes.get("family") != family:
        raise StoreError(f"{path} holds {contents.attributes.get('family')}, not {family}")
    return contents


@functools.cache
def _chosen_folder() -> Path | None:
    """The folder that CVTABLES_STORE names, if any.

    It is read only once, since reading the environment would take a fifth of a stored lookup's
    time.
    """
    named = os.environ.get(_VARIABLE)
    return checked_folder(Path(named).absolute()) if named else None


@functools.cache
def stored(family: str, index: Callable[[Contents], Any]) -> Any:
    """`index(contents)` of a family's file, computed once. None if the store has no such file."""
    folder = served_folder()
    return index(read_family(folder, family)) if file_of(folder, family).exists() else None
