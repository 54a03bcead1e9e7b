"""Keeps every process of a server on the same store: the one that was there when it started.

Workers start long after the server, and the folder may have been regenerated or damaged by then.
So the server copies the store to a temporary folder, and notes the state of both folders. A process
reads the copy, or the original if the copy has been cleaned away. If both have changed, it refuses.
"""

import contextlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from cvtables.errors import StoreError
from cvtables.families import FAMILIES
from cvtables.service.exchange import Reply, Request, json_reply
from cvtables.store.location import served_folder, use_store
from cvtables.version import __version__

_VARIABLE = "CVTABLES_SERVICE_STORE"  # each folder with its state, the original last


@dataclass(frozen=True)
class Health:
    """`store` says whether the store's folder has changed since the server started.

    While `status` is "ok", all answers come from the store as it was then.
    """

    status: Literal["ok", "failing"]
    version: str
    store: Literal["unchanged", "changed"]


@contextlib.contextmanager
def taken() -> Iterator[None]:
    """Within this block, `use` gives the present store to this process and to its descendants."""
    original = served_folder()
    states = [(str(original), _state(original))]
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # with no room for a copy, the original has to do
            copy = stack.enter_context(
                tempfile.TemporaryDirectory(prefix="cvtables-store-", ignore_cleanup_errors=True)
            )
            for path in original.glob("*.h5"):
                shutil.copyfile(path, Path(copy, path.name))
            states.insert(0, (copy, _state(Path(copy))))
        if _state(original) != states[-1][1]:
            raise StoreError(f"the store at {original} is being written; wait until that is done")
        os.environ[_VARIABLE] = json.dumps(states)
        stack.callback(os.environ.pop, _VARIABLE)
        try:
            load()
        except StoreError as error:  # the user knows only the original
            raise StoreError(str(error).replace(states[0][0], str(original))) from None
        yield


def use() -> None:
    """Serve the snapshot in this process, if a server has taken one."""
    folders = _folders()
    intact = [folder for folder, unchanged in folders.items() if unchanged]
    if folders and not intact:
        raise StoreError(f"{' and '.join(map(str, folders))} have changed; restart the server")
    if intact and intact[0] != served_folder():
        use_store(intact[0])


def load() -> None:
    """Read every file now, so that no request waits for the disk or is the first to find damage."""
    use()
    for family in FAMILIES.values():
        if family.stored:
            family.stored.find(family.check(family.example, family.critical_parameters))


def health(request: Request) -> Reply:
    unchanged = list(_folders().values()) or [True]
    store: Literal["unchanged", "changed"] = "unchanged" if unchanged[-1] else "changed"
    state = Health("ok" if any(unchanged) else "failing", __version__, store)
    return json_reply(state, 200 if any(unchanged) else 503, {"cache-control": "no-store"})


def _folders() -> dict[Path, bool]:
    """Whether each folder is as it was."""
    states = json.loads(os.environ.get(_VARIABLE, "[]"))
    return {Path(folder): _state(Path(folder)) == state for folder, state in states}


def _state(folder: Path) -> str:
    """A text that changes whenever a file of the store is written, added or removed."""
    try:
        files = [(path.name, path.stat()) for path in sorted(folder.glob("*.h5"))]
    except OSError:
        return ""
    return repr([(name, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in files])
